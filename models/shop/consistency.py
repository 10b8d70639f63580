"""Checks the parts of a shop against each other, and returns them immutable and with their numbers rounded."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace

from hybridfjsp.models.basics.errors import InputError, KeyPath, quoted, suggestion, warn
from hybridfjsp.models.basics.frozen_map import FrozenMap
from hybridfjsp.models.basics.limits import require_within_limit
from hybridfjsp.models.basics.numbers import TIME_DECIMALS
from hybridfjsp.models.shop.links import LinkInspector
from hybridfjsp.models.shop.objectives import objective_names
from hybridfjsp.models.shop.parts import (
    IDLE_POLICIES,
    NOTHING,
    Actual,
    After,
    Job,
    Machine,
    Maintenance,
    Mode,
    Operation,
    Period,
    Pin,
    Setup,
    Transport,
    Units,
)


class Inspector(LinkInspector):
    """The start and the machines come first, because other parts refer to them."""

    def __init__(self, root: object) -> None:
        super().__init__(root)
        self._machines: dict[str, None] = {}
        self._routes: dict[str, int] = {}  # each job's count of operations
        self._operation_count = self._mode_count = 0
        self._times: set[float] = set()  # these three hold the values of modes that have passed
        self._powers: set[float] = set()
        self._speeds: set[str] = set()

    def machines(self, machines: Sequence[Machine]) -> tuple[Machine, ...]:
        checked = self._each(machines, Machine, ("machines",), self._machine, needed="a shop needs a machine")
        require_within_limit("machines", len(checked))
        self._machines = dict.fromkeys(machine.name for machine in checked)
        self._unique((machine.name for machine in checked), "machines")
        for index, name in enumerate(self._capacities):
            if name in self._machines:
                self.fault(("resources", index, "name"), "a machine has this name too; rename one")
        return checked

    def jobs(self, jobs: Sequence[Job]) -> tuple[Job, ...]:
        checked = self._each(jobs, Job, ("jobs",), self._job, needed="a shop needs a job")
        self._unique((job.name for job in checked), "jobs")
        self._routes = {job.name: len(job.operations) for job in checked}
        self._check_assembly(checked)
        return checked

    def maintenance(self, tasks: Sequence[Maintenance]) -> tuple[Maintenance, ...]:
        return self._each(tasks, Maintenance, ("maintenance",), self._task)

    def calendar(self, periods: Sequence[Period]) -> tuple[Period, ...]:
        return self._each(periods, Period, ("calendar",), self._period)

    def setups(self, setups: Sequence[Setup]) -> tuple[Setup, ...]:
        checked = self._each(setups, Setup, ("setups",), self._setup)
        first: dict[tuple[str | None, ...], int] = {}
        for index, setup in enumerate(checked):
            earlier = first.setdefault((setup.machine, setup.from_family, setup.to_family), index)
            if earlier != index:
                self.fault(("setups", index), f"repeats setup {earlier + 1}; keep one of the two")
        return checked

    def transport(self, transport: Transport) -> Transport:
        if not isinstance(transport, Transport) or not _is_matrix(transport.times):
            self.fault(("transport",), "must be a Transport with times as {from: {to: time}}")
            return Transport()
        origin = None if transport.origin is None else self._name(transport.origin, ("transport", "origin"))
        places = self._machines if origin is None else {**self._machines, origin: None}
        if origin is not None and origin not in transport.times:
            self.fault(("transport", "origin"), f"{quoted(origin)} has no row in the times; add its trips")
        times = {source: self._trips(source, row, places) for source, row in transport.times.items()}
        vehicles = None if transport.vehicles is None else self._count(transport.vehicles, ("transport", "vehicles"))
        empty = (
            None if transport.empty_power is None else self.power(transport.empty_power, ("transport", "empty_power"))
        )
        return Transport(FrozenMap(times), self.power(transport.power, ("transport", "power")), origin, vehicles, empty)

    def progress(self, facts: Sequence[Actual] | None) -> tuple[Actual, ...] | None:
        return None if facts is None else self._each(facts, Actual, ("progress",), self._actual)

    def now(self, now: float | None) -> float | None:
        present = None if now is None else self._moment(now, ("now",), signed=True)
        if present is not None and present < 0:
            self.fault(("now",), f"{now} is before the plan's start; give a later time, or an earlier start")
        return present

    def objectives(self, objectives: str | Sequence[str] | None) -> tuple[str, ...] | None:
        try:
            return None if objectives is None else objective_names(objectives)
        except InputError as error:
            self.fault(("objectives",), str(error))
            return None

    def idle_policy(self, policy: object) -> None:
        if policy not in IDLE_POLICIES:
            self.fault(("idle_policy",), f"{quoted(policy)} is not known; {suggestion(policy, IDLE_POLICIES)}")

    def units(self, units: object) -> None:
        if isinstance(units, Units):
            self._label(units.time, ("units", "time"))
            self._label(units.power, ("units", "power"))
        else:
            self.fault(("units",), 'must be a Units object, such as Units("min", "kW")')

    def weeks(self, weeks: object) -> None:
        if weeks is not None and not (type(weeks) is int and weeks >= 1):
            self.fault(("weeks",), f"{quoted(weeks)} cannot be used; give a whole number, 1 or more")

    def _machine_name(self, name: object, path: KeyPath, resources: Collection[str] = ()) -> str:
        if self._machines and not (isinstance(name, str) and name in self._machines):
            kind = "machine or resource" if resources else "machine"
            self.fault(path, f"there is no {kind} {quoted(name)}; {self._mend(name, [*self._machines, *resources])}")
        return str(name)

    def _unique(self, names: Iterable[str], key: str) -> None:
        first: dict[str, int] = {}
        for index, name in enumerate(names):
            if first.setdefault(name, index) != index:
                self.fault((key, index, "name"), f"{key} {first[name] + 1} and {index + 1} share this name; rename one")

    def _machine(self, machine: Machine, path: KeyPath) -> Machine:
        shifts = self._shifts(machine.shifts, path)
        name, power = self._name(machine.name, (*path, "name")), self.power(machine.idle_power, (*path, "idle_power"))
        family = self._optional_name(machine.family, (*path, "family"))
        centre = self._optional_name(machine.work_centre, (*path, "work_centre"))
        setters = self._needs(machine.setup_needs, (*path, "setup_needs"))
        return Machine(name, power, shifts, self.when_closed(machine.when_closed, path), family, centre, setters)

    def _job(self, job: Job, path: KeyPath) -> Job:
        checked = Job(
            self._name(job.name, (*path, "name")),
            self._each(job.operations, Operation, (*path, "operations"), self._operation, "a job needs an operation"),
            max(0.0, self._moment(job.release, (*path, "release"))),
            None if job.due is None else self._moment(job.due, (*path, "due"), signed=True, end_of_day=True),
            self.power(job.weight, (*path, "weight")),
            self._optional_name(job.part, (*path, "part")),
            None if job.quantity is None else self.time(job.quantity, (*path, "quantity")),
            self._optional_name(job.customer, (*path, "customer")),
            self._optional_name(_as_text(job.priority), (*path, "priority")),
            self._routing(job.routing, (*path, "routing")),
            self._each(job.outside_progress, Actual, (*path, "outside_progress"), self._booking),
        )
        first: dict[str, int] = {}
        for index, step in enumerate(checked.operations):
            if step.id is not None and first.setdefault(step.id, index) != index:
                message = f"{quoted(step.id)} is given twice in this job; give each operation its own"
                self.fault((*path, "operations", index, "id"), message)
        return checked

    def _operation(self, operation: Operation, path: KeyPath) -> Operation:
        modes = self._each(operation.modes, Mode, (*path, "modes"), self._mode, "an operation needs a mode")
        self._operation_count += 1
        self._mode_count += len(modes)
        require_within_limit("operations", self._operation_count)
        require_within_limit("modes", self._mode_count)
        first: dict[tuple[str, str], int] = {}
        for index, mode in enumerate(modes):
            if first.setdefault((mode.machine, mode.speed), index) != index:
                self.fault(
                    (*path, "modes", index),
                    f"machine {quoted(mode.machine)} at speed {quoted(mode.speed)} is given twice for this operation; "
                    "remove one, or give it another speed",
                )
        name = self._optional_name(operation.name, (*path, "name"))
        family = self._optional_name(operation.family, (*path, "family"))
        checked = Operation(modes, name, family, self.when_closed(operation.when_closed, path))
        if operation.after != () or operation.needs is not NOTHING:
            after = self._each(operation.after, After, (*path, "after"), self._after)
            checked = replace(checked, after=after, needs=self._needs(operation.needs, (*path, "needs")))
        if (operation.id, operation.release, operation.setup, operation.wait, operation.pin) == (None, 0, 0, 0, None):
            return checked
        return replace(
            checked,
            id=self._optional_name(_as_text(operation.id), (*path, "id")),
            release=max(0.0, self._moment(operation.release, (*path, "release"))),
            setup=self.time(operation.setup, (*path, "setup")),
            wait=self.time(operation.wait, (*path, "wait")),
            pin=self._pin(operation.pin, modes, (*path, "pin")),
        )

    def _pin(self, pin: Pin | None, modes: Sequence[Mode], path: KeyPath) -> Pin | None:
        if pin is None or pin == Pin():
            return None
        if not isinstance(pin, Pin):
            self.fault(path, 'must be a Pin object, such as Pin(machine="Lathe")')
            return None
        checked = Pin(
            None if pin.machine is None else self._machine_name(pin.machine, (*path, "machine")),
            self._optional_name(_as_text(pin.speed), (*path, "speed")),
            None if pin.start is None else self._moment(pin.start, (*path, "start"), signed=True),
        )
        if modes and checked.machine in (None, *self._machines) and not any(map(checked.allows, modes)):
            choices = ", ".join(f"{quoted(mode.machine)} at speed {quoted(mode.speed)}" for mode in modes[:8])
            self.fault(path, f"the operation cannot run as it is pinned; it has {choices}")
        return checked

    def _actual(self, fact: Actual, path: KeyPath) -> Actual:
        if self._routes and fact.job not in self._routes:
            self.fault((*path, "job"), f"there is no job {quoted(fact.job)}; {self._mend(fact.job, self._routes)}")
        elif self._routes and fact.operation not in range(1, self._routes[fact.job] + 1):
            count = self._routes[fact.job]
            self.fault((*path, "operation"), f"{quoted(fact.job)} has no such operation; give 1 to {count}")
        return self._booking(fact, path)

    def _booking(self, fact: Actual, path: KeyPath) -> Actual:
        start, end = (
            None if time is None else self._moment(time, (*path, key), signed=True)
            for key, time in (("start", fact.start), ("end", fact.end))
        )
        if start is not None and end is not None and end < start:
            self.fault((*path, "end"), "it ends before it starts; swap or correct the two")
        done, remaining = (
            None if amount is None else self.time(amount, (*path, key))
            for key, amount in (("quantity_done", fact.quantity_done), ("remaining_time", fact.remaining_time))
        )
        machine = self._optional_name(fact.machine, (*path, "machine"))
        return Actual(fact.job, fact.operation, machine, start, end, done, remaining)

    def _mode(self, mode: Mode, path: KeyPath) -> Mode:
        """A large shop repeats few values many times, and a mode that holds only such values is kept as it is."""
        if (
            type(mode.time) is type(mode.power) is float
            and type(mode.machine) is type(mode.speed) is str
            and mode.time in self._times
            and mode.power in self._powers
            and mode.speed in self._speeds
            and mode.machine in self._machines
            and mode.needs is None
        ):
            return mode
        checked = Mode(
            self._machine_name(mode.machine, (*path, "machine")),
            self.time(mode.time, (*path, "time")),
            self.power(mode.power, (*path, "power")),
            self._name(_as_text(mode.speed), (*path, "speed")),
            None if mode.needs is None else self._needs(mode.needs, (*path, "needs")),
        )
        if not self._problems:
            self._times.add(checked.time)
            self._powers.add(checked.power)
            self._speeds.add(checked.speed)
        return checked

    def _task(self, task: Maintenance, path: KeyPath) -> Maintenance:
        """Of fixed downtime that began before the start, the rest is kept, which may be of length 0."""
        faults_before = len(self._problems)
        earliest = self._moment(task.earliest_start, (*path, "earliest_start"))
        latest = self._moment(task.latest_start, (*path, "latest_start"), end_of_day=True)
        is_read = len(self._problems) == faults_before
        machine = self._machine_name(task.machine, (*path, "machine"))
        duration = self.time(task.duration, (*path, "duration"))
        if earliest == latest < 0:
            duration = max(0.0, round(latest + duration, TIME_DECIMALS))
        elif is_read and latest < 0:
            was_due = f"maintenance on {machine} had to start by {task.latest_start}, before the plan's start"
            warn(f"{was_due}, so it counts as done; if not, move it")
            duration = 0.0
        elif is_read and latest < earliest:
            message = f"the window ends {self._when(latest)}, before it begins {self._when(earliest)}"
            self.fault((*path, "latest_start"), f"{message}; swap or correct the two")
        power = self.power(task.power, (*path, "power"))
        name = self._optional_name(task.name, (*path, "name"))
        return Maintenance(
            machine,
            max(0.0, earliest),
            max(0.0, latest),
            duration,
            power,
            name,
            self._needs(task.needs, (*path, "needs")),
        )

    def _period(self, period: Period, path: KeyPath) -> Period:
        faults_before = len(self._problems)
        start = self._moment(period.start, (*path, "from"), signed=True)
        end = self._moment(period.end, (*path, "to"), signed=True, end_of_day=True)
        if end <= start and len(self._problems) == faults_before:
            self.fault((*path, "to"), "the period must end after it begins; swap or correct the two")
        if not isinstance(period.open, bool):
            self.fault((*path, "open"), f"{quoted(period.open)} cannot be used; give true or false")
        who = period.who
        if who is not None and not (isinstance(who, str) and who in self._capacities):
            who = self._machine_name(who, (*path, "who"), self._capacities)
        return Period(start, end, who, period.open, self._optional_name(period.name, (*path, "name")))

    def _setup(self, setup: Setup, path: KeyPath) -> Setup:
        return Setup(
            self._optional_name(setup.from_family, (*path, "from")),
            self._name(setup.to_family, (*path, "to")),
            self.time(setup.time, (*path, "time")),
            None if setup.machine is None else self._machine_name(setup.machine, (*path, "machine")),
        )

    def _trips(self, source: str, row: Mapping[str, float], places: Mapping[str, None]) -> FrozenMap[str, float]:
        path = ("transport", "times", source)
        if source not in places:
            mend = f"name it as the origin, or correct it: {self._mend(source, places)}"
            self.fault(path, f"{quoted(source)} is neither a machine nor the origin; {mend}")
        times = {}
        for target, time in row.items():
            times[target] = self.time(time, (*path, target))
            if target not in places and source in places:
                self.fault((*path, target), f"there is no machine {quoted(target)}; {self._mend(target, places)}")
            elif target == source and times[target]:
                self.fault((*path, target), "a workpiece that stays in its place does not travel; give 0")
        return FrozenMap(times)


def _as_text(name: str | None) -> str | None:
    """Speeds and ids are names, but people give them as numbers."""
    given: object = name
    return str(given) if isinstance(given, int | float) else name


def _is_matrix(times: object) -> bool:
    return isinstance(times, Mapping) and all(isinstance(row, Mapping) for row in times.values())
