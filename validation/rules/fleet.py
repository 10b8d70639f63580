"""The rules of vehicles: each workpiece that moves has a trip, and each vehicle can make its tour."""

from collections.abc import Iterator

from hybridfjsp.validation.rules.layout import Layout, Leg, Ride, ShopIndex
from hybridfjsp.validation.rules.verdict import Violation


def wrong_trips(layout: Layout) -> Iterator[Violation]:
    """Trips to work that has started are facts, and need not be listed."""
    index = layout.index
    if not index.fleet:
        return
    for leg in layout.legs:
        if leg.moves and not leg.run.state:
            yield from _wrong_ride(index, leg)
    needed = {leg.ride.position for leg in layout.legs if leg.ride}
    for ride in layout.rides:
        run = layout.runs.get((ride.job, ride.number))
        if ride.position not in needed and not (run and run.state):
            yield Violation("trip", f"{ride_label(index, ride)} at {index.at(ride.start)} has no workpiece to carry")
        elif not (1 <= ride.vehicle <= index.fleet or (run and run.state)):
            names = f"names vehicle {ride.vehicle}" if ride.vehicle else "names no vehicle"
            choice = "1" if index.fleet == 1 else f"one from 1 to {index.fleet}"
            yield Violation("vehicle", f"{ride_label(index, ride)} {names}; give {choice}")
        if ride.vehicle and not ride.past and ride.start < ride.free + ride.empty:
            yield _out_of_reach(index, ride)


def ride_label(index: ShopIndex, ride: Ride) -> str:
    label = ride.job, ride.number
    name = index.name_of(label) if label in index.operations else f"{ride.job} operation {ride.number}"
    return f"the trip from {ride.source} to {ride.target} for {name}"


def _wrong_ride(index: ShopIndex, leg: Leg) -> Iterator[Violation]:
    at, run, ride = index.at, leg.run, leg.ride
    if ride is None:
        yield Violation("trip", f"the trip from {leg.source} to {run.machine} for {run.label} is not in the schedule")
        return
    if ride.end - ride.start != leg.trip:
        lasts = f"lasts {index.length(ride.end - ride.start)}, but takes {index.length(leg.trip)}"
        yield Violation("trip", f"{ride_label(index, ride)} {lasts}")
    if ride.start < leg.ready:
        early = f"starts at {at(ride.start)}, before the workpiece is ready at {at(leg.ready)}"
        yield Violation("trip", f"{ride_label(index, ride)} {early}")
    if ride.end > run.start:
        late = f"ends at {at(ride.end)}, after the operation starts at {at(run.start)}"
        yield Violation("trip", f"{ride_label(index, ride)} {late}")


def _out_of_reach(index: ShopIndex, ride: Ride) -> Violation:
    at = index.at
    starts = f"vehicle {ride.vehicle} starts {ride_label(index, ride)} at {at(ride.start)}"
    if not ride.empty:
        return Violation("vehicle", f"{starts}, but is not free before {at(ride.free)}")
    comes = f"it is free at {ride.comes_from} from {at(ride.free)}"
    return Violation("vehicle", f"{starts}, but cannot be there before {at(ride.free + ride.empty)}: {comes}")
