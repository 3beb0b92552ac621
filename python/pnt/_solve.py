"""The three ways in. Each hands its arguments to the library, which makes every choice."""

import warnings
from collections.abc import Callable, Collection
from ctypes import c_void_p
from dataclasses import replace
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _values
from ._flags import Flags, flags_of, settings_of
from ._kernel import Kernel
from ._models import Blur, Boundary, operator_of, shared_operator_of
from ._mpi import world
from ._native import Scope, call, threads
from ._nonlinear import Nonlinear, nonlinear_operator_of
from ._result import Result, result_of
from ._structs import AXES, BOUNDARIES, DIRECTIONS, GEOMETRIES, STACKS, WARNINGS
from ._structs import AnswerStruct, ArrayStruct, BlurStruct, ScanStruct, SettingsStruct

Pose = Callable[[Scope, ArrayStruct, SettingsStruct], c_void_p]


def solve(
    model: Any, data: ArrayLike, *, grid: tuple[int, ...] | None = None, order: Literal["C", "F"] = "C", **flags: Any
) -> Result:
    """Solves data = model x + noise. Whatever is not given is chosen from the data, as the `pnt` command does.

    The model is a `Blur`, a NumPy matrix, a SciPy sparse matrix, or anything with `shape`, `matvec` and `rmatvec`, such as a
    `LinearOperator`. If that has `precondition(lam, residual)` too, it is used. It may also be a `Nonlinear` one. NaN and masked data
    are left out. `grid` is the shape of a matrix's unknowns.

    The keywords mean what the command's flags of the same names do, with arrays in place of files: `noise_std`, `noise_level`,
    `noise_cov`, `noise`, `background`, `mask`, `bad_pixels`, `outliers`, `prior`, `bounds`, `prior_mean`, `spacing`, `psf_error`, `rule`,
    `mu`, `method`, `k0`, `lambda0`, `tau`, `tol`, `max_iter`, `preconditioner`, `seed`, `truth`, `threads` and `memory`. `bounds` may be a
    pair such as `(0, None)`, and `outliers` True or False. `std=True` adds the posterior standard deviation, `samples=K` adds K samples of
    the posterior, and `residual=True` the residual. `progress` is a function that is given a `Progress` at each step. With `mpi=True`
    the ranks of an MPI job share the work: each makes the same call, and gets the whole result.
    """

    def pose(scope: Scope, values: ArrayStruct, settings: SettingsStruct) -> c_void_p:
        settings.grid = _values.array(scope, grid, "grid")
        settings.is_column_major = _values.choice(order, "order", ("C", "F"))
        if isinstance(model, Nonlinear):
            if grid is None and np.ndim(model.start) > 1:
                settings.grid = _values.array(scope, np.shape(model.start), "start")
            return scope.create("inversion_create", nonlinear_operator_of(scope, model, order, np.shape(data)), values, settings)
        if not isinstance(model, Blur):
            handle = shared_operator_of(scope, model) if flags.get("mpi") else operator_of(scope, model)
            return scope.create("inversion_create", handle, values, settings)
        if flags.get("prior") is None:
            settings.prior = b"smooth"
        blur = _blur(scope, model.psf, model.boundary)
        blur.axes = AXES.index("all-blurred")
        return scope.create("inversion_deblur", values, blur, settings)

    # A Blur's PSF and a mask are taken as they are meant.
    unraised = ["missing-data", "mask-reversed", *(kind for kind in WARNINGS if kind.startswith("psf-"))]
    return _invert(pose, data, flags_of(flags, solve), unraised)


def deblur(
    image: ArrayLike,
    psf: ArrayLike | str,
    *,
    boundary: Boundary = "unknown",
    psf_center: tuple[int, ...] | None = None,
    flip_psf: bool = False,
    raw_psf: bool = False,
    psf_scale: ArrayLike | None = None,
    axes: str | None = None,
    **flags: Any,
) -> Result:
    """Removes a known blur from a signal, a picture, a volume or a stack, as `pnt deblur` does.

    The PSF is an array, or a name such as "gaussian:sigma=2"; "defocus" and "motion" learn their sizes. Rows x columns x 3 is colour, and
    any other third axis a stack, unless the PSF has three axes. `axes` names them instead, as in "ZCYX" or "YXC". It takes the
    keywords of `solve` too, and its default prior is "auto".
    """

    def pose(scope: Scope, values: ArrayStruct, settings: SettingsStruct) -> c_void_p:
        blur = _blur(scope, psf, boundary)
        blur.psf_center = _values.array(scope, psf_center, "psf_center")
        blur.flip_psf = _values.switch(flip_psf, "flip_psf")
        blur.raw_psf = _values.switch(raw_psf, "raw_psf")
        blur.psf_scale = _values.array(scope, psf_scale, "psf_scale")
        blur.axis_names = None if axes is None else _values.text(axes, "axes")
        return scope.create("inversion_deblur", values, blur, settings)

    return _invert(pose, image, flags_of(flags, deblur))


