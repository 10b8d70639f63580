"""The trips that are booked, and where a vehicle has room for one more."""

from typing import NamedTuple

import numpy as np

from hybridfjsp.models.ticks.links import NO_VEHICLE, Trips
from hybridfjsp.models.ticks.tick_shop import NEVER, TickShop


class _Ride(NamedTuple):
    leg: int
    source: int
    target: int
    start: int
    end: int


class Rides:
    """Every tour can be driven as it stands. Each begins with an entry for where its vehicle is free."""

    def __init__(self, shop: TickShop) -> None:
        self._shop, self._fleet = shop, shop.fleet
        stands = shop.fleet.stands if shop.fleet else []
        self._tours = [[_Ride(-1, place, place, free, free)] for place, free in stands]
        self._booked: dict[int, tuple[int, _Ride]] = {}  # by leg, in the order of booking

    def __len__(self) -> int:
        return len(self._booked)

    def book(self, leg: int, source: int, target: int, arrives_by: int) -> int:
        """When the workpiece must leave, as late as a vehicle can take it; -NEVER if none can."""
        length = int(self._shop.travel[source, target])
        if self._fleet is None or source in (target, self._fleet.nowhere):
            return arrives_by - length
        if leg not in self._booked:
            empty, gaps = self._fleet.empty.item, []
            for vehicle, tour in enumerate(self._tours):
                for place in range(len(tour), 0, -1):
                    end, last = arrives_by, tour[place - 1]
                    if place < len(tour):
                        end = min(end, tour[place].start - empty(target, tour[place].source))
                    if last.end + empty(last.target, source) <= end - length:
                        gaps.append((end, -vehicle, place))
                        break
            if not gaps:
                return -NEVER
            end, vehicle, place = max(gaps)
            self._booked[leg] = -vehicle, _Ride(leg, source, target, end - length, end)
            self._tours[-vehicle].insert(place, self._booked[leg][1])
        return self._booked[leg][1].start

    def keep_first(self, count: int) -> None:
        while len(self._booked) > count:
            _, (vehicle, ride) = self._booked.popitem()
            self._tours[vehicle].remove(ride)

    def trips(self, legs: int) -> Trips | None:
        trips = no_trips(legs)
        for vehicle, tour in enumerate(self._tours):
            for turn, ride in enumerate(tour[1:]):
                trips.start[ride.leg], trips.vehicle[ride.leg], trips.turn[ride.leg] = ride.start, vehicle, turn
        return trips if self._fleet else None


def no_trips(legs: int) -> Trips:
    """No leg of these has a start before any that may be booked."""
    return Trips(np.full(legs, NEVER), np.full(legs, NO_VEHICLE), np.zeros(legs, np.int64))
