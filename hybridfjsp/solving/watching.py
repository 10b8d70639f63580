"""Runs a search in the background, so that the caller's thread can show progress and hear Ctrl-C."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from typing import Literal, NamedTuple, TypeVar

from hybridfjsp.models.search import Search
from hybridfjsp.models.shop.result import Result
from hybridfjsp.models.ticks.plan import MAKESPAN

Value = TypeVar("Value")

_SECONDS_BETWEEN_LOOKS = 0.05


class Progress(NamedTuple):
    """`fraction` runs from 0 to 1. The three figures are the least so far, not those of one schedule.

    While the stage is "compiling", `compiled` counts the functions so far.
    """

    stage: Literal["compiling", "searching"]
    fraction: float = 0.0
    makespan: float | None = None
    energy: float | None = None
    tardiness: float | None = None
    compiled: int = 0


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a solve. `result` holds the best front so far."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result


def in_background(work: Callable[[], Value]) -> Future[Value]:
    """On a daemon thread: the compiler cannot be stopped, and must not keep an interrupted program alive."""
    future: Future[Value] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return future


def await_result(future: Future[Value], look: Callable[[], None]) -> Value:
    while not future.done():
        wait([future], _SECONDS_BETWEEN_LOOKS)
        look()
    return future.result()


class Watcher:
    """Reports a search's progress, and keeps the history of its best values."""

    def __init__(self, search: Search, report: Callable[[Progress], None]) -> None:
        self._search = search
        self._report = report
        self.history: list[tuple[float, float, float, float]] = []
        self.interrupted = False

    def run(self, work: Callable[[], Value]) -> Value:
        """After Ctrl-C, the search is told to stop and what it has is returned. Only a third Ctrl-C gives that up."""
        future = in_background(work)
        try:
            return await_result(future, self._look)
        except KeyboardInterrupt:
            self.interrupted = True
        finally:
            if not future.done() or self.interrupted:
                self._search.budget.cancelled.set()
        with suppress(KeyboardInterrupt):
            return future.result()
        return future.result()

    def _look(self) -> None:
        budget, tally, scale = self._search.budget, self._search.tally, self._search.shop.scale
        if tally.least[MAKESPAN] > self._search.shop.horizon:  # no plan yet in which all fits
            self._report(Progress("searching", budget.used(tally.iterations)))
            return
        best = scale.values(tally.least)
        if not self.history or self.history[-1][1:] != best:
            self.history.append((round(budget.elapsed, 3), *best))
        self._report(Progress("searching", budget.used(tally.iterations), *best))
