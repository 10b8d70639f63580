"""The default method: local search for the plans, and CP-SAT for the proofs where the shop is small enough."""

from dataclasses import dataclass, replace

from hybridfjsp.heuristics.kernels.side_by_side import load_side_by_side
from hybridfjsp.heuristics.local.effort import Effort
from hybridfjsp.heuristics.local.front_search import FrontSearch
from hybridfjsp.heuristics.local.linked_search import LinkedSearch
from hybridfjsp.heuristics.local.loading import loaders
from hybridfjsp.heuristics.local.makespan_search import MakespanSearch
from hybridfjsp.heuristics.local.seeding import rules_for, seed
from hybridfjsp.heuristics.local.team import Team
from hybridfjsp.heuristics.local.walk_search import WalkSearch
from hybridfjsp.heuristics.local.worker import Worker
from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.search import SECONDS_TO_SPARE, Needs, Outcome, Search
from hybridfjsp.models.ticks.plan import ENERGY, MAKESPAN, TARDINESS, Goal, Plan

# The most operations with which CP-SAT has a fair chance of a proof in seconds.
_PROVABLE_MAKESPAN = 100
_PROVABLE_WITHOUT_TOURS = 300  # for the makespan of a shop with assembly or pools, whose local search is slower
_PROVABLE_TOURS = 45
_SOON_PROVEN = 140  # past this, CP-SAT mostly proves a plan at once or not at all
_ROUNDS = ((0.01, 0.1), (0.3, 0.75)), ((0.15, 0.12), (0.65, 0.35))  # shares to search and to prove, under and past it
_PROVABLE_TARDINESS = 40
_PROVABLE_FRONT = 20
_PROVABLE_FAST_END = 60
_FAST_END_PROOF_SHARE = 0.06
_FAST_END_SHARE = 0.06
_PUNCTUAL_END_SHARES, _SLOW_TO_SETTLE = (0.35, 0.6), 600  # under and from so many operations
_SEEDING_SHARE = 0.2  # at most
_WALKING_SHARES_OF_A_FRONT = (0.35, 0.8)  # without a calendar, and with one
_WALKING_SHARE = 0.6  # of a search for the least makespan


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
        load_side_by_side(loaders(needs._replace(small_front=needs.small_front and self.cp_sat)))

    def run(self, search: Search) -> Outcome:
        budget = search.budget
        by_cp_sat = self.cp_sat and Needs.of(search.shop, search.goal, budget.seconds).small_front
        searcher = LocalSearcher(search, replace(self, tabu=self.tabu and not by_cp_sat))
        if self.cp_sat and search.shop.operation_count <= searcher.provable_size:
            return _search_and_prove(search, searcher)
        if not (self.cp_sat and _fast_end_is_provable(search)):
            searcher.improve(budget.share(1))
            return Outcome(searcher.team.plans(), searcher.evaluations)
        return _search_and_prove_the_fast_end(search, searcher, finds_it=by_cp_sat)


def _search_and_prove_the_fast_end(search: Search, searcher: "LocalSearcher", *, finds_it: bool) -> Outcome:
    from hybridfjsp.models.cp.prover import Prover

    prover, budget, proofs = Prover(replace(search, goal=Goal((MAKESPAN,)))), search.budget, list[Plan]()
    if finds_it:
        proofs = prover.settle(searcher.team.plans(), budget.share(_FAST_END_SHARE))
        searcher.team.adopt(proofs)
    is_proven = bool(proofs) and not search.bounds.open_claims(Goal((MAKESPAN,)), proofs)
    searcher.improve(budget.share(1 if is_proven else 1 - _FAST_END_PROOF_SHARE))
    plans = [*proofs, *searcher.team.plans()]
    if budget.seconds_left > 0:
        plans += prover.settle(plans, budget.share(1), give_up=True)
    return Outcome(plans, searcher.evaluations)


def _search_and_prove(search: Search, searcher: "LocalSearcher") -> Outcome:
    """A quick try settles the easy shops. A long one comes when local search has little left to find."""
    from hybridfjsp.models.cp.prover import Prover

    prover, budget, proofs = Prover(search), search.budget, list(search.warm_start)
    for searching, proving in _ROUNDS[search.shop.operation_count > _SOON_PROVEN]:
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
    return small and MAKESPAN in search.goal.objectives and (search.budget.seconds or 0) >= SECONDS_TO_SPARE


class LocalSearcher:
    """Local search toward a search's goal, which can be stopped and taken up again."""

    def __init__(self, search: Search, parts: Hybrid) -> None:
        self.team = team = Team(search)
        self._parts, goal = parts, search.goal
        self._makespan = MakespanSearch(team, packing=parts.packing, crossover=parts.crossover)
        self._front = FrontSearch(team, deep_runs=parts.deep_runs, slides=parts.slides)
        self._walk = WalkSearch(team)
        self._energy_counts = search.shop.instance.has_power and goal.minds(ENERGY)
        self._tardiness_counts = search.shop.instance.has_due_dates and goal.minds(TARDINESS)
        many_points = self._energy_counts or (self._tardiness_counts and len(goal.objectives) > 1)
        self.provable_size = (
            _PROVABLE_FRONT if many_points else _PROVABLE_TARDINESS if self._tardiness_counts else _PROVABLE_MAKESPAN
        )
        links = search.shop.links
        if links and not (many_points or self._tardiness_counts or search.shop.has_setups):
            self.provable_size = _PROVABLE_TOURS if links.fleet else _PROVABLE_WITHOUT_TOURS
        team.adopt(search.warm_start)
        seed(team, rules_for(team), search.budget.share(_SEEDING_SHARE))
        if not self._tardiness_counts:
            self._makespan.seed()

    @property
    def evaluations(self) -> int:
        return round(self.team.sweeps)

    def improve(self, budget: Budget) -> None:
        team, goal, shop = self.team, self.team.search.goal, self.team.search.shop
        if not (self._energy_counts or self._tardiness_counts):
            self._shorten(budget)
            return
        if self._parts.tabu and goal.axes[0] == MAKESPAN and goal.minds(MAKESPAN):
            self._shorten(budget.share(_FAST_END_SHARE))
        if not (self._energy_counts and ENERGY in goal.axes):
            self._walk.improve(budget.share(1))
            return
        if self._tardiness_counts:
            self._walk.improve(budget.share(_PUNCTUAL_END_SHARES[shop.operation_count >= _SLOW_TO_SETTLE]))
        if not goal.front(team.plans()):  # the limits may be within reach of a search for speed alone
            (self._walk.improve if self._tardiness_counts else self._shorten)(budget.share(0.3))
        if shop.links:
            self._walk.save_energy(budget.share(1))
            return
        if self._tardiness_counts or shop.has_calendar:
            self._walk.save_energy(budget.share(_WALKING_SHARES_OF_A_FRONT[shop.has_calendar]))
        self._front.seed()
        team.run(budget.share(1), self._along_the_front)

    def _shorten(self, budget: Budget) -> None:
        """Tabu search judges its moves by adding times, which closed time makes rough, so walks finish such shops."""
        if self.team.search.shop.links:
            self.team.run(budget.share(1), LinkedSearch(self.team).one_run)
            return
        has_calendar = self.team.search.shop.has_calendar
        self.team.run(budget.share(1 - _WALKING_SHARE * has_calendar), self._makespan.one_run)
        if has_calendar:
            self._walk.shorten(budget.share(1))

    def _along_the_front(self, worker: Worker, effort: Effort) -> None:
        (self._front if self.team.within_limits else self._walk).one_run(worker, effort)
