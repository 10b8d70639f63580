"""Every schedule of a tiny shop, one by one, in arithmetic that shares nothing with the product."""

import math
from fractions import Fraction
from functools import cache
from itertools import pairwise, product
from typing import NamedTuple

from tests.random_shops import random_shop


class Point(NamedTuple):
    makespan: float
    energy: float
    tardiness: float


def all_points(shop, in_force=None, now=0):
    """The figures of all modes with all starts on the grid, each with its best placing of maintenance.

    With a schedule in force, only of those in which the same operations start before `now`, in the same way.
    """
    return _Enumeration(shop, in_force, now).points()


def pareto_front(points, objectives=("makespan", "energy")):
    """The sorted, non-dominated values of these objectives."""
    front = []
    for values in sorted({tuple(getattr(point, name) for name in objectives) for point in points}):
        if not any(all(a <= b for a, b in zip(kept, values, strict=True)) for kept in front):
            front.append(values)
    return front


def tiny_shop(seed, effort=30_000, trade_off=False, **options):
    """A random shop of two operations or more, with at most `effort` combinations of modes and starts.

    With `trade_off`, the fastest mode of some operation is not its most frugal.
    """
    sizes = {"jobs": 3, "operations": 2, "machines": 2, "tasks": 2, "longest": 2} | options
    shops = (random_shop(seed * 1000 + attempt, **sizes) for attempt in range(20_000))
    suitable = (shop for shop in shops if shop.operation_count > 1 and (not trade_off or _speed_costs(shop)))
    return next(shop for shop in suitable if effort / 20 < _Enumeration(shop).size() <= effort)


def _speed_costs(shop):
    choices = [[(m.time, m.time * m.power) for m in step.modes] for job in shop.jobs for step in job.operations]
    return any(min(modes)[1] > min(energy for _, energy in modes) for modes in choices)


def _watts(power):
    return round(power * 1000)


class _Enumeration:
    def __init__(self, shop, in_force=None, now=0):
        self.shop = shop
        self.steps = [(job, number) for job in shop.jobs for number in range(len(job.operations))]
        self.choices = [job.operations[number].modes for job, number in self.steps]
        times = [
            *(mode.time for modes in self.choices for mode in modes),
            *(time for job in shop.jobs for time in (job.release, job.due or 0)),
            *(time for row in shop.transport.times.values() for time in row.values()),
            *(time for task in shop.maintenance for time in (task.earliest_start, task.latest_start, task.duration)),
            *(setup.time for setup in shop.setups),
        ]
        self.grid = math.gcd(*(round(time * 10_000) for time in times)) or 10_000
        self.setups = {(s.machine, s.from_family, s.to_family): self.ticks(s.time) for s in shop.setups}
        settled = [job.release for job in shop.jobs] + [task.latest_start + task.duration for task in shop.maintenance]
        # A job need never wait longer than it takes to run everything in turn, after the last release and task.
        self.slack = self.ticks(max(settled)) + len(self.steps) * max(self.setups.values(), default=0) + 1
        self.now = self.ticks(now)
        self.slack += self.now
        rows = in_force.operations if in_force else ()
        self.past = {
            (row.job, row.operation - 1): (row.machine, row.speed, self.ticks(row.start))
            for row in rows
            if row.start < now
        }
        self.standby = cache(self._standby)

    def ticks(self, time):
        return round(time * 10_000) // self.grid

    def size(self):
        return sum(
            math.prod(math.comb(spare + length, length) for _, spare, length in self._spare_times(modes))
            for modes in product(*self.choices)
        )

    def _trips(self, modes):
        transport = self.shop.transport
        sources = [modes[at - 1].machine if number else transport.origin for at, (_, number) in enumerate(self.steps)]
        return [self.ticks(transport.times.get(a, {}).get(b.machine, 0)) for a, b in zip(sources, modes, strict=True)]

    def _spare_times(self, modes):
        needs = [trip + self.ticks(mode.time) for trip, mode in zip(self._trips(modes), modes, strict=True)]
        for job in self.shop.jobs:
            others = sum(need for need, (owner, _) in zip(needs, self.steps, strict=True) if owner is not job)
            yield job, self.slack + others - self.ticks(job.release), len(job.operations)

    def _timings(self, job, spare, modes):
        """Each way to run one job: its (machine, start, end, family) rows, with at most `spare` ticks of waiting."""
        legs = [leg for leg in zip(self.steps, modes, self._trips(modes), strict=True) if leg[0][0] is job]
        for waits in product(range(spare + 1), repeat=len(legs)):
            if sum(waits) <= spare:
                rows, end = [], self.ticks(job.release)
                for ((_, number), mode, trip), wait in zip(legs, waits, strict=True):
                    start, family = end + trip + wait, job.operations[number].family
                    end = start + self.ticks(mode.time)
                    rows.append((mode.machine, start, end, job.name if family is None else family))
                    if self.past.get((job.name, number)) != (
                        (mode.machine, mode.speed, start) if start < self.now else None
                    ):
                        break
                else:
                    yield rows

    def points(self):
        shop, found = self.shop, set()
        dues = [math.inf if job.due is None else self.ticks(job.due) for job in shop.jobs]
        for modes in product(*self.choices):
            fixed = sum(self.ticks(mode.time) * _watts(mode.power) for mode in modes)
            fixed += sum(self._trips(modes)) * _watts(shop.transport.power)
            fixed += sum(self.ticks(task.duration) * _watts(task.power) for task in shop.maintenance)
            for jobs in product(*(self._timings(job, spare, modes) for job, spare, _ in self._spare_times(modes))):
                ends = [rows[-1][2] for rows in jobs]
                energy = fixed + self._energy_of_waiting(sorted(row for rows in jobs for row in rows), max(ends))
                if energy < math.inf:
                    found.add((max(ends), energy, sum(max(0, end - due) for end, due in zip(ends, dues, strict=True))))
        tick = Fraction(self.grid, 10_000)
        return {Point(float(m * tick), float(e * tick / 1000), float(t * tick)) for m, e, t in found}

    def _energy_of_waiting(self, rows, makespan):
        until = makespan if self.shop.idle_policy == "whole_horizon" else None
        return makespan * _watts(self.shop.base_power) + sum(
            self.standby(machine, tuple(row[1:] for row in rows if row[0] == machine.name), until)
            for machine in self.shop.machines
        )

    def _standby(self, machine, runs, until):
        """The least idle and setup energy of one machine; infinite if its work does not fit."""
        spans, before = [], None
        for start, end, family in runs:
            setup = self.setups.get((machine.name, before, family), self.setups.get((None, before, family), 0))
            spans.append((start - setup, end))
            before = family
        if not _apart([(0, 0), *spans]):
            return math.inf
        on = spans[0][0] if spans and self.shop.idle_policy == "between_operations" else 0
        off = until if until is not None else spans[-1][1] if spans else 0
        tasks = [task for task in self.shop.maintenance if task.machine == machine.name]
        places = [
            [
                (s, s + self.ticks(t.duration))
                for s in range(self.ticks(t.earliest_start), self.ticks(t.latest_start) + 1)
            ]
            for t in tasks
        ]
        served = [
            sum(max(0, min(end, off) - max(start, on)) for start, end in services)
            for services in product(*places)
            if _apart(sorted([*spans, *services]))
        ]
        if not served:
            return math.inf
        return (off - on - sum(end - start for start, end, _ in runs) - max(served)) * _watts(machine.idle_power)


def _apart(spans):
    return all(first[1] <= second[0] for first, second in pairwise(spans))
