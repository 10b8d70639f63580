"""The leader of a method that has only one."""

from hybridfjsp.heuristics.kernels.compiling import inlined
from hybridfjsp.heuristics.kernels.randomness import below
from hybridfjsp.heuristics.wolves.pack import Pack


@inlined
def best_rank_size(pack: Pack) -> int:
    count = 1
    while count < pack.size and pack.ranking.rank[pack.rows[count]] == 0:
        count += 1
    return count


@inlined
def draw_leader(pack: Pack, among: int) -> int:
    """The row of one of the best `among` wolves: with two objectives, no single one is the best."""
    return int(pack.rows[below(pack.random, among)])
