"""What ties work to other work, in ticks: the legs that bring it workpieces, pools of resources, and the fleet."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hybridfjsp.models.shop.parts import Needs
from hybridfjsp.models.ticks.scale import Ints

OUTSIDE = -1  # as the operation that a leg comes from
NO_VEHICLE = -1


class Legs(NamedTuple):
    """Each workpiece that an operation waits for: first that of its own job, then those of its `after`.

    A leg comes from an operation, after that one's wait, or from OUTSIDE: from a `place` where it is `ready`. A place
    is a row of `TickShop.travel`.
    """

    first: Ints  # by operation
    target: Ints
    source: Ints
    place: Ints
    ready: Ints

    @classmethod
    def of(cls, rows: Iterable[tuple[int, int, int, int]], operations: int) -> "Legs":
        """From rows of target, source, place and ready."""
        target, *rest = np.array(sorted(rows, key=lambda row: row[0]), np.int64).reshape(-1, 4).T.copy()
        return cls(np.searchsorted(target, np.arange(operations + 1)), target, *rest)


class Pools(NamedTuple):
    """`sets` holds each distinct set of needs as pairs of pool and units; the first is empty. The rest index it."""

    capacity: Ints
    sets: list[tuple[tuple[int, int], ...]]
    of_mode: Ints
    of_setup: Ints  # by machine
    of_task: Ints

    @classmethod
    def of(cls, capacities: dict[str, int], *users: Iterable[Needs]) -> "Pools":
        pools, numbers = {name: pool for pool, name in enumerate(capacities)}, {tuple[tuple[int, int], ...](): 0}

        def number(needs: Needs) -> int:
            return numbers.setdefault(tuple(sorted((pools[name], n) for name, n in needs.items())), len(numbers))

        of_users = [np.array([number(needs) for needs in each], np.int64) for each in users]
        return cls(np.array(list(capacities.values()), np.int64), list(numbers), *of_users)

    def units(self, pool: int) -> list[int]:
        """By set of needs: how many of this pool it takes."""
        return [dict(needs).get(pool, 0) for needs in self.sets]


class Fleet(NamedTuple):
    """A leg takes a vehicle unless its place is its machine or `nowhere`. So does one of no length.

    A vehicle that is `nowhere` begins where it is first needed.
    """

    place: Ints  # by vehicle, like the next: where and from when it is free
    free: Ints
    empty: Ints  # the time from place to place
    empty_power: int
    nowhere: int

    @property
    def stands(self) -> list[tuple[int, int]]:
        """By vehicle: its `place` and `free`."""
        return list(zip(self.place.tolist(), self.free.tolist(), strict=True))


@dataclass(frozen=True)
class Links:
    legs: Legs
    pools: Pools
    fleet: Fleet | None


class Trips(NamedTuple):
    """By leg, in a shop with a fleet. A leg that needs no trip has NO_VEHICLE. `turn` rises along each tour."""

    start: Ints
    vehicle: Ints
    turn: Ints

    def tour(self, vehicle: int) -> list[int]:
        """Its legs, in order."""
        return sorted(np.flatnonzero(self.vehicle == vehicle).tolist(), key=self.turn.item)
