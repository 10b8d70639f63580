"""The default method: local search for the plans, and CP-SAT for the proofs where the shop is small enough."""

from dataclasses import dataclass, replace
from functools import partial

from hybridfjsp.heuristics.compiling import compiling_beside
from hybridfjsp.heuristics.local.effort import Effort
from hybridfjsp.heuristics.local.front_search import FrontSearch
from hybridfjsp.heuristics.local.makespan_search import MakespanSearch
from hybridfjsp.heuristics.local.tabu import Tenure
from hybridfjsp.heuristics.local.tardiness_search import TardinessSearch
from hybridfjsp.heuristics.local.team import Team
from hybridfjsp.heuristics.local.worker import Worker
from hybridfjsp.models.budget import Budget
from hybridfjsp.models.plan import ENERGY, MAKESPAN, TARDINESS, Goal
from hybridfjsp.models.search import Needs, Outcome, Search, trial_search

# The most operations with which CP-SAT has a fair chance of a proof in seconds.
_PROVABLE_MAKESPAN = 100
_PROVABLE_TARDINESS = 40
_PROVABLE_FRONT = 20
_PROVABLE_FAST_END = 60
_SECONDS_TO_SPARE = 5.0
_FAST_END_PROOF_SHARE = 0.06
_FAST_END_SHARE = 0.06
_PUNCTUAL_END_SHARE = 0.2


@dataclass(frozen=True)
class Hybrid:
    """Each parameter switches one part off, to measure what it is worth."""

    deep_runs: bool = True
    slides: bool = True
    tabu: bool = True
    packing: bool = True
    crossover: bool = True
    cp_sat: bool = True

    def compile(self, needs: Needs) -> None:
        with compiling_beside(partial(_load_tabu_search, needs)):
            team = Team(trial_search(needs))
            front, walk, budget = FrontSearch(team), TardinessSearch(team).walk, team.search.budget
            front.seed()
            team.run(budget, front.one_run)
            team.run(budget, lambda worker, effort: walk(worker, worker.genes, (0.0, 0.0), 1, effort))

    def run(self, search: Search) -> Outcome:
        searcher, budget = LocalSearcher(search, self), search.budget
        if self.cp_sat and search.shop.operation_count <= searcher.provable_size:
            return _search_and_prove(search, searcher)
        if not (self.cp_sat and _fast_end_is_provable(search)):
            searcher.improve(budget.share(1))
            return Outcome(searcher.team.plans(), searcher.evaluations)
        from hybridfjsp.models.cp.prover import Prover

        searcher.improve(budget.share(1 - _FAST_END_PROOF_SHARE))
        plans = searcher.team.plans()
        if budget.seconds_left > 0:
            plans += Prover(replace(search, goal=Goal((MAKESPAN,)))).settle(plans, budget.share(1), give_up=True)
        return Outcome(plans, searcher.evaluations)


def _load_tabu_search(needs: Needs) -> None:
    team = Team(trial_search(needs))
    worker, search = team.workers[0], team.search
    genes = worker.build(team.dispatch_order(worker), search.shop.mode_time.astype(float), 1)
    worker.tabu_search(genes, Tenure(1, 1, 0.0), 1, 0, Effort(search.budget, 1, 1, search.tally))


def _search_and_prove(search: Search, searcher: "LocalSearcher") -> Outcome:
    """A quick try settles the easy shops. A long one comes when local search has little left to find."""
    from hybridfjsp.models.cp.prover import Prover

    prover, budget, proofs = Prover(search), search.budget, list(search.warm_start)
    for searching, proving in ((0.01, 0.1), (0.3, 0.75)):
        searcher.improve(budget.share(searching))
        proofs = prover.settle([*proofs, *searcher.team.plans()], budget.share(proving), give_up=True)
        if not search.bounds.open_claims(search.goal, proofs):
            return Outcome(proofs, searcher.evaluations)
        searcher.team.adopt(proofs)
    searcher.improve(budget.share(1))
    return Outcome([*proofs, *searcher.team.plans()], searcher.evaluations)


def _fast_end_is_provable(search: Search) -> bool:
    """Small shops have the weakest bounds. Their front may be too much for CP-SAT, but not their least makespan."""
    small = search.shop.operation_count <= _PROVABLE_FAST_END and not search.shop.has_setups
    return small and MAKESPAN in search.goal.objectives and (search.budget.seconds or 0) >= _SECONDS_TO_SPARE


class LocalSearcher:
    """Local search toward a search's goal, which can be stopped and taken up again."""

    def __init__(self, search: Search, parts: Hybrid) -> None:
        self.team = team = Team(search)
        self._parts, goal = parts, search.goal
        self._makespan = MakespanSearch(team, packing=parts.packing, crossover=parts.crossover)
        self._front = FrontSearch(team, deep_runs=parts.deep_runs, slides=parts.slides)
        self._tardiness = TardinessSearch(team)
        self._energy_counts = search.shop.instance.has_power and goal.minds(ENERGY)
        self._tardiness_counts = search.shop.instance.has_due_dates and goal.minds(TARDINESS)
        many_points = self._energy_counts or (self._tardiness_counts and len(goal.objectives) > 1)
        self.provable_size = (
            _PROVABLE_FRONT if many_points else _PROVABLE_TARDINESS if self._tardiness_counts else _PROVABLE_MAKESPAN
        )
        team.adopt(search.warm_start)
        self._makespan.seed()
        if self._energy_counts:
            self._front.seed()
        if self._tardiness_counts:
            self._tardiness.seed()

    @property
    def evaluations(self) -> int:
        return round(self.team.sweeps)

    def improve(self, budget: Budget) -> None:
        team, goal = self.team, self.team.search.goal
        if not (self._energy_counts or self._tardiness_counts):
            team.run(budget, self._makespan.one_run)
            return
        if self._parts.tabu and goal.axes[0] == MAKESPAN and goal.minds(MAKESPAN):
            team.run(budget.share(_FAST_END_SHARE), self._makespan.one_run)
        if not (self._energy_counts and ENERGY in goal.axes):
            team.run(budget.share(1), self._tardiness.one_run)
            return
        if self._tardiness_counts:
            team.run(budget.share(_PUNCTUAL_END_SHARE), self._tardiness.one_run)
        if not goal.front(team.plans()):  # the limits may be within reach of a search for speed alone
            team.run(budget.share(0.3), (self._tardiness if self._tardiness_counts else self._makespan).one_run)
        team.run(budget.share(1), self._along_the_front)

    def _along_the_front(self, worker: Worker, effort: Effort) -> None:
        (self._front if self.team.within_limits else self._tardiness).one_run(worker, effort)
