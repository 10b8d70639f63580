"""What the relaxations of one shop share, and how long they take."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hybridfjsp.heuristics.kernels.compiling import Array
from hybridfjsp.heuristics.pricing.starts import Starts, mode_starts
from hybridfjsp.models.bounds.cuts import Weights
from hybridfjsp.models.bounds.open_table import OpenTable
from hybridfjsp.models.bounds.visits import Visits
from hybridfjsp.models.bounds.windows import Windows
from hybridfjsp.models.calendar.open_time import OpenTime
from hybridfjsp.models.ticks.least_setups import least_setups
from hybridfjsp.models.ticks.tick_shop import RUN_ON, Ints, TickShop

_LEAST_CELLS = 3  # in a mean operation: on wider cells, prices tell little
_LEAST_STEPS = 40
_FEE_PERIODS, _MICROSECONDS_PER_FEE = 16, 0.004
_MOST_VISITS = 1_000  # for fees that change with time: larger shops need all their steps for the prices
_MOST_CELLS_IN_A_TABLE = 2_000_000


def is_affordable(shop: TickShop, makespan: int, microseconds: float) -> bool:
    """Whether the time is enough for prices to be of use."""
    visits = Visits(shop)
    fixed, per_cell = _step_time(visits, len(shop.modes))
    cells = makespan / _widest(visits)
    periods = max(len(each.periods) + each.repeating * makespan / (each.cycle or 1) for each in _work(shop))
    fits = max(cells * _rows(visits), periods * len(shop.modes)) < _MOST_CELLS_IN_A_TABLE
    return fits and _LEAST_STEPS * (fixed + per_cell * cells) <= microseconds


def _work(shop: TickShop) -> list[OpenTime]:
    return [each.work for each in shop.availability]


def _widest(visits: Visits) -> int:
    return max(1, round(visits.time.mean() / _LEAST_CELLS))


def _rows(visits: Visits) -> int:
    return max(visits.shop.machine_count, int(np.bincount(visits.job).max()))


def _step_time(visits: Visits, modes: int) -> tuple[float, float]:
    """Nominal microseconds: for a step of the ascent, and more for each cell."""
    shop, loops = visits.shop, modes + int(visits.choices[1:] @ visits.choices[:-1])
    per_cell = 0.00012 * loops + 0.001 * (len(visits.time) + shop.job_count) + 0.02 * shop.machine_count
    return 40 + 0.05 * loops, per_cell + 0.002 * int(np.count_nonzero(~shop.task_is_fixed))


class Question(NamedTuple):
    """The least weighted sum among schedules that end by the horizon, or, if it `is_open`, among all."""

    weights: Weights
    horizon: int
    is_open: bool = False


class PricedShop:
    """What all questions up to a horizon share. Where energy does not count, only the fastest speeds do."""

    def __init__(self, shop: TickShop, horizon: int, *, with_energy: bool, with_fees: bool = True) -> None:
        self.shop, self.horizon = shop, horizon
        self.visits = visits = Visits(shop)
        self.windows = Windows(visits)
        visit = np.repeat(np.arange(len(visits.time)), np.diff(visits.first_mode, append=len(shop.modes)))
        self.modes = np.flatnonzero(with_energy | (shop.mode_time == visits.time[visit]))
        self.visit = visit[self.modes]
        self.setup = least_setups(shop)[visits.first_mode]
        self.head = np.maximum(self.windows.head, shop.ready[visits.machine] + self.setup)
        self.work = OpenTable(_work(shop))
        runs_on = np.bincount(shop.mode_machine[shop.mode_rule == RUN_ON], minlength=shop.machine_count) > 0
        # How much idling an unattended run saves depends on its start, so such a machine's idling is left out.
        self._idle_power = shop.idle_power * ~(runs_on & [each.work != each.up for each in shop.availability])
        tasks = np.flatnonzero(shop.task_duration * ~shop.task_is_fixed)
        self.tasks = tasks[np.argsort(shop.task_machine[tasks], kind="stable")]
        self.mean_time, self.widest = max(1.0, float(visits.time.mean())), _widest(visits)
        self.mean_power = float(shop.mode_power.mean() + shop.idle_power.mean()) or 1.0
        self.mean_weight = float(shop.weight.sum() / max(1, np.count_nonzero(shop.weight))) or 1.0
        self._fixed, self._per_cell = _step_time(visits, len(self.modes))
        is_switched = with_energy and shop.instance.idle_policy != "whole_horizon" and self._idle_power.any()
        self.fee_periods = _FEE_PERIODS if with_fees and is_switched and len(visits.time) <= _MOST_VISITS else 1
        self._fixed += _MICROSECONDS_PER_FEE * 2 * self.fee_periods * len(visits.time)
        self._most_cells = _MOST_CELLS_IN_A_TABLE / _rows(visits)

    @cached_property
    def starts(self) -> Starts:
        return mode_starts(self.shop, self.modes, self.setup[self.visit], self.horizon)

    @cached_property
    def task_starts(self) -> tuple[Ints, Ints]:
        """Ranges as in `Starts`, and each task's first. One range stands for all that lies past the horizon."""
        shop, ranges = self.shop, []
        for task in self.tasks.tolist():
            earliest, latest, time = (int(a[task]) for a in (shop.task_earliest, shop.task_latest, shop.task_duration))
            own = list(shop.task_periods[task].starts(time, earliest, min(latest, self.horizon)))
            own += [(max(earliest, self.horizon), latest)] * (latest > self.horizon)
            ranges.append([(*span, time) for span in own or [(earliest, latest)]])
        rows = np.array([row for own in ranges for row in own], np.int64).reshape(-1, 3)
        return rows, np.cumsum([0, *map(len, ranges)])

    def idling(self, question: Question) -> tuple[Array, Array]:
        """The cost of an idle tick, by machine: where it is switched off after its work, and where it is always on.

        Work is credited with the idling that it saves. In an open question it would take that credit past the
        horizon, where no machine is charged, so it is better to leave idling out.
        """
        power, nothing = self._idle_power * question.weights.energy, np.zeros(self.shop.machine_count)
        if self.shop.instance.idle_policy == "whole_horizon":
            return nothing, power
        return nothing if question.is_open else power, nothing

    def microseconds(self, horizon: int, width: int) -> float:
        return self._fixed + self._per_cell * horizon / width

    def width_for(self, horizon: int, microseconds: float) -> int:
        """The narrowest cells on which one step takes no longer; if none do, those on which it takes little more."""
        cells = max(microseconds - self._fixed, self._fixed / 2) / self._per_cell
        return max(1, math.ceil(horizon / min(cells, self._most_cells)))
