"""Builds a feasible solution in one pass."""

import numpy as np

from hybridfjsp.heuristics.kernels.compiling import INT, Array, inlined, kernel, step
from hybridfjsp.heuristics.plans.graph import NODE, Graph, task_mode
from hybridfjsp.heuristics.plans.solution import ORDER, Machines, Solution, arrivals, open_machines, place, setup_at_cut
from hybridfjsp.heuristics.timing.operations import earliest


@kernel
def construct(
    graph: Graph, solution: Solution, machines: Machines, operations: Array, mode_price: Array, end_price: float
) -> None:
    """Appends the operations in the given order, each in its cheapest mode. An infinite price rules a mode out."""
    open_machines(graph, machines)
    count = INT(0)
    for node in operations:
        least, chosen = np.inf, NODE(0)
        first, last = graph.first_option[node], graph.first_option[node + 1]
        for mode in range(graph.option_first_mode[first], graph.option_first_mode[last]):
            cost = mode_price[mode] + end_price * appended(graph, solution, machines, node, NODE(mode))[2]
            if cost < least:
                least, chosen = cost, NODE(mode)
        count = append(graph, solution, machines, node, chosen, count)
    append_open_tasks(graph, solution, machines, count)


@inlined
def appended(graph: Graph, solution: Solution, machines: Machines, node: int, mode: int) -> tuple[int, int, int]:
    """The setup, start and end that a node would have at the end of its mode's machine."""
    machine, time = graph.mode_machine[mode], graph.mode_time[mode]
    setup, arrival = (
        setup_at_cut(graph, solution, machines, machine, node, time),
        arrivals(graph, solution, node, machine),
    )
    start, end = earliest(graph.calendars, mode, time, arrival[0], machines.free[machine], setup)
    return setup, start, end


@step
def append(graph: Graph, solution: Solution, machines: Machines, node: int, mode: int, count: int) -> int:
    """Places an operation behind the tasks that it would make late. Returns the new count of placed nodes."""
    machine = graph.mode_machine[mode]
    while machines.next_task[machine] != graph.nobody:
        task = machines.next_task[machine]
        if appended(graph, solution, machines, node, mode)[2] <= graph.deadline[task]:
            break
        count = _append(graph, solution, machines, task, NODE(task_mode(graph, task)), count)
    return _append(graph, solution, machines, node, mode, count)


@step
def append_open_tasks(graph: Graph, solution: Solution, machines: Machines, count: int) -> None:
    for machine in range(len(machines.free)):
        while machines.next_task[machine] != graph.nobody:
            task = machines.next_task[machine]
            count = _append(graph, solution, machines, task, NODE(task_mode(graph, task)), count)


@step
def _append(graph: Graph, solution: Solution, machines: Machines, node: int, mode: int, count: int) -> int:
    place(graph, solution, machines, node, mode)
    solution.genes[ORDER, count] = node
    return count + 1
