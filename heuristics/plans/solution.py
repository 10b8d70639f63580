"""A solution of local search, and its times and objectives.

A solution is a mode for each node and one order of all nodes, which gives the order on each machine. It is timed
twice over. The plain times start everything as early as possible, and decide the makespan. The snug times keep each
machine inside the span in which it is switched on, and decide the idle energy.
"""

from typing import Any, NamedTuple

import numpy as np

from hybridfjsp.heuristics.kernels.archive import Archive, admit, is_new
from hybridfjsp.heuristics.kernels.compiling import Array, copy_into, inlined, kernel, scratch
from hybridfjsp.heuristics.plans.graph import NODE, Graph, changeover
from hybridfjsp.heuristics.plans.packed import LATE, WHOLE_HORIZON, switch_on
from hybridfjsp.heuristics.timing.links import new_holdings
from hybridfjsp.heuristics.timing.operations import earliest, held_from, latest, unattended_time, working_time
from hybridfjsp.heuristics.timing.pins import shown_makespan
from hybridfjsp.models.ticks.plan import Values

ORDER, MODE, VEHICLE = range(3)  # the layers of a solution's genes; only a shop with links has the last


class Solution(NamedTuple):
    genes: Array
    machine: Array
    time: Array
    setup: Array
    end: Array
    snug_end: Array
    latest: Array  # the latest start that keeps to the cap on the makespan and to the maintenance windows
    snug_latest: Array
    needed_from: Array  # when the setup for that start begins
    snug_needed_from: Array
    machine_after: Array


class Machines(NamedTuple):
    """Each machine at the cut between the nodes that are placed and those that are pending."""

    free: Array
    snug_free: Array
    last_operation: Array
    next_task: Array
    next_booking: Array
    pending: Array
    on: Array
    off: Array
    holdings: Any  # None without links


def layers(graph: Graph) -> int:
    return 3 if graph.links else 2


def gene_count(graph: Graph) -> int:
    """In each layer. With a fleet, a node for each operation's trips follows the others."""
    return graph.nobody + (graph.operations if graph.links and graph.links.vehicles else 0)


def new_solution(graph: Graph) -> Solution:
    kinds = {"machine": NODE, "machine_after": NODE}
    arrays = (scratch(graph.size, kinds.get(name, np.int64)) for name in Solution._fields[1:])
    solution = Solution(np.zeros((2, graph.nobody), NODE), *arrays)
    solution.machine[graph.nobody :] = graph.stand_in_machine
    for limits in (solution.latest, solution.snug_latest, solution.needed_from, solution.snug_needed_from):
        limits[graph.nobody :] = LATE
    return solution


def new_machines(graph: Graph) -> Machines:
    count = len(graph.idle_power)
    of_nodes = ("last_operation", "next_task", "pending")
    arrays = (scratch(count, NODE if name in of_nodes else np.int64) for name in Machines._fields[:-1])
    return Machines._make([*arrays, graph.links and new_holdings(graph.links)])


@inlined
def open_machines(graph: Graph, machines: Machines) -> None:
    for machine in range(len(machines.free)):
        machines.free[machine] = machines.snug_free[machine] = graph.ready[machine]
        machines.last_operation[machine] = graph.nobody
        machines.next_task[machine] = graph.first_task[machine]


@inlined
def arrivals(graph: Graph, solution: Solution, node: int, machine: int) -> tuple[int, int]:
    """When a node's workpiece can be at a machine, in plain and in snug times."""
    before, release = graph.job_before[node], graph.release[node]
    away = graph.lag[node] + graph.travel[solution.machine[before], machine]
    return max(release, solution.end[before] + away), max(release, solution.snug_end[before] + away)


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
    free, snug_free = machines.free[machine], machines.snug_free[machine]
    if node < graph.operations:
        machines.last_operation[machine] = node
        snug_free = max(snug_free, machines.on[machine])
    else:
        machines.next_task[machine] = graph.task_after[node]
    solution.genes[MODE, node], solution.machine[node] = mode, machine
    solution.time[node], solution.setup[node] = time, setup
    solution.end[node] = machines.free[machine] = earliest(graph.calendars, mode, time, arrival, free, setup)[1]
    snug_end = earliest(graph.calendars, mode, time, snug_arrival, snug_free, setup)[1]
    solution.snug_end[node] = machines.snug_free[machine] = snug_end


@kernel
def note_snug_starts(graph: Graph, solution: Solution, starts: Array) -> None:
    for node in range(graph.nobody):
        mode, time = solution.genes[MODE, node], solution.time[node]
        starts[node] = latest(graph.calendars, mode, time, solution.snug_end[node], solution.setup[node])


@kernel
def load(graph: Graph, solution: Solution, machines: Machines, genes: Array) -> None:
    """Takes over feasible genes, and works out their plain times."""
    open_machines(graph, machines)
    copy_into(solution.genes[ORDER], genes[ORDER])
    for node in genes[ORDER]:
        place(graph, solution, machines, node, genes[MODE, node])


