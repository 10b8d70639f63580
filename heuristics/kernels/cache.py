"""Compiled kernels on disk. Whatever is wrong with the cache costs a compilation and nothing else.

Numba's own cache trusts its files, and its index can name the wrong one after a failed write. Here each compilation
is one file, named after all that went into it, and headed by a checksum: damaged machine code would crash the process.
"""

import hashlib
import os
import pickle
import secrets
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core import caching, compiler, serialize, sigutils

from hybridfjsp.heuristics.kernels.fingerprint import fingerprint, type_text

_CHECKSUM_BYTES = hashlib.sha256().digest_size


class KernelCache(caching.NullCache):  # type: ignore[misc]
    """Takes the place of a dispatcher's cache. `recipe` is whatever else decides how the function is compiled."""

    def __init__(self, function: Callable[..., Any], folder: Path, recipe: str) -> None:
        self._function, self._folder, self._recipe = function, folder, recipe

    def load_overload(self, signature: Any, target_context: Any) -> Any:
        target_context.refresh()
        path = self._path(signature, target_context.codegen())
        with suppress(Exception):  # unpickling can raise anything
            stored = path.read_bytes()
            checksum, content = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
            if checksum == _checksum(path, content):
                return compiler.CompileResult._rebuild(target_context, *pickle.loads(content))
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if compiled.library.has_dynamic_globals:  # addresses that hold only in this process
            return
        path, content = self._path(signature, compiled.codegen), serialize.dumps(compiled._reduce())
        partial = path.with_suffix(f".{secrets.token_hex(6)}")
        with suppress(OSError):
            try:
                partial.write_bytes(_checksum(path, content) + content)
                partial.replace(path)
            finally:
                partial.unlink(missing_ok=True)

    def _path(self, signature: Any, codegen: Any) -> Path:
        settings = numba.config.BOUNDSCHECK, numba.config.OPT, numba.config.DEBUGINFO_DEFAULT
        tools = sys.implementation.cache_tag, numba.__version__, np.__version__, codegen.magic_tuple(), settings
        arguments = [type_text(argument) for argument in sigutils.normalize_signature(signature)[0]]
        key = hashlib.sha256(repr((tools, self._recipe, fingerprint(self._function), arguments)).encode())
        return self._folder / f"{self._function.__name__}-{key.hexdigest()[:24]}.kernel"


def _checksum(path: Path, content: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + content).digest()


def cache_folder() -> Path | None:
    """The first of the user's own that can be written."""
    for root in filter(Path.is_absolute, _cache_roots()):
        with suppress(OSError):
            root.mkdir(mode=0o700, parents=True, exist_ok=True)
            if root.stat().st_uid == _user_id():  # cached code is executed, so another user's folder is not trusted
                tempfile.TemporaryFile(dir=root).close()
                return root
    return None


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
