"""Tabu search for the least makespan.

Each step takes one critical path, and moves one of its nodes: along its machine, to or past the end of its critical
block, or to the best place on another machine (Mastrolilli and Gambardella). Moves are judged in constant time from
heads and tails. It is tabu to restore the order of two nodes, or to return to a machine, for a while.
"""

from typing import NamedTuple

import numpy as np

from hybridfjsp.heuristics.kernels.compiling import Array, copy_into, fill, inlined, kernel, scratch, step
from hybridfjsp.heuristics.kernels.randomness import below, uniform
from hybridfjsp.heuristics.plans.graph import NODE, Graph, best_by_option, changeover
from hybridfjsp.heuristics.plans.packed import LATE
from hybridfjsp.heuristics.plans.solution import MODE
from hybridfjsp.heuristics.tabu.sequences import (
    Sequences,
    after,
    aim_at,
    arrival,
    before,
    end_from,
    free_after,
    job_tail,
    load_sequences,
    move,
    tail_from,
)
from hybridfjsp.heuristics.timing.operations import earliest

STEP, BEST, LAST_GAIN = range(3)  # in `Memory.counters`
_NODE, _MODE, _LEADER = range(3)  # in `Memory.choice`, which has a row for allowed moves and one for tabu moves
_PAIR_BITS = 16


class Memory(NamedTuple):
    counters: Array
    best_genes: Array
    pair_free_at: Array  # by hashed pair: the step from which the first may precede the second again
    mode_free_at: Array
    fastest_mode: Array  # by option
    path: Array  # critical, from its end backwards
    choice: Array
    choice_score: Array


class Tenure(NamedTuple):
    """Steps for which a move stays tabu, at least; at most twice as many. `workload` weighs added processing time."""

    order: int
    machine: int
    workload: float


def new_memory(graph: Graph) -> Memory:
    return Memory(
        counters=scratch(3),
        best_genes=np.zeros((2, graph.nobody), NODE),
        pair_free_at=np.zeros(2**_PAIR_BITS, np.int32),
        mode_free_at=np.zeros(len(graph.mode_time), np.int32),
        fastest_mode=best_by_option(graph, graph.mode_time[: len(graph.mode_energy)]),
        path=scratch(graph.nobody, NODE),
        choice=scratch(6, NODE).reshape(2, 3),
        choice_score=scratch(2, np.float64),
    )


@kernel
def begin_tabu(graph: Graph, state: Sequences, memory: Memory, genes: Array) -> None:
    """Starts afresh from feasible genes."""
    load_sequences(graph, state, genes)
    fill(memory.pair_free_at, 0)
    fill(memory.mode_free_at, 0)
    memory.counters[STEP] = 0
    _record(graph, state, memory)


@kernel
def tabu_steps(graph: Graph, state: Sequences, memory: Memory, tenure: Tenure, random: Array, steps: int) -> bool:
    """Returns False if there is no move left at all."""
    for _ in range(steps):
        memory.counters[STEP] += 1
        last = _end_of_longest_path(graph, state, random)
        if state.end[last] + state.exit[last] < memory.counters[BEST]:
            _record(graph, state, memory)
            last = _end_of_longest_path(graph, state, random)
        fill(memory.choice_score, np.inf)
        _try_path(graph, state, memory, tenure, random, _trace_back(graph, state, memory.path, random, last))
        row = 0 if memory.choice_score[0] < np.inf else 1
        if memory.choice_score[row] == np.inf:
            return False
        node, mode, leader = memory.choice[row, _NODE], memory.choice[row, _MODE], memory.choice[row, _LEADER]
        _forbid_return(graph, state, memory, tenure, random, node, mode, leader)
        move(graph, state, node, mode, leader)
    return True


@step
def _record(graph: Graph, state: Sequences, memory: Memory) -> None:
    makespan = 0
    for node in range(graph.operations):
        makespan = max(makespan, state.end[node] + graph.lag[graph.job_after[node]])
    memory.counters[BEST], memory.counters[LAST_GAIN] = makespan, memory.counters[STEP]
    for layer in range(2):
        copy_into(memory.best_genes[layer], state.genes[layer])
    aim_at(graph, state, makespan - 1)


