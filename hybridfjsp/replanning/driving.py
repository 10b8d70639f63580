"""The trips of a fleet in a re-plan: which of those that have begun still hold, and how more are put behind them."""

from collections.abc import Iterable, Iterator

from hybridfjsp.models.basics.numbers import TIME_UNITS, time_units
from hybridfjsp.models.calendar.open_time import FOREVER
from hybridfjsp.models.shop.instance import when_closed
from hybridfjsp.models.shop.schedule import Label, Schedule, Trip
from hybridfjsp.solving.settled import Workpiece, vehicle_stands, workpieces
from hybridfjsp.solving.tours import with_tours
from hybridfjsp.validation.rules.layout import Layout, ShopIndex, lay_out


def with_begun_trips(shop: ShopIndex, past: Schedule, begun: Iterable[tuple[Trip, int]]) -> Schedule:
    """One to an open operation holds only while its workpiece, its vehicle and its machine do."""
    if not shop.fleet:
        return past
    tours, now = list(begun), time_units(past.now or 0)
    holding = {
        ride.position: (ride.start + shop.travel(ride.source, ride.target)) / TIME_UNITS
        for label, _, _, ready, ride in workpieces(lay_out(shop, with_tours(past, tours)))
        if ride and ride.start >= ready and 1 <= ride.vehicle <= shop.fleet and may_go_to(shop, label, ride.target, now)
    }
    ended = ((trip._replace(end=holding.get(at, trip.end)), vehicle) for at, (trip, vehicle) in enumerate(tours))
    return with_tours(past, [each for at, each in enumerate(ended) if at in holding or each[0][:2] in past.states])


def may_go_to(shop: ShopIndex, label: Label, machine: str, now: int) -> bool:
    """Whether the operation can still be done there."""
    step = shop.operations[label][2]
    for mode in step.modes:
        if mode.machine == machine and (step.pin is None or step.pin.allows(mode)):
            hours, rule = shop.available(machine, step.needs_in(mode)), when_closed(shop.instance, step, machine)
            if hours.first_start(rule, now, time_units(mode.time)) < FOREVER:
                return True
    return False


def stranded(shop: ShopIndex, past: Schedule) -> Iterator[str]:
    now = time_units(past.now or 0)
    for label, machine in {trip[:2]: trip.target for trip in past.trips if trip[:2] not in past.states}.items():
        others = {name for name, _ in shop.operations[label][1]} - {machine}
        if not shop.availability[machine].up.holds(now, now + 1) and any(
            may_go_to(shop, label, m, now) for m in others
        ):
            yield (
                f"{shop.name_of(label)} stays on {machine}, which is down, since its workpiece has been taken there; "
                "if that can be fetched, pin the operation to another machine"
            )


class Driver:
    """Brings workpieces to open operations, each behind the last trip of its vehicle."""

    def __init__(self, past: Layout, in_force: Schedule) -> None:
        self._shop, self._now = past.index, past.now or 0
        self._stands = dict(enumerate(vehicle_stands(past, in_force), 1))
        self._tours = list(zip(past.trips, (ride.vehicle for ride in past.rides), strict=True))
        self._arrivals = {piece[:2]: piece.ride.end for piece in workpieces(past) if piece.ride} if past.rides else {}

    def bring(self, piece: Workpiece, machine: str, wanted: int = 0, vehicle: int = 0) -> int:
        """Returns its arrival. Without a `vehicle` that the shop has, it takes the one that can be there first."""
        (label, sender, source, ready, _), trip = piece, self._shop.travel(piece.place, machine)
        if not self._shop.fleet or source is None or source == machine:
            return ready + trip
        if (label, sender) not in self._arrivals:
            there = {each: free + self._shop.travel(place, source) for each, (place, free) in self._stands.items()}
            vehicle = vehicle if vehicle in there else min(there, key=there.__getitem__)
            start = max(self._now, ready, wanted, there[vehicle])
            self._tours.append(
                (Trip(*label, source, machine, start / TIME_UNITS, (start + trip) / TIME_UNITS), vehicle)
            )
            self._stands[vehicle], self._arrivals[label, sender] = (machine, start + trip), start + trip
        return self._arrivals[label, sender]

    def with_trips(self, schedule: Schedule) -> Schedule:
        return with_tours(schedule, self._tours) if self._shop.fleet else schedule
