"""The exact method: branch and bound and CP-SAT from a warm start, until all is proven or the budget ends."""

from dataclasses import dataclass, replace

from hybridfjsp.heuristics.branching.windows import branch, can_branch, compile_branching
from hybridfjsp.methods.hybrid import Hybrid, LocalSearcher
from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.basics.errors import warn
from hybridfjsp.models.cp.prover import Prover, is_affordable
from hybridfjsp.models.cp.stretches import MOST_OPERATIONS, Stretches
from hybridfjsp.models.search import Needs, Outcome, Search, trial_search
from hybridfjsp.models.ticks.plan import ENERGY, MAKESPAN, Goal
from hybridfjsp.models.ticks.tick_shop import NEVER

_WARM_START_SHARE = 0.05
_WARM_FRONT_SHARE = 0.1
_BRANCHING_SHARE = 0.9
_END_SHARE = 0.2  # for each end of a front


@dataclass(frozen=True)
class Exact:
    def compile(self, needs: Needs) -> None:
        Hybrid(cp_sat=False).compile(needs)
        if not (needs.calendar or needs.links) and needs.objectives == (MAKESPAN, ENERGY):
            compile_branching(trial_search(needs))

    def run(self, search: Search) -> Outcome:
        budget, searcher = search.budget, LocalSearcher(search, Hybrid())
        if not is_affordable(search, budget):
            warn("the shop is too large for CP-SAT in this time, so the warm start gets all of it; allow more time")
            searcher.improve(budget)
            return Outcome(searcher.team.plans(), searcher.evaluations)
        searcher.improve(_warm_start(search))
        plans = [*search.warm_start, *searcher.team.plans()]
        if len(search.goal.objectives) > 1 and search.shop.operation_count <= MOST_OPERATIONS:
            for objective in (MAKESPAN,) if can_branch(search) else search.goal.axes:
                end = replace(search, goal=Goal((objective,), search.goal.limits))
                plans += Prover(end).settle(plans, budget.share(_END_SHARE), give_up=True)
            if can_branch(search):
                plans = branch(search, plans, budget.share(_BRANCHING_SHARE))
            plans = Stretches(search, plans).settle(budget)
        if search.bounds.open_claims(search.goal, plans):
            prover = Prover(search)
            plans = prover.settle(plans, budget)
            if prover.overflowed:
                searcher.improve(budget.share(1))
                plans += searcher.team.plans()
        return Outcome(plans, searcher.evaluations)


def _warm_start(search: Search) -> Budget:
    """Each point of a front that local search misses costs CP-SAT a question, and questions grow dear with size."""
    budget, size = search.budget, search.shop.operation_count
    share, iterations = _WARM_START_SHARE, 1 + size**2 // 20
    if len(search.goal.objectives) > 1:
        share, iterations = _WARM_FRONT_SHARE, max(iterations, min(size**4 // 50, budget.iterations or NEVER))
    return Budget(budget.share(share).seconds, iterations, budget.cancelled)
