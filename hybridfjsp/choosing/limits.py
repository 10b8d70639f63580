"""Limits on the objectives, as people give them and as messages name them."""

import math
from collections.abc import Mapping
from datetime import date, timedelta
from numbers import Real

from hybridfjsp.models.basics.errors import InputError, quoted
from hybridfjsp.models.calendar.durations import is_duration
from hybridfjsp.models.shop.instance import Instance
from hybridfjsp.models.shop.wording import moment, read_duration

Length = float | str | timedelta
Deadline = Length | date


def checked_limits(instance: Instance, given: Mapping[str, object], since: float = 0) -> dict[str, float | None]:
    """By objective, in the shop's units. "Fri 14:00" is the first such from the day of `since` on."""
    if given.get("tardiness") is not None and not instance.has_due_dates:
        raise InputError("there is a limit on tardiness, but no job is due; give due dates, or leave the limit out")
    return {name: None if limit is None else _checked(instance, name, limit, since) for name, limit in given.items()}


def _checked(instance: Instance, name: str, limit: object, since: float) -> float:
    value = limit
    try:
        if name == "makespan" and (isinstance(limit, date) or (isinstance(limit, str) and not is_duration(limit))):
            value = _deadline(instance, limit, since)
        elif name != "energy" and isinstance(limit, str | timedelta):
            value = read_duration(instance, limit)
    except InputError as error:
        raise InputError(f"the limit on {name}: {error}") from None
    if not isinstance(value, Real) or not 0 <= float(value) < math.inf:
        raise InputError(f"the limit on {name} is {limit}; give a finite number, 0 or more")
    return float(value)


def _deadline(instance: Instance, limit: date | str, since: float) -> float:
    """A date alone includes that day, as a due date does."""
    if (clock := instance.clock) is None:
        raise InputError(f'{quoted(limit)} is no number, and for a date the shop needs a "start"; give a number')
    time = clock.read(limit, since, end_of_day=True) if isinstance(limit, str) else clock.time(limit, end_of_day=True)
    if time < 0:
        raise InputError(f"{limit} is before the plan begins on {moment(instance, 0)}; give a later date")
    return time
