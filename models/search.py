"""What every method is given, and what it gives back."""

import threading
import time
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Protocol

from hybridfjsp.models.instance import Instance
from hybridfjsp.models.parts import Job, Machine, Mode, Operation
from hybridfjsp.models.plan import Goal, Plan
from hybridfjsp.models.ticks import NEVER, TickShop


class Budget:
    """Seconds, iterations or both: whichever runs out first. The clock starts when the budget is made."""

    def __init__(
        self, seconds: float | None = None, iterations: int | None = None, cancelled: threading.Event | None = None
    ) -> None:
        self.seconds = seconds
        self.iterations = iterations
        self.cancelled = cancelled or threading.Event()
        self._began = time.monotonic()

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._began

    @property
    def seconds_left(self) -> float:
        if self.cancelled.is_set():
            return 0.0
        return float("inf") if self.seconds is None else max(0.0, self.seconds - self.elapsed)

    def used(self, iterations: int = 0) -> float:
        """The share that is spent, from 0 to 1. Without seconds it does not depend on the clock."""
        if self.seconds_left <= 0:
            return 1.0
        by_clock = 0.0 if self.seconds is None else self.elapsed / self.seconds
        return min(1.0, max(by_clock, 0.0 if self.iterations is None else iterations / self.iterations))

    def share(self, fraction: float) -> "Budget":
        """A budget for one stage: this fraction of the seconds that are left, and of the iterations."""
        seconds = None if self.seconds is None else self.seconds_left * fraction
        iterations = None if self.iterations is None else max(1, round(self.iterations * fraction))
        return Budget(seconds, iterations, self.cancelled)


@dataclass
class Tally:
    """The state of a running search, written by the method and read by whoever shows progress."""

    makespan: int = NEVER
    energy: int = NEVER
    iterations: int = 0

    def see(self, points: Iterable[tuple[int, int]]) -> None:
        for makespan, energy in points:
            self.makespan, self.energy = min(self.makespan, makespan), min(self.energy, energy)


@dataclass(frozen=True)
class Search:
    """`task_order` holds, for each machine, an order in which its maintenance tasks all meet their windows."""

    shop: TickShop
    task_order: list[list[int]]
    goal: Goal
    budget: Budget
    seed: int = 0
    workers: int = 1
    tally: Tally = field(default_factory=Tally)


@dataclass
class Outcome:
    """Plans in any order; dominated ones and those past the limits are dropped later."""

    plans: list[Plan]
    evaluations: int = 0


class Method(Protocol):
    def compile(self) -> None:
        """Loads or compiles the method's kernels. It is called before the clock starts."""

    def run(self, search: Search) -> Outcome: ...


def trial_search() -> Search:
    """One iteration on a shop of two operations: enough to make a method load its kernels."""
    operation = Operation([Mode("M", time=1, power=3), Mode("M", time=2, power=1, speed="2")])
    shop = TickShop(Instance([Machine("M")], [Job("J", [operation, operation])]))
    return Search(shop, [[]], Goal(), Budget(iterations=1))
