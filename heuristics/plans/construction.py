"""Builds a feasible solution in one pass."""

import numpy as np

from hybridfjsp.heuristics.kernels.compiling import INT, Array, inlined, kernel, step
from hybridfjsp.heuristics.plans.graph import NODE, Graph, task_mode
from hybridfjsp.heuristics.plans.solution import (
    MODE,
    ORDER,
    Machines,
    Solution,
    arrivals,
    open_machines,
    place,
    setup_at_cut,
)
from hybridfjsp.heuristics.timing.bookings import NO_BOOKING
from hybridfjsp.heuristics.timing.calendars import Calendars
from hybridfjsp.heuristics.timing.links import PackedLinks
from hybridfjsp.heuristics.timing.operations import earliest
from hybridfjsp.heuristics.timing.pins import is_booked, open_bookings, take_any_booking, take_booking_before
from hybridfjsp.heuristics.timing.waiting import fetch, hold, open_holdings, times


@kernel
def construct(
    graph: Graph, solution: Solution, machines: Machines, operations: Array, mode_price: Array, end_price: float
) -> None:
    """Appends the operations in the given order, which follows the legs, each in its cheapest mode.

    An infinite price rules a mode out.
    """
    begin_plan(graph, solution, machines)
    count = INT(0)
    for node in operations:
        if is_booked(graph.calendars, node):
            continue
        least, chosen = np.inf, NODE(0)
        first, last = graph.first_option[node], graph.first_option[node + 1]
        for mode in range(graph.option_first_mode[first], graph.option_first_mode[last]):
            cost = mode_price[mode] + end_price * appended(graph, solution, machines, node, NODE(mode))[2]
            if cost < least:
                least, chosen = cost, NODE(mode)
        count = append(graph, solution, machines, node, chosen, count)
    finish_plan(graph, solution, machines, count)


@inlined
def begin_plan(graph: Graph, solution: Solution, machines: Machines) -> None:
    open_machines(graph, machines)
    open_bookings(graph.calendars, machines.next_booking)
    open_holdings(graph.links, machines.holdings)
    _foresee_bookings(graph.calendars, graph, solution, machines)


@inlined
def _foresee_bookings(calendars: Calendars | None, graph: Graph, solution: Solution, machines: Machines) -> None:
    """So that the work after them can be weighed before they are placed."""
    if calendars is None:
        return
    for entry in calendars.bookings.entry:
        solution.machine[entry.node], solution.end[entry.node] = entry.machine, entry.end
        hold(graph.links, machines.holdings, entry.node, entry.mode, entry.machine, (entry.end, entry.end, entry.end))


@inlined
def appended(graph: Graph, solution: Solution, machines: Machines, node: int, mode: int) -> tuple[int, int, int]:
    """The setup, start and end that a node would have at the end of its mode's machine."""
    machine, time = graph.mode_machine[mode], graph.mode_time[mode]
    setup = setup_at_cut(graph, solution, machines, machine, node, time)
    _, start, end = _times(graph.links, graph, solution, machines, node, (mode, machine, time, setup), False)
    return setup, start, end


@inlined
def _times(
    links: PackedLinks | None,
    graph: Graph,
    solution: Solution,
    machines: Machines,
    node: int,
    work: tuple[int, int, int, int],
    for_good: bool,
) -> tuple[int, int, int]:
    mode, machine, time, setup = work
    free = machines.free[machine]
    if links is None:
        start, end = earliest(graph.calendars, mode, time, arrivals(graph, solution, node, machine)[0], free, setup)
        return start, start, end
    arrival = fetch(links, machines.holdings, node, machine, free + setup, bool(for_good))[0]
    return times(links, graph.calendars, machines.holdings, work, max(arrival, graph.release[node]), free)


@inlined
def _place(
    links: PackedLinks | None, graph: Graph, solution: Solution, machines: Machines, node: int, mode: int
) -> None:
    if links is None:
        place(graph, solution, machines, node, mode)
        return
    machine, time = graph.mode_machine[mode], graph.mode_time[mode]
    setup = setup_at_cut(graph, solution, machines, machine, node, time)
    span = _times(links, graph, solution, machines, node, (mode, machine, time, setup), True)
    hold(links, machines.holdings, node, mode, machine, span)
    solution.genes[MODE, node], solution.machine[node], solution.time[node] = mode, machine, time
    solution.end[node] = machines.free[machine] = span[2]
    if node < graph.operations:
        machines.last_operation[machine] = node
    else:
        machines.next_task[machine] = graph.task_after[node]


@step
def append(graph: Graph, solution: Solution, machines: Machines, node: int, mode: int, count: int) -> int:
    """Places an operation behind the bookings and tasks that it would make late. Returns how many nodes are placed."""
    machine = graph.mode_machine[mode]
    count = _append_bookings(graph.calendars, graph, solution, machines, (node, mode), count)
    while machines.next_task[machine] != graph.nobody:
        task = machines.next_task[machine]
        if appended(graph, solution, machines, node, mode)[2] <= graph.deadline[task]:
            break
        count = _append(graph, solution, machines, task, NODE(task_mode(graph, task)), count)
    return _append(graph, solution, machines, node, mode, count)


@step
def _append_bookings(
    calendars: Calendars | None, graph: Graph, solution: Solution, machines: Machines, work: tuple[int, int], count: int
) -> int:
    """Those that must come before a node in a mode; before nobody, all that are open."""
    if calendars is None:
        return count
    node, mode = work
    while len(calendars.bookings.entry):
        if node == graph.nobody:
            booking = take_any_booking(calendars, machines.next_booking)
        else:
            end, machine = appended(graph, solution, machines, node, mode)[2], INT(graph.mode_machine[mode])
            wanted = INT(node), INT(graph.job_before[node]), INT(mode), machine, graph.mode_time[mode], end
            booking = take_booking_before(calendars, graph.links, graph.setups, machines.next_booking, wanted)
        if booking == NO_BOOKING:
            break
        entry = calendars.bookings.entry[booking]
        count = _append(graph, solution, machines, NODE(entry.node), NODE(entry.mode), count)
    return count


@step
def finish_plan(graph: Graph, solution: Solution, machines: Machines, count: int) -> None:
    """Appends the bookings and tasks that are still open."""
    count = _append_bookings(graph.calendars, graph, solution, machines, (NODE(graph.nobody), NODE(0)), count)
    for machine in range(len(machines.free)):
        while machines.next_task[machine] != graph.nobody:
            task = machines.next_task[machine]
            count = _append(graph, solution, machines, task, NODE(task_mode(graph, task)), count)


@step
def _append(graph: Graph, solution: Solution, machines: Machines, node: int, mode: int, count: int) -> int:
    _place(graph.links, graph, solution, machines, node, mode)
    solution.genes[ORDER, count] = node
    return count + 1
