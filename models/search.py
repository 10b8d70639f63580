"""What every method is given, and what it gives back."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.bounds.proven import Bounds
from hybridfjsp.models.shop.instance import Instance
from hybridfjsp.models.shop.parts import Job, Machine, Mode, Operation, Period, Transport
from hybridfjsp.models.ticks.plan import ENERGY, MAKESPAN, NO_LIMITS, Goal, Plan, Values
from hybridfjsp.models.ticks.tick_shop import TickShop

SECONDS_TO_SPARE = 5.0  # a search of this length can give CP-SAT a useful share
_SMALL = range(21, 41)  # operations; on fewer, CP-SAT is given the whole front


@dataclass
class Tally:
    """The state of a running search, written by the method and read by whoever shows progress."""

    least: Values = NO_LIMITS
    iterations: int = 0

    def see(self, points: Iterable[Values]) -> None:
        for makespan, energy, tardiness in points:
            self.least = min(self.least[0], makespan), min(self.least[1], energy), min(self.least[2], tardiness)


@dataclass(frozen=True)
class Search:
    """`task_order` holds, for each machine, an order in which its maintenance tasks all meet their windows.

    `warm_start` holds feasible plans to begin from.
    """

    shop: TickShop
    task_order: list[list[int]]
    goal: Goal
    budget: Budget
    bounds: Bounds
    seed: int = 0
    workers: int = 1
    tally: Tally = field(default_factory=Tally)
    warm_start: Sequence[Plan] = ()


@dataclass
class Outcome:
    """Plans in any order; dominated ones and those past the limits are dropped later."""

    plans: list[Plan]
    evaluations: int = 0
    workers: int | None = None  # the threads that took part, where they were not those of the search


class Method(Protocol):
    def compile(self, needs: "Needs") -> None:
        """Loads or compiles the kernels that a search needs. It is called before the clock starts."""

    def run(self, search: Search) -> Outcome: ...


class Needs(NamedTuple):
    """All of a search that decides which kernels it runs."""

    calendar: bool = False
    objectives: tuple[int, ...] = (MAKESPAN, ENERGY)  # with those that have a limit
    links: bool = False
    small_front: bool = False  # so small and plain, and with so much time, that CP-SAT can find its fast end

    @classmethod
    def of(cls, shop: TickShop, goal: Goal, seconds: float | None = None) -> "Needs":
        calendar, links = shop.has_calendar or shop.has_bookings, shop.links is not None
        plain = goal == Goal() and shop.instance.has_power and not (calendar or links or shop.has_setups)
        small = shop.operation_count in _SMALL and (seconds or 0) >= SECONDS_TO_SPARE
        return cls(calendar, tuple(filter(goal.minds, range(3))), links, plain and small)


def trial_search(needs: Needs) -> Search:
    """One iteration on a shop of two operations: enough to make a method load its kernels."""
    operation = Operation([Mode("M", time=1, power=3), Mode("M", time=2, power=1, speed="2")])
    calendar = [Period(1, 2)] if needs.calendar else []
    jobs, transport = [Job("J", [operation, operation], due=0)], Transport(vehicles=1 if needs.links else None)
    shop = TickShop(Instance([Machine("M")], jobs, calendar=calendar, transport=transport))
    return Search(shop, [[]], Goal(), Budget(iterations=1), Bounds(shop))
