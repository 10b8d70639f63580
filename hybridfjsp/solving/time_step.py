"""The grid on which a search starts its work, and when starts off that grid could beat what is proven on it.

With modes, orders and shifts fixed, the rules bound only differences of starts, by whole steps. So the earliest
starts lie on the grid, and so do the most frugal ones within any deadlines. Only a limit on a sum (of energy, or of
several jobs' tardiness) or a strict "before" can put the best starts between steps.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from hybridfjsp.models.basics.limits import MAX_NUMBER
from hybridfjsp.models.basics.numbers import TIME_UNITS, as_fraction
from hybridfjsp.models.calendar.open_time import ALWAYS
from hybridfjsp.models.shop.instance import Instance
from hybridfjsp.models.ticks.plan import ENERGY, TARDINESS, Goal
from hybridfjsp.models.ticks.tick_shop import PAUSE, RUN_ON, Scale, TickShop

Limits = tuple[float | None, float | None, float | None]  # in the shop's units, in the order of OBJECTIVES

NO_LIMITS: Limits = (None, None, None)


def scale_within(instance: Instance, limits: Limits, more_times: Sequence[float] = ()) -> Scale:
    """Limits on time lie on the grid, unless no plan could reach them."""
    makespan, _, tardiness = limits
    times = [as_fraction(limit) for limit in (makespan, tardiness) if limit is not None and limit <= MAX_NUMBER]
    return Scale.of(instance, [*more_times, *(math.floor(time * TIME_UNITS) / TIME_UNITS for time in times)])


def step_matters(shop: TickShop, goal: Goal, most_tardiness: float | None, proven: int, *, complete: bool) -> bool:
    """Whether starts between steps might refute a result: its bounds, its `proven` points, or that it lacks none."""
    if _instants_share_a_machine(shop):
        return True
    if not (goal.minds(ENERGY) and _waiting_can_save_energy(shop)):
        return False
    if (_runs_on(shop) | _lets_setters_go(shop)).any():  # it may start at any moment before closing time, but not then
        return True
    if most_tardiness and not _is_a_deadline(shop, most_tardiness):
        return True
    if goal.objectives == (ENERGY,) or (complete and not proven):
        return False
    if goal.has_limit(ENERGY):
        return True
    return proven > 1 if complete else proven > 0 and TARDINESS in goal.objectives


def _instants_share_a_machine(shop: TickShop) -> bool:
    """Operations of time 0 at one moment go in the order of their names; the least gap allows the other order."""
    instants = np.flatnonzero(shop.mode_time == 0)
    if not (shop.has_setups and len(instants)):
        return False
    operations = shop.mode_operation[instants]
    apart = np.where(shop.own_setup[operations] > 0, operations, -1)  # others of one family are all alike
    kinds = np.unique(np.c_[shop.mode_machine[instants], shop.family_rank[operations], apart], axis=0)
    return len(np.unique(kinds[:, 0])) < len(kinds)


def _closes(shop: TickShop) -> NDArray[np.bool_]:
    return np.array([machine.open != ALWAYS for machine in shop.availability])


def _runs_on(shop: TickShop) -> NDArray[np.bool_]:
    """By mode: whether it may go on while its machine or a resource is closed."""
    closes = np.array([each.open != ALWAYS for each in shop.mode_availability])
    runs_on: NDArray[np.bool_] = (shop.mode_rule == RUN_ON) & closes
    return runs_on


def _lets_setters_go(shop: TickShop) -> NDArray[np.bool_]:
    """By mode: whether a start just before a pause frees resources that its setup would else hold throughout."""
    if shop.links is None:
        return np.zeros(len(shop.modes), bool)
    pauses = (shop.mode_rule == PAUSE) & np.array([each.work != ALWAYS for each in shop.mode_availability])
    lets_go: NDArray[np.bool_] = pauses & (shop.links.pools.of_setup[shop.mode_machine] > 0)
    return lets_go


def _waiting_can_save_energy(shop: TickShop) -> bool:
    """By switching a machine on later, or by filling its open time with what could also lie in closed time."""
    idles = shop.idle_power > 0
    if shop.instance.idle_policy == "between_operations":
        return bool(idles.any())
    serviced = shop.task_machine[~shop.task_is_fixed]
    return bool(idles[shop.mode_machine[_runs_on(shop)]].any() or (idles & _closes(shop))[serviced].any())


def _is_a_deadline(shop: TickShop, most_tardiness: float) -> bool:
    """Whether the limit only says that one job must end by some step."""
    weights = shop.weight[shop.weight > 0].tolist()
    if len(weights) != 1:
        return not weights
    return as_fraction(most_tardiness) % as_fraction(shop.scale.tardiness(weights[0])) == 0
