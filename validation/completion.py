"""Schedules as a file gave them, held against the rules and given their true figures."""

from collections.abc import Sequence
from dataclasses import replace

from hybridfjsp.models.budget import Budget
from hybridfjsp.models.errors import InputError
from hybridfjsp.models.instance import Instance, reaching
from hybridfjsp.models.schedule import Schedule
from hybridfjsp.validation.layout import Layout, ShopIndex, lay_out
from hybridfjsp.validation.placement import place_maintenance
from hybridfjsp.validation.rules import check_rules
from hybridfjsp.validation.three_checks import CP_SECONDS
from hybridfjsp.validation.verdict import Figures, Violation


def index_for(instance: Instance, front: Sequence[Schedule]) -> ShopIndex:
    """A schedule from elsewhere may reach past the weeks that a search would plan."""
    return ShopIndex(reaching(instance, max((row.end for plan in front for row in plan.operations), default=0)))


def valid_layout(index: ShopIndex, schedule: Schedule, name: str = "the schedule") -> Layout:
    """Maintenance is placed if none is listed. A schedule that breaks a rule raises `InputError`."""
    misfits: list[Violation] = []
    if index.instance.maintenance and not schedule.maintenance:
        placed, misfits = place_maintenance(lay_out(index, schedule), Budget(CP_SECONDS))
        schedule = replace(schedule, maintenance=placed)
    layout = lay_out(index, schedule)
    if faults := misfits or check_rules(layout):
        raise InputError(f"{name} is invalid ({faults[0]}); validate lists all its faults")
    return layout


def with_figures(schedule: Schedule, figures: Figures) -> Schedule:
    return replace(schedule, makespan=figures.makespan, energy=figures.energy, tardiness=figures.tardiness)
