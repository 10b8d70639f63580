"""A plan's modes and order, with each start as near to its former one as the others and the calendar allow."""

from bisect import bisect_right
from typing import NamedTuple

import numpy as np

from hybridfjsp.models.calendar.open_time import FOREVER
from hybridfjsp.models.shop.availability import Availability
from hybridfjsp.models.shop.parts import WHEN_CLOSED, WhenClosed
from hybridfjsp.models.ticks.plan import Decisions, Plan
from hybridfjsp.models.ticks.tick_shop import NO_FAMILY, Ints, TickShop


class Stay(NamedTuple):
    """An operation with its setup, or a maintenance task, on its machine's calendar."""

    machine: Availability
    rule: WhenClosed
    setup: int
    time: int

    def first_start(self, ready: int, free: int) -> int:
        """From `ready` on, with a setup that begins at `free` or later; FOREVER or more if there is none."""
        machine, rule, setup, time = self
        if rule == "fit":
            return machine.work.first_fit(max(ready - setup, free), setup + time) + setup
        attended = machine.work if rule == "pause" else machine.open
        while True:
            set_up = attended.first_moment(attended.passed(free) + setup) if setup else free
            start = machine.first_start(rule, max(ready, set_up), time)
            if rule == "pause" or start >= FOREVER or machine.up.holds(self.begin(start), start + time):
                return start
            begin = self.begin(start)
            free = next(opens for opens, _ in machine.up.between(begin) if opens > begin)  # after the downtime

    def last_start(self, known: int, most_end: int) -> int:
        """The last that ends in time, as `known` does."""

        def overshoots(ready: int) -> bool:
            start = self.first_start(ready, 0)
            return start > most_end or self.end(start) > most_end

        most = most_end - self.time
        if most <= known:
            return known
        return known + bisect_right(range(known + 1, most), False, key=overshoots) if overshoots(most) else most

    def begin(self, start: int) -> int:
        if self.rule == "fit" or not self.setup:
            return start - self.setup
        attended = self.machine.work if self.rule == "pause" else self.machine.open
        return attended.last_moment(attended.passed(start) - self.setup)

    def end(self, start: int) -> int:
        return self.machine.end(self.rule, start, self.time)


def retimed(shop: TickShop, plan: Plan, former: Decisions, most_makespan: int, *, due_dates_count: bool) -> Decisions:
    """Nodes are the operations and then the tasks. Fixed downtime stays where it is."""
    count, end = shop.operation_count, shop.ends(plan.mode, plan.start)
    machine = np.append(shop.mode_machine[plan.mode], shop.task_machine)
    nodes = np.lexsort((np.append(end, plan.task_start + shop.task_duration), np.append(plan.start, plan.task_start)))
    order = [node for node in nodes.tolist() if node < count or not shop.task_is_fixed[node - count]]
    stays, before = _stays(shop, plan, machine, order)

    first, last = shop.job_first[:-1], shop.job_first[1:] - 1
    earliest = np.append(np.zeros(count, np.int64), shop.task_earliest)
    earliest[first] = shop.release + shop.travel[shop.origin, machine[first]]
    follows = np.setdiff1d(np.arange(count), first)
    trip = dict(zip(follows.tolist(), shop.travel[machine[follows - 1], machine[follows]].tolist(), strict=True))
    ends_by = min(most_makespan, max(shop.horizon, plan.makespan))
    deadlines = np.append(np.full(count, ends_by), shop.task_latest + shop.task_duration)
    if due_dates_count:
        deadlines[last] = np.minimum(ends_by, np.maximum(end[last], shop.due))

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
        ready = ends[node - 1] + trip[node] if node in trip else int(earliest[node])
        free = ends[before[node]] if node in before else int(shop.ready[machine[node]])
        start[node] = stays[node].first_start(max(ready, wanted[node]), free)
        ends[node] = stays[node].end(start[node])
    return Decisions(plan.mode, np.array(start[:count], np.int64), np.array(start[count:], np.int64))


def _stays(shop: TickShop, plan: Plan, machine: Ints, order: list[int]) -> tuple[dict[int, Stay], dict[int, int]]:
    """Each node's stay, and the node before it on its machine."""
    stays: dict[int, Stay] = {}
    before: dict[int, int] = {}
    last: dict[int, int] = {}
    family: dict[int, int] = {}
    for node, here in zip(order, machine[order].tolist(), strict=True):
        if (task := node - shop.operation_count) >= 0:
            stays[node] = Stay(Availability(work=shop.task_periods[task]), "fit", 0, int(shop.task_duration[task]))
        else:
            mode = plan.mode[node]
            setup = int(shop.setup_time[shop.setup_table[here], family.get(here, NO_FAMILY), shop.family[node]])
            stays[node] = Stay(
                shop.availability[here], WHEN_CLOSED[shop.mode_rule[mode]], setup, int(shop.mode_time[mode])
            )
            family[here] = shop.family[node]
        if here in last:
            before[node] = last[here]
        last[here] = node
    return stays, before
