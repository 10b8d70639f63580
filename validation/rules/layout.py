"""Matches the rows of a schedule to the shop, in whole small units, for the checks to work on."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, repeat

from hybridfjsp.models.basics.errors import quoted, suggestion
from hybridfjsp.models.basics.numbers import TIME_UNITS, power_units, time_units
from hybridfjsp.models.shop.instance import when_closed
from hybridfjsp.models.shop.parts import Job, Mode, Needs
from hybridfjsp.models.shop.schedule import Schedule, Trip
from hybridfjsp.validation.rules.rows import Leg, Ride, Run, Service, Use, task_label
from hybridfjsp.validation.rules.shop_index import ShopIndex
from hybridfjsp.validation.rules.verdict import Violation

__all__ = ["Layout", "Leg", "Ride", "Run", "Service", "ShopIndex", "Use", "lay_out", "task_label"]

_MOST_SUGGESTIONS = 20  # finding the nearest name is slow
_TURNS = {"done": 0, "running": 1, None: 2}


@dataclass
class Layout:
    """The rows that could be matched, and the violations of those that could not."""

    index: ShopIndex
    runs: dict[tuple[str, int], Run]
    services: dict[int, Service]
    violations: list[Violation]
    now: int | None = None  # the schedule's, or else the shop's
    trips: tuple[Trip, ...] = ()  # as listed, in a shop with a fleet
    rides: list[Ride] = field(default_factory=list)  # the same, in the same order

    @cached_property
    def legs(self) -> list[Leg]:
        """In the shop's order. A run has one for the step before it, then one for each of its `after`. Only a run with
        neither has one from the origin."""
        legs = [leg for job in self.index.instance.jobs for leg in self._legs_of(job)]
        if self.rides:  # of workpieces that go the same way, the first that is ready takes the first trip
            rides: dict[tuple[str, int, str | None, str], list[Ride]] = {}
            for ride in sorted(self.rides, reverse=True):
                rides.setdefault((ride.job, ride.number, ride.source, ride.target), []).append(ride)
            for at, leg in sorted(enumerate(legs), key=lambda entry: entry[1].ready):
                if leg.moves and (left := rides.get((leg.run.job, leg.run.number, leg.source, leg.run.machine))):
                    legs[at] = leg._replace(ride=left.pop())
        return legs

    def _legs_of(self, job: Job) -> Iterator[Leg]:
        index, before = self.index, None
        source, ready = index.instance.transport.origin, time_units(job.release)
        for number, step in enumerate(job.operations, 1):
            run = self.runs.get((job.name, number))
            if run is None:
                source = None
                continue
            if number > 1 or not step.after:
                yield Leg(run, source, ready, index.travel(source, run.machine), before)
            for feeder in filter(None, map(self.runs.get, index.feeders[job.name, number])) if step.after else ():
                yield Leg(run, feeder.machine, feeder.leaves, index.travel(feeder.machine, run.machine), feeder)
            source, ready, before = run.machine, run.leaves, run

    @cached_property
    def tours(self) -> dict[int, list[Ride]]:
        """The trips of each vehicle that makes any, in order."""
        tours: dict[int, list[Ride]] = {}
        for ride in sorted(ride for ride in self.rides if ride.vehicle):
            tours.setdefault(ride.vehicle, []).append(ride)
        return dict(sorted(tours.items()))

    @cached_property
    def uses(self) -> dict[str, list[Use]]:
        """Of each pool, by their beginning. Nobody knows when work that has started was set up."""
        uses: dict[str, list[Use]] = {pool.name: [] for pool in self.index.instance.resources}
        for use, needs in self._holders() if uses else ():
            for name, units in needs.items() if use.begin < use.end else ():
                uses[name].append(use._replace(units=units))
        return {name: sorted(listed, key=lambda use: use[:2]) for name, listed in uses.items()}

    def _holders(self) -> Iterator[tuple[Use, Needs]]:
        for label, run in self.runs.items():
            yield Use(run.start, run.end, 0, run, past=bool(run.state)), run.needs
            if not run.state:
                yield Use(self.begins[label], run.start, 0, run, is_setup=True), self.index.setters[run.machine]
        for service in self.services.values():
            past = self.now is not None and service.start < self.now
            yield Use(service.start, service.end, 0, service, past=past), service.task.needs

    @cached_property
    def runs_on(self) -> dict[str, list[tuple[Run, int]]]:
        """Each machine's runs in order, each with the setup before it: first what is done, then what is running.

        A fact may lie on a machine that the shop does not have, and is then in no list.
        """
        runs: dict[str, list[Run]] = {machine.name: [] for machine in self.index.instance.machines}
        for run in self.runs.values():
            runs.get(run.machine, []).append(run)
        return {machine: self._with_setups(_in_order(listed)) for machine, listed in runs.items()}

    def _with_setups(self, runs: list[Run]) -> list[tuple[Run, int]]:
        if not (self.index.has_setups and runs):
            return [(run, 0) for run in runs]
        before = [self.index.family_after(runs[0].machine, run) for run in (None, *runs)]
        return [
            (run, self.index.setup(run.machine, family, run.family) + time_units(run.step.setup))
            for run, family in zip(runs, before, strict=False)
        ]

    @cached_property
    def open_runs_on(self) -> dict[str, list[tuple[Run, int]]]:
        """Those of `runs_on` that have not started."""
        return {machine: [each for each in runs if not each[0].state] for machine, runs in self.runs_on.items()}

    @cached_property
    def begins(self) -> dict[tuple[str, int], int]:
        """When each run takes hold of its machine. Below 0 if there is too little time for its setup."""
        runs = (entry for listed in self.runs_on.values() for entry in listed)
        return {(run.job, run.number): self._begin(run, setup) for run, setup in runs}

    def _begin(self, run: Run, setup: int) -> int:
        if run.rule == "fit" or not setup:
            return run.start - setup
        opened = self.index.setup_time(run)
        before = opened.passed(run.start) - setup
        return before if before < 0 else opened.last_moment(before)

    @cached_property
    def services_on(self) -> dict[str, list[Service]]:
        services: dict[str, list[Service]] = {machine.name: [] for machine in self.index.instance.machines}
        for service in sorted(self.services.values()):
            services[service.task.machine].append(service)
        return services


def _in_order(runs: list[Run]) -> list[Run]:
    return sorted(sorted(runs), key=lambda run: _TURNS[run.state])


def lay_out(index: ShopIndex, schedule: Schedule) -> Layout:
    now = index.instance.now if schedule.now is None else schedule.now
    layout = Layout(index, {}, {}, [], None if now is None else time_units(now))
    _match_operations(layout, schedule)
    _match_maintenance(layout, schedule)
    if index.fleet:
        _match_trips(layout, schedule)
    return layout


def _match_operations(layout: Layout, schedule: Schedule) -> None:
    shop, operations, report = layout.index.instance, layout.index.operations, layout.violations.append
    name_of = layout.index.name_of
    for job, number, machine, speed, start, end in schedule.operations:
        known = operations.get((job, number))
        state = schedule.states.get((job, number))
        mode = known and known[1].get((machine, speed), Mode(machine, 0) if state else None)
        if known is None:
            report(_unknown_operation(layout, job, number))
        elif not mode:
            choices = ", ".join(f"{name} at speed {level}" for name, level in list(known[1])[:8])
            message = f"{name_of((job, number))} cannot run on {machine} at speed {speed}; it has {choices}"
            report(Violation("mode", message))
        else:
            span = round(start * TIME_UNITS), round(end * TIME_UNITS)
            time, power = time_units(mode.time), power_units(mode.power)
            rule = when_closed(shop, known[2], machine) if machine in layout.index.availability else "run_on"
            needs = known[2].needs_in(mode)
            run = Run(*span, known[0], job, number, machine, speed, time, power, rule, known[2], state, needs)
            layout.runs.setdefault((job, number), run)
    if not len(layout.runs) == len(schedule.operations) == len(operations):
        listed = Counter((row.job, row.operation) for row in schedule.operations)
        for job, number in operations:
            _expect_once(layout, name_of((job, number)), listed[job, number])


def _unknown_operation(layout: Layout, job: str, number: int) -> Violation:
    if (job, 1) in layout.index.operations:
        return Violation("unknown", f"{job} has no operation {number}; operations count from 1")
    names = (known.name for known in layout.index.instance.jobs)
    mend = f"; {suggestion(job, names)}" if len(layout.violations) < _MOST_SUGGESTIONS else ""
    return Violation("unknown", f"there is no job {quoted(job)}{mend}")


def _match_maintenance(layout: Layout, schedule: Schedule) -> None:
    tasks = dict(enumerate(layout.index.instance.maintenance, 1))
    for number, machine, start, end in schedule.maintenance:
        if (task := tasks.get(number)) is None:
            layout.violations.append(Violation("unknown", f"there is no maintenance {number}; tasks count from 1"))
        elif machine != task.machine:
            message = f"{task_label(number, task)} belongs on {task.machine}, not on {machine}"
            layout.violations.append(Violation("mode", message))
        else:
            fixed = task.earliest_start == task.latest_start
            past = not fixed and layout.now is not None and time_units(start) < layout.now
            layout.services.setdefault(number, Service(time_units(start), time_units(end), number, task, fixed, past))
    listed = Counter(row.task for row in schedule.maintenance)
    for number, task in tasks.items():
        _expect_once(layout, f"{task_label(number, task)} on {task.machine}", listed[number])


def _match_trips(layout: Layout, schedule: Schedule) -> None:
    index, rides = layout.index, layout.rides
    layout.trips = tuple(schedule.trips)
    for position, (trip, vehicle) in enumerate(zip(schedule.trips, chain(schedule.vehicles, repeat(0)), strict=False)):
        start, end = time_units(trip.start), time_units(trip.end)
        past = trip[:2] in schedule.states or (layout.now is not None and start < layout.now)
        rides.append(Ride(start, end, position, *trip[:4], vehicle, past))
    last: dict[int, tuple[str | None, int]] = {}
    for ride in sorted(ride for ride in rides if ride.vehicle):
        place, free = last.get(ride.vehicle, (index.instance.transport.origin, 0))
        rides[ride.position] = ride._replace(comes_from=place, free=free, empty=index.travel(place, ride.source))
        last[ride.vehicle] = ride.target, ride.end


def _expect_once(layout: Layout, label: str, count: int) -> None:
    if count == 0:
        layout.violations.append(Violation("missing", f"{label} is not in the schedule"))
    elif count > 1:
        layout.violations.append(Violation("repeated", f"{label} is listed {count} times"))
