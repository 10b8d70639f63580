"""The parts that a shop is built from. `Instance` checks them, so that all faults are told at once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple
from unicodedata import normalize

from hybridfjsp.models.basics.frozen_map import FrozenMap

IdlePolicy = Literal["between_operations", "from_start", "whole_horizon"]
IDLE_POLICIES: tuple[IdlePolicy, ...] = ("between_operations", "from_start", "whole_horizon")
WhenClosed = Literal["fit", "pause", "run_on"]
WHEN_CLOSED: tuple[WhenClosed, ...] = ("fit", "pause", "run_on")
Needs = Mapping[str, int]  # units by resource
NOTHING: Needs = FrozenMap()


@dataclass(frozen=True, slots=True)
class Machine:
    """A machine, and the power that it draws while it is on and does nothing.

    `shifts` is text such as "Mon-Fri 06:00-14:00; Sat 08:00-12:00". Without it, the machine is always open.
    `when_closed` overrides the shop's. `family` is the one that it is set up for at time 0. Each of its setups holds
    the `setup_needs`.
    """

    name: str
    idle_power: float = 0
    shifts: str | None = None
    when_closed: WhenClosed | None = None
    family: str | None = None
    work_centre: str | None = None
    setup_needs: Needs = NOTHING


@dataclass(frozen=True, slots=True)
class Resource:
    """A pool of like people or tools. Work that needs some is open only when they are, and holds them throughout."""

    name: str
    capacity: int = 1
    shifts: str | None = None


@dataclass(frozen=True, slots=True)
class Mode:
    """One way to run an operation. Its `needs`, if given, replace the operation's."""

    machine: str
    time: float
    power: float = 0
    speed: str = "1"
    needs: Needs | None = None


@dataclass(frozen=True, slots=True)
class After:
    """An operation that must be done first, and sends its workpiece. It counts from 1; by default its job's last."""

    job: str
    operation: int | None = None


@dataclass(frozen=True, slots=True)
class Pin:
    """What the planner has fixed of an operation. `start` may be given as a date."""

    machine: str | None = None
    speed: str | None = None
    start: float | None = None

    def allows(self, mode: Mode) -> bool:
        return self.machine in (None, mode.machine) and self.speed in (None, mode.speed)


@dataclass(frozen=True, slots=True)
class Operation:
    """A step of a job, run once in one of its modes. `family` decides setups; it defaults to the job's name.

    `when_closed` overrides that of its machine and of the shop. `id` is the number that people know it by, such as
    "20". It starts no sooner than its own `release`, which may be a date. Its `setup` is added to any changeover.
    After its end the workpiece must `wait`, whether the shop is open or not, before it may leave. `after` lists
    further operations that go into it, and `needs` the units of resources that it holds.
    """

    modes: Sequence[Mode]
    name: str | None = None
    family: str | None = None
    when_closed: WhenClosed | None = None
    id: str | None = None
    release: float = 0
    setup: float = 0
    wait: float = 0
    pin: Pin | None = None
    after: Sequence[After] = ()
    needs: Needs = NOTHING

    def needs_in(self, mode: Mode) -> Needs:
        return self.needs if mode.needs is None else mode.needs


class Way(NamedTuple):
    """A machine or a work centre that can do a step of a routing. `time` is for the lot, whatever its size."""

    machine: str
    time: float = 0
    time_per_piece: float = 0
    setup: float = 0
    power: float = 0
    speed: str = "1"
    needs: Needs = NOTHING


@dataclass(frozen=True, slots=True)
class RoutingStep:
    """A step as a planner keeps it. Without `ways` it is done outside, and only takes its `wait`."""

    id: str
    ways: Sequence[Way] = ()
    name: str | None = None
    family: str | None = None
    when_closed: WhenClosed | None = None
    wait: float = 0


