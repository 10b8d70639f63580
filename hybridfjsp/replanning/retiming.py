"""A plan's modes and order, with each start as near to its former one as the others and the calendar allow."""

import numpy as np

from hybridfjsp.models.shop.availability import Availability
from hybridfjsp.models.shop.parts import WHEN_CLOSED
from hybridfjsp.models.shop.stay import Stay
from hybridfjsp.models.ticks.plan import Plan
from hybridfjsp.models.ticks.tick_shop import Decisions, Ints, TickShop


def retimed(shop: TickShop, plan: Plan, former: Decisions, most_makespan: int, *, due_dates_count: bool) -> Decisions:
    """Nodes are the operations and then the tasks. Fixed downtime stays where it is."""
    count, end = shop.operation_count, shop.ends(plan.mode, plan.start)
    machine = np.append(shop.mode_machine[plan.mode], shop.task_machine)
    nodes = np.lexsort((np.append(end, plan.task_start + shop.task_duration), np.append(plan.start, plan.task_start)))
    order = [node for node in nodes.tolist() if node < count or not shop.task_is_fixed[node - count]]
    stays, before = _stays(shop, plan, machine, order)

    earliest, deadlines = _windows(shop, plan, most_makespan, due_dates_count=due_dates_count)
    follows = np.setdiff1d(np.arange(count), shop.job_first[:-1])
    away = shop.wait[follows - 1] + shop.travel[machine[follows - 1], machine[follows]]
    trip = dict(zip(follows.tolist(), away.tolist(), strict=True))

    start, most_end = np.append(plan.start, plan.task_start).tolist(), deadlines.tolist()
    wanted = np.append(former.start, former.task_start).tolist()
    for node in reversed(order):
        latest = stays[node].last_start(start[node], most_end[node])
        wanted[node] = min(wanted[node], latest)
        if node in before:
            most_end[before[node]] = min(most_end[before[node]], stays[node].begin(latest))
        if node in trip:
            most_end[node - 1] = min(most_end[node - 1], latest - trip[node])
    ends: dict[int, int] = {}
    for node in order:
        ready = max(int(earliest[node]), ends[node - 1] + trip[node] if node in trip else 0)
        free = ends[before[node]] if node in before else int(shop.ready[machine[node]])
        start[node] = stays[node].first_start(max(ready, wanted[node]), free)
        ends[node] = stays[node].end(start[node])
    return Decisions(plan.mode, np.array(start[:count], np.int64), np.array(start[count:], np.int64))


def _windows(shop: TickShop, plan: Plan, most_makespan: int, *, due_dates_count: bool) -> tuple[Ints, Ints]:
    """Each node's earliest start and latest end, whatever the others do."""
    first, last, end = shop.job_first[:-1], shop.job_first[1:] - 1, shop.ends(plan.mode, plan.start)
    earliest = np.zeros(shop.operation_count, np.int64)
    earliest[first] = shop.release + shop.travel[shop.origin, shop.mode_machine[plan.mode[first]]]
    latest = min(most_makespan, max(shop.horizon, plan.makespan)) - shop.wait
    if due_dates_count:
        latest[last] = np.minimum(latest[last], np.maximum(end[last], shop.due - shop.wait[last]))
    return (
        np.append(np.maximum(earliest, shop.not_before), shop.task_earliest),
        np.append(np.where(shop.pinned_start < 0, latest, end), shop.task_latest + shop.task_duration),
    )


def _stays(shop: TickShop, plan: Plan, machine: Ints, order: list[int]) -> tuple[dict[int, Stay], dict[int, int]]:
    """Each node's stay, and the node before it on its machine."""
    stays: dict[int, Stay] = {}
    before: dict[int, int] = {}
    last: dict[int, int] = {}
    last_operation: dict[int, int] = {}
    for node, here in zip(order, machine[order].tolist(), strict=True):
        if (task := node - shop.operation_count) >= 0:
            stays[node] = Stay(Availability(work=shop.task_periods[task]), "fit", 0, int(shop.task_duration[task]))
        else:
            mode = plan.mode[node]
            setup = shop.setup(here, last_operation.get(here), node)
            stays[node] = Stay(
                shop.availability[here], WHEN_CLOSED[shop.mode_rule[mode]], setup, int(shop.mode_time[mode])
            )
            last_operation[here] = node
        if here in last:
            before[node] = last[here]
        last[here] = node
    return stays, before
