"""The shop run forward in time: whenever a machine comes free, a rule picks from the operations that wait for it.

A queue is a heap of which only the top is weighed, so the whole pass takes near-linear time.
"""

from typing import NamedTuple

import numpy as np

from hybridfjsp.heuristics.dispatch.heap import ENTRY, push, remove
from hybridfjsp.heuristics.kernels.compiling import INT, Array, fill, inlined, kernel, scratch
from hybridfjsp.heuristics.plans.construction import append, appended, begin_plan, finish_plan
from hybridfjsp.heuristics.plans.graph import NODE, Graph
from hybridfjsp.heuristics.plans.solution import Machines, Solution, arrivals
from hybridfjsp.heuristics.timing.links import PackedLinks
from hybridfjsp.heuristics.timing.operations import earliest
from hybridfjsp.heuristics.timing.pins import is_booked
from hybridfjsp.models.ticks.links import OUTSIDE

_WEIGHED = 31  # entries at the top of a queue
_REKEYED_SHARE = 8  # a long queue gets new keys when one in so many of its operations has gone


class Rule(NamedTuple):
    """The operation with the least index goes first, in the mode in which its end plus `mode_price` is least.

    index = base + max(floor, urgent_at - start) + setup_price × setup + delay_price × (begin of the setup)
            + arrival_price × arrival
    """

    base: Array  # by operation, like the next two
    floor: Array
    urgent_at: Array
    setup_price: float
    delay_price: float
    arrival_price: float
    foresight: int  # an operation joins the queues this long before its workpiece is ready
    patience: int  # no operation is booked further ahead than this
    option_mode: Array
    mode_price: Array


class Queues(NamedTuple):
    events: Array  # a heap by time: of operations that become ready, and of machines (from -1 down) that come free
    entries: Array
    first: Array  # by machine, like the next three
    length: Array
    taken: Array  # since its keys were renewed
    is_awake: Array
    is_placed: Array  # by operation, like the next
    awaited: Array  # how many of its workpieces have yet to be placed


def new_queues(graph: Graph) -> Queues:
    machines = len(graph.idle_power)
    room = np.bincount(graph.mode_machine[graph.option_first_mode[:-1]], minlength=machines)
    return Queues(
        events=np.recarray(machines + len(graph.last_operation), ENTRY),
        entries=np.recarray(room.sum(), ENTRY),
        first=np.cumsum(room) - room,
        length=scratch(machines),
        taken=scratch(machines),
        is_awake=scratch(machines, np.bool_),
        is_placed=scratch(graph.operations, np.bool_),
        awaited=scratch(graph.operations),
    )


@kernel
def dispatch(graph: Graph, solution: Solution, machines: Machines, queues: Queues, rule: Rule) -> None:
    """Leaves a placed solution."""
    begin_plan(graph, solution, machines)
    fill(queues.length, 0)
    fill(queues.taken, 0)
    for node in range(graph.operations):
        queues.is_placed[node], queues.awaited[node] = False, 0
    for node in range(graph.operations):
        if not is_booked(graph.calendars, node):
            for number in range(_follower_count(graph.links, graph, NODE(node))):
                queues.awaited[_follower(graph.links, graph, NODE(node), number)] += 1
    pending, placed = INT(0), INT(0)
    for node in range(graph.operations):
        if queues.awaited[node] == 0 and not is_booked(graph.calendars, node):
            push(
                queues.events,
                pending,
                _ready(graph.links, graph, solution, machines, NODE(node)) - rule.foresight - 0.5,
                node,
            )
            pending += 1
    while pending:
        now, event = queues.events[0].key, queues.events[0].number
        remove(queues.events, pending, INT(0))
        pending -= 1
        if event >= 0:
            pending = _join(graph, solution, machines, queues, rule, NODE(event), now, pending)
            continue
        machine, again = -1 - event, now
        if now >= _opens(graph, machines, queues, rule, machine, now):
            node, mode, begin = _choose(graph, solution, machines, queues, rule, machine, now)
            if node == graph.nobody or begin > now + rule.patience:  # more work may turn up before then
                again = max(now + rule.patience, (now + begin) / 2)
            else:
                placed = append(graph, solution, machines, node, mode, placed)
                queues.is_placed[node] = True
                for number in range(_follower_count(graph.links, graph, node)):
                    follower = _follower(graph.links, graph, node, number)
                    queues.awaited[follower] -= 1
                    if queues.awaited[follower] == 0:
                        ready = _ready(graph.links, graph, solution, machines, follower) - rule.foresight
                        push(queues.events, pending, max(now, ready) - 0.5, INT(follower))
                        pending += 1
        queues.is_awake[machine] = queues.length[machine] > 0
        if queues.is_awake[machine]:
            push(queues.events, pending, _opens(graph, machines, queues, rule, machine, again), event)
            pending += 1
    finish_plan(graph, solution, machines, placed)


