"""From a method's plans to a result: thinned, independently checked, and with one schedule recommended."""

from dataclasses import replace

from hybridfjsp.choice import least_weighted_sum
from hybridfjsp.models.numbers import show
from hybridfjsp.models.plan import Plan, thinned
from hybridfjsp.models.result import Result
from hybridfjsp.models.schedule import Schedule
from hybridfjsp.models.search import Outcome, Search
from hybridfjsp.models.ticks import TickShop
from hybridfjsp.solving.request import Request
from hybridfjsp.validation.layout import ShopIndex, lay_out
from hybridfjsp.validation.rules import check_schedule

_ROWS_AFTER_CTRL_C = 25_000  # what can be checked and written in a fraction of a second


def empty_result(request: Request, reason: str, *, infeasible: bool = False) -> Result:
    return Result(
        request.instance,
        [],
        method=request.method,
        objectives=request.objectives,
        seed=request.seed,
        status="infeasible" if infeasible else "unknown",
        reason=reason,
    )


def assemble(request: Request, search: Search, outcome: Outcome) -> Result:
    stats = {"seconds": round(search.budget.elapsed, 3), "evaluations": outcome.evaluations, "workers": search.workers}
    plans = search.goal.front(outcome.plans)
    if not plans:
        return replace(empty_result(request, _why_none_was_found(search)), stats=stats)
    size = request.front_size
    if search.budget.cancelled.is_set():
        size = min(size, max(2, _ROWS_AFTER_CTRL_C // search.shop.operation_count))
    index = ShopIndex(request.instance)
    front = [_checked(plan, search.shop, index, request.method) for plan in thinned(plans, max(size, 3))]
    if size < min(3, len(front)):
        front = (
            [front[0], front[-1]]
            if size == 2
            else [front[least_weighted_sum(front, request.objectives, request.weights)]]
        )
    return Result(
        request.instance,
        front,
        method=request.method,
        objectives=request.objectives,
        seed=request.seed,
        recommended_index=least_weighted_sum(front, request.objectives, request.weights),
        stats=stats,
    )


def _checked(plan: Plan, shop: TickShop, index: ShopIndex, method: str) -> Schedule:
    schedule = plan.to_schedule(shop)
    violations, figures = check_schedule(lay_out(index, schedule), schedule)
    if violations or figures is None:
        raise RuntimeError(f"{method} made an invalid schedule, which is a fault in the method: {violations[0]}")
    return replace(
        schedule, tardiness=figures.tardiness, energy_components=figures.energy_components, trips=figures.trips
    )


def _why_none_was_found(search: Search) -> str:
    scale, tally = search.shop.scale, search.tally
    return (
        f"no plan within the limits was found; the least makespan seen is {show(scale.time(tally.makespan))} and the "
        f"least energy {show(scale.energy(tally.energy))}, so raise a limit or allow more time"
    )
