"""What an inversion tells, as Python's objects."""

import ctypes
from ctypes import c_char_p, c_int32, c_void_p
from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import NDArray

from ._kernel import Kernel, kernel_of
from ._native import Array, call
from ._structs import STAGES, STATUSES, WARNINGS, AnswerStruct, ArrayStruct, FrameStruct, ProgressStruct


class InversionWarning(UserWarning):
    """Something that may make a result wrong."""

    kind: str = ""
    """Such as "residual-not-white"."""
    frame: int | None = None
    """The first frame that it concerns, or None for all."""


class ConvergenceWarning(InversionWarning):
    """The status of a result is not "converged"."""


@dataclass(frozen=True, kw_only=True)
class Progress:
    """How far the work has come."""

    stage: str
    """"learning", "estimating-noise", "solving" or "error-bars"."""
    frame: int
    frame_count: int
    step: int
    samples: int
    lam: float
    residual_squared: float
    error_bound: float
    fraction: float
    """An estimate of the share of all the work that is done."""


@dataclass(frozen=True, kw_only=True)
class Frame:
    """How the solve of one frame went: one channel of a picture, or one item of a stack."""

    status: str
    iterations: int
    observed_count: int
    """The data that were not left out."""
    lam: float
    tau: float
    noise_std: float
    """As it was given or estimated."""
    prior_mean: float | None
    """None if it is not a constant."""
    residual_squared: float
    error_bound: float
    residual_correlation: float
    reachable_noise_std: float | None
    """None unless the status is "noise-too-small"."""
    set_aside_count: int
    """The data that were left out as outliers."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Result:
    """What `solve`, `deblur` or `tomo` found. With several frames, the numbers are those of the first to fail, or else of the first."""

    x: Array
    """With several frames, NaN in any that has no solution."""
    status: str
    iterations: int
    lam: float
    """The prior's scale, 1/mu."""
    residual_squared: float
    error_bound: float
    estimated_noise_std: float | None
    """None if the noise was given."""
    kernel: Kernel | None
    """With the length that was used, or that was learned on the way to a prior that is not Gaussian. None if there is no kernel."""
    psf_error: float
    std: Array | None = None
    """None unless asked for, or if the noise that was given leaves no solution."""
    samples: Array | None = None
    residual: Array | None = None
    """The data less the model's, in standard deviations of the noise. None unless asked for."""
    prior: str = ""
    """As the keyword takes it, with the length that was used."""
    noise: str = ""
    """As the keyword takes it, with all its numbers."""
    bounds: tuple[float, float] = (-np.inf, np.inf)
    set_aside: NDArray[np.bool_] | None = None
    """With the residual: which data were left out as outliers."""
    psf: str | None = None
    """The PSF's name with the numbers that were learned, if any were."""
    method: str = ""
    rule: str = ""
    center: float | None = None
    """For a scan, the detector index of its axis."""
    relative_error: float | None = None
    """Against `truth`."""
    frames: tuple[Frame, ...] = ()
    """Picture by picture, and within a picture by channel."""
    warnings: tuple[InversionWarning, ...] = ()

    @property
    def mu(self) -> float:
        """The regularization parameter."""
        return 1 / self.lam if self.lam else np.inf


def progress_of(report: ProgressStruct) -> Progress:
    values = {field.name: getattr(report, field.name) for field in fields(Progress)}
    values["stage"] = STAGES[report.stage]
    return Progress(**values)


def result_of(inversion: c_void_p, answer: AnswerStruct, has_std: bool) -> Result:
    """Copies everything, since the answer points into the inversion."""
    frames = tuple(_frame(inversion, index) for index in range(answer.frame_count))
    lead = frames[answer.lead_frame]
    return Result(
        x=_copy(answer.solution),
        status=STATUSES[answer.status],
        iterations=lead.iterations,
        lam=lead.lam,
        residual_squared=lead.residual_squared,
        error_bound=lead.error_bound,
        estimated_noise_std=lead.noise_std if answer.noise_estimated else None,
        kernel=kernel_of((answer.kernel or b"").decode()),
        psf_error=answer.psf_error,
        std=_copy(answer.std) if answer.std.values and has_std else None,
        samples=_copy(answer.samples) if answer.samples.values else None,
        residual=_copy(answer.residual) if answer.residual.values else None,
        prior=answer.prior.decode(),
        noise=answer.noise.decode(),
        bounds=(answer.low, answer.high),
        set_aside=np.ctypeslib.as_array(answer.set_aside, _shape(answer.residual)) > 0 if answer.set_aside else None,
        psf=answer.psf.decode() if answer.psf else None,
        method=answer.method.decode(),
        rule=answer.rule.decode(),
        center=_unless_nan(answer.center),
        relative_error=_unless_nan(answer.relative_error),
        frames=frames,
        warnings=tuple(_warning(inversion, index) for index in range(answer.warning_count)),
    )


def _copy(array: ArrayStruct) -> Array:
    return np.array(np.ctypeslib.as_array(array.values, _shape(array)))


def _shape(array: ArrayStruct) -> tuple[int, ...]:
    return tuple(array.shape[: array.rank])


def _unless_nan(value: float) -> float | None:
    return None if np.isnan(value) else value


def _frame(inversion: c_void_p, index: int) -> Frame:
    found = FrameStruct()
    call("inversion_frame", inversion, index, found)
    values = {field.name: getattr(found, field.name) for field in fields(Frame)}
    for name in ("prior_mean", "reachable_noise_std"):
        values[name] = _unless_nan(values[name])
    values["status"] = STATUSES[found.status]
    return Frame(**values)


def _warning(inversion: c_void_p, index: int) -> InversionWarning:
    kind, frame, message = c_int32(), c_int32(), c_char_p()
    call("inversion_warning", inversion, index, kind, frame, ctypes.byref(message))
    name = WARNINGS[kind.value]
    warning = (ConvergenceWarning if name == "not-converged" else InversionWarning)((message.value or b"").decode())
    warning.kind = name
    warning.frame = None if frame.value < 0 else frame.value
    return warning
