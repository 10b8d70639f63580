"""Settles the open claims about a front with CP-SAT: the ε-constraint method, started from any plans at all.

Each gap of the front is one question: the least energy up to the next plan's makespan. An answer either proves the
gap empty or fills it, so the method can stop at any time, and no weakly dominated point survives.
"""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

from hybridfjsp.models.bounds import Claim
from hybridfjsp.models.budget import Budget
from hybridfjsp.models.cp.model import ShopModel, model_size
from hybridfjsp.models.plan import ENERGY, MAKESPAN, Plan, non_dominated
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
        self._model = ShopModel(search.shop, search.shop.horizon, search.bounds.makespan())
        self._given_up: list[int] = []  # the makespans at which a question ran out of time
        self.questions = 0

    def settle(self, plans: Sequence[Plan], budget: Budget, *, give_up: bool = False) -> list[Plan]:
        """The front of these plans and of those found. With `give_up`, one unsettled question ends the attempt."""
        search, known = self._search, non_dominated(plans)
        self._given_up.clear()
        with ThreadPoolExecutor(search.workers) as pool:
            while budget.seconds_left > 0 and (claims := search.bounds.open_claims(search.goal, known)):
                # Without a clock the run must repeat on any number of workers.
                asked = self._spread(claims, search.workers if budget.seconds is not None else 2)
                share = budget.share(1 if give_up else len(asked) / min(len(claims), max(_QUESTIONS_AHEAD, len(asked))))
                workers = max(1, search.workers // len(asked))
                answers = [pool.submit(self._ask, claim, known, share, workers) for claim in asked]
                known = non_dominated([*known, *(plan for answer in answers for plan in answer.result())])
                search.bounds.hold_against(known)
                search.tally.see(plan.values for plan in known)
                self.questions += len(asked)
                unsettled = set(asked) & set(search.bounds.open_claims(search.goal, known))
                slowest = known[-1].makespan if known else 0
                self._given_up += [min(claim.makespan, slowest) for claim in unsettled]
                if unsettled and (give_up or self._out_of_work(budget, len(claims))):
                    break
                if budget.iterations is not None and self.questions >= budget.iterations:
                    break
        return known

    def _out_of_work(self, budget: Budget, claims: int) -> bool:
        return budget.iterations is not None and len(self._given_up) >= min(claims, _QUESTIONS_AHEAD)

    def _spread(self, claims: list[Claim], count: int) -> list[Claim]:
        """Far from each other and from the questions that ran out of time; the ends first."""
        slowest = max((claim.makespan for claim in claims if claim.makespan < NEVER), default=0) + 1
        taken, left = list(self._given_up), claims[::-1]
        asked: list[Claim] = []
        while left and len(asked) < count:
            claim = max(left, key=lambda c: min((abs(min(c.makespan, slowest) - t) for t in taken), default=0))
            left.remove(claim)
            asked.append(claim)
            taken.append(min(claim.makespan, slowest))
        return asked

    def _ask(self, claim: Claim, known: list[Plan], budget: Budget, workers: int) -> list[Plan]:
        search, seed = self._search, self._search.seed + self.questions
        in_time = [plan for plan in known if plan.makespan <= claim.makespan]
        allowed = [plan for plan in known if search.goal.allows(plan)]
        if in_time and not (allowed and claim.makespan < allowed[0].makespan):
            limits = claim.makespan, NEVER
            plan, bound = self._model.minimise(ENERGY, limits, budget, in_time[-1], workers, seed)
            search.bounds.learn(Claim(claim.makespan, bound - 1))
        else:
            hint, most_energy = (allowed[0], claim.energy) if allowed else (next(iter(known), None), NEVER)
            limits = NEVER if hint is None else hint.makespan, most_energy
            plan, bound = self._model.minimise(MAKESPAN, limits, budget, hint, workers, seed)
            search.bounds.learn(Claim(bound - 1, most_energy))
        return [] if plan is None else [plan]
