"""A solution of local search, and its times and objectives.

A solution is a mode for each node and one order of all nodes, which gives the order on each machine. It is timed
twice over. The plain times start everything as early as possible, and decide the makespan. The snug times keep each
machine inside the span in which it is switched on, and decide the idle energy.
"""

from typing import NamedTuple

import numpy as np

from hybridfjsp.heuristics.archive import Archive, admit, is_new
from hybridfjsp.heuristics.compiling import Array, copy_into, inlined, kernel, scratch
from hybridfjsp.heuristics.local.graph import LATE, NODE, Graph, changeover
from hybridfjsp.heuristics.packed import BETWEEN_OPERATIONS, WHOLE_HORIZON, switch_on
from hybridfjsp.models.plan import Values

ORDER, MODE = range(2)  # the layers of a solution's genes


class Solution(NamedTuple):
    genes: Array
    machine: Array
    time: Array
    setup: Array
    end: Array
    snug_end: Array
    latest: Array  # the latest start that keeps to the cap on the makespan and to the maintenance windows
    snug_latest: Array
    machine_after: Array


class Machines(NamedTuple):
    """Each machine at the cut between the nodes that are placed and those that are pending."""

    free: Array
    snug_free: Array
    last_operation: Array
    next_task: Array
    pending: Array
    on: Array
    off: Array


def new_solution(graph: Graph) -> Solution:
    size = graph.size
    machine, latest, snug_latest = scratch(size, NODE), scratch(size), scratch(size)
    machine[graph.nobody :] = graph.stand_in_machine
    latest[graph.nobody :] = snug_latest[graph.nobody :] = LATE
    genes = np.zeros((2, graph.nobody), NODE)
    return Solution(
        genes,
        machine,
        scratch(size),
        scratch(size),
        scratch(size),
        scratch(size),
        latest,
        snug_latest,
        scratch(size, NODE),
    )


def new_machines(graph: Graph) -> Machines:
    count = len(graph.idle_power)
    return Machines(*(scratch(count, kind) for kind in (np.int64, np.int64, NODE, NODE, NODE, np.int64, np.int64)))


@inlined
def open_machines(graph: Graph, machines: Machines) -> None:
    for machine in range(len(machines.free)):
        machines.free[machine] = machines.snug_free[machine] = 0
        machines.last_operation[machine] = graph.nobody
        machines.next_task[machine] = graph.first_task[machine]


@inlined
def arrivals(graph: Graph, solution: Solution, node: int, machine: int) -> tuple[int, int]:
    """When a node's workpiece can be at a machine, in plain and in snug times."""
    before, release = graph.job_before[node], graph.release[node]
    trip = graph.travel[solution.machine[before], machine]
    return release + solution.end[before] + trip, release + solution.snug_end[before] + trip


@inlined
def setup_at_cut(graph: Graph, solution: Solution, machines: Machines, machine: int, node: int, time: int) -> int:
    if not graph.setups.exist:
        return 0
    last = machines.last_operation[machine]
    return changeover(graph, machine, last, node, time == 0 and solution.time[last] == 0)


@inlined
def place(graph: Graph, solution: Solution, machines: Machines, node: int, mode: int) -> None:
    """Appends a node to its machine, as early as possible."""
    machine, time = graph.mode_machine[mode], graph.mode_time[mode]
    arrival, snug_arrival = arrivals(graph, solution, node, machine)
    setup = setup_at_cut(graph, solution, machines, machine, node, time)
    if node < graph.operations:
        machines.last_operation[machine] = node
        snug_arrival = max(snug_arrival, machines.on[machine] + setup)
    else:
        machines.next_task[machine] = graph.task_after[node]
    solution.genes[MODE, node], solution.machine[node] = mode, machine
    solution.time[node], solution.setup[node] = time, setup
    solution.end[node] = machines.free[machine] = max(arrival, machines.free[machine] + setup) + time
    solution.snug_end[node] = machines.snug_free[machine] = (
        max(snug_arrival, machines.snug_free[machine] + setup) + time
    )


