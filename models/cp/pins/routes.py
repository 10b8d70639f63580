"""The way of each workpiece to its pins, as if it had the shop to itself."""

from collections import ChainMap
from collections.abc import Container, Iterable, Mapping, Sequence

import numpy as np

from hybridfjsp.models.calendar.open_time import FOREVER
from hybridfjsp.models.cp.legs import Leg, legs_of
from hybridfjsp.models.shop.parts import WHEN_CLOSED
from hybridfjsp.models.shop.stay import Stay
from hybridfjsp.models.ticks.least_setups import least_setups
from hybridfjsp.models.ticks.links import OUTSIDE
from hybridfjsp.models.ticks.tick_shop import TickShop

Departure = tuple[int, int]  # a row of `travel`, and when the workpiece may leave there
Departures = Mapping[int, Sequence[Departure]]  # by operation: each that it may have


class Routes:
    """Setups count with their least time, so what has no room here has none in any plan.

    `booked` are the pinned operations and all that feed them.
    """

    def __init__(self, shop: TickShop) -> None:
        self.shop = shop
        self.least_setup: list[int] = least_setups(shop).tolist()
        self.pins: list[int] = np.flatnonzero(shop.pinned_start >= 0).tolist()
        self.pins_of: dict[int, list[int]] = {}
        for pin in self.pins:
            self.pins_of.setdefault(self.job(pin), []).append(pin)
        self.legs = legs_of(shop)
        self.legs_into: list[list[Leg]] = [[] for _ in range(shop.operation_count)]
        self.legs_from: list[list[Leg]] = [[] for _ in range(shop.operation_count)]
        for leg in self.legs:
            self.legs_into[leg.target].append(leg)
            if leg.source != OUTSIDE:
                self.legs_from[leg.source].append(leg)
        self._rank: list[int] = np.argsort(shop.feeding_order).tolist()
        self.booked = set(self.up_to(*self.pins))

    def job(self, operation: int) -> int:
        return int(self.shop.operation_job[operation])

    def up_to(self, *operations: int, without: Container[int] = (), onward: Container[int] = ()) -> list[int]:
        """These and all that feed them, each after its own feeders.

        The way back ends before those `without`. From any that is found, it also leads to those `onward` that it feeds.
        """
        found, unseen = set(operations), list(operations)
        while unseen:
            operation = unseen.pop()
            near = [leg.source for leg in self.legs_into[operation] if leg.source != OUTSIDE]
            if operation not in without:
                near += [leg.target for leg in self.legs_from[operation] if leg.target in onward]
            unseen += (new := [other for other in dict.fromkeys(near) if other not in found and other not in without])
            found.update(new)
        return sorted(found, key=self._rank.__getitem__)

    def stay(self, mode: int, setup: int | None = None) -> Stay:
        shop = self.shop
        own, setters = shop.mode_availability[mode], shop.setup_availability[shop.mode_machine[mode]]
        setup = self.least_setup[mode] if setup is None else setup
        return Stay(own, WHEN_CLOSED[shop.mode_rule[mode]], setup, int(shop.mode_time[mode]), setters)

    def departure(self, mode: int, start: int) -> Departure:
        shop = self.shop
        return int(shop.mode_machine[mode]), self.stay(mode).end(start) + int(shop.wait[shop.mode_operation[mode]])

    def arrivals(self, mode: int, departures: Departures) -> dict[Leg, int]:
        """Of each workpiece for a mode's operation, at the earliest."""
        trips, arrivals = self.shop.travel[:, self.shop.mode_machine[mode]], {}
        for leg in self.legs_into[self.shop.mode_operation[mode]]:
            ways = [(leg.place, leg.ready)] if leg.source == OUTSIDE else departures[leg.source]
            arrivals[leg] = min((time + int(trips[place]) for place, time in ways), default=FOREVER)
        return arrivals

    def first_start(self, mode: int, arrival: int) -> int:
        """From its pinned start on, if it has one; FOREVER or more if there is none."""
        shop = self.shop
        ready = max(arrival, int(shop.not_before[shop.mode_operation[mode]]))
        return (
            self.stay(mode).first_start(ready, int(shop.ready[shop.mode_machine[mode]])) if ready < FOREVER else ready
        )

    def earliest(self, steps: Iterable[int], placed: Departures) -> tuple[dict[int, int], Departures]:
        """The first start of each mode that these steps can take while they keep their pins, and their departures."""
        earliest: dict[int, int] = {}
        own: dict[int, Sequence[Departure]] = {}
        departures = ChainMap(placed, own)  # type: ignore[arg-type]
        for operation in steps:
            pinned, modes = int(self.shop.pinned_start[operation]), self.shop.modes_of(operation)
            starts = {m: self.first_start(m, max(self.arrivals(m, departures).values(), default=0)) for m in modes}
            starts = {mode: start for mode, start in starts.items() if start < FOREVER and pinned in (-1, start)}
            own[operation] = [self.departure(*each) for each in starts.items()]
            earliest |= starts
        return earliest, departures

    def first_missed(self) -> int | None:
        """A pin that cannot hold, though all that feed it can."""
        steps = self.up_to(*self.pins)
        _, departures = self.earliest(steps, {})
        return next((step for step in steps if self.shop.pinned_start[step] >= 0 and not departures[step]), None)
