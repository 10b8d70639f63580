"""What a row of a plan leaves unsaid: its speed, and the last digit of its end."""

from hybridfjsp.models.basics.numbers import TIME_UNITS, time_units
from hybridfjsp.models.shop.instance import Instance, availability_with, when_closed
from hybridfjsp.models.shop.parts import Mode, Operation
from hybridfjsp.models.shop.schedule import (
    ScheduledOperation,
)


def with_speed(shop: Instance, step: Operation, row: ScheduledOperation) -> ScheduledOperation:
    """Without a speed, the row takes the level whose time is nearest to its length, less any pauses."""
    modes = [mode for mode in step.modes if mode.machine == row.machine]
    if modes and not row.speed:
        start, end = time_units(row.start), time_units(row.end)
        work = availability_with(shop, row.machine, step.needs_in(modes[0])).work
        lasts = work.open_between(start, end) if when_closed(shop, step, row.machine) == "pause" else end - start
        return row._replace(speed=min(modes, key=lambda m: (abs(time_units(m.time) - lasts), m.power)).speed)
    known = any(mode.speed == row.speed for mode in modes)
    return row if known else row._replace(speed=row.speed.removesuffix(".0") or "1")


def with_rounding_undone(shop: Instance, step: Operation, row: ScheduledOperation) -> ScheduledOperation:
    """Twenty minutes are 0.3333 or 0.3334 hours, depending on the dates that they lie between."""
    if shop.clock is None or shop.clock.seconds < 3600:
        return row
    ends = (true_end(shop, step, mode, row.start) for mode in step.modes if (mode.machine, mode.speed) == row[2:4])
    return next((row._replace(end=end / TIME_UNITS) for end in ends if abs(end - time_units(row.end)) == 1), row)


def true_end(shop: Instance, step: Operation, mode: Mode, start: float) -> int:
    """In small units, with its pauses."""
    hours = availability_with(shop, mode.machine, step.needs_in(mode))
    return hours.end(when_closed(shop, step, mode.machine), time_units(start), time_units(mode.time))
