"""Forward models: a blur, and whatever NumPy and SciPy take for a matrix."""

import math
from collections.abc import Callable
from ctypes import c_double, c_void_p
from dataclasses import dataclass
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from ._native import Array, Product, Scope, call, doubles, int32

Boundary = Literal["unknown", "reflect", "zero", "periodic", "replicate"]


@dataclass(frozen=True, eq=False)
class Blur:
    """Convolution about index `size // 2` with a PSF, which is scaled to sum 1. It needs as many axes as the data."""

    psf: ArrayLike
    boundary: Boundary = "unknown"


class Model:
    """A native operator. Its grid is that of all the unknowns, and its shape that of the solution without any margin."""

    def __init__(self, scope: Scope, model: Any, data_shape: tuple[int, ...] = ()) -> None:
        self.is_blur = isinstance(model, Blur)
        if self.is_blur:
            self.handle, self.grid = _blur(scope, model, data_shape)
            self.rows, self.shape = math.prod(data_shape), data_shape
            return

        model = model if hasattr(model, "tocsr") or hasattr(model, "matvec") else doubles(model, "The matrix")
        if len(model.shape) != 2:
            raise ValueError(f"The model has shape {model.shape}, but a matrix has two axes.")
        self.rows, columns = map(int32, model.shape)
        self.grid = self.shape = (columns,)
        if isinstance(model, np.ndarray):
            self.handle = scope.create("operator_dense", self.rows, columns, model)
        elif hasattr(model, "tocsr"):
            self.handle = _sparse(scope, model.tocsr())
        else:
            products = _product(scope, model.matvec, columns, self.rows), _product(scope, model.rmatvec, self.rows, columns)
            self.handle = scope.create("operator_callback", self.rows, columns, *products, None)

    @property
    def columns(self) -> int:
        return math.prod(self.grid)

    def reshape(self, grid: tuple[int, ...]) -> None:
        if self.is_blur or not 1 <= len(grid) <= 3 or math.prod(grid) != self.columns or any(n < 1 or n % 1 for n in grid):
            raise ValueError(f"A grid is for a matrix, and needs up to three lengths whose product is its {self.columns} columns.")
        self.grid = self.shape = tuple(map(int, grid))

    def crop(self, unknowns: Array) -> Array:
        if self.shape == self.grid:
            return unknowns.reshape(self.shape)
        frame = np.empty(self.shape)
        call("blur_copy_frame", self.handle, unknowns, frame)
        return frame

    def extend(self, frame: Array) -> Array:
        if self.shape == self.grid:
            return frame
        unknowns = np.empty(self.grid)
        call("blur_extend_frame", self.handle, frame, unknowns)
        return unknowns


def adjoint_mismatch(model: Any) -> float:
    """The adjoint test of a `LinearOperator` or a matrix. It is below about 1e-12 when `rmatvec` is the transpose of `matvec`."""
    mismatch = c_double()
    with Scope() as scope:
        handle = Model(scope, model).handle
        scope.run(lambda _: call("adjoint_mismatch", handle, mismatch))
    return mismatch.value


def _blur(scope: Scope, blur: Blur, shape: tuple[int, ...]) -> tuple[c_void_p, tuple[int, ...]]:
    psf = doubles(blur.psf, "The PSF")
    if psf.ndim != len(shape):
        raise ValueError(f"The PSF has {psf.ndim} axes and the data have {len(shape)}. Solve each colour or frame by itself.")
    if not psf.sum() > 0:
        raise ValueError(f"The PSF sums to {psf.sum()}, and cannot be scaled to 1. Check that it is the right array.")
    if blur.boundary not in get_args(Boundary):
        raise ValueError(f"The boundary {blur.boundary!r} is none of {', '.join(get_args(Boundary))}.")
    grid, psf_shape = (np.array([int32(length) for length in lengths], np.int32) for lengths in (shape, psf.shape))
    handle = scope.create("operator_blur", len(shape), grid, psf / psf.sum(), psf_shape, get_args(Boundary).index(blur.boundary))
    call("blur_solution_shape", handle, grid)
    return handle, tuple(grid.tolist())


def _sparse(scope: Scope, matrix: Any) -> c_void_p:
    int32(matrix.nnz)
    starts, indices = (np.ascontiguousarray(array, np.int32) for array in (matrix.indptr, matrix.indices))
    return scope.create("operator_sparse", *matrix.shape, starts, indices, doubles(matrix.data, "The matrix"))


def _product(scope: Scope, function: Callable[[Array], ArrayLike], inputs: int, outputs: int) -> Any:
    def product(_: int | None, source: Any, target: Any) -> int:
        try:
            # The solver's own vector, which is valid only during the call.
            vector = np.ctypeslib.as_array(source, (inputs,))
            vector.flags.writeable = False
            np.ctypeslib.as_array(target, (outputs,))[:] = doubles(function(vector), "The operator's product").reshape(outputs)
            return 0
        except BaseException as failure:
            scope.failure = failure
            return 1

    return Product(product)
