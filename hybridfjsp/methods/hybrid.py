"""The default method: local search for the plans, and CP-SAT for the proofs where the shop is small enough."""

from dataclasses import dataclass

from hybridfjsp.heuristics.local.front_search import FrontSearch
from hybridfjsp.heuristics.local.makespan_search import MakespanSearch
from hybridfjsp.heuristics.local.tabu import Tenure
from hybridfjsp.heuristics.local.team import Team
from hybridfjsp.models.budget import Budget
from hybridfjsp.models.plan import ENERGY, MAKESPAN, Plan
from hybridfjsp.models.search import Outcome, Search, trial_search

# The most operations with which CP-SAT has a fair chance of a proof in seconds.
_PROVABLE_MAKESPAN = 100
_PROVABLE_FRONT = 20
_FAST_END_SHARE = 0.06


@dataclass(frozen=True)
class Hybrid:
    """Each parameter switches one part off, to measure what it is worth."""

    deep_runs: bool = True
    slides: bool = True
    tabu: bool = True
    packing: bool = True
    crossover: bool = True
    cp_sat: bool = True

    def compile(self) -> None:
        search = trial_search()
        team = Team(search)
        front = FrontSearch(team)
        front.seed()
        team.run(search.budget, front.one_run)
        team.run(
            search.budget, lambda worker, effort: worker.tabu_search(worker.genes, Tenure(1, 1, 0.0), 1, 0, effort)
        )

    def run(self, search: Search) -> Outcome:
        searcher = LocalSearcher(search, self)
        budget, proofs = search.budget, list[Plan]()
        if self.cp_sat and search.shop.operation_count <= searcher.provable_size:
            from hybridfjsp.models.cp.prover import Prover

            # A quick try settles the easy shops. A long one comes when local search has little left to find.
            prover = Prover(search)
            for searching, proving in ((0.01, 0.1), (0.3, 0.75)):
                searcher.improve(budget.share(searching))
                proofs = prover.settle(
                    [*search.warm_start, *proofs, *searcher.team.plans()], budget.share(proving), give_up=True
                )
                if not search.bounds.open_claims(search.goal, proofs):
                    return Outcome(proofs, searcher.evaluations)
                searcher.team.adopt(proofs)
        searcher.improve(budget.share(1))
        return Outcome([*proofs, *searcher.team.plans()], searcher.evaluations)


class LocalSearcher:
    """Local search toward a search's goal, which can be stopped and taken up again."""

    def __init__(self, search: Search, parts: Hybrid) -> None:
        self.team = team = Team(search)
        self._parts, goal = parts, search.goal
        self._makespan = MakespanSearch(team, packing=parts.packing, crossover=parts.crossover)
        self._front = FrontSearch(team, deep_runs=parts.deep_runs, slides=parts.slides)
        makespan_alone = goal.objectives == (MAKESPAN,) and not goal.has_limit(ENERGY)
        self._energy_counts = search.shop.instance.has_power and not makespan_alone
        self.provable_size = _PROVABLE_FRONT if self._energy_counts else _PROVABLE_MAKESPAN
        self._makespan.seed()
        if self._energy_counts:
            self._front.seed()
        team.adopt(search.warm_start)

    @property
    def evaluations(self) -> int:
        return round(self.team.sweeps)

    def improve(self, budget: Budget) -> None:
        if not self._energy_counts:
            self.team.run(budget, self._makespan.one_run)
            return
        goal = self.team.search.goal
        if self._parts.tabu and (MAKESPAN in goal.objectives or goal.has_limit(MAKESPAN)):
            self.team.run(budget.share(_FAST_END_SHARE), self._makespan.one_run)
        if not goal.front(self.team.plans()):  # the limit on makespan may be within reach of tabu search alone
            self.team.run(budget.share(0.3), self._makespan.one_run)
        self.team.run(budget.share(1), self._front.one_run)
