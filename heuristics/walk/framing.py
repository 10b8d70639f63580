"""Copies a stretch of a plan into a window, and back."""

from hybridfjsp.heuristics.kernels.compiling import INT, Array, inlined, kernel, step
from hybridfjsp.heuristics.plans.costs import Costs
from hybridfjsp.heuristics.plans.graph import NODE, Graph
from hybridfjsp.heuristics.plans.packed import LATE, WHOLE_HORIZON
from hybridfjsp.heuristics.plans.solution import MODE, ORDER, Machines, Solution, place
from hybridfjsp.heuristics.timing.operations import working_time
from hybridfjsp.heuristics.walk.future import Future
from hybridfjsp.heuristics.walk.window import (
    FREE,
    SLOTS_PER_NODE,
    Window,
    end_behind,
    has_moved,
    head_of,
    reached,
)

_TRUST = 0.6  # in the marginal prices, which promise more than a gain of any size delivers


@kernel
def open_window(
    graph: Graph,
    solution: Solution,
    machines: Machines,
    future: Future,
    window: Window,
    costs: Costs,
    span: tuple[int, int, int],
) -> None:
    """`span` holds three places in the order: up to where the nodes are placed, and the window's first and stop.

    The nodes behind the window must be as they were priced.
    """
    placed, first, stop = span
    for node in solution.genes[ORDER, placed:first]:
        place(graph, solution, machines, node, solution.genes[MODE, node])
    state = window.state[0]
    state.nodes, state.ends = stop - first, head_of(window, len(machines.free))
    for machine in range(len(machines.free)):
        while machines.pending[machine] != graph.nobody and future.position[machines.pending[machine]] < stop:
            machines.pending[machine] = solution.machine_after[machines.pending[machine]]
        _frame_machine(graph, solution, machines, future, window, costs, machine)
    for index in range(state.nodes):
        _copy_node(graph, solution, window, costs, solution.genes[ORDER, first + index], NODE(index))
    for index in range(head_of(window, len(machines.free)) + 1, state.ends, 2):
        _frame_job(graph, solution, future, window, costs, index)
    for index in range(window.capacity + 1, state.ends, 2):
        window.node[index].end = reached(graph, window, NODE(index))
        if window.exit[index].of_machine:
            window.node[index].moved = has_moved(graph, window, costs, NODE(index))


@step
def _stand_in(window: Window, index: int, machine: int, end: int, original: int) -> None:
    """Heads have even numbers from the capacity on, and each is followed by its exit."""
    node, way_out = window.node[index], window.exit[index]
    node.machine, node.end, node.original, node.last_operation = machine, end, original, original
    node.slot = SLOTS_PER_NODE * (window.state[0].nodes + 1) if (index - window.capacity) % 2 else -1
    node.release = node.lag = node.moved = node.time = node.by_job = node.by_machine = 0
    way_out.slope = way_out.weight = way_out.cap_price = way_out.due = 0
    way_out.in_open_time = way_out.of_machine = False


@inlined
def _price_exit(
    graph: Graph, future: Future, window: Window, costs: Costs, index: int, price: float, limit: int, setup: int
) -> None:
    way_out, machine = window.exit[index], window.node[index].machine
    way_out.in_open_time, way_out.slope = True, _TRUST * price * future.stretch[machine]
    if limit < LATE // 4:
        way_out.weight = costs.overrun * future.stretch[machine]
        way_out.due = working_time(graph.calendars, machine, 0, limit) + setup + min(0, limit)


@inlined
def _frame_machine(
    graph: Graph, solution: Solution, machines: Machines, future: Future, window: Window, costs: Costs, machine: int
) -> None:
    head, following = INT(head_of(window, machine)), machines.pending[machine]
    _stand_in(window, head, NODE(machine), machines.free[machine], machines.last_operation[machine])
    _stand_in(window, head + 1, NODE(machine), INT(0), following)
    window.node[head].after, window.node[head + 1].before = head + 1, head
    way_out = window.exit[head + 1]
    way_out.of_machine = True
    if following != graph.nobody:
        price, limit = future.by_machine[following], solution.needed_from[following]
        _price_exit(graph, future, window, costs, head + 1, price, limit, solution.setup[following])
    elif graph.idle_policy != WHOLE_HORIZON:
        way_out.in_open_time, way_out.slope = True, costs.energy * graph.idle_power[machine]


@inlined
def _copy_node(graph: Graph, solution: Solution, window: Window, costs: Costs, original: int, index: int) -> None:
    node, mode, state = window.node[index], solution.genes[MODE, original], window.state[0]
    node.original, node.mode, node.machine, node.time = original, mode, graph.mode_machine[mode], graph.mode_time[mode]
    node.release, node.lag, node.promised = graph.release[original], graph.lag[original], 0
    window.local[original] = window.order[index] = index
    way_out = head_of(window, node.machine) + 1
    node.before, node.after = window.node[way_out].before, way_out
    window.node[node.before].after = window.node[way_out].before = index
    before = graph.job_before[original]
    known = window.local[before]
    if before < graph.nobody and known < index and window.node[known].original == before:
        node.job_before, node.job_after = known, window.node[known].job_after
    else:
        _stand_in(window, state.ends, solution.machine[before], solution.end[before], NODE(graph.nobody))
        node.job_before, node.job_after = state.ends, state.ends + 1
        state.ends += 2
    window.node[node.job_before].job_after = window.node[node.job_after].job_before = index
    node.end, node.moved = end_behind(graph, window, index, node.before), has_moved(graph, window, costs, index)
    node.last_operation = original if original < graph.operations else window.node[node.before].last_operation


@inlined
def _frame_job(graph: Graph, solution: Solution, future: Future, window: Window, costs: Costs, index: int) -> None:
    following = graph.job_after[window.node[window.node[index].job_before].original]
    _stand_in(window, index, solution.machine[following], INT(0), following)
    window.node[index].lag = graph.lag[following]
    if following < graph.nobody:
        _price_exit(graph, future, window, costs, index, future.by_job[following], solution.latest[following], 0)
    elif following > graph.nobody:
        way_out, job = window.exit[index], following - graph.nobody - 1 - len(graph.last_operation)
        way_out.cap_price = costs.cap_price
        if len(graph.due):
            way_out.due, way_out.weight = graph.due[job], costs.tardiness * graph.weight[job]


@step
def read_order(window: Window) -> None:
    count = 0
    for index in window.at_slot[: SLOTS_PER_NODE * (window.state[0].nodes + 1)]:
        if index != FREE:
            window.order[count] = index
            count += 1


@step
def write_back(window: Window, genes: Array, first: int) -> None:
    read_order(window)
    for offset in range(window.state[0].nodes):
        node = window.node[window.order[offset]]
        genes[ORDER, first + offset], genes[MODE, node.original] = node.original, node.mode
