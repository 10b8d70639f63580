"""Energy in the CP-SAT model.

The expression is never below the true energy of a solution's schedule, and equals it at its minimum: a machine may
be on for longer than it must, and maintenance may go uncredited, but neither pays.
"""

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr, LinearExprT

from hybridfjsp.models.calendar.open_time import ALWAYS, OpenTime
from hybridfjsp.models.cp.open_time import range_of
from hybridfjsp.models.cp.variables import Variables, Visit
from hybridfjsp.models.ticks.tick_shop import FIT, RUN_ON, TickShop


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
    """Only open time outside fixed downtime counts."""
    work, passed = shop.availability[machine].work, variables.clocks.passed
    on, off = _switching_times(model, shop, variables, machine)
    served = [_time_served(model, shop, variables, task, on, off) for task in shop.tasks_on(machine)]
    unattended = [
        _time_run_on(model, variables, visit, work) for visit in variables.visits_on[machine] if visit.rule == RUN_ON
    ]
    idle = model.new_int_var(0, variables.horizon, "")
    model.add(idle == passed(work, off) - passed(work, on) - variables.load(machine) + sum(unattended) - sum(served))
    if shop.standby[machine] <= 0:
        return idle
    works_again = model.new_bool_var("")
    for visit in variables.visits_on[machine]:
        model.add_implication(visit.present, works_again)
    return idle + works_again * int(shop.standby[machine])


def _time_run_on(model: CpModel, variables: Variables, visit: Visit, work: OpenTime) -> IntVar:
    """How much of an operation falls while its machine is closed."""
    start, end, passed = variables.start[visit.operation], variables.end[visit.operation], variables.clocks.passed
    closed = model.new_int_var(0, max(variables.mode_time[mode] for mode in visit.modes), "")
    opened = passed(work, end) - passed(work, start)
    model.add(closed == variables.time_of(visit.modes) - opened).only_enforce_if(visit.present)
    model.add(closed == 0).only_enforce_if(~visit.present)
    return closed


def _switching_times(model: CpModel, shop: TickShop, variables: Variables, machine: int) -> tuple[IntVar, IntVar]:
    """Neither comes before the machine is ready, which may be after the makespan."""
    policy, ready = shop.instance.idle_policy, int(shop.ready[machine])
    if policy == "whole_horizon" and not ready:
        return model.new_constant(0), variables.makespan
    off = model.new_int_var(ready, max(ready, variables.horizon), "")
    if policy == "whole_horizon":
        model.add_max_equality(off, [variables.makespan, ready])
        return model.new_constant(ready), off
    if not ready:
        model.add(off <= variables.makespan)
    for visit in variables.visits_on[machine]:
        model.add(off >= variables.end[visit.operation]).only_enforce_if(visit.present)
    if policy == "from_start" or shop.standby[machine] >= 0:
        return model.new_constant(ready), off
    on = model.new_int_var(ready, max(ready, variables.horizon), "")
    for visit in variables.visits_on[machine]:
        begin = variables.start[visit.operation] - visit.setup if visit.rule == FIT else visit.begin
        model.add(on <= begin).only_enforce_if(visit.present)
    return on, off


def _time_served(
    model: CpModel, shop: TickShop, variables: Variables, task: int, on: IntVar, off: IntVar
) -> LinearExpr:
    """How much of a maintenance task falls while its machine is on. Only the makespan can cut a task in two."""
    start, duration = variables.task_start[task], int(shop.task_duration[task])
    own, passed = shop.availability[shop.task_machine[task]], variables.clocks.passed
    in_open_time = shop.task_periods[task] != own.up or own.open == ALWAYS
    inside = model.new_bool_var("")
    model.add(on <= start).only_enforce_if(inside)
    if in_open_time and shop.instance.idle_policy != "whole_horizon":
        model.add(start + duration <= off).only_enforce_if(inside)
        return inside * duration
    served = model.new_int_var(0, duration, "")
    model.add(served <= inside * duration)
    if in_open_time:
        model.add(start + served <= off).only_enforce_if(inside)
        return served
    earliest, latest = range_of(start)
    end = model.new_int_var(earliest + duration, latest + duration, "")
    model.add(end == start + duration)
    for moment in (end, off):
        model.add(passed(own.work, start) + served <= passed(own.work, moment)).only_enforce_if(inside)
    return served
