"""Times as people see and type them: dates and "2 d 3 h" in a shop with a start, and numbers in any other."""

from datetime import timedelta
from typing import Protocol

from hybridfjsp.models.basics.numbers import show
from hybridfjsp.models.calendar.clock import Clock, day_text
from hybridfjsp.models.calendar.durations import duration_text, parse_duration
from hybridfjsp.models.shop.parts import Units


class Timed(Protocol):
    """An `Instance`, which words its own faults with these functions too."""

    @property
    def clock(self) -> Clock | None: ...

    @property
    def units(self) -> Units: ...


def moment(instance: Timed, time: float) -> str:
    """Such as "Tue 2027-01-05 10:30". A time that no calendar reaches stays a number."""
    return instance.clock.shown(time) if instance.clock else show(time)


def duration(instance: Timed, time: float) -> str:
    """Such as "2 d 3 h", never rounded. A shop without a start keeps its number, as in "3060 min"."""
    if instance.clock:
        return duration_text(time, instance.clock.seconds)
    return f"{show(time)} {instance.units.time}" if instance.units.time else show(time)


def due_text(instance: Timed, time: float) -> str:
    """Midnight is the end of the day before it: what is due on Friday has until Saturday 00:00."""
    text = moment(instance, time)
    if instance.clock and text.endswith(" 00:00") and (day := instance.clock.moment(time).date()).toordinal() > 1:
        return day_text(day - timedelta(days=1))
    return text


def figure(instance: Timed, name: str, value: float) -> str:
    """The value of an objective. Without a start it is the bare number, as in the tables beside it."""
    return duration(instance, value) if instance.clock and name in ("makespan", "tardiness") else show(value)


def read_duration(instance: Timed, length: float | str | timedelta) -> float:
    """In the shop's unit, from a number, a `timedelta` or a text such as "8h"."""
    if isinstance(length, timedelta):
        size = parse_duration(f"{abs(length).total_seconds():f} s", instance.units.seconds_per_time)
        return -size if length < timedelta() else size
    return parse_duration(length, instance.units.seconds_per_time) if isinstance(length, str) else length
