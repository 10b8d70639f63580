"""NSGA-II of Deb et al. (2002), on IMOD-GWO's chromosome and operators."""

from dataclasses import dataclass

from hybridfjsp.heuristics.kernels.compiling import Array, copy_into, inlined, kernel
from hybridfjsp.heuristics.kernels.randomness import shuffle, uniform
from hybridfjsp.heuristics.plans.packed import PackedShop
from hybridfjsp.heuristics.wolves.evolution import PopulationMethod
from hybridfjsp.heuristics.wolves.operators import copy_chromosome, cross, mutate
from hybridfjsp.heuristics.wolves.pack import Pack, evaluate, survive
from hybridfjsp.heuristics.wolves.ranking import dominates

_MOST_MATINGS = 10  # for each place in a generation; a tiny shop may have no child that differs from its parents


@dataclass(frozen=True)
class Nsga2(PopulationMethod):
    """`crossover_rate` is the chance for a pair of parents, and `mutation_rate` for a child.

    A child that equals a parent is not evaluated, and another is bred in its place.
    """

    crossover_rate: float = 0.9
    mutation_rate: float = 0.1

    def advance(self, shop: PackedShop, pack: Pack, generations: int, used: float) -> None:
        _reproduce(shop, pack, generations, float(self.crossover_rate), float(self.mutation_rate))


@kernel
def _reproduce(shop: PackedShop, pack: Pack, generations: int, crossover_rate: float, mutation_rate: float) -> None:
    genes, random, rows = pack.genes, pack.random, pack.rows
    for _ in range(generations):
        place, matings = pack.size, 0
        while place < 2 * pack.size:
            one, other = genes[_tournament(pack, 2 * matings)], genes[_tournament(pack, 2 * matings + 1)]
            matings += 1
            if uniform(random) < crossover_rate:
                cross(random, one, other, genes[rows[-2]], genes[rows[-1]], pack.job_marks, pack.spare_genes)
            else:
                copy_chromosome(genes[rows[-2]], one)
                copy_chromosome(genes[rows[-1]], other)
            for spare in range(len(rows) - 2, len(rows)):
                child = genes[rows[spare]]
                if uniform(random) < mutation_rate:
                    mutate(shop, random, child, pack.machine_marks)
                wanted = matings > _MOST_MATINGS * pack.size or not (_equal(child, one) or _equal(child, other))
                if wanted and place < 2 * pack.size:
                    rows[place], rows[spare] = rows[spare], rows[place]
                    evaluate(shop, pack, rows[place])
                    place += 1
        survive(pack, 2 * pack.size)


@inlined
def _tournament(pack: Pack, number: int) -> int:
    """As in Deb's code: all take turns in a shuffled order; dominance decides, then crowding, then that order."""
    order, turn = pack.ranking.front_last[: pack.size], number % (pack.size // 2)  # free between two sortings
    if turn == 0:
        copy_into(order, pack.rows[: pack.size])
        shuffle(pack.random, order)
    one, other, crowding = order[2 * turn], order[2 * turn + 1], pack.ranking.crowding
    if dominates(pack.score, one, other):
        return int(one)
    return int(other if dominates(pack.score, other, one) or crowding[other] > crowding[one] else one)


@inlined
def _equal(one: Array, other: Array) -> bool:
    for layer in range(len(one)):
        for position in range(one.shape[1]):
            if one[layer, position] != other[layer, position]:
                return False
    return True
