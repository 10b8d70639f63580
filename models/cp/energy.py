"""Energy in the CP-SAT model.

The expression is never below the true energy of a solution's schedule, and equals it at its minimum: a machine may
be on for longer than it must, and maintenance may go uncredited, but neither pays.
"""

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr, LinearExprT

from hybridfjsp.models.cp.variables import Variables
from hybridfjsp.models.ticks import TickShop


def total_energy(model: CpModel, shop: TickShop, variables: Variables, trips: list[LinearExprT]) -> LinearExpr:
    processing = LinearExpr.weighted_sum(variables.chosen, shop.mode_energy.tolist())
    transport = LinearExpr.sum(trips) * shop.transport_power
    standby = [
        (_idle_time(model, shop, variables, machine) + sum(visit.setup for visit in variables.visits_on[machine]))
        * power
        for machine, power in enumerate(shop.idle_power.tolist())
        if power
    ]
    base = variables.makespan * shop.base_power
    return processing + transport + shop.fixed_energy + LinearExpr.sum(standby) + base


def _idle_time(model: CpModel, shop: TickShop, variables: Variables, machine: int) -> LinearExpr:
    on, off = _switching_times(model, shop, variables, machine)
    served = [_time_served(model, shop, variables, task, on, off) for task in shop.tasks_on(machine)]
    idle = model.new_int_var(0, variables.horizon, "")
    model.add(idle == off - on - variables.load(machine) - sum(served))
    if shop.standby[machine] <= 0:
        return idle
    works_again = model.new_bool_var("")
    for visit in variables.visits_on[machine]:
        model.add_implication(visit.present, works_again)
    return idle + works_again * int(shop.standby[machine])


def _switching_times(model: CpModel, shop: TickShop, variables: Variables, machine: int) -> tuple[IntVar | int, IntVar]:
    policy = shop.instance.idle_policy
    if policy == "whole_horizon":
        return 0, variables.makespan
    off = model.new_int_var(0, variables.horizon, "")
    model.add(off <= variables.makespan)
    for visit in variables.visits_on[machine]:
        model.add(off >= variables.end[visit.operation]).only_enforce_if(visit.present)
    if policy == "from_start" or shop.standby[machine] >= 0:
        return 0, off
    on = model.new_int_var(0, variables.horizon, "")
    for visit in variables.visits_on[machine]:
        model.add(on <= variables.start[visit.operation] - visit.setup).only_enforce_if(visit.present)
    return on, off


def _time_served(
    model: CpModel, shop: TickShop, variables: Variables, task: int, on: IntVar | int, off: IntVar
) -> LinearExpr:
    """How much of a maintenance task falls while its machine is on. Only the makespan can cut a task in two."""
    start, duration = variables.task_start[task], int(shop.task_duration[task])
    inside = model.new_bool_var("")
    model.add(on <= start).only_enforce_if(inside)
    if shop.instance.idle_policy != "whole_horizon":
        model.add(start + duration <= off).only_enforce_if(inside)
        return inside * duration
    served = model.new_int_var(0, duration, "")
    model.add(served <= inside * duration)
    model.add(start + served <= off).only_enforce_if(inside)
    return served
