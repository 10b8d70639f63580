"""The time that must pass before and after each operation, and the time left on each machine, in any schedule."""

import numpy as np

from hybridfjsp.models.bounds.open_table import OpenTable
from hybridfjsp.models.bounds.visits import Visits
from hybridfjsp.models.ticks.tick_shop import NEVER, PAUSE, RUN_ON, Ints, TickShop

_PUSHES = 2  # a start that was pushed past one maintenance task may run into the next
_LONGEST_ROUTE = 1_000  # beyond it, and without trips, a delay is not passed on along the job


def heads_and_tails(shop: TickShop) -> tuple[Ints, Ints]:
    """By operation: its earliest start, and the least time from its end until its job is complete, waits included."""
    visits = Visits(shop)
    windows = Windows(visits)
    return visits.least(windows.head), visits.least(windows.tail)


class Windows:
    """By visit: its earliest start `head` and end `finish`, and `tail`, the shortest path from its end on.

    `usable` is, by machine, the time that operations can take: closed time too where one may run on.
    `tasks` are the maintenance tasks with a real window that must take all their duration out of that time.
    """

    def __init__(self, visits: Visits) -> None:
        self._shop = shop = visits.shop
        self._visits, self._maintenance = visits, _Maintenance(shop)
        self._rule = shop.mode_rule[visits.first_mode]
        self._periods = OpenTable(
            [getattr(each, name) for name in ("work", "open", "up") for each in shop.availability]
        )
        self.head, self.finish, self.tail = self._along_arcs(visits) if visits.has_arcs else self._without_trips(visits)
        self.machine_head, self.machine_tail = np.full((2, shop.machine_count), shop.horizon, np.int64)
        np.minimum.at(self.machine_head, visits.machine, self.head)
        np.minimum.at(self.machine_tail, visits.machine, self.tail)
        self._setting_up = _least_setups(visits)
        runs_on = np.bincount(visits.machine[self._rule == RUN_ON], minlength=shop.machine_count) > 0
        self.usable = OpenTable(
            [each.up if on else each.work for each, on in zip(shop.availability, runs_on, strict=True)]
        )
        # The first setup may come before the machine's head.
        self._early = np.zeros(shop.machine_count, np.int64)
        if visits.setup.any():
            spare = self.usable.between(visits.machine, self.machine_head[visits.machine], self.head)
            np.maximum.at(self._early, visits.machine, visits.setup - spare)
        in_work = [
            periods != shop.availability[machine].up or periods == shop.availability[machine].work
            for periods, machine in zip(shop.task_periods, shop.task_machine.tolist(), strict=True)
        ]
        self.tasks = np.flatnonzero(~shop.task_is_fixed & (runs_on[shop.task_machine] | np.array(in_work, bool)))

    @property
    def alone(self) -> Ints:
        """By job: its earliest end in an otherwise empty shop; past the horizon if it has none."""
        return np.maximum.reduceat(self._visits.least(self.finish + self.tail), self._shop.job_first[:-1])

    def capacity(self, makespan: int) -> Ints:
        """By machine: the most `load` that it can take in a schedule that is no longer than this."""
        shop, tasks = self._shop, self.tasks
        opens, closes, machine = self.machine_head, makespan - self.machine_tail, shop.task_machine[tasks]
        overlaps = [
            np.minimum(start + shop.task_duration[tasks], closes[machine]) - np.maximum(start, opens[machine])
            for start in (shop.task_earliest[tasks], shop.task_latest[tasks])  # it is least at one end of the window
        ]
        free: Ints = self.usable.between(np.arange(shop.machine_count), opens, closes) - self._setting_up
        free += self._early
        np.subtract.at(free, machine, np.minimum(*overlaps).clip(0))
        return free.clip(0)

    def _earliest(self, at: Ints, arrival: Ints) -> tuple[Ints, Ints]:
        """The start and end of these visits, if they need no changeover. Both stop just past the horizon."""
        shop, machine, time = self._shop, self._visits.machine[at], self._visits.time[at]
        free = np.maximum(shop.ready[machine] + self._visits.setup[at], shop.not_before[self._visits.operation[at]])
        start = self._maintenance.push(np.maximum(arrival, free).clip(0, shop.horizon), machine, time)
        if not shop.has_calendar:
            return start, start + time
        periods, rule, count = self._periods, self._rule[at], shop.machine_count
        pauses, runs_on = (np.flatnonzero((rule == each) & (time > 0)) for each in (PAUSE, RUN_ON))
        row, length = machine.copy(), time.copy()
        length[pauses] = 1
        if len(runs_on):
            start[runs_on] = periods.first_fit(row[runs_on] + count, start[runs_on], np.ones_like(runs_on))
            row[runs_on] += 2 * count
        start = np.minimum(periods.first_fit(row, start, length), shop.horizon + 1)
        end = start + time
        if len(pauses):
            end[pauses] = periods.after(row[pauses], start[pauses], time[pauses])
        return start, np.minimum(end, shop.horizon + 1)

    def _along_arcs(self, visits: Visits) -> tuple[Ints, Ints, Ints]:
        head, finish = np.zeros((2, len(visits.time)), np.int64)
        tail = visits.wait.copy()
        at = np.flatnonzero(visits.position == 0)
        head[at], finish[at] = self._earliest(at, self._shop.release[visits.job[at]] + visits.origin_trip[at])
        for at, first_arc, _, before, trip in visits.forward:
            arrival = np.minimum.reduceat(finish[before] + visits.wait[before] + trip, first_arc)
            head[at], finish[at] = self._earliest(at, arrival)
        for at, first_arc, _, after, trip in visits.backward:
            tail[at] += np.minimum.reduceat(trip + visits.time[after] + tail[after], first_arc)
        return head, finish, tail

    def _without_trips(self, visits: Visits) -> tuple[Ints, Ints, Ints]:
        shop = self._shop
        done = np.cumsum(np.append(0, visits.least(visits.time + visits.origin_trip) + shop.wait))
        tail = done[shop.job_first[visits.job + 1]] - done[visits.operation + 1] + visits.wait
        ready = shop.release[shop.operation_job] + done[:-1] - done[shop.job_first[shop.operation_job]]
        stages = [np.arange(len(tail))]
        is_held_up = shop.has_calendar or shop.task_count or shop.past or shop.not_before.any() or visits.setup.any()
        if is_held_up and visits.position.max() < _LONGEST_ROUTE:
            stages = np.split(np.argsort(visits.position, kind="stable"), np.cumsum(np.bincount(visits.position))[:-1])
        head, finish = np.zeros((2, len(tail)), np.int64)
        for at in stages:
            operation = visits.operation[at]
            head[at], finish[at] = self._earliest(at, ready[operation] + visits.origin_trip[at])
            first = np.flatnonzero(np.diff(operation, prepend=-1))
            goes_on = operation[first] + 1 < shop.job_first[visits.job[at[first]] + 1]
            ready[operation[first][goes_on] + 1] = np.minimum.reduceat(finish[at] + visits.wait[at], first)[goes_on]
        return head, finish, tail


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
        self._stretch = 2 * shop.horizon + 1
        tasks = np.flatnonzero(shop.task_duration * ~shop.task_is_fixed)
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
