"""Lower bounds on weighted sums of energy and tardiness, for each makespan."""

from typing import NamedTuple

import numpy as np

from hybridfjsp.models.bounds.load_weights import Floats
from hybridfjsp.models.ticks.tick_shop import Ints


class Weights(NamedTuple):
    energy: float = 0.0
    tardiness: float = 0.0


class Cut(NamedTuple):
    """With a makespan past one of the `ends` and up to the next, the weighted sum is at least the next one's `least`.

    The last end is NEVER. With weights of 0, a value above 0 rules those makespans out.
    """

    weights: Weights
    ends: Ints
    least: Floats

    def joined(self, other: "Cut") -> "Cut":
        """The higher of two cuts with the same weights."""
        ends = np.union1d(self.ends, other.ends)
        least = np.maximum(*(cut.least[np.searchsorted(cut.ends, ends)] for cut in (self, other)))
        return Cut(self.weights, ends, least)

    def first_possible(self, shortest: int, longest: int, energy: int, tardiness: int) -> int:
        """The least makespan in this range that the cut allows within these limits; past the range if none."""
        most = (self.weights.energy * energy + self.weights.tardiness * tardiness) * (1 + 1e-15)
        first, last = self.ends.searchsorted((min(shortest, longest), longest)).tolist()
        allowed = self.least[first : last + 1] <= most
        if not allowed[place := int(allowed.argmax())]:
            return longest + 1
        return max(shortest, self.ends.item(first + place - 1) + 1) if place else shortest
