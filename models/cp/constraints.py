"""The rules that hold along a job, its tardiness, and redundant limits on the load of machines."""

from ortools.sat.python.cp_model import CpModel, Domain, IntVar, LinearExpr, LinearExprT

from hybridfjsp.models.calendar.open_time import ALWAYS
from hybridfjsp.models.cp.variables import Variables, Visit
from hybridfjsp.models.ticks.tick_shop import RUN_ON, TickShop

_MOST_FLOWS = 36  # machine pairs in one trip; beyond it, the stronger formulation is too large to pay


def add_routes(model: CpModel, shop: TickShop, variables: Variables) -> list[LinearExprT]:
    """Each workpiece is released, travels, is worked on and waits in turn. Returns the trip times."""
    trips: list[LinearExprT] = []
    for job, route in enumerate(shop.routes):
        ready: LinearExprT = int(shop.release[job])
        sources: list[tuple[int, IntVar]] = [(int(shop.origin[job]), model.new_constant(1))]
        for operation in route:
            targets = variables.visits_of[operation]
            trip = _trip_time(model, shop, sources, targets)
            if isinstance(trip, int):
                model.add(ready + trip <= variables.start[operation])
            else:
                travelling = model.new_interval_var(ready, trip, model.new_int_var(0, variables.horizon, ""), "")
                model.add(travelling.end_expr() <= variables.start[operation])
            trips.append(trip)
            ready, sources = variables.leaves(operation), [(visit.machine, visit.present) for visit in targets]
    model.add_max_equality(variables.makespan, [variables.leaves(route[-1]) for route in shop.routes])
    if shop.past:
        model.add(variables.start[-1] == int(shop.release[-1]))
    return trips


def _trip_time(model: CpModel, shop: TickShop, sources: list[tuple[int, IntVar]], targets: list[Visit]) -> int | IntVar:
    times = [[int(shop.travel[source, visit.machine]) for visit in targets] for source, _ in sources]
    values = {time for row in times for time in row}
    if len(values) == 1:
        return values.pop()
    trip = model.new_int_var_from_domain(Domain.from_values(sorted(values)), "")
    if len(sources) * len(targets) > _MOST_FLOWS:
        for (_, leaves), row in zip(sources, times, strict=True):
            model.add(trip == LinearExpr.weighted_sum([visit.present for visit in targets], row)).only_enforce_if(
                leaves
            )
        return trip
    flows = [[model.new_bool_var("") for _ in targets] for _ in sources]
    for (_, leaves), leaving in zip(sources, flows, strict=True):
        model.add(sum(leaving) == leaves)
    for visit, arriving in zip(targets, zip(*flows, strict=True), strict=True):
        model.add(sum(arriving) == visit.present)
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