@kernel
def load(graph: Graph, solution: Solution, machines: Machines, genes: Array) -> None:
    """Takes over feasible genes, and works out their plain times."""
    open_machines(graph, machines)
    copy_into(solution.genes[ORDER], genes[ORDER])
    for node in genes[ORDER]:
        place(graph, solution, machines, node, genes[MODE, node])


@inlined
def makespan_of(solution: Solution, machines: Machines) -> int:
    makespan = 0
    for last in machines.last_operation:
        makespan = max(makespan, solution.end[last])
    return makespan


@inlined
def tardiness_of(graph: Graph, solution: Solution) -> int:
    tardiness = 0
    for job in range(len(graph.due)):
        tardiness += max(0, solution.end[graph.last_operation[job]] - graph.due[job])
    return tardiness


@kernel
def appraise(graph: Graph, solution: Solution, machines: Machines, cap: int) -> Values:
    """Works backwards through a placed solution. Returns its three values, and leaves all its nodes pending."""
    makespan = makespan_of(solution, machines)
    for machine in range(len(machines.free)):
        last_end = solution.end[machines.last_operation[machine]]
        machines.on[machine] = machines.off[machine] = makespan if graph.idle_policy == WHOLE_HORIZON else last_end
        machines.pending[machine] = graph.nobody
    for job in range(len(graph.due)):  # starting late to save energy must make no job later
        last = graph.last_operation[job]
        solution.snug_latest[graph.job_after[last]] = max(solution.end[last], graph.due[job])

    energy = travelled = 0
    for position in range(graph.nobody - 1, -1, -1):
        node = solution.genes[ORDER, position]
        machine, time = solution.machine[node], solution.time[node]
        after, follower = graph.job_after[node], machines.pending[machine]
        trip = graph.travel[machine, solution.machine[after]]
        latest = min(solution.latest[after] - trip, solution.latest[follower] - solution.setup[follower])
        snug = min(solution.snug_latest[after] - trip, solution.snug_latest[follower] - solution.setup[follower])
        if node < graph.operations:
            latest, snug = min(latest, cap) - time, min(snug, machines.off[machine]) - time
            machines.on[machine] = snug - solution.setup[node]
            energy += graph.mode_energy[solution.genes[MODE, node]]
            travelled += graph.travel[solution.machine[graph.job_before[node]], machine]
        else:
            latest, snug = min(latest - time, graph.deadline[node]), min(snug - time, graph.deadline[node])
        solution.latest[node], solution.snug_latest[node] = latest, snug
        solution.machine_after[node], machines.pending[machine] = follower, node
    energy += travelled * graph.transport_power + makespan * graph.base_power + graph.fixed_energy
    return makespan, energy + _standby_energy(graph, solution, machines), tardiness_of(graph, solution)


@inlined
def start_of(graph: Graph, solution: Solution, node: int) -> int:
    """Starting late saves energy only where machines are switched on for their first operation."""
    if graph.idle_policy == BETWEEN_OPERATIONS:
        return solution.snug_latest[node]
    return solution.end[node] - solution.time[node]


@inlined
def _standby_energy(graph: Graph, solution: Solution, machines: Machines) -> int:
    energy = 0
    for machine in range(len(machines.free)):
        used = machines.last_operation[machine] != graph.nobody
        machines.on[machine] = switch_on(graph.idle_policy, graph.standby[machine], machines.on[machine]) if used else 0
        energy += (machines.off[machine] - machines.on[machine]) * graph.idle_power[machine]
    for task in range(graph.operations, graph.nobody):
        machine, start = solution.machine[task], start_of(graph, solution, task)
        served = min(start + solution.time[task], machines.off[machine]) - max(start, machines.on[machine])
        energy -= max(0, served) * graph.idle_power[machine]
    return energy


@kernel
def offer(archive: Archive, genes: Array, first: float, second: float) -> None:
    if is_new(archive, first, second):
        slot = admit(archive, first, second)
        for layer in range(len(genes)):
            copy_into(archive.genes[slot, layer], genes[layer])


@kernel
def merge(target: Archive, source: Archive) -> None:
    for index in range(source.size[0]):
        offer(target, source.genes[source.slot[index]], source.score[index, 0], source.score[index, 1])
