"""A shop to be scheduled."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from datetime import datetime
from functools import cached_property
from typing import TYPE_CHECKING, Any

from hybridfjsp.models.calendar import Calendar
from hybridfjsp.models.clock import Clock
from hybridfjsp.models.consistency import Inspector
from hybridfjsp.models.cross_checks import operations_that_fit_no_shift, warn_of_missing_trips, warn_of_unknown_families
from hybridfjsp.models.display import instance_html
from hybridfjsp.models.errors import InputWarning, quoted, suggestion
from hybridfjsp.models.numbers import TIME_UNITS, time_units
from hybridfjsp.models.parts import IDLE_POLICIES, IdlePolicy, Job, Machine, Maintenance, Setup, Transport, Units

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, repr=False)
class Instance:
    """An immutable, checked shop. Faulty parts raise one `InputError` that lists them all.

    `start` is the date and time of time 0. `weeks` is how far a plan with shifts may reach; by default, well past
    the end of a slow plan. Use `dataclasses.replace` for a changed copy.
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

    def __post_init__(self) -> None:
        inspector = Inspector(self)
        checked = {
            "start": inspector.start(self.start, self.units),
            "machines": inspector.machines(self.machines),
            "jobs": inspector.jobs(self.jobs),
            "transport": inspector.transport(self.transport),
            "maintenance": inspector.maintenance(self.maintenance),
            "setups": inspector.setups(self.setups),
            "base_power": inspector.power(self.base_power, ("base_power",)),
        }
        if self.idle_policy not in IDLE_POLICIES:
            mend = suggestion(self.idle_policy, IDLE_POLICIES)
            inspector.fault(("idle_policy",), f"{quoted(self.idle_policy)} is not known; {mend}")
        if not isinstance(self.units, Units):
            inspector.fault(("units",), 'must be a Units object, such as Units("min", "kW")')
        if self.weeks is not None and not (type(self.weeks) is int and self.weeks >= 1):
            inspector.fault(("weeks",), f"{quoted(self.weeks)} cannot be used; give a whole number, 1 or more")
        inspector.raise_faults()
        for name, value in checked.items():
            object.__setattr__(self, name, value)
        for path, message in operations_that_fit_no_shift(self.jobs, self._calendar) if self._calendar else ():
            inspector.fault(path, message)
        inspector.raise_faults()
        inspector.warn_of_rounding()
        warn_of_missing_trips(self.jobs, self.transport)
        warn_of_unknown_families(self.jobs, self.setups)

    def __repr__(self) -> str:
        counts = f"{len(self.jobs)} jobs, {self.operation_count} operations, {len(self.machines)} machines"
        return f"<Instance {self.name!r}: {counts}, {len(self.maintenance)} maintenance tasks>"

    def _repr_html_(self) -> str:
        return instance_html(self)

    @cached_property
    def operation_count(self) -> int:
        return sum(len(job.operations) for job in self.jobs)

    @cached_property
    def has_power(self) -> bool:
        """Whether anything draws power. Without it, there is only makespan to minimise."""
        return bool(
            self.base_power
            or self.transport.power
            or any(machine.idle_power for machine in self.machines)
            or any(task.power for task in self.maintenance)
            or any(mode.power for job in self.jobs for operation in job.operations for mode in operation.modes)
        )

    @cached_property
    def has_due_dates(self) -> bool:
        return any(job.due is not None for job in self.jobs)

    @cached_property
    def clock(self) -> Clock | None:
        """Turns times into dates and back. None without a `start`."""
        seconds = self.units.seconds_per_time
        return Clock(self.start, seconds) if self.start and seconds else None

    @cached_property
    def _calendar(self) -> Calendar | None:
        calendar = self.clock and Calendar(self.machines, self.clock)
        return calendar if calendar and calendar.shifts else None

    @cached_property
    def _planned_weeks(self) -> int:
        if self._calendar is None or self.weeks is not None:
            return self.weeks or 0
        trip = max((time for row in self.transport.times.values() for time in row.values()), default=0)
        setup = max((setup.time for setup in self.setups), default=0)
        return self._calendar.weeks_needed(self.jobs, self.maintenance, trip + setup)

    @cached_property
    def tasks(self) -> Sequence[Maintenance]:
        """All that keeps machines from work: the maintenance, then the closures."""
        return self._calendar.tasks(self.maintenance, self._planned_weeks) if self._calendar else self.maintenance

    @property
    def closures(self) -> Sequence[Maintenance]:
        """The times between shifts, as fixed downtime."""
        return self.tasks[len(self.maintenance) :]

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


def changed_copy(instance: Instance, **changes: Any) -> Instance:
    """Without repeating the warnings that were given when the shop was read."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        return replace(instance, **changes)


def calendar_end(instance: Instance) -> float | None:
    """The end of the last planned week, in a shop with shifts."""
    return instance._planned_weeks * instance._calendar.week / TIME_UNITS if instance._calendar else None


def reaching(instance: Instance, time: float) -> Instance:
    """The shop with its shifts laid out at least this far."""
    if instance._calendar is None or time <= (calendar_end(instance) or 0):
        return instance
    return changed_copy(instance, weeks=math.ceil(time_units(time) / instance._calendar.week))


def with_room_after(instance: Instance, time: float) -> Instance:
    """A shop with shifts in which all the work would still fit if none of it began before this time."""
    if instance._calendar is None or instance.weeks is not None:
        return instance
    late = changed_copy(instance, jobs=[replace(job, release=max(job.release, time)) for job in instance.jobs])
    return reaching(instance, calendar_end(late) or 0)


def unrolled(instance: Instance) -> Instance:
    """The shop without shifts: closures are listed as maintenance, and modes that fit no shift are gone."""
    if (calendar := instance._calendar) is None:
        return instance
    jobs = [
        replace(job, operations=[replace(step, modes=[*filter(calendar.fits, step.modes)]) for step in job.operations])
        for job in instance.jobs
    ]
    machines = [replace(machine, shifts=None) for machine in instance.machines]
    return changed_copy(instance, machines=machines, jobs=jobs, maintenance=instance.tasks)
