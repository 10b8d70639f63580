"""The least makespan of a shop with links: runs of annealing, each from the best plan so far.

No one setting suits every shop, so each run draws its own. Times and temperatures are in usual times.
"""

from typing import NamedTuple

from hybridfjsp.heuristics.kernels.randomness import between
from hybridfjsp.heuristics.listing.timetable import Tuning
from hybridfjsp.heuristics.local.effort import Effort
from hybridfjsp.heuristics.local.linked_worker import NODES_PER_CHANGE, LinkedWorker
from hybridfjsp.heuristics.local.team import Team
from hybridfjsp.heuristics.local.walk_search import WalkSearch
from hybridfjsp.heuristics.local.worker import Worker
from hybridfjsp.models.ticks.plan import MAKESPAN


class _Ranges(NamedTuple):
    hot: tuple[float, float]
    cold: tuple[float, float]
    work_price: tuple[float, float]
    travel_price: tuple[float, float]
    most_delay: tuple[float, float]


_WITHOUT_A_FLEET = _Ranges((0.04, 0.15), (0.005, 0.01), (0.01, 0.05), (0.01, 0.05), (0.5, 2.0))
_WITH_A_FLEET = _Ranges((0.45, 0.8), (0.07, 0.12), (0.05, 0.2), (0.4, 1.0), (1.5, 2.5))  # tours need more heat
_UNDERCUT = (0.1, 0.5)  # how far under the best makespan each job's end has a price
_CAP_PRICE, _PEAK = 0.2, 0.8
_RUN_PER_NODE_SQUARED = 30  # sweeps
_PASSES, _MOST_NODES_PER_PASS = 30, 1_000_000


class LinkedSearch:
    def __init__(self, team: Team) -> None:
        self._team = team
        self._costs = WalkSearch(team).plain_costs._replace(tardiness=0.0, haste=0.0, cap_price=_CAP_PRICE)

    def one_run(self, worker: Worker, effort: Effort) -> None:
        assert isinstance(worker, LinkedWorker)
        search, nodes, time, chance = self._team.search, self._team.graph.nobody, self._costs.usual_time, worker.chance
        runs = effort.left // (_RUN_PER_NODE_SQUARED * nodes**2)
        sweeps, began = effort.left / max(1, runs), effort.used
        moves = min(sweeps / _PASSES, _MOST_NODES_PER_PASS / nodes) / NODES_PER_CHANGE
        genes, enough = worker.archive.genes[worker.archive.slot[0]].copy(), search.bounds.least(MAKESPAN)
        if worker.has_fleet:
            genes = worker.with_tours_fixed(genes)
        ranges = _WITH_A_FLEET if worker.has_fleet else _WITHOUT_A_FLEET
        hot, cold, work, travel, delay, undercut = (between(chance, *each) for each in (*ranges, _UNDERCUT))
        tuning = Tuning(_PEAK, work, travel, delay * time, worker.counts_energy and search.shop.instance.has_power)
        share = 0.0
        while share < 1 and effort.used < 1:
            best = min(worker.archive.score[0, 0], search.shop.horizon)
            if best <= enough:
                effort.finished = True
                return
            costs = self._costs._replace(cap=float(best - undercut * time))
            temperature = time * hot * (cold / hot) ** share
            genes = worker.one_pass(genes, costs, float(temperature).__float__, moves, effort, tuning)
            share = share + moves * NODES_PER_CHANGE / sweeps if runs > 1 else (effort.used - began) / (1 - began)
