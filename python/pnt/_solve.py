"""The course of a solve: choose what is not given, solve, and find the uncertainty."""

import warnings
from ctypes import c_double, c_int32, c_void_p
from dataclasses import dataclass, replace
from numbers import Integral, Real
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _priors
from ._models import Model
from ._native import Array, OptionsStruct, ResultStruct, Scope, call, doubles, int32
from ._priors import Kernel

_STATUSES = ("converged", "noise-too-small", "noise-too-large", "max-iterations", "stalled", "cancelled")
_RULES = (None, "discrepancy", "evidence")
_DEFAULT_SAMPLES = 50


class ConvergenceWarning(UserWarning):
    """The status of a result is not "converged"."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Result:
    """What `solve` found."""

    x: Array
    status: str
    iterations: int
    lam: float
    """The prior's scale, 1/mu."""
    residual_squared: float
    error_bound: float
    estimated_noise_std: float | None
    """None if the noise was given."""
    kernel: Kernel | None
    """With the length that was used; None for a prior that is no kernel."""
    psf_error: float
    std: Array | None = None
    """None unless asked for, or if the noise that was given leaves no solution."""
    samples: Array | None = None

    @property
    def mu(self) -> float:
        """The regularization parameter."""
        return 1 / self.lam if self.lam else np.inf


def solve(
    model: Any,
    data: ArrayLike,
    *,
    noise_std: ArrayLike | None = None,
    noise_cov: ArrayLike | None = None,
    prior: Kernel | Literal["identity"] | ArrayLike | None = None,
    prior_mean: Literal["auto"] | ArrayLike | None = None,
    grid: tuple[int, ...] | None = None,
    spacing: ArrayLike = 1,
    rule: Literal["discrepancy", "evidence"] | None = None,
    mu: float | None = None,
    psf_error: float | None = None,
    std: bool = False,
    samples: int = 0,
    seed: int = 0,
    tau: float | None = None,
    tol: float = 1e-4,
    max_iter: int = 10_000,
) -> Result:
    """Solves data = model x + noise. Whatever is not given is chosen from the data, as the `pnt` command does.

    The model is a `Blur`, a NumPy matrix, a SciPy sparse matrix, or anything with `shape`, `matvec` and `rmatvec`, such as a
    `LinearOperator`. NaN data are left out. The keywords mean what the command's flags of the same names do. `std=True` adds the
    posterior standard deviation, and `samples=K` adds K samples of the posterior.
    """
    b = doubles(data, "The data")
    _check(rule, std, {"mu": mu, "tau": tau, "tol": tol}, {"max_iter": (max_iter, 1), "samples": (samples, 0), "seed": (seed, 0)})
    is_estimated = noise_std is None and noise_cov is None
    options = OptionsStruct(_RULES.index(rule), is_estimated, int32(max_iter), int32(seed), 1 / mu if mu else 0, tau or 0, tol)
    options.psf_error = psf_error or 0

    def work(cancellation: c_void_p) -> Result:
        a = Model(scope, model, b.shape)
        if grid is not None:
            a.reshape(tuple(np.ravel(grid).tolist()))
        if b.size != a.rows:
            raise ValueError(f"There are {b.size} data, but the model has {a.rows} rows.")
        noise = _priors.noise(scope, b, noise_std, noise_cov)
        if is_estimated:
            options.least_noise_scale = _number("rounding_noise", b.size, b)
        mean = _mean(a, noise, b, "auto" if prior is None and prior_mean is None else prior_mean)

        kernel = Kernel() if prior is None else prior if isinstance(prior, Kernel) else None
        if kernel is None:
            covariance = _plain_prior(scope, prior, a.columns)
        else:
            described = _priors.kernel_struct(kernel, a.grid, spacing)
            if kernel.length is None:
                described.kind = 0 if prior is None else described.kind
                learned = c_double(options.psf_error)
                call("learn_prior", a.handle, noise, b, mean, options, cancellation, described, learned if psf_error is None else None)
                kernel, options.psf_error = _priors.kernel_of(described), learned.value
            covariance = scope.create("prior_on_grid", described)

        solver = scope.create("solver_create", a.handle, covariance, noise, options)
        x, found = np.empty(a.columns), ResultStruct()
        call("solve", solver, b, mean, cancellation, x, found)
        result = Result(
            x=a.crop(x),
            status=_STATUSES[found.status],
            iterations=found.iterations,
            lam=found.lam,
            residual_squared=found.residual_squared,
            error_bound=found.error_bound,
            estimated_noise_std=found.noise_scale if is_estimated else None,
            kernel=kernel,
            psf_error=options.psf_error,
        )
        is_wanted = (std or samples > 0) and not result.status.startswith("noise")
        return _with_posterior(result, a, solver, cancellation, std, samples) if is_wanted else result

    with Scope() as scope:
        result = scope.run(work)
    if result.status != "converged":
        hint = "" if is_estimated else " Check the noise, or leave it out to have it estimated."
        warnings.warn(f"The solve ended with status {result.status}, after {result.iterations} steps.{hint}", ConvergenceWarning, 2)
    return result


def _check(rule: Any, std: Any, positives: dict[str, Any], counts: dict[str, tuple[Any, int]]) -> None:
    if rule not in _RULES:
        raise ValueError(f"rule is {rule!r}, but must be 'discrepancy' or 'evidence'. To fix the parameter, give mu.")
    if not isinstance(std, (bool, np.bool_)):
        raise ValueError(f"std is {std!r}, but must be True or False. The size of the noise is noise_std.")
    for name, value in positives.items():
        if value is not None and not (isinstance(value, Real) and 0 < float(value) < np.inf):
            raise ValueError(f"{name} is {value!r}, but must be a positive number.")
    for name, (value, least) in counts.items():
        if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
            raise ValueError(f"{name} is {value!r}, but must be an integer from {least} up.")


def _number(function: str, *arguments: Any) -> float:
    number = c_double()
    call(function, *arguments, number)
    return number.value


def _mean(a: Model, noise: c_void_p, b: Array, given: Any) -> Array | None:
    if isinstance(given, str) and given == "auto":
        return np.full(a.columns, _number("constant_mean", a.handle, noise, b))
    return None if given is None else a.extend(_priors.shaped(given, a.shape, "prior_mean"))


def _plain_prior(scope: Scope, prior: Any, size: int) -> c_void_p:
    if not isinstance(prior, str):
        return scope.create("prior_dense", size, _priors.square(prior, size, "The prior"))
    if prior != "identity":
        raise ValueError(f"The prior {prior!r} is not understood. Give 'identity', a matrix, or a kernel such as Kernel('gaussian', 4).")
    return scope.create("prior_identity", size)


def _with_posterior(result: Result, a: Model, solver: c_void_p, cancellation: c_void_p, std: bool, count: int) -> Result:
    deviation = np.zeros(a.columns) if std else None
    draws = np.zeros((count, a.columns)) if count else None
    status = c_int32()
    call("posterior", solver, count or _DEFAULT_SAMPLES, cancellation, deviation, draws, status)
    return replace(
        result,
        status=_STATUSES[status.value] if result.status == "converged" else result.status,
        std=None if deviation is None else a.crop(deviation),
        samples=None if draws is None else np.stack([result.x + a.crop(draw) for draw in draws]),
    )
