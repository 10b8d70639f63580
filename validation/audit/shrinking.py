"""Shrinks a failing shop and chromosome by delta debugging: parts are cut away for as long as the failure stays."""

import warnings
from collections.abc import Callable, Collection, Hashable, Iterator
from dataclasses import replace
from itertools import groupby
from typing import Any, NamedTuple

from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.basics.errors import InputError, InputWarning
from hybridfjsp.models.basics.frozen_map import FrozenMap
from hybridfjsp.models.shop.instance import Instance, can_run
from hybridfjsp.models.shop.links import feeders
from hybridfjsp.models.shop.parts import After, Job, Machine, Mode, Needs, Operation, Setup, Transport
from hybridfjsp.models.shop.schedule import Label
from hybridfjsp.validation.audit.chromosomes import Chromosome, encode, listed_steps

Part = tuple[Hashable, ...]  # its kind, then what tells it from the others of that kind
_KINDS = "job", "task", "period", "operation", "link", "pool", "modes", "setup", "machine", "detail"
_PLAIN_STEP: dict[str, Any] = {"when_closed": None, "release": 0, "setup": 0, "wait": 0, "pin": None, "needs": {}}


class Case(NamedTuple):
    instance: Instance
    chromosome: Chromosome


def shrink(case: Case, fails: Callable[[Case], bool], budget: Budget) -> Case:
    """Unless the budget ends first, no single part can be cut from the result without losing the failure."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        while True:
            before = case
            for kind in _KINDS:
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
        yield from (("job", job.name), *(("detail", name, job.name) for name in ("release", "due", "weight")))
        yield from ((kind, job.name, n + 1) for n in range(len(job.operations)) for kind in ("operation", "modes"))
        for number, step in enumerate(job.operations, 1):
            yield from (("detail", name, job.name, number) for name in _PLAIN_STEP if getattr(step, name))
    yield from (("link", label, feeder) for label, listed in feeders(shop.jobs).items() for feeder in listed)
    for pool in shop.resources:
        yield from (("pool", pool.name), ("detail", "shifts", pool.name))
    yield from (("task", number) for number in range(len(shop.maintenance)))
    yield from (("period", number) for number in range(len(shop.calendar)))
    yield from (("setup", number) for number in range(len(shop.setups)))
    for machine in shop.machines:
        yield ("machine", machine.name)
        yield from (
            ("detail", name, machine.name) for name in ("idle_power", "shifts", "when_closed", "family", "setup_needs")
        )
    yield from (
        ("detail", name) for name in ("transport", "origin", "vehicles", "empty_power", "base_power", "when_closed")
    )


def _without(case: Case, cut: set[Part]) -> Case | None:
    """None if no shop is left, or the chosen modes do not fit its open time."""
    shop = case.instance
    steps = [
        (job.name, number, mode)
        for job, number, mode in listed_steps(shop, case.chromosome)
        if ("job", job.name) not in cut and ("operation", job.name, number) not in cut
    ]
    if not steps:
        return None
    chosen = {(name, number): _mode_without(mode, cut) for name, number, mode in steps}
    try:
        smaller = _shop_without(shop, chosen, cut)
    except InputError:
        return None
    jobs = smaller.jobs
    place = {job.name: number for number, job in enumerate(jobs)}
    modes = [chosen[key] for key in sorted(chosen, key=lambda key: (place[key[0]], key[1]))]
    operations = (operation for job in jobs for operation in job.operations)
    if not all(can_run(smaller, operation, mode) for operation, mode in zip(operations, modes, strict=True)):
        return None
    return Case(smaller, encode(smaller, [place[name] for name, _, _ in steps], modes))


def _shop_without(shop: Instance, chosen: dict[Label, Mode], cut: set[Part]) -> Instance:
    """With only the operations that have a `chosen` mode. Machines that are still in use stay."""
    links = _links_without(shop, chosen, cut)
    jobs = [job for job in (_job_without(job, chosen, links, cut) for job in shop.jobs) if job.operations]
    tasks = [
        replace(task, needs=_needs_without(task.needs, cut))
        for number, task in enumerate(shop.maintenance)
        if ("task", number) not in cut
    ]
    pools = [
        replace(pool, shifts=None) if ("detail", "shifts", pool.name) in cut else pool
        for pool in shop.resources
        if ("pool", pool.name) not in cut
    ]
    used = {mode.machine for job in jobs for operation in job.operations for mode in operation.modes}
    used |= {task.machine for task in tasks} | {shop.transport.origin or ""}
    machines = [
        _machine_without(machine, cut)
        for machine in shop.machines
        if machine.name in used or ("machine", machine.name) not in cut
    ]
    names = {machine.name for machine in machines}
    periods = (period for number, period in enumerate(shop.calendar) if ("period", number) not in cut)
    return replace(
        shop,
        machines=machines,
        jobs=jobs,
        maintenance=tasks,
        setups=_setups_without(shop, jobs, machines, cut),
        resources=pools,
        transport=_transport_without(shop.transport, names, cut),
        base_power=0 if ("detail", "base_power") in cut else shop.base_power,
        calendar=[period for period in periods if period.who in {None, *names, *(pool.name for pool in pools)}],
        when_closed="fit" if ("detail", "when_closed") in cut else shop.when_closed,
    )


def _setups_without(shop: Instance, jobs: list[Job], machines: list[Machine], cut: set[Part]) -> list[Setup]:
    names = {machine.name for machine in machines}
    families = {None, *(job.family_of(operation) for job in jobs for operation in job.operations)}
    families |= {machine.family for machine in machines}
    return [
        setup
        for number, setup in enumerate(shop.setups)
        if ("setup", number) not in cut
        and (setup.machine is None or setup.machine in names)
        and {setup.from_family, setup.to_family} <= families
    ]


def _machine_without(machine: Machine, cut: set[Part]) -> Machine:
    return replace(
        machine,
        idle_power=0 if ("detail", "idle_power", machine.name) in cut else machine.idle_power,
        shifts=None if ("detail", "shifts", machine.name) in cut else machine.shifts,
        when_closed=None if ("detail", "when_closed", machine.name) in cut else machine.when_closed,
        family=None if ("detail", "family", machine.name) in cut else machine.family,
        setup_needs={} if ("detail", "setup_needs", machine.name) in cut else _needs_without(machine.setup_needs, cut),
    )


def _needs_without(needs: Needs, cut: set[Part]) -> Needs:
    return FrozenMap({name: units for name, units in needs.items() if ("pool", name) not in cut})


def _mode_without(mode: Mode, cut: set[Part]) -> Mode:
    return replace(mode, needs=_needs_without(mode.needs, cut)) if mode.needs else mode


def _links_without(shop: Instance, kept: Collection[Label], cut: set[Part]) -> dict[Label, list[After]]:
    """By each operation's old position, and to its feeders' new ones. Cuts may make a feeder the step before."""
    routes = groupby(sorted(kept), key=lambda label: label[0])
    new = {label: (job, number) for job, labels in routes for number, label in enumerate(labels, 1)}
    return {
        label: [
            After(*new[feeder])
            for feeder in listed
            if feeder in new and ("link", label, feeder) not in cut and new[feeder] != (label[0], new[label][1] - 1)
        ]
        for label, listed in feeders(shop.jobs).items()
        if label in new
    }


def _job_without(job: Job, chosen: dict[Label, Mode], links: dict[Label, list[After]], cut: set[Part]) -> Job:
    def plainer(step: Operation, number: int) -> Operation:
        details = {name: plain for name, plain in _PLAIN_STEP.items() if ("detail", name, job.name, number) in cut}
        modes = (
            [chosen[job.name, number]]
            if ("modes", job.name, number) in cut
            else [_mode_without(m, cut) for m in step.modes]
        )
        linked: dict[str, Any] = {"after": links.get((job.name, number), ()), "needs": _needs_without(step.needs, cut)}
        return replace(step, modes=modes, **linked | details)

    operations = [plainer(step, n) for n, step in enumerate(job.operations, 1) if (job.name, n) in chosen]
    return replace(
        job,
        operations=operations,
        release=0 if ("detail", "release", job.name) in cut else job.release,
        due=None if ("detail", "due", job.name) in cut else job.due,
        weight=1 if ("detail", "weight", job.name) in cut else job.weight,
    )


def _transport_without(transport: Transport, machines: set[str], cut: set[Part]) -> Transport:
    if ("detail", "transport") in cut:
        return Transport()
    origin = None if ("detail", "origin") in cut else transport.origin
    times = {
        source: {target: time for target, time in row.items() if target in machines or target == origin}
        for source, row in transport.times.items()
        if source in machines or source == origin
    }
    vehicles, empty_power = (
        None if ("detail", name) in cut else getattr(transport, name) for name in ("vehicles", "empty_power")
    )
    return Transport(times, transport.power, origin, vehicles, empty_power if vehicles else None)
