"""A search cut into epochs. Workers keep nothing between them, so a dead one costs only the epoch that it was in."""

import time
from abc import ABC, abstractmethod
from collections import Counter, deque
from importlib import import_module
from typing import Any

from hybridfjsp.cluster.pool import MOST_LOSSES, Pool, WorkerLostError
from hybridfjsp.heuristics.plans.packed import pack_shop
from hybridfjsp.heuristics.wolves.evolution import PopulationMethod
from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.basics.errors import warn
from hybridfjsp.models.bounds.proven import Bounds
from hybridfjsp.models.search import Method, Needs, Outcome, Search
from hybridfjsp.models.ticks.plan import Goal
from hybridfjsp.models.ticks.tick_shop import TickShop

LEAST_SECONDS = 0.05  # a shorter epoch would be all travel
_GRACE_SECONDS = 0.7  # for the last epochs to come home
_GRACE_SECONDS_PER_OPERATION = 0.0001


def load(method: Method, needs: Needs) -> None:
    """Does on a worker what its first task would otherwise pay for."""
    method.compile(needs)
    if not isinstance(method, PopulationMethod):
        import_module("hybridfjsp.models.cp.prover")


class Site:
    """What a worker knows of a search."""

    def __init__(self, method: Any, shop: TickShop, task_order: list[list[int]], goal: Goal) -> None:
        load(method, Needs.of(shop, goal))  # for a worker that joins late
        self.method, self.packed = method, pack_shop(shop, task_order)
        self.search = Search(shop, task_order, goal, Budget(), Bounds(shop))


class Epochs(ABC):
    """Under a time limit no epoch waits for another. Without one they go in rounds, so that a seed gives one result
    on a given number of threads, whoever dies on the way."""

    def __init__(self, search: Search, pool: Pool, threads: int) -> None:
        self.search, self.pool, self.threads = search, pool, threads
        self.in_rounds = search.budget.seconds is None
        self.waiting = deque[int]()  # the epochs that are ready to start
        self._losses = Counter[int]()

    @property
    @abstractmethod
    def finished(self) -> bool: ...

    @abstractmethod
    def start_on(self, worker: str, free: int) -> None:
        """Gives a worker epochs for its free threads, each tagged with a number."""

    @abstractmethod
    def accept(self, number: int, result: Any) -> None: ...

    def lose(self, number: int) -> None:
        self.waiting.appendleft(number)

    @abstractmethod
    def outcome(self) -> Outcome: ...

    def run(self) -> Outcome:
        budget, pool = self.search.budget, self.pool
        while budget.seconds_left > 0 and not self.finished and not pool.deserted:
            if max(self._losses.values(), default=0) >= MOST_LOSSES:
                warn("workers keep dying in one epoch, so the search ends early; see whether they have enough memory")
                break
            self.threads = self.threads if self.in_rounds else max(self.threads, sum(pool.threads.values()))
            for worker, free, _ in pool.free() if budget.seconds_left > LEAST_SECONDS else ():
                self.start_on(worker, free)
            self._collect()
        pool.stop()
        deadline = time.monotonic() + _GRACE_SECONDS + _GRACE_SECONDS_PER_OPERATION * self.search.shop.operation_count
        while pool.running and time.monotonic() < deadline:
            self._collect()
        return self.outcome()

    def _collect(self) -> None:
        for number, future in self.pool.finished():
            try:
                self.accept(number, future.result())
                self._losses.pop(number, None)
            except WorkerLostError:
                self._losses[number] += self.in_rounds  # under a time limit, the clock ends all retrying
                self.lose(number)
