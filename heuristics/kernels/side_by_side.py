"""Numba compiles on one core. So once there is something to compile, a second process takes a share of it."""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from hybridfjsp.heuristics.kernels.compiling import CACHE_FOLDER, on_compilation

Loader = Callable[[], object]


def load_side_by_side(loaders: Sequence[Loader]) -> None:
    """Calls every loader of kernels. The helper works from the last, and hands its kernels over in the cache."""
    with ExitStack() as stack:
        helper, theirs = _Helper(loaders, stack), []
        with on_compilation(helper.start):
            for number, load in enumerate(loaders):
                if helper.yields(number):
                    load()
                else:
                    theirs.append(load)
    for load in theirs:  # compiles after all if the helper has failed
        load()


class _Helper:
    """The first to make a file with a loader's number has that loader. The stack waits for the process."""

    def __init__(self, loaders: Sequence[Loader], stack: ExitStack) -> None:
        self._loaders, self._stack, self._begun = loaders, stack, 0
        self._claims: str | None = None
        self._wanted = bool(CACHE_FOLDER) and os.cpu_count() != 1 and Path(sys.executable).name.startswith("python")

    def start(self) -> None:
        if not self._wanted:
            return
        self._wanted = False
        with suppress(OSError):
            self._claims = self._stack.enter_context(TemporaryDirectory(ignore_cleanup_errors=True))
            work = partial(_help, self._claims, list(enumerate(self._loaders))[self._begun :])
            command = [sys.executable, "-P", "-c", f"import pickle; pickle.loads({pickle.dumps(work)!r})()"]
            environment, nowhere = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}, subprocess.DEVNULL
            process = subprocess.Popen(command, env=environment, stdin=nowhere, stdout=nowhere, stderr=nowhere)
            self._stack.callback(process.wait)

    def yields(self, number: int) -> bool:
        self._begun = number + 1
        return self._claims is None or _claim(self._claims, number)


def _help(claims: str, numbered: list[tuple[int, Loader]]) -> None:
    for number, load in reversed(numbered):
        if _claim(claims, number):
            load()
    os._exit(0)  # clearing the compiler's objects away would keep the first process waiting


def _claim(folder: str, number: int) -> bool:
    try:
        Path(folder, str(number)).touch(exist_ok=False)
    except OSError:
        return False
    return True
