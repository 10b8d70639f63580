"""Changes to an order that keep each node behind all that feed it. Each returns the positions between which it lies."""

from typing import NamedTuple

import numpy as np

from hybridfjsp.heuristics.kernels.compiling import INT, Array, inlined, scratch
from hybridfjsp.heuristics.kernels.randomness import below, uniform
from hybridfjsp.heuristics.listing.timetable import Timetable
from hybridfjsp.heuristics.plans.costs import Costs
from hybridfjsp.heuristics.plans.graph import NODE, Graph, changeover
from hybridfjsp.heuristics.plans.solution import MODE, ORDER, VEHICLE
from hybridfjsp.heuristics.timing.links import PackedLinks
from hybridfjsp.models.ticks.links import OUTSIDE

NO_CHANGE = -1


class Habits(NamedTuple):
    """The chances of each kind of change."""

    new_mode: float
    exchange: float  # of machines with a neighbour, if the mode is new
    other_vehicle: float
    past_any: float  # that a shift counts all nodes, and not only those on its machine
    further: float  # of one more
    seeking: float  # that it goes on to where it needs no setup
    second: float  # that a neighbour shifts too
    staying: float  # that a new mode is on the machine of a neighbour in the job, which saves a trip
    trading: float  # that two vehicles trade their tours from there on, for a while or for good


class Workspace(NamedTuple):
    kept: Array  # the genes before the change
    carried: Array
    is_carried: Array


def new_workspace(graph: Graph) -> Workspace:
    return Workspace(np.zeros((3, graph.nobody), NODE), scratch(graph.nobody, NODE), scratch(graph.nobody, np.bool_))


@inlined
def change(
    graph: Graph, links: PackedLinks, table: Timetable, work: Workspace, costs: Costs, habits: Habits, random: Array
) -> tuple[int, int]:
    genes, here = table.genes, INT(below(random, graph.nobody))
    node, low, high, shifts = genes[ORDER, here], here, here, True
    if node < graph.operations and links.vehicles > 1 and uniform(random) < habits.other_vehicle:
        one = genes[VEHICLE, node]
        other = NODE(1 + (one + below(random, links.vehicles - 1)) % links.vehicles)
        if uniform(random) < habits.trading:
            high = min(graph.nobody - 1, here + INT(below(random, 16 if below(random, 2) else 2 * graph.nobody)))
            for each in genes[ORDER, here : high + 1]:
                if genes[VEHICLE, each] == one or genes[VEHICLE, each] == other:
                    genes[VEHICLE, each] ^= one ^ other
            return here, high
        genes[VEHICLE, node], shifts = other, below(random, 3) > 0
    if node < graph.operations and uniform(random) < habits.new_mode:
        old, genes[MODE, node] = genes[MODE, node], _draw_mode(graph, costs, random, node)
        if uniform(random) < habits.staying:
            beside = graph.job_before[node] if below(random, 2) else graph.job_after[node]
            if beside < graph.operations:
                _go_to(graph, table, costs, node, _machine(graph, table, beside))
        if uniform(random) < habits.staying:
            there = _take_along(graph, table, costs, node, graph.mode_machine[old], below(random, 2))
            low, high = min(low, there), max(high, there)
        shifts = (shifts and old == genes[MODE, node]) or below(random, 2) == 0
        if graph.mode_machine[old] != _machine(graph, table, node) and uniform(random) < habits.exchange:
            there = _send_neighbour(graph, table, costs, random, here, graph.mode_machine[old])
            low, high = min(low, there), max(high, there)
    while shifts:
        there = _target(graph, table, habits, random, here)
        _shift(links, table, work, here, there)
        low, high, shifts = min(low, here, there), max(high, here, there), uniform(random) < habits.second
        here = min(graph.nobody - 1, max(0, there + INT(below(random, 7)) - 3))
    return low, high


@inlined
def _machine(graph: Graph, table: Timetable, node: int) -> int:
    return graph.mode_machine[table.genes[MODE, node]]


@inlined
def _draw_mode(graph: Graph, costs: Costs, random: Array, node: int) -> int:
    option = graph.first_option[node] + below(random, graph.first_option[node + 1] - graph.first_option[node])
    if costs.energy:
        first = graph.option_first_mode[option]
        return NODE(first + below(random, graph.option_first_mode[option + 1] - first))
    return costs.option_mode[option]


