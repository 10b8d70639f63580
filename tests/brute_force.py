"""Every schedule of a tiny shop, one by one, in arithmetic that shares nothing with the product."""

import math
from fractions import Fraction
from functools import cache
from itertools import pairwise, product
from typing import NamedTuple

from tests.brute_calendar import Timetable
from tests.random_shops import random_shop


class Point(NamedTuple):
    makespan: float
    energy: float
    tardiness: float


class _Row(NamedTuple):
    """The fields are in the order in which a machine takes operations."""

    machine: str
    start: int
    end: int
    family: str
    job: str
    number: int
    rule: str
    setup: int
    leaves: int


def all_points(shop, in_force=None, now=0, max_makespan=None):
    """The figures of all modes with all starts on the grid, each with its best placing of maintenance.

    With a schedule in force, only of those in which the same operations start before `now`, in the same way.
    """
    return _Enumeration(shop, in_force, now, max_makespan).points()


def pareto_front(points, objectives=("makespan", "energy")):
    """The sorted, non-dominated values of these objectives."""
    front = []
    for values in sorted({tuple(getattr(point, name) for name in objectives) for point in points}):
        if not any(all(a <= b for a, b in zip(kept, values, strict=True)) for kept in front):
            front.append(values)
    return front


def tiny_shop(seed, effort=30_000, trade_off=False, max_makespan=None, **options):
    """A random shop of two operations or more, with at most `effort` combinations of modes and starts.

    With `trade_off`, the fastest mode of some operation is not its most frugal.
    """
    sizes = {"jobs": 3, "operations": 2, "machines": 2, "tasks": 2, "longest": 2} | options
    shops = (random_shop(seed * 1000 + attempt, **sizes) for attempt in range(20_000))
    suitable = (shop for shop in shops if shop.operation_count > 1 and (not trade_off or _speed_costs(shop)))
    return next(shop for shop in suitable if effort / 20 < _Enumeration(shop, None, 0, max_makespan).size() <= effort)


def _speed_costs(shop):
    steps = [step for job in shop.jobs for step in job.operations]
    choices = [[(m.time, m.time * m.power) for m in _allowed_modes(step)] for step in steps]
    return any(min(modes)[1] > min(energy for _, energy in modes) for modes in choices)


def _allowed_modes(step):
    pin = step.pin
    return [m for m in step.modes if not pin or (pin.machine in (None, m.machine) and pin.speed in (None, m.speed))]


def _pinned_start(step):
    return step.pin.start if step.pin else None


def _thousandths(number):
    return round(number * 1000)


