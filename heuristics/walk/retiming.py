"""Changes a window, retimes only what that changes, and takes it back if it does not pay."""

import numpy as np

from hybridfjsp.heuristics.kernels.compiling import inlined, lowest_bit, step
from hybridfjsp.heuristics.plans.costs import Costs
from hybridfjsp.heuristics.plans.graph import Graph
from hybridfjsp.heuristics.walk.window import (
    FREE,
    SLOTS_PER_NODE,
    Window,
    end_behind,
    has_moved,
    is_inside,
    lateness_at,
    reached,
)

LIFTED = -2  # as a slot
_MISSED_WINDOW = 1000.0  # the price of starting maintenance late, against that of a late job


@inlined
def begin_move(window: Window) -> None:
    state = window.state[0]
    state.retimed = state.lifted = state.pending = state.highest = 0
    state.lowest = len(window.at_slot)
    state.change = state.lateness = state.promised = 0.0


@inlined
def _unlink(window: Window, index: int) -> None:
    node = window.node[index]
    window.node[node.before].after, window.node[node.after].before = node.after, node.before
    window.at_slot[np.uint64(node.slot)], node.slot = FREE, LIFTED


@inlined
def _link(graph: Graph, window: Window, index: int, mode: int, leader: int, slot: int) -> None:
    node = window.node[index]
    node.mode, node.machine, node.time = mode, graph.mode_machine[mode], graph.mode_time[mode]
    node.before, node.after, node.slot = leader, window.node[leader].after, slot
    window.node[leader].after = window.node[node.after].before = window.at_slot[np.uint64(slot)] = index


@inlined
def lift(window: Window, index: int) -> None:
    """Takes an operation off its machine."""
    state, node = window.state[0], window.node[index]
    entry = window.lifted[state.lifted]
    entry.node, entry.before, entry.mode, entry.slot = index, node.before, node.mode, node.slot
    state.lifted += 1
    _unlink(window, index)


@inlined
def _energy_in(graph: Graph, window: Window, index: int, mode: int) -> int:
    node, machine = window.node[index], graph.mode_machine[mode]
    trips = graph.travel[window.node[node.job_before].machine, machine]
    trips += graph.travel[machine, window.node[node.job_after].machine]
    return graph.mode_energy[mode] + trips * graph.transport_power


@step
def put(graph: Graph, window: Window, costs: Costs, index: int, mode: int, leader: int, below_slot: int) -> bool:
    """Puts a lifted operation behind `leader`, if there is a free slot between its neighbours and under this one."""
    node = window.node[index]
    low = max(window.node[leader].slot, window.node[node.job_before].slot)
    high = min(window.node[window.node[leader].after].slot, below_slot)
    slot = middle = (low + high) >> 1 if high - low < 8 * SLOTS_PER_NODE else low + 4 * SLOTS_PER_NODE
    while slot > low and window.at_slot[np.uint64(slot)] != FREE:
        slot -= 1
    if slot <= low:
        slot = max(middle, low) + 1
        while slot < high and window.at_slot[np.uint64(slot)] != FREE:
            slot += 1
    if slot >= high:
        return False
    if costs.energy:
        added = _energy_in(graph, window, index, mode) - _energy_in(graph, window, index, node.mode)
        window.state[0].change += costs.energy * added
    _link(graph, window, index, mode, leader, slot)
    return True


@inlined
def _log(window: Window, index: int) -> None:
    state, node = window.state[0], window.node[index]
    entry = window.retimed[np.uint64(state.retimed)]
    entry.node, entry.end, entry.last_operation, entry.moved = index, node.end, node.last_operation, node.moved
    state.retimed += 1


@inlined
def _note_move(window: Window, costs: Costs, index: int, moved: int) -> None:
    node = window.node[index]
    window.state[0].change += costs.move * (float(moved) - float(node.moved))
    node.moved = moved


