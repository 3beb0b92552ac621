"""Nonlinear models through the Python module, and so through C, against dense NumPy. PYTHONPATH must find the module."""

import json
import unittest
import warnings

import numpy as np
import pnt
import scipy.optimize
import scipy.sparse
from files import FileTest
from files import pnt as command
from scipy.sparse.linalg import LinearOperator

SIZE = 120
TIMES = (np.arange(SIZE) + 0.5) / SIZE
LAGS = np.maximum(TIMES[:, None] - TIMES + 0.5 / SIZE, 1e-9)
HEAT = LAGS**-1.5 * np.exp(-0.25 / LAGS) / (2 * np.sqrt(np.pi) * SIZE)
DISTANCES = np.sqrt(3) * np.abs(TIMES[:, None] - TIMES) / 0.15
COVARIANCE = (1 + DISTANCES) * np.exp(-DISTANCES)
ROOT = np.linalg.cholesky(COVARIANCE)
TRUTH = 1.5 * np.sin(5 * TIMES) + np.exp(-(((TIMES - 0.6) / 0.08) ** 2))
SIGMA = 0.004
NOISE = SIGMA * np.random.default_rng(0).standard_normal(SIZE)
DATA = HEAT @ np.exp(TRUTH) + NOISE
GIVEN = {"prior": "matern:l=0.15,nu=1.5", "spacing": 1 / SIZE}


def forward(x):
    return HEAT @ np.exp(x)


def jacobian(x):
    return HEAT * np.exp(x)


def solve(start=0.0, forward=forward, jacobian=jacobian, data=DATA, **flags):
    return pnt.solve(pnt.Nonlinear(forward, jacobian, np.full(SIZE, start)), data, **{**GIVEN, **flags})


def minimum(lam, sigma, bounds=(-np.inf, np.inf)):
    """By SciPy's trust region, from 0, with the prior's inverse root written out."""
    weights = np.linalg.inv(ROOT) / np.sqrt(lam)
    return scipy.optimize.least_squares(
        lambda x: np.concatenate([(forward(x) - DATA) / sigma, weights @ x]),
        np.zeros(SIZE),
        lambda x: np.vstack([jacobian(x) / sigma, weights]),
        bounds, xtol=1e-14, ftol=1e-14, gtol=1e-10,
    ).x


def distance(x, expected):
    return np.linalg.norm(x - expected) / np.linalg.norm(expected)


