"""One question after another, each from the prices of the last, on cells as narrow as the time allows."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from hybridfjsp.heuristics.kernels.compiling import Array
from hybridfjsp.heuristics.pricing.ascent import Pace, ascend
from hybridfjsp.heuristics.pricing.priced_shop import PricedShop, Question
from hybridfjsp.heuristics.pricing.relaxation import Relaxation
from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.bounds.cuts import Cut

PROOF_SHARE = 0.4  # of a question's time, at most
_COLD_STEPS, _WARM_STEPS = 300, 50  # wanted of one ascent: cells are widened to make room for them
_COLD_CELLS = 5  # in a mean operation, at most
_WARM_STRIDE = 0.7
_SLOWEST = 5.0


def parts(budget: Budget, weights: Sequence[float]) -> Iterator[Budget]:
    """Shares of a budget, one after the other. Seconds that one leaves go to the rest."""
    for place, weight in enumerate(weights):
        seconds = None if budget.seconds is None else budget.seconds_left * weight / sum(weights[place:])
        work = None if budget.iterations is None else math.ceil(budget.iterations * weight / sum(weights))
        yield Budget(seconds, work, budget.cancelled)


def microseconds(budget: Budget) -> float:
    """What is left. Without a clock, a budget's iterations are nominal microseconds."""
    return min(budget.seconds_left * 1e6, budget.iterations or math.inf)


class Climber:
    """`prices` are by machine, and spread evenly over the horizon of whichever question is asked."""

    def __init__(self, priced: PricedShop, prices: Array, pace: Pace) -> None:
        self.prices, self._priced, self._pace = prices, priced, pace
        self._is_warm, self._slowness = False, 1.0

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
            level = proof if width == 1 else Relaxation(priced, question, width, sketch=True)
            pace = self._pace._replace(stride=self._pace.stride * (_WARM_STRIDE if self._is_warm else 1))
            aim = enough if level is proof else math.inf
            self.prices, self._is_warm = ascend(level, self._spread(level.cells), pace, aim, share), True
        began, cut = budget.elapsed, proof.cut(self._spread(proof.cells))
        if budget.seconds is not None:  # this computer may be slower or busier than the nominal one
            self._slowness += (min((budget.elapsed - began) * 1e6 / proof.microseconds, _SLOWEST) - self._slowness) / 4
        return cut

    def _spread(self, cells: int) -> Array:
        """The last cell lies past the horizon."""
        known = self.prices.shape[1]
        if known == cells:
            return self.prices
        place = ((np.arange(cells) + 0.5) * ((known - 1) / max(1, cells - 1)) - 0.5).clip(0, max(0, known - 2))
        left = place.astype(np.int64)
        below, above = (self.prices.take(at, axis=1, mode="clip") for at in (left, left + 1))
        return below + (above - below) * (place - left)
