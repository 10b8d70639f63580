"""Why jobs are late: for each, the longest stretch in which no machine works on it."""

from collections.abc import Iterator

from hybridfjsp.checking.phrases import closed_time, how_long, when
from hybridfjsp.models.basics.numbers import TIME_UNITS, amount, time_units
from hybridfjsp.models.shop.instance import Instance
from hybridfjsp.models.shop.parts import Job
from hybridfjsp.models.shop.wording import due_text
from hybridfjsp.validation.rules.layout import Layout, Run

_MOST_LATE_JOBS = 8


def tell_late_jobs(layout: Layout) -> Iterator[str]:
    instance = layout.index.instance
    ends = {job.name: layout.runs[job.name, len(job.operations)].leaves for job in instance.jobs}
    delays = [(ends[job.name] - time_units(job.due), job, job.due) for job in instance.jobs if job.due is not None]
    late = sorted((each for each in delays if each[0] > 0), key=lambda each: (-each[0] * each[1].weight, -each[0]))
    for delay, job, due in late[:_MOST_LATE_JOBS]:
        told = f"{job.name} ends at {when(instance, ends[job.name] / TIME_UNITS)}, "
        told += f"{how_long(instance, delay / TIME_UNITS, with_unit=True)} late"
        told += f" for {due_text(instance, due)}" if instance.clock else ""
        told += f" at weight {amount(job.weight)}" if job.weight != 1 else ""
        yield f"{told}; {_cause(layout, job, layout.now or 0)}."
    if len(late) > _MOST_LATE_JOBS:
        yield f"{len(late) - _MOST_LATE_JOBS:,} more are late."


def _cause(layout: Layout, job: Job, now: int) -> str:
    runs = [layout.runs[job.name, number] for number in range(1, len(job.operations) + 1)]
    longest, cause = max(_waits(layout.index.instance, job, runs, now), key=lambda wait: wait[0])
    if longest > 0:
        return cause
    if runs[-1].state:
        return "it is done" if runs[-1].state == "done" else "its last operation is running"
    return "it waits no more" if now else "it never waits"


def _waits(instance: Instance, job: Job, runs: list[Run], now: int) -> Iterator[tuple[int, str]]:
    """From now on, each with its length."""
    ready = max(time_units(job.release), now)
    for run in runs:
        name, step = f"operation {job.step_name(run.number)}", run.step
        if run.state is None:
            if (release := time_units(step.release)) > ready:
                yield release - ready, f"{name} waits for material until {when(instance, step.release)}"
                ready = release
            if step.pin and step.pin.start is not None:
                yield run.start - ready, f"{name} is pinned to {when(instance, step.pin.start)}"
            else:
                yield run.start - ready, _tell_queue(instance, run.machine, ready / TIME_UNITS, run.start / TIME_UNITS)
        until = when(instance, run.leaves / TIME_UNITS)
        yield run.leaves - max(run.end, now), f"after {name} it cools or is at an outside step until {until}"
        ready = max(run.leaves, now)


def _tell_queue(instance: Instance, machine: str, since: float, until: float) -> str:
    told = f"its longest wait, trip included, is {how_long(instance, round(until - since, 4))} for {machine}"
    closed = closed_time(instance, machine, since, until)
    return told + (f", which is closed for {how_long(instance, closed)} of it" if closed else "")
