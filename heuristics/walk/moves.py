"""The moves of a walk. Each lifts operations and puts them elsewhere, and says whether they all found a place."""

import numpy as np

from hybridfjsp.heuristics.kernels.compiling import Array, inlined, step
from hybridfjsp.heuristics.kernels.randomness import below, uniform
from hybridfjsp.heuristics.plans.costs import Costs
from hybridfjsp.heuristics.plans.graph import NODE, Graph, changeover
from hybridfjsp.heuristics.timing.operations import earliest
from hybridfjsp.heuristics.walk.retiming import LIFTED, lift, put
from hybridfjsp.heuristics.walk.window import MOST_LIFTED, Window, arrival_at, head_of, is_inside, setup_after

_JOB_SHIFTS_UP_TO, _EXCHANGES_UP_TO, _RUNS_UP_TO = 0.3, 0.52, 0.68  # shares of all moves, summed
_IN_PLACE_SHARE = 0.5  # of the moves, where energy has a price
_HOMING_CHANCE = 0.4  # for an operation that has moved
_FURTHER_CHANCE = 0.5  # of one more place
_SEEKING_CHANCE = 0.4
_AT_ONCE_CHANCE = 0.1  # that an operation looks for a place at its arrival
_LONGEST_RUN = 4
_HURRY_CHANCE = 0.45
_LONGER_CHANCE = 0.8  # of one more step of the job
_SHIFT_RANGE = 4.5  # the logarithm of the longest shift over the shortest
_WAITING_PRICE, _NOISE = 0.2, 0.3  # against a tick of a machine's time


@inlined
def propose(graph: Graph, window: Window, costs: Costs, random: Array, index: int) -> bool:
    if window.node[index].moved and uniform(random) < _HOMING_CHANCE:
        return _go_home(graph, window, costs, random, index)
    if costs.energy and uniform(random) < _IN_PLACE_SHARE:
        return _change_mode(graph, window, costs, random, index)
    kind = uniform(random)
    if kind < _JOB_SHIFTS_UP_TO:
        return _shift_job(graph, window, costs, random, index)
    if kind < _EXCHANGES_UP_TO:
        return _exchange(graph, window, costs, random, index)
    return _reinsert(graph, window, costs, random, index, kind < _RUNS_UP_TO and graph.setups.exist)


@inlined
def _draw_mode(graph: Graph, window: Window, costs: Costs, random: Array, index: int) -> int:
    operation = window.node[index].original
    option = graph.first_option[operation] + below(
        random, graph.first_option[operation + 1] - graph.first_option[operation]
    )
    if costs.energy:
        first = graph.option_first_mode[option]
        return NODE(first + below(random, graph.option_first_mode[option + 1] - first))
    return costs.option_mode[option]


@inlined
def _mode_on(graph: Graph, window: Window, costs: Costs, index: int, machine: int) -> tuple[bool, int]:
    node = window.node[index]
    if node.machine == machine:
        return True, node.mode
    for option in range(graph.first_option[node.original], graph.first_option[node.original + 1]):
        if graph.mode_machine[costs.option_mode[option]] == machine:
            return True, costs.option_mode[option]
    return False, node.mode


@inlined
def _slot_after(window: Window, index: int) -> int:
    return window.node[window.node[index].job_after].slot


@inlined
def _leader_at(window: Window, index: int, machine: int, time: float, below_slot: int) -> int:
    """The place on a machine at this time, or the nearest that the operation's job allows."""
    leader, lowest = head_of(window, machine), window.node[window.node[index].job_before].slot
    while True:
        following = window.node[window.node[leader].after]
        if following.slot >= below_slot or (following.slot > lowest and following.end - 0.5 * following.time > time):
            return leader
        leader = window.node[leader].after


@inlined
def _is_operation(graph: Graph, window: Window, index: int) -> bool:
    return is_inside(window, index) and window.node[index].original < graph.operations


