"""The Python module, and through it the C library. PNT names the native command, and PYTHONPATH must find the module."""

import ctypes
import json
import os
import re
import signal
import subprocess
import sys
import tempfile
import time
import tracemalloc
import unittest
from pathlib import Path

import numpy as np
import pnt
from pnt import _native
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
        self.assertLess(distance(solution, x), 1e-4)
        self.assertLess(distance(std, s), 1e-3)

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
            "noise_std has shape": dict(noise_std=np.ones(7)),
            "60 by 60": dict(prior=np.eye(3)),
            "not understood": dict(prior="gaussian:l=3"),
            "60 columns": dict(grid=(7, 7)),
            "2 axes": dict(model=pnt.Blur(np.ones((3, 3)))),
            "needs the noise": dict(rule="discrepancy"),
            "max_iter is 1000.0": dict(max_iter=1e3),
            "is noise_std": dict(std=0.1),
            "smoothness": dict(prior=pnt.Kernel("matern")),
            "too large": dict(seed=2**40),
        }
        for cause, change in cases.items():
            with self.subTest(cause), self.assertRaisesRegex(ValueError, cause):
                pnt.solve(**{"model": MATRIX, "data": DATA, **change})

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

    def test_stale_and_null_pointers_are_errors(self):
        with _native.Scope() as scope:
            prior, model = scope.create("prior_identity", 3), scope.create("operator_dense", 80, 60, MATRIX)
            self.assertRaisesRegex(ValueError, "'input' is NULL", _native.call, "apply", model, None, np.empty(80))
            self.assertRaisesRegex(RuntimeError, "another kind", _native.call, "apply", prior, np.empty(60), np.empty(80))
        self.assertRaisesRegex(RuntimeError, "freed", _native.call, "free", model)


class Header(unittest.TestCase):
    def test_it_declares_what_the_library_exports(self):
        declared = set(re.findall(r"^\w[\w ]+[ *](pnt_\w+)\(", (ROOT / "src/Pnt.Native/include/pnt.h").read_text(), re.MULTILINE))
        symbols = subprocess.run(["nm", "-D", "--defined-only", _native._library._name], check=True, capture_output=True, text=True)
        self.assertEqual(declared, set(re.findall(r"pnt_\w+", symbols.stdout)))

    def test_its_structs_are_laid_out_as_pythons(self):
        structs = {"pnt_kernel": _native.KernelStruct, "pnt_options": _native.OptionsStruct, "pnt_result": _native.ResultStruct}
        facts = [f"sizeof({name}) == {ctypes.sizeof(struct)}" for name, struct in structs.items()]
        for name, struct in structs.items():
            for field, _ in struct._fields_:
                facts.append(f"offsetof({name}, {'lambda' if field == 'lam' else field}) == {getattr(struct, field).offset}")
        source = '#include <stddef.h>\n#include "pnt.h"\n' + "".join(f'_Static_assert({fact}, "");\n' for fact in facts)
        compiler = ["clang", "-fsyntax-only", "-x", "c", "-I", ROOT / "src/Pnt.Native/include", "-"]
        self.assertEqual(subprocess.run(compiler, input=source, text=True, capture_output=True).stderr, "")
