"""What is proven about a shop. Every claim of optimality or infeasibility is derived from these bounds."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from hybridfjsp.models.makespan_bound import makespan_bound
from hybridfjsp.models.plan import ENERGY, MAKESPAN, Goal, Plan
from hybridfjsp.models.relaxation import EnergyRelaxation
from hybridfjsp.models.ticks import NEVER, TickShop


class Claim(NamedTuple):
    """No schedule has both at most this makespan and at most this energy."""

    makespan: int
    energy: int


def claims_of_optimality(goal: Goal, front: Sequence[Plan]) -> list[Claim]:
    """What must hold for a front to be complete and optimal, or for an empty one to mean that no plan exists."""
    most_makespan, most_energy = goal.limits
    plans = sorted(front, key=lambda plan: plan.makespan)
    if not plans:
        return [Claim(most_makespan, most_energy)]
    none_faster, none_cheaper = Claim(plans[0].makespan - 1, most_energy), Claim(most_makespan, plans[-1].energy - 1)
    if len(goal.objectives) == 1:
        return [none_faster if goal.objectives[0] == MAKESPAN else none_cheaper]
    return [none_faster, *(Claim(slow.makespan - 1, fast.energy - 1) for fast, slow in pairwise(plans)), none_cheaper]


class Bounds:
    """Lower bounds in ticks, for schedules that start on the grid. Solvers `learn` more of them as they go."""

    def __init__(self, shop: TickShop) -> None:
        self.relaxation = EnergyRelaxation(shop)
        self._shop = shop
        self._least_makespan = makespan_bound(shop)
        self._learnt: list[Claim] = []

    def learn(self, claim: Claim) -> None:
        self._learnt.append(claim)

    def hold_against(self, plans: Iterable[Plan]) -> None:
        """Forgets what a valid plan contradicts: CP-SAT has been known to prove too much."""
        points = [plan.values for plan in plans]
        self._learnt = [
            claim for claim in self._learnt if not any(m <= claim.makespan and e <= claim.energy for m, e in points)
        ]

    def energy(self, most_makespan: int = NEVER) -> int:
        """On schedules that are no longer than this; NEVER if there is none."""
        if most_makespan < self._least_makespan:
            return NEVER
        learnt = (
            claim.energy + 1 for claim in self._learnt if claim.makespan >= min(most_makespan, self._shop.horizon)
        )
        return min(
            NEVER, max(self.relaxation.energy_at(min(most_makespan, self._shop.horizon)), max(learnt, default=0))
        )

    def makespan(self, most_energy: int = NEVER) -> int:
        """On schedules that take no more energy than this; NEVER if there is none."""
        if most_energy >= NEVER:
            return max([self._least_makespan, *(c.makespan + 1 for c in self._learnt if c.energy >= NEVER - 1)])
        if self.energy() > most_energy:
            return NEVER
        low, high = self._least_makespan, self._shop.horizon
        while low < high:
            middle = (low + high) // 2
            low, high = (middle + 1, high) if self.energy(middle) > most_energy else (low, middle)
        return low

    def proves(self, claim: Claim) -> bool:
        return self.energy(claim.makespan) > min(claim.energy, NEVER - 1)

    def open_claims(self, goal: Goal, plans: Iterable[Plan]) -> list[Claim]:
        """Empty once the search may stop."""
        return [claim for claim in claims_of_optimality(goal, goal.front(plans)) if not self.proves(claim)]

    def is_optimal(self, goal: Goal, plan: Plan) -> bool:
        """Pareto-optimal with two objectives; with one, best within the limits."""
        if len(goal.objectives) == 1:
            return not self.open_claims(goal, [plan])
        return self.proves(Claim(plan.makespan - 1, plan.energy)) and self.proves(Claim(plan.makespan, plan.energy - 1))

    def within(self, goal: Goal) -> tuple[int, int]:
        """The bound on each objective, given the limit on the other."""
        return self.makespan(goal.limits[ENERGY]), self.energy(goal.limits[MAKESPAN])
