"""Builds a feasible solution in one pass."""

import numpy as np

from hybridfjsp.heuristics.compiling import Array, inlined, kernel, step
from hybridfjsp.heuristics.local.graph import LATE, NODE, Graph, task_mode
from hybridfjsp.heuristics.local.timing import ORDER, Machines, Solution, arrivals, open_machines, place, setup_at_cut


@kernel
def construct(
    graph: Graph, solution: Solution, machines: Machines, operations: Array, mode_price: Array, end_price: float
) -> None:
    """Appends the operations in the given order, each in its cheapest mode. An infinite price rules a mode out."""
    open_machines(graph, machines)
    count = 0
    for node in operations:
        least, chosen = np.inf, NODE(0)
        first, last = graph.first_option[node], graph.first_option[node + 1]
        for mode in range(graph.option_first_mode[first], graph.option_first_mode[last]):
            cost = mode_price[mode] + end_price * _end(graph, solution, machines, node, mode)
            if cost < least:
                least, chosen = cost, NODE(mode)
        machine = graph.mode_machine[chosen]
        while _end(graph, solution, machines, node, chosen) > graph.deadline[machines.next_task[machine]]:
            count = _append_task(graph, solution, machines, machine, count)
        place(graph, solution, machines, node, chosen)
        solution.genes[ORDER, count] = node
        count += 1
    for machine in range(len(machines.free)):
        while graph.deadline[machines.next_task[machine]] < LATE:
            count = _append_task(graph, solution, machines, NODE(machine), count)


@inlined
def _end(graph: Graph, solution: Solution, machines: Machines, node: int, mode: int) -> int:
    machine, time = graph.mode_machine[mode], graph.mode_time[mode]
    setup = setup_at_cut(graph, solution, machines, machine, node, time)
    return max(arrivals(graph, solution, node, machine)[0], machines.free[machine] + setup) + time


@step
def _append_task(graph: Graph, solution: Solution, machines: Machines, machine: int, count: int) -> int:
    task = machines.next_task[machine]
    place(graph, solution, machines, task, NODE(task_mode(graph, task)))
    solution.genes[ORDER, count] = task
    return count + 1
