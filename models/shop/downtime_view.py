"""Closed time as a list of fixed downtime, for users' code that knows only maintenance. No solver reads it."""

from collections.abc import Mapping, Sequence
from itertools import zip_longest

from hybridfjsp.models.basics.numbers import TIME_UNITS, time_units
from hybridfjsp.models.calendar.open_time import FOREVER
from hybridfjsp.models.shop.availability import Availability
from hybridfjsp.models.shop.parts import Job, Maintenance

_ROOM_TO_SPARE = 2  # times the length of a rough, slow plan


def closed_time_as_downtime(
    jobs: Sequence[Job], availability: Mapping[str, Availability], weeks: int | None
) -> tuple[Maintenance, ...]:
    week = max(machine.open.cycle for machine in availability.values())
    end = FOREVER if not week else week * (weeks or _ROOM_TO_SPARE * _rough_end(jobs, availability) // week + 1)
    return tuple(
        Maintenance(name, begin / TIME_UNITS, begin / TIME_UNITS, (finish - begin) / TIME_UNITS)
        for name, machine in availability.items()
        for begin, finish in machine.open.closed_between(0, end)
        if finish < FOREVER
    )


def _rough_end(jobs: Sequence[Job], availability: Mapping[str, Availability]) -> int:
    """Of a plan in which each operation takes its slowest time, on the machine that is done with it first."""
    free, ready = dict.fromkeys(availability, 0), [time_units(job.release) for job in jobs]

    def end(job: int, machine: str, time: int) -> int:
        work = availability[machine].work
        return work.first_fit(max(ready[job], free[machine]), min(time, work.longest)) + time

    for operations in zip_longest(*(job.operations for job in jobs)):
        for job, operation in enumerate(operations):
            if operation is not None:
                time = time_units(operation.setup + max(mode.time for mode in operation.modes))
                pinned = operation.pin.start or 0 if operation.pin else 0
                ready[job] = max(ready[job], time_units(max(operation.release, pinned)))
                soonest, machine = min((end(job, mode.machine, time), mode.machine) for mode in operation.modes)
                if soonest < FOREVER:
                    free[machine], ready[job] = soonest, soonest + time_units(operation.wait)
    return max(ready)
