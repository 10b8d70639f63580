"""What runs in a Dask worker: it keeps each client's context between tasks, so that a shop travels once."""

import pickle
import threading
from collections.abc import Callable
from dataclasses import dataclass, field

from hybridfjsp.cluster.pool import WorkerLostError

_MOST_CLIENTS = 16  # a client that was killed never says goodbye


@dataclass
class _Client:
    context: object = None
    stopped: threading.Event = field(default_factory=threading.Event)


_clients: dict[str, _Client] = {}


def prepare(token: str, pickled: bytes) -> None:
    client = _clients.setdefault(token, _Client())
    for oldest in list(_clients)[:-_MOST_CLIENTS]:
        _clients.pop(oldest, None)
    client.context = pickle.loads(pickled)()


def perform(token: str, pickled: bytes) -> object:
    """The task comes pickled: else the scheduler would import its module, and search its arguments for keys."""
    client = _clients.get(token)
    if client is None:
        raise WorkerLostError  # it was restarted under its old address
    task, arguments = pickle.loads(pickled)
    return task(client.context, client.stopped, *arguments)


def stop(token: str) -> None:
    if client := _clients.pop(token, None):
        client.stopped.set()


def version_probe() -> Callable[[], str]:
    """A nested function travels whole, so it also runs where this package is missing or is another version."""

    def version() -> str:
        import hashlib
        from contextlib import suppress
        from importlib import import_module
        from pathlib import Path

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

    return version
