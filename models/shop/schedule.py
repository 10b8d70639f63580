"""One schedule, in the shop's own names and units."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING, NamedTuple

from hybridfjsp.models.basics.numbers import show
from hybridfjsp.models.shop.display import schedule_html

if TYPE_CHECKING:
    import pandas as pd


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
    `proven` means Pareto-optimal.
    """

    operations: Sequence[ScheduledOperation]
    maintenance: Sequence[ScheduledMaintenance] = ()
    _: KW_ONLY
    makespan: float | None = None
    energy: float | None = None
    tardiness: float | None = None
    energy_bound: float | None = None
    proven: bool = False
    energy_components: EnergyComponents | None = None
    trips: Sequence[Trip] = ()

    def __post_init__(self) -> None:
        for name in ("operations", "maintenance", "trips"):
            object.__setattr__(self, name, tuple(getattr(self, name)))

    def __repr__(self) -> str:
        figures = {"makespan": self.makespan, "energy": self.energy, "tardiness": self.tardiness}
        stated = "".join(f", {name} {show(value)}" for name, value in figures.items() if value is not None)
        return f"<Schedule: {len(self.operations)} operations{stated}{', proven' if self.proven else ''}>"

    def _repr_html_(self) -> str:
        return schedule_html(self)

    def to_frame(self) -> "pd.DataFrame":
        """The operations, a row each."""
        import pandas as pd

        return pd.DataFrame(list(self.operations), columns=list(ScheduledOperation._fields))
