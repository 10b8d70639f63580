"""NSGA-II of Deb et al. (2002), on IMOD-GWO's chromosome and operators."""

from dataclasses import dataclass

from hybridfjsp.heuristics.compiling import inlined, kernel
from hybridfjsp.heuristics.packed import PackedShop
from hybridfjsp.heuristics.randomness import below, uniform
from hybridfjsp.heuristics.wolves.evolution import PopulationMethod
from hybridfjsp.heuristics.wolves.operators import copy_chromosome, cross, mutate
from hybridfjsp.heuristics.wolves.pack import Pack, evaluate, survive


@dataclass(frozen=True)
class Nsga2(PopulationMethod):
    """`crossover_rate` is the chance for a pair of parents, and `mutation_rate` for a child."""

    crossover_rate: float = 0.9
    mutation_rate: float = 0.1

    def advance(self, shop: PackedShop, pack: Pack, generations: int, used: float) -> None:
        _reproduce(shop, pack, generations, float(self.crossover_rate), float(self.mutation_rate))


@kernel
def _reproduce(shop: PackedShop, pack: Pack, generations: int, crossover_rate: float, mutation_rate: float) -> None:
    genes, random = pack.genes, pack.random
    for _ in range(generations):
        for place in range(pack.size, 2 * pack.size, 2):  # in an odd population, the last child lands in a spare row
            one, other = genes[_tournament(pack)], genes[_tournament(pack)]
            first, second = genes[pack.rows[place]], genes[pack.rows[place + 1]]
            if uniform(random) < crossover_rate:
                cross(random, one, other, first, second, pack.job_marks, pack.spare_genes)
            else:
                copy_chromosome(first, one)
                copy_chromosome(second, other)
        for place in range(pack.size, 2 * pack.size):
            child = pack.rows[place]
            if uniform(random) < mutation_rate:
                mutate(shop, random, genes[child], pack.machine_marks)
            evaluate(shop, pack, child)
        survive(pack, 2 * pack.size)


@inlined
def _tournament(pack: Pack) -> int:
    """The living are sorted by rank and crowding, so the earlier of two wins."""
    return int(pack.rows[min(below(pack.random, pack.size), below(pack.random, pack.size))])
