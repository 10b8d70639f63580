"""A shop to be scheduled."""

import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from datetime import datetime
from functools import cached_property, partial, reduce
from typing import TYPE_CHECKING, Any

from hybridfjsp.models.basics.errors import InputError, InputWarning, KeyPath, quoted, suggestion
from hybridfjsp.models.basics.frozen_map import FrozenMap
from hybridfjsp.models.basics.numbers import TIME_UNITS, time_units
from hybridfjsp.models.calendar.clock import Clock
from hybridfjsp.models.calendar.open_time import FOREVER
from hybridfjsp.models.calendar.zones import zone_named
from hybridfjsp.models.shop.availability import Availability, availabilities
from hybridfjsp.models.shop.consistency import Inspector
from hybridfjsp.models.shop.cross_checks import (
    never_open_together,
    operations_that_fit_no_shift,
    warn_of_missing_trips,
    warn_of_unknown_families,
)
from hybridfjsp.models.shop.display import card, with_unit
from hybridfjsp.models.shop.downtime_view import closed_time_as_downtime
from hybridfjsp.models.shop.parts import (
    Actual,
    IdlePolicy,
    Job,
    Machine,
    Maintenance,
    Mode,
    Operation,
    Period,
    Resource,
    RoutingStep,
    Setup,
    Transport,
    Units,
    WhenClosed,
)
from hybridfjsp.models.shop.summer_time import reach_of_changes
from hybridfjsp.models.shop.wording import due_text, duration, moment

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, repr=False)
class Instance:
    """An immutable, checked shop. Faulty parts raise one `InputError` that lists them all.

    `start` is the date and time of time 0. `calendar` holds holidays and overtime, and `when_closed` says what
    an operation does when its machine closes. `weeks` limits how far a plan with shifts may reach.
    `objectives` are those that `solve` takes unless it is told others. `progress` holds all that has started by `now`;
    None means that the shop keeps no such record. With a `time_zone`, dates and shifts follow its summer time.
    `routings` are kept by part for writing tables; only the jobs' operations are planned.
    Use `dataclasses.replace` for a changed copy.
    """

    machines: Sequence[Machine]
    jobs: Sequence[Job]
    _: KW_ONLY
    transport: Transport = field(default_factory=Transport)
    maintenance: Sequence[Maintenance] = ()
    setups: Sequence[Setup] = ()
    idle_policy: IdlePolicy = "between_operations"
    base_power: float = 0
    name: str = "shop"
    units: Units = field(default_factory=Units)
    start: datetime | None = None
    weeks: int | None = None
    calendar: Sequence[Period] = ()
    when_closed: WhenClosed = "fit"
    objectives: Sequence[str] | None = None
    now: float | None = None
    progress: Sequence[Actual] | None = None
    time_zone: str | None = None
    routings: Mapping[str, Sequence[RoutingStep]] = field(default_factory=FrozenMap)
    resources: Sequence[Resource] = ()

    def __post_init__(self) -> None:
        inspector = Inspector(self)
        checked = {
            "name": inspector.title(self.name),
            "time_zone": inspector.time_zone(self.time_zone),
            "start": inspector.start(self.start, self.units),
            "resources": inspector.resources(self.resources),
            "machines": inspector.machines(self.machines),
            "jobs": inspector.jobs(self.jobs),
            "transport": inspector.transport(self.transport),
            "maintenance": inspector.maintenance(self.maintenance),
            "setups": inspector.setups(self.setups),
            "calendar": inspector.calendar(self.calendar),
            "when_closed": inspector.when_closed(self.when_closed, ()) or "fit",
            "objectives": inspector.objectives(self.objectives),
            "now": inspector.now(self.now),
            "progress": inspector.progress(self.progress),
            "routings": inspector.routings(self.routings),
            "base_power": inspector.power(self.base_power, ("base_power",)),
        }
        inspector.idle_policy(self.idle_policy)
        inspector.units(self.units)
        inspector.weeks(self.weeks)
        inspector.raise_faults()
        for name, value in checked.items():
            object.__setattr__(self, name, value)
        for path, message in self._without_open_time():
            inspector.fault(path, message)
        inspector.raise_faults()
        inspector.warn_of_rounding()
        warn_of_missing_trips(self.jobs, self.transport)
        warn_of_unknown_families(self.machines, self.jobs, self.setups)

    def _without_open_time(self) -> Iterator[tuple[KeyPath, str]]:
        available, fits, length = partial(availability_with, self), partial(can_run, self), partial(duration, self)
        yield from operations_that_fit_no_shift(self.jobs, available, fits, length, self.progress or ())
        yield from never_open_together(self.machines, self.maintenance, available)

    def __repr__(self) -> str:
        counts = f"{len(self.jobs)} jobs, {self.operation_count} operations, {len(self.machines)} machines"
        return f"<Instance {self.name!r}: {counts}, {len(self.maintenance)} maintenance tasks>"

    def _repr_html_(self) -> str:
        counts = {
            "jobs": len(self.jobs),
            "operations": self.operation_count,
            "machines": len(self.machines),
            "maintenance tasks": len(self.maintenance),
            "setups": len(self.setups),
            "calendar entries": len(self.calendar),
        }
        rows = [
            (job.name, len(job.operations), sum(len(step.modes) for step in job.operations), *_dates(self, job))
            for job in self.jobs
        ]
        summary = ", ".join(f"{name} {count:,}" for name, count in counts.items() if count)
        unit = None if self.clock else self.units.time
        headings = ("job", "operations", "modes", with_unit("release", unit), with_unit("due", unit))
        if all(job.weight == 1 for job in self.jobs):
            return card(self.name, summary, headings, rows)
        weighted = [(*row, job.weight) for row, job in zip(rows, self.jobs, strict=True)]
        return card(self.name, summary, (*headings, "weight"), weighted)

    @cached_property
    def operation_count(self) -> int:
        return sum(len(job.operations) for job in self.jobs)

    @cached_property
    def has_power(self) -> bool:
        """Whether anything draws power. Without it, there is only makespan to minimise."""
        return bool(
            self.base_power
            or self.transport.power
            or (self.transport.vehicles and self.transport.empty_power)
            or any(machine.idle_power for machine in self.machines)
            or any(task.power for task in self.maintenance)
            or any(mode.power for job in self.jobs for operation in job.operations for mode in operation.modes)
        )

    @cached_property
    def _ids(self) -> Mapping[tuple[str, int], str]:
        steps = ((job.name, number, step) for job in self.jobs for number, step in enumerate(job.operations, 1))
        return FrozenMap({(job, number): step.id for job, number, step in steps if step.id})

    @cached_property
    def has_due_dates(self) -> bool:
        return any(job.due is not None for job in self.jobs)

    @cached_property
    def clock(self) -> Clock | None:
        """Turns times into dates and back. None without a `start`."""
        seconds = self.units.seconds_per_time
        zone = zone_named(self.time_zone) if self.time_zone else None
        return Clock(self.start, seconds, zone) if self.start and seconds else None

    def open_periods(self, machine: str, until: float) -> list[tuple[float, float]]:
        """When a machine or a resource is open, from time 0 to `until`. Maintenance is not taken out."""
        if machine not in self._all_availability:
            raise InputError(f"there is no machine {quoted(machine)}; {suggestion(machine, self._all_availability)}")
        periods = self._all_availability[machine].open.between(0, time_units(until))
        return [(begin / TIME_UNITS, end / TIME_UNITS) for begin, end in periods if begin < end]

    @cached_property
    def closures(self) -> Sequence[Maintenance]:
        """Closed time listed as fixed downtime, for code that knows only maintenance. The list covers `weeks`, or
        else reaches well past the end of a slow plan. `open_periods` has no such end."""
        return closed_time_as_downtime(self.jobs, self._availability, self.weeks)

    @property
    def tasks(self) -> Sequence[Maintenance]:
        """The maintenance, then the `closures`."""
        return (*self.maintenance, *self.closures)

    @cached_property
    def _availability(self) -> Mapping[str, Availability]:
        return {machine.name: self._all_availability[machine.name] for machine in self.machines}

    @cached_property
    def _all_availability(self) -> Mapping[str, Availability]:
        owners: list[Machine | Resource] = [*self.machines, *self.resources]
        return availabilities(owners, self.calendar, self.maintenance, self.clock, self._summer_time_reach)

    @cached_property
    def _shared_availability(self) -> dict[tuple[str, ...], Availability]:
        return {}

    @cached_property
    def _summer_time_reach(self) -> float | None:
        dates = [self.now or 0, *(period.end for period in self.calendar)]
        dates += [task.earliest_start + task.duration for task in self.maintenance]
        return reach_of_changes(self.clock, [*self.machines, *self.resources], self.jobs, dates)

    @cached_property
    def _machine_rules(self) -> Mapping[str, WhenClosed]:
        return {machine.name: machine.when_closed or self.when_closed for machine in self.machines}

    def to_frame(self) -> "pd.DataFrame":
        """The operations, a row a mode."""
        import pandas as pd

        rows = [
            (job.name, number, mode.machine, mode.speed, mode.time, mode.power)
            for job in self.jobs
            for number, operation in enumerate(job.operations, 1)
            for mode in operation.modes
        ]
        return pd.DataFrame(rows, columns=["job", "operation", "machine", "speed", "time", "power"])


