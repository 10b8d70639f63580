"""The shop without its machines' capacities, on a grid of cells.

Whoever holds a machine pays its price, and the machine earns that price while it is on and not being maintained. In a
real schedule no more is paid than earned. So at any prices of 0 or more, the cheapest routes less the best earnings
are a lower bound. Rounding every moment down to its cell keeps that true: what did not overlap still does not.
"""

from typing import NamedTuple

import numpy as np

from hybridfjsp.heuristics.kernels.compiling import Array
from hybridfjsp.heuristics.pricing.fees import no_fees, set_fees
from hybridfjsp.heuristics.pricing.machines import Machines, offer_time
from hybridfjsp.heuristics.pricing.priced_shop import PricedShop, Question
from hybridfjsp.heuristics.pricing.routes import FAR, PARTS, Ranges, Routes, Tables, Tariff, route_jobs
from hybridfjsp.models.bounds.cuts import Cut
from hybridfjsp.models.ticks.tick_shop import NEVER, Ints


class Prices(NamedTuple):
    """All are 0 or more."""

    time: Array  # by machine and cell, for a tick of usable time
    rises: Array  # of the fees, by side, visit and period


class Relaxation:
    """One question on cells of one width.

    A `sketch` rounds to the nearest cell. It proves nothing, but on wide cells it finds far better prices.
    """

    def __init__(self, priced: PricedShop, question: Question, width: int, *, sketch: bool = False) -> None:
        self.priced, self._shop, self.question, self.width = priced, priced.shop, question, width
        shop, self._bias = priced.shop, width // 2 * sketch
        self.cells = int(self._cells(question.horizon)) + 1
        self.microseconds = priced.microseconds(question.horizon, width)
        self._edges = np.minimum(np.arange(self.cells + 1) * width, question.horizon + 1)
        self._every = np.arange(shop.machine_count)[:, None]
        passed = priced.windows.usable.passed(self._every, np.maximum(self._edges, shop.ready[:, None]))
        self.usable = np.diff(passed).astype(float)
        self.usable[:, -1] = 0
        self._switched, self._always_on = priced.idling(question)
        self._idle = self._switched + self._always_on
        self.routes, self._ranges, self._offset = self._lay_routes()
        self._machines, self._task_ranges = self._lay_machines()
        routes, visits = self.routes, priced.visits
        self.fees = no_fees(visits.machine, shop.machine_count, self.cells, priced.fee_periods)
        # Work that takes no time need not lie in the time for which its machine is on.
        self._pays_fees = (self._switched[visits.machine] > 0) & (visits.time > 0)
        self.period_cost = self._pays_fees * self._switched[visits.machine] * (question.horizon / priced.fee_periods)
        dearest = (
            np.maximum.reduceat(routes.cost, routes.first_mode[visits.first]) + routes.trip_cost * shop.travel.max()
        )
        late = routes.job_weight * (self.cells * width - routes.due_ticks).clip(0)
        self._dearest = float((np.add.reduceat(dearest, shop.job_first[:-1]) + late).max())
        costs, credits = self._time_costs(*np.full((2, 1), 0 if question.is_open else question.horizon))
        self._time_cost = float(costs[0] - credits[0])
        self._tables = Tables(
            np.zeros((np.bincount(visits.job).max(), self.cells), np.int32),
            np.zeros(self.cells, np.int32),
            np.zeros(shop.job_count),
        )

    def value(self, prices: Prices) -> tuple[float, Array]:
        """About the bound for a makespan at the horizon, and how much more is held than offered."""
        curve, excess, _ = self._solve(prices)
        return float(curve[-1 if self.question.is_open else -2]) + self._offset + self._time_cost, excess

    def cut(self, prices: Prices) -> Cut:
        """What these prices prove for each makespan."""
        shop, (weights, horizon, _) = self._shop, self.question
        assert not self._bias
        curve, _, scale = self._solve(prices)
        lows, ends = self._edges, np.append(self._edges[1:] - 1, NEVER)
        costs, credits = self._time_costs(lows, ends)
        # Each sum of floats errs by less than eps for each term, times the size of all terms.
        size = FAR / scale * (shop.job_count + shop.machine_count) + costs + credits + abs(self._offset)
        size += self._idle.sum() * (horizon + shop.task_duration.sum() + shop.standby.max(initial=0))
        size += self._idle.max() * float(shop.mode_time.max()) * shop.operation_count
        error = 4 * np.finfo(float).eps * (shop.operation_count + shop.machine_count + shop.task_count + 16) * size
        least = curve + self._offset + costs - credits - error
        if self._switched.any():  # a machine that stays on past the horizon may save more than was counted
            least[-1] = -np.inf
        return Cut(weights, ends, least)

    def _solve(self, prices: Prices) -> tuple[Array, Array, float]:
        by_cell = prices.time * self.usable
        scale = FAR / 2 / (float(by_cell.sum() + prices.rises.sum()) + self._dearest or 1.0)
        whole = (by_cell * scale).astype(np.int32)
        tariff = Tariff(np.cumsum(whole, axis=1, dtype=np.int32) - whole, whole // PARTS, scale, self.fees)
        set_fees(self.fees, prices.rises, self._pays_fees, scale)
        excess, curve = np.zeros(by_cell.shape), np.zeros(self.cells + 1)
        route_jobs(self.routes, self._ranges, tariff, self._tables, self.question.is_open, excess, curve)
        offer_time(self._machines, self._task_ranges, tariff, excess, curve)
        return curve, excess, scale

    def _cells(self, ticks: Ints | int) -> Ints:
        return np.asarray(ticks + self._bias) // self.width

    def _as_ranges(self, ticks: Ints) -> Ranges:
        return Ranges(*np.ascontiguousarray(self._cells(ticks).T))

    def _lay_routes(self) -> tuple[Routes, Ranges, float]:
        priced, shop, visits, weights = self.priced, self._shop, self.priced.visits, self.question.weights
        modes, time, trip_cost = (
            priced.modes,
            shop.mode_time[priced.modes],
            float(weights.energy * shop.transport_power),
        )
        cost = weights.energy * shop.mode_energy[modes] - self._idle[shop.mode_machine[modes]] * time
        cost += trip_cost * visits.origin_trip[priced.visit]
        first_mode = np.searchsorted(priced.visit, np.arange(len(visits.time) + 1))
        least = np.minimum.reduceat(cost, first_mode[visits.first])
        setup, first_start = self._cells(priced.setup), self._cells(priced.head)
        shortest, wait = self._cells(visits.least(visits.time)), self._cells(shop.wait)
        passed = np.cumsum(shortest + wait)
        held = priced.setup[priced.visit] + time - (setup[priced.visit] + self._cells(time)) * self.width
        pinned = shop.pinned_start[visits.operation]
        routes = Routes(
            self.width,
            self._bias,
            self.question.horizon,
            trip_cost,
            np.pad(shop.travel[:-1], ((0, 0), (0, 1))),
            shop.job_first,
            shop.weight * float(weights.tardiness),
            np.where(shop.weight > 0, shop.due, 0),
            shop.wait,
            np.append(visits.first, len(visits.time)),
            shortest,
            visits.least(first_start) + shortest,
            passed[shop.last_operation[shop.operation_job]] - passed + wait,
            visits.machine,
            visits.machine,
            setup,
            first_start,
            np.where(pinned < 0, self.cells, self._cells(pinned)),
            first_mode,
            cost - least[shop.mode_operation[modes]],
            np.rint(held * (PARTS / self.width * bool(self._bias))).astype(np.int64),
            priced.starts.first,
            priced.starts.last,
        )
        return routes, self._as_ranges(priced.starts.ranges), float(least.sum()) + weights.energy * shop.fixed_energy

    def _lay_machines(self) -> tuple[Machines, Ranges]:
        priced, shop, tasks, width = self.priced, self._shop, self.priced.tasks, self.width
        idle, ready, moments = self._switched[:, None], shop.ready[:, None], self._edges[:-1]
        # A machine that is on from the moment it is ready may also have to pay for the time before.
        is_on = (shop.standby >= 0) | (shop.instance.idle_policy == "from_start")
        latest = np.maximum(moments + (0 if self._bias else width - 1), ready)
        since = np.where(
            is_on[:, None], -shop.standby[:, None].clip(0), priced.work.between(self._every, ready, latest)
        )
        until = priced.work.between(self._every, ready, moments[None])
        ranges, first_range = priced.task_starts
        last_start, first_end = (
            shop.task_latest[tasks] // width,
            (shop.task_earliest + shop.task_duration)[tasks] // width,
        )
        machines = Machines(
            idle * since,
            idle * until,
            np.searchsorted(shop.task_machine[tasks], np.arange(shop.machine_count + 1)),
            self._switched[shop.task_machine[tasks]] * shop.task_duration[tasks],
            first_range,
            np.c_[first_end - 1, last_start].copy(),
            np.c_[last_start + 1, first_end].copy(),
            np.zeros(len(tasks)),
            np.zeros(len(tasks), np.int64),
            np.zeros(self.cells),
        )
        return machines, self._as_ranges(ranges)

    def _time_costs(self, lows: Ints, highs: Ints) -> tuple[Array, Array]:
        """For each range of makespans: the least for base power and for machines that are always on, and the most
        that maintenance saves of that."""
        shop, tasks, always = self._shop, self.priced.tasks, self._always_on
        costs = lows * float(self.question.weights.energy * shop.base_power)
        if not always.any():
            return costs, np.zeros(len(lows))
        served = np.clip(highs - shop.task_earliest[tasks, None], 0, shop.task_duration[tasks, None])
        on = self.priced.work.between(self._every, shop.ready[:, None], lows[None])
        return costs + always @ on, always[shop.task_machine[tasks]] @ served
