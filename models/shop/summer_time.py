"""How far shifts follow the changes of the clocks. They repeat by the week and summer time does not, so each change
is laid out, and every year of them makes the exact model larger."""

from collections import defaultdict
from collections.abc import Iterator
from typing import TYPE_CHECKING

from hybridfjsp.models.calendar.shifts import WEEK, parse_shifts

if TYPE_CHECKING:
    from hybridfjsp.models.shop.instance import Instance

_YEAR = 53 * WEEK
_MOST_YEARS = 20
_ROOM_TO_SPARE = 3  # times the work of the busiest machine and the longest job


def summer_time_reach(instance: "Instance") -> float | None:
    """A year past the shop's last date and a slow plan after it. None where no change of the clocks moves a shift."""
    clock = instance.clock
    if clock is None or not clock.changes(2 * _YEAR / clock.seconds):
        return None
    hours = {m.name: sum(end - begin for begin, end in parse_shifts(m.shifts)) for m in instance.machines if m.shifts}
    stretch = {name: WEEK / seconds for name, seconds in hours.items() if 0 < seconds != WEEK}
    if not stretch:
        return None
    needed = max(_dates(instance)) + _ROOM_TO_SPARE * _rough_length(instance, stretch)
    weeks = min(needed * clock.seconds + _YEAR, _MOST_YEARS * _YEAR) // WEEK
    return weeks * WEEK / clock.seconds


def _dates(instance: "Instance") -> Iterator[float]:
    yield instance.now or 0
    yield from (period.end for period in instance.calendar)
    yield from (task.earliest_start + task.duration for task in instance.maintenance)
    for job in instance.jobs:
        yield job.release
        yield from (max(step.release, (step.pin and step.pin.start) or 0) for step in job.operations)


def _rough_length(instance: "Instance", stretch: dict[str, float]) -> float:
    """Each operation is shared evenly among its modes. `stretch` is the time that passes for a unit of open time."""
    load = defaultdict[str, float](float)
    longest_job = 0.0
    for job in instance.jobs:
        length = sum(step.wait for step in job.operations)
        for step in job.operations:
            for mode in step.modes:
                share = (step.setup + mode.time) * stretch.get(mode.machine, 1) / len(step.modes)
                load[mode.machine] += share
                length += share
        longest_job = max(longest_job, length)
    return max(load.values()) + longest_job
