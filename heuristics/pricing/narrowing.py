"""Reduced costs: the modes and starts with which the bound rises past given limits."""

import math
from bisect import bisect_left

import numpy as np

from hybridfjsp.heuristics.pricing.climbing import Climber
from hybridfjsp.heuristics.pricing.priced_shop import PricedShop, Question, is_affordable
from hybridfjsp.heuristics.pricing.relaxation import Relaxation
from hybridfjsp.heuristics.pricing.sharing import microseconds
from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.bounds.cuts import Weights
from hybridfjsp.models.bounds.proven import Bounds, Domains
from hybridfjsp.models.ticks.plan import ENERGY, MAKESPAN, TARDINESS, Values
from hybridfjsp.models.ticks.tick_shop import NEVER, TickShop

_PROBES_PER_OPERATION = 25  # about


def narrow(shop: TickShop, bounds: Bounds, limits: Values, budget: Budget, domains: Domains) -> None:
    """Half the budget goes to prices. Each probe then confines one operation, and sees if the limits can be met."""
    cap, allowed = limits[MAKESPAN], microseconds(budget) / 2
    if not is_affordable(shop, cap, allowed):
        return
    priced = PricedShop(shop, cap, with_energy=True)
    if priced.width_for(cap, allowed / (_PROBES_PER_OPERATION * shop.operation_count)) > 1:
        return
    by_energy = limits[ENERGY] < NEVER
    question = Question(Weights(float(by_energy), float(not by_energy and limits[TARDINESS] < NEVER)), cap)
    climber = Climber(priced, question, bounds.relaxation.machine_prices(cap))
    climber.climb(question, math.inf, budget.share(0.5))
    probes = _Probes(Relaxation(priced, question, 1), climber, bounds.least(MAKESPAN, limits), limits)
    for operation in range(shop.operation_count):
        if budget.seconds_left > 0:
            probes.narrow(operation, domains)


class _Probes:
    def __init__(self, relaxation: Relaxation, climber: Climber, shortest: int, limits: Values) -> None:
        self._relaxation, self._routes, self._prices = relaxation, relaxation.routes, climber.prices(relaxation.cells)
        self._cap, self._shortest, self._limits = relaxation.question.horizon, shortest, limits

    def narrow(self, operation: int, domains: Domains) -> None:
        routes, modes = self._routes, self._relaxation.priced.shop.modes_of(operation)
        ranges = routes.last_range[modes]
        for mode in modes:
            routes.last_range[modes] = ranges * np.equal(modes, mode)
            domains.modes[mode] = self._is_possible()
        routes.last_range[modes] = ranges * domains.modes[modes]
        visits, starts = slice(*routes.first_visit[operation : operation + 2]), range(self._cap + 1)
        first = bisect_left(starts, True, key=lambda start: self._can_start(visits, 0, start))
        last = bisect_left(starts, True, key=lambda start: not self._can_start(visits, start, self._cap)) - 1
        self._confine(visits, first, last)
        domains.first_start[operation], domains.last_start[operation] = first, last

    def _can_start(self, visits: slice, first: int, last: int) -> bool:
        before = self._routes.first_start[visits].copy(), self._routes.last_start[visits].copy()
        self._confine(visits, first, last)
        is_possible = self._is_possible()
        self._routes.first_start[visits], self._routes.last_start[visits] = before
        return is_possible

    def _confine(self, visits: slice, first: int, last: int) -> None:
        self._routes.first_start[visits] = self._routes.first_start[visits].clip(min=first)
        self._routes.last_start[visits] = self._routes.last_start[visits].clip(max=last)

    def _is_possible(self) -> bool:
        cut = self._relaxation.cut(self._prices)
        return cut.first_possible(self._shortest, self._cap, *self._limits[ENERGY:]) <= self._cap
