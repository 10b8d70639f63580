"""Machine sequences with heads and tails, kept up to date as tabu search moves one node at a time.

A node's tail is the target less its latest start. That folds calendars and maintenance windows into the makespan: the
longest path is within the target exactly when the makespan is and every window is met.
"""

from typing import NamedTuple

import numpy as np

from hybridfjsp.heuristics.kernels.compiling import Array, copy_into, inlined, scratch, step
from hybridfjsp.heuristics.plans.graph import NODE, Graph, changeover
from hybridfjsp.heuristics.plans.packed import LATE
from hybridfjsp.heuristics.plans.solution import MODE, ORDER
from hybridfjsp.heuristics.timing.calendars import Calendars
from hybridfjsp.heuristics.timing.operations import earliest, held_from, latest


class Sequences(NamedTuple):
    """`line[first[m]:last[m]]` holds machine m's nodes in order, with nobody on either side."""

    genes: Array
    position: Array  # in the order
    line: Array
    first: Array
    last: Array
    place: Array  # in the line
    machine: Array
    time: Array
    setup: Array
    trip: Array  # from the node before it in its job, with that one's wait
    end: Array
    target: Array  # one number
    tail: Array
    exit: Array  # the path that leaves the graph at the node's end
    exits: Array  # the nodes at which a longest path may end, though more follow on their machine
    marked: Array
    held: Array


def new_sequences(graph: Graph) -> Sequences:
    size, machines = graph.size, len(graph.idle_power)
    users = np.concatenate(
        [graph.mode_machine[graph.option_first_mode[:-1]], graph.mode_machine[len(graph.mode_energy) :]]
    )
    room = np.bincount(users, minlength=machines) + 2
    machine, tail = scratch(size, NODE), scratch(size)
    machine[graph.nobody :], tail[graph.nobody :] = graph.stand_in_machine, -LATE
    return Sequences(
        genes=np.zeros((2, graph.nobody), NODE),
        position=scratch(size),
        line=np.full(room.sum(), graph.nobody, NODE),
        first=np.cumsum(room) - room + 1,
        last=scratch(machines),
        place=scratch(size),
        machine=machine,
        time=scratch(size),
        setup=scratch(size),
        trip=scratch(size),
        end=scratch(size),
        target=scratch(1),
        tail=tail,
        exit=scratch(size),
        exits=np.concatenate([np.arange(graph.operations, graph.nobody), graph.pinned, graph.waiting_last]).astype(
            NODE
        ),
        marked=scratch(size, np.bool_),
        held=scratch(size, NODE),
    )


@inlined
def before(state: Sequences, node: int) -> int:
    return state.line[np.uint64(state.place[node] - 1)]


@inlined
def after(state: Sequences, node: int) -> int:
    return state.line[np.uint64(state.place[node] + 1)]


@inlined
def arrival(graph: Graph, state: Sequences, node: int) -> int:
    return max(graph.release[node], state.end[graph.job_before[node]] + state.trip[node])


@inlined
def job_tail(graph: Graph, state: Sequences, node: int) -> int:
    """The longest path from a node's end that does not begin along its machine."""
    following = graph.job_after[node]
    return max(state.tail[following] + state.trip[following], state.exit[node])


@inlined
def free_after(graph: Graph, state: Sequences, machine: int, leader: int) -> int:
    return max(graph.ready[machine], state.end[leader]) if graph.has_past else state.end[leader]


@inlined
def end_from(graph: Graph, state: Sequences, node: int, ready: int, free: int, setup: int) -> int:
    return earliest(graph.calendars, state.genes[MODE, node], state.time[node], ready, free, setup)[1]


@inlined
def tail_from(graph: Graph, state: Sequences, node: int, leaving: int) -> int:
    """Given the longest path from the node's end."""
    limit, mode = state.target[0] - leaving, state.genes[MODE, node]
    return state.target[0] - latest(graph.calendars, mode, state.time[node], limit, state.setup[node])


@inlined
def _setup_tail(calendars: Calendars | None, state: Sequences, node: int) -> int:
    """The longest path from the beginning of a node's setup."""
    if calendars is None:
        return state.tail[node] + state.setup[node]
    if state.setup[node] == 0:
        return state.tail[node]
    start = state.target[0] - state.tail[node]
    return state.target[0] - held_from(calendars, state.genes[MODE, node], start, state.setup[node])


@step
def load_sequences(graph: Graph, state: Sequences, genes: Array) -> None:
    copy_into(state.last, state.first)
    for position in range(graph.nobody):
        node = genes[ORDER, position]
        state.genes[ORDER, position], state.position[node] = node, position
        _assign(graph, state, node, genes[MODE, node])
        machine = state.machine[node]
        state.line[state.last[machine]], state.place[node] = node, state.last[machine]
        state.last[machine] += 1
    for machine in range(len(state.first)):
        state.line[state.last[machine]] = graph.nobody
        _renew_setups(graph, state, machine)
    retime(graph, state, 0, -1)


