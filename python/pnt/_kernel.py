"""A prior's kernel, and the text by which the library knows it."""

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

Kind = Literal["exponential", "gaussian", "matern"]


@dataclass(frozen=True)
class Kernel:
    """A prior whose correlation falls with distance. With no length, that is learned from the data.

    `nu` is the exponential's power, 1 by default, or the Matern kernel's smoothness. `nugget` is a variance added at distance 0.
    With `wrap`, the grid's opposite edges are about that many points apart.
    """

    kind: Kind = "exponential"
    length: float | None = None
    nu: float | None = None
    nugget: float = 0
    wrap: int = 0


def text_of(kernel: Kernel) -> str:
    numbers = {"l": kernel.length, "nu": kernel.nu, "nugget": kernel.nugget, "wrap": kernel.wrap}
    pairs = (f"{name}={'x'.join(repr(float(item)) for item in np.ravel(value))}" for name, value in numbers.items() if value is not None)
    return f"{kernel.kind}:{','.join(pairs)}"


def kernel_of(text: str) -> Kernel | None:
    """None for a prior that is no kernel, or that has a length for each axis."""
    name, _, pairs = text.partition(":")
    for kind in get_args(Kind):
        if kind == name and "x" not in pairs:
            numbers = {key: float(value) for key, value in (pair.split("=") for pair in pairs.split(","))}
            return Kernel(kind, numbers["l"], numbers.get("nu"), numbers.get("nugget", 0), int(numbers.get("wrap", 0)))
    return None
