"""A timing in which all pinned starts hold, or the pins that cannot.

The booked work is the pinned operations and the earlier steps of their jobs. Once it has room beside the maintenance,
all other work can follow it. Placing it piece by piece nearly always succeeds; CP-SAT settles the rest.
"""

from collections.abc import Iterable

from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.cp.pins.placing import Stuck, place_all, taken_from
from hybridfjsp.models.cp.pins.reasons import Names, Reasons
from hybridfjsp.models.cp.pins.routes import Routes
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
    reasons = Reasons(routes, names)
    for job in routes.pins_of:
        if (pin := routes.first_missed(job)) is not None:
            raise PinConflictError(reasons.alone(pin))
    placed = place_all(routes, task_order, budget)
    if not isinstance(placed, Stuck):
        return placed
    if plan := next(iter(plans), None):
        return taken_from(routes, plan)

    from hybridfjsp.models.cp.pins.settling import Conflict, settle

    try:
        settled = settle(routes, placed.pin, budget)
    except (TimeoutError, OverflowError):
        raise PinsUnsettledError(reasons.unsettled(placed.pin)) from None
    if isinstance(settled, Conflict):
        raise PinConflictError(reasons.together(*settled))
    return settled
