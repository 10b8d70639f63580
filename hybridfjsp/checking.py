"""Checks a schedule from any source."""

from dataclasses import dataclass

from hybridfjsp.models.instance import Instance
from hybridfjsp.models.schedule import Schedule
from hybridfjsp.validation.layout import ShopIndex, lay_out
from hybridfjsp.validation.rules import check_schedule
from hybridfjsp.validation.verdict import Violation


@dataclass(frozen=True)
class Validation:
    """True if the schedule is valid. The figures are recomputed, and are None if a rule is broken."""

    violations: tuple[Violation, ...]
    makespan: float | None = None
    energy: float | None = None
    tardiness: float | None = None

    @property
    def valid(self) -> bool:
        return not self.violations

    def __bool__(self) -> bool:
        return self.valid


def validate(instance: Instance, schedule: Schedule) -> Validation:
    """Lists every violation in the shop's own names, and recomputes the objectives."""
    violations, figures = check_schedule(lay_out(ShopIndex(instance), schedule), schedule)
    if figures is None:
        return Validation(tuple(violations))
    return Validation(tuple(violations), figures.makespan, figures.energy, figures.tardiness)
