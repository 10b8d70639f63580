"""How far a schedule is from its due dates, and how far it can be from the best, in words.

Gaps are rounded up, so that every sentence stays true.
"""

import math
from collections.abc import Sequence
from fractions import Fraction

from hybridfjsp.models.basics.numbers import TIME_UNITS, amount, as_fraction, counted, show, time_units
from hybridfjsp.models.shop.instance import Instance, calendar_end
from hybridfjsp.models.shop.result import Result
from hybridfjsp.models.shop.schedule import Schedule

_MOST_NAMED = 5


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


def tardiness_name(instance: Instance) -> str:
    weighted = any(job.weight != 1 for job in instance.jobs if job.due is not None)
    return "weighted tardiness" if weighted else "tardiness"


def within_weeks(instance: Instance) -> str:
    return f"within {counted(instance.weeks or 0, 'week')}"


def on_steps_of(instance: Instance, step: float) -> str:
    return f"with starts on steps of {amount(step, instance.units.time)}"


def rivals_in_words(result: Result) -> str | None:
    """The plans of which a result's bounds and proofs speak, where they are not all that the rules allow."""
    conditions = []
    if step := result.stats.get("time_step"):
        conditions.append(on_steps_of(result.instance, step))
    if calendar_end(result.instance) is not None and tuple(result.objectives) != ("makespan",):
        conditions.append(f"that end {within_weeks(result.instance)}")
    return f"among plans {' '.join(conditions)}" if conditions else None


def _qualified(result: Result, claim: str) -> str:
    return f"{claim}, {rivals}" if (rivals := rivals_in_words(result)) else claim


def energy_in_words(result: Result, schedule: Schedule) -> str | None:
    """A sentence without its subject. "Allowed" means within the limits of the solve, and after the same past."""
    if "energy" not in result.objectives:
        return None
    if len(result.objectives) == 1:
        share, rivals = gap(schedule.energy, result.bounds.get("energy")), "any allowed plan"
    else:
        share, rivals = energy_gap(schedule), "any plan this fast" if result.now is None else "any re-plan this fast"
    if share is None:
        return None
    return _qualified(result, f"uses {f'at most {percent(share)}' if share else 'no'} more energy than {rivals}")


def makespan_in_words(result: Result, schedule: Schedule) -> str | None:
    bound = result.bounds.get("makespan")
    if "makespan" not in result.objectives or (share := gap(schedule.makespan, bound)) is None:
        return None
    if not share:
        return _qualified(result, "is as fast as any allowed plan")
    fastest = f"the fastest allowed plan, which needs {show(bound or 0)} or more"
    return _qualified(result, f"takes at most {percent(share)} longer than {fastest}")


def tardiness_in_words(result: Result, schedule: Schedule) -> str | None:
    bound = result.bounds.get("tardiness")
    if "tardiness" not in result.objectives or not schedule.tardiness or bound is None:
        return None
    name = tardiness_name(result.instance)
    if (share := gap(schedule.tardiness, bound)) is None:
        return None if bound else f"may have more {name} than it must: no bound rules out a plan without any"
    return _qualified(result, f"has {f'at most {percent(share)}' if share else 'no'} more {name} than any allowed plan")


def late_jobs(instance: Instance, schedule: Schedule) -> dict[str, float]:
    """By how much each is late, the worst first."""
    ends = {(row.job, row.operation): time_units(row.end) for row in schedule.operations}
    delays = {
        job.name: (ends.get((job.name, len(job.operations)), 0) - time_units(job.due)) / TIME_UNITS
        for job in instance.jobs
        if job.due is not None
    }
    return {name: delays[name] for name in sorted(delays, key=lambda name: -delays[name]) if delays[name] > 0}


def lateness_in_words(instance: Instance, schedule: Schedule) -> list[str]:
    """One sentence, or none if no job is due."""
    if not instance.has_due_dates:
        return []
    late = late_jobs(instance, schedule)
    weights = {job.name: f" (weight {show(job.weight)})" for job in instance.jobs if job.weight != 1}
    named = [
        f"{job} by {amount(delay, instance.units.time)}{weights.get(job, '')}"
        for job, delay in list(late.items())[:_MOST_NAMED]
    ]
    more = f", and {len(late) - _MOST_NAMED:,} more" if len(late) > _MOST_NAMED else ""
    verb = "is" if len(late) == 1 else "are"
    return [f"{counted(len(late), 'job')} {verb} late: {', '.join(named)}{more}." if late else "Every job is on time."]


def left_out_in_words(left_out: Sequence[str]) -> list[str]:
    """One sentence, or none if the whole input was used."""
    return [f"Not used: {', '.join(left_out)}. This result holds only for the rest of the shop."] * bool(left_out)


def premises_in_words(result: Result) -> list[str]:
    """What a reader must know before any claim about a result."""
    rivals = rivals_in_words(result)
    return [*replan_in_words(result), *([f"Proofs and bounds hold {rivals}."] if rivals else [])]


def replan_in_words(result: Result) -> list[str]:
    if result.now is None:
        return []
    clock = result.instance.clock
    when = f"on {clock.text(result.now)}" if clock else f"at {amount(result.now, result.instance.units.time)}"
    return [f"Re-planned {when}: work that had started stays, unless downtime interrupts it."]