def tomo(
    data: ArrayLike,
    angles: ArrayLike | str,
    *,
    radians: bool = False,
    clockwise: bool = False,
    geometry: Literal["parallel", "fan", "cone", "spherical"] = "parallel",
    size: int | None = None,
    pixel_size: float | None = None,
    detector_pitch: float | None = None,
    center: float | Literal["auto"] | None = None,
    center_row: float | None = None,
    axis: Literal["vertical", "horizontal"] = "vertical",
    source_origin: float | None = None,
    source_detector: float | None = None,
    flat: ArrayLike | Literal["auto"] | None = None,
    dark: ArrayLike | None = None,
    slices: int | slice | str | None = None,
    stack: Literal["sinograms", "projections"] | None = None,
    transpose: bool = False,
    **flags: Any,
) -> Result:
    """Reconstructs slices from a sinogram [angle, detector], or from a stack of them, or a volume from a cone's views, as `pnt tomo` does.

    The angles are in degrees: one for each view, or a range such as "0:180", which leaves out its end. With `flat`, the data are counts.
    It takes the keywords of `solve` too.
    """

    def pose(scope: Scope, values: ArrayStruct, settings: SettingsStruct) -> c_void_p:
        finds_center = isinstance(center, str) and center == "auto"
        finds_flat = isinstance(flat, str) and flat == "auto"
        scan = ScanStruct(
            radians=_values.switch(radians, "radians"),
            clockwise=_values.switch(clockwise, "clockwise"),
            geometry=_values.choice(geometry, "geometry", GEOMETRIES),
            size=_values.integer(size, "size", 1),
            pixel_size=_values.positive(pixel_size, "pixel_size"),
            detector_pitch=_values.positive(detector_pitch, "detector_pitch"),
            center=_values.optional_number(None if finds_center else center, "center"),
            finds_center=finds_center,
            center_row=_values.optional_number(center_row, "center_row"),
            axis=_values.choice(axis, "axis", DIRECTIONS),
            finds_flat=finds_flat,
            source_origin=_values.positive(source_origin, "source_origin"),
            source_detector=_values.positive(source_detector, "source_detector"),
            flat=_values.array(scope, None if finds_flat else flat, "flat"),
            dark=_values.array(scope, dark, "dark"),
            stack=_values.choice(stack, "stack", STACKS),
            transpose=_values.switch(transpose, "transpose"),
        )
        scan.first_slice, scan.end_slice = _values.index_range(slices, "slices")
        if isinstance(angles, str):
            scan.first_angle, scan.end_angle, scan.angle_step = _values.number_range(angles, "angles")
        else:
            scan.angles = _values.array(scope, angles, "angles")
        return scope.create("inversion_tomo", values, scan, settings)

    return _invert(pose, data, flags_of(flags, tomo))


def _blur(scope: Scope, psf: ArrayLike | str, boundary: Boundary) -> BlurStruct:
    return BlurStruct(
        boundary=_values.choice(boundary, "boundary", BOUNDARIES),
        psf=_values.array(scope, None if isinstance(psf, str) else psf, "psf"),
        psf_name=_values.text(psf, "psf") if isinstance(psf, str) else None,
    )


def _invert(pose: Pose, data: ArrayLike, flags: Flags, unraised: Collection[str] = ("missing-data",)) -> Result:
    """Every warning is in the result. Those that a caller can be taken to know of, such as NaN data, are not raised."""

    def work(cancellation: c_void_p) -> Result:
        with threads(_values.integer(flags.threads, "threads", 1)):
            inversion = pose(scope, _values.array(scope, data, "data"), settings_of(scope, flags))
        answer = AnswerStruct()
        call("invert", inversion, None, cancellation, answer)
        return result_of(inversion, answer, has_std=flags.std)

    if _values.switch(flags.mpi, "mpi"):
        # MPI must start and end on the same thread.
        world()
    with Scope() as scope:
        result = scope.run(work)
    for warning in result.warnings:
        if warning.kind not in unraised:
            warnings.warn(warning, stacklevel=3)
    if isinstance(flags.prior, Kernel):
        # The caller's own kernel comes back, with its length filled in.
        learned = result.kernel.length if result.kernel else None
        return replace(result, kernel=flags.prior if flags.prior.length is not None else replace(flags.prior, length=learned))
    return result
