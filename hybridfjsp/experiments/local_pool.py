"""The pool of a study that has no cluster: this process is its one worker."""

import threading
from collections.abc import Callable, Mapping
from concurrent.futures import Future
from typing import Any

from hybridfjsp.cluster.pool import Pool, Task
from hybridfjsp.solving.watching import await_result, in_background


class LocalPool(Pool):
    def __init__(self, threads: int) -> None:
        super().__init__()
        self._threads = {"local": threads}
        self._context: object = None
        self._stopped = threading.Event()

    @property
    def threads(self) -> Mapping[str, int]:
        return self._threads

    def prepare(self, make_context: Callable[[], object], seconds: float) -> None:
        self._context = await_result(in_background(make_context), lambda: None)

    def stop(self) -> None:
        self._stopped.set()

    def _submit(self, worker: str, task: Task, arguments: tuple[object, ...]) -> Future[Any]:
        return in_background(lambda: task(self._context, self._stopped, *arguments))