@inlined
def _go_to(graph: Graph, table: Timetable, costs: Costs, node: int, machine: int) -> bool:
    for option in range(graph.first_option[node], graph.first_option[node + 1]):
        if graph.mode_machine[costs.option_mode[option]] == machine:
            table.genes[MODE, node] = costs.option_mode[option]
            return True
    return False


@inlined
def _take_along(graph: Graph, table: Timetable, costs: Costs, node: int, home: int, onward: int) -> int:
    """The job's next or earlier steps that share a node's former machine follow it. Returns the farthest position."""
    machine = _machine(graph, table, node)
    while True:
        beside = graph.job_after[node] if onward else graph.job_before[node]
        if beside >= graph.operations or _machine(graph, table, beside) != home:
            return table.position[node]
        if not _go_to(graph, table, costs, beside, machine):
            return table.position[node]
        node = beside


@inlined
def _send_neighbour(graph: Graph, table: Timetable, costs: Costs, random: Array, here: int, home: int) -> int:
    """The next operation before or behind a position on its machine goes to another machine, if it can."""
    machine, way = _machine(graph, table, table.genes[ORDER, here]), 2 * INT(below(random, 2)) - 1
    there = here + way
    while 0 <= there < graph.nobody:
        other = table.genes[ORDER, there]
        if other < graph.operations and _machine(graph, table, other) == machine:
            return there if _go_to(graph, table, costs, other, home) else here
        there += way
    return here


@inlined
def _target(graph: Graph, table: Timetable, habits: Habits, random: Array, here: int) -> int:
    node, way = table.genes[ORDER, here], 2 * INT(below(random, 2)) - 1
    machine, steps, there = _machine(graph, table, node), 1, here
    while uniform(random) < habits.further:
        steps += 1
    if uniform(random) < habits.past_any:
        return min(graph.nobody - 1, max(0, here + way * (steps + INT(below(random, 3 * steps)))))
    seeking, position = graph.setups.exist and uniform(random) < habits.seeking, here + way
    while 0 <= position < graph.nobody and (steps > 0 or seeking):
        other = table.genes[ORDER, position]
        if _machine(graph, table, other) == machine:
            there, steps = position, steps - 1
            if seeking and steps <= 0 and max(node, other) < graph.operations:
                seeking = changeover(graph, machine, other, node, False) > graph.setups.own[node]
        position += way
    return there


@inlined
def _shift(links: PackedLinks, table: Timetable, work: Workspace, here: int, there: int) -> None:
    """A node goes past a position, with all between that it feeds or that feeds it."""
    order, way = table.genes[ORDER], 1 if there > here else -1
    carried, free = 0, here
    work.is_carried[order[here]] = True
    for position in range(here, there + way, way):
        node = order[position]
        if not work.is_carried[node]:
            order[free], table.position[node] = node, free
            free += way
            continue
        work.carried[carried], work.is_carried[node] = node, False
        carried += 1
        if way > 0:
            for other in links.follower[links.follower_first[node] : links.follower_first[node + 1]]:
                work.is_carried[other] = table.position[other] <= there
        else:
            for leg in links.leg[links.leg_first[node] : links.leg_first[node + 1]]:
                if leg.source != OUTSIDE:
                    work.is_carried[leg.source] = table.position[leg.source] >= there
    for node in work.carried[:carried]:
        order[free], table.position[node] = node, free
        free += way


@inlined
def sort_by_time(graph: Graph, links: PackedLinks, table: Timetable) -> tuple[int, int]:
    """So that neighbours in the order are neighbours in time. Each machine's order stays."""
    order, low, high = table.genes[ORDER], graph.nobody, NO_CHANGE
    for position in range(1, graph.nobody):
        node, there = order[position], position
        while there and table.begin[order[there - 1]] > table.begin[node] and not _feeds(links, order[there - 1], node):
            order[there], table.position[order[there - 1]] = order[there - 1], there
            there -= 1
        if there < position:
            order[there], table.position[node], low, high = node, there, min(low, there), position
    return low, high


@inlined
def _feeds(links: PackedLinks, one: int, other: int) -> bool:
    for number in range(links.follower_first[one], links.follower_first[one + 1]):
        if links.follower[number] == other:
            return True
    return False


@inlined
def copy_stretch(target: Array, source: Array, position: Array, low: int, high: int) -> None:
    for place in range(low, high + 1):
        node = target[ORDER, place] = source[ORDER, place]
        target[MODE, node], target[VEHICLE, node], position[node] = source[MODE, node], source[VEHICLE, node], place
