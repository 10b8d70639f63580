"""What goes into an operation, and which sub-assemblies make a job late."""

from hybridfjsp.models.basics.numbers import time_units
from hybridfjsp.models.calendar.open_time import FOREVER
from hybridfjsp.models.shop.parts import Job
from hybridfjsp.models.shop.schedule import Label
from hybridfjsp.validation.rules.layout import Layout, Leg, Run


def legs_to(layout: Layout) -> dict[Label, list[Leg]]:
    legs: dict[Label, list[Leg]] = {}
    for leg in layout.legs:
        legs.setdefault((leg.run.job, leg.run.number), []).append(leg)
    return legs


def sub_assembly(leg: Leg) -> Run | None:
    """The operation that sends the workpiece, unless that is the step before."""
    feeder = leg.feeder
    return feeder if feeder and (feeder.job, feeder.number + 1) != (leg.run.job, leg.run.number) else None


def arrival(leg: Leg) -> int:
    return leg.ride.end if leg.ride else leg.ready + leg.trip


def part_name(layout: Layout, run: Run) -> str:
    """A job that is complete goes by its name alone."""
    is_last = (run.job, run.number + 1) not in layout.runs
    return run.job if is_last else f"{run.job} · {run.step.id or run.number}"


def late_sub_assemblies(layout: Layout) -> dict[str, str]:
    """By late job, the last other job that it waits for, if that comes too late for its due date or misses its own."""
    if not layout.index.feeders:
        return {}
    jobs, legs, causes = {job.name: job for job in layout.index.instance.jobs}, legs_to(layout), {}
    for name, number in layout.index.feeders:
        if not (_is_late(layout, jobs[name]) and (name, number) in legs):
            continue
        last, due = max(legs[name, number], key=arrival), time_units(jobs[name].due or 0)
        if (part := last.feeder) and part.job != name and arrival(last) > layout.index.releases[name]:
            is_too_late = _soonest_completion(layout, last.run, arrival(last)) > due
            if is_too_late or _is_late(layout, jobs[part.job]):
                causes[name] = part.job
    return causes


def _is_late(layout: Layout, job: Job) -> bool:
    last = layout.runs.get((job.name, len(job.operations)))
    return bool(last and job.due is not None and last.leaves > time_units(job.due))


def _soonest_completion(layout: Layout, first: Run, ready: int) -> int:
    """If from this run on the job had its machines, people and vehicles to itself, and needed no setup."""
    index, place, number = layout.index, first.machine, first.number
    while ready < FOREVER and (run := layout.runs.get((first.job, number))):
        ready += index.travel(place, run.machine)
        if run.state:
            ready += run.end - run.start
        else:
            opened = index.available(run.machine, run.needs)
            ready = opened.end(run.rule, opened.first_start(run.rule, max(0, ready), run.time), run.time)
        ready, place, number = ready + run.leaves - run.end, run.machine, number + 1
    return ready
