"""From a schedule's three values to the two scores that searches compare."""

from typing import NamedTuple

from hybridfjsp.heuristics.compiling import inlined
from hybridfjsp.models.plan import Values

PAST_LIMITS = 2.0**63  # times the excess: worse than any score within the limits


class Scoring(NamedTuple):
    axes: tuple[int, int]
    limits: Values


@inlined
def scores(scoring: Scoring, values: Values) -> tuple[float, float]:
    excess = 0.0
    for objective in range(3):
        excess += max(0, values[objective] - scoring.limits[objective]) / (scoring.limits[objective] + 1)
    if excess > 0:
        return PAST_LIMITS * (1 + excess), PAST_LIMITS * (1 + excess)
    return float(values[scoring.axes[0]]), float(values[scoring.axes[1]])
