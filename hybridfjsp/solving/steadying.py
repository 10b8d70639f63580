"""Among plans that are equally good, finds one that keeps to the plan in force."""

from collections.abc import Sequence

import numpy as np

from hybridfjsp.models.budget import Budget
from hybridfjsp.models.plan import MAKESPAN, TARDINESS, Decisions, Plan, Values, is_within, with_limit
from hybridfjsp.models.search import Search
from hybridfjsp.models.ticks import NO_FAMILY, TickShop
from hybridfjsp.solving.remainder import Remainder

_MOST_SOLVED = 8  # without a clock, CP-SAT steadies only this many plans


class Steadier:
    def __init__(self, work: Remainder, search: Search) -> None:
        self._work, self._search = work, search
        self._former = work.decisions(work.in_force)

    def steadied(self, plans: Sequence[Plan], budget: Budget) -> list[Plan]:
        """Each plan or its like. Those that come first get most of the budget."""
        from hybridfjsp.models.cp.model import ShopModel
        from hybridfjsp.models.cp.prover import is_affordable

        steadied = [self._by_retiming(plan) if not n or budget.seconds_left else plan for n, plan in enumerate(plans)]
        if budget.seconds_left <= 0 or not is_affordable(self._search, budget):
            return steadied
        model = ShopModel(self._work.shop, self._work.shop.horizon)
        for number, plan in enumerate(steadied[: _MOST_SOLVED if budget.seconds is None else None]):
            if budget.seconds_left > 0 and self._moves(plan) > (0, 0):
                share = budget.share(1 if number == len(plans) - 1 else 0.6)
                found = model.nearest(self._former, self._as_good_as(plan), plan, share, self._search.workers)
                steadied[number] = min(plan, found or plan, key=self._moves)
        return steadied

    def _as_good_as(self, plan: Plan) -> Values:
        limits = self._search.goal.limits
        for objective in self._search.goal.objectives:
            limits = with_limit(limits, objective, plan.values[objective])
        return limits

    def _moves(self, plan: Plan) -> tuple[int, int]:
        """How many operations have moved at all, and how many to another mode."""
        known = self._former.mode >= 0
        rerouted = known & (plan.mode != self._former.mode)
        return int((rerouted | known & (plan.start != self._former.start)).sum()), int(rerouted.sum())

    def _by_retiming(self, plan: Plan) -> Plan:
        limits, shop = self._as_good_as(plan), self._work.shop
        rivals = [other for other in (*self._search.warm_start, plan) if is_within(other.values, limits)]
        due_dates_count = self._search.goal.minds(TARDINESS)
        retimed = (
            self._work.plan(_retimed(shop, other, self._former, limits[MAKESPAN], due_dates_count)) for other in rivals
        )
        return min(
            [*rivals, *(other for other in retimed if other and is_within(other.values, limits))], key=self._moves
        )


def _retimed(shop: TickShop, plan: Plan, former: Decisions, most_makespan: int, due_dates_count: bool) -> Decisions:
    """The plan's modes and order, with each start as near to its former one as the others allow."""
    count = shop.operation_count
    start = np.append(plan.start, plan.task_start)
    time = np.append(shop.mode_time[plan.mode], shop.task_duration)
    machine = np.append(shop.mode_machine[plan.mode], shop.task_machine)
    earliest = np.append(np.zeros(count, np.int64), shop.task_earliest)
    first, last = shop.job_first[:-1], shop.job_first[1:] - 1
    earliest[first] = shop.release + shop.travel[shop.origin, machine[first]]
    latest = np.append(most_makespan - time[:count], shop.task_latest)
    if due_dates_count:
        latest[last] = np.minimum(latest[last], np.maximum(start[last], shop.due - time[last]))

    order = np.lexsort((start + time, start)).tolist()
    arcs: dict[int, list[tuple[int, int]]] = {node: [] for node in order}  # from a predecessor, with the least lag
    before: dict[int, int] = {}
    family: dict[int, int] = {}
    for node in order:
        here, setup = machine[node], 0
        if node < count:
            setup = shop.setup_time[shop.setup_table[here], family.get(here, NO_FAMILY), shop.family[node]]
            family[here], earliest[node] = shop.family[node], max(earliest[node], setup)
            if node != first[shop.operation_job[node]]:
                arcs[node].append((node - 1, time[node - 1] + shop.travel[machine[node - 1], here]))
        if here in before:
            arcs[node].append((before[here], time[before[here]] + setup))
        before[here] = node
    for node in reversed(order):
        for other, lag in arcs[node]:
            latest[other] = min(latest[other], latest[node] - lag)
    wanted = np.minimum(np.append(former.start, former.task_start), latest)
    for node in order:
        start[node] = max(earliest[node], wanted[node], *(start[other] + lag for other, lag in arcs[node]))
    return Decisions(plan.mode, start[:count], start[count:])
