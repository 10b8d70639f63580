"""What to do and to say when a method finds no plan within the limits."""

from collections.abc import Sequence

from hybridfjsp.models.budget import Budget
from hybridfjsp.models.instance import Instance
from hybridfjsp.models.numbers import show
from hybridfjsp.models.plan import ENERGY, MAKESPAN, OBJECTIVES, TARDINESS, Plan
from hybridfjsp.models.search import Search, Tally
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
        return [*plans, *Prover(search).settle(plans, budget)]
    return list(plans)


def why_no_plan(request: Request, search: Search, plans: Sequence[Plan]) -> str:
    """Names one limit alone wherever that one is enough."""
    scale, bounds, limits = search.shop.scale, search.bounds, search.goal.limits
    by_calendar = request.max_makespan is None or limits[MAKESPAN] < scale.time_limit(request.max_makespan)
    keeps = {
        MAKESPAN: "ends within the weeks that are planned"
        if by_calendar
        else f"ends by {show(request.max_makespan or 0)}",
        ENERGY: f"takes {show(request.max_energy or 0)} energy or less",
        TARDINESS: f"has a tardiness of {show(request.max_tardiness or 0)} or less",
    }
    more_weeks = _mend_of_calendar(request.instance)
    for objective, words in keeps.items():
        if (least := bounds.least(objective)) > limits[objective]:
            needed = scale.values((least, least, least))[objective]
            if objective == MAKESPAN and by_calendar:  # past the last week, the bound means nothing to a planner
                return f"no plan {words}{more_weeks}"
            return f"no plan {words}: at least {show(needed)} is needed"
    if limits[ENERGY] < (least := bounds.energy(limits[MAKESPAN])) < NEVER:
        both = f"both {keeps[MAKESPAN]} and {keeps[ENERGY]}"
        return f"no plan {both}: to be that fast, at least {show(scale.energy(least))} energy is needed"
    limited = " and ".join(words for objective, words in keeps.items() if search.goal.has_limit(objective))
    if bounds.proves(limits):
        return f"no plan {limited}{more_weeks if limited == keeps[MAKESPAN] and by_calendar else '; raise a limit'}"
    if not plans:
        return "no plan was found in time, though one may exist; allow more time"
    least_found = Tally()
    least_found.see(plan.values for plan in plans)
    found = zip(OBJECTIVES, scale.values(least_found.least), limits, strict=True)
    best = ", ".join(f"{name} {show(value)}" for name, value, limit in found if limit < NEVER)
    mend = (
        more_weeks
        if by_calendar and least_found.least[MAKESPAN] > limits[MAKESPAN]
        else ", so raise a limit or allow more time"
    )
    return f"no plan was found that {limited}, though one may exist; the least found is {best}{mend}"


def _mend_of_calendar(shop: Instance) -> str:
    return '; set "weeks" higher, or lengthen the shifts'
