"""What a shop's `progress` says: which operations are done or running, and how long those still run.

Times are in the small units of `numbers`.
"""

from dataclasses import replace
from typing import NamedTuple

from hybridfjsp.models.basics.errors import InputError
from hybridfjsp.models.basics.numbers import TIME_UNITS, time_units
from hybridfjsp.models.calendar.open_time import OpenTime
from hybridfjsp.models.shop.availability import Availability, availabilities
from hybridfjsp.models.shop.instance import Instance, availability, when_closed
from hybridfjsp.models.shop.parts import Actual, Job, Mode, Operation
from hybridfjsp.models.shop.schedule import Label, State


class Record(NamedTuple):
    """Of a step that is done only because a later one has started, `actual` may say nothing."""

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
    """All that has started, along each job."""
    jobs = {job.name: job for job in instance.jobs}
    given: dict[Label, Actual] = {}
    reached: dict[str, int] = {}
    for actual in instance.progress or ():
        if given.setdefault((actual.job, actual.operation), actual) != actual:
            twice = Record(jobs[actual.job], actual, "done").label
            raise InputError(f"progress: {twice} is listed twice; keep one entry, with its first start and its total")
        if actual.start is not None or actual.end is not None:
            reached[actual.job] = max(reached.get(actual.job, 0), actual.operation)
    found = {}
    for name, last in reached.items():
        for number in range(1, last + 1):
            actual = given.get((name, number), Actual(name, number))
            is_running = number == last and actual.end is None
            found[name, number] = Record(jobs[name], actual, "running" if is_running else "done")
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
    worked = going_on(instance, record.step, machine).open_between(start, now)
    return max(0, time - worked - _worked_before_time_0(instance, record.step, machine, start))


def running_end(instance: Instance, step: Operation, machine: str, now: int, remaining: int) -> int:
    """FOREVER if its machine is never again open for that long."""
    opened = going_on(instance, step, machine)
    return opened.first_moment(opened.passed(now) + remaining) if remaining else now


def going_on(instance: Instance, step: Operation, machine: str) -> OpenTime:
    """When an operation gets on once it has started. It waits through the rest, whether or not it may pause."""
    own = availability(instance).get(machine, Availability())
    return own.up if _runs_on(instance, step, machine) else own.work


def _runs_on(instance: Instance, step: Operation, machine: str) -> bool:
    return machine not in availability(instance) or when_closed(instance, step, machine) == "run_on"


def _worked_before_time_0(instance: Instance, step: Operation, machine: str, start: int) -> int:
    """A shop's open time is known from time 0 on, so it is worked out anew on a clock that begins at `start`."""
    if start >= 0 or _runs_on(instance, step, machine):
        return max(0, -start)
    back = -start / TIME_UNITS
    calendar = [
        replace(period, start=period.start + back, end=period.end + back)
        for period in instance.calendar
        if period.who in (None, machine)
    ]
    clock = instance.clock and replace(instance.clock, start=instance.clock.moment(-back))
    machines = [each for each in instance.machines if each.name == machine]
    return availabilities(machines, calendar, (), clock)[machine].open.passed(-start)
