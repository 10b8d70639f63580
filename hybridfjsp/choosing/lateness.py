"""How far a schedule is from its due dates, in words."""

from hybridfjsp.models.basics.numbers import TIME_UNITS, counted, show, time_units
from hybridfjsp.models.shop.instance import Instance
from hybridfjsp.models.shop.result import Result
from hybridfjsp.models.shop.schedule import Schedule
from hybridfjsp.models.shop.wording import duration

_MOST_NAMED = 5


def tardiness_name(instance: Instance) -> str:
    weighted = any(job.weight != 1 for job in instance.jobs if job.due is not None)
    return "weighted tardiness" if weighted else "tardiness"


def late_jobs(instance: Instance, schedule: Schedule) -> dict[str, float]:
    """By how much each is late, the worst first."""
    ends = {(row.job, row.operation): time_units(row.end) for row in schedule.operations}
    delays = {
        job.name: (end + time_units(job.operations[-1].wait) - time_units(job.due)) / TIME_UNITS
        for job in instance.jobs
        if job.due is not None and (end := ends.get((job.name, len(job.operations)))) is not None
    }
    return {name: delays[name] for name in sorted(delays, key=lambda name: -delays[name]) if delays[name] > 0}


def lateness_in_words(instance: Instance, schedule: Schedule) -> list[str]:
    """One sentence, or none if no job is due."""
    if not instance.has_due_dates:
        return []
    late = late_jobs(instance, schedule)
    weights = {job.name: f" (weight {show(job.weight)})" for job in instance.jobs if job.weight != 1}
    named = [
        f"{job} by {duration(instance, delay)}{weights.get(job, '')}" for job, delay in list(late.items())[:_MOST_NAMED]
    ]
    more = f", and {len(late) - _MOST_NAMED:,} more" if len(late) > _MOST_NAMED else ""
    verb = "is" if len(late) == 1 else "are"
    return [f"{counted(len(late), 'job')} {verb} late: {', '.join(named)}{more}." if late else "Every job is on time."]


def ignored_due_dates_in_words(result: Result) -> list[str]:
    """For a solve that was told no objectives. One sentence, or none if due dates played their part."""
    instance = result.instance
    if not instance.has_due_dates or instance.objectives or "tardiness" in result.objectives:
        return []
    both = f"tardiness,{result.objectives[0]}"
    return [f"Due dates were not minimised. Ask for that with --objectives {both}, or with the setting objectives."]
