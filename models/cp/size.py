"""The size of a CP-SAT model, known before any time is spent on it."""

from bisect import bisect_right

import numpy as np

from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.calendar.open_time import ALWAYS, FOREVER, OpenTime
from hybridfjsp.models.ticks.tick_shop import FIT, Ints, TickShop

_PER_CLOCK, _PER_MODE = 3, 0.1  # for each period, in the time that a Boolean variable takes
_TIMES_IN_A_CONSTRAINT = 4
_VARIABLES_PER_SECOND = 10_000  # what can be built, hinted and presolved; none of that can be stopped halfway
LARGEST_MODEL = 1_000_000


def affordable_size(budget: Budget) -> float:
    return min(LARGEST_MODEL, max(2_000, budget.seconds_left * _VARIABLES_PER_SECOND))


def model_size(shop: TickShop, horizon: int | None = None, *, pinned: bool = False) -> int:
    """About the number of Boolean variables. `pinned` operations have their times given, and see few periods."""
    _, first = np.unique(shop.mode_operation * shop.machine_count + shop.mode_machine, return_index=True)
    visits = np.bincount(shop.mode_machine[first])
    has_circuits = bool(shop.setup_time.any() or (shop.own_setup[shop.mode_operation] * (shop.mode_time == 0)).any())
    size = len(shop.modes) + int(visits @ visits) * has_circuits + (3 * len(first) if shop.travel.any() else 0)
    if not shop.has_calendar:
        return size
    horizon = shop.horizon if horizon is None else horizon

    def by_machine(modes: Ints) -> Ints:
        return np.bincount(shop.mode_machine[modes], minlength=shop.machine_count)

    clocks = by_machine(first[shop.mode_rule[first] != FIT]) * (2 + shop.has_setups)
    by_operations = _PER_CLOCK * clocks + _PER_MODE * by_machine(np.arange(len(shop.modes)))
    cost = by_operations * (not pinned) + _PER_CLOCK * (1 + 2 * (shop.idle_power > 0)) + 1
    periods = [_periods(each.work, 0, horizon) for each in shop.availability]
    windows = np.c_[shop.task_machine, shop.task_earliest, latest_task_starts(shop, horizon)].tolist()
    tasks = sum(_periods(shop.availability[machine].work, first, last) for machine, first, last in windows)
    return size + int(cost @ periods) + tasks


def largest_sum(shop: TickShop, horizon: int) -> float:
    """No constraint's terms add up to more, each at its largest. Presolve may turn any variable into Booleans."""
    by_modes = float(np.maximum(shop.mode_time, shop.mode_energy).sum(dtype=float))
    by_trips = float(shop.travel.max()) * len(shop.modes) * shop.machine_count * max(1, shop.transport_power)
    longest_setup = float(shop.setup_time.max() + shop.own_setup.max())
    by_setups = longest_setup * shop.operation_count**2 * max(1, int(shop.idle_power.max()))
    rates = float(shop.idle_power.sum()) + shop.base_power + float(shop.weight.sum())
    reach = max(horizon, int(shop.task_latest.max(initial=0))) + int(shop.task_duration.sum())
    return by_modes + by_trips + by_setups + float(reach) * (rates + _TIMES_IN_A_CONSTRAINT)


def _periods(time: OpenTime, begin: int, end: int) -> int:
    def begun(moment: int) -> int:
        cycles = max(0, moment - time.regular_from) // time.cycle if time.repeating else 0
        return bisect_right(time.periods, (moment, FOREVER)) + cycles * time.repeating

    return 0 if time == ALWAYS or begin >= end else begun(end) - begun(begin) + 1


def latest_task_starts(shop: TickShop, horizon: int) -> Ints:
    """A window may span centuries of shifts. Once all else has settled, each task finds room within a week."""
    latest = shop.task_latest.copy()
    for machine in np.unique(shop.task_machine).tolist():
        work, tasks = shop.availability[machine].work, shop.tasks_on(machine)
        if work.repeating and tasks:
            settled = max(horizon, work.regular_from, int(shop.ready[machine]), int(shop.task_earliest[tasks].max()))
            last = settled + len(tasks) * work.cycle + int(shop.task_duration[tasks].sum())
            latest[tasks] = np.minimum(latest[tasks], last)
    return latest
