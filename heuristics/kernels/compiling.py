"""How kernels are compiled and cached.

Kernels release the GIL and allocate nothing. That lets them do without Numba's reference counting, which would
otherwise cost more than their work and make threads fight over shared arrays.
"""

import hashlib
import os
import pickle
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy.typing import NDArray

Function = TypeVar("Function", bound=Callable[..., Any])
Array = NDArray[Any]
INT: Any = np.int64  # a step is compiled anew for each type of its arguments, and for each bare constant

_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def _cache_roots() -> Iterator[Path]:
    for variable in ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "LOCALAPPDATA"):
        if os.environ.get(variable):
            yield Path(os.environ[variable], "hybridfjsp")
    yield Path(os.path.expanduser("~"), ".cache", "hybridfjsp")  # noqa: PTH111 (Path.home raises without a home)
    try:
        yield Path(tempfile.gettempdir(), f"hybridfjsp-{_user_id()}")
    except OSError:
        return


def _user_id() -> int:
    return os.getuid() if hasattr(os, "getuid") else 0


def _cache_folder() -> Path | None:
    """Named after all kernel sources, because Numba notices changes only in the file that defines a kernel."""
    digest = hashlib.sha256(f"{numba.__version__} {numba.config.BOUNDSCHECK}".encode())
    for source in sorted(Path(__file__).parents[1].rglob("*.py")):
        if re.search(rb"^@(kernel|step|inlined)$", code := source.read_bytes(), re.MULTILINE):
            digest.update(code)
    for root in filter(Path.is_absolute, _cache_roots()):
        folder = root / digest.hexdigest()[:16]
        try:
            root.mkdir(mode=0o700, parents=True, exist_ok=True)
            if root.stat().st_uid != _user_id():  # cached code is executed, so another user's folder is not trusted
                continue
            folder.mkdir(exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return None


_CACHE = _cache_folder()


def kernel(function: Function) -> Function:
    """Compiles a function that Python calls, and keeps it on disk."""
    users_setting = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(_CACHE)
    try:
        return cast(Function, numba.njit(cache=_CACHE is not None, **_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = users_setting


def step(function: Function) -> Function:
    """Compiles a function as a part of the kernels that call it. Called from Python, it runs as plain Python."""
    return cast(Function, numba.extending.register_jitable(**_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """A `step` that is small or hot enough to be copied into its callers."""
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


@contextmanager
def compiling_beside(load_other_kernels: Callable[[], None]) -> Iterator[None]:
    """Numba compiles on one core. So once the block has to compile, a second process puts other kernels in the cache.

    The function is called here too, after the block, and does the work itself if that process has not.
    """
    helpers: list[subprocess.Popen[bytes]] = []

    def start_helper() -> None:
        if helpers or _CACHE is None or os.cpu_count() == 1 or not Path(sys.executable).name.startswith("python"):
            return
        code = f"import pickle; pickle.loads({pickle.dumps(load_other_kernels)!r})()"
        environment, nowhere = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}, subprocess.DEVNULL
        with suppress(OSError):
            command = [sys.executable, "-P", "-c", code]
            helpers.append(subprocess.Popen(command, env=environment, stdin=nowhere, stdout=nowhere, stderr=nowhere))

    with on_compilation(start_helper):
        yield
    for helper in helpers:
        helper.wait()
    load_other_kernels()
