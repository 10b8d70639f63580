"""An order of all nodes, timed block by block, with the state of the shop kept at the beginning of each block.

After a change, timing resumes at its block, and stops as soon as the shop is in the state that it had there before.
With a fleet, each operation has a node of its own that fetches its workpieces, so that tours and machines can have
different orders. These nodes follow the graph's.
"""

from typing import NamedTuple

import numpy as np

from hybridfjsp.heuristics.kernels.compiling import INT, Array, copy_into, inlined, kernel, scratch
from hybridfjsp.heuristics.plans.costs import Costs
from hybridfjsp.heuristics.plans.graph import NODE, Graph, changeover
from hybridfjsp.heuristics.plans.packed import BETWEEN_OPERATIONS, WHOLE_HORIZON
from hybridfjsp.heuristics.plans.solution import MODE, ORDER, VEHICLE, gene_count
from hybridfjsp.heuristics.timing.links import Holdings, PackedLinks, new_holdings
from hybridfjsp.heuristics.timing.operations import unattended_time, working_time
from hybridfjsp.heuristics.timing.waiting import arrival_of, earliest_span, take_units
from hybridfjsp.models.ticks.plan import Values

_LEAST_BLOCK, _STATE_PER_NODE = 6, 5
_SUMS = np.dtype(
    [("cost", np.float64), *((name, np.int64) for name in ("makespan", "energy", "tardiness", "overdue"))], align=True
)
_UNDONE = np.dtype([*((name, np.int64) for name in ("leaves", "begin")), ("at", NODE)], align=True)
_MISSED = 30.0  # the price of missing a pin or a window, against that of an overrun


class Tuning(NamedTuple):
    """What the order's cost holds beside `Costs`, and when a change is given up."""

    peak: float  # on the makespan itself
    work: float  # on each tick for which a machine is busy
    travel: float  # and a vehicle
    most_delay: float  # of a block's mean end
    counts_energy: bool


class Arcs(NamedTuple):
    """`node[first[n]:first[n + 1]]` are the nodes directly before, or behind, node n in any order."""

    first: Array
    node: Array


class Timetable(NamedTuple):
    genes: Array
    before: Arcs
    behind: Arcs
    fetching: int  # from an operation to the node that fetches for it; 0 without a fleet
    position: Array  # by node, like the next three
    begin: Array
    start: Array
    job: Array  # the one that it ends, or -1
    state: Array  # of which the next three, by machine, and `holdings.busy` are parts
    free: Array
    last_operation: Array
    idled: Array  # since then, and before maintenance
    holdings: Holdings
    states: Array  # the kept one and the tried one, for each block; so are `sums`
    sums: Array
    undone: Array  # by position
    block: int


