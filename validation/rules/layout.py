"""Matches the rows of a schedule to the shop, in whole small units, for the checks to work on."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from hybridfjsp.models.basics.errors import InputError, quoted, suggestion
from hybridfjsp.models.basics.numbers import TIME_UNITS, power_units, show, time_units
from hybridfjsp.models.calendar.open_time import ALWAYS, OpenTime
from hybridfjsp.models.shop.instance import Instance, availability, when_closed
from hybridfjsp.models.shop.parts import Job, Maintenance, Mode, Operation, WhenClosed
from hybridfjsp.models.shop.schedule import Label, Schedule, State
from hybridfjsp.models.shop.wording import duration
from hybridfjsp.validation.rules.verdict import Violation

_MOST_SUGGESTIONS = 20  # finding the nearest name is slow
_TURNS = {"done": 0, "running": 1, None: 2}


class Run(NamedTuple):
    """A scheduled operation. Runs sort into the order in which a machine does them."""

    start: int
    end: int
    family: str
    job: str
    number: int
    machine: str
    speed: str
    time: int
    power: int
    rule: WhenClosed = "fit"
    step: Operation = Operation(())
    state: State | None = None  # what has one is fact; where it ran in no mode of the shop, its time and power are 0

    @property
    def leaves(self) -> int:
        """When its workpiece may go on, or is complete."""
        return self.end + time_units(self.step.wait) if self.step.wait else self.end

    @property
    def pauses(self) -> bool:
        return self.rule == "pause" and self.time > 0

    @property
    def label(self) -> str:
        return f"{self.job} operation {self.step.id or self.number}"


class Service(NamedTuple):
    """A scheduled maintenance task. `number` counts from 1; `fixed` downtime has a window of width 0.

    Any other that began before now is `past`: only new work must keep clear of it.
    """

    start: int
    end: int
    number: int
    task: Maintenance
    fixed: bool
    past: bool = False

    @property
    def label(self) -> str:
        return task_label(self.number, self.task)


class ShopIndex:
    """Look-ups that serve every schedule of one shop."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.operations = {
            (job.name, number): (
                job.family_of(operation),
                {(mode.machine, mode.speed): mode for mode in operation.modes},
                operation,
            )
            for job in instance.jobs
            for number, operation in enumerate(job.operations, 1)
        }
        self.trips = {
            (source, target): time_units(time)
            for source, row in instance.transport.times.items()
            for target, time in row.items()
        }
        self._setups = {(row.machine, row.from_family, row.to_family): time_units(row.time) for row in instance.setups}
        self.releases = {job.name: time_units(job.release) for job in instance.jobs}
        self.first_family = {machine.name: machine.family for machine in instance.machines}
        self.has_setups = bool(instance.setups) or any(step.setup for _, _, step in self.operations.values())
        self.availability = availability(instance)
        self.interrupted = [name for name, machine in self.availability.items() if machine.work != ALWAYS]
        self.downtime: dict[str, list[Service]] = {}
        for number, task in enumerate(instance.maintenance, 1):
            if (start := time_units(task.earliest_start)) == time_units(task.latest_start):
                fixed = Service(start, start + time_units(task.duration), number, task, fixed=True)
                self.downtime.setdefault(task.machine, []).append(fixed)

    def at(self, units: int) -> str:
        """A date where the shop has them, with the number too if the date is rounded."""
        clock, time = self.instance.clock, units / TIME_UNITS
        if clock is None:
            return show(time)
        try:
            return clock.text(time) + ("" if clock.time(clock.moment(time)) == time else f" ({show(time)})")
        except InputError:  # past the last date that there is
            return show(time)

    def length(self, units: int) -> str:
        time = units / TIME_UNITS
        return duration(self.instance, time) if self.instance.clock else show(time)

    def name_of(self, label: Label) -> str:
        return f"{label[0]} operation {self.operations[label][2].id or label[1]}"

    def open_time(self, run: Run) -> OpenTime:
        """The time in which a run and its setup get on. Only what pauses takes downtime for closed time."""
        machine = self.availability[run.machine]
        return machine.work if run.rule == "pause" else machine.open

    def family_after(self, machine: str, last: Run | None) -> str | None:
        """A machine's own family is that of time 0, and so replaces that of work which was done before then."""
        first = self.first_family[machine]
        if last is None or (first is not None and last.state == "done" and last.start < 0 and last.end <= 0):
            return first
        return last.family

    def setup(self, machine: str, before: str | None, after: str) -> int:
        return self._setups.get((machine, before, after), self._setups.get((None, before, after), 0))


class Leg(NamedTuple):
    """How a workpiece comes to a run: from where, from when, and how long it travels."""

    run: Run
    source: str | None
    ready: int
    trip: int


@dataclass
class Layout:
    """The rows that could be matched, and the violations of those that could not."""

    index: ShopIndex
    runs: dict[tuple[str, int], Run]
    services: dict[int, Service]
    violations: list[Violation]
    now: int | None = None  # the schedule's, or else the shop's

    @cached_property
    def legs(self) -> list[Leg]:
        return [leg for job in self.index.instance.jobs for leg in self._legs_of(job)]

    def _legs_of(self, job: Job) -> Iterator[Leg]:
        source, ready = self.index.instance.transport.origin, time_units(job.release)
        for number in range(1, len(job.operations) + 1):
            run = self.runs.get((job.name, number))
            if run is None:
                source = None
                continue
            yield Leg(run, source, ready, 0 if source is None else self.index.trips.get((source, run.machine), 0))
            source, ready = run.machine, run.leaves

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
        opened = self.index.open_time(run)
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


def task_label(number: int, task: Maintenance) -> str:
    return f"maintenance {number}" + (f" ({task.name})" if task.name else "")


def lay_out(index: ShopIndex, schedule: Schedule) -> Layout:
    now = index.instance.now if schedule.now is None else schedule.now
    layout = Layout(index, {}, {}, [], None if now is None else time_units(now))
    _match_operations(layout, schedule)
    _match_maintenance(layout, schedule)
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
            run = Run(*span, known[0], job, number, machine, speed, time, power, rule, known[2], state)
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


def _expect_once(layout: Layout, label: str, count: int) -> None:
    if count == 0:
        layout.violations.append(Violation("missing", f"{label} is not in the schedule"))
    elif count > 1:
        layout.violations.append(Violation("repeated", f"{label} is listed {count} times"))
