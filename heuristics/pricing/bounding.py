"""Which questions bound the plans of a search, and how they share its time."""

import math
from collections.abc import Iterator, Sequence
from functools import cache, partial
from itertools import pairwise

import numpy as np

from hybridfjsp.heuristics.pricing.climbing import PROOF_SHARE, Climber
from hybridfjsp.heuristics.pricing.priced_shop import PricedShop, Question, is_affordable
from hybridfjsp.heuristics.pricing.sharing import Task, microseconds, parts, thread_count, work_off
from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.bounds.cuts import Cut, Weights
from hybridfjsp.models.search import Needs, Search, trial_search
from hybridfjsp.models.ticks.plan import ENERGY, MAKESPAN, TARDINESS, Plan

_ENERGY, _TARDINESS = Weights(energy=1.0), Weights(tardiness=1.0)
_LOADS_SHARE, _LOADS_ROUNDS = 0.2, 200  # for the bound from machine loads, whose prices are the first
_FAST_END_WEIGHT = 0.1
_MAKESPAN_TRIALS = 4
_FIRST_STOP_WEIGHT = 4
_STEPS_PER_STOP, _MICROSECONDS_PER_STOP = 20, 2_000  # at least
_MOST_SLOPES, _STEPS_PER_SLOPE = 12, 100
_ROOM = 1.1  # an open question looks so far past the longest plan
_FAR_LIMIT = 2  # a limit of more than so many times the longest plan is as good as none


@cache
def compile_pricing() -> None:
    priced = PricedShop(trial_search(Needs()).shop, 4, with_energy=True)
    question = Question(_ENERGY, 4)
    Climber(priced, question, np.ones(1)).climb(question, math.inf, Budget(None, 200))


def tighten(search: Search, plans: Sequence[Plan], budget: Budget) -> None:
    """Raises the search's bounds around these plans, which may break its limits.

    The budget has seconds, or else nominal microseconds as its iterations.
    """
    shop, goal = search.shop, search.goal
    plans = goal.front(plans) or goal.staircase(plans) or plans
    if not plans or budget.seconds_left <= 0 or not search.bounds.open_claims(goal, plans):
        return
    makespans = sorted({min(plan.makespan, goal.limits[MAKESPAN], shop.horizon) for plan in plans})
    affordable = is_affordable(shop, makespans[-1], microseconds(budget))
    if shop.instance.has_power and goal.minds(ENERGY):
        seconds = budget.share(_LOADS_SHARE if affordable else 1).seconds
        search.bounds.relaxation.tighten(makespans, Budget(seconds, _LOADS_ROUNDS, budget.cancelled))
    if affordable and budget.seconds_left > 0 and search.bounds.open_claims(goal, plans):
        threads = thread_count(budget, search.workers)
        search.bounds.add(work_off(_Agenda(search, plans, makespans).tasks(threads), threads, budget))


