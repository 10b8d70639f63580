"""Annealing one move at a time, each judged by decoding it.

Total tardiness is a sum over many paths, so heads and tails cannot tell what a move is worth. A move takes one
operation to another place in the order, and perhaps to another machine or speed.
"""

from typing import NamedTuple

import numpy as np

from hybridfjsp.heuristics.archive import Archive, new_archive
from hybridfjsp.heuristics.compiling import Array, copy_into, inlined, kernel, scratch
from hybridfjsp.heuristics.decoder import GENE, MA, OS, SS, Timetable, decode, new_timetable
from hybridfjsp.heuristics.local.solution import offer
from hybridfjsp.heuristics.packed import PackedShop
from hybridfjsp.heuristics.randomness import below, exponential, uniform
from hybridfjsp.heuristics.scoring import Scoring, scores
from hybridfjsp.models.plan import ENERGY, Values

_NEW_MODE_CHANCE = 0.4
_ARCHIVE_SIZE = 30


class Pace(NamedTuple):
    """A walk minimises the priced excess of the three values over their targets."""

    targets: tuple[float, float, float]
    prices: tuple[float, float, float]
    temperature: float
    stride: float  # the usual length of a move, in places
    slower: float  # how much more time a new mode may usually take


class Walk(NamedTuple):
    chromosome: Array
    operation_at: Array  # by place in the order
    next_operation: Array  # by job
    timetable: Timetable
    archive: Archive


def new_walk(shop: PackedShop, chromosome: Array) -> Walk:
    size = chromosome.shape[1]
    operations = scratch(size, GENE), scratch(len(shop.release), GENE)
    return Walk(chromosome, *operations, new_timetable(shop), new_archive(3, size, _ARCHIVE_SIZE))


@kernel
def walk_on(shop: PackedShop, walk: Walk, pace: Pace, scoring: Scoring, random: Array, decodings: int) -> None:
    """Offers each solution that it accepts to the walk's archive."""
    genes, order = walk.chromosome, walk.chromosome[OS]
    current = _cost(pace, decode(shop, genes, walk.timetable))
    _number_operations(shop, walk)
    for _ in range(3 * decodings):
        source = below(random, len(order))
        distance = 1 + int(exponential(random) * pace.stride)
        target = min(len(order) - 1, max(0, source + (distance if below(random, 2) else -distance)))
        operation = walk.operation_at[source]
        option, level = genes[MA, operation], genes[SS, operation]
        if uniform(random) < _NEW_MODE_CHANCE:
            _draw_mode(shop, genes, pace, random, operation)
        _shift(order, source, target)
        if genes[MA, operation] == option and genes[SS, operation] == level and _is_free(shop, walk, source, target):
            _shift(walk.operation_at, source, target)
            continue
        values = decode(shop, genes, walk.timetable)
        if _cost(pace, values) <= current + pace.temperature * exponential(random):
            current = _cost(pace, values)
            _number_operations(shop, walk)
            first, second = scores(scoring, values)
            offer(walk.archive, genes, first, second)
        else:
            _shift(order, target, source)
            genes[MA, operation], genes[SS, operation] = option, level
        decodings -= 1
        if decodings == 0:
            return


@inlined
def _cost(pace: Pace, values: Values) -> float:
    cost = 0.0
    for objective in range(3):
        cost += pace.prices[objective] * max(0.0, values[objective] - pace.targets[objective])
    return cost


@inlined
def _number_operations(shop: PackedShop, walk: Walk) -> None:
    copy_into(walk.next_operation, shop.job_first[:-1])
    for place, job in enumerate(walk.chromosome[OS]):
        walk.operation_at[place] = walk.next_operation[job]
        walk.next_operation[job] += 1


@inlined
def _shift(items: Array, source: int, target: int) -> None:
    moved, direction = items[source], 1 if target > source else -1
    for place in range(source, target, direction):
        items[place] = items[place + direction]
    items[target] = moved


@inlined
def _machine(shop: PackedShop, genes: Array, operation: int) -> int:
    return shop.mode_machine[shop.option_first_mode[genes[MA, operation]]]


@inlined
def _is_free(shop: PackedShop, walk: Walk, source: int, target: int) -> bool:
    """Whether a move passes nothing of its own job or machine, and so leaves the schedule as it is."""
    moved, job = walk.operation_at[source], walk.chromosome[OS, target]
    for other in walk.operation_at[min(source, target) : max(source, target) + 1]:
        same_job = shop.job_first[job] <= other < shop.job_first[job + 1]
        if other != moved and (
            same_job or _machine(shop, walk.chromosome, other) == _machine(shop, walk.chromosome, moved)
        ):
            return False
    return True


@inlined
def _draw_mode(shop: PackedShop, genes: Array, pace: Pace, random: Array, operation: int) -> None:
    """Unless energy has a price, a much slower mode is not worth a decoding."""
    option = shop.first_option[operation] + below(
        random, shop.first_option[operation + 1] - shop.first_option[operation]
    )
    level = below(random, shop.option_first_mode[option + 1] - shop.option_first_mode[option])
    old = shop.option_first_mode[genes[MA, operation]] + np.int64(genes[SS, operation])
    added = shop.mode_time[shop.option_first_mode[option] + level] - shop.mode_time[old]
    if pace.prices[ENERGY] > 0 or added <= pace.slower * exponential(random):
        genes[MA, operation], genes[SS, operation] = option, level
