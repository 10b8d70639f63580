"""The least makespan of a shop with links: a few long runs of annealing, each from the best plan so far."""

from hybridfjsp.heuristics.kernels.randomness import between
from hybridfjsp.heuristics.local.effort import Effort
from hybridfjsp.heuristics.local.team import Team
from hybridfjsp.heuristics.local.walk_search import WalkSearch
from hybridfjsp.heuristics.local.walker import NODES_PER_MOVE, walker_for
from hybridfjsp.heuristics.local.worker import Worker
from hybridfjsp.models.ticks.plan import MAKESPAN

K = dict(hot=0.1, cold=0.02, haste=0.002, cap_price=0.3, under=1.0, run=100, fixed=1)
_PASSES = 30


class LinkedSearch:
    def __init__(self, team: Team) -> None:
        self._team, self._costs = team, WalkSearch(team).plain_costs._replace(tardiness=0.0)

    def one_run(self, worker: Worker, effort: Effort) -> None:
        team, time, walker = self._team, self._costs.usual_time, walker_for(self._team, worker)
        longest = K["run"] * team.graph.nobody**2
        sweeps = effort.left / max(1, effort.left // longest)
        is_last, began = sweeps == effort.left, effort.used
        genes, enough = worker.archive.genes[worker.archive.slot[0]].copy(), team.search.bounds.least(MAKESPAN)
        if team.graph.links.vehicles and K["fixed"]:
            genes = worker.with_tours_fixed(genes)
        hot, cold, share = K["hot"] * time * between(worker.chance, 0.7, 1.4), K["cold"] * time, 0.0
        while share < 1 and effort.used < 1:
            best = min(worker.archive.score[0, 0], team.search.shop.horizon)
            if best <= enough:
                effort.finished = True
                return
            cap = max(0.0, best - K["under"] * time)
            costs = self._costs._replace(cap=float(cap), cap_price=K["cap_price"], haste=K["haste"])
            moves = min(sweeps / _PASSES, 1e6 / team.graph.nobody) / NODES_PER_MOVE
            genes = walker.one_pass(genes, costs, (hot * (cold / hot) ** share).__float__, moves, effort)
            share = (effort.used - began) / (1 - began) if is_last else share + moves * NODES_PER_MOVE / sweeps
