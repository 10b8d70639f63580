"""MOWPA, a multi-objective wolf pack algorithm: scouting, summoning, besieging, and renewal of the weakest."""

from dataclasses import dataclass

from hybridfjsp.heuristics.kernels.compiling import inlined, kernel
from hybridfjsp.heuristics.kernels.randomness import below
from hybridfjsp.heuristics.plans.decoder import OS
from hybridfjsp.heuristics.plans.packed import PackedShop
from hybridfjsp.heuristics.wolves import operators
from hybridfjsp.heuristics.wolves.evolution import PopulationMethod
from hybridfjsp.heuristics.wolves.leaders import best_rank_size, draw_leader
from hybridfjsp.heuristics.wolves.pack import Pack, breed, evaluate, survive
from hybridfjsp.heuristics.wolves.ranking import dominates

_DIRECTIONS = 4  # that a scout tries


@dataclass(frozen=True)
class Mowpa(PopulationMethod):
    """The best `scout_share` of the wolves scout, and the worst `renewal_share` give way to random ones."""

    scout_share: float = 0.2
    renewal_share: float = 0.1

    def advance(self, shop: PackedShop, pack: Pack, generations: int, used: float) -> None:
        _hunt(shop, pack, generations, round(self.scout_share * pack.size), round(self.renewal_share * pack.size))


@kernel
def _hunt(shop: PackedShop, pack: Pack, generations: int, scouts: int, renewed: int) -> None:
    for _ in range(generations):
        leaders = best_rank_size(pack)
        for place in range(scouts):
            _scout(shop, pack, place)
        for place in range(scouts, pack.size):  # summoned
            breed(shop, pack, pack.rows[place], draw_leader(pack, leaders), pack.size + place)
        survive(pack, 2 * pack.size)
        for place in range(pack.size):
            _besiege(shop, pack, place)
        survive(pack, 2 * pack.size)
        for place in range(pack.size - renewed, pack.size):
            _renew(shop, pack, pack.rows[place])
        survive(pack, pack.size)


@inlined
def _scout(shop: PackedShop, pack: Pack, place: int) -> None:
    """Tries several mutations. The first becomes the scout's young, unless a later one dominates it."""
    rows, young = pack.rows, pack.size + place
    for direction in range(_DIRECTIONS):
        trial = rows[-1]
        operators.copy_chromosome(pack.genes[trial], pack.genes[rows[place]])
        operators.mutate(shop, pack.random, pack.genes[trial], pack.machine_marks)
        evaluate(shop, pack, trial)
        if direction == 0 or dominates(pack.score, trial, rows[young]):
            rows[young], rows[-1] = trial, rows[young]


@inlined
def _besiege(shop: PackedShop, pack: Pack, place: int) -> None:
    """The smallest step: one operation draws a new mode, and two neighbours in the sequence change places."""
    young = pack.rows[pack.size + place]
    wolf = pack.genes[young]
    operators.copy_chromosome(wolf, pack.genes[pack.rows[place]])
    operators.draw_mode(shop, pack.random, wolf, below(pack.random, wolf.shape[1]))
    right = below(pack.random, wolf.shape[1])
    left = max(0, right - 1)
    wolf[OS, left], wolf[OS, right] = wolf[OS, right], wolf[OS, left]
    evaluate(shop, pack, young)


@inlined
def _renew(shop: PackedShop, pack: Pack, row: int) -> None:
    operators.random_sequence(shop, pack.random, pack.genes[row])
    operators.random_selection(shop, pack.random, pack.genes[row])
    evaluate(shop, pack, row)
