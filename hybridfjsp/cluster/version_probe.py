"""Tells what a computer has installed. This file travels as text, so it runs under any Python, and also where this
package is missing or is another version. It imports only the standard library."""

import hashlib
import platform
from contextlib import suppress
from importlib import import_module
from pathlib import Path


def installed() -> str:
    return f"{_package()} on Python {'.'.join(platform.python_version_tuple()[:2])}"


def _package() -> str:
    try:
        package = import_module("hybridfjsp")
    except ImportError:
        return "no hybridfjsp"
    sources: dict[str, Path] = {}
    for part in ("", "heuristics", "models", "validation"):
        with suppress(ImportError):
            folder = Path(import_module(f"hybridfjsp.{part}".rstrip(".")).__path__[0])
            sources |= {(part / path.relative_to(folder)).as_posix(): path for path in folder.rglob("*.py")}
    digest = hashlib.sha256()
    for name in sorted(name for name in sources if not name.startswith("instances/")):
        digest.update(sources[name].read_bytes().replace(b"\r\n", b"\n"))
    return f"hybridfjsp {getattr(package, '__version__', '?')} (source {digest.hexdigest()[:8]})"
