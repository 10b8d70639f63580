"""What to do and to say when a method finds no plan within the limits."""

from collections.abc import Sequence

from hybridfjsp.models.budget import Budget
from hybridfjsp.models.numbers import show
from hybridfjsp.models.plan import ENERGY, MAKESPAN, Plan
from hybridfjsp.models.search import Search
from hybridfjsp.models.ticks import NEVER
from hybridfjsp.solving.request import Request

_SECONDS_TO_LOOK_AGAIN = 1.5
_ITERATIONS_TO_LOOK_AGAIN = 500


def look_again(search: Search, plans: Sequence[Plan]) -> list[Plan]:
    """Briefly tries to prove that no plan exists; that may also turn one up."""
    from hybridfjsp.models.cp.prover import Prover, is_affordable

    if search.budget.seconds is None:
        budget = Budget(None, _ITERATIONS_TO_LOOK_AGAIN, search.budget.cancelled)
    else:
        budget = Budget(_SECONDS_TO_LOOK_AGAIN, None, search.budget.cancelled)
    if search.goal.limits[ENERGY] < NEVER:
        search.bounds.relaxation.tighten([min(search.goal.limits[MAKESPAN], search.shop.horizon)], budget.share(0.3))
    if budget.seconds_left > 0 and search.bounds.open_claims(search.goal, plans) and is_affordable(search, budget):
        return Prover(search).settle(plans, budget)
    return list(plans)


def why_no_plan(request: Request, search: Search, plans: Sequence[Plan]) -> str:
    """Names one limit alone wherever that one is enough."""
    scale, bounds = search.shop.scale, search.bounds
    most_makespan, most_energy = search.goal.limits
    ends_by, takes = (
        f"ends by {show(request.max_makespan or 0)}",
        f"takes {show(request.max_energy or 0)} energy or less",
    )
    if bounds.makespan() > most_makespan:
        return f"no plan {ends_by}: at least {show(scale.time(bounds.makespan()))} is needed"
    if bounds.energy() > most_energy:
        return f"no plan {takes}: at least {show(scale.energy(bounds.energy()))} is needed"
    if bounds.energy(most_makespan) > most_energy:
        needed = show(scale.energy(bounds.energy(most_makespan)))
        return f"no plan both {ends_by} and {takes}: to be that fast, at least {needed} energy is needed"
    if not plans:
        return "no plan was found in time, though one may exist; allow more time"
    fastest, cheapest = min(plan.makespan for plan in plans), min(plan.energy for plan in plans)
    return (
        f"no plan within the limits was found, though one may exist; the fastest found ends at "
        f"{show(scale.time(fastest))} and the most frugal takes {show(scale.energy(cheapest))} energy, "
        "so raise a limit or allow more time"
    )
