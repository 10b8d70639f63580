"""A lower bound on the energy of every schedule that is no longer than a given makespan.

A schedule of makespan C keeps each machine's load and each job's length within a limit that depends on C. With a
price on each of these, the cheapest routes less the value of the limits bound its energy. That holds for any prices
of 0 or more, and the best prices give the bound of the LP over mode shares and flows.
"""

from bisect import bisect_left
from collections.abc import Sequence
from functools import cached_property
from itertools import count

import numpy as np

from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.bounds.load_weights import Floats
from hybridfjsp.models.bounds.open_table import OpenTable
from hybridfjsp.models.bounds.priced_routes import PricedRoutes
from hybridfjsp.models.bounds.visits import Visits
from hybridfjsp.models.bounds.windows import Windows
from hybridfjsp.models.calendar.open_time import ALWAYS
from hybridfjsp.models.ticks.tick_shop import NEVER, Ints, TickShop

_MOST_TARGETS, _LEAST_TARGETS, _MODES_IN_ALL_TARGETS = 8, 3, 250_000
_MOST_ROUNDS, _LEAST_ROUNDS, _OPERATIONS_IN_ALL_ROUNDS = 300, 40, 500_000
_SHARE_FOR_PRICES = 0.7  # the rest is for turning them into bounds
_FIRST_STEP, _LAST_STEP = 0.35, 0.01
_MOMENTUM, _MEMORY = 0.6, 0.9
_HIGHEST_LEVEL = 12.0  # prices grow without end at a makespan that cannot be met
_MOST_STEPS, _LEAST_STEPS, _LIMITS_IN_ALL_STEPS = 400, 16, 1_000_000
_STEPS_PER_SECOND = 5_000


