"""Schedules as a file gave them, held against the rules and given their true figures."""

from collections.abc import Sequence
from dataclasses import replace

from hybridfjsp.models.basics.errors import InputError, NoScheduleError
from hybridfjsp.models.basics.numbers import TIME_UNITS
from hybridfjsp.models.shop.instance import operation_ids
from hybridfjsp.models.shop.result import Result
from hybridfjsp.models.shop.schedule import Schedule, ScheduledMaintenance
from hybridfjsp.validation.cp.filling import filled
from hybridfjsp.validation.rules.checker import grave_violations
from hybridfjsp.validation.rules.figures import compute_figures
from hybridfjsp.validation.rules.layout import Layout, ShopIndex, lay_out
from hybridfjsp.validation.rules.verdict import Figures


def matched_layout(index: ShopIndex, schedule: Schedule) -> Layout:
    """Maintenance and tours are found if none are listed. Where they do not fit, that is the first violation."""
    done = filled(index, schedule)
    layout = lay_out(index, done.schedule)
    layout.violations[:0] = *done.unplaced, *done.unrouted
    return layout


def valid_layout(index: ShopIndex, schedule: Schedule, name: str = "the schedule") -> Layout:
    layout = matched_layout(index, schedule)
    if faults := grave_violations(layout):
        raise InputError(f"{name} is invalid ({faults[0]}); validate lists all its faults")
    return layout


def completed(schedule: Schedule, layout: Layout, figures: Figures) -> Schedule:
    """With all that another solver may have left out."""
    tasks = (service for _, service in sorted(layout.services.items()))
    placed = [ScheduledMaintenance(s.number, s.task.machine, s.start / TIME_UNITS, s.end / TIME_UNITS) for s in tasks]
    names = ("makespan", "energy", "tardiness", "energy_components", "trips")
    return replace(
        schedule,
        maintenance=placed,
        vehicles=[ride.vehicle for ride in layout.rides] if layout.tours else (),
        ids=operation_ids(layout.index.instance),
        **{name: getattr(figures, name) for name in names},
    )


def with_missing_figures(result: Result) -> Sequence[Schedule]:
    """The front, of which other solvers may list only the operations. An empty one raises `NoScheduleError`."""
    if not result.front:
        raise NoScheduleError(result.reason or "the result holds no schedule")
    needed = ("makespan", "energy", "tardiness") if result.instance.has_due_dates else ("makespan", "energy")
    if all(getattr(schedule, name) is not None for schedule in result.front for name in needed):
        return result.front
    index = ShopIndex(result.instance)
    layouts = (valid_layout(index, schedule, f"schedule {n}") for n, schedule in enumerate(result.front, 1))
    return [
        completed(plan, layout, compute_figures(layout)) for plan, layout in zip(result.front, layouts, strict=True)
    ]
