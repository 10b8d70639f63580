"""How far a schedule is from its due dates, and how far it can be from the best, in words.

Gaps are rounded up, so that every sentence stays true.
"""

import math
from fractions import Fraction

from hybridfjsp.models.instance import Instance
from hybridfjsp.models.numbers import TIME_UNITS, amount, as_fraction, counted, show, time_units
from hybridfjsp.models.result import Result
from hybridfjsp.models.schedule import Schedule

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


def tardiness_in_words(result: Result, schedule: Schedule) -> str | None:
    bound = result.bounds.get("tardiness")
    if "tardiness" not in result.objectives or not schedule.tardiness or bound is None:
        return None
    if (share := gap(schedule.tardiness, bound)) is None:
        return None if bound else "may have more tardiness than it must: no bound rules out a plan without any"
    return f"has {f'at most {percent(share)}' if share else 'no'} more tardiness than any allowed plan"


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
    named = [f"{job} by {amount(delay, instance.units.time)}" for job, delay in list(late.items())[:_MOST_NAMED]]
    more = f", and {len(late) - _MOST_NAMED:,} more" if len(late) > _MOST_NAMED else ""
    verb = "is" if len(late) == 1 else "are"
    return [f"{counted(len(late), 'job')} {verb} late: {', '.join(named)}{more}." if late else "Every job is on time."]


def replanning_in_words(result: Result) -> list[str]:
    if result.now is None:
        return []
    clock = result.instance.clock
    when = f"on {clock.text(result.now)}" if clock else f"at {amount(result.now, result.instance.units.time)}"
    return [f"Re-planned {when}: work that had started stays, unless downtime interrupts it."]
