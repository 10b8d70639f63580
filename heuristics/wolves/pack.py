"""A population, and what every population method does with one: fill it, score it, and let the best survive."""

from typing import NamedTuple

import numpy as np

from hybridfjsp.heuristics.kernels.archive import Archive, admit, is_new, new_archive
from hybridfjsp.heuristics.kernels.compiling import Array, inlined, kernel, scratch, step
from hybridfjsp.heuristics.kernels.randomness import new_random, uniform
from hybridfjsp.heuristics.plans.decoder import GENE, Timetable, decode, encode, new_timetable
from hybridfjsp.heuristics.plans.packed import PackedShop
from hybridfjsp.heuristics.plans.scoring import Scoring, scores, scoring_within
from hybridfjsp.heuristics.wolves import operators
from hybridfjsp.heuristics.wolves.ranking import Ranking, dominates, new_ranking, sort_best_first
from hybridfjsp.models.search import Search
from hybridfjsp.models.ticks.plan import Goal, Values
from hybridfjsp.models.ticks.tick_shop import NEVER

EVALUATIONS = 3  # in `Pack.tally`, after the least makespan, energy and tardiness
_ARCHIVE_SIZE = 200


class Pack(NamedTuple):
    """`rows` indexes `genes` and `score`: first the `size` living wolves, best first, then as many young, then two
    spare rows. Wolves change place by swapping row numbers, not genes."""

    size: int
    genes: Array
    score: Array
    rows: Array
    archive: Archive
    random: Array
    tally: Array
    scoring: Scoring
    timetable: Timetable
    ranking: Ranking
    job_marks: Array
    machine_marks: Array
    spare_genes: Array


def new_pack(shop: PackedShop, goal: Goal, size: int, *seed: int) -> Pack:
    operations, rows = len(shop.first_option) - 1, 2 * size + 2
    tally = scratch(EVALUATIONS + 1)
    tally[:EVALUATIONS] = NEVER
    return Pack(
        size=size,
        genes=np.zeros((rows, 3, operations), GENE),
        score=np.zeros((rows, 2)),
        rows=np.arange(rows),
        archive=new_archive(3, operations, _ARCHIVE_SIZE),
        random=new_random(*seed),
        tally=tally,
        scoring=scoring_within(shop, (goal.objectives[0], goal.objectives[-1]), goal.limits),
        timetable=new_timetable(shop),
        ranking=new_ranking(rows),
        job_marks=scratch(len(shop.release)),
        machine_marks=scratch(len(shop.idle_power)),
        spare_genes=scratch(operations + 1, GENE),
    )


def first_pack(shop: PackedShop, search: Search, size: int, number: int, random_share: float) -> Pack:
    """A filled pack. Up to half of its wolves come from the warm start."""
    pack = new_pack(shop, search.goal, size, search.seed, number)
    given = search.goal.thinned(search.goal.staircase(search.warm_start), size // 2)
    for row, plan in enumerate(given, size - len(given)):
        pack.genes[row] = encode(shop, plan.mode, plan.start)
    populate(shop, pack, random_share, len(given))
    return pack


def least_values(pack: Pack) -> Values:
    makespan, energy, tardiness = pack.tally[:EVALUATIONS].tolist()
    return makespan, energy, tardiness


@step
def evaluate(shop: PackedShop, pack: Pack, row: int) -> None:
    """Decodes a wolf, scores it and offers it to the archive."""
    values = decode(shop, pack.genes[row], pack.timetable)
    for objective in range(EVALUATIONS):
        pack.tally[objective] = min(pack.tally[objective], values[objective])
    pack.tally[EVALUATIONS] += 1
    first, second = scores(pack.scoring, values)
    pack.score[row, 0], pack.score[row, 1] = first, second
    if is_new(pack.archive, first, second):
        operators.copy_chromosome(pack.archive.genes[admit(pack.archive, first, second)], pack.genes[row])


@kernel
def populate(shop: PackedShop, pack: Pack, random_share: float, given: int) -> None:
    """Random sequences. Machines and speeds are random for a share, and global or local selections for the rest.

    The last `given` wolves are there already.
    """
    random_count = round(random_share * (pack.size - given))
    for row in range(pack.size - given):
        wolf = pack.genes[row]
        operators.random_sequence(shop, pack.random, wolf)
        if row < random_count:
            operators.random_selection(shop, pack.random, wolf)
        elif row % 2:
            operators.global_selection(shop, pack.random, wolf, pack.job_marks, pack.machine_marks)
        else:
            operators.local_selection(shop, pack.random, wolf, pack.machine_marks)
    for row in range(pack.size):
        evaluate(shop, pack, row)
    survive(pack, pack.size)


@kernel
def survive(pack: Pack, candidates: int) -> None:
    """Of the first `candidates` wolves, the best become the living ones."""
    sort_best_first(pack.rows[:candidates], pack.score, pack.ranking)


@inlined
def breed(shop: PackedShop, pack: Pack, one: int, other: int, young: int) -> int:
    """Crosses two rows. The fitter child takes place `young` in `rows`, and its row is returned."""
    first, second = pack.rows[young], pack.rows[-1]
    genes = pack.genes
    operators.cross(
        pack.random, genes[one], genes[other], genes[first], genes[second], pack.job_marks, pack.spare_genes
    )
    evaluate(shop, pack, first)
    evaluate(shop, pack, second)
    if dominates(pack.score, second, first) or (
        not dominates(pack.score, first, second) and uniform(pack.random) < 0.5
    ):
        pack.rows[young], pack.rows[-1] = second, first
    return int(pack.rows[young])
