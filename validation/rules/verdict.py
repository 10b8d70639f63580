"""What a check finds."""

from dataclasses import dataclass
from typing import NamedTuple

from hybridfjsp.models.shop.schedule import EnergyComponents, Trip

# Maintenance in closed time without need, or an operation of time 0 there. A plan with only these can still be used.
OFF_SHIFT = "off-shift"


class Violation(NamedTuple):
    """`rule` is a short fixed name, such as "overlap"; `message` uses the shop's own names."""

    rule: str
    message: str

    def __str__(self) -> str:
        return f"{self.rule}: {self.message}"


@dataclass(frozen=True)
class Figures:
    """What a schedule really takes, whatever it claims."""

    makespan: float
    energy: float
    tardiness: float | None
    energy_components: EnergyComponents
    energy_by_machine: dict[str, EnergyComponents]
    trips: tuple[Trip, ...]
    energy_units: int  # exact, where `energy` has too few digits


@dataclass(frozen=True)
class Verdict:
    """The answer of one check, with its own figures. `skipped` says why it gave none; that is never a pass."""

    violations: tuple[Violation, ...]
    makespan: float | None = None
    energy: float | None = None
    tardiness: float | None = None
    skipped: str | None = None

    @property
    def valid(self) -> bool:
        return not self.violations and self.skipped is None
