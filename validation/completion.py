"""Schedules as a file gave them, held against the rules and given their true figures."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.basics.errors import InputError, NoScheduleError
from hybridfjsp.models.basics.numbers import ENERGY_UNITS, TIME_UNITS
from hybridfjsp.models.shop.instance import operation_ids
from hybridfjsp.models.shop.result import Result
from hybridfjsp.models.shop.schedule import Schedule, ScheduledMaintenance
from hybridfjsp.validation.rules.checker import grave_violations
from hybridfjsp.validation.rules.figures import compute_figures
from hybridfjsp.validation.rules.layout import Layout, ShopIndex, lay_out
from hybridfjsp.validation.rules.verdict import Figures, Violation

_TOLERANCE = 1e-6


class Filled(NamedTuple):
    """A schedule with the maintenance and the tours that it did not list, and why any of them do not fit.

    Other choices for those could take `less` or `more` energy.
    """

    schedule: Schedule
    unplaced: tuple[Violation, ...] = ()
    unrouted: tuple[Violation, ...] = ()
    less: float = 0
    more: float = 0

    def could_take(self, stated: float | None, found: float | None) -> bool:
        """Whether an energy that is not the one found may be that of other choices."""
        if stated is None or found is None or stated == found or not (self.less or self.more):
            return False
        return found - self.less - _TOLERANCE <= stated <= found + self.more + _TOLERANCE


def filled(index: ShopIndex, schedule: Schedule) -> Filled:
    """Trips that name no vehicle are no tours: any schedule of a shop without a fleet lists such."""
    done = Filled(schedule)
    if index.instance.maintenance and not schedule.maintenance:
        done = _with_maintenance(index, schedule)
    return _with_tours(index, done) if index.fleet and not any(schedule.vehicles) else done


def _with_maintenance(index: ShopIndex, schedule: Schedule) -> Filled:
    from hybridfjsp.validation.cp.placement import place_maintenance  # loads OR-Tools, which takes a second
    from hybridfjsp.validation.three_checks import CP_SECONDS

    placed, misfits = place_maintenance(lay_out(index, schedule), Budget(CP_SECONDS))
    idle_power = {machine.name: machine.idle_power for machine in index.instance.machines}
    saving = sum(task.duration * idle_power[task.machine] for task in index.instance.maintenance)
    return Filled(replace(schedule, maintenance=placed), tuple(misfits), more=saving)


def _with_tours(index: ShopIndex, done: Filled) -> Filled:
    from hybridfjsp.validation.cp.tours import find_tours
    from hybridfjsp.validation.three_checks import CP_SECONDS

    layout = lay_out(index, replace(done.schedule, trips=()))
    tours, power = find_tours(layout, Budget(CP_SECONDS)), index.empty_power / ENERGY_UNITS
    longest = len(tours.trips) * max(index.trips.values(), default=0)
    return done._replace(
        schedule=replace(done.schedule, trips=tours.trips, vehicles=tours.vehicles),
        unrouted=tours.violations,
        less=(tours.empty - tours.least_empty) * power,
        more=done.more + (longest - tours.empty) * power,
    )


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
