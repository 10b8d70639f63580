"""The past as a schedule of facts: what is done or running at `now`, and the maintenance that has begun."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from hybridfjsp.models.basics.errors import warn
from hybridfjsp.models.basics.numbers import TIME_UNITS, time_units
from hybridfjsp.models.shop.instance import Instance, availability_with
from hybridfjsp.models.shop.schedule import Label, Schedule, ScheduledMaintenance, ScheduledOperation, State
from hybridfjsp.models.shop.wording import moment
from hybridfjsp.validation.rules.layout import task_label
from hybridfjsp.validation.rules.rows import window_of

_MOST_NOTES = 3


class Fact(NamedTuple):
    """In small units."""

    label: Label
    machine: str
    speed: str
    start: int
    end: int
    state: State


def past_of(shop: Instance, now: int, facts: Sequence[Fact], tasks: Mapping[int, int]) -> Schedule:
    """`tasks` holds the starts of those that have begun. One whose window has passed is taken as done too."""
    tasks = {**tasks, **_overdue_tasks(shop, now, tasks)}
    return Schedule(
        [ScheduledOperation(*f.label, f.machine, f.speed, f.start / TIME_UNITS, f.end / TIME_UNITS) for f in facts],
        [task_row(shop, number, start) for number, start in sorted(tasks.items())],
        states={fact.label: fact.state for fact in facts},
        now=now / TIME_UNITS,
    )


def task_row(shop: Instance, number: int, start: int) -> ScheduledMaintenance:
    task = shop.maintenance[number - 1]
    return ScheduledMaintenance(
        number, task.machine, start / TIME_UNITS, (start + time_units(task.duration)) / TIME_UNITS
    )


def warn_of_some(notes: Iterable[str]) -> None:
    """The first few of a kind."""
    listed = list(notes)
    for place, note in enumerate(listed[:_MOST_NOTES], 1):
        warn(note + (f" (and {len(listed) - place:,} more like this)" if place == _MOST_NOTES < len(listed) else ""))


def _overdue_tasks(shop: Instance, now: int, begun: Mapping[int, int]) -> dict[int, int]:
    starts, notes = {}, []
    for number, task in enumerate(shop.maintenance, 1):
        earliest, latest, duration = window_of(task)
        if earliest < latest < now and number not in begun:
            periods = availability_with(shop, task.machine, task.needs).for_task(earliest, latest, duration)
            start = periods.first_fit(earliest, duration)
            starts[number] = start if start <= latest else earliest
            notes.append(
                f"{task_label(number, task)} on {task.machine} had to start by "
                f"{moment(shop, task.latest_start)}, so it is taken to have begun at "
                f"{moment(shop, starts[number] / TIME_UNITS)}; if it is still to be done, give it a later window"
            )
    warn_of_some(notes)
    return starts
