"""Help for CP-SAT where ticks are fine and a machine that is switched on later saves energy.

Left alone, it moves such a machine's first operation one tick at a time, to find a plan as well as to rule one out.
The linear relaxation does that in one step, provided that it knows the order of the operations.
"""

from itertools import combinations

import numpy as np
from ortools.sat.python.cp_model import CpModel

from hybridfjsp.models.cp.variables import Variables
from hybridfjsp.models.ticks.tick_shop import TickShop

WITH_ORDERS = {"linearization_level": 2}

_FINE = 300  # ticks in a usual operation
_MOST_PAIRS = 400  # beyond it, no proof is in reach either way


def has_fine_ticks(shop: TickShop) -> bool:
    return bool(np.median(shop.mode_time) >= _FINE)


def orders_can_help(shop: TickShop, variables: Variables) -> bool:
    pairs = sum(len(visits) * (len(visits) - 1) // 2 for visits in variables.visits_on)
    waiting_pays = shop.instance.idle_policy == "between_operations" and bool(shop.idle_power.any())
    return waiting_pays and pairs <= _MOST_PAIRS


def add_orders(model: CpModel, shop: TickShop, variables: Variables) -> None:
    """Redundant: of two operations on one machine, one comes first."""
    for visits in variables.visits_on:
        for one, other in combinations(visits, 2):
            if shop.operation_job[one.operation] != shop.operation_job[other.operation]:
                orders = model.new_bool_var(""), model.new_bool_var("")
                for holds, (first, second) in zip(orders, ((one, other), (other, one)), strict=True):
                    model.add(variables.end[first.operation] <= variables.start[second.operation]).only_enforce_if(
                        holds
                    )
                    model.add_bool_and(one.present, other.present).only_enforce_if(holds)
                model.add_bool_or(*orders, ~one.present, ~other.present)
