"""The C library of pnt.h, through ctypes."""

import ctypes
import operator
import os
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager
from ctypes import c_char_p, c_double, c_int32, c_int64, c_void_p
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
T = TypeVar("T")


class CallbackError(RuntimeError):
    """The library has stopped because a function of the caller's did."""


_EXCEPTIONS = {1: ValueError, 2: MemoryError, 3: ArithmeticError, 4: CallbackError}


def _load() -> ctypes.CDLL:
    name = "libpnt" + {"win32": ".dll", "darwin": ".dylib"}.get(sys.platform, ".so")
    path = os.environ.get("PNT_LIBRARY") or str(Path(__file__).with_name(name))
    try:
        library = ctypes.CDLL(path)
    except OSError as error:
        cure = "Build it with 'dotnet publish src/Pnt.Native -c Release -o python/pnt', or set PNT_LIBRARY to its path."
        raise ImportError(f"Pnt's native library could not be loaded: {error}. {cure}") from None
    library.pnt_version.restype = library.pnt_error_message.restype = c_char_p
    return library


_library = _load()
_thread_count = 0
_thread_lock = threading.RLock()


def _argument(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return c_void_p(value.ctypes.data)
    if isinstance(value, (ctypes.Structure, c_double, c_int32, c_int64)):
        return ctypes.byref(value)
    if isinstance(value, float):
        return c_double(value)
    return int32(value) if isinstance(value, (int, np.integer)) else value


def int32(value: Any) -> int:
    """ctypes would wrap a larger number around."""
    if abs(operator.index(value)) >= 2**31:
        raise ValueError(f"{value} is too large: sizes, counts and seeds must be below 2**31.")
    return int(value)


def call(name: str, *arguments: Any) -> None:
    """Arrays, structures and ctypes numbers go by address, and Python's numbers by value."""
    if code := getattr(_library, f"pnt_{name}")(*map(_argument, arguments)):
        raise _EXCEPTIONS.get(code, RuntimeError)(_library.pnt_error_message().decode().split(" (Parameter '")[0])


def doubles(values: ArrayLike, name: str) -> Array:
    """The values as C reads them. An array that is already so is not copied."""
    if np.iscomplexobj(values):
        raise ValueError(f"{name} is complex. Solve for its real and imaginary parts as one real problem.")
    if np.ma.is_masked(values):
        values = np.ma.filled(np.ma.asarray(values, dtype=np.float64), np.nan)
    return np.require(values, np.float64, ["C", "A", "E"])


class Scope(ExitStack):
    """Owns the native objects of one call, and the Python objects whose memory they borrow."""

    def __init__(self, outer: "Scope | None" = None) -> None:
        super().__init__()
        self.failure: BaseException | None = None
        self._borrowed: list[Any] = []
        self._outer = outer

    def nested(self) -> "Scope":
        """One whose objects can be freed sooner, again and again. Its callbacks' exceptions are raised by this one."""
        return Scope(self)

    def close(self) -> None:
        super().close()
        self._borrowed.clear()

    def create(self, name: str, *arguments: Any) -> c_void_p:
        handle = c_void_p()
        call(name, *arguments, ctypes.byref(handle))
        self._borrowed.extend(arguments)
        self.callback(call, "free", handle)
        return handle

    def keep(self, values: Array) -> Array:
        self._borrowed.append(values)
        return values

    def guarded(self, function: Callable[..., object]) -> Callable[..., int]:
        """A function as C calls it: after a context, and with any exception kept for `run` to raise."""

        def callback(_: int | None, *arguments: Any) -> int:
            try:
                function(*arguments)
                return 0
            except BaseException as failure:
                (self._outer or self).failure = failure
                return 1

        return callback

    def run(self, work: Callable[[c_void_p], T]) -> T:
        """Runs native work on another thread, so that Ctrl-C can cancel it. A callback's exception is raised again here."""
        cancellation = self.create("cancellation_create")
        with ThreadPoolExecutor(1) as pool:
            # An empty job starts the thread while nothing is at stake, and later shows that the work before it has ended.
            def drain() -> None:
                pool.submit(lambda: None).result()

            drain()
            try:
                future = pool.submit(work, cancellation)
                while not wait([future], timeout=0.1).done:
                    pass
            except BaseException:
                call("cancel", cancellation)
                self._outwait(drain)
                raise
        # A nonlinear model may have failed at a trial point, and the work gone on.
        if self.failure is not None and (isinstance(future.exception(), CallbackError) or not isinstance(self.failure, Exception)):
            raise self.failure
        return future.result()

    @staticmethod
    def _outwait(finish: Callable[[], object]) -> None:
        """The work still writes to our arrays, so even a second Ctrl-C must wait for it."""
        while True:
            try:
                finish()
                return
            except KeyboardInterrupt:
                pass


def version() -> str:
    return str(_library.pnt_version().decode())


def set_threads(count: int) -> None:
    """The number of threads for later calls. The default, 0, is one for each core. Results do not depend on it."""
    global _thread_count
    with _thread_lock:
        call("set_threads", count)
        _thread_count = count


@contextmanager
def threads(count: int) -> Iterator[None]:
    """The objects that are created inside have this many threads. With 0 they have what `set_threads` said."""
    with _thread_lock:
        call("set_threads", count or _thread_count)
        try:
            yield
        finally:
            call("set_threads", _thread_count)
