"""The keywords that `solve`, `deblur` and `tomo` share."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from difflib import get_close_matches
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _values
from ._kernel import Kernel, text_of
from ._mpi import world
from ._native import Scope
from ._result import Progress, progress_of
from ._structs import METHODS, PRECONDITIONERS, RULES, SWITCHES, Observer, SettingsStruct


@dataclass(frozen=True, eq=False, kw_only=True)
class Flags:
    """Each means what the command's flag of the same name does, and None is the library's default."""

    noise_std: ArrayLike | None = None
    noise_level: float | str | None = None
    noise_cov: ArrayLike | None = None
    noise: str | None = None
    background: ArrayLike | None = None
    mask: ArrayLike | None = None
    bad_pixels: ArrayLike | None = None
    outliers: bool | str | None = None
    rings: bool | str | None = None
    bounds: tuple[float | None, float | None] | str | None = None
    prior: Kernel | str | ArrayLike | None = None
    prior_mean: str | ArrayLike | None = None
    spacing: ArrayLike | None = None
    psf_error: float | None = None
    rule: str | None = None
    mu: float | None = None
    method: str | None = None
    preconditioner: str = "auto"
    k0: int | None = None
    lambda0: float | None = None
    tau: float | None = None
    tol: float | None = None
    max_iter: int | None = None
    std: bool = False
    samples: int = 0
    seed: int = 0
    residual: bool = False
    truth: ArrayLike | None = None
    threads: int | None = None
    memory: int | str | None = None
    mpi: bool = False
    progress: Callable[[Progress], object] | None = None


def flags_of(keywords: dict[str, Any], function: Callable[..., object]) -> Flags:
    known = [field.name for field in fields(Flags)]
    for name in keywords.keys() - set(known):
        near = get_close_matches(name, [*known, *function.__kwdefaults__], 1)
        raise TypeError(f"{function.__name__}() has no keyword {name!r}." + "".join(f" Did you mean {other!r}?" for other in near))
    return Flags(**keywords)


def settings_of(scope: Scope, flags: Flags) -> SettingsStruct:
    prior = text_of(flags.prior) if isinstance(flags.prior, Kernel) else flags.prior
    if prior is None and flags.method is not None:
        # A method that is named keeps the Gaussian model, even if it is the default one.
        prior = "smooth"
    arrays = "noise_std", "noise_cov", "background", "mask", "bad_pixels", "spacing", "truth"
    fits_mean = isinstance(flags.prior_mean, str) and flags.prior_mean == "auto"
    samples = _values.integer(flags.samples, "samples", 0)
    return SettingsStruct(
        **{name: _values.array(scope, getattr(flags, name), name) for name in arrays},
        **{name: _values.positive(getattr(flags, name), name) for name in ("mu", "lambda0", "tau", "tol")},
        **{name: _values.integer(getattr(flags, name), name, least) for name, least in {"k0": 1, "max_iter": 1, "seed": 0}.items()},
        noise_level=_values.share(flags.noise_level, "noise_level"),
        prior=_values.text(prior, "prior") if isinstance(prior, str) else None,
        prior_matrix=_values.array(scope, None if isinstance(prior, str) else prior, "prior"),
        prior_mean=_values.array(scope, None if fits_mean else flags.prior_mean, "prior_mean"),
        noise=None if flags.noise is None else _values.text(flags.noise, "noise"),
        outliers=_switch(flags.outliers, "outliers"),
        rings=_switch(flags.rings, "rings"),
        bounds=_values.bounds(flags.bounds, "bounds"),
        fits_prior_mean=fits_mean,
        psf_error=_values.optional_number(flags.psf_error, "psf_error"),
        rule=_values.choice(flags.rule, "rule", RULES, " To fix the parameter, give mu."),
        method=0 if flags.method is None else _values.choice(flags.method, "method", METHODS),
        preconditioner=_values.choice(flags.preconditioner, "preconditioner", PRECONDITIONERS),
        std=_values.switch(flags.std, "std", " The size of the noise is noise_std."),
        samples=samples,
        keeps_samples=samples > 0,
        residual=_values.switch(flags.residual, "residual"),
        memory=_values.byte_count(flags.memory, "memory"),
        communicator=world().handle if flags.mpi else None,
        observer=_observer(scope, flags.progress),
    )


def _switch(value: bool | str | None, name: str) -> int:
    return _values.choice(("on" if value else "off") if isinstance(value, (bool, np.bool_)) else value, name, SWITCHES)


def _observer(scope: Scope, listener: Callable[[Progress], object] | None) -> Any:
    if listener is None:
        return Observer(0)
    tell = listener
    return Observer(scope.guarded(lambda report: tell(progress_of(report.contents))))
