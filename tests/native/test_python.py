"""The Python module, and through it the C library. PNT names the native command, and PYTHONPATH must find the module."""

import json
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import time
import tracemalloc
import unittest
import warnings
from pathlib import Path

import numpy as np
import pnt
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, aslinearoperator

ROOT = Path(__file__).parents[2]
GRID = np.arange(60)
MATRIX = np.exp(-0.5 * ((np.linspace(0, 59, 80)[:, None] - GRID) / 3) ** 2)
DATA = MATRIX @ np.sin(GRID / 7) + 0.05 * np.random.default_rng(0).standard_normal(80)
GIVEN = dict(noise_std=0.05, prior=pnt.Kernel("matern", 8, nu=1.5), tol=1e-9)


def command(folder, line):
    output = subprocess.run([os.environ["PNT"], *line.split(), "--json"], cwd=folder, check=True, capture_output=True).stdout
    return json.loads(output)


def distance(a, b):
    return np.linalg.norm(a - b) / np.linalg.norm(b)


class Answers(unittest.TestCase):
    def test_the_sample_gives_the_commands_answer(self):
        with tempfile.TemporaryDirectory() as folder:
            subprocess.run([sys.executable, ROOT / "samples/python/deblur.py", folder], check=True, capture_output=True)
            command(folder, "deblur data.npy --psf psf.npy -o x.npy --std-out s.npy")
            x, s, solution, std = (np.load(f"{folder}/{name}.npy") for name in ("x", "s", "solution", "std"))
        np.testing.assert_array_equal(solution, x)
        np.testing.assert_array_equal(std, s)

    def test_a_matrix_with_settings_gives_the_commands_answer(self):
        flags = "--grid 6x10 --spacing 2,1 --prior matern:nu=1.5 --prior-mean 0.2 --noise-std 0.05 --rule evidence --seed 3"
        with tempfile.TemporaryDirectory() as folder:
            np.savez(f"{folder}/p.npz", a=MATRIX, b=DATA)
            expected = command(folder, f"solve --matrix p.npz:a --data p.npz:b {flags} -o x.npy --samples 4 --samples-out k.npy")
            x, samples = np.load(f"{folder}/x.npy"), np.load(f"{folder}/k.npy")
        kernel = pnt.Kernel("matern", nu=1.5)
        result = pnt.solve(
            MATRIX, DATA, grid=(6, 10), spacing=(2, 1), prior=kernel, prior_mean=0.2, noise_std=0.05, rule="evidence", seed=3, samples=4
        )
        self.assertEqual((result.mu, f"matern:l={result.kernel.length:g},nu=1.5"), (expected["mu"], expected["prior"]))
        np.testing.assert_array_equal(result.x, x)
        np.testing.assert_array_equal(result.samples, samples)

    def test_every_kind_of_model_gives_one_answer(self):
        expected = pnt.solve(MATRIX, DATA, **GIVEN).x
        wide = sparse.csr_matrix(MATRIX)
        wide.indices, wide.indptr = wide.indices.astype(np.int64), wide.indptr.astype(np.int64)
        for model in (np.asfortranarray(MATRIX), MATRIX.tolist(), wide, sparse.csc_matrix(MATRIX), aslinearoperator(MATRIX)):
            self.assertLess(distance(pnt.solve(model, DATA, **GIVEN).x, expected), 1e-7)

    def test_matrices_for_the_prior_and_the_noise_give_the_textbook_posterior(self):
        prior, noise = np.exp(-abs(GRID[:, None] - GRID) / 5), 0.01 * 0.5 ** abs(np.arange(80)[:, None] - np.arange(80))
        kept = np.arange(80) % 9 != 4
        a, weights = MATRIX[kept], np.linalg.inv(noise[kept][:, kept])
        covariance = np.linalg.inv(a.T @ weights @ a + 3 * np.linalg.inv(prior))
        for data in (np.where(kept, DATA, np.nan), np.ma.array(DATA, mask=~kept)):
            result = pnt.solve(MATRIX, data, noise_cov=noise, prior=prior, mu=3, tol=1e-10, std=True)
            self.assertLess(distance(result.x, covariance @ a.T @ weights @ DATA[kept]), 1e-8)
            self.assertLess(distance(result.std, np.sqrt(np.diag(covariance))), 0.01)

    def test_the_residual_and_the_progress_are_the_solves(self):
        reports = []
        result = pnt.solve(MATRIX, DATA, residual=True, progress=reports.append, **GIVEN)
        np.testing.assert_allclose(result.residual, (DATA - MATRIX @ result.x) / 0.05, atol=1e-10)
        self.assertEqual([report.step for report in reports], list(range(1, result.iterations + 1)))
        self.assertEqual((reports[-1].stage, reports[-1].lam, result.kernel), ("solving", result.lam, GIVEN["prior"]))

    def test_an_operators_own_preconditioner_saves_steps(self):
        model, given = aslinearoperator(MATRIX), dict(noise_std=0.05, prior="identity", tol=1e-9)
        model.precondition = lambda lam, residual: np.linalg.solve(np.eye(80) + lam * MATRIX @ MATRIX.T / 0.05**2, residual)
        fast, plain = pnt.solve(model, DATA, **given), pnt.solve(model, DATA, preconditioner="none", **given)
        self.assertLess(fast.iterations, plain.iterations)
        self.assertEqual(pnt.solve(model, DATA, mu=1 / plain.lam, **given).iterations, 1)
        self.assertLess(distance(fast.x, plain.x), 1e-8)

    def test_the_kernel_that_was_learned_repeats_the_run(self):
        picture = np.cumsum(np.random.default_rng(0).standard_normal((80, 90)), axis=1) + np.arange(80)[:, None] % 7
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            first = pnt.deblur(picture, "gaussian:sigma=0.7", prior="smooth")
            again = pnt.deblur(picture, "gaussian:sigma=0.7", prior=first.kernel, prior_mean="auto", psf_error=first.psf_error)
        self.assertGreater(first.kernel.wrap, 0)
        np.testing.assert_array_equal(again.x, first.x)

    def test_a_matrix_is_not_copied(self):
        matrix = np.random.default_rng(1).standard_normal((1000, 1000))
        tracemalloc.start()
        pnt.solve(matrix, matrix[:, 0], prior="identity", noise_std=1, mu=1e3)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        self.assertLess(peak, matrix.nbytes / 20)

    def test_the_adjoint_test_tells_right_from_wrong(self):
        self.assertLess(pnt.adjoint_mismatch(LinearOperator((9, 9), np.cumsum, lambda y: np.cumsum(y[::-1])[::-1])), 1e-12)
        self.assertGreater(pnt.adjoint_mismatch(LinearOperator((9, 9), np.cumsum, np.cumsum)), 0.1)


