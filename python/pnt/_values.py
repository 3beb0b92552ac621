"""Python's values as the fields of C's structs, in which zero means the default. What a field cannot hold is refused here."""

import ctypes
import re
from collections.abc import Sequence
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._native import Scope, doubles, int32
from ._structs import MOST_AXES, ArrayStruct


def array(scope: Scope, values: ArrayLike | None, name: str) -> ArrayStruct:
    """The scope keeps the values alive."""
    if values is None:
        return ArrayStruct()
    if isinstance(values, (str, bytes)):
        raise ValueError(f"{name} is {values!r}, but must be an array or a number. To use a file, load it first.")
    kind = np.asarray(values).dtype
    depth = 8 * kind.itemsize if kind.kind == "u" and kind.itemsize <= 2 else 0
    held = scope.keep(doubles(values, name))
    if held.ndim > MOST_AXES:
        raise ValueError(f"{name} has {held.ndim} axes, and the limit is {MOST_AXES}.")
    return ArrayStruct(held.ctypes.data_as(ctypes.POINTER(ctypes.c_double)), held.ndim, depth, tuple(map(int32, held.shape)))


def positive(value: Any, name: str) -> float:
    if value is not None and not (isinstance(value, Real) and 0 < float(value) < np.inf):
        raise ValueError(f"{name} is {value!r}, but must be a positive number.")
    return float(value or 0)


def share(value: Any, name: str) -> float:
    """A positive number, or a percentage such as "1%"."""
    match = re.fullmatch(r"(\d+\.?\d*|\.\d+) ?%", value) if isinstance(value, str) else None
    return positive(float(match[1]) / 100 if match else value, name)


def optional_number(value: Any, name: str) -> Any:
    """For a field whose zero is a value, and which is therefore a pointer."""
    if value is not None and not isinstance(value, Real):
        raise ValueError(f"{name} is {value!r}, but must be a number.")
    return None if value is None else ctypes.pointer(ctypes.c_double(float(value)))


def integer(value: Any, name: str, least: int) -> int:
    if value is not None and (isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least):
        raise ValueError(f"{name} is {value!r}, but must be an integer from {least} up.")
    return int32(value or 0)


def switch(value: Any, name: str, hint: str = "") -> bool:
    if not isinstance(value, (bool, np.bool_)):
        raise ValueError(f"{name} is {value!r}, but must be True or False.{hint}")
    return bool(value)


def choice(value: Any, name: str, names: Sequence[str | None], hint: str = "") -> int:
    if not isinstance(value, (str, type(None))) or value not in names:
        raise ValueError(f"{name} is {value!r}, but must be one of {', '.join(filter(None, names))}.{hint}")
    return names.index(value)


def text(value: str, name: str) -> bytes:
    if not isinstance(value, str):
        raise ValueError(f"{name} is {value!r}, but must be a string.")
    if "\0" in value:
        raise ValueError(f"{name} has a NUL character in it.")
    return value.encode()


def number_range(value: str, name: str) -> tuple[float, float, float]:
    """The start, the end, and any step or else 0."""
    try:
        start, end, step = map(float, (value if value.count(":") > 1 else f"{value}:0").split(":"))
    except ValueError:
        raise ValueError(f"{name} is {value!r}, but must be an array or a range such as '0:180'. To use a file, load it first.") from None
    return start, end, step


def bounds(value: Any, name: str) -> Any:
    """A pair in which None is no bound, or the command's text."""
    if value is None:
        return None
    try:
        low, high = (None, None) if isinstance(value, str) and value == "none" else value.split(":") if isinstance(value, str) else value
        ends = [default if end in (None, "") else float(end) for end, default in ((low, -np.inf), (high, np.inf))]
    except (TypeError, ValueError):
        raise ValueError(f"{name} is {value!r}, but must be a pair such as (0, None), or 'none'.") from None
    return (ctypes.c_double * 2)(*ends)


def index_range(value: Any, name: str) -> tuple[int, int]:
    """An index, a slice, or either as text. An end of 0 stands for the last."""
    if isinstance(value, str) and re.fullmatch(r"\d+|\d*:\d*", value):
        value = slice(*(int(part) if part else None for part in value.split(":"))) if ":" in value else int(value)
    if value is None:
        return 0, 0
    if not isinstance(value, slice):
        return integer(value, name, 0), int32(value + 1)
    if value.step not in (None, 1):
        raise ValueError(f"{name} is {value!r}, but must have no step. Take that slice of the array instead.")
    return integer(value.start, f"The start of {name}", 0), integer(value.stop, f"The end of {name}", 1)


def byte_count(value: Any, name: str) -> int:
    """A number of bytes, or an amount such as "512M" or "4G", in powers of 1024."""
    if isinstance(value, str) and (match := re.fullmatch(r"(\d+\.?\d*)([KMGT]?)I?B?", value.upper())):
        value = float(match[1]) * 1024 ** ["", "K", "M", "G", "T"].index(match[2])
    if value is not None and not (isinstance(value, Real) and 1 <= float(value) < 2**63):
        raise ValueError(f"{name} is {value!r}, but must be a number of bytes, or an amount such as '4G'.")
    return int(float(value or 0))
