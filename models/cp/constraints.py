"""The rules that hold along each leg, the jobs' tardiness, and redundant limits on the load of machines."""

from typing import NamedTuple

from ortools.sat.python.cp_model import CpModel, Domain, IntVar, LinearExpr, LinearExprT

from hybridfjsp.models.calendar.open_time import ALWAYS
from hybridfjsp.models.cp.legs import Leg, legs_of
from hybridfjsp.models.cp.variables import Variables
from hybridfjsp.models.ticks.links import OUTSIDE
from hybridfjsp.models.ticks.tick_shop import RUN_ON, TickShop

_MOST_FLOWS = 36  # machine pairs in one trip; beyond it, the stronger formulation is too large to pay

Places = list[tuple[int, IntVar]]  # each with whether it is the one


class Way(NamedTuple):
    leg: Leg
    sources: Places
    targets: Places
    ready: LinearExprT
    trip: int | IntVar


def add_routes(model: CpModel, shop: TickShop, variables: Variables) -> list[Way]:
    """Each workpiece is released, travels, is worked on and waits in turn."""
    ways: list[Way] = []
    places = [[(visit.machine, visit.present) for visit in visits] for visits in variables.visits_of]
    for leg in legs_of(shop):
        ready = leg.ready if leg.source == OUTSIDE else variables.leaves(leg.source)
        sources = [(leg.place, model.new_constant(1))] if leg.source == OUTSIDE else places[leg.source]
        trip = _trip_time(model, shop, sources, places[leg.target])
        if isinstance(trip, int):
            model.add(ready + trip <= variables.start[leg.target])
        else:
            arrives = model.new_int_var(min(0, leg.ready), variables.horizon, "")
            model.add(model.new_interval_var(ready, trip, arrives, "").end_expr() <= variables.start[leg.target])
        ways.append(Way(leg, sources, places[leg.target], ready, trip))
    model.add_max_equality(variables.makespan, [variables.leaves(route[-1]) for route in shop.routes])
    if shop.past:
        model.add(variables.start[-1] == int(shop.release[-1]))
    return ways


def _trip_time(model: CpModel, shop: TickShop, sources: Places, targets: Places) -> int | IntVar:
    times = [[int(shop.travel[source, target]) for target, _ in targets] for source, _ in sources]
    values = {time for row in times for time in row}
    if len(values) == 1:
        return values.pop()
    trip = model.new_int_var_from_domain(Domain.from_values(sorted(values)), "")
    if len(sources) * len(targets) > _MOST_FLOWS:
        for (_, leaves), row in zip(sources, times, strict=True):
            model.add(trip == LinearExpr.weighted_sum([arrives for _, arrives in targets], row)).only_enforce_if(leaves)
        return trip
    flows = [[model.new_bool_var("") for _ in targets] for _ in sources]
    for (_, leaves), leaving in zip(sources, flows, strict=True):
        model.add(sum(leaving) == leaves)
    for (_, arrives), arriving in zip(targets, zip(*flows, strict=True), strict=True):
        model.add(sum(arriving) == arrives)
    model.add(trip == sum(LinearExpr.weighted_sum(*pair) for pair in zip(flows, times, strict=True)))
    return trip


def add_load_limits(model: CpModel, shop: TickShop, variables: Variables, least_makespan: int) -> None:
    """Redundant: each machine's work fits before the makespan, and no more operations run than there are machines."""
    model.add(variables.makespan >= min(least_makespan, variables.horizon + 1))
    for machine, visits in enumerate(variables.visits_on):
        modes = [mode for visit in visits for mode in visit.modes]
        margin = 0
        if any(len(variables.visits_of[visit.operation]) == 1 for visit in visits):
            margin = sum(min(times[v.operation] for v in visits) for times in (variables.heads, variables.tails))
        model.add(variables.time_of(modes) + margin <= variables.makespan)
        ends = shop.task_latest + shop.task_duration
        served = sum(int(shop.task_duration[task]) for task in shop.tasks_on(machine) if ends[task] <= least_makespan)
        model.add(variables.load(machine) + served <= variables.makespan)
        if (work := shop.availability[machine].work) != ALWAYS:
            unattended = variables.time_of([mode for visit in visits if visit.rule == RUN_ON for mode in visit.modes])
            model.add(variables.load(machine) - unattended <= variables.clocks.passed(work, variables.makespan))
    if any(len(visits) > 1 for visits in variables.visits_of) and shop.job_count > shop.machine_count:
        model.add_cumulative(variables.running, [1] * shop.operation_count, shop.machine_count)


def total_tardiness(model: CpModel, shop: TickShop, variables: Variables) -> LinearExpr:
    late, weights = [], []
    for route, due, weight in zip(shop.routes, shop.due.tolist(), shop.weight.tolist(), strict=True):
        if due < variables.horizon and weight:
            weights.append(weight)
            late.append(model.new_int_var(0, variables.horizon - due, ""))
            model.add_max_equality(late[-1], [variables.leaves(route[-1]) - due, 0])
    return LinearExpr.weighted_sum(late, weights)
