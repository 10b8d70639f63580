"""Workers that take tasks, on this computer or on a cluster. Callers place the tasks, so that none share a core."""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, wait
from typing import Any, NamedTuple

# Called as task(context, stopped, *arguments); `stopped` is a threading.Event. It must be a plain function of this
# package: a jitted one would lose its cache on the way.
Task = Callable[..., Any]

MOST_LOSSES = 3  # a task that has seen this many workers die is taken to be the cause
_SECONDS_BETWEEN_LOOKS = 0.05
_PATIENCE = 60.0  # seconds without any worker: enough for a dead one to be restarted and to compile


class WorkerLostError(Exception):
    """The worker died before its task's result arrived."""


class _Placement(NamedTuple):
    worker: str
    threads: int
    tag: Any


class Pool(ABC):
    def __init__(self) -> None:
        self._running: dict[Future[Any], _Placement] = {}
        self._last_staffed = time.monotonic()

    @property
    @abstractmethod
    def threads(self) -> Mapping[str, int]:
        """Of each worker that is prepared. Workers come and go."""

    @abstractmethod
    def prepare(self, make_context: Callable[[], object], seconds: float) -> None:
        """Has every worker, present or to come, make the context of its tasks. Waits this long for stragglers."""

    @abstractmethod
    def stop(self) -> None:
        """Asks all tasks to return early."""

    def close(self) -> None:
        self.stop()

    @abstractmethod
    def _submit(self, worker: str, task: Task, arguments: tuple[object, ...]) -> Future[Any]: ...

    @property
    def running(self) -> list[Any]:
        """The tags of the tasks that are under way."""
        return [placement.tag for placement in self._running.values()]

    @property
    def deserted(self) -> bool:
        """Whether there has been no worker for so long that none is to be expected."""
        if self.threads:
            self._last_staffed = time.monotonic()
        return time.monotonic() - self._last_staffed > _PATIENCE

    def free(self) -> list[tuple[str, int, int]]:
        """Each worker that has room, with its free threads and all its threads."""
        threads = dict(self.threads)
        free = dict(threads)
        for worker, taken, _ in self._running.values():
            free[worker] = free.get(worker, 0) - taken
        return [(worker, count, threads[worker]) for worker, count in free.items() if count > 0]

    def start(self, worker: str, threads: int, tag: object, task: Task, *arguments: object) -> None:
        self._running[self._submit(worker, task, arguments)] = _Placement(worker, threads, tag)

    def finished(self) -> list[tuple[Any, Future[Any]]]:
        """Waits a moment at most, and returns the tags and results of the tasks that have ended."""
        if not self._running:
            time.sleep(_SECONDS_BETWEEN_LOOKS)
        done = wait(self._running, _SECONDS_BETWEEN_LOOKS, FIRST_COMPLETED).done
        return [(self._running.pop(future).tag, future) for future in done]
