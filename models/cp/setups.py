"""The order of a machine's operations, and the setup that it gives each."""

from itertools import permutations

import numpy as np
from ortools.sat.python.cp_model import CpModel, Domain, IntVar, LinearExpr, LiteralT

from hybridfjsp.models.cp.variables import Variables, Visit
from hybridfjsp.models.ticks.tick_shop import TickShop


def add_setups(model: CpModel, shop: TickShop, variables: Variables, visits: list[Visit]) -> None:
    """`visits` are those of one machine."""
    if not (shop.has_setups and visits):
        return
    if _order_matters(shop, variables, visits):
        _add_circuit(model, shop, variables, visits)
        return
    for visit in visits:
        add_fixed_setup(model, visit, int(shop.own_setup[visit.operation]))


def add_fixed_setup(model: CpModel, visit: Visit, setup: int) -> None:
    if setup:
        visit.setup, visit.least_setup = model.new_int_var_from_domain(Domain.from_values([0, setup]), ""), setup
        model.add(visit.setup == setup * visit.present)


def _order_matters(shop: TickShop, variables: Variables, visits: list[Visit]) -> bool:
    """It does for changeovers, and for which of two operations of time 0 at one moment has room for its setup."""
    machine, operations = visits[0].machine, [visit.operation for visit in visits]
    families = np.unique(shop.family[operations])
    changeovers = shop.setup_time[shop.setup_table[machine]][np.append(families, shop.first_family[machine])]
    instants = [visit.operation for visit in visits if _are_instant(variables, visit)]
    return bool(changeovers[:, families].any() or (len(instants) > 1 and shop.own_setup[instants].any()))


def _add_circuit(model: CpModel, shop: TickShop, variables: Variables, visits: list[Visit]) -> None:
    """A circuit through the machine's operations decides who follows whom. Node 0 is the start and the end."""
    machine, unused = visits[0].machine, model.new_bool_var("")
    # Else operations of time 0 could form a circuit of their own, and skip the first setup.
    model.add_bool_and(~visit.present for visit in visits).only_enforce_if(unused)
    arcs: list[tuple[int, int, LiteralT]] = [(0, 0, unused)]
    ways_in: dict[int, list[tuple[IntVar, int]]] = {}
    for node, visit in enumerate(visits, 1):
        first = model.new_bool_var("")
        arcs += [(0, node, first), (node, 0, model.new_bool_var("")), (node, node, ~visit.present)]
        ways_in[node] = [(first, shop.setup(machine, None, visit.operation))]
    for (source, before), (target, after) in permutations(enumerate(visits, 1), 2):
        one, other = before.operation, after.operation
        if (
            shop.operation_job[one] == shop.operation_job[other]
            and other < one
            and not _are_instant(variables, before, after)
        ):
            continue
        follows, setup = model.new_bool_var(""), shop.setup(machine, one, other)
        arcs.append((source, target, follows))
        ways_in[target].append((follows, setup))
        model.add(variables.end[one] + setup <= variables.start[other]).only_enforce_if(follows)
        if _are_instant(variables, before, after) and _rank(shop, other) < _rank(shop, one):
            model.add(variables.start[one] < variables.end[other]).only_enforce_if(follows)
    model.add_circuit(arcs)
    for node, visit in enumerate(visits, 1):
        ways, times = zip(*ways_in[node], strict=True)
        visit.setup, visit.least_setup = model.new_int_var(0, max(times), ""), min(times)
        model.add(visit.setup == LinearExpr.weighted_sum(ways, times))


def _rank(shop: TickShop, operation: int) -> tuple[int, tuple[str, int]]:
    """Operations of time 0 at one moment count as being in the order of their families' names, then their jobs'."""
    return int(shop.family_rank[operation]), shop.operation_labels[operation]


def _are_instant(variables: Variables, *visits: Visit) -> bool:
    return all(any(variables.mode_time[mode] == 0 for mode in visit.modes) for visit in visits)
