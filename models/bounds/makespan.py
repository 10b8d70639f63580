"""A lower bound on the makespan: the strongest of several arguments, each checked in integers."""

import heapq
from collections import defaultdict
from collections.abc import Callable
from functools import partial

import numpy as np

from hybridfjsp.models.bounds.load_weights import load_weights
from hybridfjsp.models.bounds.visits import Visits
from hybridfjsp.models.bounds.windows import Windows
from hybridfjsp.models.ticks.tick_shop import Ints, TickShop

_MOST_SETS = 40

Work = tuple[int, int, int]  # earliest start, time and deadline


def makespan_bound(shop: TickShop) -> int:
    """Past the horizon if a job cannot be done even alone."""
    visits = Visits(shop)
    windows = Windows(visits)
    if (bound := int(windows.alone.max())) > shop.horizon:
        return shop.horizon + 1
    bound = _by_machine_sets(visits, windows, bound)
    bound = _by_single_machines(visits, windows, bound)
    if visits.choices.max() > 1 or shop.has_setups:
        bound = _by_load(visits, windows, bound)
    return min(bound, shop.horizon)


def _first_possible(low: int, high: int, is_possible: Callable[[int], bool]) -> int:
    """Gallops up from `low`, which is mostly the answer. A makespan that is impossible rules out all below it."""
    step = 1
    while low < high:
        tried = min(low + step - 1, (low + high) // 2)
        low, high = (low, tried) if is_possible(tried) else (tried + 1, high)
        step *= 2
    return low


def _by_single_machines(visits: Visits, windows: Windows, bound: int) -> int:
    """The operations that have no other machine must fit around its maintenance, even if all may be interrupted.

    Each machine counts only its usable time.
    """
    shop, passed = visits.shop, windows.usable.passed
    begin = np.maximum(passed(visits.machine, windows.head) - visits.setup, 0)
    rows = np.c_[visits.machine, begin, visits.load, windows.tail]
    rows = rows[visits.choices[visits.operation] == 1]
    rows = rows[np.argsort(rows[:, 0], kind="stable")]
    on, duration = shop.task_machine, shop.task_duration
    spans = np.c_[on, passed(on, shop.task_earliest), duration, passed(on, shop.task_latest + duration)]
    tasks: dict[int, list[Work]] = defaultdict(list)
    for machine, first, time, deadline in spans[windows.tasks].tolist():
        tasks[machine].append((first, time, deadline))
    by_machine = np.split(rows, np.flatnonzero(np.diff(rows[:, 0])) + 1) if len(rows) else []
    for own in sorted(by_machine, key=lambda own: -own[:, 2].sum()):
        bound = _first_possible(bound, shop.horizon, partial(_machine_fits, windows, own, tasks[own[0, 0]]))
    return bound


def _machine_fits(windows: Windows, operations: Ints, tasks: list[Work], makespan: int) -> bool:
    machine, head, time, tail = operations.T
    deadline = np.where(makespan < tail, -1, windows.usable.passed(machine, makespan - tail))
    return _fits_interrupted([*tasks, *zip(head.tolist(), time.tolist(), deadline.tolist(), strict=True)])


def _fits_interrupted(work: list[Work]) -> bool:
    """Jackson's rule: always running the work with the earliest deadline meets all deadlines if anything does."""
    coming = sorted(work, reverse=True)
    waiting: list[tuple[int, int]] = []
    now = 0
    while coming or waiting:
        if not waiting:
            now = coming[-1][0]
        while coming and coming[-1][0] <= now:
            _, time, deadline = coming.pop()
            heapq.heappush(waiting, (deadline, time))
        deadline, time = heapq.heappop(waiting)
        if now + time > deadline:
            return False
        run = min(time, coming[-1][0] - now) if coming else time
        now += run
        if run < time:
            heapq.heappush(waiting, (deadline, time - run))
    return True


def _by_machine_sets(visits: Visits, windows: Windows, bound: int) -> int:
    """The operations that are confined to a set of machines share it."""
    head, time, tail = (visits.least(values) for values in (windows.head - visits.setup, visits.load, windows.tail))
    for machines in _busiest_sets(visits, time):
        member = np.zeros(visits.shop.machine_count, bool)
        member[list(machines)] = True
        confined = np.logical_and.reduceat(member[visits.machine], visits.first)
        bound = max(bound, _shared(head[confined], time[confined], tail[confined], len(machines)))
        if visits.shop.has_calendar:
            holds = partial(_holds, windows, member.astype(np.int64), int(time[confined].sum()))
            bound = _first_possible(bound, visits.shop.horizon, holds)
    return bound


def _busiest_sets(visits: Visits, time: Ints) -> list[tuple[int, ...]]:
    """All machines, and the sets of eligible machines that carry the most work for their size."""
    machines = visits.machine.tolist()
    work: dict[tuple[int, ...], float] = defaultdict(float)
    for first, count, least in zip(visits.first.tolist(), visits.choices.tolist(), time.tolist(), strict=True):
        if count > 1:
            work[tuple(machines[first : first + count])] += least / count
    return [tuple(set(machines)), *heapq.nlargest(_MOST_SETS, work, key=work.__getitem__)]


def _shared(head: Ints, time: Ints, tail: Ints, machines: int) -> int:
    """Each machine in use has its own first and last operation, and so waits out one head and one tail."""
    margins = np.cumsum(np.sort(head)[:machines] + np.sort(tail)[:machines])
    return int((-(-(margins + time.sum()) // np.arange(1, len(margins) + 1))).min())


def _by_load(visits: Visits, windows: Windows, bound: int) -> int:
    """However machines are weighted, the least weighted work must fit into the weighted capacity."""
    shop = visits.shop
    # The weights shrink until no sum can overflow.
    shift = max(0, 41 + (shop.horizon * (shop.machine_count + 1)).bit_length() - 62)
    for candidate in load_weights(visits, bound - windows.capacity(bound)):
        weights = np.array(candidate, np.int64) >> shift
        work = int(visits.least(weights[visits.machine] * visits.load).sum())
        bound = _first_possible(bound, shop.horizon, partial(_holds, windows, weights, work))
    return bound


def _holds(windows: Windows, weights: Ints, work: int, makespan: int) -> bool:
    return int(weights @ windows.capacity(makespan)) >= work
