"""IMOD-GWO, the improved multi-objective discrete grey wolf optimiser of Xu et al. (2026)."""

from dataclasses import dataclass

from hybridfjsp.heuristics.kernels.compiling import inlined, kernel
from hybridfjsp.heuristics.kernels.randomness import below, uniform
from hybridfjsp.heuristics.plans.packed import PackedShop
from hybridfjsp.heuristics.wolves.evolution import PopulationMethod
from hybridfjsp.heuristics.wolves.operators import avoid, copy_chromosome, mutate
from hybridfjsp.heuristics.wolves.pack import Pack, breed, evaluate, survive


@dataclass(frozen=True)
class ImodGwo(PopulationMethod):
    """The paper's four parameters, and the four parts that its ablation switches off.

    `population` is NP, the wolves in each pack; `max_avoidance` is a_max; `mutation_rate` is MR. Without `init` the
    start is all random, without `jaya` no wolf avoids the worst, without `mut` none mutates, and without `dist` there
    is one pack and not three.
    """

    random_share: float = 0.6
    max_avoidance: float = 0.6
    mutation_rate: float = 0.1
    init: bool = True
    jaya: bool = True
    mut: bool = True
    dist: bool = True

    @property
    def pack_count(self) -> int:
        return 3 if self.dist else 1

    @property
    def start_random_share(self) -> float:
        return float(self.random_share) if self.init else 1.0

    def advance(self, shop: PackedShop, pack: Pack, generations: int, used: float) -> None:
        avoidance = self.max_avoidance * (1 - used**2) if self.jaya else 0.0
        _hunt(shop, pack, generations, float(avoidance), float(self.mutation_rate) if self.mut else 0.0)


@kernel
def _hunt(shop: PackedShop, pack: Pack, generations: int, avoidance: float, mutation_rate: float) -> None:
    genes, random = pack.genes, pack.random
    for _ in range(generations):
        leaders = _alpha_beta_delta(pack)
        worst = pack.rows[pack.size - 1]
        for place in range(pack.size):
            wolf = pack.rows[place]
            if uniform(random) < avoidance:
                copy_chromosome(genes[pack.rows[-2]], genes[wolf])
                wolf = pack.rows[-2]
                avoid(shop, random, genes[wolf], genes[worst], pack.job_marks)
            young = breed(shop, pack, wolf, leaders[below(random, 3)], pack.size + place)
            if uniform(random) < mutation_rate:
                mutate(shop, random, genes[young], pack.machine_marks)
                evaluate(shop, pack, young)
        survive(pack, 2 * pack.size)


@inlined
def _alpha_beta_delta(pack: Pack) -> tuple[int, int, int]:
    """One wolf from each third of the best rank, or of the best three wolves if that rank is smaller."""
    count = 3
    while count < pack.size and pack.ranking.rank[pack.rows[count]] == 0:
        count += 1
    low, high = count // 3, 2 * count // 3
    return (
        _along_front(pack, count, below(pack.random, low)),
        _along_front(pack, count, low + below(pack.random, high - low)),
        _along_front(pack, count, high + below(pack.random, count - high)),
    )


@inlined
def _along_front(pack: Pack, count: int, wanted: int) -> int:
    """Among the best `count` wolves, the one that `wanted` others beat in the first objective."""
    for place in range(count):
        row, ahead = pack.rows[place], 0
        for other in pack.rows[:count]:
            ahead += pack.score[other, 0] < pack.score[row, 0]
        if ahead == wanted:
            return int(row)
    return int(pack.rows[wanted])
