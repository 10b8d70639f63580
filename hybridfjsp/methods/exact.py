"""The exact method: CP-SAT from a warm start, until all is proven or the budget ends."""

from dataclasses import dataclass, replace

from hybridfjsp.heuristics.wolves.imod_gwo import ImodGwo
from hybridfjsp.models.budget import Budget
from hybridfjsp.models.cp.prover import Prover, is_affordable
from hybridfjsp.models.errors import warn
from hybridfjsp.models.search import Outcome, Search

_WARM_START_SHARE = 0.05
_WARM_START_ITERATIONS = 100


@dataclass(frozen=True)
class Exact:
    def compile(self) -> None:
        ImodGwo().compile()

    def run(self, search: Search) -> Outcome:
        budget = search.budget
        if not is_affordable(search, budget):
            warn("the shop is too large for CP-SAT in this time, so the warm start gets all of it; try --method hybrid")
            return ImodGwo().run(search)
        brief = Budget(budget.share(_WARM_START_SHARE).seconds, _WARM_START_ITERATIONS, budget.cancelled)
        start = ImodGwo().run(replace(search, budget=brief))
        return Outcome(Prover(search).settle(start.plans, budget), start.evaluations)
