"""The order of a machine's operations, and the setup that it gives each."""

from itertools import permutations

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr, LiteralT

from hybridfjsp.models.cp.variables import Variables, Visit
from hybridfjsp.models.ticks.tick_shop import NO_FAMILY, TickShop


def needs_setups(shop: TickShop, machine: int, operations: list[int]) -> bool:
    if not shop.has_setups:
        return False
    families = sorted({NO_FAMILY, *shop.family[operations].tolist()})
    return bool(shop.setup_time[shop.setup_table[machine]][families][:, families].any())


def add_setups(model: CpModel, shop: TickShop, variables: Variables, visits: list[Visit]) -> None:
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
    for node, visit in enumerate(visits, 1):
        ways, times = zip(*ways_in[node], strict=True)
        visit.setup = model.new_int_var(0, max(times), "")
        model.add(visit.setup == LinearExpr.weighted_sum(ways, times))


def _both_instant(variables: Variables, *visits: Visit) -> bool:
    return all(any(variables.mode_time[mode] == 0 for mode in visit.modes) for visit in visits)
