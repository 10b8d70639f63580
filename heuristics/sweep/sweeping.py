"""One sweep of annealing: every operation in turn draws a new machine, speed and place.

The sweep moves a cut through the schedule. Behind the cut, ends are exact because those nodes have just been placed;
ahead of it, latest starts are exact because nothing there has changed. So each choice is judged in constant time, and
a sweep makes up to one move an operation for the price of one decoding.

Being late is not forbidden but priced. Later operations see that lateness and gain by undoing it, which makes chains
of moves: one operation slows down or changes machine, and another makes room.
"""

from typing import NamedTuple

import numpy as np

from hybridfjsp.heuristics.kernels.compiling import Array, copy_into, inlined, scratch, step
from hybridfjsp.heuristics.kernels.randomness import below
from hybridfjsp.heuristics.plans.construction import appended
from hybridfjsp.heuristics.plans.graph import NODE, Graph, changeover, task_mode
from hybridfjsp.heuristics.plans.packed import BETWEEN_OPERATIONS, LATE, WHOLE_HORIZON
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
from hybridfjsp.heuristics.timing.calendars import Calendars
from hybridfjsp.heuristics.timing.operations import earliest, held_from, latest

NOISE_SIZE = 4096
_OWN_SHARE = 0.75  # snug lateness mostly keeps the operation's own machine on for longer
_NOISE_REACH = 6.0  # temperatures; a choice that is this much worse is not worth working out


class Prices(NamedTuple):
    """What a sweep minimises, in energy ticks, and how roughly."""

    mode: Array
    cheapest_mode: Array  # by option
    travel: float  # by tick, like the next three
    standby: float  # as a share of a machine's idle power
    lateness: float  # past the cap or a maintenance window
    snug_lateness: float
    margin: int  # snug lateness is counted from this long before, so that slack is worth something
    cap: int
    temperature: float


class Workspace(NamedTuple):
    new_order: Array
    placed: Array  # by node
    placed_count: Array
    noise: Array  # Gumbel draws: the least of cost minus noise is a draw from the Boltzmann distribution
    key: Array


class _Slot(NamedTuple):
    """A place on a machine: when it is free, after what setup, by when it should be left, and when it must be."""

    free: int
    snug_free: int
    setup: int
    limit: int
    snug_limit: int
    deadline: int


def new_workspace(graph: Graph, chance: np.random.Generator) -> Workspace:
    noise = chance.gumbel(size=NOISE_SIZE)
    placed = scratch(graph.size, np.bool_)
    placed[graph.nobody :] = True
    return Workspace(scratch(graph.nobody, NODE), placed, scratch(1), noise, scratch(graph.size, np.float64))


@step
def sweep(graph: Graph, solution: Solution, machines: Machines, work: Workspace, prices: Prices, random: Array) -> None:
    """Takes an appraised solution and leaves a placed one, which is always feasible."""
    open_machines(graph, machines)
    for node in range(graph.nobody):
        work.placed[node] = False
    work.placed_count[0] = 0
    for node in solution.genes[ORDER]:
        if node >= graph.operations or work.placed[node]:
            continue
        _take_out(graph, solution, machines, work, node)
        mode, behind = _draw(graph, solution, machines, work, prices, node, below(random, NOISE_SIZE))
        if behind:
            _place_pending(graph, solution, machines, work, graph.mode_machine[mode])
        _append(graph, solution, machines, work, node, mode)
    for machine in range(len(machines.free)):
        while machines.pending[machine] != graph.nobody:
            _place_pending(graph, solution, machines, work, NODE(machine))
    copy_into(solution.genes[ORDER], work.new_order)


@inlined
def _append(graph: Graph, solution: Solution, machines: Machines, work: Workspace, node: int, mode: int) -> None:
    place(graph, solution, machines, node, mode)
    work.placed[node] = True
    work.new_order[work.placed_count[0]] = node
    work.placed_count[0] += 1


@inlined
def _place_pending(graph: Graph, solution: Solution, machines: Machines, work: Workspace, machine: int) -> None:
    node = machines.pending[machine]
    machines.pending[machine] = solution.machine_after[node]
    _append(graph, solution, machines, work, node, solution.genes[MODE, node])


@inlined
def _unlink(solution: Solution, machines: Machines, machine: int, node: int) -> None:
    before = machines.pending[machine]
    if before == node:
        machines.pending[machine] = solution.machine_after[node]
        return
    while solution.machine_after[before] != node:
        before = solution.machine_after[before]
    solution.machine_after[before] = solution.machine_after[node]


