"""Adds assembly, resources or vehicles to a random shop."""

from contextlib import suppress
from dataclasses import replace

import hybridfjsp as hf
from hybridfjsp.models.basics.numbers import time_units
from hybridfjsp.models.shop.instance import availability_with
from hybridfjsp.models.shop.parts import After, Period, Resource


def with_assembly(shop, chance):
    """Links follow one random order of all operations, so they close no circle. Jobs may feed each other."""
    jobs = list(shop.jobs)
    if len(jobs) == 1:
        jobs.append(hf.Job("J2", [replace(chance.choice(jobs[0].operations), pin=None)]))
    turns = [job for job in jobs for _ in job.operations]
    chance.shuffle(turns)
    order = [(job, turns[: at + 1].count(job)) for at, job in enumerate(turns)]
    pairs = [(a, b) for at, b in enumerate(order) for a in order[:at] if a != (b[0], b[1] - 1)]
    after = {}
    for (feeder, number), (job, fed) in chance.sample(pairs, chance.randint(1, min(len(pairs), len(jobs) + 1))):
        is_last = number == len(feeder.operations) and chance.random() < 0.5
        after.setdefault((job.name, fed), []).append(After(feeder.name, None if is_last else number))

    def linked(job):
        return [replace(step, after=after.get((job.name, n), ())) for n, step in enumerate(job.operations, 1)]

    return replace(shop, jobs=[replace(job, operations=linked(job)) for job in jobs])


def with_resources(shop, chance, step, shifts):
    """With any `shifts` to choose from, the pools get holidays and overtime too. The maintenance keeps a plan."""
    while True:
        with suppress(hf.InputError):
            changed = _with_pools(shop, chance, step, shifts)
            if _maintenance_fits(changed, sorted(changed.maintenance, key=lambda task: task.latest_start), step, []):
                return changed


def _with_pools(shop, chance, step, shifts):
    names = ["Fitter", "Tool"][: chance.randint(1, 2)]
    pools = [Resource(name, chance.choice([1, 1, 2, 3]), chance.choice(shifts or [None])) for name in names]

    def needs(share):
        return {pool.name: chance.randint(1, pool.capacity) for pool in pools if chance.random() < share}

    def operation(old):
        modes = [replace(mode, needs=needs(0.5) if chance.random() < 0.25 else None) for mode in old.modes]
        return replace(old, modes=modes, needs=needs(0.6))

    def period():
        start, length = chance.randint(0, 10), chance.randint(1, 3)
        return Period(start * step, (start + length) * step, chance.choice(names), chance.random() < 0.25)

    return replace(
        shop,
        resources=pools,
        machines=[replace(machine, setup_needs=needs(0.5)) for machine in shop.machines],
        jobs=[replace(job, operations=list(map(operation, job.operations))) for job in shop.jobs],
        maintenance=[replace(task, needs=needs(0.5)) for task in shop.maintenance],
        calendar=[*shop.calendar, *(period() for _ in range(chance.randint(0, 3) if shifts else 0))],
    )


def _maintenance_fits(shop, tasks, step, placed):
    if not tasks:
        return True
    task = tasks[0]
    earliest, latest, duration = map(time_units, (task.earliest_start, task.latest_start, task.duration))
    periods = availability_with(shop, task.machine, task.needs).for_task(earliest, latest, duration)
    for start in range(earliest, latest + 1, time_units(step)):
        spans = [*placed, (start, start + duration, task)]
        is_free = periods.holds(start, start + duration) and _go_together(shop, spans)
        if is_free and _maintenance_fits(shop, tasks[1:], step, spans):
            return True
    return False


def _go_together(shop, spans):
    *others, (start, end, task) = spans
    movable = [span for span in others if span[2].earliest_start < span[2].latest_start]
    if task.earliest_start < task.latest_start and any(
        other.machine == task.machine and a < end and start < b for a, b, other in movable
    ):
        return False
    return all(
        sum(other.needs.get(pool.name, 0) for a, b, other in spans if a <= moment < b) <= pool.capacity
        for pool in shop.resources
        for moment, _, _ in spans
    )


def with_vehicles(shop, chance, step):
    """The way back to the origin gets times too. A shop without any keeps its trips of no length."""
    old = shop.transport
    back = {old.origin: 0} if old.origin else {}
    times = {a: {**row, **{b: chance.randint(0, 2) * step for b in back if b != a}} for a, row in old.times.items()}
    fleet = {"vehicles": chance.choice([1, 1, 2]), "empty_power": chance.choice([None, 0, 0.5, 3])}
    return replace(shop, transport=replace(old, times=times, **fleet))
