"""How far a schedule can be from the best, and among which plans, in words.

Gaps are rounded up, so that every sentence stays true.
"""

import math
from fractions import Fraction
from typing import NamedTuple

from hybridfjsp.choosing.lateness import tardiness_name
from hybridfjsp.models.basics.numbers import as_fraction, counted
from hybridfjsp.models.shop.instance import Instance, calendar_end, summer_time_reach
from hybridfjsp.models.shop.objectives import MOVES
from hybridfjsp.models.shop.result import Result, has_front_bounds
from hybridfjsp.models.shop.schedule import Schedule
from hybridfjsp.models.shop.wording import duration, moment

_AS_GOOD = {"makespan": "this fast", "energy": "this frugal", "tardiness": "this punctual"}


def gap(value: float | None, bound: float | None) -> Fraction | None:
    """None where the bound says nothing, or is false."""
    if value is None or bound is None or value < bound:
        return None
    if value == bound:
        return Fraction(0)
    return as_fraction(value) / as_fraction(bound) - 1 if bound > 0 else None


class PointBounds(NamedTuple):
    """What each schedule of a front is held against: the least of `on`, among plans that are as good in `given`."""

    on: str
    given: str
    field: str

    def of(self, schedule: Schedule) -> float | None:
        bound: float | None = getattr(schedule, self.field)
        return bound

    def gap(self, schedule: Schedule) -> Fraction | None:
        return gap(getattr(schedule, self.on), self.of(schedule))

    def rivals(self, plan: str = "plan") -> str:
        return f"{plan} {_AS_GOOD[self.given]}"


def telling_objectives(result: Result) -> tuple[str, ...]:
    """Without energy where nothing draws power, since all plans are then alike in it."""
    return tuple(name for name in result.objectives if name != "energy" or result.instance.has_power)


def point_bounds(result: Result) -> PointBounds | None:
    """None where schedules are held only against all plans."""
    names = [name for name in telling_objectives(result) if name != MOVES]
    if len(names) == 2 and "tardiness" in names and has_front_bounds(result):
        return PointBounds(names[1], names[0], "front_bound")
    return PointBounds("energy", "makespan", "energy_bound") if len(names) == 2 and "energy" in names else None


def percent(share: Fraction) -> str:
    return f"{math.ceil(share * 1000) / 10:g}%" if share < Fraction(1, 10) else f"{math.ceil(share * 100):,}%"


def within_weeks(instance: Instance) -> str:
    return f"within {counted(instance.weeks or 0, 'week')}"


def on_steps_of(instance: Instance, step: float) -> str:
    return f"with starts on steps of {duration(instance, step)}"


def rivals_in_words(result: Result) -> str | None:
    """The plans of which a result's bounds and proofs speak, where they are not all that the rules allow."""
    instance, conditions, clauses = result.instance, [], []
    if step := result.stats.get("time_step"):
        conditions.append(on_steps_of(instance, step))
    if calendar_end(instance) is not None and telling_objectives(result) != ("makespan",):
        clauses.append(f"end {within_weeks(instance)}")
    elif _speaks_of_slow_plans(result) and (reach := summer_time_reach(instance)):
        clauses.append(f"end by {moment(instance, reach)}")
    if (freeze := result.stats.get("freeze")) is not None:
        clauses.append(f"keep the machine and order of what was to start before {moment(instance, freeze)}")
    if clauses:
        conditions.append(f"that {' and '.join(clauses)}")
    return f"among plans {' '.join(conditions)}" if conditions else None


def _speaks_of_slow_plans(result: Result) -> bool:
    """Only the least energy may lie in a plan that takes years longer than the ones that were found."""
    return "energy" in telling_objectives(result) and (result.status == "optimal" or not point_bounds(result))


def qualified(result: Result, claim: str) -> str:
    return f"{claim}, {rivals}" if (rivals := rivals_in_words(result)) else claim


def proof_in_words(result: Result) -> str:
    """What holds of a proven schedule: a sentence without its subject."""
    several = len(telling_objectives(result)) > 1
    return qualified(result, f"is proven {'Pareto-optimal: no plan beats it on both counts' if several else 'optimal'}")


def point_in_words(result: Result, schedule: Schedule) -> str | None:
    """A sentence without its subject. "Allowed" means within the limits of the solve, and after the same past."""
    if bounds := point_bounds(result):
        name, share, rivals = (
            bounds.on,
            bounds.gap(schedule),
            bounds.rivals("plan" if result.now is None else "re-plan"),
        )
    elif "energy" in telling_objectives(result):
        name, share, rivals = "energy", gap(schedule.energy, result.bounds.get("energy")), "allowed plan"
    else:
        return None
    if share is None or (name == "tardiness" and not schedule.tardiness):
        return None
    how_much = f"at most {percent(share)}" if share else "no"
    worse = {
        "makespan": f"takes {how_much} longer",
        "energy": f"uses {how_much} more energy",
        "tardiness": f"has {how_much} more {tardiness_name(result.instance)}",
    }
    return qualified(result, f"{worse[name]} than any {rivals}")


def makespan_in_words(result: Result, schedule: Schedule) -> str | None:
    bound = result.bounds.get("makespan")
    if "makespan" not in result.objectives or (share := gap(schedule.makespan, bound)) is None:
        return None
    if not share:
        return qualified(result, "is as fast as any allowed plan")
    least = moment(result.instance, bound or 0)
    needs = f"cannot end before {least}" if result.instance.clock else f"needs {least} or more"
    fastest = f"the fastest allowed plan, which {needs}"
    return qualified(result, f"takes at most {percent(share)} longer than {fastest}")


def tardiness_in_words(result: Result, schedule: Schedule) -> str | None:
    bound = result.bounds.get("tardiness")
    if "tardiness" not in result.objectives or not schedule.tardiness or bound is None:
        return None
    name = tardiness_name(result.instance)
    if (share := gap(schedule.tardiness, bound)) is None:
        return None if bound else f"may have more {name} than it must: no bound rules out a plan without any"
    return qualified(result, f"has {f'at most {percent(share)}' if share else 'no'} more {name} than any allowed plan")


def summer_time_in_words(result: Result) -> list[str]:
    """One sentence, or none if all that the result says lies within the years whose clock changes are laid out."""
    if (reach := summer_time_reach(result.instance)) is None:
        return []
    ends = [row.end for plan in result.front for row in plan.operations]
    ends += [task.start for plan in result.front for task in plan.maintenance]
    if max(ends, default=0) <= reach:
        return []
    return [
        f"Shifts follow summer time only until {moment(result.instance, reach)}. "
        "Later ones may be an hour off, and bounds and proofs hold for the shifts as they are laid out."
    ]


def premises_in_words(result: Result) -> list[str]:
    """What must stand beside a chart of a result's bounds and proofs."""
    rivals = rivals_in_words(result)
    proofs = [f"Proofs and bounds hold {rivals}."] if rivals else []
    return [*proofs, *summer_time_in_words(result)]


def replan_in_words(result: Result) -> list[str]:
    if result.now is None:
        return []
    instance = result.instance
    when = f"on {moment(instance, result.now)}" if instance.clock else f"at {duration(instance, result.now)}"
    return [f"Re-planned {when}: what was done or running by then stays."]
