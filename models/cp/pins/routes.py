"""The way of each job to its pins, as if it had the shop to itself."""

from collections.abc import Sequence

import numpy as np

from hybridfjsp.models.calendar.open_time import FOREVER
from hybridfjsp.models.shop.parts import WHEN_CLOSED
from hybridfjsp.models.shop.stay import Stay
from hybridfjsp.models.ticks.least_setups import least_setups
from hybridfjsp.models.ticks.tick_shop import TickShop

Departure = tuple[int, int]  # a row of `travel`, and when the workpiece may leave there


class Routes:
    """Setups count with their least time, so what has no room here has none in any plan."""

    def __init__(self, shop: TickShop) -> None:
        self.shop = shop
        self.least_setup: list[int] = least_setups(shop).tolist()
        self.pins: list[int] = np.flatnonzero(shop.pinned_start >= 0).tolist()
        self.pins_of: dict[int, list[int]] = {}
        for pin in self.pins:
            self.pins_of.setdefault(self.job(pin), []).append(pin)

    def job(self, operation: int) -> int:
        return int(self.shop.operation_job[operation])

    def up_to(self, operation: int) -> range:
        """It and the earlier steps of its job."""
        return range(self.shop.job_first[self.job(operation)], operation + 1)

    def stay(self, mode: int, setup: int | None = None) -> Stay:
        shop = self.shop
        own, rule = shop.availability[shop.mode_machine[mode]], WHEN_CLOSED[shop.mode_rule[mode]]
        return Stay(own, rule, self.least_setup[mode] if setup is None else setup, int(shop.mode_time[mode]))

    def release(self, job: int) -> Departure:
        return int(self.shop.origin[job]), int(self.shop.release[job])

    def departure(self, mode: int, start: int) -> Departure:
        shop = self.shop
        return int(shop.mode_machine[mode]), self.stay(mode).end(start) + int(shop.wait[shop.mode_operation[mode]])

    def arrival(self, mode: int, departures: Sequence[Departure]) -> int:
        trips = self.shop.travel[:, self.shop.mode_machine[mode]]
        return min((time + int(trips[place]) for place, time in departures), default=FOREVER)

    def first_start(self, mode: int, arrival: int) -> int:
        """From its pinned start on, if it has one; FOREVER or more if there is none."""
        shop = self.shop
        ready = max(arrival, int(shop.not_before[shop.mode_operation[mode]]))
        return (
            self.stay(mode).first_start(ready, int(shop.ready[shop.mode_machine[mode]])) if ready < FOREVER else ready
        )

    def earliest(self, steps: range, departure: Departure) -> dict[int, int]:
        """The first start of each mode that these steps of a job can take, while they keep their pins."""
        earliest: dict[int, int] = {}
        departures = [departure]
        for operation in steps:
            pinned = int(self.shop.pinned_start[operation])
            starts = {m: self.first_start(m, self.arrival(m, departures)) for m in self.shop.modes_of(operation)}
            starts = {mode: start for mode, start in starts.items() if start < FOREVER and pinned in (-1, start)}
            departures = [self.departure(*each) for each in starts.items()]
            earliest |= starts
        return earliest

    def first_missed(self, job: int) -> int | None:
        """The first of its pins that cannot hold."""
        pins = self.pins_of[job]
        earliest = self.earliest(self.up_to(pins[-1]), self.release(job))
        return next((pin for pin in pins if earliest.keys().isdisjoint(self.shop.modes_of(pin))), None)
