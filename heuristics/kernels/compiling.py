"""How kernels are compiled.

Kernels release the GIL and allocate nothing. That lets them do without Numba's reference counting, which would
otherwise cost more than their work and make threads fight over shared arrays.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy.typing import NDArray

from hybridfjsp.heuristics.kernels.cache import KernelCache, cache_folder
from hybridfjsp.models.basics.collector import in_bulk

Function = TypeVar("Function", bound=Callable[..., Any])
Array = NDArray[Any]
INT: Any = np.int64  # a step is compiled anew for each type of its arguments, and for each bare constant

_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
CACHE_FOLDER = cache_folder()
_RECIPE = Path(__file__).read_text(encoding="utf-8")  # the options and overloads, which no kernel's code shows


def kernel(function: Function) -> Function:
    """Compiles a function that Python calls, and keeps it on disk."""
    compiled = numba.njit(**_OPTIONS)(function)
    if numba.config.DISABLE_JIT:
        return function
    compiled.compile = in_bulk()(compiled.compile)
    if CACHE_FOLDER is not None:
        compiled._cache = KernelCache(function, CACHE_FOLDER, _RECIPE)
    return cast(Function, compiled)


def step(function: Function) -> Function:
    """Compiles a function as a part of the kernels that call it. Called from Python, it runs as plain Python."""
    return cast(Function, numba.extending.register_jitable(**_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """A `step` that is small or hot enough to be copied into its callers."""
    vars(function)["is_inlined"] = True  # for its fingerprint
    return cast(Function, numba.extending.register_jitable(forceinline=True, **_OPTIONS)(function))


def scratch(size: int, dtype: type = np.int64) -> Array:
    """Zeros for one thread to write. The padding keeps other threads' arrays off their cache lines."""
    return np.zeros(size + 32, dtype)[16 : 16 + size]


@inlined
def copy_into(target: Array, source: Array) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@inlined
def fill(target: Array, value: float) -> None:
    for index in range(len(target)):
        target[index] = value


def lowest_bit(word: np.uint64) -> int:
    """The place of the lowest 1. In a kernel it is one instruction."""
    return (int(word) & -int(word)).bit_length() - 1


@numba.extending.overload(lowest_bit, jit_options=_OPTIONS)
def _compiled_lowest_bit(word):  # type: ignore[no-untyped-def]
    return lambda word: trailing_zeros(word)


@contextmanager
def on_compilation(notify: Callable[[], None]) -> Iterator[None]:
    """Calls `notify` whenever a kernel is not found in the cache."""

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            notify()

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield
