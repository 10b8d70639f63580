"""The rules of the problem, one function for each family of constraints."""

from itertools import permutations

from ortools.sat.python.cp_model import CpModel, Domain, IntervalVar, IntVar, LinearExpr, LinearExprT, LiteralT

from hybridfjsp.models.cp.variables import Variables, Visit
from hybridfjsp.models.ticks import NO_FAMILY, TickShop

_MOST_FLOWS = 36  # machine pairs in one trip; beyond it, the stronger formulation is too large to pay


def add_routes(model: CpModel, shop: TickShop, variables: Variables) -> list[LinearExprT]:
    """Each workpiece is released, travels and is worked on in turn. Returns the trip times."""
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
            ready, sources = variables.end[operation], [(visit.machine, visit.present) for visit in targets]
    model.add_max_equality(variables.makespan, [variables.end[route[-1]] for route in shop.routes])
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


def add_machines(model: CpModel, shop: TickShop, variables: Variables) -> None:
    """A machine does one thing at a time: an operation with its setup, or a maintenance task."""
    for machine, visits in enumerate(variables.visits_on):
        if needs_setups(shop, machine, [visit.operation for visit in visits]):
            busy = _add_setups(model, shop, variables, visits)
        else:
            busy = [
                model.new_optional_fixed_size_interval_var(
                    variables.start[visit.operation], variables.mode_time[mode], variables.chosen[mode], ""
                )
                for visit in visits
                for mode in visit.modes
            ]
        model.add_no_overlap(busy + [variables.maintenance[task] for task in shop.tasks_on(machine)])


def needs_setups(shop: TickShop, machine: int, operations: list[int]) -> bool:
    if not shop.has_setups:
        return False
    families = sorted({NO_FAMILY, *shop.family[operations].tolist()})
    return bool(shop.setup_time[shop.setup_table[machine]][families][:, families].any())


def _add_setups(model: CpModel, shop: TickShop, variables: Variables, visits: list[Visit]) -> list[IntervalVar]:
    """A circuit through the machine's operations decides who follows whom. Node 0 is the start and the end."""
    table = shop.setup_time[shop.setup_table[visits[0].machine]]
    unused = model.new_bool_var("")
    # Else operations of time 0 could form a circuit of their own, and skip the first setup.
    model.add_bool_and(~visit.present for visit in visits).only_enforce_if(unused)
    arcs: list[tuple[int, int, LiteralT]] = [(0, 0, unused)]
    ways_in: dict[int, list[tuple[IntVar, int]]] = {}
    for node, visit in enumerate(visits, 1):
        first = model.new_bool_var("")
        arcs += [(0, node, first), (node, 0, model.new_bool_var("")), (node, node, ~visit.present)]
        ways_in[node] = [(first, int(table[NO_FAMILY, shop.family[visit.operation]]))]
    for (source, before), (target, after) in permutations(enumerate(visits, 1), 2):
        one, other = before.operation, after.operation
        if (
            shop.operation_job[one] == shop.operation_job[other]
            and other < one
            and not _both_instant(variables, before, after)
        ):
            continue
        follows, setup = model.new_bool_var(""), int(table[shop.family[one], shop.family[other]])
        arcs.append((source, target, follows))
        ways_in[target].append((follows, setup))
        model.add(variables.end[one] + setup <= variables.start[other]).only_enforce_if(follows)
        if shop.family_rank[other] < shop.family_rank[one] and _both_instant(variables, before, after):
            # Operations of time 0 at one moment count as being in the order of their families' names.
            model.add(variables.start[one] < variables.end[other]).only_enforce_if(follows)
    model.add_circuit(arcs)
    return [_with_setup(model, variables, visit, ways_in[node]) for node, visit in enumerate(visits, 1)]


def _both_instant(variables: Variables, *visits: Visit) -> bool:
    return all(any(variables.mode_time[mode] == 0 for mode in visit.modes) for visit in visits)


def _with_setup(model: CpModel, variables: Variables, visit: Visit, ways_in: list[tuple[IntVar, int]]) -> IntervalVar:
    ways, times = zip(*ways_in, strict=True)
    visit.setup = model.new_int_var(0, max(times), "")
    model.add(visit.setup == LinearExpr.weighted_sum(ways, times))
    length = model.new_int_var(0, max(times) + max(variables.mode_time[mode] for mode in visit.modes), "")
    model.add(length == visit.setup + variables.time_of(visit.modes))
    begin = model.new_int_var(0, variables.horizon, "")
    return model.new_optional_interval_var(begin, length, variables.end[visit.operation], visit.present, "")


def add_load_limits(model: CpModel, shop: TickShop, variables: Variables, least_makespan: int) -> None:
    """Redundant: each machine's work fits before the makespan, and no more operations run than there are machines."""
    model.add(variables.makespan >= least_makespan)
    for machine, visits in enumerate(variables.visits_on):
        modes = [mode for visit in visits for mode in visit.modes]
        margin = 0
        if any(len(variables.visits_of[visit.operation]) == 1 for visit in visits):
            margin = sum(min(times[v.operation] for v in visits) for times in (variables.heads, variables.tails))
        model.add(variables.time_of(modes) + margin <= variables.makespan)
        ends = shop.task_latest + shop.task_duration
        served = sum(int(shop.task_duration[task]) for task in shop.tasks_on(machine) if ends[task] <= least_makespan)
        model.add(variables.load(machine) + served <= variables.makespan)
    if any(len(visits) > 1 for visits in variables.visits_of) and shop.job_count > shop.machine_count:
        model.add_cumulative(variables.running, [1] * shop.operation_count, shop.machine_count)


def total_tardiness(model: CpModel, shop: TickShop, variables: Variables) -> LinearExpr:
    late = []
    for route, due in zip(shop.routes, shop.due.tolist(), strict=True):
        if due < variables.horizon:
            late.append(model.new_int_var(0, variables.horizon - due, ""))
            model.add_max_equality(late[-1], [variables.end[route[-1]] - due, 0])
    return LinearExpr.sum(late)
