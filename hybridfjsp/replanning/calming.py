"""What each move away from the plan in force buys, and which moves clearly pay."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count
from typing import NamedTuple

import numpy as np

from hybridfjsp.choosing.choice import least_weighted_sum
from hybridfjsp.heuristics.local.calm_search import CalmSearch
from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.search import Search
from hybridfjsp.models.shop.objectives import MOVES
from hybridfjsp.models.ticks.places import Places
from hybridfjsp.models.ticks.plan import ENERGY, MAKESPAN, TARDINESS, Plan, with_limit
from hybridfjsp.models.ticks.tick_shop import Decisions

# Gains are shares of what a free re-plan reaches.
_GAIN_TO_MOVE_ALL = 0.3
_END_WEIGHT = 0.1  # of a later end of the plan, or work that is not due soon would wait at a broken machine
_LEAST_COUNTED = 100  # operations: in a small shop, too, a move is worth only a little
_REPAIR_SHARE = 0.2
_PROVABLE = 40  # operations
_QUESTIONS_PER_ITERATION = 5


class Choice(NamedTuple):
    moves: int
    loss: float  # against the free re-plan
    plan: Plan


class Calmer:
    """`aim` is the plan of a free re-plan. The search's warm start is the plan in force, if that could be mended."""

    def __init__(
        self, search: Search, former: Places, aim: Plan, weights: Sequence[float], *, minds_the_end: bool
    ) -> None:
        self._search, self._former, self._aim = search, former, aim
        shop, objectives = search.shop, search.goal.objectives
        usual_time = max(1.0, float(shop.mode_time.mean()))
        self._sizes = {
            MAKESPAN: max(aim.makespan - int(shop.ready[:-1].min()), usual_time),
            ENERGY: max(aim.energy - shop.fixed_energy, 1),
            TARDINESS: max(aim.tardiness, usual_time * max(1, int(shop.weight.max()))),
        }
        self._weights = dict(zip(objectives, weights if len(objectives) > 1 else [1.0], strict=True))
        self._end_weight = _END_WEIGHT * (minds_the_end and objectives == (TARDINESS,))
        self.choices: list[Choice] = []  # each has more moves than the one before it, and less loss
        self.complete = False  # whether it is proven that no plan adds to them
        self._add([*search.warm_start, aim])

    def loss(self, plan: Plan) -> float:
        """With two objectives, a gain in one makes up for nothing in the other: that would be another trade-off."""
        behind = {o: (plan.values[o] - self._aim.values[o]) / self._sizes[o] for o in self._weights}
        if len(behind) == 1:
            later = max(0, plan.makespan - self._aim.makespan) / self._sizes[MAKESPAN]
            return sum(behind.values()) + self._end_weight * later
        return sum(self._weights[o] * max(0.0, share) for o, share in behind.items()) / sum(self._weights.values())

    def _add(self, plans: Sequence[Plan]) -> None:
        search, steps = self._search, list[Choice]()
        allowed = filter(search.goal.allows, plans)
        new = (Choice(self._former.moves(search.shop, plan), self.loss(plan), plan) for plan in allowed)
        for choice in sorted([*self.choices, *new], key=lambda choice: choice[:2]):
            if not steps or choice.loss < steps[-1].loss:
                steps.append(choice)
        self.choices = steps

    def walk(self, in_force: Decisions, budget: Budget) -> None:
        if self.choices[-1].moves == 0:
            return
        enough = 2 + self._search.shop.operation_count**2 // 20
        budget = Budget(budget.seconds, min(enough, budget.iterations or enough), budget.cancelled)
        walks = CalmSearch(replace(self._search, budget=budget), self._former, self._aim, self.loss)
        walks.repair(in_force, budget.share(_REPAIR_SHARE))
        starts = [plan for plan in self._search.warm_start if self._search.goal.allows(plan)]
        walks.improve(starts if starts or walks.options else [self._aim], budget)
        self._add([option.plan for option in walks.options])

    @property
    def is_provable(self) -> bool:
        return self._search.shop.operation_count <= _PROVABLE

    def prove(self, budget: Budget) -> None:
        """With one objective. Asks of each step for the fewest moves with which a plan can be better than it."""
        from hybridfjsp.models.cp.moves import fewest_moves

        search, (objective,) = self._search, self._search.goal.objectives
        limits, proven = search.goal.limits, True
        questions = count() if budget.iterations is None else range(_QUESTIONS_PER_ITERATION * budget.iterations)
        for _ in questions:  # each may gain as little as one tick, and no clock need be running
            if search.bounds.proves(limits):
                break
            hint = next((each.plan for each in self.choices if each.plan.values[objective] <= limits[objective]), None)
            plan, settled = fewest_moves(search, self._former, limits, hint, budget.share(0.5))
            proven &= settled
            if plan is None:
                break
            self._add([plan])
            moves = self._former.moves(search.shop, plan)
            step = [choice for choice in self.choices if choice.moves <= moves][-1]
            limits = with_limit(limits, objective, min(plan.values[objective], step.plan.values[objective]) - 1)
        else:
            proven = False
        self.complete = proven

    def by_weights(self, objectives: Sequence[str], weights: Sequence[float]) -> Choice:
        """One of the `objectives` is moves. Of equal sums, the best in the first wins."""
        choices = self.choices if objectives[0] == MOVES else self.choices[::-1]
        points = [[choice.moves if name == MOVES else choice.loss for name in objectives] for choice in choices]
        return choices[least_weighted_sum(points, weights)]

    def calmest(self) -> Choice:
        open_work = max(_LEAST_COUNTED, int(np.count_nonzero(self._former.machine >= 0)))
        return min(self.choices, key=lambda choice: choice.loss + _GAIN_TO_MOVE_ALL * choice.moves / open_work)
