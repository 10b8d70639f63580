"""Where on the front the next run goes."""

import numpy as np

from hybridfjsp.heuristics.kernels.compiling import Array
from hybridfjsp.models.ticks.plan import ENERGY, Goal

_FAST_END_SHARE = 0.07
_SLOW_END_SHARE = 0.08
_NEARBY = 0.08  # of the front's length


def aim(
    points: Array, place: float, goal: Goal, units: tuple[float, float], chance: np.random.Generator
) -> tuple[int, float]:
    """The point to start from and the cap to work under, for a place from 0 to 1 on the wanted part of the front.

    Places are spaced by distance along the front, so the larger a gap is, the more runs aim into it.
    """
    most_time, most_energy = (goal.limits[axis] for axis in goal.axes)
    last = max(0, int(np.searchsorted(points[:, 0], most_time, "right")) - 1)
    first = min(last, int(np.count_nonzero(points[:, 1] > most_energy)))
    if goal.objectives == (ENERGY,):
        # Runs just short of the end keep supplying it with new solutions.
        first, place = (last, 1.0) if chance.random() < 0.5 else (max(first, int(0.8 * last)), place)
    elif len(goal.objectives) == 1:
        first, last = max(0, first - 2), min(last, first + 1)
    wanted = points[first : last + 1]
    place = (place - _FAST_END_SHARE) / (1 - _FAST_END_SHARE - _SLOW_END_SHARE)
    if place < 0:
        return first, min(most_time, max(0, wanted[0, 0] - chance.uniform(0, 0.5) * units[0]))
    if place > 1:
        return last, min(most_time, max(wanted[-1, 0], units[0]) * chance.uniform(0.95, 1.2))
    scaled = wanted / np.maximum(wanted.max(axis=0) - wanted.min(axis=0), units)
    distance = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(scaled, axis=0).T))])
    start = _best_nearby(scaled, distance, place * distance[-1], chance)
    return first + start, min(most_time, float(np.interp(place * distance[-1], distance, wanted[:, 0])))


def _best_nearby(scaled: Array, distance: Array, target: float, chance: np.random.Generator) -> int:
    """Mostly a point that juts out from the front's slope there: what made it good may help its neighbours."""
    low, high = np.searchsorted(distance, target + np.array([-_NEARBY, _NEARBY]) * distance[-1])
    nearby = scaled[max(0, low - 1) : high + 1]
    merit = nearby @ np.abs(nearby[-1] - nearby[0])[::-1]
    return max(0, int(low) - 1) + int(np.argmin(merit + chance.gumbel(size=len(merit)) * merit.std() / 2))
