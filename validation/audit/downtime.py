"""Shifts as fixed maintenance, which is how a user's decoder gets a shop that has no other rule of open time."""

from dataclasses import replace

from hybridfjsp.models.basics.numbers import TIME_UNITS, time_units
from hybridfjsp.models.calendar.open_time import ALWAYS, Span
from hybridfjsp.models.shop.instance import Instance, availability, can_run, changed_copy
from hybridfjsp.models.shop.parts import Maintenance
from hybridfjsp.validation.rules.rows import window_of


def shifts_as_downtime(instance: Instance) -> Instance:
    """Modes that fit no shift are gone. Any other shop stays as it is."""
    if _is_given_as_it_is(instance) or all(machine.open == ALWAYS for machine in availability(instance).values()):
        return instance
    jobs = [
        replace(
            job,
            operations=[
                replace(step, modes=[mode for mode in step.modes if can_run(instance, step, mode)])
                for step in job.operations
            ],
        )
        for job in instance.jobs
    ]
    tasks, taken = _with_fixed_starts(instance)
    clear = {machine: ALWAYS.without(spans) for machine, spans in taken.items()}
    for closure in instance.closures:
        start = time_units(closure.earliest_start)
        parts = clear[closure.machine].between(start, start + time_units(closure.duration))
        tasks += [_downtime(closure.machine, *part) for part in parts if part[0] < part[1]]
    machines = [replace(machine, shifts=None) for machine in instance.machines]
    return changed_copy(instance, machines=machines, jobs=jobs, maintenance=tasks)


def _is_given_as_it_is(instance: Instance) -> bool:
    """Ids and labels do not count: a decoder that knows only maintenance must go on working where a shop gains them."""
    return bool(
        instance.calendar
        or instance.resources
        or instance.when_closed != "fit"
        or any(machine.when_closed for machine in instance.machines)
        or any(job.weight != 1 or any(step.when_closed for step in job.operations) for job in instance.jobs)
    )


def _with_fixed_starts(instance: Instance) -> tuple[list[Maintenance], dict[str, list[Span]]]:
    """A task that fits no shift is fixed as early as it can be. Closed time must leave room for what is fixed."""
    tasks = list(instance.maintenance)
    taken: dict[str, list[Span]] = {machine.name: [] for machine in instance.machines}
    for number, task in sorted(enumerate(tasks), key=lambda entry: entry[1].latest_start):
        machine = availability(instance)[task.machine]
        earliest, latest, duration = window_of(task)
        if earliest < latest and (machine.open == ALWAYS or machine.work.first_fit(earliest, duration) <= latest):
            continue
        start = min(latest, machine.up.without(taken[task.machine]).first_fit(earliest, duration))
        taken[task.machine].append((start, start + duration))
        tasks[number] = replace(task, earliest_start=start / TIME_UNITS, latest_start=start / TIME_UNITS)
    return tasks, taken


def _downtime(machine: str, start: int, end: int) -> Maintenance:
    return Maintenance(machine, start / TIME_UNITS, start / TIME_UNITS, (end - start) / TIME_UNITS)