@inlined
def _follower_count(links: PackedLinks | None, graph: Graph, node: int) -> int:
    if links is None:
        return INT(graph.job_after[node] < graph.nobody)
    return INT(links.follower_first[node + 1] - links.follower_first[node])


@inlined
def _follower(links: PackedLinks | None, graph: Graph, node: int, number: int) -> int:
    if links is None:
        return graph.job_after[node]
    return links.follower[links.follower_first[node] + number]


@inlined
def _ready(links: PackedLinks | None, graph: Graph, solution: Solution, machines: Machines, node: int) -> float:
    """When an operation's workpieces may all leave for it."""
    ready = max(graph.release[node], solution.end[graph.job_before[node]] + graph.lag[node])
    if links is None:
        return float(ready)
    for leg in links.leg[links.leg_first[node] : links.leg_first[node + 1]]:
        ready = max(ready, leg.ready if leg.source == OUTSIDE else machines.holdings.leaves[leg.source])
    return float(ready)


@inlined
def _opens(graph: Graph, machines: Machines, queues: Queues, rule: Rule, machine: int, now: float) -> float:
    """When the machine next decides: not in closed time, or it would miss all that arrives until it opens."""
    node = queues.entries[queues.first[machine]].number
    mode = rule.option_mode[graph.first_option[node]]
    for option in range(graph.first_option[node], graph.first_option[node + 1]):
        if graph.mode_machine[rule.option_mode[option]] == machine:
            mode = rule.option_mode[option]
    free = max(machines.free[machine], int(now + 0.5))
    return float(earliest(graph.calendars, mode, min(graph.mode_time[mode], 1), free, free, 0)[0])


@inlined
def _join(
    graph: Graph,
    solution: Solution,
    machines: Machines,
    queues: Queues,
    rule: Rule,
    node: int,
    now: float,
    pending: int,
) -> int:
    for option in range(graph.first_option[node], graph.first_option[node + 1]):
        machine = INT(graph.mode_machine[rule.option_mode[option]])
        key = _index(graph, solution, rule, node, machine, max(now, float(machines.free[machine])))
        push(queues.entries[queues.first[machine] :], queues.length[machine], key, INT(node))
        queues.length[machine] += 1
        if not queues.is_awake[machine]:
            queues.is_awake[machine] = True
            push(queues.events, pending, now + 0.5, -1 - machine)
            pending += 1
    return pending


@inlined
def _index(graph: Graph, solution: Solution, rule: Rule, node: int, machine: int, start: float) -> float:
    """Without the setup and the delay."""
    arrival = arrivals(graph, solution, node, machine)[0]
    return rule.base[node] + max(rule.floor[node], rule.urgent_at[node] - start) + rule.arrival_price * arrival


@inlined
def _choose(
    graph: Graph, solution: Solution, machines: Machines, queues: Queues, rule: Rule, machine: int, now: float
) -> tuple[int, int, int]:
    """An operation from the machine's queue or nobody, its mode, and when its setup begins. An operation that ends
    sooner on another machine is left to that one, unless it has been passed over there."""
    queue = queues.entries[queues.first[machine] :]
    queues.taken[machine] += 1
    if queues.taken[machine] * _REKEYED_SHARE >= queues.length[machine] > _WEIGHED:
        queues.taken[machine] = 0
        for place in range(queues.length[machine]):
            number = queue[place].number
            push(queue, place, _index(graph, solution, rule, NODE(number), machine, now), number)
    least, chosen, chosen_mode, place = np.inf, NODE(graph.nobody), NODE(0), INT(0)
    begin = 0
    while place < min(queues.length[machine], _WEIGHED):
        node = NODE(queue[place].number)
        if queues.is_placed[node]:
            remove(queue, queues.length[machine], place)
            queues.length[machine] -= 1
            continue
        place += 1
        soonest, mode, setup, start = np.inf, NODE(0), 0, 0
        for option in range(graph.first_option[node], graph.first_option[node + 1]):
            tried = rule.option_mode[option]
            its_setup, its_start, end = appended(graph, solution, machines, node, tried)
            if end + rule.mode_price[tried] < soonest:
                soonest, mode, setup, start = end + rule.mode_price[tried], tried, its_setup, its_start
        if graph.mode_machine[mode] != machine and start - setup >= now - rule.patience:
            continue
        index = _index(graph, solution, rule, node, graph.mode_machine[mode], float(start))
        index += rule.setup_price * setup + rule.delay_price * (start - setup - now)
        if index < least:
            least, chosen, chosen_mode, begin = index, node, mode, start - setup
    return chosen, chosen_mode, begin