def _dates(instance: Instance, job: Job) -> tuple[str, str | None]:
    return moment(instance, job.release), None if job.due is None else due_text(instance, job.due)


def changed_copy(instance: Instance, **changes: Any) -> Instance:
    """Without repeating the warnings that were given when the shop was read."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        return replace(instance, **changes)


def availability(instance: Instance) -> Mapping[str, Availability]:
    """By machine, in the small units of `numbers`."""
    return instance._availability


def availability_with(instance: Instance, machine: str, resources: Iterable[str] = ()) -> Availability:
    """Of work on a machine that needs these resources."""
    owners, known = (machine, *sorted(resources)), instance._shared_availability
    if owners not in known:
        known[owners] = reduce(Availability.shared_with, map(instance._all_availability.__getitem__, owners))
    return known[owners]


def summer_time_reach(instance: Instance) -> float | None:
    """Up to this time, shifts follow the changes of the clocks. None where no such change moves a shift."""
    return instance._summer_time_reach


def operation_ids(instance: Instance) -> Mapping[tuple[str, int], str]:
    """By job and position, for the operations that have one."""
    return instance._ids


def when_closed(instance: Instance, operation: Operation, machine: str) -> WhenClosed:
    return operation.when_closed or instance._machine_rules[machine]


def can_run(instance: Instance, operation: Operation, mode: Mode) -> bool:
    """Whether the mode's machine and resources are ever open for long enough, even without a setup."""
    machine, time = availability_with(instance, mode.machine, operation.needs_in(mode)), time_units(mode.time)
    if time <= machine.work.longest:
        return True
    return machine.first_start(when_closed(instance, operation, mode.machine), 0, time) < FOREVER


def format_version(instance: Instance) -> int:
    """The oldest that holds the shop, so that earlier releases open all that they can understand."""
    is_second = (
        instance.calendar
        or instance.routings
        or instance.resources
        or (instance.transport.vehicles, instance.transport.empty_power) != (None, None)
        or any(mode.needs is not None for job in instance.jobs for step in job.operations for mode in step.modes)
        or instance.when_closed != "fit"
        or (instance.objectives, instance.now, instance.progress, instance.time_zone) != (None,) * 4
        or any(machine != Machine(machine.name, machine.idle_power, machine.shifts) for machine in instance.machines)
        or any(task.name for task in instance.maintenance)
        or any(job != Job(job.name, job.operations, job.release, job.due) for job in instance.jobs)
        or any(
            step != Operation(step.modes, step.name, step.family) for job in instance.jobs for step in job.operations
        )
    )
    return 2 if is_second else 1


def calendar_end(instance: Instance) -> float | None:
    """The end of the last week, where the user has limited a shop with shifts to some."""
    cycle = max(owner.open.cycle for owner in instance._all_availability.values())
    return instance.weeks * cycle / TIME_UNITS if instance.weeks and cycle else None