@step
def _settle(graph: Graph, window: Window, costs: Costs, index: int) -> None:
    state, node, time = window.state[0], window.node[index], reached(graph, window, index)
    _log(window, index)
    lateness = lateness_at(window, costs, index, time) - lateness_at(window, costs, index, node.end)
    if costs.move and window.exit[index].of_machine:
        _note_move(window, costs, index, has_moved(graph, window, costs, index))
    state.lateness += lateness
    state.change += lateness + window.exit[index].slope * (time - node.end)
    node.end = time


@inlined
def _touch(graph: Graph, window: Window, costs: Costs, index: int, promise: float) -> None:
    """Notes that a node must be retimed, and what that is likely to cost."""
    if not is_inside(window, index):
        _settle(graph, window, costs, index)
        return
    state, node = window.state[0], window.node[index]
    word, bit = np.uint64(node.slot >> 6), np.uint64(1) << np.uint64(node.slot & 63)
    state.pending += window.dirty[word] & bit == 0
    window.dirty[word] |= bit
    node.promised += promise
    state.promised += promise


@step
def _touch_moved(graph: Graph, window: Window, costs: Costs, index: int) -> None:
    state = window.state[0]
    _touch(graph, window, costs, index, 0.0)
    if is_inside(window, index):
        state.lowest, state.highest = (
            min(state.lowest, window.node[index].slot),
            max(state.highest, window.node[index].slot),
        )


@step
def retime(graph: Graph, window: Window, costs: Costs, allowed: float) -> bool:
    """Whether the move costs no more than is allowed. It is given up once its cost so far and the marginal cost
    of the delays still under way pass that, which mostly takes a handful of nodes."""
    state = window.state[0]
    for entry in window.lifted[: state.lifted]:
        node = window.node[entry.node]
        _touch_moved(graph, window, costs, entry.node)
        _touch_moved(graph, window, costs, node.after)
        _touch_moved(graph, window, costs, window.node[entry.before].after)
        if entry.mode != node.mode:
            _touch_moved(graph, window, costs, node.job_after)
    word, alive = np.uint64(state.lowest >> 6), True
    while state.pending:
        while window.dirty[word] == 0:
            word += np.uint64(1)
        slot = np.int64(word) * 64 + np.int64(lowest_bit(window.dirty[word]))
        window.dirty[word] &= window.dirty[word] - np.uint64(1)
        index = window.at_slot[np.uint64(slot)]
        node = window.node[index]
        alive = alive and (slot <= state.highest or state.change + state.promised <= allowed)
        state.pending -= 1
        state.promised -= node.promised
        node.promised = 0
        if not alive:
            continue
        delay, last_operation = end_behind(graph, window, index, node.before) - node.end, node.original
        if node.original >= graph.operations:
            last_operation, limit = window.node[node.before].last_operation, graph.must_end[node.mode]
            missed = _MISSED_WINDOW * costs.overrun * (max(node.end + delay, limit) - max(node.end, limit))
            state.change += missed
            state.lateness += missed
        elif len(graph.pinned) and node.end + delay > graph.must_end[node.mode]:
            alive = False
        moved = has_moved(graph, window, costs, index)
        if delay or last_operation != node.last_operation or moved != node.moved:
            _log(window, index)
            _note_move(window, costs, index, moved)
            node.end += delay
            node.last_operation = last_operation
            state.change += costs.haste * delay
            _touch(graph, window, costs, node.after, window.node[node.after].by_machine * delay)
            _touch(graph, window, costs, node.job_after, window.node[node.job_after].by_job * delay)
    return alive and state.change <= allowed


@step
def undo(graph: Graph, window: Window) -> None:
    state = window.state[0]
    for place in range(state.retimed - 1, -1, -1):
        entry = window.retimed[np.uint64(place)]
        node = window.node[entry.node]
        node.end, node.last_operation, node.moved = entry.end, entry.last_operation, entry.moved
    for entry in window.lifted[: state.lifted]:
        if window.node[entry.node].slot != LIFTED:
            _unlink(window, entry.node)
    for place in range(state.lifted - 1, -1, -1):
        entry = window.lifted[place]
        _link(graph, window, entry.node, entry.mode, entry.before, entry.slot)
