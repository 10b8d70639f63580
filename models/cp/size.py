"""The size of a CP-SAT model, known before any time is spent on it."""

from bisect import bisect_right

import numpy as np

from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.calendar.open_time import ALWAYS, FOREVER, OpenTime
from hybridfjsp.models.ticks.links import OUTSIDE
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
    size += _size_of_links(shop, np.bincount(shop.mode_operation[first]))
    if not shop.has_calendar:
        return size
    horizon = shop.horizon if horizon is None else horizon

    def by_machine(modes: Ints) -> Ints:
        return np.bincount(shop.mode_machine[modes], minlength=shop.machine_count)

    clocks = by_machine(first[shop.mode_rule[first] != FIT]) * (2 + shop.has_setups)
    by_operations = _PER_CLOCK * clocks + _PER_MODE * by_machine(np.arange(len(shop.modes)))
    cost = by_operations * (not pinned) + _PER_CLOCK * (1 + 2 * (shop.idle_power > 0)) + 1
    periods = [max(_periods(each.work, 0, horizon) for each in calendars) for calendars in shop.calendars_on]
    windows = np.c_[shop.task_machine, shop.task_earliest, latest_task_starts(shop, horizon)].tolist()
    tasks = sum(
        max(_periods(time, first, last) for time in (shop.availability[machine].work, own))
        for (machine, first, last), own in zip(windows, shop.task_periods, strict=True)
    )
    return size + int(cost @ periods) + tasks


def _size_of_links(shop: TickShop, choices: Ints) -> int:
    """`choices` are the numbers of machines, by operation. Each pair of trips has a constraint for each of them."""
    if (links := shop.links) is None:
        return 0
    legs, pools = links.legs, links.pools
    size = np.count_nonzero(pools.of_mode) + 3 * np.count_nonzero(pools.of_setup[shop.mode_machine])
    size += 3 * (len(legs.target) - shop.operation_count) * int(choices.max()) * bool(shop.travel.any())
    if links.fleet:
        ends = choices[legs.target[(legs.source != OUTSIDE) | (legs.place != links.fleet.nowhere)]]
        size += (len(ends) + len(links.fleet.free)) * int((1 + ends).sum()) // 2
    return int(size)


def largest_sum(shop: TickShop, horizon: int) -> float:
    """No constraint's terms add up to more, each at its largest. Presolve may turn any variable into Booleans."""
    by_modes = float(np.maximum(shop.mode_time, shop.mode_energy).sum(dtype=float))
    by_trips = float(shop.travel.max()) * len(shop.modes) * shop.machine_count * max(1, shop.transport_power)
    longest_setup = float(shop.setup_time.max() + shop.own_setup.max())
    by_setups = longest_setup * shop.operation_count**2 * max(1, int(shop.idle_power.max()))
    rates = float(shop.idle_power.sum()) + shop.base_power + float(shop.weight.sum())
    reach = max(horizon, int(shop.task_latest.max(initial=0))) + int(shop.task_duration.sum())
    if links := shop.links:
        legs, units = len(links.legs.target), float(links.pools.capacity.max(initial=1))
        by_modes, by_setups, rates = by_modes * units, by_setups * units, rates + units
        by_trips *= int(np.diff(links.legs.first).max())
        if fleet := links.fleet:
            by_trips += float(fleet.empty.max()) * legs * (legs + len(fleet.free)) * max(1, fleet.empty_power)
            rates += len(fleet.free)
    return by_modes + by_trips + by_setups + float(reach) * (rates + _TIMES_IN_A_CONSTRAINT)


def _periods(time: OpenTime, begin: int, end: int) -> int:
    def begun(moment: int) -> int:
        cycles = max(0, moment - time.regular_from) // time.cycle if time.repeating else 0
        return bisect_right(time.periods, (moment, FOREVER)) + cycles * time.repeating

    return 0 if time == ALWAYS or begin >= end else begun(end) - begun(begin) + 1


def latest_task_starts(shop: TickShop, horizon: int) -> Ints:
    """A window may span centuries of shifts. Once all else has settled, each task finds room within a week."""
    latest = shop.task_latest.copy()
    groups = [shop.tasks_on(machine) for machine in np.unique(shop.task_machine).tolist()]
    if shop.links and shop.links.pools.of_task.any():  # through their crews, any may wait for any other
        groups = [list(range(shop.task_count))]
    for tasks in groups:
        hours = [
            time
            for task in tasks
            for time in (shop.availability[shop.task_machine[task]].work, shop.task_periods[task])
        ]
        if week := max((time.cycle for time in hours if time.repeating), default=0):
            begun = int(np.maximum(shop.ready[shop.task_machine[tasks]], shop.task_earliest[tasks]).max())
            settled = max(horizon, begun, *(time.regular_from for time in hours))
            latest[tasks] = np.minimum(
                latest[tasks], settled + len(tasks) * week + int(shop.task_duration[tasks].sum())
            )
    return latest
