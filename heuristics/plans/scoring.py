"""From a schedule's three values to the two scores that searches compare."""

from typing import NamedTuple

from hybridfjsp.heuristics.kernels.compiling import inlined
from hybridfjsp.heuristics.plans.packed import PackedShop
from hybridfjsp.models.ticks.plan import MAKESPAN, Values, with_limit
from hybridfjsp.models.ticks.tick_shop import NEVER

PAST_LIMITS = 2.0**63  # times the excess: worse than any score within the limits


class Scoring(NamedTuple):
    axes: tuple[int, int]
    limits: Values


def scoring_within(shop: PackedShop, axes: tuple[int, int], limits: Values) -> Scoring:
    """A plan that ends past the horizon holds work that fits nowhere."""
    horizon = NEVER if shop.calendars is None else shop.calendars.nowhere - 1
    horizon = shop.links.horizon if shop.links else horizon
    return Scoring(axes, with_limit(limits, MAKESPAN, min(limits[MAKESPAN], horizon)))


@inlined
def scores(scoring: Scoring, values: Values) -> tuple[float, float]:
    excess = 0.0
    for objective in range(3):
        excess += max(0, values[objective] - scoring.limits[objective]) / (scoring.limits[objective] + 1)
    if excess > 0:
        return PAST_LIMITS * (1 + excess), PAST_LIMITS * (1 + excess)
    return float(values[scoring.axes[0]]), float(values[scoring.axes[1]])