@inlined
def _needs_no_setup(graph: Graph, window: Window, machine: int, leader: int, index: int) -> bool:
    following = window.node[window.node[leader].after].original
    if setup_after(graph, window, machine, leader, index) == 0:
        return True
    return (
        following < graph.operations and changeover(graph, machine, window.node[index].original, following, False) == 0
    )


@step
def _wander(graph: Graph, window: Window, random: Array, index: int, machine: int, leader: int, steps: int) -> int:
    """Some places on or back from a leader, and now and then as many more as it takes to save a setup."""
    lowest, highest = window.node[window.node[index].job_before].slot, _slot_after(window, index)
    while uniform(random) < _FURTHER_CHANCE:
        steps += 1
    later, seeking = below(random, 2), graph.setups.exist and uniform(random) < _SEEKING_CHANCE
    while steps > 0 or (seeking and not _needs_no_setup(graph, window, machine, leader, index)):
        node = window.node[leader]
        if (window.node[node.after].slot >= highest) if later else (node.slot <= lowest):
            break
        leader, steps = node.after if later else node.before, steps - 1
    return leader


@inlined
def _change_mode(graph: Graph, window: Window, costs: Costs, random: Array, index: int) -> bool:
    """Another speed or machine, at the same time."""
    node, mode = window.node[index], _draw_mode(graph, window, costs, random, index)
    if mode == node.mode:
        return False
    leader, machine = node.before, graph.mode_machine[mode]
    if machine != node.machine:
        leader = _leader_at(window, index, machine, node.end - 0.5 * node.time, _slot_after(window, index))
    lift(window, index)
    return _put_in_job(graph, window, costs, index, mode, leader)


@inlined
def _reinsert(graph: Graph, window: Window, costs: Costs, random: Array, index: int, with_run: bool) -> bool:
    """One operation, or the run of its family that begins with it, goes to another place, machine or speed."""
    node = window.node[index]
    mode, own_leader, own_mode = _draw_mode(graph, window, costs, random, index), node.before, node.mode
    machine, home, follower = graph.mode_machine[mode], node.machine, node.after
    lift(window, index)
    while with_run and window.state[0].lifted < _LONGEST_RUN and _is_operation(graph, window, follower):
        if (
            setup_after(graph, window, home, index, follower)
            or not _mode_on(graph, window, costs, follower, machine)[0]
        ):
            break
        lift(window, follower)
        follower = window.node[follower].after
    if uniform(random) < _AT_ONCE_CHANCE:
        leader = _leader_at(
            window, index, machine, arrival_at(graph, window, index, machine), _slot_after(window, index)
        )
        steps = 0
    elif machine == home:
        leader, steps = own_leader, int(mode == own_mode)
    else:
        leader, steps = _leader_at(window, index, machine, node.end - 0.5 * node.time, _slot_after(window, index)), 0
    leader = _wander(graph, window, random, index, machine, leader, steps)
    if leader == own_leader and mode == own_mode:
        return False
    for entry in window.lifted[: window.state[0].lifted]:
        if entry.node != index:
            mode = _mode_on(graph, window, costs, entry.node, machine)[1]
        if not _put_in_job(graph, window, costs, entry.node, mode, leader):
            return False
        leader = entry.node
    return True


@step
def _go_home(graph: Graph, window: Window, costs: Costs, random: Array, index: int) -> bool:
    """An operation goes back behind its former predecessor, with some or all of the run that still follows it."""
    machine, before = divmod(costs.former[window.node[index].original], graph.size)
    leader = window.local[before]
    if not (leader < window.state[0].nodes and window.node[leader].original == before):
        leader = head_of(window, machine)
    if window.node[leader].machine != machine or leader == window.node[index].before:
        return False
    follower, whole_run = window.node[index].after, below(random, 2)
    lift(window, index)
    while whole_run and window.state[0].lifted < MOST_LIFTED and _is_operation(graph, window, follower):
        if window.node[follower].moved or follower == leader:
            break
        lift(window, follower)
        follower = window.node[follower].after
    for entry in window.lifted[: window.state[0].lifted]:
        can_come, mode = _mode_on(graph, window, costs, entry.node, machine)
        if not (can_come and _put_in_job(graph, window, costs, entry.node, mode, leader)):
            return False
        leader = entry.node
    return True


