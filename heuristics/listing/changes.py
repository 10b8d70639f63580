"""Changes to an order that keep each node behind all that feed it. Each returns the positions between which it lies."""

from typing import NamedTuple

import numpy as np

from hybridfjsp.heuristics.kernels.compiling import INT, Array, inlined, scratch, step
from hybridfjsp.heuristics.kernels.randomness import below, uniform
from hybridfjsp.heuristics.listing.timetable import Timetable
from hybridfjsp.heuristics.plans.costs import Costs
from hybridfjsp.heuristics.plans.graph import NODE, Graph, changeover
from hybridfjsp.heuristics.plans.solution import MODE, ORDER, VEHICLE
from hybridfjsp.heuristics.timing.links import PackedLinks

NO_CHANGE = -1
_OTHER_VEHICLE_CHANCE = 0.3
_TRADING_CHANCE = 0.3  # that two vehicles trade their tours from there on, for a while or for good
_EXCHANGE_CHANCE = 0.3  # of machines with a neighbour, if the mode is new
_FURTHER_CHANCE = 0.5  # that a shift passes one more node
_SEEKING_CHANCE = 0.3  # that it goes on to where it needs no changeover
_SECOND_CHANCE = 0.1  # that a neighbour shifts too
_HOMING_CHANCE = 0.5  # for an operation that has moved, where that has a price
_NEARBY, _SHORT_TRADE = 3, 24  # positions


class Habits(NamedTuple):
    """The chances of those changes that some shops have no use for."""

    new_mode: float
    past_any: float  # that a shift counts all nodes, and not only those on its machine
    staying: float  # that a new mode is on the machine of a neighbour in the job, which saves a trip


class Workspace(NamedTuple):
    kept: Array  # the genes before the change
    carried: Array
    is_carried: Array


def new_workspace(table: Timetable) -> Workspace:
    nodes = len(table.position)
    return Workspace(np.zeros_like(table.genes), scratch(nodes, NODE), scratch(nodes, np.bool_))


@inlined
def change(
    graph: Graph, links: PackedLinks, table: Timetable, work: Workspace, costs: Costs, habits: Habits, random: Array
) -> tuple[int, int]:
    last, here = len(table.position) - 1, INT(below(random, len(table.position)))
    node, low, high, shifts = table.genes[ORDER, here], here, here, True
    if costs.move and uniform(random) < _HOMING_CHANCE and _has_moved(graph, table, costs, here):
        return _go_home(graph, table, work, costs, node)
    if table.genes[VEHICLE, node] and links.vehicles > 1 and uniform(random) < _OTHER_VEHICLE_CHANCE:
        if uniform(random) < _TRADING_CHANCE:
            high = min(last, here + INT(below(random, _SHORT_TRADE if below(random, 2) else 2 * last)))
        _trade_vehicles(links, table, random, here, high)
        shifts = high == here and below(random, 3) > 0
    elif node < graph.operations and uniform(random) < habits.new_mode:
        old = table.genes[MODE, node]
        low, high = _change_modes(graph, table, costs, habits, random, node)
        shifts = old == table.genes[MODE, node] or below(random, 2) == 0
    while shifts:
        there = _target(graph, table, habits, random, here)
        _shift(table, work, here, there)
        low, high, shifts = min(low, here, there), max(high, here, there), uniform(random) < _SECOND_CHANCE
        here = min(last, max(0, there + INT(below(random, 2 * _NEARBY + 1)) - _NEARBY))
    return low, high


@inlined
def _has_moved(graph: Graph, table: Timetable, costs: Costs, here: int) -> bool:
    node = table.genes[ORDER, here]
    if node >= graph.operations or costs.former[node] < 0:
        return False
    machine, before = _machine(graph, table, node), graph.nobody
    for position in range(here - 1, -1, -1):
        other = table.genes[ORDER, position]
        if other < graph.operations and _machine(graph, table, other) == machine:
            before = INT(other)
            break
    return bool(costs.former[node] != machine * graph.size + before)


@step
def _go_home(graph: Graph, table: Timetable, work: Workspace, costs: Costs, node: int) -> tuple[int, int]:
    """An operation goes back to its former machine, and as near as it is to the place behind its predecessor there."""
    machine, before = divmod(costs.former[node], graph.size)
    here, low = table.position[node], table.position[node + table.fetching]
    if _machine(graph, table, node) != machine:
        _go_to(graph, table, costs, node, machine)
    there = table.position[before] if before < graph.operations else -1
    if there < here:
        there += 1
        while there < here and _machine(graph, table, table.genes[ORDER, there]) != machine:
            there += 1
    _shift(table, work, here, there)
    return min(low, there), max(here, there)


@inlined
def _trade_vehicles(links: PackedLinks, table: Timetable, random: Array, here: int, until: int) -> None:
    genes = table.genes
    one = genes[VEHICLE, genes[ORDER, here]]
    other = NODE(1 + (one + below(random, links.vehicles - 1)) % links.vehicles)
    for node in genes[ORDER, here : until + 1]:
        if genes[VEHICLE, node] == one or genes[VEHICLE, node] == other:
            genes[VEHICLE, node] ^= one ^ other


