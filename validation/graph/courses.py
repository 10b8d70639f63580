"""How a task's start, end and setup follow from each other on a machine that closes.

Lengths cannot be added along a path there. But a later start never gives an earlier end, so look-ups can be chained.
"""

from bisect import bisect_right
from typing import NamedTuple

from hybridfjsp.models.basics.numbers import time_units
from hybridfjsp.models.calendar.open_time import ALWAYS, FOREVER, OpenTime
from hybridfjsp.models.shop.availability import Availability
from hybridfjsp.models.shop.parts import WhenClosed
from hybridfjsp.validation.graph.arcs import Node
from hybridfjsp.validation.rules.layout import Layout, Run


class Course(NamedTuple):
    """`machine` is open when the task's own resources are too. `setting_up` is given if the setup has other ones."""

    machine: Availability
    rule: WhenClosed
    setup: int
    time: int
    setting_up: Availability | None = None

    @property
    def _open(self) -> OpenTime:
        return self.machine.open if self.rule == "run_on" else self.machine.work

    @property
    def _open_for_setup(self) -> OpenTime:
        shared = self.setting_up or self.machine
        return shared.open if self.rule == "run_on" else shared.work

    def set_up(self, free: int) -> int:
        """No start is sooner than this if the machine is free from then."""
        if self.rule == "fit" or not self.setup:
            return free + self.setup
        return self._open_for_setup.first_moment(self._open_for_setup.passed(free) + self.setup)

    def begin(self, start: int) -> int:
        """Of the setup."""
        if self.rule == "fit" or not self.setup or self._open_for_setup.passed(start) < self.setup:
            return start - self.setup
        return self._open_for_setup.last_moment(self._open_for_setup.passed(start) - self.setup)

    def end(self, start: int) -> int:
        return self.machine.end(self.rule, start, self.time)

    def earliest(self, ready: int) -> int:
        """The first start from `ready` on; FOREVER if there is none."""
        if self.rule == "fit" and self.setting_up:
            return self._first_in_both(ready)
        if self.rule == "fit":
            return min(FOREVER, self._open.first_fit(max(0, ready - self.setup), self.setup + self.time) + self.setup)
        opened, up, free = self._open, self.machine.up, 0
        while (ready := max(ready, self.set_up(free))) < FOREVER:
            start = opened.last_moment(opened.passed(ready)) if self.time else opened.first_fit(ready, 0)
            if start >= FOREVER or self.end(start) >= FOREVER:
                break
            if self.rule == "pause" or up.holds(begin := self.begin(start), start + self.time):
                return start
            free = next(opens for opens, _ in up.between(begin) if opens > begin)
        return FOREVER

    def _first_in_both(self, ready: int) -> int:
        """The setup and the work put each other off in turn. What finds no room in a whole cycle never will."""
        opened, setting = self._open, self._open_for_setup
        last = max(ready, opened.regular_from, setting.regular_from) + self.setup + max(opened.cycle, setting.cycle)
        while (start := opened.first_fit(ready, self.time)) <= last:
            ready = setting.first_fit(max(0, start - self.setup), self.setup) + self.setup
            if ready == start and self.machine.up.holds(start - self.setup, start + self.time):
                return start
            if (ready := max(ready, start + 1)) > last:
                break
        return FOREVER

    def _last_in_both(self, limit: int) -> int:
        while (start := _last_fit(self._open, limit, self.time)) >= 0:
            if (begin := _last_fit(self._open_for_setup, start, self.setup)) < 0:
                break
            if begin + self.setup == start and self.machine.up.holds(begin, start + self.time):
                return start
            limit = min(begin + self.setup, start - 1) + self.time
        return -1

    def last_start(self, limit: int) -> int:
        """The last start by `limit`; below 0 if there is none."""
        pauses = self.rule == "pause" and self.time
        return _last_fit(self._open, limit + 1, 1) if pauses else self.latest(limit + self.time)

    def latest(self, limit: int) -> int:
        """The last start that ends by `limit`; below 0 if there is none."""
        opened, up = self._open, self.machine.up
        if self.rule == "fit" and self.setting_up:
            return self._last_in_both(limit)
        if self.rule == "fit":
            begin = _last_fit(opened, limit, self.setup + self.time)
            return begin if begin < 0 else begin + self.setup
        if self.rule == "pause":
            before = opened.passed(limit) - self.time
            return before if before < 0 else opened.last_moment(before) if self.time else _last_fit(opened, limit, 0)
        inside = min(1, self.time)  # work that takes time cannot start at the very end of a period
        while (start := _last_fit(opened, limit - self.time + inside, inside)) >= 0:
            if up.holds(self.begin(start), start + self.time):
                break
            limit = max((end for _, end in up.periods if end < start + self.time), default=-1)
        return start


