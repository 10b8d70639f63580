"""Every route of each job, and the prices of the machines' time that rule most of their combinations out."""

from itertools import product
from typing import NamedTuple

import numpy as np

from hybridfjsp.heuristics.branching.distances import FIRST_TASK
from hybridfjsp.heuristics.branching.routing import Routes
from hybridfjsp.heuristics.kernels.compiling import Array
from hybridfjsp.models.ticks.tick_shop import Ints, TickShop

PRICE_UNITS = 16  # in one tick of power
_PRICE_STEPS = 80
_COOLING = 0.93
_MARKUPS = (0.25, 1.0)  # of the usual power


class JobRoutes(NamedTuple):
    """By route; all but `energy` and `load` by step too. `Routes` has their meanings."""

    mode: Ints
    energy: Ints
    load: Ints  # by machine
    machine: Ints
    time: Ints
    head: Ints
    tail: Ints

    def only(self, kept: Array) -> "JobRoutes":
        return JobRoutes(*(column[kept] for column in self))

    def by(self, deadline: int) -> "JobRoutes":
        return self.only((self.head + self.tail).max(axis=1) <= deadline)


def routes_of(shop: TickShop, job: int) -> JobRoutes:
    steps = shop.routes[job]
    mode = np.array(list(product(*map(shop.modes_of, steps))))
    machine, time = shop.mode_machine[mode], shop.mode_time[mode]
    trip = shop.travel[np.c_[np.full(len(mode), shop.origin[job]), machine[:, :-1]], machine]
    lag = time + shop.wait[steps] + np.c_[trip[:, 1:], np.zeros(len(mode), np.int64)]
    tail = np.cumsum(lag[:, ::-1], axis=1)[:, ::-1]
    ready = np.maximum(shop.not_before[steps], shop.release[job] + trip[:, :1])
    head = np.maximum.accumulate(ready + tail, axis=1) - tail
    load = np.stack([(time * (machine == each)).sum(axis=1) for each in range(shop.machine_count)], axis=1)
    energy = shop.mode_energy[mode].sum(axis=1) + trip.sum(axis=1) * shop.transport_power
    return JobRoutes(mode, energy, load, machine, time, head, tail)


def priced(shop: TickShop, jobs: list[JobRoutes], deadlines: Ints, room: Ints) -> tuple[Routes, list[JobRoutes]]:
    """For any prices, a new plan's energy and priced loads add up to no more than its room and priced capacities.

    The jobs become the levels, and are returned with their routes in the order that these have there.
    """
    capacity = np.repeat(deadlines[:, None], shop.machine_count, axis=1)
    for machine, latest, duration in zip(shop.task_machine, shop.task_latest, shop.task_duration, strict=True):
        capacity[:, machine] -= (deadlines - latest).clip(0, duration)
    weights = _weights(shop, _best_prices(jobs, capacity[len(room) // 2], int(room[len(room) // 2])))
    jobs = [job.only(np.argsort(np.c_[job.energy, job.load] @ weights[:, 0], kind="stable")) for job in jobs]
    costs = [np.c_[job.energy, job.load] @ weights for job in jobs]
    steps = max(job.mode.shape[1] for job in jobs)

    def after_each(least: list[Array]) -> Array:
        later: Array = np.sum(least, axis=0) - np.cumsum(least, axis=0)
        return later

    def stacked(name: str) -> Array:
        tables = (getattr(job, name) for job in jobs)
        return np.concatenate([np.pad(table, ((0, 0), (0, steps - table.shape[1]))) for table in tables])

    routes = Routes(
        np.cumsum([0, *map(len, costs)]),
        np.cumsum([FIRST_TASK + shop.task_count, *(job.mode.shape[1] for job in jobs)]),
        (np.c_[room, capacity] @ weights).max(axis=0) - after_each([cost.min(axis=0) for cost in costs]),
        after_each([job.energy.min() for job in jobs]),
        np.concatenate(costs),
        np.concatenate([job.energy for job in jobs]),
        *(np.ascontiguousarray(stacked(name)) for name in ("machine", "time", "head", "tail")),
    )
    return routes, jobs


def _best_prices(jobs: list[JobRoutes], capacity: Ints, room: int) -> Array:
    """By subgradient steps toward a bound that would leave no room."""
    tables = [(job.energy.astype(float), job.load.astype(float)) for job in jobs]
    prices = best = np.zeros(len(capacity))
    highest = -np.inf
    for number in range(_PRICE_STEPS):
        cheapest = [(energy, load, (energy + load @ prices).argmin()) for energy, load in tables]
        excess = sum(load[route] for _, load, route in cheapest) - capacity
        bound = float(sum(energy[route] for energy, _, route in cheapest) + excess @ prices)
        if bound > highest:
            highest, best = bound, prices
        excess = np.where((prices > 0) | (excess > 0), excess, 0)
        if bound > room or not excess.any():
            break
        prices = np.maximum(0, prices + _COOLING**number * (room + 1 - bound) / (excess @ excess) * excess)
    return best


def _weights(shop: TickShop, prices: Array) -> Ints:
    """A column for each inequality, with the weight of energy on top. Prices near the best stand in for those that
    would be best once some routes are chosen."""
    each, usual = np.eye(len(prices)), float(np.median(shop.mode_power))
    near = [prices, *(prices + markup * usual * one for markup in _MARKUPS for one in each), *(prices * (1 - each))]
    near += [prices / 2, prices * 2, prices * 0]
    most = 64 * int(shop.mode_power.max())  # keeps all sums within 64 bits
    columns = [(PRICE_UNITS, *np.rint(PRICE_UNITS * np.minimum(row, most))) for row in near]
    columns[1:1] = [(0, *one) for one in each]
    return np.array(list(dict.fromkeys(columns)), np.int64).T
