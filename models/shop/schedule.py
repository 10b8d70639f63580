"""One schedule, in the shop's own names and units."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import TYPE_CHECKING, Literal, NamedTuple

from hybridfjsp.models.basics.errors import warn
from hybridfjsp.models.basics.frozen_map import FrozenMap
from hybridfjsp.models.basics.numbers import TIME_DECIMALS, is_float_noise, show
from hybridfjsp.models.calendar.clock import Clock
from hybridfjsp.models.shop.display import FIGURES, card, figure_cell, figure_name

if TYPE_CHECKING:
    import pandas as pd

Label = tuple[str, int]  # a job, and a position in it from 1
State = Literal["done", "running"]


class ScheduledOperation(NamedTuple):
    """`operation` counts from 1 along its job."""

    job: str
    operation: int
    machine: str
    speed: str
    start: float
    end: float


class ScheduledMaintenance(NamedTuple):
    """`task` counts from 1 in the instance's order."""

    task: int
    machine: str
    start: float
    end: float


class Trip(NamedTuple):
    """The trip that brings a workpiece to `operation`."""

    job: str
    operation: int
    source: str
    target: str
    start: float
    end: float


class EnergyComponents(NamedTuple):
    processing: float
    transport: float
    maintenance: float
    setup: float
    idle: float
    base: float


@dataclass(frozen=True, repr=False)
class Schedule:
    """When and how everything runs. A schedule from elsewhere may leave out its figures; `validate` computes them.

    `energy_bound` is a proven lower bound on the energy of any schedule that is no longer than this one.
    On a front, `front_bound` is one on the second objective of any allowed schedule that is as good in the first.
    `proven` means Pareto-optimal.

    `ids` and `states` are by job and position, and hold only the operations that have one. What is "done" or
    "running" at `now` is fact, and nothing else starts before then. `moves` counts the operations that a re-plan has
    given another machine, or another predecessor on it.

    In a shop with a fleet, `trips` are part of the plan, and `vehicles` holds each one's vehicle, from 1.
    A result gives its schedules the shop's `clock`, with which they show dates, and its `task_names`.
    """

    operations: Sequence[ScheduledOperation]
    maintenance: Sequence[ScheduledMaintenance] = ()
    _: KW_ONLY
    makespan: float | None = None
    energy: float | None = None
    tardiness: float | None = None
    energy_bound: float | None = None
    front_bound: float | None = None
    proven: bool = False
    energy_components: EnergyComponents | None = None
    trips: Sequence[Trip] = ()
    ids: Mapping[Label, str] = field(default_factory=FrozenMap)
    states: Mapping[Label, State] = field(default_factory=FrozenMap)
    now: float | None = None
    moves: int | None = None
    vehicles: Sequence[int] = ()
    clock: Clock | None = field(default=None, compare=False)
    task_names: Sequence[str | None] = field(default=(), compare=False)

    def __post_init__(self) -> None:
        for name in ("operations", "maintenance", "trips", "vehicles"):
            object.__setattr__(self, name, tuple(getattr(self, name)))
        for name in ("ids", "states"):
            if not isinstance(getattr(self, name), FrozenMap):
                object.__setattr__(self, name, FrozenMap(getattr(self, name)))

    def __repr__(self) -> str:
        return f"<Schedule: {', '.join([f'{len(self.operations)} operations', *self._figures()])}>"

    def _figures(self) -> list[str]:
        known = {name: value for name in FIGURES if (value := getattr(self, name)) is not None}
        figures = [f"{figure_name(self.clock, name)} {figure_cell(self.clock, name, known[name])}" for name in known]
        return [*figures, *(["proven"] * self.proven)]

    def _repr_html_(self) -> str:
        summary = ", ".join([f"operations {len(self.operations):,}", *self._figures()])
        when = self.clock.shown if self.clock else show
        rows = [
            (job, self.ids.get((job, number), number), machine, speed, when(start), when(end))
            for job, number, machine, speed, start, end in sorted(self.operations, key=lambda row: row[4:])
        ]
        return card("Schedule", summary, ("job", "operation", "machine", "speed", "start", "end"), rows)

    def to_frame(self) -> "pd.DataFrame":
        """The operations, a row each."""
        import pandas as pd

        frame = pd.DataFrame(list(self.operations), columns=list(ScheduledOperation._fields))
        for name, known in (("id", self.ids), ("state", self.states)):
            if known:
                frame[name] = pd.Series([known.get(row[:2]) for row in self.operations])
        return frame


def warn_of_rounded_times(front: list[Schedule]) -> None:
    rows: list[ScheduledOperation | ScheduledMaintenance] = [row for plan in front for row in plan.operations]
    rows += [row for plan in front for row in plan.maintenance]
    times = {time for row in rows for time in (row.start, row.end)}
    if not all(is_float_noise(time, round(time, TIME_DECIMALS)) for time in times):
        warn(f"some starts and ends have more than {TIME_DECIMALS} decimals; they are checked as rounded")