class _Enumeration:
    def __init__(self, shop, in_force=None, now=0, max_makespan=None):
        self.shop, self.max_makespan = shop, max_makespan
        self.tables = {machine.name: Timetable(shop, machine) for machine in shop.machines}
        self.steps = [(job, number) for job in shop.jobs for number in range(len(job.operations))]
        operations = [job.operations[number] for job, number in self.steps]
        self.choices = list(map(_allowed_modes, operations))
        own_moments = [time for step in operations for time in (step.release, _pinned_start(step) or 0)]
        times = [
            *(mode.time for step in operations for mode in step.modes),
            *(time for step in operations for time in (step.setup, step.wait)),
            *own_moments,
            *(time for job in shop.jobs for time in (job.release, job.due or 0)),
            *(time for row in shop.transport.times.values() for time in row.values()),
            *(time for task in shop.maintenance for time in (task.earliest_start, task.latest_start, task.duration)),
            *(setup.time for setup in shop.setups),
        ]
        marks = (mark for table in self.tables.values() for mark in table.marks())
        self.grid = math.gcd(*(round(time * 10_000) for time in times), *marks) or 10_000
        for table in self.tables.values():
            table.lay_on(self.grid)
        self.setups = {(s.machine, s.from_family, s.to_family): self.ticks(s.time) for s in shop.setups}
        settled = [job.release for job in shop.jobs] + [task.latest_start + task.duration for task in shop.maintenance]
        settled = max(self.ticks(max(settled + own_moments)), *(table.settled for table in self.tables.values()))
        # A job need never wait longer than it takes to run everything in turn, once all has settled.
        self.slack = settled + len(self.steps) * max(self.setups.values(), default=0) + 1
        self.slack += sum(self.ticks(step.setup) for step in operations)
        self.now = self.ticks(now)
        self.slack += self.now
        rows = in_force.operations if in_force else ()
        self.past = {
            (row.job, row.operation - 1): (row.machine, row.speed, self.ticks(row.start))
            for row in rows
            if row.start < now
        }
        self.standby, self.places = cache(self._standby), cache(self._places)

    def ticks(self, time):
        return round(time * 10_000) // self.grid

    def size(self):
        return sum(
            math.prod(math.comb(max(0, spare + free), free) for _, spare, free in self._spare_times(modes))
            for modes in product(*self.choices)
        )

    def _trips(self, modes):
        transport = self.shop.transport
        sources = [modes[at - 1].machine if number else transport.origin for at, (_, number) in enumerate(self.steps)]
        return [self.ticks(transport.times.get(a, {}).get(b.machine, 0)) for a, b in zip(sources, modes, strict=True)]

    def _spare_times(self, modes):
        legs = zip(self.steps, modes, self._trips(modes), strict=True)
        needs = [trip + self.ticks(mode.time + job.operations[number].wait) for (job, number), mode, trip in legs]
        lost = sum(self._lost_to_shifts(*step, mode) for step, mode in zip(self.steps, modes, strict=True))
        last = self.slack + lost + sum(needs) if self.max_makespan is None else self.ticks(self.max_makespan)
        for job in self.shop.jobs:
            own = sum(need for need, (owner, _) in zip(needs, self.steps, strict=True) if owner is job)
            yield job, last - own - self.ticks(job.release), sum(_pinned_start(step) is None for step in job.operations)

    def _rule(self, job, number, mode):
        machine = next(machine for machine in self.shop.machines if machine.name == mode.machine)
        return job.operations[number].when_closed or machine.when_closed or self.shop.when_closed

    def _lost_to_shifts(self, job, number, mode):
        """Once all has settled, an operation need wait less than a week, and is drawn out by at most this much more."""
        table, time = self.tables[mode.machine], self.ticks(mode.time)
        rule, setup = self._rule(job, number, mode), max(self.setups.values(), default=0)
        setup += self.ticks(job.operations[number].setup)
        week = max(each.week for each in self.tables.values())
        needed = {"fit": 0, "pause": setup + max(time, bool(setup)), "run_on": setup and setup + 1}[rule]
        starts = filter(table.works, range(table.settled, table.settled + table.week if needed else 0))
        return max(week - 1, 0) + max((table.after(start, needed) - start - needed for start in starts), default=0)

    def _timings(self, legs, ready, spare):
        """Each way to run the rest of a job, as rows. Delays and pauses together take at most `spare` ticks."""
        if not legs:
            yield []
            return
        (job, number), mode, trip = legs[0]
        step, time, rule = job.operations[number], self.ticks(mode.time), self._rule(job, number, mode)
        family, setup, wait = job.family_of(step), self.ticks(step.setup), self.ticks(step.wait)
        starts = range(max(ready + trip, self.ticks(step.release)), ready + trip + spare + 1)
        pinned = _pinned_start(step)
        for start in starts if pinned is None else {self.ticks(pinned)}.intersection(starts):
            end = self.tables[mode.machine].end(rule, start, time)
            as_run = (mode.machine, mode.speed, start) if start < self.now else None
            if end is not None and self.past.get((job.name, number)) == as_run:
                row = _Row(mode.machine, start, end, family, job.name, number, rule, setup, end + wait)
                if (left := spare - (end - time - ready - trip)) >= 0:
                    yield from ([row, *rest] for rest in self._timings(legs[1:], row.leaves, left))

    def points(self):
        shop, found = self.shop, set()
        dues = [(math.inf if job.due is None else self.ticks(job.due), _thousandths(job.weight)) for job in shop.jobs]
        for modes in product(*self.choices):
            fixed = sum(self.ticks(mode.time) * _thousandths(mode.power) for mode in modes)
            fixed += sum(self._trips(modes)) * _thousandths(shop.transport.power)
            fixed += sum(self.ticks(task.duration) * _thousandths(task.power) for task in shop.maintenance)
            legs = list(zip(self.steps, modes, self._trips(modes), strict=True))
            timings = (
                self._timings([leg for leg in legs if leg[0][0] is job], self.ticks(job.release), spare)
                for job, spare, _ in self._spare_times(modes)
            )
            for jobs in product(*timings):
                ends = [rows[-1].leaves for rows in jobs]
                energy = fixed + self._energy_of_waiting(sorted(row for rows in jobs for row in rows), max(ends))
                if energy < math.inf:
                    late = sum(weight * max(0, end - due) for end, (due, weight) in zip(ends, dues, strict=True))
                    found.add((max(ends), energy, late))
        tick = Fraction(self.grid, 10_000)
        return {Point(float(m * tick), float(e * tick / 1000), float(t * tick / 1000)) for m, e, t in found}

    def _energy_of_waiting(self, rows, makespan):
        until = makespan if self.shop.idle_policy == "whole_horizon" else None
        return makespan * _thousandths(self.shop.base_power) + sum(
            self.standby(machine, tuple(row for row in rows if row.machine == machine.name), until)
            for machine in self.shop.machines
        )

    def _standby(self, machine, runs, until):
        """The least idle and setup energy of one machine; infinite if its work does not fit."""
        table, spans, before = self.tables[machine.name], [], machine.family
        for _, start, end, family, _, _, rule, own_setup, _ in runs:
            setup = self.setups.get((machine.name, before, family), self.setups.get((None, before, family), 0))
            spans.append((table.begin(rule, start, end, setup + own_setup), end))
            before = family
        if any(begin is None for begin, _ in spans) or not _apart([(0, 0), *spans]):
            return math.inf
        on = spans[0][0] if spans and self.shop.idle_policy == "between_operations" else 0
        off = until if until is not None else spans[-1][1] if spans else 0
        idle = set(filter(table.works, range(on, off))).difference(*(range(run.start, run.end) for run in runs))
        left = (
            len(idle.difference(*(range(*service) for service in services)))
            for services in product(*self.places(machine.name))
            if _apart(sorted([*spans, *services]))
        )
        return math.inf if (least := min(left, default=None)) is None else least * _thousandths(machine.idle_power)

    def _places(self, machine):
        """For each task with a real window, the spans that it may take."""
        tasks = [task for task in self.shop.maintenance if task.machine == machine]
        windows = [tuple(map(self.ticks, (task.earliest_start, task.latest_start, task.duration))) for task in tasks]
        return [
            [(start, start + duration) for start in self.tables[machine].task_starts(earliest, latest, duration)]
            for earliest, latest, duration in windows
            if earliest < latest
        ]


def _apart(spans):
    return all(first[1] <= second[0] for first, second in pairwise(spans))
