"""Gives a generated shop assemblies, people and vehicles, and leaves the rest of it as it is."""

import random
from dataclasses import dataclass, fields, replace

from hybridfjsp.models.basics.errors import InputError
from hybridfjsp.models.basics.numbers import TIME_UNITS, time_units
from hybridfjsp.models.shop.instance import Instance, availability, changed_copy
from hybridfjsp.models.shop.parts import After, Job, Maintenance, Resource

_JOBS_IN_AN_ASSEMBLY = 3
_EMPTY_POWER = 0.6  # as a share of the loaded one


@dataclass(frozen=True)
class Links:
    """How many of each; 0 leaves that rule out."""

    assemblies: int = 0
    operators: int = 0
    setters: int = 0
    crew: int = 0
    vehicles: int = 0

    def __post_init__(self) -> None:
        for field in fields(self):
            if not isinstance(count := getattr(self, field.name), int) or count < 0:
                raise InputError(f"{field.name} is {count}; give a whole number, 0 or more")

    def added_to(self, shop: Instance, seed: int) -> Instance:
        if self == Links():
            return shop
        if self.setters and not (shop.setups or any(step.setup for job in shop.jobs for step in job.operations)):
            raise InputError("setters need setups; give 2 or more families, or leave out the setters")
        shifts = {machine.shifts for machine in shop.machines}
        hours = shifts.pop() if len(shifts) == 1 else None
        sizes = {"Operator": self.operators, "Setter": self.setters, "Crew": self.crew}
        jobs = _assembled(random.Random(f"assemblies {seed}"), shop, self.assemblies)
        machines, transport = shop.machines, shop.transport
        if self.operators:
            jobs = [_attended(job) for job in jobs]
        if self.setters:
            machines = [replace(machine, setup_needs={**machine.setup_needs, "Setter": 1}) for machine in machines]
        if self.vehicles:
            transport = replace(transport, vehicles=self.vehicles, empty_power=round(_EMPTY_POWER * transport.power, 1))
        return changed_copy(
            shop,
            machines=machines,
            jobs=jobs,
            transport=transport,
            maintenance=_by_crew(shop, self.crew) if self.crew else shop.maintenance,
            resources=[*shop.resources, *(Resource(name, size, hours) for name, size in sizes.items() if size)],
        )


def _attended(job: Job) -> Job:
    return replace(job, operations=[replace(step, needs={**step.needs, "Operator": 1}) for step in job.operations])


def _assembled(chance: random.Random, shop: Instance, count: int) -> list[Job]:
    """Of three jobs in a row, two go into the third, which is due late enough to be made after them."""
    jobs, most = list(shop.jobs), len(shop.jobs) // _JOBS_IN_AN_ASSEMBLY
    if count > most:
        raise InputError(f"assemblies is {count}, but each takes three jobs; give at most {most}, or more jobs")
    if count and any(step.after for job in jobs for step in job.operations):
        raise InputError("this shop already has assemblies; leave them out")
    open_time = availability(shop)[shop.machines[0].name].open
    for group in chance.sample(range(most), count):
        last = (group + 1) * _JOBS_IN_AN_ASSEMBLY - 1
        *parts, whole = jobs[group * _JOBS_IN_AN_ASSEMBLY : last + 1]
        first, *rest = whole.operations
        whole = replace(whole, operations=[replace(first, after=[After(part.name) for part in parts]), *rest])
        if whole.due is not None and (dues := [part.due for part in parts if part.due is not None]):
            work = sum(step.modes[0].time for step in whole.operations)
            done = open_time.first_moment(open_time.passed(time_units(max(dues))) + max(1, time_units(work)))
            whole = replace(whole, due=max(whole.due, done / TIME_UNITS))
        jobs[last] = whole
    return jobs


def _by_crew(shop: Instance, size: int) -> list[Maintenance]:
    """A window is widened by as long as its task waits if the crew takes them in turn, so that all can be kept."""
    tasks, free = list(shop.maintenance), [0] * size
    machine_free = dict.fromkeys(availability(shop), 0)
    for index, task in sorted(enumerate(tasks), key=lambda pair: pair[1].earliest_start):
        if task.earliest_start < task.latest_start:  # the others are downtime
            opens, duration = time_units(task.earliest_start), time_units(task.duration)
            ready = max(opens, min(free), machine_free[task.machine])
            start = availability(shop)[task.machine].work.first_fit(ready, duration)
            free[free.index(min(free))] = machine_free[task.machine] = start + duration
            latest = (time_units(task.latest_start) + start - opens) / TIME_UNITS
            tasks[index] = replace(task, latest_start=latest, needs={**task.needs, "Crew": 1})
    return tasks
