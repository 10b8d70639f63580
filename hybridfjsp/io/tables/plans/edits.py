"""What a planner means by an edited row: the end follows a new start, machine or speed, unless it was set too."""

from hybridfjsp.io.tables.plans.filling import true_end
from hybridfjsp.models.basics.numbers import TIME_UNITS, time_units
from hybridfjsp.models.calendar.open_time import FOREVER
from hybridfjsp.models.shop.instance import Instance
from hybridfjsp.models.shop.parts import Operation
from hybridfjsp.models.shop.schedule import ScheduledMaintenance, ScheduledOperation

Span = tuple[float, float | None]  # the end may have been cleared


def edited_operation(
    shop: Instance, step: Operation, saved: ScheduledOperation, machine: str, speed: str, span: Span
) -> ScheduledOperation:
    """A speed that the new machine lacks gives way to the one that is nearest in time."""
    start, end = span
    row = saved._replace(machine=machine, speed=speed or saved.speed, start=start, end=start if end is None else end)
    modes = [mode for mode in step.modes if mode.machine == machine]
    if row.speed != saved.speed:
        modes = [mode for mode in modes if mode.speed == row.speed]
    if not modes or (row[:5] == saved[:5] and end is not None):
        return row
    time = next((mode.time for mode in step.modes if (mode.machine, mode.speed) == saved[2:4]), 0)
    mode = min(modes, key=lambda mode: (mode.speed != row.speed, abs(mode.time - time)))
    new_end = true_end(shop, step, mode, start)
    follows = _is_left_open(span, saved) and new_end < FOREVER
    return row._replace(speed=mode.speed, end=new_end / TIME_UNITS if follows else row.end)


def edited_task(saved: ScheduledMaintenance, machine: str, span: Span) -> ScheduledMaintenance:
    start, end = span
    if end is None or _is_left_open(span, saved):
        end = (time_units(start) + time_units(saved.end) - time_units(saved.start)) / TIME_UNITS
    return ScheduledMaintenance(saved.task, machine, start, end)


def _is_left_open(span: Span, saved: ScheduledOperation | ScheduledMaintenance) -> bool:
    """Whether the end was cleared, left as it was, or only shifted along with the start."""
    start, end = span
    shifted = time_units(start) + time_units(saved.end) - time_units(saved.start)
    return end is None or time_units(end) in (time_units(saved.end), shifted)
