"""Shrinks a failing shop and chromosome by delta debugging: parts are cut away for as long as the failure stays."""

import warnings
from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace
from typing import NamedTuple

from hybridfjsp.models.budget import Budget
from hybridfjsp.models.errors import InputWarning
from hybridfjsp.models.instance import Instance
from hybridfjsp.models.parts import Job, Machine, Mode, Operation, Transport
from hybridfjsp.validation.audit_chromosomes import Chromosome, encode

Part = tuple[Hashable, ...]  # its kind, then what tells it from the others of that kind


class Case(NamedTuple):
    instance: Instance
    chromosome: Chromosome


def shrink(case: Case, fails: Callable[[Case], bool], budget: Budget) -> Case:
    """Unless the budget ends first, no single part can be cut from the result without losing the failure."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        while True:
            before = case
            for kind in ("job", "task", "operation", "modes", "setup", "machine", "detail"):
                case = _shrink_kind(case, kind, fails, budget)
            if case == before:
                return case


def _shrink_kind(case: Case, kind: str, fails: Callable[[Case], bool], budget: Budget) -> Case:
    parts = [part for part in _parts(case) if part[0] == kind]
    smallest, size = case, len(parts)
    cut: set[Part] = set()
    while size:
        left = [part for part in parts if part not in cut]
        for first in range(0, len(left), size):
            if budget.seconds_left <= 0:
                return smallest
            trial = cut.union(left[first : first + size])
            smaller = _without(case, trial)
            if smaller is not None and fails(smaller):
                smallest, cut = smaller, trial
        size //= 2
    return smallest


def _parts(case: Case) -> Iterator[Part]:
    shop = case.instance
    for job in shop.jobs:
        yield from (("job", job.name), ("detail", "release", job.name), ("detail", "due", job.name))
        yield from ((kind, job.name, n + 1) for n in range(len(job.operations)) for kind in ("operation", "modes"))
    yield from (("task", number) for number in range(len(shop.maintenance)))
    yield from (("setup", number) for number in range(len(shop.setups)))
    for machine in shop.machines:
        yield from (("machine", machine.name), ("detail", "idle_power", machine.name))
    yield from (("detail", name) for name in ("transport", "origin", "base_power"))


def _without(case: Case, cut: set[Part]) -> Case | None:
    """None if no shop is left. Machines that are still in use stay."""
    shop = case.instance
    steps = [
        (job.name, number, mode)
        for job, number, mode in case.chromosome.steps(shop)
        if ("job", job.name) not in cut and ("operation", job.name, number) not in cut
    ]
    if not steps:
        return None
    chosen = {(name, number): mode for name, number, mode in steps}
    jobs = [job for job in (_job_without(job, chosen, cut) for job in shop.jobs) if job.operations]
    tasks = [task for number, task in enumerate(shop.maintenance) if ("task", number) not in cut]
    used = {mode.machine for job in jobs for operation in job.operations for mode in operation.modes}
    used |= {task.machine for task in tasks} | {shop.transport.origin or ""}
    machines = [
        Machine(machine.name) if ("detail", "idle_power", machine.name) in cut else machine
        for machine in shop.machines
        if machine.name in used or ("machine", machine.name) not in cut
    ]
    names = {machine.name for machine in machines}
    families = {None, *(job.family_of(operation) for job in jobs for operation in job.operations)}
    setups = [
        setup
        for number, setup in enumerate(shop.setups)
        if ("setup", number) not in cut
        and (setup.machine is None or setup.machine in names)
        and {setup.from_family, setup.to_family} <= families
    ]
    smaller = replace(
        shop,
        machines=machines,
        jobs=jobs,
        maintenance=tasks,
        setups=setups,
        transport=_transport_without(shop.transport, names, cut),
        base_power=0 if ("detail", "base_power") in cut else shop.base_power,
    )
    place = {job.name: number for number, job in enumerate(jobs)}
    modes = [chosen[key] for key in sorted(chosen, key=lambda key: (place[key[0]], key[1]))]
    return Case(smaller, encode(smaller, [place[name] for name, _, _ in steps], modes))


def _job_without(job: Job, chosen: dict[tuple[str, int], Mode], cut: set[Part]) -> Job:
    operations: list[Operation] = [
        replace(operation, modes=[chosen[job.name, number]]) if ("modes", job.name, number) in cut else operation
        for number, operation in enumerate(job.operations, 1)
        if (job.name, number) in chosen
    ]
    release = 0 if ("detail", "release", job.name) in cut else job.release
    return Job(job.name, operations, release, None if ("detail", "due", job.name) in cut else job.due)


def _transport_without(transport: Transport, machines: set[str], cut: set[Part]) -> Transport:
    if ("detail", "transport") in cut:
        return Transport()
    origin = None if ("detail", "origin") in cut else transport.origin
    times = {
        source: {target: time for target, time in row.items() if target in machines}
        for source, row in transport.times.items()
        if source in machines or source == origin
    }
    return Transport(times, transport.power, origin)
