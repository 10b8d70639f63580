"""What a schedule is made of, in whole small units."""

from typing import NamedTuple

from hybridfjsp.models.basics.numbers import time_units
from hybridfjsp.models.shop.parts import NOTHING, Maintenance, Needs, Operation, WhenClosed
from hybridfjsp.models.shop.schedule import State


class Run(NamedTuple):
    """A scheduled operation. Runs sort into the order in which a machine does them."""

    start: int
    end: int
    family: str
    job: str
    number: int
    machine: str
    speed: str
    time: int
    power: int
    rule: WhenClosed = "fit"
    step: Operation = Operation(())
    state: State | None = None  # what has one is fact; where it ran in no mode of the shop, its time and power are 0
    needs: Needs = NOTHING

    @property
    def leaves(self) -> int:
        """When its workpiece may go on, or is complete."""
        return self.end + time_units(self.step.wait) if self.step.wait else self.end

    @property
    def pauses(self) -> bool:
        return self.rule == "pause" and self.time > 0

    @property
    def label(self) -> str:
        return f"{self.job} operation {self.step.id or self.number}"


class Service(NamedTuple):
    """A scheduled maintenance task. `number` counts from 1; `fixed` downtime has a window of width 0.

    Any other that began before now is `past`: only new work must keep clear of it.
    """

    start: int
    end: int
    number: int
    task: Maintenance
    fixed: bool
    past: bool = False

    @property
    def label(self) -> str:
        return task_label(self.number, self.task)


class Ride(NamedTuple):
    """A listed trip of a shop with a fleet, to operation `number` of `job`. `vehicle` is 0 if it names none.

    Its vehicle is `free` from the end of its last trip, at the place that it `comes_from`, and drives `empty` for so
    long. What leads to work that has started, or began before now, is `past`.
    """

    start: int
    end: int
    position: int  # in the schedule's list
    job: str
    number: int
    source: str
    target: str
    vehicle: int
    past: bool = False
    comes_from: str | None = None
    free: int = 0
    empty: int = 0


class Leg(NamedTuple):
    """How a workpiece comes to a run: from where, from when, and how long it travels.

    Without a `feeder` it comes at its job's release. With a fleet, `ride` is the listed trip that carries it.
    """

    run: Run
    source: str | None
    ready: int
    trip: int
    feeder: Run | None = None
    ride: Ride | None = None

    @property
    def moves(self) -> bool:
        """Whether it goes from one place to another, if in no time."""
        return self.source not in (None, self.run.machine)


class Use(NamedTuple):
    """Units of a pool that a task holds, pauses included. With `is_setup`, it is the setup before the task."""

    begin: int
    end: int
    units: int
    task: Run | Service
    is_setup: bool = False
    past: bool = False

    @property
    def label(self) -> str:
        return f"the setup for {self.task.label}" if self.is_setup else self.task.label


def window_of(task: Maintenance) -> tuple[int, int, int]:
    """Its earliest start, its latest start and its duration."""
    return time_units(task.earliest_start), time_units(task.latest_start), time_units(task.duration)


def task_label(number: int, task: Maintenance) -> str:
    return f"maintenance {number}" + (f" ({task.name})" if task.name else "")
