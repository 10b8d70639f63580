"""What settled work leaves to the rest: where machines, workpieces and vehicles stand, and the units that it holds."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from hybridfjsp.models.basics.numbers import TIME_UNITS, time_units
from hybridfjsp.models.cp.task_order import MaintenanceConflictError
from hybridfjsp.models.shop.parts import Maintenance
from hybridfjsp.models.shop.schedule import Label, Schedule
from hybridfjsp.models.shop.senders import senders_of
from hybridfjsp.solving.holdings import Holdings
from hybridfjsp.solving.tours import in_order_of_time
from hybridfjsp.validation.rules.layout import Layout, Ride, task_label


def machines_free(settled: Layout) -> dict[str, int]:
    """When each has ended its last operation or task."""
    return {
        machine: max([0, *(run.end for run, _ in runs), *(task.end for task in settled.services_on[machine])])
        for machine, runs in settled.runs_on.items()
    }


def machine_families(settled: Layout) -> dict[str, str | None]:
    """What each is then set up for."""
    family_after = settled.index.family_after
    return {machine: family_after(machine, runs[-1][0] if runs else None) for machine, runs in settled.runs_on.items()}


class Workpiece(NamedTuple):
    """For an open operation, from a settled `sender` or the origin. `ride` is its trip, if that is settled."""

    target: Label
    sender: Label | None
    place: str | None
    ready: int
    ride: Ride | None = None


def workpieces(settled: Layout) -> list[Workpiece]:
    """Of those that go one way, the first that is ready has taken the first trip."""
    index, runs, pieces = settled.index, settled.runs, []
    for label, senders in senders_of(index.instance.jobs).items():
        if label not in runs:
            pieces += [
                Workpiece(label, each, runs[each].machine, runs[each].leaves) for each in senders if each in runs
            ]
            if not senders:
                pieces.append(Workpiece(label, None, index.instance.transport.origin, index.releases[label[0]]))
    rides: dict[tuple[Label, str | None], list[Ride]] = {}
    for ride in sorted(settled.rides, reverse=True):
        rides.setdefault(((ride.job, ride.number), ride.source), []).append(ride)
    for at, piece in sorted(enumerate(pieces), key=lambda each: each[1].ready):
        if left := rides.get((piece.target, piece.place)):
            pieces[at] = piece._replace(ride=left.pop())
    return pieces


def vehicle_stands(settled: Layout, in_force: Schedule | None) -> list[tuple[str | None, int]]:
    """Where each vehicle is, and from when: now, unless it is busy or has set out for its next trip in force."""
    index, now, stands = settled.index, settled.now or 0, []
    planned = in_order_of_time(in_force.trips, in_force.vehicles) if in_force else []
    next_trips = {vehicle: trip for trip, vehicle in reversed(planned) if time_units(trip.start) >= now}
    for vehicle in range(1, index.fleet + 1):
        tour, trip = settled.tours.get(vehicle), next_trips.get(vehicle)
        place, free = (tour[-1].target, tour[-1].end) if tour else (index.instance.transport.origin, 0)
        sets_out = time_units(trip.start) - index.travel(place, trip.source) if trip else now
        stands.append((place, max(0, free, min(now, sets_out))))
    return stands


def reservations(settled: Layout, tasks: Mapping[int, Maintenance], machine: str) -> list[Maintenance]:
    """The units that are held from now on, as downtime of a spare machine. `tasks` are those that are not settled."""
    holdings, now, at = Holdings.of(settled), settled.now or 0, settled.index.at
    downtime = list(_downtime(tasks))
    for _, task, start, end in downtime:
        if start < now:
            holdings.hold(start, end, task.needs)
    for number, task, start, end in downtime:
        if start >= now and (until := holdings.short_until(start, end, task.needs)):
            raise MaintenanceConflictError(
                f"{task_label(number, task)} on {task.machine} starts at {at(start)} and needs "
                f"{' and '.join(task.needs)}, but work that has started leaves too few until {at(until)}; give it a "
                "later start or a window, or lower its needs"
            )
    return [
        Maintenance(
            machine,
            begin / TIME_UNITS,
            begin / TIME_UNITS,
            (end - begin) / TIME_UNITS,
            name="started work",
            needs=needs,
        )
        for begin, end, needs in holdings.stretches()
    ]


def _downtime(tasks: Mapping[int, Maintenance]) -> Iterator[tuple[int, Maintenance, int, int]]:
    for number, task in tasks.items():
        if task.earliest_start == task.latest_start:
            start = time_units(task.earliest_start)
            yield number, task, start, start + time_units(task.duration)
