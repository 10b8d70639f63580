"""Searches a front in windows of makespans, each with prices of its own."""

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

from hybridfjsp.heuristics.branching.distances import LONGEST_TIME
from hybridfjsp.heuristics.branching.job_routes import routes_of
from hybridfjsp.heuristics.branching.window_search import WindowSearch
from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.search import Search
from hybridfjsp.models.ticks.plan import ENERGY, MAKESPAN, TARDINESS, Plan
from hybridfjsp.models.ticks.tick_shop import NEVER

_MOST_OPERATIONS, _MOST_TASKS, _MOST_MACHINES = 24, 8, 10
_MOST_ROUTES = 100_000  # of one job
_MOST_POWER = 2**24  # in ticks
_WIDTH = 0.05  # of a window, as a share of its makespans


def can_branch(search: Search) -> bool:
    """Lengths must add up along paths, and the machines' idle time must be what makes the shop hard."""
    shop, goal = search.shop, search.goal
    powers = (shop.mode_power.max(), shop.idle_power.max(), shop.base_power, shop.transport_power)
    return bool(
        sorted(goal.objectives) == [MAKESPAN, ENERGY]
        and not goal.has_limit(TARDINESS)
        and shop.instance.idle_policy == "between_operations"
        and not (shop.has_calendar or shop.has_setups or shop.past or shop.links or shop.has_pinned_starts)
        and shop.operation_count <= _MOST_OPERATIONS
        and shop.task_count <= _MOST_TASKS
        and shop.machine_count <= _MOST_MACHINES
        and shop.mode_time.all()
        and shop.task_duration.all()
        and shop.horizon <= LONGEST_TIME
        and max(powers) <= _MOST_POWER
        and all(math.prod(len(shop.modes_of(step)) for step in route) <= _MOST_ROUTES for route in shop.routes)
    )


def branch(search: Search, plans: Sequence[Plan], budget: Budget) -> list[Plan]:
    """The front of these plans and of all others from its fast end on, as far as the budget goes."""
    shop, known = search.shop, search.goal.staircase(plans)
    if not (allowed := [plan.makespan for plan in known if search.goal.allows(plan)]):
        return known
    jobs, edges = [routes_of(shop, job) for job in range(shop.job_count)], [allowed[0]]
    while edges[-1] <= allowed[-1]:
        edges.append(min(allowed[-1], edges[-1] + int(edges[-1] * _WIDTH)) + 1)
    if (end := min(shop.horizon, search.goal.limits[MAKESPAN])) >= edges[-1]:
        edges.append(end + 1)
    # The slow end is the easiest. But with base power, a window's claims rest on those of all faster ones.
    windows = [range(*pair) for pair in pairwise(edges)][:: 1 if shop.base_power else -1]

    def search_one(deadlines: range) -> WindowSearch | None:
        return WindowSearch(search, jobs, deadlines, known).run(budget) if budget.seconds_left > 0 else None

    with ThreadPoolExecutor(1 if budget.seconds is None else search.workers) as pool:
        searches = list(pool.map(search_one, windows))
    unbroken = search.bounds.proves((edges[0] - 1, search.goal.limits[ENERGY], NEVER))
    for each in searches:
        unbroken &= each is not None and each.is_complete
        if each is not None and each.is_complete and (unbroken or not shop.base_power):
            each.learn()
    return search.goal.staircase(known)


def compile_branching(search: Search) -> None:
    shop = search.shop
    WindowSearch(search, [routes_of(shop, 0)], range(shop.horizon, shop.horizon + 1), []).run(Budget())
