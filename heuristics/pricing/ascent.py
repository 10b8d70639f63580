"""Better prices: dearer where more time is held than offered, and cheaper where less."""

import math
from typing import NamedTuple

import numpy as np

from hybridfjsp.heuristics.kernels.compiling import Array, kernel, step
from hybridfjsp.heuristics.pricing.fees import FRESH, MEMORY, move_fees
from hybridfjsp.heuristics.pricing.relaxation import Prices, Relaxation
from hybridfjsp.models.basics.budget import Budget

_REACHES = (0.17, 0.5, 1.5)  # in mean operation times: of near cells, of a price level, and of far cells
_LAST_STRIDE = 0.05  # of the first
_AVERAGED_FROM = 0.75
_FEE_STRIDE = 2.0  # of the stride, in costs of idling for one period


class Pace(NamedTuple):
    """A price moves by `stride` times the excess, times the level of prices around it plus `unit`."""

    stride: float
    unit: float
    most_steps: int


def ascend(relaxation: Relaxation, first: Prices, pace: Pace, enough: float, budget: Budget) -> Prices:
    """The mean of the last prices, in which their swings cancel out; or the first that are worth more than `enough`.

    The budget's iterations are nominal microseconds.
    """
    prices, rises, share = first.time.copy(), first.rises.copy(), relaxation.usable / relaxation.width
    drift, total, scratch = np.zeros(prices.shape), np.zeros(prices.shape), np.zeros((4, relaxation.cells))
    rises_drift, rises_total = np.zeros((2, *rises.shape))
    keeps = np.exp(-relaxation.width / (relaxation.priced.mean_time * np.array(_REACHES)))
    steps = averaged = 0
    while (progress := max(budget.used(steps * relaxation.microseconds), steps / pace.most_steps)) < 1:
        value, excess = relaxation.value(Prices(prices, rises))
        if value > enough:
            return Prices(prices, rises)
        stride = pace.stride * _LAST_STRIDE ** (progress**2)
        move_prices(prices, drift, excess * share, keeps, scratch, stride, pace.unit)
        move_fees(relaxation.fees, rises, rises_drift, _FEE_STRIDE * stride * relaxation.period_cost)
        if not any(relaxation.question.weights):  # then only their proportions count
            prices /= prices.mean() or 1
        if progress >= _AVERAGED_FROM:
            total += prices
            rises_total += rises
            averaged += 1
        steps += 1
    return Prices(total / averaged, rises_total / averaged) if averaged else Prices(prices, rises)


@kernel
def move_prices(
    prices: Array, drift: Array, excess: Array, keeps: Array, scratch: Array, stride: float, unit: float
) -> None:
    """Work dodges a single dear cell, so each cell's move is shared with those around it."""
    level, push, near, far = scratch[0], scratch[1], scratch[2], scratch[3]
    for row in range(len(prices)):
        _smooth(prices[row], keeps[1], level)
        for cell in range(len(level)):
            drift[row, cell] += (1 - MEMORY) * (excess[row, cell] - drift[row, cell])
            wanted = drift[row, cell] + FRESH * (excess[row, cell] - drift[row, cell])
            level[cell] = math.sqrt(unit + level[cell])
            push[cell] = wanted * level[cell] if wanted > 0 or prices[row, cell] > 0 else 0.0
        _smooth(push, keeps[0], near)
        _smooth(push, keeps[2], far)
        for cell in range(len(level)):
            move = stride * level[cell] * (push[cell] / 2 + near[cell] + far[cell])
            prices[row, cell] = max(0.0, prices[row, cell] + move)


@step
def _smooth(values: Array, keep: float, smooth: Array) -> None:
    mean = values[0]
    for cell in range(len(values)):
        mean = keep * mean + (1 - keep) * values[cell] + 1e-30  # numbers that fade to almost 0 are slow
        smooth[cell] = mean
    for cell in range(len(values) - 1, -1, -1):
        mean = keep * mean + (1 - keep) * smooth[cell]
        smooth[cell] = mean
