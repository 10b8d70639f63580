"""Turns weekly shifts into fixed downtime, so that solvers and checks need to know only maintenance."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import takewhile, zip_longest

from hybridfjsp.models.clock import Clock
from hybridfjsp.models.errors import InputError
from hybridfjsp.models.limits import MAX_CLOSURES
from hybridfjsp.models.numbers import TIME_UNITS, time_units
from hybridfjsp.models.parts import Closure, Job, Machine, Maintenance, Mode
from hybridfjsp.models.shifts import WEEK, Shifts, Span

_ROOM_TO_SPARE = 1.5  # times the length of a rough, slow plan


class Calendar:
    def __init__(self, machines: Sequence[Machine], clock: Clock) -> None:
        patterns = {text: Shifts(text, clock) for text in {machine.shifts for machine in machines} if text is not None}
        self.shifts = {m.name: patterns[m.shifts] for m in machines if m.shifts and not patterns[m.shifts].never_closed}
        self.week = WEEK * TIME_UNITS // clock.seconds

    def fits(self, mode: Mode | Maintenance) -> bool:
        time = mode.time if isinstance(mode, Mode) else mode.duration
        return mode.machine not in self.shifts or time_units(time) <= self.shifts[mode.machine].longest

    def weeks_needed(self, jobs: Sequence[Job], maintenance: Sequence[Maintenance], overhead: float) -> int:
        """From a rough plan at the slowest speeds, in which each operation also takes `overhead`."""
        free: dict[str, int] = {}
        ready = [time_units(job.release) for job in jobs]
        for operations in zip_longest(*(job.operations for job in jobs)):
            for job, operation in enumerate(operations):
                if operation is not None:
                    slowest = {m.machine: m.time for m in sorted(operation.modes, key=lambda m: m.time) if self.fits(m)}
                    ready[job], machine = min(
                        (self._end(name, max(ready[job], free.get(name, 0)), time_units(time + overhead)), name)
                        for name, time in slowest.items()
                    )
                    free[machine] = ready[job]
        released = max(time_units(job.release) for job in jobs)
        end = released + (max(ready) - released) * _ROOM_TO_SPARE
        for task in sorted(maintenance, key=lambda task: task.earliest_start):
            if time_units(task.earliest_start) <= end:
                end += time_units(task.duration)
        return max(1, math.ceil(end / self.week))

    def _end(self, machine: str, ready: int, time: int) -> int:
        if (shifts := self.shifts.get(machine)) is None:
            return ready + time
        time = min(time, shifts.longest)
        return shifts.first_fit(ready, time) + time

    def tasks(self, maintenance: Sequence[Maintenance], weeks: int) -> tuple[Maintenance, ...]:
        """The maintenance, then the closed times. A task that fits no shift is fixed at its earliest start."""
        tasks = list(maintenance)
        taken: dict[str, list[Span]] = {machine: [] for machine in self.shifts}
        end = weeks * self.week
        for number, task in sorted(enumerate(tasks), key=lambda entry: entry[1].latest_start):
            if task.machine in self.shifts and not self._in_a_shift(task, end):
                start, duration = time_units(task.earliest_start), time_units(task.duration)
                for begin, finish in sorted(taken[task.machine]):
                    if begin < start + duration and start < finish <= time_units(task.latest_start):
                        start = finish
                taken[task.machine].append((start, start + duration))
                tasks[number] = replace(task, earliest_start=start / TIME_UNITS, latest_start=start / TIME_UNITS)
        for machine, spans in taken.items():
            for begin, finish in self._closed(machine, spans, end):
                tasks.append(Closure(machine, begin / TIME_UNITS, begin / TIME_UNITS, (finish - begin) / TIME_UNITS))
        return tuple(tasks)

    def _in_a_shift(self, task: Maintenance, end: int) -> bool:
        if not self.fits(task):
            return False
        start = self.shifts[task.machine].first_fit(time_units(task.earliest_start), time_units(task.duration))
        return start <= time_units(task.latest_start) and start + time_units(task.duration) <= end

    def _closed(self, machine: str, maintained: list[Span], end: int) -> Iterator[Span]:
        """After the last week comes one long closure, which makes a search turn back."""
        spans = list(maintained)
        for begin, finish in takewhile(lambda span: span[0] < end, self.shifts[machine].open_from(0)):
            spans.append((begin, min(finish, end)))
            if len(spans) * len(self.shifts) > MAX_CLOSURES:
                raise InputError(
                    f"{end // self.week:,} weeks of shifts are past the limit of {MAX_CLOSURES:,} closed times; "
                    "check the time unit and the releases, or plan fewer weeks"
                )
        reached, last = 0, end + self.week
        for begin, finish in sorted([*spans, (last, last)]):
            if reached < begin <= last:
                yield reached, begin
            reached = max(reached, finish)
