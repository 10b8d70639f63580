"""The fleet in the CP-SAT model: routes through the trips that are made.

A tour belongs to a stand, which is a place and a time, and not to a vehicle. So like vehicles cannot be swapped.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise, permutations

import numpy as np
from ortools.sat.python.cp_model import CpModel, Domain, IntervalVar, IntVar, LinearExpr, LinearExprT, LiteralT

from hybridfjsp.models.cp.constraints import Way
from hybridfjsp.models.cp.open_time import range_of
from hybridfjsp.models.cp.variables import Variables
from hybridfjsp.models.ticks.links import NO_VEHICLE, OUTSIDE, Fleet, Trips
from hybridfjsp.models.ticks.tick_shop import Ints, TickShop


@dataclass
class Ride:
    """The trip of one leg. It is `made` unless the workpiece is there already."""

    way: Way
    made: IntVar
    start: IntVar
    end: IntVar
    interval: IntervalVar
    least_drive: list[LinearExprT] = field(default_factory=list)  # to be summed
    longer_drives: list[tuple[list[IntVar], LinearExprT]] = field(default_factory=list)  # each with its conditions
    drive_from: dict[int, int | IntVar] = field(default_factory=dict)


class Tours:
    """`rides` are by leg, `follows` by two legs, and `begins` by stand and leg."""

    def __init__(self, model: CpModel, shop: TickShop, variables: Variables, ways: Sequence[Way], fleet: Fleet) -> None:
        self._model, self._shop, self._variables, self._fleet = model, shop, variables, fleet
        self._empty: list[list[int]] = fleet.empty.tolist()
        self._stand_of = fleet.stands
        self.rides = {way.leg.number: self._ride(way) for way in ways if self._may_move(way)}
        self.begins: dict[tuple[int, int], dict[int, IntVar]] = {stand: {} for stand in self._stand_of}
        self.follows: dict[tuple[int, int], IntVar] = {}
        self._leg_count = len(ways)
        if self.rides:
            self._add_routes()
            self._add_load_limits()

    def _may_move(self, way: Way) -> bool:
        sources = {place for place, _ in way.sources}
        return self._fleet.nowhere not in sources and len(sources | {place for place, _ in way.targets}) > 1

    def _ride(self, way: Way) -> Ride:
        model, variables, leg = self._model, self._variables, way.leg
        earliest = leg.ready
        if leg.source != OUTSIDE:
            earliest = range_of(variables.end[leg.source])[0] + int(self._shop.wait[leg.source])
        latest = max(earliest, range_of(variables.start[leg.target])[1])
        start, end = (model.new_int_var(earliest, latest, "") for _ in range(2))
        made, targets = model.new_bool_var(""), dict(way.targets)
        for place, leaves in way.sources:
            if place in targets:
                model.add_bool_or(~leaves, targets[place], made)
                model.add_bool_or(~leaves, ~targets[place], ~made)
            else:
                model.add_implication(leaves, made)
        model.add(start >= way.ready)
        model.add(start == way.ready).only_enforce_if(~made)
        model.add(end == start + way.trip)
        model.add(end <= variables.start[leg.target])
        return Ride(way, made, start, end, model.new_optional_interval_var(start, way.trip, end, made, ""))

    def _add_routes(self) -> None:
        model, node = self._model, {leg: number for number, leg in enumerate(self.rides, 1)}
        spare = len(node) + 1  # presolve takes routes without any tour for infeasible
        arcs: list[tuple[int, int, LiteralT]] = [(0, spare, True), (spare, 0, True)]
        for leg, ride in self.rides.items():
            first = model.new_bool_var("")
            arcs += [(0, node[leg], first), (node[leg], 0, model.new_bool_var("")), (node[leg], node[leg], ~ride.made)]
            for (place, free), begins in self.begins.items():
                begins[leg] = model.new_bool_var("") if len(self.begins) > 1 else first
                self._add_drive(ride, begins[leg], free, [(place, None)])
            if len(self.begins) > 1:
                model.add_exactly_one(~first, *(begins[leg] for begins in self.begins.values()))
        for stand, begins in self.begins.items():
            model.add(LinearExpr.sum([*begins.values()]) <= self._stand_of.count(stand))
        for before, after in self._pairs():
            self.follows[before.way.leg.number, after.way.leg.number] = follows = model.new_bool_var("")
            arcs.append((node[before.way.leg.number], node[after.way.leg.number], follows))
            is_there = before.way.leg.target == after.way.leg.source
            self._add_drive(
                after, follows, before.end, [(self._fleet.nowhere, None)] if is_there else before.way.targets
            )
        model.add_multiple_circuit(arcs)

    def _pairs(self) -> Iterator[tuple[Ride, Ride]]:
        """A trip cannot follow one whose workpiece it helps to make, unless that takes no time."""
        assert self._shop.links
        shop, legs = self._shop, self._shop.links.legs
        lasts = (shop.least(shop.mode_time) + shop.wait > 0).tolist()
        upstream: dict[int, int] = {OUTSIDE: 0}  # by operation: a bit for itself and each that feeds it
        for operation in shop.feeding_order.tolist():
            upstream[operation] = lasts[operation] << operation
            for source in legs.source[legs.first[operation] : legs.first[operation + 1]].tolist():
                upstream[operation] |= upstream[source]
        spans = {leg: range_of(ride.start) for leg, ride in self.rides.items()}
        for (one, before), (other, after) in permutations(self.rides.items(), 2):
            if spans[one][0] <= spans[other][1] and not upstream[before.way.leg.source] >> after.way.leg.target & 1:
                yield before, after

    def _add_drive(
        self, ride: Ride, arc: IntVar, free: int | IntVar, places: Sequence[tuple[int, IntVar | None]]
    ) -> None:
        """If the arc is taken, the vehicle comes empty from the one of these places at which it is free."""
        times = {place: [self._empty[place][source] for source, _ in ride.way.sources] for place, _ in places}
        least = min(map(min, times.values()))
        self._model.add(free + least <= ride.start).only_enforce_if(arc)
        ride.least_drive += [arc * least] * bool(least)
        for place, is_there in places:
            if max(times[place]) > least:
                when = [arc, is_there] if is_there is not None and len(places) > 1 else [arc]
                drive = self._drive(ride, place, times[place])
                self._model.add(free + drive <= ride.start).only_enforce_if(when)
                ride.longer_drives.append((when, drive))

    def _drive(self, ride: Ride, place: int, times: list[int]) -> int | IntVar:
        if len(set(times)) == 1:
            return times[0]
        if place not in ride.drive_from:
            ride.drive_from[place] = drive = self._model.new_int_var_from_domain(Domain.from_values(times), "")
            self._model.add(drive == LinearExpr.weighted_sum([leaves for _, leaves in ride.way.sources], times))
        return ride.drive_from[place]

    def _add_load_limits(self) -> None:
        """Redundant: no more trips at once than vehicles, and all driving fits before the last work that it feeds."""
        variables, rides, vehicles = self._variables, self.rides.values(), len(self._stand_of)
        if vehicles >= len(rides):
            return
        self._model.add_cumulative([ride.interval for ride in rides], [1] * len(rides), vehicles)
        targets = (ride.way.leg.target for ride in rides)
        tail = min(range_of(variables.length[target])[0] + variables.tails[target] for target in targets)
        driving = LinearExpr.sum([time for ride in rides for time in (ride.way.trip, *ride.least_drive)])
        self._model.add(driving <= (variables.makespan - tail) * vehicles)

    def empty_energy(self) -> LinearExpr:
        """Never too little, and right at its minimum."""
        drives: list[LinearExprT] = []
        for ride in self.rides.values() if self._fleet.empty_power else ():
            drives.append(drive := self._model.new_int_var(0, int(self._fleet.empty.max()), ""))
            self._model.add(drive >= LinearExpr.sum(ride.least_drive))
            for when, time in ride.longer_drives:
                self._model.add(drive >= time).only_enforce_if(when)
        return LinearExpr.sum(drives) * self._fleet.empty_power

    def arcs_of(self, trips: Trips) -> Iterator[IntVar | None]:
        """Those that make up these tours; None for one that no plan can take."""
        for vehicle, stand in enumerate(self._stand_of):
            if tour := trips.tour(vehicle):
                yield self.begins[stand].get(tour[0])
                yield from map(self.follows.get, pairwise(tour))

    def fix(self, model: CpModel, trips: Trips) -> None:
        """In a copy of the model."""
        for arc in self.arcs_of(trips):
            model.add_bool_or([] if arc is None else [arc])
        for leg, ride in self.rides.items():
            model.add_bool_or([~ride.made if trips.vehicle[leg] == NO_VEHICLE else ride.made])
            model.add(ride.start == int(trips.start[leg])).only_enforce_if(ride.made)

    def trips(self, values: Ints) -> Trips:
        """From the values of all variables. Of like vehicles, the first takes the tour that begins first."""
        start, turn = np.zeros((2, self._leg_count), np.int64)
        vehicle = np.full(self._leg_count, NO_VEHICLE)
        start[[*self.rides]] = values[[ride.start.index for ride in self.rides.values()]]
        following = {before: after for (before, after), arc in self.follows.items() if values[arc.index]}
        for stand, begins in self.begins.items():
            firsts = sorted((leg for leg, arc in begins.items() if values[arc.index]), key=start.item)
            vehicles = (number for number, own in enumerate(self._stand_of) if own == stand)
            for number, first in zip(vehicles, firsts, strict=False):
                vehicle[leg := first] = number
                while leg in following:
                    last, leg = leg, following.pop(leg)
                    vehicle[leg], turn[leg] = number, turn[last] + 1
        return Trips(start, vehicle, turn)


def soonest(shop: TickShop, mode: Ints, start: Ints, trips: Trips) -> Trips:
    """The same tours, with each trip as soon as its workpiece and its vehicle are there."""
    assert shop.links
    legs, fleet, (source, target) = shop.links.legs, shop.fleet, shop.leg_places(mode)
    assert fleet
    leaves = np.where(legs.source == OUTSIDE, legs.ready, (shop.ends(mode, start) + shop.wait)[legs.source])
    place, free = fleet.place.copy(), fleet.free.copy()
    for leg in np.argsort(trips.turn).tolist():
        if (vehicle := trips.vehicle[leg]) != NO_VEHICLE:
            leaves[leg] = max(leaves[leg], free[vehicle] + fleet.empty[place[vehicle], source[leg]])
            place[vehicle], free[vehicle] = target[leg], leaves[leg] + shop.travel[source[leg], target[leg]]
    return trips._replace(start=leaves)
