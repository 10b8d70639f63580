"""How far shifts follow the changes of the clocks. They repeat by the week and summer time does not, so each change
is laid out, and every year of them makes the exact model larger."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from hybridfjsp.models.calendar.clock import Clock
from hybridfjsp.models.calendar.shifts import WEEK, parse_shifts
from hybridfjsp.models.shop.parts import Job, Machine, Resource

_YEAR = 53 * WEEK
_MOST_YEARS = 20
_ROOM_TO_SPARE = 3  # times the work of the busiest machine and the longest job


def reach_of_changes(
    clock: Clock | None, machines: Sequence[Machine | Resource], jobs: Sequence[Job], other_dates: Iterable[float]
) -> float | None:
    """A year past the shop's last date and a slow plan after it. None where no change of the clocks moves a shift."""
    if clock is None or not clock.changes(2 * _YEAR / clock.seconds):
        return None
    hours = {m.name: sum(end - begin for begin, end in parse_shifts(m.shifts)) for m in machines if m.shifts}
    stretch = {name: WEEK / seconds for name, seconds in hours.items() if 0 < seconds != WEEK}
    if not stretch:
        return None
    needed = max(0, *other_dates, *_dates(jobs)) + _ROOM_TO_SPARE * _rough_length(jobs, stretch)
    weeks = min(needed * clock.seconds + _YEAR, _MOST_YEARS * _YEAR) // WEEK
    return weeks * WEEK / clock.seconds


def _dates(jobs: Sequence[Job]) -> Iterator[float]:
    for job in jobs:
        yield job.release
        yield from (max(step.release, (step.pin and step.pin.start) or 0) for step in job.operations)


def _rough_length(jobs: Sequence[Job], stretch: dict[str, float]) -> float:
    """Each operation is shared evenly among its modes. `stretch` is the time that passes for a unit of open time."""
    load = defaultdict[str, float](float)
    longest_job = 0.0
    for job in jobs:
        length = sum(step.wait for step in job.operations)
        for step in job.operations:
            for mode in step.modes:
                share = (step.setup + mode.time) * stretch.get(mode.machine, 1) / len(step.modes)
                load[mode.machine] += share
                length += share
        longest_job = max(longest_job, length)
    return max(load.values()) + longest_job
