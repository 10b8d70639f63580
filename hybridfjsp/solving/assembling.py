"""From a method's plans to a result: thinned, bounded, independently checked, and with one schedule recommended."""

from dataclasses import replace

from hybridfjsp.choosing.choice import DEFAULT_WEIGHTS, least_weighted_sum
from hybridfjsp.heuristics.pricing.bounding import tighten
from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.search import Outcome, Search
from hybridfjsp.models.shop.result import Result
from hybridfjsp.models.shop.schedule import Schedule
from hybridfjsp.models.ticks.plan import ENERGY, MAKESPAN, OBJECTIVES, TARDINESS, Goal, Plan, with_limit
from hybridfjsp.solving.bounding_time import bounding_budget, bounding_share
from hybridfjsp.solving.no_plan import look_again, why_no_plan
from hybridfjsp.solving.open_work import OpenWork
from hybridfjsp.solving.request import Request
from hybridfjsp.solving.time_step import step_matters

_ROWS_AFTER_CTRL_C = 25_000  # what can be checked and written in a fraction of a second


def search_budget(request: Request, work: OpenWork) -> Budget:
    """The time limit, less what follows the search: the bounds, and the steadying of a re-plan."""
    return Budget(request.time_limit, request.iterations).share(1 - work.steadying_share - bounding_share(request))


def empty_result(request: Request, reason: str, *, infeasible: bool = False) -> Result:
    return replace(_result(request, []), status="infeasible" if infeasible else "unknown", reason=reason)


def assemble(request: Request, work: OpenWork, search: Search, outcome: Outcome) -> Result:
    goal, bounds = search.goal, search.bounds
    former = work.real(search.warm_start[: len(work.in_force)])
    search = replace(search, warm_start=work.real(search.warm_start))
    found = [*search.warm_start, *(plan for plan in outcome.plans if plan.makespan <= search.shop.horizon)]
    tighten(search, found, bounding_budget(request, search.budget))
    workers = outcome.workers or search.workers
    stats = {"seconds": round(search.budget.elapsed, 3), "evaluations": outcome.evaluations, "workers": workers}
    known = found if goal.front(found) else look_again(search, found)
    plans = goal.front(known)
    if not plans:
        reason = why_no_plan(request, search, [*known, *outcome.plans])
        return replace(empty_result(request, reason, infeasible=not bounds.open_claims(goal, known)), stats=stats)

    bounds.hold_against(known)
    complete = not bounds.open_claims(goal, plans)
    kept = _thinned(request, search, plans, former, complete=complete)
    first = kept[_recommended(request, goal, kept, former)]
    kept = goal.front(work.steadied(search, [first, *(plan for plan in kept if plan is not first)], request.time_limit))
    bounds.hold_against(kept)
    front = [checked_schedule(plan, work, search, request.method) for plan in kept]
    complete &= len(front) == len(plans)
    proven = sum(schedule.proven for schedule in front)
    if step_matters(search.shop, goal, request.max_tardiness, proven, complete=complete):
        stats["time_step"] = search.shop.scale.time(1)
    return replace(
        _result(request, front),
        recommended_index=_recommended(request, goal, kept, former),
        status="optimal" if complete else "feasible",
        bounds=_least_values(request, search),
        stats=stats,
    )


def _thinned(request: Request, search: Search, plans: list[Plan], former: list[Plan], *, complete: bool) -> list[Plan]:
    """Two plans are the ends of the front, and one alone is the recommended."""
    size = len(plans) if complete else request.front_size
    if search.budget.cancelled.is_set():
        size = min(size, max(2, _ROWS_AFTER_CTRL_C // search.shop.operation_count))
    kept = search.goal.thinned(plans, max(size, 3))
    if size >= len(kept):
        return kept
    return [kept[0], kept[-1]] if size == 2 else [kept[_recommended(request, search.goal, kept, former)]]


def _least_values(request: Request, search: Search) -> dict[str, float]:
    makespan, energy, tardiness = (search.bounds.least(o, search.goal.limits) for o in (MAKESPAN, ENERGY, TARDINESS))
    least = search.shop.scale.values((makespan, energy, tardiness))
    return dict(zip(OBJECTIVES[: 2 + request.instance.has_due_dates], least, strict=False))


def _result(request: Request, front: list[Schedule]) -> Result:
    return Result(
        request.instance,
        front,
        method=request.method,
        objectives=request.objectives,
        seed=request.seed,
        now=request.now,
        in_force=request.in_force,
    )


def _recommended(request: Request, goal: Goal, plans: list[Plan], former: list[Plan]) -> int:
    """A re-plan without weights recommends nothing that is worse than the `former` plan, if it can help it."""
    places = list(range(len(plans)))
    if former and request.weights is None:
        places = [
            p for p in places if all(plans[p].values[o] <= former[0].values[o] for o in goal.objectives)
        ] or places
    points = [[plans[place].values[objective] for objective in goal.objectives] for place in places]
    return places[least_weighted_sum(points, request.weights or DEFAULT_WEIGHTS)]


def _front_bound(search: Search, plan: Plan) -> float | None:
    if len(search.goal.objectives) != 2:
        return None
    first, second = search.goal.objectives
    least = search.bounds.least(second, with_limit(search.goal.limits, first, plan.values[first]))
    return search.shop.scale.values((least, least, least))[second]


def checked_schedule(plan: Plan, work: OpenWork, search: Search, method: str) -> Schedule:
    schedule = work.schedule(plan)
    violations, figures = work.check(schedule)
    if violations or figures is None:
        raise RuntimeError(f"{method} made an invalid schedule, which is a fault in the method: {violations[0]}")
    least_energy = search.bounds.energy(plan.makespan)
    if search.bounds.proves(plan.values):
        raise RuntimeError(f"a valid schedule beats a lower bound, which is a fault in the bound: {schedule!r}")
    return replace(
        schedule,
        energy_components=figures.energy_components,
        trips=figures.trips,
        energy_bound=search.shop.scale.energy(least_energy),
        front_bound=_front_bound(search, plan),
        proven=search.bounds.is_optimal(search.goal, plan),
    )
