"""A timing in which all pinned starts hold and the crews do all maintenance, or the pins and tasks that conflict.

The booked work is the pinned operations and all that feeds them, with their trips. Once it has room beside the
maintenance, all other work can follow it. Placing it piece by piece nearly always succeeds; CP-SAT settles the rest.
"""

from collections.abc import Iterable
from functools import cache

import numpy as np

from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.cp.pins.crews import Crews, Overload, last_first
from hybridfjsp.models.cp.pins.placing import Stuck, place_all
from hybridfjsp.models.cp.pins.reasons import Conflict, Names, Reasons
from hybridfjsp.models.cp.pins.rides import Rides
from hybridfjsp.models.cp.pins.routes import Routes
from hybridfjsp.models.cp.pins.taking import taken_from
from hybridfjsp.models.cp.task_order import MaintenanceConflictError
from hybridfjsp.models.ticks.plan import Plan
from hybridfjsp.models.ticks.tick_shop import Decisions, TickShop

__all__ = ["Names", "PinConflictError", "PinsUnsettledError", "book"]


class PinConflictError(MaintenanceConflictError):
    """No schedule exists. The message names the pins that cannot hold, and what stands in their way."""


class PinsUnsettledError(TimeoutError):
    """No timing was found that keeps all pins, though one may exist."""


def book(
    shop: TickShop, task_order: list[list[int]], budget: Budget, names: Names, plans: Iterable[Plan] = ()
) -> Decisions:
    """Starts for all tasks, and for the first steps of some jobs, that are a valid schedule of these alone.

    Beside the booked work they may hold an operation that spares a pinned one a setup for which it has no room.
    `plans` are valid ones, which are looked at only where placing is stuck.
    """
    routes = Routes(shop)
    reasons, given = Reasons(routes, names), cache(lambda: next(iter(plans), None))
    tasks = [task for order in task_order for task in reversed(order)]
    if shop.links and shop.links.pools.of_task.any():
        if isinstance(starts := Crews(routes, budget, given).timing(), Overload):
            raise MaintenanceConflictError(reasons.overload(starts.tasks))
        if not routes.pins:
            mode, start = np.full((2, shop.operation_count), -1)
            return Decisions(mode, start, starts, Rides(shop).trips(len(routes.legs)))
        tasks = last_first({task: int(starts[task]) for task in tasks}, shop.task_duration.tolist())
    if (pin := routes.first_missed()) is not None:
        raise PinConflictError(reasons.alone(pin))
    placed = place_all(routes, tasks, budget)
    if not isinstance(placed, Stuck):
        return placed
    if plan := given():
        return taken_from(routes, Decisions(plan.mode, plan.start, plan.task_start, plan.trips))

    from hybridfjsp.models.cp.pins.settling import settle

    try:
        settled = settle(routes, placed.pin, budget)
    except (TimeoutError, OverflowError):
        raise PinsUnsettledError(reasons.unsettled(placed.pin)) from None
    if isinstance(settled, Conflict):
        raise PinConflictError(reasons.together(settled))
    return settled