class Nonlinear(unittest.TestCase):
    def setUp(self):
        self.enterContext(warnings.catch_warnings())
        warnings.simplefilter("ignore")

    def test_the_discrepancy_is_met_at_the_dense_minimum_from_near_and_far(self):
        for start in 0, -6, 6:
            result = solve(start, noise_std=SIGMA, std=True)
            self.assertEqual(result.status, "converged")
            self.assertLess(distance(result.x, minimum(result.lam, SIGMA)), 1e-4)
            self.assertAlmostEqual(np.sum((forward(result.x) - DATA) ** 2) / SIGMA**2 / SIZE / result.frames[0].tau, 1, delta=1e-4)
            seen = jacobian(result.x) @ ROOT / SIGMA
            laplace = np.sqrt(np.diag(ROOT @ np.linalg.solve(seen.T @ seen + np.eye(SIZE) / result.lam, ROOT.T)))
            np.testing.assert_allclose(result.std, laplace, rtol=0.01)

    def test_the_other_rules_end_at_their_own_minimum(self):
        for flags in {"noise_std": SIGMA, "mu": 2}, {"noise_std": SIGMA, "rule": "evidence"}, {}, {"rule": "discrepancy"}:
            result = solve(**flags)
            sigma = result.estimated_noise_std or SIGMA
            self.assertEqual(result.status, "converged")
            self.assertAlmostEqual(sigma / SIGMA, 1, delta=0.2)
            self.assertLess(distance(result.x, minimum(result.lam, sigma)), 1e-4, flags)

    def test_the_evidence_is_that_of_the_last_linearization(self):
        result = solve()
        linear = pnt.solve(jacobian(result.x), DATA - forward(result.x) + jacobian(result.x) @ result.x, **GIVEN)
        self.assertAlmostEqual(result.lam / linear.lam, 1, delta=0.02)

    def test_bounds_hold_at_every_point_and_give_the_bounded_minimum(self):
        def inside(x):
            seen.append((x.min(), x.max()))
            return forward(x)

        for flags in {"mu": 2}, {}, {"rule": "evidence"}:
            seen = []
            result = solve(forward=inside, noise_std=SIGMA, bounds=(-1, 1.45), **flags)
            self.assertEqual((result.status, result.x.max()), ("converged", 1.45))
            self.assertTrue(-1 <= np.min(seen) and np.max(seen) <= 1.45)
            self.assertLess(distance(result.x, minimum(result.lam, SIGMA, (-1, 1.45))), 1e-3, flags)

    def test_a_linear_model_gives_the_linear_answer(self):
        data = HEAT @ TRUTH + NOISE
        data[7] = np.nan
        noises = [{"noise_std": sigma} for sigma in (SIGMA, 9)]
        for flags in *noises, {"noise_level": 0.03, "prior_mean": 0.3}, {}, {"prior": None}:
            linear = pnt.solve(HEAT, data, std=True, **{**GIVEN, **flags})
            result = solve(1.0, lambda x: HEAT @ x, lambda x: HEAT, data, std=True, **flags)
            self.assertEqual((result.status, result.prior), (linear.status, linear.prior), flags)
            if linear.status == "converged":
                self.assertLess(max(distance(result.x, linear.x), distance(result.std, linear.std)), 2e-4, flags)

    def test_any_linear_model_serves_as_a_jacobian_on_a_grid_and_for_a_stack(self):
        def products(x):
            return LinearOperator((SIZE, SIZE), lambda v: HEAT @ (np.exp(x) * v), lambda v: np.exp(x) * (HEAT.T @ v))

        expected = solve(noise_std=SIGMA).x
        for other in products, lambda x: scipy.sparse.csr_matrix(jacobian(x)):
            self.assertLess(distance(solve(jacobian=other, noise_std=SIGMA).x, expected), 1e-4)
        self.assertLess(distance(solve(data=[2 * DATA, DATA], noise_std=[[2 * SIGMA] * SIZE, [SIGMA] * SIZE]).x[1], expected), 1e-4)
        field = np.sin(np.add.outer(np.arange(8) / 3, np.arange(15) / 4))
        result = pnt.solve(pnt.Nonlinear(np.exp, lambda x: np.diag(np.exp(x).ravel()), 0 * field), np.exp(field) + NOISE.reshape(8, 15))
        self.assertLess(distance(result.x, field), 0.01)

    def test_a_curve_fit_is_that_of_least_squares_at_any_scale(self):
        times = np.linspace(0, 4, SIZE)

        def curve(x):
            return x[0] * np.exp(-x[1] * times) + x[2]

        def slopes(x):
            return np.stack([np.exp(-x[1] * times), -x[0] * times * np.exp(-x[1] * times), 1 + 0 * times], 1)

        for scale in 0.01, 1, 30, 1000:
            truth = np.array([3 * scale, 1.3, 0.5 * scale])
            data, model = curve(truth) + 5 * scale * NOISE, pnt.Nonlinear(curve, slopes, truth * [0.5, 2, 0])
            best = scipy.optimize.least_squares(lambda x: curve(x) - data, truth, slopes, xtol=1e-14)
            self.assertLess(pnt.jacobian_mismatch(model), 1e-8)
            for flags in {"prior": "identity"}, {"prior": "identity", "mu": 1e-12}:
                result = pnt.solve(model, data, **flags)
                np.testing.assert_allclose(result.x, best.x, rtol=2e-3, err_msg=f"{scale} {flags}")
                self.assertAlmostEqual(result.estimated_noise_std / np.std(best.fun), 1, delta=0.03)

    def test_a_nan_or_an_exception_at_a_trial_point_shortens_the_step(self):
        def failing(function, how):
            def call(x):
                failures.append(x.max() > 2.5)
                return how() * function(x) if failures[-1] else function(x)

            return call

        expected = solve(noise_std=SIGMA).x
        for how in lambda: np.nan, lambda: 1 // 0:
            failures = []
            result = solve(-4, failing(forward, how), noise_std=SIGMA)
            self.assertTrue(any(failures))
            self.assertLess(distance(result.x, expected), 1e-4)

    def test_a_jacobian_that_fails_at_a_new_point_shortens_the_step(self):
        def second_fails(x):
            calls.append(x)
            return jacobian(x) * (np.nan if len(calls) == 2 else 1)

        calls = []
        self.assertLess(distance(solve(jacobian=second_fails, noise_std=SIGMA).x, solve(noise_std=SIGMA).x), 1e-4)

    def test_failures_are_statuses_and_a_bad_start_is_an_error(self):
        wrong = solve(jacobian=lambda x: -jacobian(x), noise_std=SIGMA)
        self.assertEqual((wrong.status, np.isfinite(wrong.x).all()), ("diverged", True))
        self.assertIn("Test the Jacobian", str(wrong.warnings[-1]))
        self.assertEqual(solve(forward=lambda x: forward(x) if not x.any() else np.nan * x, noise_std=SIGMA).status, "diverged")
        self.assertEqual(solve(noise_std=SIGMA, max_iter=2).status, "max-iterations")
        self.assertEqual(solve(noise_std=SIGMA / 3).status, "noise-too-small")
        self.assertEqual(solve(noise_std=SIGMA, bounds=(0, 1)).status, "noise-too-small")
        self.assertRaisesRegex(ValueError, "at its start", solve, forward=lambda x: np.nan * x)
        self.assertRaises(KeyError, solve, jacobian=lambda x: {}[0])
        self.assertRaisesRegex(ValueError, "Jacobian is 119×120", solve, jacobian=lambda x: HEAT[1:])
        self.assertRaisesRegex(ValueError, "Gaussian prior", solve, prior="tv")

    def test_the_jacobians_test_tells_right_from_wrong(self):
        self.assertLess(pnt.jacobian_mismatch(pnt.Nonlinear(forward, jacobian, TRUTH)), 1e-8)
        forgetful = pnt.Nonlinear(forward, lambda x: HEAT, np.zeros(SIZE))
        self.assertLess(pnt.jacobian_mismatch(forgetful), 1e-8)
        self.assertGreater(pnt.jacobian_mismatch(forgetful, TRUTH), 0.1)


class Demo(FileTest):
    def test_the_aquifer_is_found_in_few_linearizations(self):
        run = command(*"demo darcy -o out --std-out std.npy --json".split())
        found = json.loads(run.stdout)
        self.assertEqual((found["status"], found["m"], found["n"]), ("converged", 300, 128 * 128))
        self.assertLessEqual(found["iterations"], 15)
        self.assertGreater(np.corrcoef(np.load("out/truth.npy").ravel(), np.load("out/solution.npy").ravel())[0, 1], 0.95)
