"""Bytes to and from the disk: size limits, encodings, and writes that happen whole or not at all."""

import codecs
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from hybridfjsp.models.errors import InputError, Problem, warn
from hybridfjsp.models.limits import MAX_FILE_BYTES

_MARKS = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}


@contextmanager
def about(path: str | os.PathLike[str]) -> Iterator[None]:
    """Names the file in the errors that arise while it is handled."""
    try:
        yield
    except InputError as error:
        raise InputError(error.problems, error.source or str(path)) from None
    except OSError as error:
        raise InputError(f"{error.strerror or error}; check the path and its permissions", str(path)) from None


def read_bytes(path: Path) -> bytes:
    too_large = InputError(f"the file is past the limit of {MAX_FILE_BYTES // 10**6} MB; split the shop")
    if path.stat().st_size > MAX_FILE_BYTES:
        raise too_large
    with path.open("rb") as file:
        data = file.read(MAX_FILE_BYTES + 1)  # a pipe has no size
    if len(data) > MAX_FILE_BYTES:
        raise too_large
    return data


def decode_text(data: bytes) -> str:
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), "utf-8-sig")
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if b"\0" not in data or encoding != "utf-8-sig":
            _refuse_damaged_unicode(error, encoding)
        warn("the file is not UTF-8, so it is read as Windows-1252; save it as UTF-8 if names look wrong")
        text = data.decode("cp1252", errors="replace")
    if "\0" in text:
        raise InputError("this is not a text file; save it as UTF-8 text")
    if not text.strip():
        raise InputError("the file is empty; save or copy it again")
    return text


def _refuse_damaged_unicode(error: UnicodeDecodeError, encoding: str) -> None:
    """Text that is Unicode apart from a few bytes: a legacy code page would garble all its accents."""
    readable, lost = error.object.decode(error.encoding, "ignore"), error.object.decode(error.encoding, "replace")
    accents = sum(not letter.isascii() for letter in readable)
    if encoding != "utf-8-sig" or accents >= len(lost) - len(readable):
        line = error.object[: error.start].decode(error.encoding, "ignore").count("\n") + 1
        message = f"a character is not valid {error.encoding.upper()}; type it again, and save the file as UTF-8"
        raise InputError([Problem(f"line {line}", message)]) from None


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
