"""Every schedule of a tiny shop, one by one, in arithmetic that shares nothing with the product."""

import math
from fractions import Fraction
from functools import cache
from itertools import pairwise, product
from typing import NamedTuple

import hybridfjsp as hf
from hybridfjsp.models.shop.schedule import ScheduledMaintenance, ScheduledOperation, Trip
from tests.brute_calendar import Timetable
from tests.brute_links import Load, best_tours, held, within_capacity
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
    speed: str
    needs: tuple


def all_points(shop, in_force=None, now=0, max_makespan=None):
    """The figures of all modes with all starts on the grid, each with its best maintenance and tours.

    With a schedule in force, only of those in which the same operations start before `now`, in the same way.
    """
    return set(_Enumeration(shop, in_force, now, max_makespan).points())


def all_schedules(shop, max_makespan=None):
    """A schedule for each of `all_points`, which states its figures."""
    enumeration = _Enumeration(shop, max_makespan=max_makespan)
    return [enumeration.schedule(point, *found) for point, found in sorted(enumeration.points().items())]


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


def _pairs(needs):
    return tuple(sorted(needs.items()))


def _thousandths(number):
    return round(number * 1000)


class _Enumeration:
    def __init__(self, shop, in_force=None, now=0, max_makespan=None):
        self.shop, self.max_makespan = shop, max_makespan
        self.tables = {owner.name: Timetable(shop, owner) for owner in (*shop.machines, *shop.resources)}
        self.steps = [(job, number) for job in shop.jobs for number in range(len(job.operations))]
        operations = [job.operations[number] for job, number in self.steps]
        lengths = {job.name: len(job.operations) for job in shop.jobs}
        places = {(job.name, number + 1): at for at, (job, number) in enumerate(self.steps)}
        self.links = [
            (places[link.job, link.operation or lengths[link.job]], at)
            for at, step in enumerate(operations)
            for link in step.after
        ]
        self.capacities = {pool.name: pool.capacity for pool in shop.resources}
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
        self.table, self.travel, self.tours = cache(self._table), cache(self._travel), cache(self._tours)

    def ticks(self, time):
        return round(time * 10_000) // self.grid

    def size(self):
        return sum(
            math.prod(math.comb(max(0, spare + free), free) for _, spare, free in self._spare_times(modes))
            for modes in product(*self.choices)
        )

    def _trips(self, modes):
        """Along the jobs."""
        return [self.travel(source, mode.machine) for source, mode in zip(self._sources(modes), modes, strict=True)]

    def _sources(self, modes):
        origin = self.shop.transport.origin
        return [
            modes[at - 1].machine if number else None if job.operations[0].after else origin
            for at, (job, number) in enumerate(self.steps)
        ]

    def _travel(self, source, target):
        return 0 if source == target else self.ticks(self.shop.transport.times.get(source, {}).get(target, 0))

    def _feeding_trips(self, modes):
        return [self.travel(modes[feeder].machine, modes[fed].machine) for feeder, fed in self.links]

    def _empty_drives(self, modes):
        """The longest that a vehicle may need to reach each workpiece."""
        ways = [*zip(self._sources(modes), modes, strict=True), *((modes[a].machine, modes[b]) for a, b in self.links)]
        places = {self.shop.transport.origin, *(mode.machine for mode in modes)}
        sources = [source for source, mode in ways if self.shop.transport.vehicles and source != mode.machine]
        return [max(self.travel(place, source) for place in places) for source in sources]

    def _table(self, machine, needs=()):
        """Of work on a machine that needs these pairs of pool and units."""
        owner = next(each for each in self.shop.machines if each.name == machine)
        table = Timetable(self.shop, owner, [pool for pool in self.shop.resources if pool.name in dict(needs)])
        table.lay_on(self.grid)
        return table

    def _spare_times(self, modes):
        legs = zip(self.steps, modes, self._trips(modes), strict=True)
        needs = [trip + self.ticks(mode.time + job.operations[number].wait) for (job, number), mode, trip in legs]
        lost = sum(self._lost_to_shifts(*step, mode) for step, mode in zip(self.steps, modes, strict=True))
        lost += sum(self._feeding_trips(modes)) + sum(self._empty_drives(modes))
        last = self.slack + lost + sum(needs) if self.max_makespan is None else self.ticks(self.max_makespan)
        for job in self.shop.jobs:
            own = sum(need for need, (owner, _) in zip(needs, self.steps, strict=True) if owner is job)
            yield job, last - own - self.ticks(job.release), sum(_pinned_start(step) is None for step in job.operations)

    def _rule(self, job, number, mode):
        machine = next(machine for machine in self.shop.machines if machine.name == mode.machine)
        return job.operations[number].when_closed or machine.when_closed or self.shop.when_closed

    def _lost_to_shifts(self, job, number, mode):
        setters = next(machine.setup_needs for machine in self.shop.machines if machine.name == mode.machine)
        users = {_pairs(job.operations[number].needs_in(mode)), _pairs(setters)}
        return sum(self._lost_in(self.table(mode.machine, needs), job, number, mode) for needs in users)

    def _lost_in(self, table, job, number, mode):
        """Once all has settled, an operation need wait less than a week, and is drawn out by at most this much more."""
        time = self.ticks(mode.time)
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
        pinned, needs = _pinned_start(step), _pairs(step.needs_in(mode))
        for start in starts if pinned is None else {self.ticks(pinned)}.intersection(starts):
            end = self.table(mode.machine, needs).end(rule, start, time)
            as_run = (mode.machine, mode.speed, start) if start < self.now else None
            if end is not None and self.past.get((job.name, number)) == as_run:
                row = _Row(
                    mode.machine, start, end, family, job.name, number, rule, setup, end + wait, mode.speed, needs
                )
                if (left := spare - (end - time - ready - trip)) >= 0:
                    yield from ([row, *rest] for rest in self._timings(legs[1:], row.leaves, left))

    def points(self):
        """Each with the rows, the maintenance and the tours of one schedule."""
        shop, found = self.shop, {}
        dues = [(math.inf if job.due is None else self.ticks(job.due), _thousandths(job.weight)) for job in shop.jobs]
        empty_power = shop.transport.power if shop.transport.empty_power is None else shop.transport.empty_power
        for modes in product(*self.choices):
            feeding, sources = self._feeding_trips(modes), self._sources(modes)
            fixed = sum(self.ticks(mode.time) * _thousandths(mode.power) for mode in modes)
            fixed += (sum(self._trips(modes)) + sum(feeding)) * _thousandths(shop.transport.power)
            fixed += sum(self.ticks(task.duration) * _thousandths(task.power) for task in shop.maintenance)
            legs = list(zip(self.steps, modes, self._trips(modes), strict=True))
            timings = (
                self._timings([leg for leg in legs if leg[0][0] is job], self.ticks(job.release), spare)
                for job, spare, _ in self._spare_times(modes)
            )
            links = list(zip(self.links, feeding, strict=True))
            for jobs in product(*timings):
                rows, ends = [row for rows in jobs for row in rows], [rows[-1].leaves for rows in jobs]
                if links and any(rows[feeder].leaves + trip > rows[fed].start for (feeder, fed), trip in links):
                    continue
                if not (waiting := self._least_waiting(sorted(rows), max(ends))):
                    continue
                if not (tours := self.tours(self._loads(rows, sources)) if shop.transport.vehicles else (0, ())):
                    continue
                energy = fixed + waiting[0] + tours[0] * _thousandths(empty_power)
                late = sum(weight * max(0, end - due) for end, (due, weight) in zip(ends, dues, strict=True))
                found.setdefault((max(ends), energy, late), (rows, waiting[1], tours[1]))
        tick = Fraction(self.grid, 10_000)
        return {
            Point(float(m * tick), float(e * tick / 1000), float(t * tick / 1000)): parts
            for (m, e, t), parts in found.items()
        }

    def schedule(self, point, rows, services, tours):
        def times(*ticks):
            return [tick * self.grid / 10_000 for tick in ticks]

        tasks = [
            ScheduledMaintenance(number, task.machine, *times(start, start + self.ticks(task.duration)))
            for number, task in enumerate(self.shop.maintenance, 1)
            for start in [dict(services).get(number, self.ticks(task.latest_start))]
        ]
        return hf.Schedule(
            [ScheduledOperation(r.job, r.number + 1, r.machine, r.speed, *times(r.start, r.end)) for r in rows],
            tasks,
            trips=[Trip(*load[4:], *load[2:4], *times(at, at + self.travel(*load[2:4]))) for load, _, at in tours],
            vehicles=[vehicle for _, vehicle, _ in tours],
            **point._asdict() | {"tardiness": point.tardiness if self.shop.has_due_dates else None},
        )

    def _loads(self, rows, sources):
        ways = [(rows[feeder].leaves, rows[feeder].machine, rows[fed]) for feeder, fed in self.links]
        for at, (job, number) in enumerate(self.steps):
            ways.append((rows[at - 1].leaves if number else self.ticks(job.release), sources[at], rows[at]))
        return tuple(
            Load(ready, row.start, source, row.machine, row.job, row.number + 1)
            for ready, source, row in ways
            if source not in (None, row.machine)
        )

    def _tours(self, loads):
        return best_tours(loads, ((self.shop.transport.origin, 0),) * self.shop.transport.vehicles, self.travel)

    def _least_waiting(self, rows, makespan):
        """The least idle, setup and base energy, with the starts of maintenance; None if the work does not fit."""
        until, choices = makespan if self.shop.idle_policy == "whole_horizon" else None, []
        for machine in self.shop.machines:
            choices.append(self.standby(machine.name, tuple(row for row in rows if row.machine == machine.name), until))
            if not choices[-1]:
                return None
        base = makespan * _thousandths(self.shop.base_power)
        return min(
            (
                (base + sum(energy for energy, _, _ in choice), [each for _, starts, _ in choice for each in starts])
                for choice in product(*choices)
                if not self.capacities
                or within_capacity(self.capacities, (entry for _, _, entries in choice for entry in entries))
            ),
            default=None,
        )

    def _standby(self, name, runs, until):
        """For each use of the pools by one machine: its least idle and setup energy, its tasks' starts, and the use."""
        machine = next(machine for machine in self.shop.machines if machine.name == name)
        setting_up, spans, before = self.table(name, _pairs(machine.setup_needs)), [], machine.family
        for run in runs:
            setup = self.setups.get((name, before, run.family), self.setups.get((None, before, run.family), 0))
            spans.append((setting_up.begin(run.rule, run.start, run.end, setup + run.setup), run.end))
            before = run.family
        if any(begin is None for begin, _ in spans) or not _apart([(0, 0), *spans]):
            return []
        on = spans[0][0] if spans and self.shop.idle_policy == "between_operations" else 0
        off = until if until is not None else spans[-1][1] if spans else 0
        idle, entries = set(filter(self.tables[name].works, range(on, off))), []
        for run, (begin, _) in zip(runs, spans, strict=True):
            ticks = range(run.start, run.end)
            idle.difference_update(filter(self.table(name, run.needs).works, ticks) if run.rule == "pause" else ticks)
            entries += held(begin, run.start, machine.setup_needs) + held(run.start, run.end, dict(run.needs))
        best = {}
        for starts, services, crews in self.places(name):
            if _apart(sorted([*spans, *services])):
                energy = len(idle.difference(*(range(*span) for span in services))) * _thousandths(machine.idle_power)
                best[crews] = min((energy, starts), best.get(crews, (math.inf,)))
        return [(energy, starts, (*entries, *crews)) for crews, (energy, starts) in best.items()]

    def _places(self, machine):
        """Each way to place its tasks: the starts and spans of those with a real window, and what all of them hold."""
        choices, crews = [], []
        for number, task in enumerate(self.shop.maintenance, 1):
            earliest, latest, duration = map(self.ticks, (task.earliest_start, task.latest_start, task.duration))
            if task.machine == machine and earliest == latest:
                crews += held(latest, latest + duration, task.needs)
            elif task.machine == machine:
                starts = self.table(machine, _pairs(task.needs)).task_starts(earliest, latest, duration)
                choices.append([(number, start, start + duration, task.needs) for start in starts])
        return [
            (
                [task[:2] for task in tasks],
                [task[1:3] for task in tasks],
                (*crews, *(entry for task in tasks for entry in held(*task[1:]))),
            )
            for tasks in product(*choices)
        ]


def _apart(spans):
    return all(first[1] <= second[0] for first, second in pairwise(spans))
