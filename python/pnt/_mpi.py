"""The ranks of an MPI job."""

import atexit
import ctypes
from ctypes import c_int32, c_void_p
from functools import cache
from typing import NamedTuple

from ._native import call


class World(NamedTuple):
    handle: c_void_p
    rank: int
    size: int


@cache
def world() -> World:
    handle, rank, size = c_void_p(), c_int32(), c_int32()
    call("communicator_mpi", rank, size, ctypes.byref(handle))
    atexit.register(call, "free", handle)
    return World(handle, rank.value, size.value)


def mpi_rank() -> int:
    """This process's rank in its MPI job, from 0. The first call starts MPI, so all ranks must make it."""
    return world().rank