class EnergyRelaxation:
    def __init__(self, shop: TickShop) -> None:
        self._shop = shop
        # Under whole_horizon a machine draws its idle power while it is open, except while it works or is maintained.
        self._standby = shop.idle_power * (shop.instance.idle_policy == "whole_horizon")
        self._refund: Floats = np.append(self._standby, np.zeros(shop.job_count))
        self._running_power = float(self._standby.sum() + shop.base_power)
        always = [each.work == ALWAYS for each in shop.availability] & (shop.ready == 0)
        self._steady_power = float(self._standby @ always + shop.base_power)
        self._prices = np.zeros((0, len(self._refund)))
        self._costs = np.zeros(0)
        self._staircases: list[tuple[list[int], list[int]]] = []

    def tighten(self, makespans: Sequence[int], budget: Budget) -> None:
        """Improves the bound around these makespans."""
        if not len(makespans) or budget.seconds_left <= 0:
            return
        asked = sorted({min(max(int(makespan), self._shortest), self._shop.horizon) for makespan in makespans})
        prices, costs = self._ascend(self._targets(asked), budget.share(_SHARE_FOR_PRICES))
        if len(prices) > 1 and budget.seconds_left > 0:
            between: Floats = (prices[1:] + prices[:-1]) / 2
            costs = np.append(costs, self._routes.cheapest(between - self._refund).cost)
            prices = np.vstack([prices, between])
        self._prices, self._costs = np.vstack([self._prices, prices]), np.append(self._costs, costs)
        # Steps between the makespans that were asked for matter only where time itself costs energy.
        steps = min(_MOST_STEPS, budget.seconds_left * _STEPS_PER_SECOND) if self._running_power else 0
        self._staircases.append(self._staircase(asked, max(_LEAST_STEPS, int(steps))))

    def energy_at(self, most_makespan: int) -> int:
        most_makespan = min(most_makespan, self._shop.horizon)
        steps = (bounds[bisect_left(ends, most_makespan)] for ends, bounds in self._staircases)
        return max([self._shop.least_energy, *steps])

    def machine_prices(self, makespan: int) -> Floats:
        """The best of those found so far; 0 before any are."""
        if not len(self._costs):
            return np.zeros(self._shop.machine_count)
        best = (self._costs - self._prices @ self._limits(makespan)).argmax()
        prices: Floats = self._prices[best, : self._shop.machine_count]
        return prices

    @cached_property
    def _visits(self) -> Visits:
        return Visits(self._shop)

    @cached_property
    def _windows(self) -> Windows:
        return Windows(self._visits)

    @cached_property
    def _routes(self) -> PricedRoutes:
        return PricedRoutes(self._visits)

    @cached_property
    def _work(self) -> OpenTable:
        return OpenTable([each.work for each in self._shop.availability])

    @cached_property
    def _shortest(self) -> int:
        """No schedule is shorter than its longest job, or than an even share of all work."""
        visits, shop, longest_job = self._visits, self._shop, int(self._windows.alone.max())
        return min(shop.horizon, max(longest_job, int(visits.least(visits.time).sum()) // shop.machine_count))

    def _limits(self, makespan: int) -> Ints:
        held = self._shop.release + np.add.reduceat(self._shop.wait, self._shop.job_first[:-1])
        return np.append(self._windows.capacity(makespan), np.maximum(makespan - held, 0))

    def _running_energy(self, makespan: int) -> float:
        """What time itself costs, if no machine does anything."""
        shop = self._shop
        on = self._work.between(np.arange(shop.machine_count), shop.ready, np.full(shop.machine_count, makespan))
        return float(shop.base_power) * makespan + float(on.astype(float) @ self._standby)

    def _targets(self, asked: list[int]) -> list[int]:
        """Where time itself costs energy, a shorter schedule may be the cheapest, so those need prices too."""
        most = min(_MOST_TARGETS, max(_LEAST_TARGETS, _MODES_IN_ALL_TARGETS // len(self._shop.modes)))
        if len(asked) <= most and not self._running_power:
            return asked
        low = max(self._shortest, min(asked[0] * 0.8, self._shortest * 1.5)) if self._running_power else asked[0]
        # Prices change fastest at the short end.
        spread = (low + 1) * ((asked[-1] + 1) / (low + 1)) ** (np.linspace(0, 1, most) ** 1.5) - 1
        return sorted({round(target) for target in spread.tolist()})

    def _ascend(self, targets: list[int], budget: Budget) -> tuple[Floats, Floats]:
        """The best prices found for each target, and the cost of the routes at those prices.

        Subgradient ascent with Adam's steps, on a logarithmic scale because prices differ by orders of magnitude.
        """
        shop = self._shop
        limits = np.array([self._limits(target) for target in targets], float)
        unit = 0.2 * float(shop.mode_power.mean() + self._standby.mean()) + 0.02 * shop.transport_power
        level, drift, spread, best = np.zeros((4, *limits.shape))
        highest, costs = np.full(len(targets), -np.inf), np.zeros(len(targets))
        rounds = min(_MOST_ROUNDS, max(_LEAST_ROUNDS, _OPERATIONS_IN_ALL_ROUNDS // shop.operation_count))
        for done in count():
            prices = unit * np.expm1(level)
            cost, usage = self._routes.cheapest(prices - self._refund)
            value = cost - (prices * limits).sum(axis=1)
            better = value > highest
            highest[better], costs[better], best[better] = value[better], cost[better], prices[better]
            progress = max(budget.used(done), done / rounds)
            excess = np.where(level > 0, usage - limits, np.maximum(usage - limits, 0))
            if progress >= 1 or not excess.any():
                break
            drift += (1 - _MOMENTUM) * (excess - drift)
            spread += (1 - _MEMORY) * (excess**2 - spread)
            step = _FIRST_STEP * (_LAST_STEP / _FIRST_STEP) ** progress
            level = np.clip(level + step * drift / (np.sqrt(spread) + 1e-9), 0, _HIGHEST_LEVEL)
        return best, costs

    def _staircase(self, asked: list[int], most_steps: int) -> tuple[list[int], list[int]]:
        """The ends of ranges of makespans, and a bound for all schedules up to each end."""
        shop = self._shop
        steps = min(most_steps, max(_LEAST_STEPS, _LIMITS_IN_ALL_STEPS // (len(self._refund) + shop.task_count)))
        grid = np.append(
            np.linspace(self._shortest, asked[-1], steps), np.geomspace(asked[-1] + 1, shop.horizon + 1, steps // 4)
        )
        marks = {*grid.astype(np.int64).tolist(), *asked, *(makespan - 1 for makespan in asked), shop.horizon}
        ends = sorted(end for end in marks if self._shortest <= end <= shop.horizon)
        lows = [self._shortest, *(end + 1 for end in ends[:-1])]
        bounds = np.minimum.accumulate([self._between(low, high) for low, high in zip(lows, ends, strict=True)])
        return ends, [min(NEVER, int(bound) + shop.fixed_energy) for bound in np.ceil(bounds).tolist()]

    def _between(self, low: int, high: int) -> float:
        """A bound on all but the fixed energy, for schedules with a makespan from `low` to `high`."""
        shop, limits = self._shop, self._limits(high)
        served = np.clip(high - shop.task_earliest, 0, shop.task_duration * ~shop.task_is_fixed).astype(float)
        credit = float(served @ self._standby[shop.task_machine])
        running = self._running_energy(low)
        values = running - self._prices @ limits
        if self._running_power and low < high:
            # A limit grows no faster than the makespan, and a line is least at one of its ends.
            slope = np.minimum(self._steady_power - self._prices.sum(axis=1), 0)
            values = np.maximum(values, running - self._prices @ self._limits(low) + slope * (high - low))
        # Rounding errs by less than eps for each term of a sum, times the size of all terms.
        terms = 4 * shop.operation_count + len(limits) + shop.task_count + 16
        longest = min(shop.horizon, high + shop.operation_count * int(shop.mode_time.max()))
        size = np.abs(self._costs) + self._prices.sum(axis=1) * high + 3 * self._running_power * longest + credit
        return float((self._costs + values - credit - 4 * terms * np.finfo(float).eps * size).max())
