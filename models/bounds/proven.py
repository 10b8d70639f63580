"""What is proven about a shop. Every claim of optimality or infeasibility is derived from these bounds."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

from hybridfjsp.models.bounds.cuts import Cut, Weights
from hybridfjsp.models.bounds.energy import EnergyRelaxation
from hybridfjsp.models.bounds.links import load_bound, with_feeders_as_releases
from hybridfjsp.models.bounds.makespan import makespan_bound
from hybridfjsp.models.bounds.tardiness import tardiness_bound
from hybridfjsp.models.ticks.plan import (
    ENERGY,
    MAKESPAN,
    NO_LIMITS,
    TARDINESS,
    Goal,
    Plan,
    Values,
    is_within,
    with_limit,
)
from hybridfjsp.models.ticks.tick_shop import NEVER, TickShop

Claim = Values  # no schedule is within all three of these limits


def claims_of_optimality(goal: Goal, front: Sequence[Plan]) -> list[Claim]:
    """What must hold for a front to be complete and optimal, or for an empty one to mean that no plan exists."""
    if not front:
        return [goal.limits]
    if len(goal.objectives) == 1:
        return [with_limit(goal.limits, goal.objectives[0], front[0].values[goal.objectives[0]] - 1)]
    across, up = goal.axes
    corners = [(-1, goal.limits[up] + 1), *sorted(map(goal.point, front)), (goal.limits[across] + 1, -1)]
    return [_in_plane(goal, right[0] - 1, left[1] - 1) for left, right in pairwise(corners)]


def _in_plane(goal: Goal, first: int, second: int) -> Claim:
    return with_limit(with_limit(goal.limits, goal.axes[0], first), goal.axes[1], second)


class Bounds:
    """Lower bounds in ticks, for schedules that start on the grid. Solvers `learn` more of them as they go."""

    def __init__(self, shop: TickShop) -> None:
        self.relaxation = EnergyRelaxation(shop)
        self._shop = shop
        fed = with_feeders_as_releases(shop)
        self._least_makespan = max(makespan_bound(fed), load_bound(shop))
        self._least_tardiness = tardiness_bound(fed)
        self._learnt: list[Claim] = []
        self._cuts: dict[Weights, Cut] = {}

    def add(self, cuts: Iterable[Cut]) -> None:
        for cut in cuts:
            self._cuts[cut.weights] = cut.joined(self._cuts.get(cut.weights, cut))

    def learn(self, claim: Claim) -> None:
        self._learnt.append(claim)

    def hold_against(self, plans: Iterable[Plan]) -> None:
        """Forgets what a valid plan contradicts: CP-SAT has been known to prove too much."""
        points = [plan.values for plan in plans]
        self._learnt = [claim for claim in self._learnt if not any(is_within(point, claim) for point in points)]

    def proves(self, claim: Claim) -> bool:
        makespan, energy, tardiness = (min(limit, NEVER - 1) for limit in claim)
        makespan = min(makespan, self._shop.horizon)
        too_short = (most[0] for most in self._learnt if energy <= most[1] and tardiness <= most[2])
        shortest = max(self._least_makespan, max(too_short, default=-1) + 1)
        return (
            makespan < shortest
            or tardiness < self._least_tardiness
            or energy < self.relaxation.energy_at(makespan)
            or self._cuts_rule_out(shortest, makespan, energy, tardiness)
        )

    def _cuts_rule_out(self, shortest: int, longest: int, energy: int, tardiness: int) -> bool:
        """Each takes over where those that weigh less have left off."""
        for weights in sorted(self._cuts):
            shortest = self._cuts[weights].first_possible(shortest, longest, energy, tardiness)
        return shortest > longest

    def least(self, objective: int, limits: Values = NO_LIMITS) -> int:
        """The bound on an objective, given the limits on the other two; NEVER if no schedule keeps to those."""
        if self.proves(with_limit(limits, objective, NEVER)):
            return NEVER
        known = {
            MAKESPAN: self._least_makespan,
            ENERGY: self.relaxation.energy_at(limits[MAKESPAN]),
            TARDINESS: self._least_tardiness,
        }
        low, step = known[objective], 1
        while step:  # gallops up, then closes in
            if self.proves(with_limit(limits, objective, low + step - 1)):
                low, step = low + step, step * 2
            else:
                step //= 2
        return low

    def energy(self, most_makespan: int) -> int:
        return self.least(ENERGY, with_limit(NO_LIMITS, MAKESPAN, most_makespan))

    def open_claims(self, goal: Goal, plans: Iterable[Plan]) -> list[Claim]:
        """Empty once the search may stop."""
        return [claim for claim in claims_of_optimality(goal, goal.front(plans)) if not self.proves(claim)]

    def is_optimal(self, goal: Goal, plan: Plan) -> bool:
        """Pareto-optimal with two objectives; with one, best within the limits."""
        if len(goal.objectives) == 1:
            return not self.open_claims(goal, [plan])
        first, second = goal.point(plan)
        return self.proves(_in_plane(goal, first - 1, second)) and self.proves(_in_plane(goal, first, second - 1))
