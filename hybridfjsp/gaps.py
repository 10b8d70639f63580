"""How far a schedule can be from the best, in words. Gaps are rounded up, so that every sentence stays true."""

import math
from fractions import Fraction

from hybridfjsp.models.numbers import as_fraction, show
from hybridfjsp.models.result import Result
from hybridfjsp.models.schedule import Schedule


def gap(value: float | None, bound: float | None) -> Fraction | None:
    """None where the bound says nothing, or is false."""
    if value is None or bound is None or value < bound:
        return None
    if value == bound:
        return Fraction(0)
    return as_fraction(value) / as_fraction(bound) - 1 if bound > 0 else None


def energy_gap(schedule: Schedule) -> Fraction | None:
    return gap(schedule.energy, schedule.energy_bound)


def percent(share: Fraction) -> str:
    return f"{math.ceil(share * 1000) / 10:g}%" if share < Fraction(1, 10) else f"{math.ceil(share * 100):,}%"


def energy_in_words(result: Result, schedule: Schedule) -> str | None:
    """A sentence that lacks only its subject. "Allowed" means within the limits of the solve, if it had any."""
    if "energy" not in result.objectives:
        return None
    if len(result.objectives) == 1:
        share, rivals = gap(schedule.energy, result.bounds.get("energy")), "any allowed plan"
    else:
        share, rivals = energy_gap(schedule), "any plan this fast"
    if share is None:
        return None
    return f"uses at most {percent(share)} more energy than {rivals}" if share else f"uses no more energy than {rivals}"


def makespan_in_words(result: Result, schedule: Schedule) -> str | None:
    bound = result.bounds.get("makespan")
    if "makespan" not in result.objectives or (share := gap(schedule.makespan, bound)) is None:
        return None
    if not share:
        return "is as fast as any allowed plan"
    return (
        f"takes at most {percent(share)} longer than the fastest allowed plan, which needs {show(bound or 0)} or more"
    )
