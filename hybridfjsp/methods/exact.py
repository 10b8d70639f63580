"""The exact method: CP-SAT from a warm start, until all is proven or the budget ends."""

from dataclasses import dataclass

from hybridfjsp.methods.hybrid import Hybrid, LocalSearcher
from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.basics.errors import warn
from hybridfjsp.models.cp.prover import Prover, is_affordable
from hybridfjsp.models.search import Needs, Outcome, Search

_WARM_START_SHARE = 0.05


@dataclass(frozen=True)
class Exact:
    def compile(self, needs: Needs) -> None:
        Hybrid().compile(needs)

    def run(self, search: Search) -> Outcome:
        budget, searcher = search.budget, LocalSearcher(search, Hybrid())
        if not is_affordable(search, budget):
            warn("the shop is too large for CP-SAT in this time, so the warm start gets all of it; allow more time")
            searcher.improve(budget)
            return Outcome(searcher.team.plans(), searcher.evaluations)
        iterations = 1 + search.shop.operation_count**2 // 20
        searcher.improve(Budget(budget.share(_WARM_START_SHARE).seconds, iterations, budget.cancelled))
        plans = [*search.warm_start, *searcher.team.plans()]
        if search.bounds.open_claims(search.goal, plans):
            prover = Prover(search)
            plans = prover.settle(plans, budget)
            if prover.overflowed:
                searcher.improve(budget.share(1))
                plans += searcher.team.plans()
        return Outcome(plans, searcher.evaluations)
