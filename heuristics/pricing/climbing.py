"""One question after another, each from the prices of the last, on cells as narrow as the time allows."""

import math

import numpy as np

from hybridfjsp.heuristics.kernels.compiling import Array
from hybridfjsp.heuristics.pricing.ascent import Pace, ascend
from hybridfjsp.heuristics.pricing.priced_shop import PricedShop, Question
from hybridfjsp.heuristics.pricing.relaxation import Prices, Relaxation
from hybridfjsp.heuristics.pricing.sharing import microseconds, parts
from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.bounds.cuts import Cut

PROOF_SHARE = 0.4  # of a question's time, at most
_COLD_STEPS, _WARM_STEPS = 300, 25  # wanted of one ascent: cells are widened to make room for them
_COLD_CELLS = 5  # in a mean operation, at most
_MOST_STEPS = 5_000
_STRIDE, _TARDINESS_STRIDE = 0.07, 0.2
_WARM_STRIDES = (0.35, 0.7)  # of those: on a sketch, and where there is time for single ticks
_ENERGY_UNIT, _TARDINESS_UNIT = 0.015, 0.1  # of a mean power, and of a mean weight
_SLOWEST = 5.0


class Climber:
    """Its prices are by machine, and stretch over the horizon of whichever question is asked.

    They begin from the `load_prices` that bound the energy, and the cost of idling.
    """

    def __init__(self, priced: PricedShop, question: Question, load_prices: Array) -> None:
        shop, (energy, tardiness) = priced.shop, question.weights
        if energy or tardiness:
            prices = energy * load_prices + priced.idling(question)[0]
            unit = energy * _ENERGY_UNIT * priced.mean_power + tardiness * _TARDINESS_UNIT * priced.mean_weight
        else:
            prices, unit = np.ones(shop.machine_count), _TARDINESS_UNIT
        self._priced, self._prices, self._load_prices = priced, prices[:, None], energy * load_prices
        self._pace = Pace(_TARDINESS_STRIDE if tardiness else _STRIDE, unit, _MOST_STEPS)
        self._rises = np.zeros((2, len(priced.visits.time), priced.fee_periods))
        self._is_warm, self._slowness = False, 1.0

    def follow(self, load_prices: Array) -> None:
        """Moves each machine's prices as its load price has moved."""
        self._prices = np.maximum(self._prices + (load_prices - self._load_prices)[:, None], 0)
        self._load_prices = load_prices

    def climb(self, question: Question, enough: float, budget: Budget) -> Cut:
        """Stops early once the bound is above `enough`."""
        priced, horizon, allowed = self._priced, question.horizon, microseconds(budget) / self._slowness
        proof = Relaxation(priced, question, priced.width_for(horizon, allowed * PROOF_SHARE))
        kept = min(proof.microseconds / max(allowed, 1), 1 - 1e-3)
        allowed *= 1 - kept
        widths = [priced.width_for(horizon, allowed / (_WARM_STEPS if self._is_warm else _COLD_STEPS / 2))]
        if not self._is_warm:
            widths.insert(0, max(priced.width_for(horizon, allowed / _COLD_STEPS), int(priced.mean_time / _COLD_CELLS)))
        widths = [max(proof.width, min(width, priced.widest)) for width in widths]
        if widths[0] < 1.5 * widths[-1]:
            del widths[1:]
        stages = [(1 - kept) * weight for weight in ((1.0,), (0.35, 0.65))[len(widths) - 1]]
        for width, share in zip(widths, parts(budget, [*stages, kept]), strict=False):
            if width == 1:
                self._ascend(proof, enough, share)
            else:
                self._ascend(Relaxation(priced, question, width, sketch=True), math.inf, share)
        began, cut = budget.elapsed, proof.cut(self._on(proof))
        if budget.seconds is not None:  # this computer may be slower or busier than the nominal one
            self._slowness += (min((budget.elapsed - began) * 1e6 / proof.microseconds, _SLOWEST) - self._slowness) / 4
        return cut

    def _ascend(self, relaxation: Relaxation, enough: float, budget: Budget) -> None:
        share = _WARM_STRIDES[relaxation.width == 1] if self._is_warm else 1
        pace = self._pace._replace(stride=self._pace.stride * share)
        self._prices, self._rises = ascend(relaxation, self._on(relaxation), pace, enough, budget)
        self._is_warm = True

    def _on(self, relaxation: Relaxation) -> Prices:
        return Prices(self._stretched(relaxation.cells), self._rises)

    def _stretched(self, cells: int) -> Array:
        """The last cell lies past the horizon."""
        known = self._prices.shape[1]
        if known == cells:
            return self._prices
        place = ((np.arange(cells) + 0.5) * ((known - 1) / max(1, cells - 1)) - 0.5).clip(0, max(0, known - 2))
        left = place.astype(np.int64)
        below, above = (self._prices.take(at, axis=1, mode="clip") for at in (left, left + 1))
        return below + (above - below) * (place - left)
