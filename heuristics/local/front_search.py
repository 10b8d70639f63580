"""The front of energy against makespan or tardiness: annealing runs under caps all along it, from the archive.

Constants are in units of the shop: an operation's usual time, its least energy, and their ratio.
"""

import math
from collections import Counter

import numpy as np

from hybridfjsp.heuristics.kernels.compiling import Array
from hybridfjsp.heuristics.kernels.randomness import between
from hybridfjsp.heuristics.local.aiming import aim
from hybridfjsp.heuristics.local.effort import Effort
from hybridfjsp.heuristics.local.team import Team
from hybridfjsp.heuristics.local.worker import Course, Worker
from hybridfjsp.heuristics.sweep.annealing import Steering
from hybridfjsp.heuristics.sweep.sweeping import Prices
from hybridfjsp.models.ticks.plan import MAKESPAN, TARDINESS

_RUN_SHARE = 1 / 70  # of all sweeps, for one deep run
_LONGEST_RUN = 20_000
_SLIDE_LENGTH = 0.03  # of a deep run
_LEAST_NODES_PER_RUN = 30_000  # below this, the time goes into Python
_DEEP_SHARES = (0.45, 0.2)  # of the sweeps so far, at the beginning and at the end
_DEEP_TEMPERATURES = (0.25, 0.015)
_SLIDE_TEMPERATURES = (0.035, 0.005)
_IN_TIME_SHARE = 0.4  # of the sweeps, the price of lateness is steered so that this many keep to the cap
_STEERING_RATE = 0.04
_GOLDEN = (math.sqrt(5) - 1) / 2  # its multiples spread evenly, however many there are


class FrontSearch:
    """Deep runs melt a solution and cool it under one cap. Slides stay cool and drag the cap along the front, which
    spreads what a deep run found and fills the gaps."""

    def __init__(self, team: Team, *, deep_runs: bool = True, slides: bool = True) -> None:
        self._team, self._deep_runs, self._slides = team, deep_runs, slides
        shop = team.search.shop
        self._time = max(float(shop.mode_time.mean()), 1.0)
        cheapest = np.minimum.reduceat(shop.mode_energy, shop.mode_first[:-1]).mean()
        overhead = (shop.idle_power.mean() + shop.base_power / shop.machine_count) * self._time
        self._energy = max(float(cheapest), float(overhead), float(shop.travel.mean()) * shop.transport_power, 1.0)
        self._power = self._energy / self._time
        self._mode_price = team.graph.mode_energy.astype(float)
        self._cheapest_mode = team.least_by_option(self._mode_price)
        self._lateness_at = [(0.0, self._power)]  # recent caps, each with the price that kept to it
        self._deep_count = 0
        self._sweeps: Counter[bool] = Counter()

    def seed(self) -> None:
        """Greedy solutions, from the hastiest to the most frugal."""
        team, shop = self._team, self._team.search.shop
        worker = team.workers[0]
        order = team.dispatch_order(worker)
        for price in self._power * np.geomspace(100, 0.003, 12):
            plan = team.keep(worker, worker.build(order, shop.mode_energy + price * shop.mode_time, price))
            self._lateness_at.append((team.search.goal.point(plan)[0], 3 * max(price, self._power)))
        team.exchange_all()

    def one_run(self, worker: Worker, effort: Effort) -> None:
        chance, archive = worker.chance, worker.archive
        deep, sweeps = self._next_kind(effort)
        place = self._deep_count * _GOLDEN % 1 if deep else chance.random()
        points = archive.score[: archive.size[0]]
        start, cap = aim(points, place, self._team.search.goal, (self._time, self._energy), chance)
        makespan = float(points[start, 0])
        hot, cold = (self._energy * t * _jitter(chance) for t in (_DEEP_TEMPERATURES if deep else _SLIDE_TEMPERATURES))
        course = Course(sweeps, (cap if deep else makespan, cap), (hot, cold))
        genes: Array = archive.genes[archive.slot[start]].copy()
        lateness = worker.anneal(genes, course, self._prices(makespan, chance), self._steering(chance), effort)
        self._lateness_at = [(cap, lateness), *self._lateness_at[:100]]

    def _next_kind(self, effort: Effort) -> tuple[bool, int]:
        """Whether the next run is deep, and its length."""
        length = min(effort.total * _RUN_SHARE, _LONGEST_RUN)
        with self._team.lock:
            due = self._sweeps[True] <= np.interp(effort.used, (0, 1), _DEEP_SHARES) * self._sweeps.total()
            deep = not self._slides or bool(self._deep_runs and due and effort.left > length)
            wanted = max(length * (1 if deep else _SLIDE_LENGTH), _LEAST_NODES_PER_RUN / self._team.graph.nobody, 4)
            sweeps = min(effort.left, int(wanted))
            self._sweeps[deep] += sweeps
            self._deep_count += deep
        return deep, sweeps

    def _prices(self, makespan: float, chance: np.random.Generator) -> Prices:
        shop = self._team.search.shop
        return Prices(
            mode=self._mode_price,
            cheapest_mode=self._cheapest_mode,
            travel=float(shop.transport_power),
            standby=1.0,
            lateness=float(min(self._lateness_at, key=lambda known: abs(known[0] - makespan))[1]),
            snug_lateness=0.3 * float(shop.idle_power.mean()) * _jitter(chance),
            margin=int(0.2 * self._time * _jitter(chance)),
            cap=0,
            temperature=0.0,
        )

    def _steering(self, chance: np.random.Generator) -> Steering:
        goal = self._team.search.goal
        return Steering(
            fall=math.exp(-_STEERING_RATE * (1 - _IN_TIME_SHARE)),
            rise=math.exp(_STEERING_RATE * _IN_TIME_SHARE),
            lowest=0.01 * self._power,
            highest=100 * self._power,
            heat=0.1 / self._power,
            pull=chance.uniform(0, 0.6) * self._time,
            reach=1.5 * self._time,
            other_cap=float(goal.limits[TARDINESS if goal.axes[0] == MAKESPAN else MAKESPAN]),
        )


def _jitter(chance: np.random.Generator) -> float:
    """No one value suits every shop and every part of a front, so each run draws its own."""
    return between(chance, 0.5, 2)