@inlined
def _end_of_longest_path(graph: Graph, state: Sequences, random: Array) -> int:
    longest, last, ties = -LATE, NODE(0), 0
    for machine in range(len(state.first) + len(state.exits)):
        if machine < len(state.first):
            node = state.line[state.last[machine] - 1]
            while graph.operations <= node < graph.nobody:
                node = before(state, node)
        else:
            node = state.exits[machine - len(state.first)]
        length = state.end[node] + state.exit[node]
        if node != graph.nobody and length >= longest:
            ties = ties + 1 if length == longest else 1
            longest = length
            if below(random, ties) == 0:
                last = node
    return last


@inlined
def _trace_back(graph: Graph, state: Sequences, path: Array, random: Array, node: int) -> int:
    length = 0
    while node < graph.nobody:
        path[length] = node
        length += 1
        leader = before(state, node)
        free = free_after(graph, state, state.machine[node], leader)
        lead = free + state.setup[node] - arrival(graph, state, node)
        by_machine = lead > 0 or (lead == 0 and below(random, 2) == 1)
        node = leader if by_machine else graph.job_before[node]
    return length


@inlined
def _try_path(graph: Graph, state: Sequences, memory: Memory, tenure: Tenure, random: Array, length: int) -> None:
    path, first, last = memory.path, 0, 0
    for index in range(length):
        node = path[index]
        if index == 0 or after(state, node) != path[index - 1]:
            size = 1
            while index + size < length and before(state, path[index + size - 1]) == path[index + size]:
                size += 1
            first, last = state.place[node] - size + 1, state.place[node]
        if first < last:
            at_edge = state.place[node] == first or state.place[node] == last or graph.setups.exist
            _try_later(graph, state, memory, random, node, 0 if at_edge else last)
            _try_earlier(graph, state, memory, random, node, LATE if at_edge else first)
        if node < graph.operations:
            _try_machines(graph, state, memory, tenure, random, node)


@inlined
def _pair(first: int, second: int) -> int:
    return (np.int64(first) * 40503 + np.int64(second)) & (2**_PAIR_BITS - 1)


@inlined
def _consider(
    memory: Memory, random: Array, estimate: int, bias: float, tabu: bool, node: int, mode: int, leader: int
) -> None:
    """A tabu move is allowed if it promises a new best. Failing any allowed move, a random tabu one is made."""
    row = 1 if tabu and estimate >= memory.counters[BEST] else 0
    score = 0.0 if row else estimate + bias
    if score < memory.choice_score[row] and (row == 0 or memory.choice_score[0] == np.inf):
        score += 0.01 * uniform(random)
        if score < memory.choice_score[row]:
            memory.choice_score[row] = score
            memory.choice[row, _NODE], memory.choice[row, _MODE], memory.choice[row, _LEADER] = node, mode, leader


@inlined
def _gap(graph: Graph, machine: int, one: int, other: int) -> int:
    return changeover(graph, machine, one, other, False)


@inlined
def _try_later(graph: Graph, state: Sequences, memory: Memory, random: Array, node: int, from_place: int) -> None:
    """Lets the node's followers overtake it one by one, for as long as that surely closes no cycle."""
    machine, following = state.machine[node], graph.job_after[node]
    ready, leaving = arrival(graph, state, node), job_tail(graph, state, node)
    previous = before(state, node)
    free, longest, tabu = free_after(graph, state, machine, previous), -LATE, False
    for place in range(state.place[node] + 1, state.last[machine]):
        other, behind = state.line[place], state.line[place + 1]
        if other == following or min(node, other) >= graph.operations:
            return
        if following < graph.nobody:
            tail_after_job = state.tail[following] - state.time[following]
            if state.tail[other] <= tail_after_job and state.end[other] - state.time[other] >= state.end[following]:
                return
        free = end_from(graph, state, other, arrival(graph, state, other), free, _gap(graph, machine, previous, other))
        longest, previous = max(longest, free + job_tail(graph, state, other)), other
        tabu = tabu or memory.pair_free_at[_pair(other, node)] > memory.counters[STEP]
        end = end_from(graph, state, node, ready, free, _gap(graph, machine, other, node))
        if place >= from_place:
            estimate = max(longest, end + max(leaving, state.tail[behind] + _gap(graph, machine, node, behind)))
            _consider(memory, random, estimate, 0.0, tabu, node, state.genes[MODE, node], other)
        if max(longest, end + leaving) > max(memory.choice_score[0], memory.counters[BEST]):
            return