class Failures(unittest.TestCase):
    def test_bad_input_is_a_value_error_that_names_the_cause(self):
        cases = {
            "79 data": dict(data=DATA[1:]),
            "complex": dict(data=DATA + 1j),
            "finite": dict(model=MATRIX * np.nan),
            "positive": dict(noise_std=-1),
            "noise_std: its shape is 7": dict(noise_std=np.ones(7)),
            "60×60": dict(prior=np.eye(3)),
            "not understood": dict(prior="gausian:l=3"),
            "60 columns": dict(grid=(7, 7)),
            "2 axes": dict(model=pnt.Blur(np.ones((3, 3)))),
            "Leave out method": dict(method="pnt", mu=1),
            "load it first": dict(mask="mask.npy"),
            "'4G'": dict(memory="lots"),
            "whole numbers": dict(grid=(7.5, 8)),
            "its shape is 0": dict(data=[]),
            "max_iter is 1000.0": dict(max_iter=1e3),
            "is noise_std": dict(std=0.1),
            "smoothness": dict(prior=pnt.Kernel("matern")),
            "too large": dict(seed=2**40),
        }
        for cause, change in cases.items():
            with self.subTest(cause), self.assertRaisesRegex(ValueError, cause):
                pnt.solve(**{"model": MATRIX, "data": DATA, **change})

    def test_so_it_is_for_blurs_and_scans(self):
        picture, scan = np.ones((20, 20)), dict(data=np.ones((30, 4, 20)), angles="0:180", stack="projections")
        cases = {
            "psf: sigma is missing": lambda: pnt.deblur(picture, "gaussian"),
            "psf_center: the PSF is 3×3": lambda: pnt.deblur(picture, np.ones((3, 3)), psf_center=(3, 0)),
            "boundary is 'mirror'": lambda: pnt.deblur(picture, np.ones((3, 3)), boundary="mirror"),
            "Add radians=True": lambda: pnt.tomo(picture, np.linspace(0, np.pi, 20)),
            "such as '0:180'": lambda: pnt.tomo(picture, "angles.txt"),
            "needs source_origin": lambda: pnt.tomo(picture, "0:360", geometry="fan"),
            "has 4 slices": lambda: pnt.tomo(**scan, slices=4),
            "no step": lambda: pnt.tomo(**scan, slices=slice(0, 4, 2)),
            "Add flat": lambda: pnt.tomo(**scan, dark=np.ones((4, 20))),
        }
        for cause, attempt in cases.items():
            with self.subTest(cause):
                self.assertRaisesRegex(ValueError, cause, attempt)

    def test_a_mistyped_keyword_is_named(self):
        self.assertRaisesRegex(TypeError, "Did you mean 'boundary'", pnt.deblur, DATA, [1, 1, 1], boundry="zero")

    def test_a_bad_fit_warns_and_the_result_keeps_the_warnings(self):
        with warnings.catch_warnings(record=True) as raised:
            warnings.simplefilter("always")
            result = pnt.solve(MATRIX, np.where(np.arange(80) == 3, np.nan, DATA), **{**GIVEN, "noise_std": 0.5})
        kinds = [warning.kind for warning in pickle.loads(pickle.dumps(result)).warnings]
        self.assertEqual(kinds, ["missing-data", "noise-disagrees", "residual-not-white"])
        self.assertEqual([(item.message.kind, item.filename) for item in raised], [(kind, __file__) for kind in kinds[1:]])

    def test_a_frame_that_no_solution_fits_is_nan(self):
        with self.assertWarnsRegex(pnt.ConvergenceWarning, "frame 1: noise-too-small"):
            result = pnt.solve(MATRIX, np.stack([DATA, DATA + np.arange(80) % 2]), **GIVEN)
        self.assertEqual(np.isnan(result.x).sum(1).tolist(), [0, 60])
        self.assertEqual([frame.reachable_noise_std is None for frame in result.frames], [True, False])

    def test_a_model_that_sees_nothing_has_infinite_error_bars(self):
        with self.assertWarnsRegex(pnt.InversionWarning, "explains none"):
            self.assertTrue(np.isinf(pnt.solve(0 * MATRIX, DATA, std=True).std).all())

    def test_a_listeners_exception_stops_the_work_and_reaches_the_caller(self):
        self.assertRaises(ZeroDivisionError, pnt.solve, MATRIX, DATA, progress=lambda report: 1 / (report.step - 2))

    def test_failing_to_converge_warns(self):
        with self.assertWarnsRegex(pnt.ConvergenceWarning, "noise-too-large"):
            self.assertEqual(pnt.solve(MATRIX, DATA, **{**GIVEN, "noise_std": 100}).status, "noise-too-large")

    def test_an_operators_exception_reaches_the_caller(self):
        with self.assertRaises(ZeroDivisionError):
            pnt.solve(LinearOperator(MATRIX.shape, MATRIX.dot, lambda y: 1 // 0, dtype=float), DATA, **GIVEN)

    def test_ctrl_c_stops_a_solve(self):
        self.addCleanup(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.default_int_handler))
        products = []

        def product(x):
            products.append(1)
            if len(products) == 3:
                os.kill(os.getpid(), signal.SIGINT)
            if len(products) >= 3:
                time.sleep(0.05)
            return MATRIX @ x

        with self.assertRaises(KeyboardInterrupt):
            pnt.solve(LinearOperator(MATRIX.shape, product, MATRIX.T.dot, dtype=float), DATA, samples=1000, **GIVEN)
        self.assertLess(len(products), 200)
