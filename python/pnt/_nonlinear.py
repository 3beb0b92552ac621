"""Forward models that are not linear."""

from collections.abc import Callable
from ctypes import c_double, c_void_p
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from ._models import operator_of
from ._native import Array, Scope, call, doubles
from ._structs import Jacobian, Product


@dataclass(frozen=True, eq=False)
class Nonlinear:
    """The model `forward(x)`, from a first guess. `jacobian(x)` returns a matrix or a `LinearOperator` on the flattened x.

    Both are given a copy of x in the shape of `start`, which is also the default grid. If either raises an exception or gives NaN at a
    later point, a shorter step is tried.
    """

    forward: Callable[[Array], ArrayLike]
    jacobian: Callable[[Array], Any]
    start: ArrayLike

    def __post_init__(self) -> None:
        for name in "forward", "jacobian":
            if not callable(getattr(self, name)):
                raise TypeError(f"{name} must be a function of x.")


def nonlinear_operator_of(scope: Scope, model: Nonlinear, order: Literal["C", "F"] = "C", data_shape: tuple[int, ...] = ()) -> c_void_p:
    start = doubles(model.start, "start")
    first: Any = model.forward(start.copy())
    if first is None:
        raise TypeError("forward returned None. It must return an array like the data.")
    rows, shape = np.size(first), np.shape(first)
    if len(shape) > 1 and len(data_shape) == len(shape) and data_shape != shape:
        raise ValueError(f"forward gives the shape {shape}, but that of the data is {data_shape}. Make them equal.")
    latest = scope.enter_context(scope.nested())

    def point(source: Any) -> Array:
        return np.ctypeslib.as_array(source, (start.size,)).reshape(start.shape, order=order).copy()

    def forward(source: Any, target: Any) -> None:
        values = doubles(model.forward(point(source)), "The model's value")
        np.ctypeslib.as_array(target, (rows,))[:] = values.reshape(rows, order=order)

    def jacobian(source: Any, target: Any) -> None:
        latest.close()
        made = model.jacobian(point(source))
        try:
            target[0] = operator_of(latest, made)
        except ValueError as refusal:
            raise ValueError(f"jacobian: {refusal}") from None

    callbacks = Product(scope.guarded(forward)), Jacobian(scope.guarded(jacobian))
    return scope.create("operator_nonlinear", rows, start.size, *callbacks, start.flatten(order), None)


def jacobian_mismatch(model: Nonlinear, x: ArrayLike | None = None) -> float:
    """Tests the Jacobian against differences, at x or at the start. It is below about 1e-6 when that and its transpose are right."""
    mismatch = c_double()
    at = None if x is None else doubles(x, "x")
    if at is not None and at.size != np.size(model.start):
        raise ValueError(f"x has {at.size} values, but the start has {np.size(model.start)}.")
    with Scope() as scope:
        handle = nonlinear_operator_of(scope, model)
        scope.run(lambda _: call("jacobian_mismatch", handle, at, mismatch))
    return mismatch.value
