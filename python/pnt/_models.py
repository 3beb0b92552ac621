"""Forward models: a blur, and whatever NumPy and SciPy take for a matrix."""

from collections.abc import Callable
from ctypes import c_double, c_void_p
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from ._mpi import world
from ._native import Array, Scope, call, doubles, int32
from ._structs import Precondition, Product

Boundary = Literal["unknown", "reflect", "zero", "periodic", "replicate"]


@dataclass(frozen=True, eq=False)
class Blur:
    """Convolution about index `size // 2` with a PSF, which is scaled to sum 1. It needs as many axes as the data."""

    psf: ArrayLike
    boundary: Boundary = "unknown"


def operator_of(scope: Scope, model: Any) -> c_void_p:
    """The native operator of a matrix, or of anything with its products."""
    if isinstance(model, Blur):
        raise ValueError("A Blur has no size until it is given data. Pass a matrix or a LinearOperator.")
    handle = _plain_operator(scope, model)
    if not hasattr(model, "precondition"):
        return handle
    rows = model.shape[0]

    def precondition(lam: float, source: Any, target: Any) -> None:
        _transfer(lambda residual: model.precondition(lam, residual), source, rows, target, rows)

    return scope.create("operator_preconditioned", handle, Precondition(scope.guarded(precondition)), None)


def shared_operator_of(scope: Scope, model: Any) -> c_void_p:
    """Each rank keeps its own rows of a matrix. A model that is known only by its products stays whole."""
    if hasattr(model, "precondition") or (hasattr(model, "matvec") and not hasattr(model, "tocsr")):
        return operator_of(scope, model)
    handle, rank, size = world()
    matrix = model.tocsr() if hasattr(model, "tocsr") else np.asanyarray(model)
    _require_two_axes(matrix)
    own = matrix[matrix.shape[0] * rank // size:matrix.shape[0] * (rank + 1) // size]
    return scope.create("operator_split_by_rows", _plain_operator(scope, own) if own.shape[0] > 0 else None, handle)


def _require_two_axes(model: Any) -> None:
    if len(model.shape) != 2:
        raise ValueError(f"The model has shape {model.shape}, but a matrix has two axes.")


def _plain_operator(scope: Scope, model: Any) -> c_void_p:
    model = model if hasattr(model, "tocsr") or hasattr(model, "matvec") else doubles(model, "The matrix")
    _require_two_axes(model)
    rows, columns = map(int32, model.shape)
    if isinstance(model, np.ndarray):
        return scope.create("operator_dense", rows, columns, model)
    if hasattr(model, "tocsr"):
        return _sparse(scope, model.tocsr())
    products = _product(scope, model.matvec, columns, rows), _product(scope, model.rmatvec, rows, columns)
    return scope.create("operator_callback", rows, columns, *products, None)


def adjoint_mismatch(model: Any) -> float:
    """The adjoint test of a `LinearOperator` or a matrix. It is below about 1e-12 when `rmatvec` is the transpose of `matvec`."""
    mismatch = c_double()
    with Scope() as scope:
        handle = operator_of(scope, model)
        scope.run(lambda _: call("adjoint_mismatch", handle, mismatch))
    return mismatch.value


def _sparse(scope: Scope, matrix: Any) -> c_void_p:
    int32(matrix.nnz)
    starts, indices = (np.ascontiguousarray(array, np.int32) for array in (matrix.indptr, matrix.indices))
    return scope.create("operator_sparse", *matrix.shape, starts, indices, doubles(matrix.data, "The matrix"))


def _product(scope: Scope, function: Callable[[Array], ArrayLike], inputs: int, outputs: int) -> Any:
    return Product(scope.guarded(lambda source, target: _transfer(function, source, inputs, target, outputs)))


def _transfer(function: Callable[[Array], ArrayLike], source: Any, inputs: int, target: Any, outputs: int) -> None:
    # The solver's own vector, which is valid only during the call.
    vector = np.ctypeslib.as_array(source, (inputs,))
    vector.flags.writeable = False
    np.ctypeslib.as_array(target, (outputs,))[:] = doubles(function(vector), "The operator's product").reshape(outputs)
