"""The work that a re-plan decides, with the plan in force that it keeps to."""

from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.search import Search
from hybridfjsp.models.shop.instance import Instance
from hybridfjsp.models.shop.schedule import Schedule
from hybridfjsp.models.ticks.plan import Plan
from hybridfjsp.replanning.steadying import Steadier
from hybridfjsp.solving.remainder import Remainder
from hybridfjsp.solving.time_step import Limits

_STEADYING_ITERATIONS = 300


class ReplannedWork(Remainder):
    steadying_share = 0.15

    def __init__(
        self,
        instance: Instance,
        limits: Limits,
        settled: Schedule,
        in_force: Schedule,
        frozen_until: float | None = None,
    ) -> None:
        super().__init__(instance, limits, settled)
        self.in_force, self.frozen_until = [in_force], frozen_until

    def steadied(self, search: Search, plans: list[Plan], time_limit: float | None) -> list[Plan]:
        seconds = time_limit and time_limit * self.steadying_share
        budget = Budget(seconds, None if seconds else _STEADYING_ITERATIONS, search.budget.cancelled)
        return Steadier(self, search).steadied(plans, budget)