@dataclass(frozen=True, slots=True)
class Job:
    """A chain of operations on one workpiece. In a shop with a `start`, `release` and `due` may be given as dates.

    Its tardiness counts `weight` times. The fields after that describe it and change no plan. The last two are kept
    for tables: the steps that its operations were made from, unless they are its part's, and what is booked on outside
    steps, which count from 1 along the routing.
    """

    name: str
    operations: Sequence[Operation]
    release: float = 0
    due: float | None = None
    weight: float = 1
    part: str | None = None
    quantity: float | None = None
    customer: str | None = None
    priority: str | None = None
    routing: Sequence[RoutingStep] = ()
    outside_progress: Sequence["Actual"] = ()

    def step_name(self, number: int) -> str:
        """What people call the operation at this position, counted from 1."""
        return self.operations[number - 1].id or str(number)

    def family_of(self, operation: Operation) -> str:
        return self.name if operation.family is None else operation.family


@dataclass(frozen=True, slots=True)
class Transport:
    """Trip times as `times[from][to]`. With an `origin`, every job first travels from there.

    With `vehicles`, each trip takes one of so many. They drive empty at `empty_power`, by default `power`.
    """

    times: Mapping[str, Mapping[str, float]] = field(default_factory=FrozenMap)
    power: float = 0
    origin: str | None = None
    vehicles: int | None = None
    empty_power: float | None = None

    def time(self, source: str | None, target: str) -> float:
        if source is None or source not in self.times:
            return 0
        return self.times[source].get(target, 0)


@dataclass(frozen=True, slots=True)
class Maintenance:
    """A task that occupies its machine once, and starts inside its window, which may be given as dates."""

    machine: str
    earliest_start: float
    latest_start: float
    duration: float
    power: float = 0
    name: str | None = None
    needs: Needs = NOTHING


@dataclass(frozen=True, slots=True)
class Actual:
    """What has really happened to an operation, which counts from 1 along its job.

    With an `end` it is done, and with only a `start` it is running. Both may be dates, also before the shop's start.
    """

    job: str
    operation: int
    machine: str | None = None
    start: float | None = None
    end: float | None = None
    quantity_done: float | None = None
    remaining_time: float | None = None


@dataclass(frozen=True, slots=True)
class Period:
    """An entry of the calendar: a holiday, or with `open` overtime, for the machine or resource `who` or for all.

    `start` and `end` may be given as dates; a date alone as the end includes that day.
    """

    start: float
    end: float
    who: str | None = None
    open: bool = False
    name: str | None = None


@dataclass(frozen=True, slots=True)
class Setup:
    """The time to change over to a family: before a machine's first operation without `from_family`,
    and on every machine without `machine`."""

    from_family: str | None
    to_family: str
    time: float
    machine: str | None = None


@dataclass(frozen=True, slots=True)
class Units:
    """Labels such as "min" and "kW". They change no number, but let energy be shown in kWh."""

    time: str | None = None
    power: str | None = None

    @property
    def seconds_per_time(self) -> int | None:
        unit = _cleaned(self.time).lower()
        return _SECONDS.get(unit.removesuffix("s") or unit)

    @property
    def kwh_per_energy(self) -> float | None:
        seconds, kilowatts = self.seconds_per_time, _KILOWATTS.get(_cleaned(self.power))
        return seconds / 3600 * kilowatts if seconds and kilowatts else None

    @property
    def energy(self) -> str | None:
        return f"{self.power}·{self.time}" if self.power and self.time else None


def _cleaned(label: str | None) -> str:
    return normalize("NFKC", label or "").strip(" .")


_SECONDS = {
    **dict.fromkeys(("s", "sec", "second"), 1),
    **dict.fromkeys(("min", "minute"), 60),
    **dict.fromkeys(("h", "hr", "hour"), 3600),
    **dict.fromkeys(("d", "day"), 24 * 3600),
}
_KILOWATTS = {"W": 0.001, "w": 0.001, "kW": 1.0, "kw": 1.0, "KW": 1.0, "MW": 1000.0}