def new_timetable(graph: Graph, links: PackedLinks) -> Timetable:
    machines, nodes = len(graph.idle_power), gene_count(graph)
    fetching, operations = graph.nobody * bool(links.vehicles), np.arange(graph.operations)
    sources, targets = np.repeat(np.arange(graph.nobody), np.diff(links.follower_first)), links.follower + fetching
    if fetching:
        sources, targets = np.append(sources, operations + fetching), np.append(targets, operations)
    state = scratch(3 * machines + len(links.fresh))
    block = max(_LEAST_BLOCK, len(state) // _STATE_PER_NODE, int(nodes**0.5 / 2))
    states, job = np.zeros((2, nodes // block + 2, len(state)), np.int64), np.full(nodes, -1)
    states[:, 0] = np.concatenate([graph.ready, np.full(machines, graph.nobody), graph.standby.clip(0), links.fresh])
    job[graph.last_operation] = np.arange(len(graph.last_operation))
    free, last_operation, idled, busy = np.split(state, [machines, 2 * machines, 3 * machines])
    return Timetable(
        genes=np.zeros((3, nodes), NODE),
        before=_arcs(targets, sources, nodes),
        behind=_arcs(sources, targets, nodes),
        fetching=fetching,
        position=scratch(nodes),
        begin=scratch(nodes),
        start=scratch(nodes),
        job=job,
        state=state,
        free=free,
        last_operation=last_operation,
        idled=idled,
        holdings=new_holdings(links, nodes, busy),
        states=states,
        sums=np.zeros((2, -(-nodes // block)), _SUMS).view(np.recarray),
        undone=np.zeros(nodes, _UNDONE).view(np.recarray),
        block=block,
    )


def _arcs(ones: Array, others: Array, nodes: int) -> Arcs:
    order = np.argsort(ones, kind="stable")
    return Arcs(np.searchsorted(ones[order], np.arange(nodes + 1)).astype(NODE), others[order].astype(NODE))


@kernel
def time_all(graph: Graph, links: PackedLinks, table: Timetable, costs: Costs, tuning: Tuning) -> Values:
    """Times the table's genes from the beginning. A plan that misses a pin or a window ends past the horizon."""
    for position, node in enumerate(table.genes[ORDER]):
        table.position[node] = position
    stop = retime(graph, links, table, costs, tuning, (INT(0), len(table.position)))
    accept(table, INT(0), stop)
    _, (makespan, energy, tardiness), overdue = totals(graph, table, costs, tuning, INT(0), INT(0))
    return max(makespan, links.horizon + overdue) if overdue else makespan, energy, tardiness


@inlined
def retime(
    graph: Graph, links: PackedLinks, table: Timetable, costs: Costs, tuning: Tuning, changed: tuple[int, int]
) -> int:
    """Tries the genes, which differ between two positions. Returns the block before which it stopped; as a negative
    number if it gave up."""
    block, unsettled = changed[0] // table.block, changed[1]
    holdings, blocks = table.holdings, table.sums.shape[1]
    copy_into(table.state, table.states[0, block])
    while block < blocks:
        sums, delay, stop = table.sums[1, block], 0, min(len(table.position), (block + 1) * table.block)
        sums.cost = sums.makespan = sums.energy = sums.tardiness = sums.overdue = 0
        for position in range(np.uint64(block * table.block), np.uint64(stop)):
            node, old = table.genes[ORDER, position], table.undone[position]
            old.leaves, old.at, old.begin = holdings.leaves[node], holdings.at[node], table.begin[node]
            _place(graph, links, table, costs, tuning, node, block)
            if holdings.leaves[node] != old.leaves or holdings.at[node] != old.at:
                delay += holdings.leaves[node] - old.leaves
                for number in range(table.behind.first[node], table.behind.first[node + 1]):
                    unsettled = max(unsettled, table.position[table.behind.node[number]])
        block += 1
        differs = 0
        for index in range(len(table.state)):
            table.states[1, block, index] = table.state[index]
            differs |= table.state[index] ^ table.states[0, block, index]
        if stop > unsettled and not differs:
            break
        if stop > changed[1] and delay > tuning.most_delay * table.block:
            return -block
    return block


@inlined
def _place(
    graph: Graph, links: PackedLinks, table: Timetable, costs: Costs, tuning: Tuning, node: int, block: int
) -> None:
    work_node = NODE(node - table.fetching) if node >= graph.nobody else node
    mode, holdings, sums = table.genes[MODE, work_node], table.holdings, table.sums[1, np.uint64(block)]
    machine, time, setup = graph.mode_machine[mode], graph.mode_time[mode], 0
    free, before = table.free[machine], NODE(table.last_operation[machine])
    if graph.setups.exist:
        both_instant = time == 0 and before < graph.nobody and graph.mode_time[table.genes[MODE, before]] == 0
        setup = changeover(graph, machine, before, work_node, both_instant)
    if table.fetching and node < graph.operations:
        arrival = holdings.leaves[np.uint64(node + table.fetching)]
    else:
        wanted = free + setup, INT(table.genes[VEHICLE, node])
        arrival, loaded, empty = arrival_of(links, holdings, work_node, machine, wanted, True)
        sums.cost += tuning.travel * (loaded + empty)
        sums.energy += loaded * links.transport_power + empty * links.empty_power
        if node >= graph.nobody:
            holdings.leaves[node], table.begin[node] = arrival, arrival - loaded
            return
    work = mode, machine, time, setup
    begin, start, end = earliest_span(links, graph.calendars, holdings, work, max(arrival, graph.release[node]), free)
    take_units(links, holdings, node, mode, machine, (begin, start, end))
    table.begin[node], table.start[node], table.free[machine] = begin, start, end
    sums.overdue += max(0, end - graph.must_end[mode])
    if node >= graph.operations:
        if tuning.counts_energy:
            table.idled[machine] += working_time(graph.calendars, machine, free, start)
        return
    table.last_operation[machine] = node
    sums.cost += costs.haste * end + tuning.work * (setup + time)
    if costs.move and costs.former[node] >= 0 and costs.former[node] != machine * graph.size + before:
        sums.cost += costs.move
    if tuning.counts_energy:
        if before == graph.nobody and graph.idle_policy == BETWEEN_OPERATIONS and graph.standby[machine] < 0:
            free, table.idled[machine] = begin, 0
        on = table.idled[machine] + working_time(graph.calendars, machine, free, end)
        on += unattended_time(graph.calendars, mode, time, end)
        table.idled[machine] = 0
        sums.energy += graph.mode_energy[mode] + on * graph.idle_power[machine]
    job = table.job[node]
    if job >= 0:
        complete = holdings.leaves[node]
        sums.makespan = max(sums.makespan, complete)
        sums.cost += costs.cap_price * max(0.0, complete - costs.cap)
        if len(graph.due):
            sums.tardiness += graph.weight[job] * max(0, complete - graph.due[job])


@inlined
def totals(
    graph: Graph, table: Timetable, costs: Costs, tuning: Tuning, first: int, stop: int
) -> tuple[float, Values, int]:
    """The cost, the values and by how much pins and windows are missed, with these blocks as they were tried."""
    cost, makespan, energy, tardiness, overdue = 0.0, 0, graph.fixed_energy, 0, 0
    for block in range(table.sums.shape[1]):
        sums = table.sums[int(first <= block < stop), block]
        cost, makespan, energy = cost + sums.cost, max(makespan, sums.makespan), energy + sums.energy
        tardiness, overdue = tardiness + sums.tardiness, overdue + sums.overdue
    energy += makespan * graph.base_power
    if tuning.counts_energy and graph.idle_policy == WHOLE_HORIZON:
        blocks = table.sums.shape[1]
        energy += _idle_energy_at_the_end(graph, table, table.states[int(stop == blocks), blocks], makespan)
    cost += tuning.peak * makespan + costs.energy * energy + costs.tardiness * tardiness
    if overdue:
        cost += _MISSED * costs.overrun * (overdue + costs.usual_time)
    return cost, (makespan, energy, tardiness), overdue


@inlined
def _idle_energy_at_the_end(graph: Graph, table: Timetable, state: Array, makespan: int) -> int:
    """From each machine's last operation to the makespan."""
    machines, energy = len(graph.idle_power), 0
    for machine in range(machines):
        last = state[machines + machine]
        since = (
            table.holdings.leaves[last] - graph.lag[graph.job_after[last]]
            if last < graph.nobody
            else graph.ready[machine]
        )
        idle = working_time(graph.calendars, machine, since, makespan)
        task = graph.first_task[machine]
        while task != graph.nobody:
            served = max(since, table.begin[task]), min(makespan, table.holdings.leaves[task])
            idle, task = idle - working_time(graph.calendars, machine, served[0], served[1]), graph.task_after[task]
        energy += idle * graph.idle_power[machine]
    return energy


@inlined
def accept(table: Timetable, first: int, stop: int) -> None:
    for block in range(first, stop):
        table.sums[0, block] = table.sums[1, block]
        copy_into(table.states[0, block + 1], table.states[1, block + 1])


@inlined
def take_back(table: Timetable, first: int, stop: int) -> None:
    """The times of these blocks, while the genes are still as they were tried."""
    for position in range(np.uint64(first * table.block), np.uint64(min(stop * table.block, len(table.position)))):
        node, old = table.genes[ORDER, position], table.undone[position]
        table.holdings.leaves[node], table.holdings.at[node], table.begin[node] = old.leaves, old.at, old.begin
