"""How the trips of a fleet follow a planner's edits. Only those of edited operations move, and only if they must."""

from bisect import bisect_left, insort
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, count, repeat
from typing import NamedTuple

from hybridfjsp.models.basics.errors import warn
from hybridfjsp.models.basics.numbers import TIME_UNITS, counted, time_units
from hybridfjsp.models.shop.instance import Instance
from hybridfjsp.models.shop.schedule import Label, Schedule, Trip
from hybridfjsp.validation.rules.layout import Layout, Leg, ShopIndex, lay_out

_MOST_NAMED = 3


class Haul(NamedTuple):
    """A trip and its vehicle, in small units. The end may have been cleared."""

    job: str
    number: int
    source: str
    target: str
    start: int
    end: int | None
    vehicle: int


def hauls_of(schedule: Schedule) -> list[Haul]:
    return [
        Haul(*trip[:4], time_units(trip.start), time_units(trip.end), vehicle)
        for trip, vehicle in zip(schedule.trips, chain(schedule.vehicles, repeat(0)), strict=False)
    ]


def with_hauls(schedule: Schedule, hauls: Sequence[Haul]) -> Schedule:
    trips = [Trip(*haul[:4], haul.start / TIME_UNITS, _end(haul) / TIME_UNITS) for haul in hauls]
    return replace(schedule, trips=trips, vehicles=[haul.vehicle for haul in hauls])


def with_exact_end(shop: Instance, haul: Haul) -> Haul:
    """Where it is left out, or a date's rounding has put it one small unit off."""
    end = haul.start + time_units(shop.transport.time(haul.source, haul.target))
    return haul._replace(end=end) if haul.end is None or (shop.clock and abs(haul.end - end) == 1) else haul


def with_edited_trips(shop: Instance, schedule: Schedule, listed: Sequence[Haul], saved: Schedule) -> Schedule:
    """A trip whose row was edited keeps its start and its vehicle. A deleted one that is needed is placed anew."""
    index = ShopIndex(shop)
    layout, edits = lay_out(index, schedule), _Edits(index, schedule, listed, saved)
    rows: dict[Label, list[Haul]] = {}
    for haul in sorted([*listed, *edits.deleted_past], key=lambda haul: haul.start):
        rows.setdefault(haul[:2], []).append(haul)
    kept: list[Haul] = []
    loose: list[tuple[Leg, int]] = []
    for leg in sorted(layout.legs, key=lambda leg: leg.ready):
        own = rows.get((leg.run.job, leg.run.number), [])
        found = next((haul for haul in own if haul.source in edits.sources(leg)), None)
        if leg.run.state or not (leg.moves or (found and edits.touch(leg))):
            continue
        if found:
            own.remove(found)
        if found and leg.moves and (followed := edits.followed(found, leg)):
            kept.append(followed)
        elif leg.moves and (found or edits.touch(leg) or edits.had_trip(leg)):
            loose.append((leg, found.vehicle if found else 0))
    kept += [edits.with_end(haul) for label, hauls in rows.items() if label in layout.runs for haul in hauls]
    _warn_of_placed([leg for leg, _ in loose])
    turns = {haul: turn for turn, haul in enumerate(listed)}
    return with_hauls(schedule, _Tours(layout, sorted(kept, key=lambda haul: turns.get(haul, 0))).placed(loose))


def _warn_of_placed(legs: Sequence[Leg]) -> None:
    if legs:
        named = ", ".join([*(leg.run.label for leg in legs[:_MOST_NAMED]), *["more"] * (len(legs) > _MOST_NAMED)])
        warn(
            f"to suit the edits, {counted(len(legs), 'trip')} had to be placed anew (to {named}); "
            "for the drivers, save the plan again with: hybridfjsp report PLAN --output new-plan.xlsx"
        )


def _end(haul: Haul) -> int:
    return haul.start if haul.end is None else haul.end


