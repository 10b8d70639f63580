"""How a task's start, end and setup follow from each other on a machine that closes.

Lengths cannot be added along a path there. But a later start never gives an earlier end, so look-ups can be chained.
"""

from bisect import bisect_right
from typing import NamedTuple

from hybridfjsp.models.basics.numbers import time_units
from hybridfjsp.models.calendar.open_time import ALWAYS, FOREVER, OpenTime
from hybridfjsp.models.shop.availability import Availability
from hybridfjsp.models.shop.parts import WhenClosed
from hybridfjsp.validation.rules.layout import Layout, Run

Node = str | tuple[str, int]  # "start", "end", "maintenance 2", or (job, operation)


class Course(NamedTuple):
    machine: Availability
    rule: WhenClosed
    setup: int
    time: int

    @property
    def _open(self) -> OpenTime:
        return self.machine.open if self.rule == "run_on" else self.machine.work

    def set_up(self, free: int) -> int:
        """No start is sooner than this if the machine is free from then."""
        if self.rule == "fit" or not self.setup:
            return free + self.setup
        return self._open.first_moment(self._open.passed(free) + self.setup)

    def begin(self, start: int) -> int:
        """Of the setup."""
        if self.rule == "fit" or not self.setup or self._open.passed(start) < self.setup:
            return start - self.setup
        return self._open.last_moment(self._open.passed(start) - self.setup)

    def end(self, start: int) -> int:
        return self.machine.end(self.rule, start, self.time)

    def earliest(self, ready: int) -> int:
        """The first start from `ready` on; FOREVER if there is none."""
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

    def latest(self, limit: int) -> int:
        """The last start that ends by `limit`; below 0 if there is none."""
        opened, up = self._open, self.machine.up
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


def linked_order(runs: list[Run]) -> list[Run]:
    """Operations of time 0 at one moment are set up by family, but are linked by number, which makes no cycle."""
    return sorted(runs, key=lambda run: (run.start, run.end, run.number, run.job))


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
    for name in layout.index.interrupted:
        machine, runs, services = layout.index.availability[name], layout.open_runs_on[name], layout.services_on[name]
        if machine.open == ALWAYS and not any(service.number in loose for service in services):
            continue
        for linked, (run, setup) in zip(linked_order([run for run, _ in runs]), runs, strict=True):
            if strict or run.time or machine.open.holds(run.start, run.start):
                found[linked.job, linked.number] = Course(machine, run.rule, setup, linked.time)
        for service in (service for service in services if not (service.fixed or service.past)):
            task = service.task
            earliest, latest, duration = map(time_units, (task.earliest_start, task.latest_start, task.duration))
            periods = machine.for_task(earliest, latest, duration)
            if strict or periods.holds(service.start, service.end):
                found[service.label] = Course(Availability(work=periods), "fit", 0, duration)
    return found
