"""What to do and to say when a method finds no plan within the limits."""

from collections.abc import Sequence

from hybridfjsp.choosing.gaps import on_steps_of, within_weeks
from hybridfjsp.choosing.lateness import tardiness_name
from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.basics.numbers import show
from hybridfjsp.models.search import Search, Tally
from hybridfjsp.models.shop.instance import Instance, calendar_end, summer_time_reach
from hybridfjsp.models.shop.wording import due_text, figure, moment
from hybridfjsp.models.ticks.plan import ENERGY, MAKESPAN, NO_LIMITS, OBJECTIVES, TARDINESS, Plan
from hybridfjsp.models.ticks.tick_shop import NEVER
from hybridfjsp.solving.misfit import PAUSE_OR_OPEN_LONGER, find_misfit, misfit_in_words
from hybridfjsp.solving.request import Request
from hybridfjsp.solving.time_step import step_matters

_SECONDS_TO_LOOK_AGAIN = 1.5
_ITERATIONS_TO_LOOK_AGAIN = 500
_MORE_WEEKS = 'set "weeks" higher or leave it out, or lengthen the shifts'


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
    """Names one limit alone wherever that one is enough. `plans` may hold some in which an operation fits nowhere."""
    shop, bounds, goal = search.shop, search.bounds, search.goal
    whole = [plan for plan in plans if plan.makespan <= shop.horizon]
    if not whole and (misfit := find_misfit(shop, plans, proven=bounds.proves(NO_LIMITS))):
        return misfit_in_words(request.instance, shop, misfit) + _clock_changes(request.instance)
    if not bounds.proves(goal.limits):
        return _none_found(request, search, whole)
    on_steps = step_matters(shop, goal, request.max_tardiness, 0, complete=True)
    return _none_exists(
        request, search, f"no plan {on_steps_of(request.instance, shop.scale.time(1))}" if on_steps else "no plan"
    )


def _clock_changes(instance: Instance) -> str:
    """Once a year a night is an hour longer, which may be room enough."""
    reach = summer_time_reach(instance)
    return f" (changes of the clocks are counted until {moment(instance, reach)})" if reach else ""


def _weeks_bind(request: Request) -> bool:
    end = calendar_end(request.instance)
    return end is not None and (request.max_makespan is None or end < request.max_makespan)


def _limits_in_words(request: Request, search: Search) -> dict[int, str]:
    instance = request.instance
    tardiness = figure(instance, "tardiness", request.max_tardiness or 0)
    words = {
        MAKESPAN: f"ends {within_weeks(instance)}"
        if _weeks_bind(request)
        else f"ends by {due_text(instance, request.max_makespan or 0)}",
        ENERGY: f"takes {show(request.max_energy or 0)} energy or less",
        TARDINESS: f"has a {tardiness_name(instance)} of {tardiness} or less",
    }
    return {objective: text for objective, text in words.items() if search.goal.has_limit(objective)}


def _none_exists(request: Request, search: Search, no_plan: str) -> str:
    scale, bounds, limits = search.shop.scale, search.bounds, search.goal.limits
    instance, keeps = request.instance, _limits_in_words(request, search)
    if not keeps or bounds.proves(NO_LIMITS):
        room = f"{no_plan} has room for every operation and its setup"
        if instance.resources:
            room = f"{no_plan} has room for all work while its machines and its resources are open together and free"
        mend = PAUSE_OR_OPEN_LONGER + ", or raise a capacity" * bool(instance.resources)
        return f"{room}; {mend}{_clock_changes(instance)}"
    for objective, words in keeps.items():
        if (least := bounds.least(objective)) > limits[objective]:
            if objective == MAKESPAN and _weeks_bind(request):
                return f"{no_plan} {words}; {_MORE_WEEKS}"
            needed = scale.values((least, least, least))[objective]
            if objective == MAKESPAN and instance.clock:
                return f"{no_plan} {words}: none can end before {moment(instance, needed)}"
            return f"{no_plan} {words}: at least {figure(instance, OBJECTIVES[objective], needed)} is needed"
    if MAKESPAN in keeps and limits[ENERGY] < (least := bounds.energy(limits[MAKESPAN])) < NEVER:
        both = f"both {keeps[MAKESPAN]} and {keeps[ENERGY]}"
        return f"{no_plan} {both}: to be that fast, at least {show(scale.energy(least))} energy is needed"
    mend = _MORE_WEEKS if list(keeps) == [MAKESPAN] and _weeks_bind(request) else "raise a limit"
    return f"{no_plan} {' and '.join(keeps.values())}; {mend}"


def _none_found(request: Request, search: Search, plans: Sequence[Plan]) -> str:
    if not plans:
        return "no plan was found in time, though one may exist; allow more time"
    limits, least_found = search.goal.limits, Tally()
    least_found.see(plan.values for plan in plans)
    instance, (makespan, energy, tardiness) = request.instance, search.shop.scale.values(least_found.least)
    found = (
        f"{'an end on' if instance.clock else 'makespan'} {moment(instance, makespan)}",
        f"energy {show(energy)}",
        f"{tardiness_name(instance)} {figure(instance, 'tardiness', tardiness)}",
    )
    best = ", ".join(words for words, limit in zip(found, limits, strict=True) if limit < NEVER)
    too_long = _weeks_bind(request) and least_found.least[MAKESPAN] > limits[MAKESPAN]
    mend = f"; {_MORE_WEEKS}" if too_long else ", so raise a limit or allow more time"
    limited = " and ".join(_limits_in_words(request, search).values())
    return f"no plan was found that {limited}, though one may exist; the least found is {best}{mend}"
