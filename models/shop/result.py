"""What a solve gives: a front of schedules, with what is proven about it."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import TYPE_CHECKING, Literal, NamedTuple

from hybridfjsp.models.basics.errors import NoScheduleError
from hybridfjsp.models.basics.frozen_map import FrozenMap
from hybridfjsp.models.shop.display import FIGURES, card, figure_cell, figure_name, with_unit
from hybridfjsp.models.shop.instance import Instance
from hybridfjsp.models.shop.schedule import Schedule

if TYPE_CHECKING:
    import pandas as pd

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


class StatedBounds(NamedTuple):
    """What a file says of all its schedules: its `bounds`, and the `objectives` that each `front_bound` speaks of."""

    least: Mapping[str, float] = FrozenMap()
    objectives: tuple[str, ...] = ()


@dataclass(frozen=True, repr=False)
class Result:
    """`front` is sorted by the first objective, and `bounds` are proven lower bounds.

    `reason` says why the front is empty, if it is. `history` holds (seconds, least makespan, least energy, least
    tardiness) as the search went on. `now` is set on a re-plan: the bounds and proofs then hold among the schedules
    that keep what had started by that time, and where `stats` has a `freeze`, also the machine and order of what was to
    start before then. Where `stats` has a `time_step`, they hold among the schedules whose starts are multiples of it,
    and one that starts in between might do better. `in_force` is the plan that a re-plan began from, on this shop's
    clock.
    """

    instance: Instance
    front: Sequence[Schedule]
    _: KW_ONLY
    method: str = "unknown"
    objectives: Sequence[str] = ("makespan", "energy")
    seed: int | None = None
    status: Status = "feasible"
    bounds: Mapping[str, float] = field(default_factory=FrozenMap)
    recommended_index: int | None = 0
    stats: Mapping[str, float] = field(default_factory=FrozenMap)
    history: Sequence[tuple[float, float, float, float]] = ()
    reason: str | None = None
    now: float | None = None
    in_force: Schedule | None = None

    def __post_init__(self) -> None:
        for name in ("front", "objectives", "history"):
            object.__setattr__(self, name, tuple(getattr(self, name)))
        for name in ("bounds", "stats"):
            object.__setattr__(self, name, FrozenMap(getattr(self, name)))
        clock, names = self.instance.clock, tuple(task.name for task in self.instance.maintenance)
        if clock or any(names):
            worded = (
                plan
                if (plan.clock, plan.task_names) == (clock, names)
                else replace(plan, clock=clock, task_names=names)
                for plan in self.front
            )
            object.__setattr__(self, "front", tuple(worded))
        if not self.front:
            object.__setattr__(self, "recommended_index", None)

    def __repr__(self) -> str:
        return f"<Result of {self.method} on {self.instance.name!r}: {self.status}, {len(self.front)} schedules>"

    def _repr_html_(self) -> str:
        title, units = f"{self.method} on {self.instance.name}", self.instance.units
        if not self.front:
            return card(title, f"No schedule ({self.status}): {self.reason or 'none was found'}", (), [])
        clock = self.instance.clock
        rows = [
            (number, *(_cell(self.instance, schedule, name) for name in FIGURES), "yes" if schedule.proven else "no")
            for number, schedule in enumerate(self.front, 1)
        ]
        unit = {"energy": units.energy, **dict.fromkeys(("makespan", "tardiness"), None if clock else units.time)}
        headings = (with_unit(figure_name(clock, name), unit.get(name)) for name in FIGURES)
        summary = f"{self.status}; schedule {(self.recommended_index or 0) + 1} of {len(rows)} is recommended"
        if self.instance.has_due_dates and "tardiness" not in self.objectives:
            summary += '; due dates were not minimised, for which there is objectives="tardiness"'
        return card(title, summary, ("schedule", *headings, "proven"), rows, self.recommended_index)

    @property
    def recommended(self) -> Schedule:
        """The schedule to run. Raises `NoScheduleError`, with the reason, if there is none."""
        if self.recommended_index is None:
            raise NoScheduleError(self.reason or "the result holds no schedule")
        return self.front[self.recommended_index]

    def to_frame(self) -> "pd.DataFrame":
        """The front, a row a schedule."""
        import pandas as pd

        known = [name for name in ("tardiness", "moves") if any(getattr(s, name) is not None for s in self.front)]
        columns = ["makespan", "energy", *known, "energy_bound", *["front_bound"] * has_front_bounds(self), "proven"]
        frame = pd.DataFrame(
            [[getattr(schedule, name) for name in columns] for schedule in self.front], columns=columns
        )
        return frame.assign(recommended=frame.index == self.recommended_index)


def has_front_bounds(result: Result) -> bool:
    """Whether they say more than `energy_bound` does."""
    return tuple(result.objectives) != ("makespan", "energy") and any(s.front_bound is not None for s in result.front)


def _cell(instance: Instance, schedule: Schedule, name: str) -> str | None:
    value = getattr(schedule, name)
    return None if value is None else figure_cell(instance.clock, name, value)
