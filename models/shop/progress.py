"""What a shop's `progress` says: which operations are done or running, and how long those still run.

Times are in the small units of `numbers`.
"""

from dataclasses import replace
from functools import reduce
from typing import NamedTuple

from hybridfjsp.models.basics.errors import InputError
from hybridfjsp.models.basics.numbers import TIME_UNITS, time_units
from hybridfjsp.models.calendar.open_time import OpenTime
from hybridfjsp.models.shop.availability import Availability, availabilities
from hybridfjsp.models.shop.instance import Instance, availability, availability_with, when_closed
from hybridfjsp.models.shop.parts import Actual, Job, Machine, Mode, Needs, Operation, Resource
from hybridfjsp.models.shop.schedule import Label, State
from hybridfjsp.models.shop.senders import all_before, senders_of


class Record(NamedTuple):
    """Of a step that is done only because one that waits for it has started, `actual` may say nothing."""

    job: Job
    actual: Actual
    state: State

    @property
    def step(self) -> Operation:
        return self.job.operations[self.actual.operation - 1]

    @property
    def label(self) -> str:
        return f"{self.job.name} operation {self.job.step_name(self.actual.operation)}"


def records(instance: Instance) -> dict[Label, Record]:
    """All that has started, each after what sends it a workpiece."""
    jobs = {job.name: job for job in instance.jobs}
    given: dict[Label, Actual] = {}
    for actual in instance.progress or ():
        if given.setdefault((actual.job, actual.operation), actual) != actual:
            twice = Record(jobs[actual.job], actual, "done").label
            raise InputError(f"progress: {twice} is listed twice; keep one entry, with its first start and its total")
    started = {label for label, actual in given.items() if actual.start is not None or actual.end is not None}
    senders, found = senders_of(instance.jobs) if started else {}, {}
    over = all_before(senders, started)
    for label in filter((started | over).__contains__, senders):
        actual = given.get(label) or Actual(*label)
        found[label] = Record(
            jobs[actual.job], actual, "done" if label in over or actual.end is not None else "running"
        )
    return found


def nearest_mode(step: Operation, machine: str | None, speed: str | None) -> Mode:
    """Work may have run in a way that the shop does not list."""
    pin = step.pin
    return max(step.modes, key=lambda m: (m.machine == machine, m.speed == speed, pin is None or pin.allows(m)))


def remaining_time(instance: Instance, record: Record, machine: str, speed: str, now: int) -> int:
    """What a running operation needs from now on."""
    job, actual, _ = record
    if actual.remaining_time is not None:
        return time_units(actual.remaining_time)
    time = time_units(nearest_mode(record.step, machine, speed).time)
    if actual.quantity_done is not None and job.quantity:
        return max(0, round(time * (1 - actual.quantity_done / job.quantity)))
    start = time_units(actual.start or 0)
    worked = going_on(instance, record.step, machine, speed).open_between(start, now)
    return max(0, time - worked - _worked_before_time_0(instance, record.step, machine, speed, start))


def running_end(instance: Instance, step: Operation, machine: str, speed: str, now: int, remaining: int) -> int:
    """FOREVER if its machine and its people are never again open for that long."""
    opened = going_on(instance, step, machine, speed)
    return opened.first_moment(opened.passed(now) + remaining) if remaining else now


def going_on(instance: Instance, step: Operation, machine: str, speed: str) -> OpenTime:
    """When an operation gets on once it has started. It waits through the rest, whether or not it may pause."""
    if _runs_on(instance, step, machine):
        return availability(instance).get(machine, Availability()).up
    return availability_with(instance, machine, _needs(step, machine, speed)).work


def _needs(step: Operation, machine: str, speed: str) -> Needs:
    return next((step.needs_in(m) for m in step.modes if (m.machine, m.speed) == (machine, speed)), step.needs)


def _runs_on(instance: Instance, step: Operation, machine: str) -> bool:
    return machine not in availability(instance) or when_closed(instance, step, machine) == "run_on"


def _worked_before_time_0(instance: Instance, step: Operation, machine: str, speed: str, start: int) -> int:
    """A shop's open time is known from time 0 on, so it is worked out anew on a clock that begins at `start`."""
    if start >= 0 or _runs_on(instance, step, machine):
        return max(0, -start)
    back, names = -start / TIME_UNITS, (machine, *_needs(step, machine, speed))
    calendar = [
        replace(period, start=period.start + back, end=period.end + back)
        for period in instance.calendar
        if period.who in (None, *names)
    ]
    clock = instance.clock and replace(instance.clock, start=instance.clock.moment(-back))
    everyone: list[Machine | Resource] = [*instance.machines, *instance.resources]
    owners = [each for each in everyone if each.name in names]
    return reduce(Availability.shared_with, availabilities(owners, calendar, (), clock).values()).open.passed(-start)
