"""Wolves that move from pack to pack, and packs that move from computer to computer."""

from typing import NamedTuple

import numpy as np

from hybridfjsp.heuristics.kernels.compiling import Array
from hybridfjsp.heuristics.plans.packed import PackedShop
from hybridfjsp.heuristics.wolves.pack import EVALUATIONS, Pack, least_values, new_pack, survive
from hybridfjsp.models.ticks.plan import Goal, Values

MIGRANT_SHARE = 0.05


class Wolves(NamedTuple):
    genes: Array
    score: Array


class PackState(NamedTuple):
    """All that a pack's future depends on. The living are sorted best first."""

    living: Wolves
    rank: Array
    crowding: Array
    archive: Wolves
    random: int
    least: Values
    evaluations: int

    @property
    def migrants(self) -> Wolves:
        count = _migrant_count(len(self.rank))
        return Wolves(self.living.genes[:count], self.living.score[:count])


def migrate(packs: list[Pack]) -> None:
    """Around a ring, copies of each pack's best wolves replace the worst of the next."""
    if len(packs) == 1:
        return
    best = [pack.rows[: _migrant_count(pack.size)] for pack in packs]
    leaving = [Wolves(pack.genes[rows], pack.score[rows]) for pack, rows in zip(packs, best, strict=True)]
    for pack, migrants in zip([*packs[1:], packs[0]], leaving, strict=True):
        immigrate(pack, migrants)


def immigrate(pack: Pack, migrants: Wolves) -> None:
    worst = pack.rows[pack.size - len(migrants.score) : pack.size]
    pack.genes[worst], pack.score[worst] = migrants
    survive(pack, pack.size)


def state_of(pack: Pack) -> PackState:
    living, archive, kept = pack.rows[: pack.size], pack.archive, pack.archive.size[0]
    return PackState(
        Wolves(_narrowed(pack.genes[living]), pack.score[living]),
        pack.ranking.rank[living],
        pack.ranking.crowding[living],
        Wolves(_narrowed(archive.genes[archive.slot[:kept]]), archive.score[:kept].copy()),
        int(pack.random[0]),
        least_values(pack),
        int(pack.tally[EVALUATIONS]),
    )


def restored(shop: PackedShop, goal: Goal, state: PackState) -> Pack:
    size, kept = len(state.rank), len(state.archive.score)
    pack = new_pack(shop, goal, size)
    pack.genes[:size], pack.score[:size] = state.living
    pack.ranking.rank[:size], pack.ranking.crowding[:size] = state.rank, state.crowding
    pack.archive.genes[:kept], pack.archive.score[:kept] = state.archive
    pack.archive.size[0], pack.random[0] = kept, state.random
    pack.tally[:] = *state.least, state.evaluations
    return pack


def _migrant_count(size: int) -> int:
    return max(1, round(size * MIGRANT_SHARE))


def _narrowed(genes: Array) -> Array:
    return genes.astype(np.min_scalar_type(genes.max()))
