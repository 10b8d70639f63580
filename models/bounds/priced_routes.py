"""Each job's cheapest route when machine time and the job's own time have prices, for many sets of prices at once."""

from typing import NamedTuple

import numpy as np

from hybridfjsp.models.bounds.load_weights import Floats
from hybridfjsp.models.bounds.visits import Visits
from hybridfjsp.models.ticks.tick_shop import Ints


class Routes(NamedTuple):
    """A row for each set of prices. `usage` is each machine's load, then each job's length with its trips."""

    cost: Floats
    usage: Floats


class PricedRoutes:
    def __init__(self, visits: Visits) -> None:
        self._visits, self._shop = visits, visits.shop
        shop = visits.shop
        self._time, self._energy = shop.mode_time.astype(float), shop.mode_energy.astype(float)
        self._mode_counts = np.diff(visits.first_mode, append=len(shop.modes))

    def cheapest(self, prices: Floats) -> Routes:
        """A row of `prices` holds those of the machines, then those of the jobs."""
        shop, visits = self._shop, self._visits
        job_price = prices[:, shop.machine_count + visits.job]
        price = prices[:, visits.machine] + job_price
        mode_cost = np.repeat(price, self._mode_counts, axis=1) * self._time + self._energy
        trip_price = job_price + shop.transport_power
        visit_cost = np.minimum.reduceat(mode_cost, visits.first_mode, axis=1) + trip_price * visits.origin_trip
        cost, chosen = self._shortest_paths(visit_cost, trip_price)
        time = self._time[self._cheapest_modes(mode_cost, chosen)]
        machine = visits.machine[chosen]
        trips = shop.travel[np.roll(machine, 1, axis=1), machine] * visits.has_arcs
        trips[:, shop.job_first[:-1]] = visits.origin_trip[chosen[:, shop.job_first[:-1]]]
        loads = [np.bincount(*row, shop.machine_count) for row in zip(machine, time, strict=True)]
        return Routes(cost, np.hstack([loads, np.add.reduceat(time + trips, shop.job_first[:-1], axis=1)]))

    def _shortest_paths(self, cost: Floats, trip_price: Floats) -> tuple[Floats, Ints]:
        """The total cost, and the visit of each operation. Turns `cost` into the cost up to and with each visit."""
        visits = self._visits
        if not visits.has_arcs:
            least, chosen = _least_in_groups(cost, visits.first, visits.operation)
            return least.sum(axis=1), chosen
        came_from = np.zeros(cost.shape, np.int64)
        for at, first_arc, arc_visit, before, trip in visits.forward:
            least, arc = _least_in_groups(cost[:, before] + trip_price[:, before] * trip, first_arc, arc_visit)
            cost[:, at] += least
            came_from[:, at] = before[arc]
        least, chosen = _least_in_groups(cost, visits.first, visits.operation)
        rows, operations = np.arange(len(cost))[:, None], self._shop.last_operation
        while len(operations := operations[visits.position[visits.first[operations]] > 0]):
            chosen[:, operations - 1] = came_from[rows, chosen[:, operations]]
            operations = operations - 1
        return least[:, self._shop.last_operation].sum(axis=1), chosen

    def _cheapest_modes(self, mode_cost: Floats, chosen: Ints) -> Ints:
        counts = self._mode_counts[chosen].ravel()
        first, owner = np.cumsum(counts) - counts, np.repeat(np.arange(len(counts)), counts)
        modes: Ints = np.repeat(self._visits.first_mode[chosen].ravel() - first, counts) + np.arange(len(owner))
        _, cheapest = _least_in_groups(mode_cost[owner // chosen.shape[1], modes][None], first, owner)
        return modes[cheapest].reshape(chosen.shape)


def _least_in_groups(values: Floats, first: Ints, group: Ints) -> tuple[Floats, Ints]:
    """In each row, the least value of each run of columns, and its column."""
    least = np.minimum.reduceat(values, first, axis=1)
    rows, columns = np.divmod(np.flatnonzero(values == least[:, group]), values.shape[1])
    where = np.empty(least.shape, np.int64)
    where[rows, group[columns]] = columns
    return least, where