@step
def aim_at(graph: Graph, state: Sequences, target: int) -> None:
    state.target[0] = target
    for node in state.exits:
        _set_exit(graph, state, node)
    retime(graph, state, graph.nobody, graph.nobody - 1)


@inlined
def _set_exit(graph: Graph, state: Sequences, node: int) -> None:
    wait = graph.lag[graph.job_after[node]] if node < graph.operations else -LATE
    state.exit[node] = max(wait, state.target[0] - graph.must_end[state.genes[MODE, node]])


@inlined
def _assign(graph: Graph, state: Sequences, node: int, mode: int) -> None:
    machine, following = graph.mode_machine[mode], graph.job_after[node]
    state.genes[MODE, node], state.machine[node], state.time[node] = mode, machine, graph.mode_time[mode]
    state.trip[node] = graph.lag[node] + graph.travel[state.machine[graph.job_before[node]], machine]
    state.trip[following] = graph.lag[following] + graph.travel[machine, state.machine[following]]
    _set_exit(graph, state, node)


@inlined
def _renew_setups(graph: Graph, state: Sequences, machine: int) -> None:
    if graph.setups.exist:
        previous = NODE(graph.nobody)
        for node in state.line[state.first[machine] : state.last[machine]]:
            state.setup[node] = changeover(graph, machine, previous, node, state.time[previous] + state.time[node] == 0)
            if node < graph.operations:
                previous = node


@step
def retime(graph: Graph, state: Sequences, lowest: int, highest: int) -> None:
    """Heads from position `lowest` on, and tails from position `highest` down."""
    for node in state.genes[ORDER, lowest:]:
        ready, free = arrival(graph, state, node), free_after(graph, state, state.machine[node], before(state, node))
        state.end[node] = end_from(graph, state, node, ready, free, state.setup[node])
    for position in range(highest, -1, -1):
        node = state.genes[ORDER, np.uint64(position)]
        leaving = max(job_tail(graph, state, node), _setup_tail(graph.calendars, state, after(state, node)))
        state.tail[node] = tail_from(graph, state, node, leaving)


@inlined
def _relink(graph: Graph, state: Sequences, node: int, mode: int, leader: int) -> None:
    """Puts a node directly behind `leader`, or first on the mode's machine if that is nobody."""
    machine = state.machine[node]
    state.last[machine] -= 1
    for place in range(state.place[node], state.last[machine] + 1):
        state.line[place] = state.line[place + 1]
        state.place[state.line[place]] = place
    _renew_setups(graph, state, machine)
    _assign(graph, state, node, mode)
    machine = state.machine[node]
    target = state.first[machine] if leader == graph.nobody else state.place[leader] + 1
    state.last[machine] += 1
    for place in range(state.last[machine], target, -1):
        state.line[place] = state.line[place - 1]
        state.place[state.line[place]] = place
    state.line[target], state.place[node] = node, target
    _renew_setups(graph, state, machine)


@step
def move(graph: Graph, state: Sequences, node: int, mode: int, leader: int) -> bool:
    """Moves a node behind `leader` and mends the order and the times. A move that closes a cycle is taken back."""
    old_mode, old_leader = state.genes[MODE, node], before(state, node)
    _relink(graph, state, node, mode, leader)
    follower, lowest = after(state, node), state.position[node]
    highest = lowest
    if leader != graph.nobody and state.position[leader] > lowest:
        highest = state.position[leader]
        acyclic = _carry(graph, state, node, leader, 1)
    elif follower != graph.nobody and state.position[follower] < lowest:
        lowest = state.position[follower]
        acyclic = _carry(graph, state, node, follower, -1)
    else:
        acyclic = True
    if not acyclic:
        _relink(graph, state, node, old_mode, old_leader)
    elif graph.setups.exist:
        retime(graph, state, 0, graph.nobody - 1)
    else:
        retime(graph, state, lowest, highest)
    return acyclic


@inlined
def _carry(graph: Graph, state: Sequences, node: int, past: int, direction: int) -> bool:
    """Shifts a node past another in the order, with all between them that must stay on its far side."""
    order, begin, stop = state.genes[ORDER], state.position[node], state.position[past] + direction
    state.marked[node] = True
    for position in range(begin + direction, stop, direction):
        other = order[position]
        if direction > 0:
            state.marked[other] = state.marked[graph.job_before[other]] or state.marked[before(state, other)]
        else:
            state.marked[other] = state.marked[graph.job_after[other]] or state.marked[after(state, other)]
    acyclic, held, free = not state.marked[past], 0, begin
    for position in range(begin, stop, direction):
        other = order[position]
        if acyclic and state.marked[other]:
            state.held[held] = other
            held += 1
        else:
            order[free], state.position[other] = other, free
            free += direction
        state.marked[other] = False
    for other in state.held[:held]:
        order[free], state.position[other] = other, free
        free += direction
    return acyclic
