"""Annealing inside a window."""

import math

from hybridfjsp.heuristics.kernels.compiling import Array, fill, inlined, kernel
from hybridfjsp.heuristics.kernels.randomness import below, exponential, uniform
from hybridfjsp.heuristics.plans.costs import Costs
from hybridfjsp.heuristics.plans.graph import Graph
from hybridfjsp.heuristics.walk.framing import read_order, write_back
from hybridfjsp.heuristics.walk.future import Future, fade
from hybridfjsp.heuristics.walk.moves import propose
from hybridfjsp.heuristics.walk.retiming import begin_move, retime, undo
from hybridfjsp.heuristics.walk.window import FREE, SLOTS_PER_NODE, Window, arrival_at, lateness_at, setup_after

_MOVES_BETWEEN_PRICINGS = 2  # for each node
_BLUR = 0.3  # in usual times
_PICKS_PER_NODE = 3
_HOMESICKNESS = 4.0  # interest in a node that has moved, in the same measure as the next
_LEAST_INTEREST = 0.1  # in a node that holds nothing up, against one that makes a usual job late


@kernel
def walk(
    graph: Graph,
    genes: Array,
    future: Future,
    window: Window,
    costs: Costs,
    random: Array,
    first: int,
    moves: int,
    temperature: float,
) -> None:
    """Takes an open window, and writes what becomes of it into the genes from place `first` on."""
    state = window.state[0]
    whole, lateness = state.nodes == graph.nobody, 0.0
    for index in range(window.capacity + 1, state.ends, 2):
        lateness += lateness_at(window, costs, index, window.node[index].end)
    while moves > 0:
        _sort(window, 0.5 * uniform(random))
        picks = _draw_picks(graph, window, costs, random, _price(graph, future, window, costs))
        batch = min(moves, _MOVES_BETWEEN_PRICINGS * state.nodes)
        moves -= batch
        for _ in range(batch if picks else 0):
            begin_move(window)
            placed = propose(graph, window, costs, random, window.picks[below(random, picks)])
            if placed and retime(graph, window, costs, temperature * exponential(random)):
                lateness += state.lateness
                if whole and lateness < state.least_lateness:
                    state.least_lateness = lateness
                    write_back(window, window.best, first)
            else:
                undo(graph, window)
        read_order(window)
    write_back(window, genes, first)


@inlined
def _sort(window: Window, angle: float) -> None:
    """Gives out slots anew, by a time near each node's end. The better they follow time, the more moves find one."""
    order, size = window.order, window.state[0].nodes
    for place in range(1, size):
        index = order[place]
        node = window.node[index]
        while place:
            other = order[place - 1]
            earlier = window.node[other].end - angle * window.node[other].time <= node.end - angle * node.time
            if earlier or other == node.before or other == node.job_before:
                break
            order[place] = other
            place -= 1
        order[place] = index
    fill(window.at_slot[: SLOTS_PER_NODE * (size + 1)], FREE)
    for place in range(size):
        window.node[order[place]].slot = SLOTS_PER_NODE * (place + 1)
        window.at_slot[SLOTS_PER_NODE * (place + 1)] = order[place]


@inlined
def _price(graph: Graph, future: Future, window: Window, costs: Costs) -> float:
    """Works the marginal costs back from the exits. Returns the sum of the interest in all nodes."""
    state, blur, total = window.state[0], _BLUR * costs.usual_time, 0.0
    for index in range(window.capacity + 1, state.ends, 2):
        node, way_out = window.node[index], window.exit[index]
        price = way_out.slope + way_out.weight * fade(node.end - way_out.due, blur)
        price += way_out.cap_price * fade(node.end - costs.cap, blur)
        node.by_job = node.by_machine = price / future.stretch[node.machine] if way_out.in_open_time else price
    for place in range(state.nodes - 1, -1, -1):
        index = window.order[place]
        node = window.node[index]
        price = costs.haste + window.node[node.after].by_machine + window.node[node.job_after].by_job
        free = window.node[node.before].end + setup_after(graph, window, node.machine, node.before, index)
        node.by_machine = price * fade(free - arrival_at(graph, window, index, node.machine), blur)
        node.by_job = price - node.by_machine
        total += _interest(window, costs, index)
    return total


@inlined
def _interest(window: Window, costs: Costs, index: int) -> float:
    node = window.node[index]
    saving = costs.energy * costs.usual_power + _HOMESICKNESS * node.moved * costs.usual_weight
    return math.sqrt(max(0.0, node.by_job + node.by_machine) + _LEAST_INTEREST * costs.usual_weight + saving)


@inlined
def _draw_picks(graph: Graph, window: Window, costs: Costs, random: Array, total: float) -> int:
    size, count, share = window.state[0].nodes, 0, uniform(random)
    for index in window.order[:size]:
        if window.node[index].original < graph.operations:
            share += _PICKS_PER_NODE * size * _interest(window, costs, index) / total
            while count < int(share):
                window.picks[count] = index
                count += 1
    return count
