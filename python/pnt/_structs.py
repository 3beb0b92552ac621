"""The structs and constants of pnt.h. A tuple of names is in the order of its constants."""

import ctypes
from ctypes import CFUNCTYPE, POINTER, c_char_p, c_double, c_int32, c_int64, c_uint8, c_uint32, c_void_p
from typing import Any

STATUSES = ("converged", "noise-too-small", "noise-too-large", "max-iterations", "stalled", "cancelled", "diverged")
BOUNDARIES = ("unknown", "reflect", "zero", "periodic", "replicate")
RULES = (None, "discrepancy", "evidence")
METHODS = (
    "pnt-adaptive", "pnt", "pnt-md", "ch-pnt", "newton", "newton-minres", "genhyb", "genhyb-gcv", "tikhonov-dp", "tikhonov-opt", "fbp",
)
PRECONDITIONERS = ("auto", "none")
SWITCHES = (None, "on", "off")
DIRECTIONS = ("vertical", "horizontal")
AXES = ("guessed", "color", "all-blurred")
GEOMETRIES = ("parallel", "fan", "spherical", "cone")
STACKS = (None, "sinograms", "projections")
STAGES = ("learning", "estimating-noise", "solving", "error-bars", "coarse-grids")
WARNINGS = (
    "not-converged",
    "model-blind",
    "noise-disagrees",
    "residual-not-white",
    "noise-unresolved",
    "samples-not-converged",
    "missing-data",
    "psf-off-center",
    "psf-background",
    "angles-like-radians",
    "stack-guessed",
    "counts-below-dark",
    "sinogram-transposed",
    "counts-without-flat",
    "last-view-repeats",
    "axis-elsewhere",
    "axis-drifts",
    "mask-reversed",
    "grid-by-columns",
    "psf-in-corner",
    "psf-turned",
    "psf-like-wavelet",
    "psf-resampled",
    "psf-channels",
)
MOST_AXES = 8


def _fields(kind: Any, names: str) -> list[tuple[str, Any]]:
    return [(name, kind) for name in names.split()]


class ArrayStruct(ctypes.Structure):
    _fields_ = [("values", POINTER(c_double)), *_fields(c_int32, "rank integer_depth"), ("shape", c_int32 * MOST_AXES)]


class Tagged(ctypes.Structure):
    """A struct that begins with its size."""

    def __init__(self, **fields: Any) -> None:
        super().__init__(struct_size=ctypes.sizeof(self), **fields)


class ProgressStruct(Tagged):
    _fields_ = [
        ("struct_size", c_uint32),
        *_fields(c_int32, "stage frame frame_count step samples"),
        *_fields(c_double, "lam residual_squared error_bound fraction"),
    ]


Product = CFUNCTYPE(c_int32, c_void_p, POINTER(c_double), POINTER(c_double))
Jacobian = CFUNCTYPE(c_int32, c_void_p, POINTER(c_double), POINTER(c_void_p))
Precondition = CFUNCTYPE(c_int32, c_void_p, c_double, POINTER(c_double), POINTER(c_double))
Observer = CFUNCTYPE(c_int32, c_void_p, POINTER(ProgressStruct))


class SettingsStruct(Tagged):
    _fields_ = [
        ("struct_size", c_uint32),
        ("is_repeated", c_int32),
        *_fields(ArrayStruct, "noise_std noise_cov"),
        ("noise_level", c_double),
        ("mask", ArrayStruct),
        ("prior", c_char_p),
        *_fields(ArrayStruct, "prior_matrix prior_mean spacing grid"),
        *_fields(c_int32, "is_column_major fits_prior_mean"),
        ("psf_error", POINTER(c_double)),
        *_fields(c_int32, "method rule"),
        *_fields(c_double, "mu tau lambda0 tol"),
        *_fields(c_int32, "max_iter k0 seed std samples keeps_samples residual preconditioner"),
        ("truth", ArrayStruct),
        ("memory", c_int64),
        ("observer", Observer),
        ("context", c_void_p),
        *_fields(c_int32, "outliers rings"),
        ("noise", c_char_p),
        ("bounds", POINTER(c_double)),
        *_fields(ArrayStruct, "background bad_pixels"),
        ("communicator", c_void_p),
    ]


class BlurStruct(Tagged):
    _fields_ = [
        ("struct_size", c_uint32),
        ("boundary", c_int32),
        ("psf", ArrayStruct),
        ("psf_name", c_char_p),
        ("psf_center", ArrayStruct),
        *_fields(c_int32, "flip_psf axes"),
        ("axis_names", c_char_p),
        ("psf_scale", ArrayStruct),
        ("raw_psf", c_int64),
    ]


class ScanStruct(Tagged):
    _fields_ = [
        ("struct_size", c_uint32),
        ("geometry", c_int32),
        ("angles", ArrayStruct),
        *_fields(c_double, "first_angle end_angle"),
        *_fields(c_int32, "radians clockwise"),
        ("center", POINTER(c_double)),
        *_fields(c_int32, "finds_center size"),
        *_fields(c_double, "pixel_size detector_pitch source_origin source_detector"),
        *_fields(ArrayStruct, "flat dark"),
        *_fields(c_int32, "stack transpose first_slice end_slice"),
        ("center_row", POINTER(c_double)),
        ("angle_step", c_double),
        *_fields(c_int32, "axis finds_flat"),
    ]


class AnswerStruct(Tagged):
    _fields_ = [
        ("struct_size", c_uint32),
        ("status", c_int32),
        *_fields(ArrayStruct, "solution std samples residual"),
        *_fields(c_char_p, "prior method rule"),
        *_fields(c_int32, "prior_learned noise_estimated frame_count lead_frame warning_count sample_count"),
        *_fields(c_double, "psf_error center relative_error"),
        *_fields(c_char_p, "kernel noise psf"),
        *_fields(c_double, "low high"),
        ("set_aside", POINTER(c_uint8)),
    ]


class FrameStruct(Tagged):
    _fields_ = [
        ("struct_size", c_uint32),
        *_fields(c_int32, "status iterations observed_count"),
        *_fields(c_double, "lam tau noise_std prior_mean residual_squared error_bound residual_correlation reachable_noise_std"),
        ("set_aside_count", c_int64),
    ]