@inlined
def _take_out(graph: Graph, solution: Solution, machines: Machines, work: Workspace, node: int) -> None:
    """Lifts an operation off its machine, and places the tasks that must precede it if it is to stay there."""
    machine = solution.machine[node]
    while machines.pending[machine] != node and solution.machine_after[machines.pending[machine]] != node:
        _place_pending(graph, solution, machines, work, machine)
    _unlink(solution, machines, machine, node)
    while machines.next_task[machine] != graph.nobody:
        task = machines.next_task[machine]
        if appended(graph, solution, machines, node, solution.genes[MODE, node])[2] <= graph.deadline[task]:
            return
        _unlink(solution, machines, machine, task)
        _append(graph, solution, machines, work, task, NODE(task_mode(graph, task)))


@inlined
def _draw(
    graph: Graph, solution: Solution, machines: Machines, work: Workspace, prices: Prices, node: int, luck: int
) -> tuple[int, bool]:
    """A mode, and whether the operation goes behind that machine's first pending node and not before it."""
    home, after = solution.machine[node], graph.job_after[node]
    wait, pinned_end = graph.lag[after], graph.must_end[solution.genes[MODE, node]]
    cap, margin = min(prices.cap - wait, pinned_end), prices.margin + wait
    least, chosen, chosen_behind = np.inf, solution.genes[MODE, node], False
    leaving_saves = _span_saved(graph, solution, machines, node) * graph.idle_power[home] * prices.standby
    for option in range(graph.first_option[node], graph.first_option[node + 1]):
        machine = graph.mode_machine[graph.option_first_mode[option]]
        trip = graph.travel[machine, solution.machine[after]]
        fixed = (graph.travel[solution.machine[graph.job_before[node]], machine] + trip) * prices.travel
        fixed += leaving_saves if machine == home else 0.0
        if fixed + prices.cheapest_mode[option] - _NOISE_REACH * prices.temperature > least:
            continue
        arrival, snug_arrival = arrivals(graph, solution, node, machine)
        limit = min(solution.latest[after] - trip - wait, cap)
        snug_limit = solution.snug_latest[after] - trip - margin
        opening, snug_price = 0.0, prices.snug_lateness + _OWN_SHARE * prices.standby * graph.idle_power[machine]
        if _is_unused(graph, solution, machines, machine):
            opening = graph.idle_power[machine] * prices.standby
        else:
            snug_arrival = max(snug_arrival, machines.on[machine])
            snug_limit = min(snug_limit, machines.off[machine] - prices.margin)
        before, behind, may_pass = _slots(graph, solution, machines, work, prices, machine, node)
        for side in range(2 if may_pass else 1):
            slot = behind if side else before
            left_by, snugly_left_by = min(limit, slot.limit), min(snug_limit, slot.snug_limit)
            for mode in range(graph.option_first_mode[option], graph.option_first_mode[option + 1]):
                time = graph.mode_time[mode]
                luck = (luck + 1) & (NOISE_SIZE - 1)
                cost = fixed + prices.mode[mode] + opening * time - prices.temperature * work.noise[luck]
                if _is_hopeless(graph.calendars, cost, least):
                    continue
                end = earliest(graph.calendars, mode, time, arrival, slot.free, slot.setup)[1]
                snug_end = earliest(graph.calendars, mode, time, snug_arrival, slot.snug_free, slot.setup)[1]
                cost += prices.lateness * max(0, end - left_by) + snug_price * max(0, snug_end - snugly_left_by)
                if cost < least and end <= slot.deadline:
                    least, chosen, chosen_behind = cost, NODE(mode), side == 1
    return chosen, chosen_behind


@inlined
def _is_hopeless(calendars: Calendars | None, cost: float, least: float) -> bool:
    """Without calendars, working out the times is quicker than this branch."""
    return calendars is not None and cost >= least


@inlined
def _is_unused(graph: Graph, solution: Solution, machines: Machines, machine: int) -> bool:
    if graph.idle_policy != BETWEEN_OPERATIONS or machines.last_operation[machine] != graph.nobody:
        return False
    return _first_pending_operation(graph, solution, machines, machine) == graph.nobody


@inlined
def _first_pending_operation(graph: Graph, solution: Solution, machines: Machines, machine: int) -> int:
    node: int = machines.pending[machine]
    while graph.operations <= node < graph.nobody:
        node = solution.machine_after[node]
    return node


