"""Chooses one schedule from a front."""

import math
from collections.abc import Sequence

from hybridfjsp.models.errors import InputError
from hybridfjsp.models.schedule import Schedule

DEFAULT_WEIGHTS = (8 / 15, 7 / 15)  # 0.5333 and 0.4667: the mean of the paper's three experts


def checked_weights(weights: Sequence[float] | None) -> tuple[float, ...]:
    if weights is None:
        return DEFAULT_WEIGHTS
    if len(weights) != 2 or not all(0 <= weight < math.inf for weight in weights) or not any(weights):
        raise InputError("weights must be two numbers, one for each objective, not negative and not both 0")
    return tuple(weight / sum(weights) for weight in weights)


def least_weighted_sum(front: Sequence[Schedule], objectives: Sequence[str], weights: Sequence[float]) -> int:
    """The index of the schedule whose min-max-normalised objectives have the least weighted sum."""
    sums = [0.0] * len(front)
    for objective, weight in zip(objectives, weights, strict=False):
        values = [getattr(schedule, objective) for schedule in front]
        low, spread = min(values), max(values) - min(values)
        sums = [total + weight * (value - low) / (spread or 1) for total, value in zip(sums, values, strict=True)]
    return sums.index(min(sums))
