"""The time that must pass before and after each operation, and the time left on each machine, in any schedule."""

import numpy as np

from hybridfjsp.models.ticks import NEVER, Ints, TickShop
from hybridfjsp.models.visits import Visits

_PUSHES = 2  # a start that was pushed past one maintenance task may run into the next


def heads_and_tails(shop: TickShop) -> tuple[Ints, Ints]:
    """By operation: its earliest start, and the least time from its end to the end of its job."""
    visits = Visits(shop)
    windows = Windows(visits)
    return visits.least(windows.head), visits.least(windows.tail)


class Windows:
    """`head` and `tail` are by visit: the shortest paths to and from it, with their trips."""

    def __init__(self, visits: Visits) -> None:
        self._shop = shop = visits.shop
        self._maintenance = _Maintenance(shop)
        self.head, self.tail = self._along_arcs(visits) if visits.has_arcs else self._without_trips(visits)
        self.machine_head, self.machine_tail = np.full((2, shop.machine_count), shop.horizon, np.int64)
        np.minimum.at(self.machine_head, visits.machine, self.head)
        np.minimum.at(self.machine_tail, visits.machine, self.tail)
        self._setting_up = _least_setups(visits)

    def capacity(self, makespan: int) -> Ints:
        """By machine: the most time that it can spend on operations in a schedule that is no longer than this."""
        shop = self._shop
        opens, closes = self.machine_head, makespan - self.machine_tail
        overlaps = [
            np.minimum(start + shop.task_duration, closes[shop.task_machine])
            - np.maximum(start, opens[shop.task_machine])
            for start in (shop.task_earliest, shop.task_latest)  # the overlap is least at one end of the window
        ]
        free: Ints = closes - opens - self._setting_up
        np.subtract.at(free, shop.task_machine, np.minimum(*overlaps).clip(0))
        return free.clip(0)

    def _along_arcs(self, visits: Visits) -> tuple[Ints, Ints]:
        push, machine, time = self._maintenance.push, visits.machine, visits.time
        head = push(self._shop.release[visits.job] + visits.origin_trip, machine, time)
        for at, first_arc, _, before, trip in visits.forward:
            head[at] = push(np.minimum.reduceat(head[before] + time[before] + trip, first_arc), machine[at], time[at])
        tail = np.zeros_like(head)
        for at, first_arc, _, after, trip in visits.backward:
            tail[at] = np.minimum.reduceat(trip + time[after] + tail[after], first_arc)
        return head, tail

    def _without_trips(self, visits: Visits) -> tuple[Ints, Ints]:
        shop = self._shop
        least = visits.least(visits.time + visits.origin_trip)
        done = np.cumsum(np.append(0, least))
        ready = shop.release[visits.job] + done[visits.operation] - done[shop.job_first[visits.job]]
        head = self._maintenance.push(ready + visits.origin_trip, visits.machine, visits.time)
        tail = done[shop.job_first[visits.job + 1]] - done[visits.operation + 1]
        if shop.task_count:
            head = self._maintenance.push(head + self._delays(visits, head), visits.machine, visits.time)
        return head, tail

    def _delays(self, visits: Visits, head: Ints) -> Ints:
        """By visit: how much later it starts because maintenance holds up an earlier operation of its job."""
        ends, shortest = visits.least(head + visits.time).tolist(), visits.least(visits.time).tolist()
        ready = [0] * len(ends)
        for route in self._shop.routes:
            for operation in route[:-1]:
                ready[operation + 1] = max(ends[operation], ready[operation] + shortest[operation])
        delays: Ints = np.array(ready, np.int64)[visits.operation] - head
        return delays.clip(0)


def _least_setups(visits: Visits) -> Ints:
    """By machine: it must change over to each family that has no other machine, except to the one it begins with."""
    shop = visits.shop
    total = np.zeros(shop.machine_count, np.int64)
    for machine in range(shop.machine_count if shop.has_setups else 0):
        operations = visits.operation[visits.machine == machine]
        families = np.unique(shop.family[operations])
        needed = np.isin(families, shop.family[operations[visits.choices[operations] == 1]])
        if needed.sum() > 1:
            times = shop.setup_time[shop.setup_table[machine]][np.ix_(families, families)]
            np.fill_diagonal(times, NEVER)
            total[machine] = np.sort(times.min(axis=0)[needed])[:-1].sum()
    return total


class _Maintenance:
    """An operation that cannot end by a task's latest start must wait for the task's earliest end."""

    def __init__(self, shop: TickShop) -> None:
        # Each machine gets its own stretch of one time axis, so that one search serves them all.
        self._stretch = shop.horizon + 1
        tasks = np.flatnonzero(shop.task_duration)
        offset = shop.task_machine[tasks] * self._stretch
        latest, end = offset + shop.task_latest[tasks], offset + (shop.task_earliest + shop.task_duration)[tasks]
        order = np.argsort(latest)
        self._latest = latest[order]
        self._ended = np.maximum.accumulate(np.append(-NEVER, end[order]))

    def push(self, start: Ints, machine: Ints, time: Ints) -> Ints:
        offset = machine * self._stretch
        for _ in range(_PUSHES if len(self._latest) else 0):
            start = np.maximum(start, self._ended[np.searchsorted(self._latest, offset + start + time)] - offset)
        return start
