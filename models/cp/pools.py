"""Pools of resources in the CP-SAT model: work holds its units from its beginning to its end, pauses included."""

from collections.abc import Iterator
from typing import NamedTuple

from ortools.sat.python.cp_model import CpModel, IntervalVar, LinearExpr, LinearExprT

from hybridfjsp.models.cp.variables import Variables
from hybridfjsp.models.ticks.links import Pools
from hybridfjsp.models.ticks.tick_shop import PAUSE, TickShop


class Use(NamedTuple):
    interval: IntervalVar
    units: int
    time: LinearExprT  # for which it is surely held before the makespan


def add_pool(model: CpModel, shop: TickShop, variables: Variables, pool: int) -> list[Use]:
    """The machines must have been added."""
    assert shop.links
    pools = shop.links.pools
    units, capacity = pools.units(pool), int(pools.capacity[pool])
    uses = [use for use in _uses(model, shop, variables, pools, units) if use.units]
    if sum(use.units for use in uses) > capacity:
        model.add_cumulative([use.interval for use in uses], [use.units for use in uses], capacity)
        model.add(LinearExpr.sum([use.time * use.units for use in uses]) <= variables.makespan * capacity)  # redundant
    return uses


def _uses(model: CpModel, shop: TickShop, variables: Variables, pools: Pools, units: list[int]) -> Iterator[Use]:
    of_mode = [units[needs] for needs in pools.of_mode.tolist()]
    for operation, visits in enumerate(variables.visits_of):
        modes, start = list(shop.modes_of(operation)), variables.start[operation]
        if len({of_mode[mode] for mode in modes}) == 1:
            yield Use(variables.running[operation], of_mode[modes[0]], variables.time_of(modes))
            continue
        for pauses, mode in ((visit.rule == PAUSE, mode) for visit in visits for mode in visit.modes):
            time, chosen = variables.mode_time[mode], variables.chosen[mode]
            if time and of_mode[mode]:
                length = variables.length[operation] if pauses else time
                end = variables.end[operation] if pauses else start + time
                yield Use(model.new_optional_interval_var(start, length, end, chosen, ""), of_mode[mode], chosen * time)
    for visit in (visit for visits in variables.visits_on for visit in visits):
        if visit.setting_up is not None:
            yield Use(visit.setting_up, units[pools.of_setup[visit.machine]], visit.setup)
    for task, needs in enumerate(pools.of_task.tolist()):
        if shop.task_duration[task]:
            yield Use(variables.maintenance[task], units[needs], 0)