@inlined
def completion(graph: Graph, solution: Solution, last: int) -> int:
    """Of the job that ends with this operation."""
    return solution.end[last] + graph.lag[graph.job_after[last]]


@inlined
def makespan_of(graph: Graph, solution: Solution, machines: Machines) -> int:
    makespan = 0
    for last in machines.last_operation:
        makespan = max(makespan, solution.end[last])
    for last in graph.waiting_last:
        makespan = max(makespan, completion(graph, solution, last))
    return makespan


@inlined
def tardiness_of(graph: Graph, solution: Solution) -> int:
    tardiness = 0
    for job in range(len(graph.due)):
        tardiness += graph.weight[job] * max(0, completion(graph, solution, graph.last_operation[job]) - graph.due[job])
    return tardiness


@kernel
def appraise(graph: Graph, solution: Solution, machines: Machines, cap: int) -> Values:
    """Works backwards through a placed solution. Returns its three values, and leaves all its nodes pending."""
    makespan = makespan_of(graph, solution, machines)
    for machine in range(len(machines.free)):
        last_end = solution.end[machines.last_operation[machine]]
        machines.on[machine] = machines.off[machine] = makespan if graph.idle_policy == WHOLE_HORIZON else last_end
        machines.pending[machine] = graph.nobody
    for job in range(len(graph.due)):  # starting late to save energy must make no job later
        last = graph.last_operation[job]
        solution.snug_latest[graph.job_after[last]] = max(completion(graph, solution, last), graph.due[job])
    for last in graph.waiting_last:
        way_out = graph.job_after[last]
        solution.snug_latest[way_out] = min(makespan, solution.snug_latest[way_out]) if len(graph.due) else makespan
    energy = travelled = overdue = 0
    for node in graph.pinned:
        overdue = max(overdue, solution.end[node] - graph.must_end[solution.genes[MODE, node]])

    for position in range(graph.nobody - 1, -1, -1):
        node = solution.genes[ORDER, position]
        machine, time, mode = solution.machine[node], solution.time[node], solution.genes[MODE, node]
        after, follower, setup = graph.job_after[node], machines.pending[machine], solution.setup[node]
        away, must_end = graph.lag[after] + graph.travel[machine, solution.machine[after]], graph.must_end[mode]
        limit = min(solution.latest[after] - away, solution.needed_from[follower], must_end)
        snug_limit = min(solution.snug_latest[after] - away, solution.snug_needed_from[follower], must_end)
        if node < graph.operations:
            limit, snug_limit = min(limit, cap - graph.lag[after]), min(snug_limit, machines.off[machine])
            energy += graph.mode_energy[mode]
            energy += unattended_time(graph.calendars, mode, time, solution.snug_end[node]) * graph.idle_power[machine]
            travelled += graph.travel[solution.machine[graph.job_before[node]], machine]
        start = latest(graph.calendars, mode, time, limit, setup)
        solution.latest[node], solution.needed_from[node] = start, held_from(graph.calendars, mode, start, setup)
        start = latest(graph.calendars, mode, time, snug_limit, setup)
        needed_from = held_from(graph.calendars, mode, start, setup)
        solution.snug_latest[node], solution.snug_needed_from[node] = start, needed_from
        if node < graph.operations:
            machines.on[machine] = needed_from
        solution.machine_after[node], machines.pending[machine] = follower, node
    energy += travelled * graph.transport_power + makespan * graph.base_power + graph.fixed_energy
    energy += _standby_energy(graph, solution, machines)
    return shown_makespan(graph.calendars, makespan, overdue), energy, tardiness_of(graph, solution)


@inlined
def _standby_energy(graph: Graph, solution: Solution, machines: Machines) -> int:
    """With calendars, unattended work and maintenance in closed time are counted where the snug times last had them.
    So the energy is exact after a second `load`, and near it after the first."""
    energy = 0
    for machine in range(len(machines.free)):
        ready, standby = graph.ready[machine], graph.standby[machine]
        if machines.last_operation[machine] == graph.nobody:
            machines.on[machine], standby = ready, 0
        else:
            machines.on[machine] = switch_on(graph.idle_policy, ready, standby, machines.on[machine])
        running = working_time(graph.calendars, machine, machines.on[machine], machines.off[machine]) + max(0, standby)
        energy += running * graph.idle_power[machine]
    for task in range(graph.operations, graph.nobody):
        machine, end = solution.machine[task], solution.snug_end[task]
        start = end - solution.time[task]
        on, off = machines.on[machine], machines.off[machine]
        if graph.idle_policy == WHOLE_HORIZON:
            served = working_time(graph.calendars, machine, max(start, on), min(end, off))
        else:  # a task lies wholly inside the span or outside it
            inside = solution.snug_latest[task] >= on and solution.end[task] <= off
            served = working_time(graph.calendars, machine, start, end) if inside else 0
        energy -= served * graph.idle_power[machine]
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
