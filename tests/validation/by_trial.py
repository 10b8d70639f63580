"""A slow decoder for shops with every rule: each task takes the first start that the rule checker allows."""

from dataclasses import replace

import hybridfjsp as hf
from hybridfjsp.models.calendar.open_time import FOREVER
from hybridfjsp.models.shop.instance import availability_with, when_closed
from hybridfjsp.models.shop.links import feeders
from hybridfjsp.models.shop.schedule import Trip
from hybridfjsp.models.ticks.tick_shop import Scale
from hybridfjsp.validation.audit.chromosomes import sample_chromosomes
from hybridfjsp.validation.rules.checker import check_rules
from hybridfjsp.validation.rules.layout import ShopIndex, lay_out
from tests.random_shops import random_shop

UNITS = 10_000
MOST_STEPS = 120


def linked_plan(seed, **switches):
    """A random shop with these switches, and a valid schedule of it."""
    for attempt in range(seed, 10**6, 1000):
        shop = random_shop(attempt, longest=3, **switches)
        if schedule := decode(shop, list(sample_chromosomes(shop, 2, seed))[1]):
            return shop, schedule
    raise AssertionError


def decode(shop, chromosome):
    """None if a task finds no start."""
    index, step, schedule = ShopIndex(shop), Scale.of(shop).time_step, hf.Schedule(())

    def with_first(part, rows):
        trials = (replace(schedule, **{part: [*getattr(schedule, part), row]}) for row in rows)
        return next((t for t in trials if all(v.rule == "missing" for v in check_rules(lay_out(index, t)))), None)

    for number, task in sorted(enumerate(shop.maintenance, 1), key=lambda t: t[1].latest_start - t[1].earliest_start):
        starts = (start / UNITS for start in range(_units(task.earliest_start), _units(task.latest_start) + 1, step))
        rows = (hf.ScheduledMaintenance(number, task.machine, start, start + task.duration) for start in starts)
        if not (schedule := with_first("maintenance", rows)):
            return None
    left, free = {}, [(0, shop.transport.origin)] * index.fleet
    for job, number, mode in chromosome.steps(shop):
        operation, arrival = job.operations[number - 1], 0
        before = [(job.name, number - 1)] * (number > 1) + feeders(shop.jobs).get((job.name, number), [])
        for ready, source in [left[label] for label in before] or [(_units(job.release), shop.transport.origin)]:
            trip = index.travel(source, mode.machine)
            if free and source not in (None, mode.machine):
                there, vehicle = min((time + index.travel(place, source), n) for n, (time, place) in enumerate(free))
                ready = max(ready, there)
                free[vehicle] = ready + trip, mode.machine
                made = Trip(job.name, number, source, mode.machine, ready / UNITS, (ready + trip) / UNITS)
                schedule = replace(schedule, trips=[*schedule.trips, made], vehicles=[*schedule.vehicles, vehicle + 1])
            arrival = max(arrival, ready + trip)
        own, rule = (
            availability_with(shop, mode.machine, operation.needs_in(mode)),
            when_closed(shop, operation, mode.machine),
        )
        spans = (
            (start, own.end(rule, start, _units(mode.time)))
            for start in range(arrival, arrival + MOST_STEPS * step, step)
        )
        rows = (
            hf.ScheduledOperation(job.name, number, mode.machine, mode.speed, start / UNITS, end / UNITS)
            for start, end in spans
            if end < FOREVER
        )
        if not (schedule := with_first("operations", rows)):
            return None
        left[job.name, number] = _units(schedule.operations[-1].end + operation.wait), mode.machine
    return schedule


def _units(time):
    return round(time * UNITS)
