"""Bytes to and from the disk: size limits, and writes that happen whole or not at all."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from hybridfjsp.models.basics.errors import InputError
from hybridfjsp.models.basics.limits import MAX_FILE_BYTES


@contextmanager
def about(path: str | os.PathLike[str]) -> Iterator[None]:
    """Names the file in the errors that arise while it is handled."""
    try:
        yield
    except InputError as error:
        raise InputError(error.problems, error.source or str(path)) from None
    except OSError as error:
        raise InputError(trouble(error), str(path)) from None
    except Exception as error:
        if not is_full(error):
            raise
        raise InputError(trouble(error), str(path)) from None


def is_full(error: BaseException | None) -> bool:
    """A library may stumble on while it cleans up after a full disk, so what led to the error counts too."""
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return True
    return error is not None and is_full(error.__context__)


def trouble(error: Exception) -> str:
    if is_full(error):
        return "the disk is full, or your share of it; free some space, or write to another disk"
    return f"{getattr(error, 'strerror', None) or error}; check the path and its permissions"


def read_bytes(path: Path) -> bytes:
    too_large = InputError(f"the file is past the limit of {MAX_FILE_BYTES // 10**6} MB; split the shop")
    if path.stat().st_size > MAX_FILE_BYTES:
        raise too_large
    with path.open("rb") as file:
        data = file.read(MAX_FILE_BYTES + 1)  # a pipe has no size
    if len(data) > MAX_FILE_BYTES:
        raise too_large
    return data


def require_writable(path: Path) -> None:
    """Raises the error that writing would, before any work is done."""
    with about(path):
        if path.is_dir():
            raise InputError("this is a folder; name a file")
        if not path.parent.is_dir():
            raise InputError(f"the folder {path.parent} does not exist; create it, or name another")
        if path.exists() and not (path.is_file() and os.access(path, os.W_OK)):
            raise InputError("this is not a file that can be written; name another")
        probe = _beside(path.resolve())
        probe.touch()
        probe.unlink()


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A path to write to. It takes the place of `path` only if the writing succeeds."""
    require_writable(path)
    target = path.resolve()
    partial = _beside(target)
    with about(path):
        try:
            yield partial
            if target.exists():
                shutil.copymode(target, partial)
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    with replacing(path) as partial:
        partial.write_text(text, encoding="utf-8", newline="")


def _beside(path: Path) -> Path:
    return path.with_name(f".hybridfjsp-{secrets.token_hex(6)}{path.suffix}")