@inlined
def _change_modes(
    graph: Graph, table: Timetable, costs: Costs, habits: Habits, random: Array, node: int
) -> tuple[int, int]:
    """Of an operation, and perhaps of its neighbours in its job or of one on its new machine."""
    home, one, other = _machine(graph, table, node), node, node
    table.genes[MODE, node] = _draw_mode(graph, costs, random, node)
    if uniform(random) < habits.staying:
        beside = graph.job_before[node] if below(random, 2) else graph.job_after[node]
        if beside < graph.operations:
            _go_to(graph, table, costs, node, _machine(graph, table, beside))
    if uniform(random) < habits.staying:
        one = _take_along(graph, table, costs, node, home, below(random, 2))
    if home != _machine(graph, table, node) and uniform(random) < _EXCHANGE_CHANCE:
        other = _send_neighbour(graph, table, costs, random, node, home)
    position, fetching = table.position, table.fetching
    low = min(position[node + fetching], position[one + fetching], position[other + fetching])
    return low, max(position[node], position[one], position[other])


@inlined
def _machine(graph: Graph, table: Timetable, node: int) -> int:
    """All trips count as being on one more."""
    return INT(graph.mode_machine[table.genes[MODE, node]]) if node < graph.nobody else -1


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
    """The job's next or earlier steps that share an operation's former machine follow it. Returns the farthest."""
    machine = _machine(graph, table, node)
    while True:
        beside = graph.job_after[node] if onward else graph.job_before[node]
        if beside >= graph.operations or _machine(graph, table, beside) != home:
            return node
        if not _go_to(graph, table, costs, beside, machine):
            return node
        node = beside


@inlined
def _send_neighbour(graph: Graph, table: Timetable, costs: Costs, random: Array, node: int, home: int) -> int:
    """The operation before or behind one on its machine goes to another machine, if it can. Returns which."""
    machine, way = _machine(graph, table, node), 2 * INT(below(random, 2)) - 1
    there = table.position[node] + way
    while 0 <= there < len(table.position):
        other = table.genes[ORDER, there]
        if other < graph.operations and _machine(graph, table, other) == machine:
            return other if _go_to(graph, table, costs, other, home) else node
        there += way
    return node


@inlined
def _target(graph: Graph, table: Timetable, habits: Habits, random: Array, here: int) -> int:
    node, way = table.genes[ORDER, here], 2 * INT(below(random, 2)) - 1
    machine, steps, there = _machine(graph, table, node), 1, here
    while uniform(random) < _FURTHER_CHANCE:
        steps += 1
    if uniform(random) < habits.past_any:
        return min(len(table.position) - 1, max(0, here + way * (steps + INT(below(random, 3 * steps)))))
    seeking, position = graph.setups.exist and uniform(random) < _SEEKING_CHANCE, here + way
    while 0 <= position < len(table.position) and (steps > 0 or seeking):
        other = table.genes[ORDER, position]
        if _machine(graph, table, other) == machine:
            there, steps = position, steps - 1
            if seeking and steps <= 0 and max(node, other) < graph.operations:
                seeking = changeover(graph, machine, other, node, False) > graph.setups.own[node]
        position += way
    return there


@inlined
def _shift(table: Timetable, work: Workspace, here: int, there: int) -> None:
    """A node goes past a position, with all between that it feeds or that feeds it."""
    order, way = table.genes[ORDER], 1 if there > here else -1
    carried, free, arcs = 0, here, table.behind if way > 0 else table.before
    work.is_carried[order[here]] = True
    for position in range(here, there + way, way):
        node = order[position]
        if not work.is_carried[node]:
            order[free], table.position[node] = node, free
            free += way
            continue
        work.carried[carried], work.is_carried[node] = node, False
        carried += 1
        for other in arcs.node[arcs.first[node] : arcs.first[node + 1]]:
            work.is_carried[other] = way * (there - table.position[other]) >= 0
    for node in work.carried[:carried]:
        order[free], table.position[node] = node, free
        free += way


@inlined
def sort_by_time(table: Timetable) -> tuple[int, int]:
    """So that neighbours in the order are neighbours in time. Each machine's order stays."""
    order, low, high = table.genes[ORDER], len(table.position), NO_CHANGE
    for position in range(1, len(order)):
        node, there = order[position], position
        while there and table.begin[order[there - 1]] > table.begin[node] and not _feeds(table, order[there - 1], node):
            order[there], table.position[order[there - 1]] = order[there - 1], there
            there -= 1
        if there < position:
            order[there], table.position[node], low, high = node, there, min(low, there), position
    return low, high


@inlined
def _feeds(table: Timetable, one: int, other: int) -> bool:
    found = False
    for node in table.behind.node[table.behind.first[one] : table.behind.first[one + 1]]:
        found |= node == other
    return found


@inlined
def copy_stretch(target: Array, source: Array, position: Array, low: int, high: int) -> None:
    for place in range(low, high + 1):
        node = target[ORDER, place] = source[ORDER, place]
        target[MODE, node], target[VEHICLE, node], position[node] = source[MODE, node], source[VEHICLE, node], place
