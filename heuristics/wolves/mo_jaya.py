"""A discrete multi-objective Jaya: away from the worst solution and toward the best, with no parameter of its own."""

from dataclasses import dataclass

from hybridfjsp.heuristics.kernels.compiling import kernel
from hybridfjsp.heuristics.kernels.randomness import uniform
from hybridfjsp.heuristics.plans.packed import PackedShop
from hybridfjsp.heuristics.wolves.evolution import PopulationMethod
from hybridfjsp.heuristics.wolves.leaders import best_rank_size, draw_leader
from hybridfjsp.heuristics.wolves.operators import avoid, copy_chromosome
from hybridfjsp.heuristics.wolves.pack import Pack, breed, survive

_AVOIDANCE = 0.5  # Jaya weighs the push from the worst with a uniform number; a discrete step is taken or not


@dataclass(frozen=True)
class MoJaya(PopulationMethod):
    def advance(self, shop: PackedShop, pack: Pack, generations: int, used: float) -> None:
        _move(shop, pack, generations)


@kernel
def _move(shop: PackedShop, pack: Pack, generations: int) -> None:
    genes = pack.genes
    for _ in range(generations):
        best, worst, spare = best_rank_size(pack), pack.rows[pack.size - 1], pack.rows[-2]
        for place in range(pack.size):
            copy_chromosome(genes[spare], genes[pack.rows[place]])
            if uniform(pack.random) < _AVOIDANCE:
                avoid(shop, pack.random, genes[spare], genes[worst], pack.job_marks)
            breed(shop, pack, spare, draw_leader(pack, best), pack.size + place)
        survive(pack, 2 * pack.size)
