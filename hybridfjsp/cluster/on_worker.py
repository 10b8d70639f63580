"""What runs in a Dask worker: it keeps each client's context between tasks, so that a shop travels once."""

import pickle
import threading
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
