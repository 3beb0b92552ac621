"""The covariances of the prior and of the noise."""

from ctypes import c_void_p
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from ._native import Array, KernelStruct, Scope, doubles

Kind = Literal["exponential", "gaussian", "matern"]


@dataclass(frozen=True)
class Kernel:
    """A prior whose correlation falls with distance. With no length, that is learned from the data.

    `nu` is the exponential's power, 1 by default, or the Matern kernel's smoothness. `nugget` is a variance added at distance 0.
    """

    kind: Kind = "exponential"
    length: float | None = None
    nu: float | None = None
    nugget: float = 0


def kernel_struct(kernel: Kernel, grid: tuple[int, ...], spacing: ArrayLike) -> KernelStruct:
    steps = doubles(spacing, "The spacing").ravel()
    if kernel.kind not in get_args(Kind):
        raise ValueError(f"The kernel {kernel.kind!r} is none of {', '.join(get_args(Kind))}.")
    if kernel.nu is not None and (kernel.kind == "gaussian" or not kernel.nu > 0):
        raise ValueError("nu must be positive, and the Gaussian kernel has none.")
    if kernel.kind == "matern" and kernel.nu is None:
        raise ValueError("The Matern kernel needs its smoothness, such as nu=1.5.")
    if steps.size not in (1, len(grid)) or not (steps > 0).all():
        raise ValueError(f"Give one positive spacing, or one for each of the {len(grid)} axes.")
    each = tuple(np.broadcast_to(steps, len(grid)))
    return KernelStruct(1 + get_args(Kind).index(kernel.kind), len(grid), grid, each, kernel.length or 0, kernel.nu or 0, kernel.nugget)


def kernel_of(struct: KernelStruct) -> Kernel:
    return Kernel(get_args(Kind)[struct.kind - 1], struct.length, struct.nu or None, struct.nugget)


def square(matrix: ArrayLike, size: int, name: str) -> Array:
    values = doubles(matrix, name)
    if values.shape != (size, size):
        raise ValueError(f"{name} has shape {values.shape}, but must be {size} by {size}.")
    return values


def shaped(values: ArrayLike, shape: tuple[int, ...], name: str) -> Array:
    """One value for each element, from a number or an array."""
    array = doubles(values, name)
    if array.ndim > 0 and array.squeeze().shape not in (tuple(n for n in shape if n != 1), (int(np.prod(shape)),)):
        raise ValueError(f"{name} has shape {array.shape}, but must be a number or have shape {shape}.")
    return array.reshape(shape) if array.ndim > 0 else np.full(shape, array)


def noise(scope: Scope, data: Array, std: ArrayLike | None, covariance: ArrayLike | None) -> c_void_p:
    """NaN data are left out. With neither size given, it is white with a standard deviation of 1."""
    missing = np.isnan(data)
    if covariance is not None:
        if std is not None:
            raise ValueError("Give noise_std or noise_cov, not both.")
        return scope.create("noise_correlated", data.size, square(covariance, data.size, "noise_cov"), missing)
    deviations = doubles(1 if std is None else std, "noise_std")
    if not ((deviations > 0) | (missing if deviations.shape == missing.shape else False)).all():
        raise ValueError("noise_std must be positive.")
    if deviations.ndim == 0 and not missing.any():
        return scope.create("noise_white", data.size, float(deviations))
    return scope.create("noise_diagonal", data.size, np.where(missing, np.inf, shaped(deviations, data.shape, "noise_std")))
