"""Where placing is stuck, CP-SAT finds a timing or a few pins and tasks that conflict.

That the booked work has no timing of its own proves nothing, since other work may shorten a setup or a vehicle's
way. So a conflict is one of the least setups and the shortest ways, or else of the whole shop.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np

from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.cp.pins.narrowing import needed
from hybridfjsp.models.cp.pins.part import Part
from hybridfjsp.models.cp.pins.reasons import Conflict
from hybridfjsp.models.cp.pins.routes import Routes
from hybridfjsp.models.ticks.tick_shop import Decisions

_GROWTH = 3


def settle(routes: Routes, stuck: int, budget: Budget) -> Decisions | Conflict:
    """Raises `TimeoutError` if neither is found."""
    shop, pins, count = routes.shop, _nearest_first(routes, stuck), 1
    tasks = np.flatnonzero(~shop.task_is_fixed).tolist()

    def clash(some_pins: list[int], some_tasks: list[int]) -> bool:
        return bool(some_pins) and not Part(routes, some_pins, some_tasks).may_hold(budget)

    def clash_in_whole_shop(some_pins: list[int], some_tasks: list[int]) -> bool:
        return Part(routes, some_pins, some_tasks, all_work=True).timing(budget) is None

    while count < _GROWTH * len(pins):
        if clash(pins[:count], tasks):
            return _with_causes(routes, *_fewest(pins[:count], tasks, clash), budget)
        count *= _GROWTH
    timing = Part(routes, pins, tasks).timing(budget) or Part(routes, pins, tasks, all_work=True).timing(budget)
    if timing:
        return timing
    conflict = Conflict(*_fewest(pins, tasks, clash_in_whole_shop), setups=shop.has_setups, earlier_steps=False)
    return conflict._replace(
        pools=Part(routes, conflict.pins, conflict.tasks, all_work=True).pools,
        fleet=shop.fleet is not None,
    )


def _nearest_first(routes: Routes, stuck: int) -> list[int]:
    """Those that may use the machines of its job come before all others."""
    shop = routes.shop

    def machines(steps: Sequence[int]) -> set[int]:
        return {int(shop.mode_machine[mode]) for step in steps for mode in shop.modes_of(step)}

    own, on_the_way = machines([stuck]), machines(routes.up_to(stuck))

    def distance(pin: int) -> tuple[bool, bool, int]:
        shares = not own.isdisjoint(machines([pin]))
        meets = not on_the_way.isdisjoint(machines(routes.up_to(pin)))
        return pin != stuck, not meets, abs(int(shop.pinned_start[pin] - shop.pinned_start[stuck])) * (2 - shares)

    return sorted(routes.pins, key=distance)


def _fewest(
    pins: list[int], tasks: list[int], clash: Callable[[list[int], list[int]], bool]
) -> tuple[list[int], list[int]]:
    tasks = needed(tasks, lambda rest: clash(pins, rest))
    return needed(pins, lambda rest: clash(rest, tasks)), tasks


def _with_causes(routes: Routes, pins: list[int], tasks: list[int], budget: Budget) -> Conflict:
    """Each cause is dropped if the rest clash without it."""
    part, shop = Part(routes, pins, tasks), routes.shop
    earlier_steps, fleet = len(routes.up_to(*pins)) > len(pins), shop.fleet is not None
    conflict = Conflict(pins, tasks, shop.has_setups, earlier_steps, part.pools, fleet)

    def drop(fewer: Conflict) -> Conflict:
        return conflict if fewer == conflict or part.may_hold(budget, fewer) else fewer

    with suppress(TimeoutError):
        conflict = drop(conflict._replace(fleet=False))
        for pool in part.pools:
            conflict = drop(conflict._replace(pools=tuple(other for other in conflict.pools if other != pool)))
        conflict = drop(conflict._replace(earlier_steps=False))
        conflict = drop(conflict._replace(setups=False))
    return conflict