def _last_fit(opened: OpenTime, limit: int, length: int) -> int:
    latest, reach = limit - length, max(1, length, opened.cycle // 7)
    while latest >= 0:
        if starts := list(opened.starts(length, max(0, latest - reach), latest)):
            return starts[-1][1]
        latest, reach = latest - reach, 2 * reach
    return -1


def linked_order(layout: Layout, runs: list[Run]) -> list[Run]:
    """Operations of time 0 at one moment are set up by family, but are linked by depth, which makes no cycle."""
    depths = layout.index.depths
    return sorted(runs, key=lambda run: (run.start, run.end, depths[run.job, run.number], run.job))


def last_started(layout: Layout, machine: str) -> Node | None:
    """What holds a machine longest of all that has started. Facts may overlap, so they have no order of their own."""
    ends: dict[Node, int] = {(run.job, run.number): run.end for run, _ in layout.runs_on[machine] if run.state}
    ends.update((service.label, service.end) for service in layout.services_on[machine] if service.past)
    return max(ends, key=ends.__getitem__, default=None)


def loose_downtime(layout: Layout) -> set[int]:
    """Fixed downtime that has no place in its machine's order: an operation pauses for it, or it overlaps other."""
    loose = set()
    for machine in layout.index.downtime:
        pausing = [run for run, _ in layout.open_runs_on[machine] if run.rule == "pause"]
        ends, reached = [run.end for run in pausing], 0
        for service in (service for service in layout.services_on[machine] if service.fixed):
            at = bisect_right(ends, service.start)
            waited_for = at < len(ends) and layout.begins[pausing[at].job, pausing[at].number] < service.end
            if waited_for or service.start < reached:
                loose.add(service.number)
            else:
                reached = service.end
    return loose


def courses(layout: Layout, loose: set[int], *, strict: bool = False) -> dict[Node, Course]:
    """Only for the tasks that need one: where nothing stops a machine but its own order, lengths add up.

    Unless `strict`, maintenance and operations of time 0 that stand in closed time are free to stay there.
    """
    found: dict[Node, Course] = {}
    index = layout.index
    for name in index.interrupted:
        runs, services = layout.open_runs_on[name], layout.services_on[name]
        closes = index.pools_close or index.availability[name].open != ALWAYS
        if not closes and not any(service.number in loose for service in services):
            continue
        setting_up = index.available(name, index.setters[name])
        for linked, (run, setup) in zip(linked_order(layout, [run for run, _ in runs]), runs, strict=True):
            own = index.available(name, linked.needs)
            if strict or run.time or own.open.holds(run.start, run.start):
                other = setting_up if setup and setting_up is not own else None
                found[linked.job, linked.number] = Course(own, run.rule, setup, linked.time, other)
        for service in (service for service in services if not (service.fixed or service.past)):
            periods, duration = index.periods_for(service.task), time_units(service.task.duration)
            if strict or periods.holds(service.start, service.end):
                found[service.label] = Course(Availability(work=periods), "fit", 0, duration)
    return found
