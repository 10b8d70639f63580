"""A shop in whole small units, as the checks look things up in it."""

from functools import cached_property

from hybridfjsp.models.basics.errors import InputError
from hybridfjsp.models.basics.numbers import TIME_UNITS, power_units, show, time_units
from hybridfjsp.models.calendar.open_time import ALWAYS, OpenTime, Span
from hybridfjsp.models.shop.availability import Availability
from hybridfjsp.models.shop.instance import Instance, availability, availability_with
from hybridfjsp.models.shop.links import feeders
from hybridfjsp.models.shop.parts import Maintenance, Needs
from hybridfjsp.models.shop.schedule import Label
from hybridfjsp.models.shop.senders import depths, senders_of
from hybridfjsp.models.shop.wording import duration
from hybridfjsp.validation.rules.rows import Run, Service, window_of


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
        self.feeders = feeders(instance.jobs)
        self.setters = {machine.name: machine.setup_needs for machine in instance.machines}
        transport = instance.transport
        self.fleet = transport.vehicles or 0
        self.empty_power = power_units(transport.power if transport.empty_power is None else transport.empty_power)
        self.pools_close = any(availability_with(instance, pool.name).open != ALWAYS for pool in instance.resources)
        self.interrupted = [name for name, own in self.availability.items() if self.pools_close or own.work != ALWAYS]
        self.downtime: dict[str, list[Service]] = {}
        for number, task in enumerate(instance.maintenance, 1):
            earliest, latest, length = window_of(task)
            if earliest == latest:
                fixed = Service(earliest, earliest + length, number, task, fixed=True)
                self.downtime.setdefault(task.machine, []).append(fixed)

    @cached_property
    def depths(self) -> dict[Label, int]:
        """The most operations in a chain that ends with each. Without assembly, that is its number."""
        return depths(senders_of(self.instance.jobs)) if self.feeders else {each: each[1] for each in self.operations}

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
        """The time in which a run gets on. Only what pauses takes downtime for closed time."""
        shared = self.available(run.machine, run.needs)
        return shared.work if run.rule == "pause" else shared.open

    def setup_time(self, run: Run) -> OpenTime:
        """The time in which its setup gets on."""
        return self.open_time(run._replace(needs=self.setters[run.machine]))

    def available(self, machine: str, needs: Needs) -> Availability:
        return availability_with(self.instance, machine, needs) if needs else self.availability[machine]

    def periods_for(self, task: Maintenance) -> OpenTime:
        """It must lie within one of them."""
        return self.available(task.machine, task.needs).for_task(*window_of(task))

    def busy(self, run: Run) -> list[Span]:
        """When it keeps its machine from idling, as a machine does while work pauses for people."""
        return list(self.open_time(run).between(run.start, run.end)) if run.needs and run.pauses else [run[:2]]

    def travel(self, source: str | None, target: str) -> int:
        return 0 if source is None or source == target else self.trips.get((source, target), 0)

    def family_after(self, machine: str, last: Run | None) -> str | None:
        """A machine's own family is that of time 0, and so replaces that of work which was done before then."""
        first = self.first_family[machine]
        if last is None or (first is not None and last.state == "done" and last.start < 0 and last.end <= 0):
            return first
        return last.family

    def setup(self, machine: str, before: str | None, after: str) -> int:
        return self._setups.get((machine, before, after), self._setups.get((None, before, after), 0))
