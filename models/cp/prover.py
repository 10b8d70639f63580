"""Settles the open claims about a front with CP-SAT: the ε-constraint method, started from any plans at all.

Each gap of the front is one question: the least of the second objective up to the next plan's first. An answer either
proves the gap empty or fills it, so the method can stop at any time, and no weakly dominated point survives.
"""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

from hybridfjsp.models.bounds import Claim
from hybridfjsp.models.budget import Budget
from hybridfjsp.models.cp.model import ShopModel, model_size
from hybridfjsp.models.plan import MAKESPAN, Plan, with_limit
from hybridfjsp.models.search import Search
from hybridfjsp.models.ticks import NEVER

_VARIABLES_PER_SECOND = 10_000  # what can be built, hinted and presolved; none of that can be stopped halfway
_LARGEST_MODEL = 1_000_000
_QUESTIONS_AHEAD = 6  # the budget is shared as if no more than these were left, so that each has a real chance


def is_affordable(search: Search, budget: Budget) -> bool:
    return model_size(search.shop) <= min(_LARGEST_MODEL, max(2_000, budget.seconds_left * _VARIABLES_PER_SECOND))


class Prover:
    def __init__(self, search: Search) -> None:
        self._search = search
        self._model = ShopModel(search.shop, search.shop.horizon, search.bounds.least(MAKESPAN))
        self._across, self._up = search.goal.axes
        self._given_up: list[int] = []  # where on the first axis a question ran out of time
        self.questions = 0

    def settle(self, plans: Sequence[Plan], budget: Budget, *, give_up: bool = False) -> list[Plan]:
        """The front of these plans and of those found. With `give_up`, one unsettled question ends the attempt."""
        search, known = self._search, self._search.goal.staircase(plans)
        self._given_up.clear()
        with ThreadPoolExecutor(search.workers) as pool:
            while budget.seconds_left > 0 and (claims := search.bounds.open_claims(search.goal, known)):
                # Without a clock the run must repeat on any number of workers.
                asked = self._spread(claims, search.workers if budget.seconds is not None else 2)
                share = budget.share(1 if give_up else len(asked) / min(len(claims), max(_QUESTIONS_AHEAD, len(asked))))
                workers = max(1, search.workers // len(asked))
                answers = [pool.submit(self._ask, claim, known, share, workers) for claim in asked]
                known = search.goal.staircase([*known, *(plan for answer in answers for plan in answer.result())])
                search.bounds.hold_against(known)
                search.tally.see(plan.values for plan in known)
                self.questions += len(asked)
                unsettled = set(asked) & set(search.bounds.open_claims(search.goal, known))
                slowest = known[-1].values[self._across] if known else 0
                self._given_up += [min(claim[self._across], slowest) for claim in unsettled]
                if unsettled and (give_up or self._out_of_work(budget, len(claims))):
                    break
                if budget.iterations is not None and self.questions >= budget.iterations:
                    break
        return known

    def _out_of_work(self, budget: Budget, claims: int) -> bool:
        return budget.iterations is not None and len(self._given_up) >= min(claims, _QUESTIONS_AHEAD)

    def _spread(self, claims: list[Claim], count: int) -> list[Claim]:
        """Far from each other and from the questions that ran out of time; the ends first."""
        across = self._across
        slowest = max((claim[across] for claim in claims if claim[across] < NEVER), default=0) + 1
        taken, left = list(self._given_up), claims[::-1]
        asked: list[Claim] = []
        while left and len(asked) < count:
            claim = max(left, key=lambda c: min((abs(min(c[across], slowest) - t) for t in taken), default=0))
            left.remove(claim)
            asked.append(claim)
            taken.append(min(claim[across], slowest))
        return asked

    def _ask(self, claim: Claim, known: list[Plan], budget: Budget, workers: int) -> list[Plan]:
        """A limit is left out wherever that gives the solver a plan to start from, and the user a bound to read."""
        search, across, up = self._search, self._across, self._up
        in_time = [plan for plan in known if plan.values[across] <= claim[across]]
        allowed = [plan for plan in known if search.goal.allows(plan)]
        hint: Plan | None
        if in_time and not (allowed and claim[across] < allowed[0].values[across]):
            objective, hint, limits = up, in_time[-1], with_limit(claim, up, NEVER)
        else:
            objective, hint = across, next(iter(allowed or known), None)
            limits = with_limit(
                claim if allowed else search.goal.limits_off_the_axes, across, hint.values[across] if hint else NEVER
            )
        plan, bound = self._model.minimise(objective, limits, budget, hint, workers, search.seed + self.questions)
        search.bounds.learn(with_limit(limits, objective, bound - 1))
        return [] if plan is None else [plan]
