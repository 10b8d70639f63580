"""The work that a re-plan decides, and how near its result keeps to the plan in force."""

from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hybridfjsp.choosing.choice import DEFAULT_WEIGHTS
from hybridfjsp.heuristics.local.calm_search import compile_calm_search
from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.search import Needs, Search
from hybridfjsp.models.shop.instance import Instance
from hybridfjsp.models.shop.moves import moved
from hybridfjsp.models.shop.objectives import MOVES
from hybridfjsp.models.shop.result import Result
from hybridfjsp.models.shop.schedule import Schedule
from hybridfjsp.models.ticks.places import Places
from hybridfjsp.models.ticks.plan import TARDINESS, Plan
from hybridfjsp.models.ticks.tick_shop import Decisions
from hybridfjsp.replanning.calming import Calmer
from hybridfjsp.replanning.fronts import staircase, thinned_around, with_recommended
from hybridfjsp.replanning.steadying import Steadier
from hybridfjsp.solving.assembling import checked_schedule
from hybridfjsp.solving.remainder import Remainder
from hybridfjsp.solving.request import Request
from hybridfjsp.solving.time_step import Limits

_STEADYING_ITERATIONS = 300
_STEADYING_SHARES = (0.05, 0.15)  # of the time limit, in a calm re-plan and in a free one
_CALMING_SHARE = 0.5
_CLEAR_GAINS = (0.02, 0.2)  # to give up a plan that still holds, in an edited shop and in an unchanged one


class Keeping(NamedTuple):
    """`objectives` are the user's, which may hold moves."""

    in_force: Schedule
    objectives: tuple[str, ...]
    free: bool
    is_unchanged: bool


class ReplannedWork(Remainder):
    def __init__(
        self, instance: Instance, limits: Limits, settled: Schedule, keeping: Keeping, frozen_until: float | None = None
    ) -> None:
        super().__init__(instance, limits, settled, in_force=keeping.in_force)
        self.in_force, self.frozen_until, self._keeping = [keeping.in_force], frozen_until, keeping
        self._is_free = keeping.free and MOVES not in keeping.objectives
        self.steadying_share = _STEADYING_SHARES[self._is_free] + _CALMING_SHARE * (not self._is_free)

    def compile(self, needs: Needs) -> None:
        if not self._is_free:
            compile_calm_search(needs)

    @cached_property
    def _former(self) -> Decisions:
        return self.decisions(self._keeping.in_force)

    @cached_property
    def _places(self) -> Places:
        """Those of the plan in force. A machine that is gone has a number past the shop's."""
        count, numbers = self.shop.operation_count, dict(self.shop.machine_index)
        machine, spans = np.full(count, -1), np.zeros((2, count))
        for operation, row in self.rows_in(self._keeping.in_force).items():
            machine[operation] = numbers.setdefault(row.machine, len(numbers))
            spans[:, operation] = row.start, row.end
        return Places.of(machine, *spans)

    def _steadier(self, search: Search) -> Steadier:
        only_tardiness = search.goal.objectives == (TARDINESS,) and MOVES not in self._keeping.objectives
        keeps_the_end = only_tardiness and not self._is_free
        return Steadier(self, search, self._former, self._places, keeps_the_end=keeps_the_end)

    def steadied(self, search: Search, plans: list[Plan], time_limit: float | None) -> list[Plan]:
        seconds = time_limit and time_limit * _STEADYING_SHARES[self._is_free]
        budget = Budget(seconds, None if seconds else _STEADYING_ITERATIONS, search.budget.cancelled)
        return self._steadier(search).steadied(plans, budget)

    def concluded(self, request: Request, search: Search, result: Result) -> Result:
        kept = self._kept_to_plan(request, search, result)
        return replace(kept, stats={**kept.stats, "seconds": round(search.budget.elapsed, 3)})

    def _kept_to_plan(self, request: Request, search: Search, result: Result) -> Result:
        free = replace(result, front=list(map(self._counted, result.front)), objectives=self._keeping.objectives)
        if self._is_free or not free.front or (aim := self.plan(self.decisions(free.recommended))) is None:
            return free
        search = replace(search, warm_start=self.real(search.warm_start[:1]))
        calmer = Calmer(
            search, self._places, aim, request.weights or DEFAULT_WEIGHTS, minds_the_end=MOVES not in free.objectives
        )
        budget = Budget(request.time_limit, request.iterations, search.budget.cancelled).share(_CALMING_SHARE)
        conclude = self._front_against_moves if MOVES in free.objectives else self._with_calm_plan
        return conclude(request, search, free, calmer, budget)

    def _with_calm_plan(self, request: Request, search: Search, free: Result, calmer: Calmer, budget: Budget) -> Result:
        kept = self.plan(self._former)
        kept = kept if kept and search.goal.allows(kept) else None
        clear_gain = _CLEAR_GAINS[self._keeping.is_unchanged]
        if kept is None or calmer.loss(kept) >= clear_gain:
            calmer.walk(self._former, budget)
        chosen = calmer.calmest().plan
        if kept and calmer.loss(kept) - calmer.loss(chosen) < clear_gain:
            chosen = kept
        stats = {f"free_{name}": getattr(free.recommended, name) for name in (*free.objectives, MOVES)}
        calm = self._shown(request, search, chosen)
        return replace(with_recommended(free, calm, request.front_size), stats={**free.stats, **stats})

    def _front_against_moves(
        self, request: Request, search: Search, free: Result, calmer: Calmer, budget: Budget
    ) -> Result:
        proves = calmer.is_provable or request.method == "exact"
        calmer.walk(self._former, budget.share(0.3 if proves else 1))
        if proves:
            calmer.prove(budget)
        names = free.objectives
        if names == (MOVES,):
            choices = [wanted := calmer.choices[0]]
        else:
            wanted = calmer.by_weights(names, request.weights) if request.weights else calmer.calmest()
            choices = calmer.choices if calmer.complete else thinned_around(calmer.choices, wanted, request.front_size)
        shown = [replace(self._shown(request, search, choice.plan), proven=calmer.complete) for choice in choices]
        front = staircase(shown, names)
        recommended = min(range(len(front)), key=lambda place: abs((front[place].moves or 0) - wanted.moves))
        return replace(
            free, front=front, recommended_index=recommended, status="optimal" if calmer.complete else "feasible"
        )

    def _shown(self, request: Request, search: Search, plan: Plan) -> Schedule:
        plan = self._steadier(search).by_retiming(plan)
        search.bounds.hold_against([plan])
        return self._counted(checked_schedule(plan, self, search, request.method))

    def _counted(self, schedule: Schedule) -> Schedule:
        return replace(schedule, moves=len(moved(self._keeping.in_force, schedule)))