@inlined
def _try_earlier(graph: Graph, state: Sequences, memory: Memory, random: Array, node: int, from_place: int) -> None:
    """The mirror image of `_try_later`."""
    machine, preceding = state.machine[node], graph.job_before[node]
    ready, leaving = arrival(graph, state, node), job_tail(graph, state, node)
    following = after(state, node)
    tail, longest, tabu = state.tail[following], -LATE, False
    for place in range(state.place[node] - 1, state.first[machine] - 1, -1):
        other, leader = state.line[place], state.line[place - 1]
        if other == preceding or min(node, other) >= graph.operations:
            return
        may_precede = preceding < graph.nobody and state.end[other] <= state.end[preceding] - state.time[preceding]
        if may_precede and state.tail[other] - state.time[other] >= state.tail[preceding]:
            return
        tail = tail_from(
            graph, state, other, max(tail + _gap(graph, machine, other, following), job_tail(graph, state, other))
        )
        longest, following = max(longest, arrival(graph, state, other) + tail), other
        tabu = tabu or memory.pair_free_at[_pair(node, other)] > memory.counters[STEP]
        own_tail = tail_from(graph, state, node, max(tail + _gap(graph, machine, node, other), leaving))
        if place <= from_place:
            free = free_after(graph, state, machine, leader)
            estimate = max(longest, max(ready, free + _gap(graph, machine, leader, node)) + own_tail)
            _consider(memory, random, estimate, 0.0, tabu, node, state.genes[MODE, node], leader)
        if max(longest, ready + own_tail) > max(memory.choice_score[0], memory.counters[BEST]):
            return


@inlined
def _try_machines(graph: Graph, state: Sequences, memory: Memory, tenure: Tenure, random: Array, node: int) -> None:
    preceding, following = graph.job_before[node], graph.job_after[node]
    released, leaving = graph.lag[node] + state.end[preceding], graph.lag[following] + max(0, state.tail[following])
    for option in range(graph.first_option[node], graph.first_option[node + 1]):
        mode = memory.fastest_mode[option]
        machine, time = graph.mode_machine[mode], graph.mode_time[mode]
        ready = max(graph.release[node], released + graph.travel[state.machine[preceding], machine])
        tail = leaving + graph.travel[machine, state.machine[following]]
        bias = tenure.workload * (time - state.time[node])
        tabu = memory.mode_free_at[mode] > memory.counters[STEP]
        if machine == state.machine[node] or ready + time + tail + bias > memory.choice_score[0]:
            continue
        # Whatever must precede the node ends by `released`; whatever must follow it has a tail within `leaving`.
        place, stop = state.first[machine], state.last[machine]
        while place < stop:
            middle = (place + stop) >> 1
            other = state.line[middle]
            precedes = state.end[other] <= released and state.tail[other] > leaving
            place, stop = (middle + 1, stop) if precedes else (place, middle)
        least, best_leader = LATE, NODE(0)
        while True:
            leader, follower = state.line[place - 1], state.line[place]
            free, setup = free_after(graph, state, machine, leader), _gap(graph, machine, leader, node)
            end = earliest(graph.calendars, mode, time, ready, free, setup)[1]
            estimate = end + max(tail, state.tail[follower] + _gap(graph, machine, node, follower))
            if estimate < least:
                least, best_leader = estimate, leader
            if state.tail[follower] <= leaving or end + tail >= least:
                break
            place += 1
        _consider(memory, random, least, bias, tabu, node, mode, best_leader)


@inlined
def _forbid_return(
    graph: Graph, state: Sequences, memory: Memory, tenure: Tenure, random: Array, node: int, mode: int, leader: int
) -> None:
    now, machine, place = memory.counters[STEP], state.machine[node], state.place[node]
    if graph.mode_machine[mode] != machine:
        memory.mode_free_at[state.genes[MODE, node]] = now + tenure.machine + below(random, tenure.machine + 1)
        return
    free_at = now + tenure.order + below(random, tenure.order + 1)
    target = state.first[machine] if leader == graph.nobody else state.place[leader] + 1
    for other in state.line[place + 1 : target]:
        memory.pair_free_at[_pair(node, other)] = free_at
    for other in state.line[target:place]:
        memory.pair_free_at[_pair(other, node)] = free_at
