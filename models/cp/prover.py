"""Settles the open claims about a front with CP-SAT: the ε-constraint method, started from any plans at all.

Each gap of the front is one question: the least of the second objective up to the next plan's first. An answer either
proves the gap empty or fills it, so the method can stop at any time, and no weakly dominated point survives.
With a calendar, a question goes to a short model first, and to longer ones only while it stays open.
"""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.bounds.proven import Claim
from hybridfjsp.models.cp.horizons import Horizons, first_horizon, longest_makespan, up_to
from hybridfjsp.models.cp.model import ShopModel, warn_of_overflow
from hybridfjsp.models.cp.size import affordable_size, model_size
from hybridfjsp.models.search import Search
from hybridfjsp.models.ticks.plan import Plan, Values, with_limit
from hybridfjsp.models.ticks.tick_shop import NEVER

_QUESTIONS_AHEAD = 6  # the budget is shared as if no more than these were left, so that each has a real chance


def is_affordable(search: Search, budget: Budget) -> bool:
    """Whether the shortest model of use is."""
    return model_size(search.shop, first_horizon(search)) <= affordable_size(budget)


class _Question(NamedTuple):
    objective: int
    limits: Values
    hint: Plan | None
    horizon: int
    beyond: int | None = None  # the second objective of the plan just past the gap


class Prover:
    def __init__(self, search: Search) -> None:
        self._search = search
        self._horizons = Horizons(search)
        self._across, self._up = search.goal.axes
        self._given_up: list[int] = []  # where on the first axis a question ran out of time
        self.questions = 0
        self.overflowed = False

    def settle(self, plans: Sequence[Plan], budget: Budget, *, give_up: bool = False) -> list[Plan]:
        """The front of these plans and of those found. With `give_up`, one unsettled question ends the attempt."""
        search, known = self._search, self._search.goal.staircase(plans)
        self._given_up.clear()
        with ThreadPoolExecutor(search.workers) as pool:
            while budget.seconds_left > 0 and not self.overflowed and (claims := self._questions(known, budget)):
                # Without a clock the run must repeat on any number of workers.
                asked = self._spread([*claims], search.workers if budget.seconds is not None else 2)
                models = {claim: self._horizons.model(claims[claim].horizon) for claim in asked}
                share = budget.share(1 if give_up else len(asked) / min(len(claims), max(_QUESTIONS_AHEAD, len(asked))))
                workers = max(1, search.workers // len(asked))
                answers = [pool.submit(self._ask, claims[claim], models[claim], share, workers) for claim in asked]
                known = search.goal.staircase([*known, *(plan for answer in answers for plan in answer.result())])
                search.bounds.hold_against(known)
                search.tally.see(plan.values for plan in known)
                self.questions += len(asked)
                unsettled = [
                    claim
                    for claim in set(asked) & set(search.bounds.open_claims(search.goal, known))
                    if not search.bounds.proves(up_to(claim, claims[claim].horizon))
                ]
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

    def _questions(self, known: list[Plan], budget: Budget) -> dict[Claim, _Question]:
        """For the open claims that a model of affordable size can still add to."""
        claims = self._search.bounds.open_claims(self._search.goal, known)
        horizons = self._horizons.within(affordable_size(budget))
        return {claim: question for claim in claims if (question := self._question(claim, known, horizons))}

    def _question(self, claim: Claim, known: list[Plan], horizons: list[int]) -> _Question | None:
        """A limit is left out wherever that gives the solver a plan to start from, and the user a bound to read."""
        search, across, up = self._search, self._across, self._up
        in_time = [plan for plan in known if plan.values[across] <= claim[across]]
        allowed = [plan for plan in known if search.goal.allows(plan)]
        hint: Plan | None
        beyond = None
        if in_time and not (allowed and claim[across] < allowed[0].values[across]):
            objective, hint, limits = up, in_time[-1], with_limit(claim, up, NEVER)
            beyond = next((plan.values[up] for plan in known if plan.values[across] > claim[across]), None)
        else:
            objective, hint = across, next(iter(allowed or known), None)
            limits = with_limit(
                claim if allowed else search.goal.limits_off_the_axes, across, hint.values[across] if hint else NEVER
            )
        useful = [horizon for horizon in horizons if not search.bounds.proves(up_to(claim, horizon))]
        if holding := [horizon for horizon in useful if hint and hint.makespan <= horizon]:
            return _Question(objective, limits, hint, holding[0], beyond)
        return _Question(objective, limits, None, useful[0]) if useful else None

    def _ask(self, question: _Question, model: ShopModel, budget: Budget, workers: int) -> list[Plan]:
        search, (objective, limits, hint, horizon, beyond) = self._search, question
        try:
            plan, bound = model.minimise(objective, limits, budget, hint, workers, search.seed + self.questions)
        except OverflowError:
            self.overflowed = True
            warn_of_overflow()
            return []
        claim = with_limit(limits, objective, bound - 1)
        search.bounds.learn(claim if longest_makespan(search.shop, claim) <= horizon else up_to(claim, horizon))
        if plan is None:
            return []
        if plan.values[objective] != beyond:
            return [plan]
        # That plan had slack, and so may this one. Gap by gap, it would be taken out one tick at a time.
        tightest = _Question(self._across, with_limit(limits, objective, plan.values[objective]), plan, horizon)
        return [plan, *self._ask(tightest, model, budget, workers)]