@inlined
def _put_in_job(graph: Graph, window: Window, costs: Costs, index: int, mode: int, leader: int) -> bool:
    node = window.node[index]
    if window.node[node.job_before].slot == LIFTED or _slot_after(window, index) == LIFTED:
        return False  # a neighbour in its job is lifted too
    return put(graph, window, costs, index, mode, leader, _slot_after(window, index))


@inlined
def _exchange(graph: Graph, window: Window, costs: Costs, random: Array, index: int) -> bool:
    """Two operations change places."""
    node, mode = window.node[index], _draw_mode(graph, window, costs, random, index)
    machine, home, own_leader = graph.mode_machine[mode], node.machine, node.before
    other = _leader_at(window, index, machine, node.end, _slot_after(window, index))
    other = _wander(graph, window, random, index, machine, other, 2 * (machine == home))
    if not _is_operation(graph, window, other) or other in (index, own_leader, node.after):
        return False
    can_come, other_mode = _mode_on(graph, window, costs, other, home)
    if not can_come:
        return False
    leader = window.node[other].before
    lift(window, index)
    lift(window, other)
    return _put_in_job(graph, window, costs, index, mode, leader) and _put_in_job(
        graph, window, costs, other, other_mode, own_leader
    )


@inlined
def _shift_job(graph: Graph, window: Window, costs: Costs, random: Array, index: int) -> bool:
    """A stretch of a job is taken out and put in again, earlier or later, each step where it seems to cost least."""
    first = last = index
    count, hurry = 1, uniform(random) < _HURRY_CHANCE
    while count < MOST_LIFTED and uniform(random) < _LONGER_CHANCE:
        has_before = is_inside(window, window.node[first].job_before)
        has_after = is_inside(window, window.node[last].job_after)
        if has_before and (hurry or not has_after) and (not has_after or below(random, 2)):
            first = window.node[first].job_before
        elif has_after:
            last = window.node[last].job_after
        else:
            break
        count += 1
    below_slot, index = _slot_after(window, last), first
    for _ in range(count):
        lift(window, index)
        index = window.node[index].job_after
    shift = (
        np.exp(_SHIFT_RANGE * uniform(random))
        * (0.6 * costs.usual_time + 0.1 * window.node[first].time)
        * (-1 if hurry else 1)
    )
    ready = arrival_at(graph, window, first, window.node[first].machine)
    for entry in window.lifted[:count]:
        index = entry.node
        node = window.node[index]
        wanted = max(float(ready), node.end - node.time + shift)
        least, chosen, chosen_leader, chosen_end = np.inf, node.mode, node.before, 0
        for option in range(graph.first_option[node.original], graph.first_option[node.original + 1]):
            machine = graph.mode_machine[costs.option_mode[option]]
            mode = node.mode if machine == node.machine else costs.option_mode[option]
            leader = _leader_at(window, index, machine, wanted, below_slot)
            setup, following = setup_after(graph, window, machine, leader, index), window.node[leader].after
            end = earliest(graph.calendars, mode, graph.mode_time[mode], ready, window.node[leader].end, setup)[1]
            added = setup + graph.mode_time[mode] - setup_after(graph, window, machine, leader, following)
            added += changeover(graph, machine, node.original, window.node[following].original, False)
            cost = added + _WAITING_PRICE * max(0.0, end - wanted) + _NOISE * costs.usual_time * uniform(random)
            if cost < least:
                least, chosen, chosen_leader, chosen_end = cost, mode, leader, end
        if not put(graph, window, costs, index, chosen, chosen_leader, below_slot):
            return False
        ready = chosen_end + window.node[node.job_after].lag
    return True
