"""All choices of one route for each job, depth first."""

from typing import NamedTuple

from hybridfjsp.heuristics.branching.distances import END, NO_PATH, ZERO, Nodes, copy_paths
from hybridfjsp.heuristics.branching.ordering import Window, force_orders, last_deadline, try_all_orders
from hybridfjsp.heuristics.branching.switching import Switches
from hybridfjsp.heuristics.kernels.compiling import Array, copy_into, inlined, kernel


class Routes(NamedTuple):
    """Level by level, one job each, and within a level by rising `cost[:, 0]`.

    Each column of `cost` adds up to at most `allowance` over the routes up to a level, in any plan that is new.
    """

    first: Array  # by level
    first_node: Array  # by level
    allowance: Array  # by level
    least_rest: Array  # by level: the least energy of the later ones
    cost: Array
    energy: Array
    machine: Array  # by route and step, as are the next three
    time: Array
    head: Array  # its earliest start
    tail: Array  # from its start to the job's completion


class Levels(NamedTuple):
    """The state before each level's choice."""

    paths: Array
    counts: Array  # of members, by machine
    spans: Array  # by machine: its load, and the least time before and after its operations
    cost: Array
    energy: Array
    deadline: Array
    chosen: Array


LOAD, BEFORE, AFTER = range(3)
_LOOKS_PER_WORK = 64  # looking at so many routes takes as long as trying one


@kernel
def search_window(
    routes: Routes, levels: Levels, nodes: Nodes, stack: Array, switches: Switches, window: Window
) -> bool:
    """Finds every new plan. False if the work ran out first."""
    level, last = 0, len(levels.chosen) - 1
    levels.chosen[0] = -1
    while level >= 0 and window.work_left[0] > 0:
        route = levels.chosen[level] = _next_route(routes, levels, window, level)
        if route < 0:
            level -= 1
            continue
        window.work_left[0] -= 1
        energy = levels.energy[level] + routes.energy[route]
        deadline = last_deadline(window, energy + routes.least_rest[level], levels.deadline[level])
        if not _has_room(routes, levels, level, route, deadline):
            continue
        paths, counts = stack[0] if level == last else levels.paths[level + 1], levels.counts[level + 1]
        _add_route(routes, levels, nodes, paths, level, route)
        if level == last:
            try_all_orders(stack, nodes, counts, switches, window, levels.chosen, energy, deadline)
        elif force_orders(paths, routes.first_node[level + 1], nodes, counts, deadline)[0]:
            for column in range(routes.cost.shape[1]):
                levels.cost[level + 1, column] = levels.cost[level, column] + routes.cost[route, column]
            level += 1
            levels.energy[level], levels.deadline[level] = energy, deadline
            levels.chosen[level] = routes.first[level] - 1
    return window.work_left[0] > 0


@inlined
def _next_route(routes: Routes, levels: Levels, window: Window, level: int) -> int:
    for route in range(levels.chosen[level] + 1, routes.first[level + 1]):
        if route % _LOOKS_PER_WORK == 0:
            window.work_left[0] -= 1
        if levels.cost[level, 0] + routes.cost[route, 0] > routes.allowance[level, 0]:
            break
        for column in range(1, routes.cost.shape[1]):
            if levels.cost[level, column] + routes.cost[route, column] > routes.allowance[level, column]:
                break
        else:
            return route
    return -1


@inlined
def _has_room(routes: Routes, levels: Levels, level: int, route: int, deadline: int) -> bool:
    """A quick look at each machine's load, before any path is touched."""
    spans = levels.spans[level + 1]
    for machine in range(len(spans)):
        for part in range(3):
            spans[machine, part] = levels.spans[level, machine, part]
    for place in range(routes.first_node[level + 1] - routes.first_node[level]):
        machine, time = routes.machine[route, place], routes.time[route, place]
        head, tail = routes.head[route, place], routes.tail[route, place]
        if head + tail > deadline:
            return False
        spans[machine, LOAD] += time
        spans[machine, BEFORE] = min(spans[machine, BEFORE], head)
        spans[machine, AFTER] = min(spans[machine, AFTER], tail - time)
    for machine in range(len(spans)):
        if spans[machine, LOAD] and spans[machine, LOAD] + spans[machine, BEFORE] + spans[machine, AFTER] > deadline:
            return False
    return True


@inlined
def _add_route(routes: Routes, levels: Levels, nodes: Nodes, paths: Array, level: int, route: int) -> None:
    first, size, counts = routes.first_node[level], routes.first_node[level + 1], levels.counts[level + 1]
    copy_paths(paths, levels.paths[level], first)
    copy_into(counts, levels.counts[level])
    for place in range(size - first):
        node, machine, tail = first + place, routes.machine[route, place], routes.tail[route, place]
        nodes.time[node], nodes.members[machine, counts[machine]] = routes.time[route, place], node
        counts[machine] += 1
        for column in range(paths.shape[1]):
            paths[node, column] = NO_PATH
        for later in range(place, size - first):
            paths[node, first + later] = tail - routes.tail[route, later]
        paths[node, END] = tail
        for row in range(first):
            paths[row, node] = paths[row, ZERO] + routes.head[route, place]
            paths[row, END] = max(paths[row, END], paths[row, node] + tail)
