"""A schedule's trips, as decisions about the legs of a shop with a fleet."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from hybridfjsp.models.basics.numbers import time_units
from hybridfjsp.models.shop.moves import Step, step_of
from hybridfjsp.models.shop.schedule import Schedule, Trip
from hybridfjsp.models.ticks.links import NO_VEHICLE, OUTSIDE, Trips
from hybridfjsp.models.ticks.tick_shop import Decisions, Ints, TickShop


def in_order_of_time(trips: Iterable[Trip], vehicles: Iterable[int]) -> list[tuple[Trip, int]]:
    """Each with its vehicle. Trips at the same time keep their order."""
    return sorted(zip(trips, vehicles, strict=False), key=lambda each: (each[0].start, each[0].end))


def with_tours(schedule: Schedule, tours: Sequence[tuple[Trip, int]]) -> Schedule:
    return replace(schedule, trips=[trip for trip, _ in tours], vehicles=[vehicle for _, vehicle in tours])


def listed_trips(shop: TickShop, steps: Sequence[Step], mode: Ints, start: Ints, schedule: Schedule) -> Trips | None:
    """Of workpieces that go one way, the last takes the last trip."""
    if shop.links is None or (fleet := shop.links.fleet) is None:
        return None
    legs, listed = shop.links.legs, dict[tuple[object, str, str], list[tuple[int, int, int]]]()
    for turn, (trip, vehicle) in enumerate(in_order_of_time(schedule.trips, schedule.vehicles)):
        if 1 <= vehicle <= len(fleet.free):
            leaves = max(0, round(time_units(trip.start) / shop.scale.time_step))
            listed.setdefault((step_of(schedule, trip[:2]), *trip[2:4]), []).append((leaves, vehicle - 1, turn))
    ready = np.where(legs.source == OUTSIDE, legs.ready, (shop.ends(mode, start.clip(0)) + shop.wait)[legs.source])
    trips = Trips(ready.copy(), np.full(len(ready), NO_VEHICLE), np.zeros(len(ready), np.int64))
    (source, target), names = shop.leg_places(mode), [*shop.machine_index, shop.instance.transport.origin or ""]
    is_known = (mode[legs.target] >= 0) & ((legs.source == OUTSIDE) | (mode[legs.source] >= 0))
    moving = np.flatnonzero(is_known & (source != target) & (source != fleet.nowhere))
    for leg in moving[np.argsort(ready[moving], kind="stable")[::-1]].tolist():
        if left := listed.get((steps[legs.target[leg]], names[source[leg]], names[target[leg]])):
            trips.start[leg], trips.vehicle[leg], trips.turn[leg] = left.pop()
    return trips


def comes_too_soon(shop: TickShop, decisions: Decisions) -> bool:
    """Whether a workpiece from outside, or a vehicle, is taken before it is there."""
    mode, start, _, trips = decisions
    if shop.links is None:
        first = shop.job_first[:-1]
        return bool((start[first] < shop.release + shop.travel[shop.origin, shop.mode_machine[mode[first]]]).any())
    legs, fleet, (source, target) = shop.links.legs, shop.links.fleet, shop.leg_places(mode)
    leaves = start[legs.target] - shop.travel[source, target]
    if fleet and trips:
        rides = np.flatnonzero(trips.vehicle != NO_VEHICLE)
        rides = rides[np.lexsort((trips.turn[rides], trips.start[rides]))]
        leaves[rides] = trips.start[rides]
        vehicles, firsts = np.unique(trips.vehicle[rides], return_index=True)
        there = fleet.free[vehicles] + fleet.empty[fleet.place[vehicles], source[rides[firsts]]]
        if (leaves[rides[firsts]] < there).any():
            return True
    return bool((leaves < legs.ready)[legs.source == OUTSIDE].any())
