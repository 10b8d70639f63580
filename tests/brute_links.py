"""Pools and tours for the brute force, in ticks."""

from collections import Counter
from typing import NamedTuple


class Load(NamedTuple):
    """A workpiece that must go from one place to another between two moments."""

    ready: int
    needed: int
    source: str
    target: str
    job: str
    number: int


def held(begin, end, needs):
    """An entry for each unit and tick."""
    return [(name, tick) for name, units in needs.items() for tick in range(begin, end) for _ in range(units)]


def within_capacity(capacities, entries):
    return all(units <= capacities[name] for (name, _), units in Counter(entries).items())


def best_tours(loads, vehicles, travel):
    """The least empty travel, with (load, vehicle, start) in an order that each tour keeps; None without a way.

    `vehicles` holds the place of each, and the time from which it is free. A trip need never start later than it can.
    """
    if not loads:
        return 0, ()
    ways = []
    for at, load in enumerate(loads):
        for vehicle, (place, free) in enumerate(vehicles):
            empty = travel(place, load.source)
            start = max(load.ready, free + empty)
            end = start + travel(load.source, load.target)
            if end > load.needed:
                continue
            moved = (*vehicles[:vehicle], (load.target, end), *vehicles[vehicle + 1 :])
            if (place, free) not in vehicles[:vehicle] and (
                rest := best_tours((*loads[:at], *loads[at + 1 :]), moved, travel)
            ):
                ways.append((empty + rest[0], ((load, vehicle + 1, start), *rest[1])))
    return min(ways, default=None)
