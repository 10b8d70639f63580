"""Where placing is stuck, CP-SAT finds a timing or a few pins and tasks that conflict.

That the booked work has no timing of its own proves nothing, since other work may shorten a setup. So a conflict is
one of the least setups, or else of the whole shop.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.cp.pins.part import Part
from hybridfjsp.models.cp.pins.routes import Routes
from hybridfjsp.models.ticks.tick_shop import Decisions

_GROWTH = 3


class Conflict(NamedTuple):
    """It needs each of these pins and tasks; and setups, or machines for the earlier steps, only where it says so."""

    pins: list[int]
    tasks: list[int]
    setups: bool
    earlier_steps: bool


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
    return timing or Conflict(*_fewest(pins, tasks, clash_in_whole_shop), setups=True, earlier_steps=False)


def _nearest_first(routes: Routes, stuck: int) -> list[int]:
    """Those that may use the machines of its job come before all others."""
    shop = routes.shop

    def machines(steps: range) -> set[int]:
        return set(shop.mode_machine[shop.mode_first[steps.start] : shop.mode_first[steps.stop]].tolist())

    own, on_the_way = machines(range(stuck, stuck + 1)), machines(routes.up_to(stuck))

    def distance(pin: int) -> tuple[bool, bool, int]:
        shares = not own.isdisjoint(machines(range(pin, pin + 1)))
        meets = not on_the_way.isdisjoint(machines(routes.up_to(pin)))
        return pin != stuck, not meets, abs(int(shop.pinned_start[pin] - shop.pinned_start[stuck])) * (2 - shares)

    return sorted(routes.pins, key=distance)


def _fewest(
    pins: list[int], tasks: list[int], clash: Callable[[list[int], list[int]], bool]
) -> tuple[list[int], list[int]]:
    tasks = _needed(tasks, lambda rest: clash(pins, rest))
    return _needed(pins, lambda rest: clash(rest, tasks)), tasks


def _needed(items: list[int], clash: Callable[[list[int]], bool]) -> list[int]:
    """Drops ever smaller runs, the last first. If time runs out, what is left still clashes."""
    size = len(items)
    with suppress(TimeoutError):
        while size:
            for first in reversed(range(0, len(items), size)):
                if clash(rest := items[:first] + items[first + size :]):
                    items = rest
            size = min(size // 2, len(items))
    return items


def _with_causes(routes: Routes, pins: list[int], tasks: list[int], budget: Budget) -> Conflict:
    part, setups = Part(routes, pins, tasks), routes.shop.has_setups
    earlier_steps = any(len(routes.up_to(pin)) > 1 for pin in pins)
    with suppress(TimeoutError):
        earlier_steps = earlier_steps and part.may_hold(budget, earlier_steps=False)
        setups = setups and part.may_hold(budget, setups=False, earlier_steps=earlier_steps)
    return Conflict(pins, tasks, setups, earlier_steps)
