"""Among plans that are equally good, finds one that keeps to the plan in force."""

from collections.abc import Sequence

from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.search import Search
from hybridfjsp.models.ticks.places import Places
from hybridfjsp.models.ticks.plan import MAKESPAN, TARDINESS, Plan, Values, is_within, with_limit
from hybridfjsp.models.ticks.tick_shop import Decisions
from hybridfjsp.replanning.retiming import retimed
from hybridfjsp.solving.open_work import OpenWork

_MOST_SOLVED = 8  # without a clock, CP-SAT steadies only this many plans


class Steadier:
    def __init__(
        self, work: OpenWork, search: Search, former: Decisions, places: Places, *, keeps_the_end: bool
    ) -> None:
        self._kept = {*search.goal.objectives, *[MAKESPAN] * keeps_the_end}
        self._work, self._search, self._former, self._places = work, search, former, places

    def steadied(self, plans: Sequence[Plan], budget: Budget) -> list[Plan]:
        """Each plan or its like. Those that come first get most of the budget."""
        from hybridfjsp.models.cp.model import ShopModel
        from hybridfjsp.models.cp.prover import is_affordable

        steadied = [self.by_retiming(plan) if not n or budget.seconds_left else plan for n, plan in enumerate(plans)]
        if budget.seconds_left <= 0 or not is_affordable(self._search, budget):
            return steadied
        model = ShopModel(self._work.shop, self._work.shop.horizon)
        for number, plan in enumerate(steadied[: _MOST_SOLVED if budget.seconds is None else None]):
            if budget.seconds_left > 0 and any(self._moves(plan)):
                share = budget.share(1 if number == len(plans) - 1 else 0.6)
                found = model.nearest(self._former, self._as_good_as(plan), plan, share, self._search.workers)
                steadied[number] = min(plan, found or plan, key=self._moves)
        return steadied

    def _as_good_as(self, plan: Plan) -> Values:
        limits = self._search.goal.limits
        for objective in self._kept:
            limits = with_limit(limits, objective, plan.values[objective])
        return limits

    def _moves(self, plan: Plan) -> tuple[int, int, int]:
        """How many operations have moved, how many have changed at all, and how many to another mode."""
        known = self._former.mode >= 0
        rerouted = known & (plan.mode != self._former.mode)
        changed = rerouted | known & (plan.start != self._former.start)
        return self._places.moves(self._work.shop, plan), int(changed.sum()), int(rerouted.sum())

    def by_retiming(self, plan: Plan) -> Plan:
        limits, shop = self._as_good_as(plan), self._work.shop
        rivals = [other for other in (*self._search.warm_start, plan) if is_within(other.values, limits)]
        best = min(rivals, key=self._moves)
        minds_due_dates = self._search.goal.minds(TARDINESS)
        for rival in () if shop.links else rivals:  # retiming knows only jobs and machines
            if not any(self._moves(best)):
                break
            other = self._work.plan(
                retimed(shop, rival, self._former, limits[MAKESPAN], due_dates_count=minds_due_dates)
            )
            if other and is_within(other.values, limits):
                best = min(best, other, key=self._moves)
        return best
