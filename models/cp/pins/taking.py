"""The booked work as a whole plan has it."""

from collections.abc import Iterator

import numpy as np

from hybridfjsp.models.cp.pins.rides import no_trips
from hybridfjsp.models.cp.pins.routes import Routes
from hybridfjsp.models.ticks.links import NO_VEHICLE, Trips
from hybridfjsp.models.ticks.tick_shop import Decisions, TickShop


def taken_from(routes: Routes, whole: Decisions) -> Decisions:
    """With each operation that spares the next one a longer setup, or whose trip is a vehicle's short cut."""
    shop, (mode, start, task_start, trips) = routes.shop, whole
    booked: set[int] = set()
    needed = routes.pins
    while needed:
        booked.update(routes.up_to(*needed, without=booked))
        needed = [*_sparing_setups(shop, whole, booked), *_short_cuts(shop, whole, booked)]
    is_booked = np.isin(np.arange(shop.operation_count), [*booked])
    if trips and shop.links:
        kept = is_booked[shop.links.legs.target] & (trips.vehicle != NO_VEHICLE)
        trips = Trips(*np.where(kept, trips, no_trips(len(kept))))
    return Decisions(np.where(is_booked, mode, -1), np.where(is_booked, start, -1), task_start, trips)


def _sparing_setups(shop: TickShop, whole: Decisions, booked: set[int]) -> Iterator[int]:
    machine, last = shop.mode_machine[whole.mode], dict[int, int]()
    order = np.lexsort((shop.family_rank, shop.ends(whole.mode, whole.start), whole.start, machine)).tolist()
    for place, operation in enumerate(order):
        if operation in booked:
            before, own = order[place - 1], int(machine[operation])
            is_behind = place > 0 and machine[before] == own
            if is_behind and shop.setup(own, last.get(own), operation) > shop.setup(own, before, operation):
                yield before
            last[own] = operation


def _short_cuts(shop: TickShop, whole: Decisions, booked: set[int]) -> Iterator[int]:
    if not (shop.links and (fleet := shop.fleet) and (trips := whole.trips)):
        return
    (source, target), fed = shop.leg_places(whole.mode), shop.links.legs.target.tolist()
    for vehicle, (place, free) in enumerate(fleet.stands):
        tour = trips.tour(vehicle)
        for turn, leg in enumerate(tour):
            if fed[leg] in booked:
                if free + fleet.empty[place, source[leg]] > trips.start[leg]:
                    yield fed[tour[turn - 1]]
                place, free = target[leg], trips.start[leg] + shop.travel[source[leg], target[leg]]