class _Agenda:
    def __init__(self, search: Search, plans: Sequence[Plan], makespans: list[int]) -> None:
        self._search, self._shop, self._plans, self._makespans = search, search.shop, plans, makespans
        limit = search.goal.limits[MAKESPAN]
        self._is_open = limit > _FAR_LIMIT * makespans[-1]
        self._horizon = math.ceil(_ROOM * makespans[-1]) if self._is_open else limit

    def tasks(self, threads: int) -> Iterator[Task[Cut]]:
        goal, instance = self._search.goal, self._shop.instance
        energy, tardiness = instance.has_power and goal.minds(ENERGY), instance.has_due_dates and goal.minds(TARDINESS)
        tardiness = tardiness and any(plan.tardiness for plan in self._plans)
        if MAKESPAN in goal.objectives or not goal.front(self._plans):
            yield Task(_FAST_END_WEIGHT, self._least_makespan)
        if tardiness and (TARDINESS in goal.objectives or not goal.front(self._plans)):
            yield Task(0.5, self._least_tardiness)
        if energy and tardiness and goal.axes == (TARDINESS, ENERGY):
            yield Task(1.0, self._along_slopes)
        elif energy or (tardiness and MAKESPAN in goal.objectives):
            weights = _ENERGY if energy and ENERGY in goal.axes else _TARDINESS
            caps = self._makespans if MAKESPAN in goal.objectives else [self._horizon] * (not self._is_open)
            for lane in np.array_split(caps, max(1, min(threads, len(caps) // 2))) if caps else ():
                yield Task(1.0, partial(self._along_caps, weights, lane.tolist()))

    def _least_makespan(self, budget: Budget) -> Iterator[Cut]:
        """Bisects, but nearer to the bound, where a proof is likelier."""
        low = self._search.bounds.least(MAKESPAN)
        high = min(min(plan.makespan for plan in self._plans) - 1, self._search.goal.limits[MAKESPAN])
        if low > high:
            return
        priced = PricedShop(self._shop, high, with_energy=False)
        climber = self._climber(priced, Question(Weights(), high))
        for share in parts(budget, [1] * _MAKESPAN_TRIALS):
            if low <= high and share.seconds_left > 0:
                tried = low + (high - low) // 4
                yield (cut := climber.climb(Question(Weights(), tried), 1e-3, share))
                is_out = cut.first_possible(low, tried, 0, 0) > tried
                low, high = (tried + 1, high) if is_out else (low, tried - 1)

    def _least_tardiness(self, budget: Budget) -> Iterator[Cut]:
        best = min(self._plans, key=lambda plan: plan.tardiness)
        if best.tardiness > self._search.bounds.least(TARDINESS):
            horizon = min(self._horizon, math.ceil(_ROOM * best.makespan)) if self._is_open else self._horizon
            priced = PricedShop(self._shop, horizon, with_energy=False)
            question = Question(_TARDINESS, horizon, self._is_open)
            yield self._climber(priced, question).climb(question, best.tardiness - 0.9, budget)

    def _along_caps(self, weights: Weights, caps: list[int], budget: Budget) -> Iterator[Cut]:
        """From the longest makespan to the shortest. Each cut also bounds the makespans that are skipped."""
        priced = PricedShop(self._shop, caps[-1], with_energy=bool(weights.energy))
        middle, room = caps[len(caps) // 2], microseconds(budget)
        steps = _STEPS_PER_STOP * priced.microseconds(middle, priced.widest)
        stop = _MICROSECONDS_PER_STOP + max(priced.microseconds(middle, 1) / PROOF_SHARE, steps)
        stops = [caps[round(at)] for at in np.linspace(len(caps) - 1, 0, min(len(caps), max(3, int(room / stop))))]
        climber = self._climber(priced, Question(weights, stops[0]))
        for cap, share in zip(stops, parts(budget, [_FIRST_STOP_WEIGHT] + [1] * (len(stops) - 1)), strict=True):
            if share.seconds_left > 0:
                climber.follow(weights.energy * self._search.bounds.relaxation.machine_prices(cap))
                sums = (_weighted(weights, plan) for plan in self._plans if plan.makespan <= cap)
                yield climber.climb(Question(weights, cap), min(sums, default=math.inf) - 0.9, share)

    def _along_slopes(self, budget: Budget) -> Iterator[Cut]:
        """Tardiness gets a price in energy, as it has along the front. Each cut is a line under the whole front."""
        priced = PricedShop(self._shop, self._horizon, with_energy=True, with_fees=not self._is_open)
        points = sorted((plan.tardiness, plan.energy) for plan in self._plans)
        slopes = [(e1 - e2) / (t2 - t1) for (t1, e1), (t2, e2) in pairwise(points) if t1 < t2 and e1 > e2]
        usual = priced.mean_power / priced.mean_weight
        low, high = np.quantile(slopes or [usual / 10, usual], [0.1, 0.6]).tolist()
        room = microseconds(budget) / (_STEPS_PER_SLOPE * priced.microseconds(self._horizon, priced.widest))
        count, climber = int(np.clip(room, 1, _MOST_SLOPES)), None
        prices = np.geomspace(low / 2, high, 2 * count + 1)[1::2].tolist()
        for price, share in zip(prices, parts(budget, [2] + [1] * (count - 1)), strict=True):
            if share.seconds_left > 0:
                question = Question(Weights(1.0, price), self._horizon, self._is_open)
                climber = climber or self._climber(priced, question)
                yield climber.climb(question, math.inf, share)

    def _climber(self, priced: PricedShop, question: Question) -> Climber:
        return Climber(priced, question, self._search.bounds.relaxation.machine_prices(question.horizon))


def _weighted(weights: Weights, plan: Plan) -> float:
    return weights.energy * plan.energy + weights.tardiness * plan.tardiness