class _Edits:
    def __init__(self, index: ShopIndex, schedule: Schedule, listed: Sequence[Haul], saved: Schedule) -> None:
        self._index, self._now = index, time_units(saved.now or 0)
        self._rows = {row[:2]: row for row in saved.operations}
        self._edited = {row[:2] for row in schedule.operations if row != self._rows.get(row[:2])}
        hauls = hauls_of(saved)
        self._saved, self._ways = set(hauls), {haul[:3] for haul in hauls}
        self._departures = {haul[:5] for haul in hauls}
        left = Counter(haul[:3] for haul in listed)
        self.deleted_past = [
            haul for haul in hauls if not left[haul[:3]] and (haul.start < self._now or haul[:2] in saved.states)
        ]

    def touch(self, leg: Leg) -> bool:
        return any((run.job, run.number) in self._edited for run in (leg.run, leg.feeder) if run)

    def sources(self, leg: Leg) -> tuple[str | None, ...]:
        """Where the workpiece lies, and where it lay before the edits."""
        was = self._rows.get((leg.feeder.job, leg.feeder.number)) if leg.feeder else None
        return leg.source, was.machine if was else leg.source

    def had_trip(self, leg: Leg) -> bool:
        return (leg.run.job, leg.run.number, leg.source) in self._ways

    def with_end(self, haul: Haul) -> Haul:
        if haul.end is not None and haul[:5] in self._departures:
            return haul
        return haul._replace(end=haul.start + self._index.travel(haul.source, haul.target))

    def followed(self, haul: Haul, leg: Leg) -> Haul | None:
        """None if it must be placed anew."""
        if not self.touch(leg):
            return self.with_end(haul)
        if haul not in self._saved:
            return self.with_end(haul._replace(source=leg.source or "", target=leg.run.machine))
        fits = leg.ready <= haul.start and _end(haul) <= leg.run.start
        return haul if fits and haul[2:4] == (leg.source, leg.run.machine) else None


class _Tours:
    def __init__(self, layout: Layout, hauls: Sequence[Haul]) -> None:
        self._index, self._now = layout.index, layout.now or 0
        self._tours: dict[int, list[Haul]] = {}
        for haul in hauls:
            self._add(haul)

    def _add(self, haul: Haul) -> None:
        insort(self._tours.setdefault(haul.vehicle, []), haul, key=lambda haul: (haul.start, _end(haul)))

    def placed(self, legs: Sequence[tuple[Leg, int]]) -> list[Haul]:
        """All trips, with one for each of these legs: on its own vehicle if that is in time, or else the first free."""
        for leg, own in sorted(legs, key=lambda entry: (entry[0].run.start - entry[0].trip, entry[0].ready)):
            starts = {vehicle: self._first_start(leg, vehicle) for vehicle in self._vehicles()}
            stays = own in starts and starts[own] + leg.trip <= leg.run.start
            vehicle = own if stays else min(starts, key=starts.__getitem__)
            span = starts[vehicle], starts[vehicle] + leg.trip
            self._add(Haul(leg.run.job, leg.run.number, leg.source or "", leg.run.machine, *span, vehicle))
        return sorted(chain(*self._tours.values()), key=lambda haul: haul.start)

    def _vehicles(self) -> Iterator[int]:
        """Those without a trip are alike."""
        spare = next(vehicle for vehicle in count(1) if vehicle not in self._tours)
        return (vehicle for vehicle in sorted([*self._tours, spare]) if 1 <= vehicle <= self._index.fleet)

    def _first_start(self, leg: Leg, vehicle: int) -> int:
        tour, travel, ready = self._tours.get(vehicle, []), self._index.travel, max(leg.ready, self._now)
        turn = bisect_left(tour, ready, key=lambda haul: haul.start)
        while True:
            before = tour[turn - 1] if turn else None
            place, free = (before.target, _end(before)) if before else (self._index.instance.transport.origin, 0)
            start = max(ready, free + travel(place, leg.source or ""))
            if turn == len(tour):
                return start
            after = tour[turn]
            is_first = (start, start + leg.trip) < (after.start, _end(after))
            if is_first and start + leg.trip + travel(leg.run.machine, after.source) <= after.start:
                return start
            turn += 1
