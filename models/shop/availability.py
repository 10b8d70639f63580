"""When each machine of a shop can work: its shifts, changed by the shop's calendar, less its fixed downtime."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache

from hybridfjsp.models.basics.numbers import time_units
from hybridfjsp.models.calendar.clock import Clock
from hybridfjsp.models.calendar.open_time import ALWAYS, FOREVER, Change, OpenTime, Span
from hybridfjsp.models.calendar.shifts import weekly_open_time
from hybridfjsp.models.shop.parts import Machine, Maintenance, Period, Resource, WhenClosed


@dataclass(frozen=True)
class Availability:
    """Of one machine. `open` follows from shifts and the calendar, `up` is clear of fixed downtime, `work` is both."""

    open: OpenTime = ALWAYS
    up: OpenTime = ALWAYS
    work: OpenTime = ALWAYS

    def in_steps(self, step: int) -> "Availability":
        return Availability(self.open.in_steps(step), self.up.in_steps(step), self.work.in_steps(step))

    def shared_with(self, resource: "Availability") -> "Availability":
        if resource.open == ALWAYS:
            return self
        opened = self.open.shared_with(resource.open)
        return Availability(opened, self.up, opened if self.up == ALWAYS else opened.within(self.up))

    def for_task(self, earliest: int, latest: int, duration: int) -> OpenTime:
        """A maintenance task must lie within one period of this: a working one if its window allows that."""
        if earliest == latest:
            return ALWAYS
        work = self.work if duration else self.work.without_moments()
        return work if work.first_fit(earliest, duration) <= latest else self.up

    def first_start(self, rule: WhenClosed, ready: int, time: int) -> int:
        """Of an operation without a setup; FOREVER if it never can."""
        if rule == "fit" or not time:
            return self.work.first_fit(ready, time)
        if rule == "pause":
            start = self.work.last_moment(self.work.passed(ready))
            return start if self.end(rule, start, time) < FOREVER else FOREVER
        while (start := self.open.last_moment(self.open.passed(ready))) < FOREVER:
            if (ready := self.up.first_fit(start, time)) == start:
                break
        return start

    def end(self, rule: WhenClosed, start: int, time: int) -> int:
        return self.work.first_moment(self.work.passed(start) + time) if rule == "pause" and time else start + time


def availabilities(
    machines: Sequence[Machine | Resource],
    calendar: Sequence[Period],
    maintenance: Sequence[Maintenance],
    clock: Clock | None,
    summer_time_reach: float | None = None,
) -> Mapping[str, Availability]:
    """By machine and resource, in the small units of `numbers`. Those that are alike share one object."""
    changes: dict[str, list[Change]] = {machine.name: [] for machine in machines}
    for period in calendar:
        change = max(0, time_units(period.start)), max(0, time_units(period.end)), period.open
        for name in changes if period.who is None else [period.who]:
            changes[name].append(change)
    downtime: dict[str, list[Span]] = {machine.name: [] for machine in machines}
    for task in maintenance:
        if task.earliest_start == task.latest_start:
            start = time_units(task.earliest_start)
            downtime[task.machine].append((start, start + time_units(task.duration)))

    @cache
    def open_time(shifts: str | None, own: tuple[Change, ...]) -> OpenTime:
        weekly = ALWAYS if shifts is None else weekly_open_time(shifts, clock, summer_time_reach)
        return weekly.changed(own) if own else weekly

    @cache
    def availability(shifts: str | None, own: tuple[Change, ...], down: tuple[Span, ...]) -> Availability:
        opened = open_time(shifts, own)
        return Availability(opened, ALWAYS.without(down), opened.without(down) if down else opened)

    return {m.name: availability(m.shifts, tuple(changes[m.name]), tuple(downtime[m.name])) for m in machines}