@inlined
def _span_saved(graph: Graph, solution: Solution, machines: Machines, node: int) -> int:
    """How much shorter its machine would be on without this operation, which has been taken out."""
    machine = solution.machine[node]
    last, following = machines.last_operation[machine], _first_pending_operation(graph, solution, machines, machine)
    if graph.idle_policy == WHOLE_HORIZON or (last != graph.nobody and following != graph.nobody):
        return 0
    if following == graph.nobody:
        if last == graph.nobody and graph.idle_policy == BETWEEN_OPERATIONS:
            return 0
        return max(0, machines.off[machine] - machines.snug_free[machine])
    if graph.idle_policy != BETWEEN_OPERATIONS:
        return 0
    return max(0, solution.snug_latest[following] - machines.on[machine])


@inlined
def _slots(
    graph: Graph, solution: Solution, machines: Machines, work: Workspace, prices: Prices, machine: int, node: int
) -> tuple[_Slot, _Slot, bool]:
    """The places before and behind a machine's first pending node, and whether that node can be placed yet.

    Lateness that the machine has anyway is not charged to the newcomer: it moves the limits out.
    """
    free, snug_free, first = machines.free[machine], machines.snug_free[machine], machines.pending[machine]
    setup = setup_at_cut(graph, solution, machines, machine, node, 0)  # time 0 needs the most, so it is safe for all
    deadline = graph.deadline[machines.next_task[machine]]
    if first == graph.nobody:
        slot = _Slot(free, snug_free, setup, LATE, LATE, deadline)
        return slot, slot, False

    calendars, mode, time = graph.calendars, solution.genes[MODE, first], solution.time[first]
    second, after = solution.machine_after[first], graph.job_after[first]
    away, must_end = graph.lag[after] + graph.travel[machine, solution.machine[after]], graph.must_end[mode]
    limit = min(solution.latest[after] - away, solution.needed_from[second], must_end)
    snug_limit = min(solution.snug_latest[after] - away, solution.snug_needed_from[second], must_end)
    may_pass = work.placed[graph.job_before[first]] and graph.job_before[first] != node
    arrival, snug_arrival = arrivals(graph, solution, first, machine) if may_pass else (0, 0)
    if first < graph.operations:
        limit, snug_limit = min(limit, prices.cap - graph.lag[after]), min(snug_limit, machines.off[machine])
        snug_arrival = max(snug_arrival, machines.on[machine])
        setup_behind, deadline_behind = changeover(graph, machine, first, node, time == 0), deadline
    else:
        setup_behind, deadline_behind = setup, graph.deadline[graph.task_after[first]]
    first_setup = setup_at_cut(graph, solution, machines, machine, first, time)
    end = earliest(calendars, mode, time, arrival, free, first_setup)[1]
    snug_end = earliest(calendars, mode, time, snug_arrival, snug_free, first_setup)[1]
    late, snug_late = max(0, end - limit), max(0, snug_end - snug_limit + prices.margin) - prices.margin

    to_first, to_second = (
        changeover(graph, machine, node, first, False),
        changeover(graph, machine, node, second, False),
    )
    before = _Slot(
        free,
        snug_free,
        setup,
        held_from(calendars, mode, latest(calendars, mode, time, limit + late, to_first), to_first),
        held_from(calendars, mode, latest(calendars, mode, time, snug_limit + snug_late, to_first), to_first),
        deadline,
    )
    behind = _Slot(
        end,
        snug_end,
        setup_behind,
        solution.latest[second] + late - to_second,
        solution.snug_latest[second] + snug_late - to_second,
        deadline_behind,
    )
    return before, behind, may_pass


@step
def realign(graph: Graph, solution: Solution, work: Workspace, lateness: float) -> None:
    """Sorts the order by a time between each node's earliest (0) and latest (1) start. The schedule stays the same,
    but the cut will pass through it at a new angle, and so offer other places."""
    order, key = solution.genes[ORDER], work.key
    for position in range(graph.nobody):
        node = order[position]
        middle = 0.5 * solution.time[node]
        key[node] = (1 - lateness) * (solution.end[node] - middle) + lateness * (solution.latest[node] + middle)
        while position and key[order[position - 1]] > key[node]:
            other = order[position - 1]
            if other == graph.job_before[node] or solution.machine[other] == solution.machine[node]:
                break
            order[position] = other
            position -= 1
        order[position] = node
