"""Fills in what a schedule from elsewhere may leave open: its maintenance, and its vehicles' tours."""

from dataclasses import replace
from typing import NamedTuple

from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.basics.numbers import ENERGY_UNITS
from hybridfjsp.models.shop.schedule import Schedule
from hybridfjsp.validation.rules.layout import ShopIndex, lay_out
from hybridfjsp.validation.rules.verdict import Violation

_SECONDS = 60.0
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

    placed, misfits = place_maintenance(lay_out(index, schedule), Budget(_SECONDS))
    idle_power = {machine.name: machine.idle_power for machine in index.instance.machines}
    saving = sum(task.duration * idle_power[task.machine] for task in index.instance.maintenance)
    return Filled(replace(schedule, maintenance=placed), tuple(misfits), more=saving)


def _with_tours(index: ShopIndex, done: Filled) -> Filled:
    from hybridfjsp.validation.cp.tours import find_tours

    layout = lay_out(index, replace(done.schedule, trips=()))
    tours, power = find_tours(layout, Budget(_SECONDS)), index.empty_power / ENERGY_UNITS
    longest = len(tours.trips) * max(index.trips.values(), default=0)
    return done._replace(
        schedule=replace(done.schedule, trips=tours.trips, vehicles=tours.vehicles),
        unrouted=tours.violations,
        less=(tours.empty - tours.least_empty) * power,
        more=done.more + (longest - tours.empty) * power,
    )
