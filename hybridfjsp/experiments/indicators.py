"""How good a front is. A front is an array with a row a point; every objective is minimised."""

from collections.abc import Iterable

import moocore
import numpy as np
from numpy.typing import NDArray

Front = NDArray[np.float64]

_REFERENCE = 1.1  # in scaled objectives: a little past the worst, so that the ends of a front count


def pooled(fronts: Iterable[Front]) -> Front:
    """The points of all fronts that none dominates, each once."""
    points = np.unique(np.concatenate(list(fronts)), axis=0)
    return points[:1] if points.shape[1] == 1 else points[moocore.is_nondominated(points)]


def coverage(one: Front, other: Front) -> float:
    """C(one, other): the share of `other` that `one` dominates. A point does not dominate its equal."""
    return float(np.mean([((one <= point).all(axis=1) & (one < point).any(axis=1)).any() for point in other]))


def igd(front: Front, reference: Front) -> float:
    """The mean distance from each point of the reference to the nearest of the front."""
    return float(moocore.igd(_in_a_plane(front), ref=_in_a_plane(reference)))


def error_rate(front: Front, reference: Front) -> float:
    """ER: the share of the front that is not on the reference."""
    return 1 - _count_shared(front, reference) / len(front)


def response_value(front: Front, reference: Front) -> float:
    """The share of the reference that the front holds. AvgRV is its mean over runs."""
    return _count_shared(front, reference) / len(reference)


def hypervolume(front: Front) -> float:
    """Of a scaled front."""
    return float(moocore.hypervolume(_in_a_plane(front), ref=_REFERENCE))


def scaled(front: Front, everything: Front) -> Front:
    """Each objective runs from 0 at the best of `everything` to 1 at its worst."""
    spread = np.ptp(everything, axis=0)
    points: Front = (front - everything.min(axis=0)) / np.where(spread > 0, spread, 1)
    return points


def _count_shared(one: Front, other: Front) -> int:
    return len(set(map(tuple, one.tolist())) & set(map(tuple, other.tolist())))


def _in_a_plane(front: Front) -> Front:
    """moocore wants two objectives; a constant second one changes no distance and no ratio of volumes."""
    return np.pad(front, ((0, 0), (0, 2 - front.shape[1])))
