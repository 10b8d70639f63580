"""An order of each machine's maintenance tasks that meets all their windows, or the tasks that cannot have one.

Only tasks with a real window are ordered. Each starts at the `first_fit` of its periods, which avoid fixed downtime.
"""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.basics.errors import quoted
from hybridfjsp.models.calendar.open_time import ALWAYS, OpenTime
from hybridfjsp.models.shop.instance import availability_with
from hybridfjsp.models.ticks.tick_shop import TickShop

_MOST_NAMED = 8


class MaintenanceConflictError(Exception):
    """No schedule exists. The message names a set of tasks that conflict, and would not without any one of them."""


class _Task(NamedTuple):
    number: int
    earliest: int
    latest: int
    duration: int
    periods: OpenTime


def order_tasks(shop: TickShop, budget: Budget, numbers: Sequence[int | None] = ()) -> list[list[int]]:
    """Raises `MaintenanceConflictError`, or `TimeoutError` if the budget ends before the question is settled.

    `numbers` are what the user calls the tasks, if not 1, 2 and so on.
    """
    earliest = np.maximum(shop.task_earliest, shop.ready[shop.task_machine])
    windows = np.c_[earliest, shop.task_latest, shop.task_duration].tolist()
    tasks = [_Task(n, first, last, time, shop.task_periods[n]) for n, (first, last, time) in enumerate(windows)]
    opens, closes = earliest.tolist(), (shop.task_latest + shop.task_duration).tolist()
    orders = []
    for machine in range(shop.machine_count):
        order: list[int] = []
        for group in clusters(shop.tasks_on(machine), opens, closes):
            cluster = [tasks[number] for number in group]
            ordered = _feasible_order(cluster, budget)
            if ordered is None:
                conflict = _fewest(cluster, lambda rest: _feasible_order(rest, budget) is None)
                names = numbers or range(1, shop.task_count + 1)
                raise MaintenanceConflictError(_describe(shop, machine, conflict, names, budget))
            order += [task.number for task in ordered]
        orders.append(order)
    return orders


def clusters(tasks: Iterable[int], opens: Sequence[int], closes: Sequence[int]) -> list[list[int]]:
    """Groups of tasks that cannot disturb any other group. By task, it lies between `opens` and `closes`."""
    groups: list[list[int]] = []
    reach = -1
    for task in sorted(tasks, key=opens.__getitem__):
        if opens[task] > reach:
            groups.append([])
        groups[-1].append(task)
        reach = max(reach, closes[task])
    return groups


def _fits(order: list[_Task]) -> bool:
    free = 0
    for task in order:
        start = task.periods.first_fit(max(free, task.earliest), task.duration)
        if start > task.latest:
            return False
        free = start + task.duration
    return True


def _feasible_order(tasks: list[_Task], budget: Budget) -> list[_Task] | None:
    for order in (
        sorted(tasks, key=lambda task: task.earliest + task.latest + task.duration),
        sorted(tasks, key=lambda task: task.latest + task.duration),
        sorted(tasks, key=lambda task: task.earliest),
    ):
        if _fits(order):
            return order
    return _order_by_solver(tasks, budget) if all(_fits([task]) for task in tasks) else None


def _order_by_solver(tasks: list[_Task], budget: Budget) -> list[_Task] | None:
    from ortools.sat.python import cp_model

    from hybridfjsp.models.cp.running import solved

    model = cp_model.CpModel()
    ranges = ([list(span) for span in t.periods.starts(t.duration, t.earliest, t.latest)] for t in tasks)
    starts = [model.new_int_var_from_domain(cp_model.Domain.from_intervals(each), "") for each in ranges]
    model.add_no_overlap(
        model.new_fixed_size_interval_var(start, task.duration, "") for task, start in zip(tasks, starts, strict=True)
    )
    if (solver := solved(model, budget)) is None:
        return None
    start_of = {task.number: solver.value(start) for task, start in zip(tasks, starts, strict=True)}
    return sorted(tasks, key=lambda task: (start_of[task.number], task.duration))


def _fewest(tasks: list[_Task], conflict: Callable[[list[_Task]], bool]) -> list[_Task]:
    with suppress(TimeoutError):
        for task in list(tasks):
            if conflict(rest := [other for other in tasks if other is not task]):
                tasks = rest
    return tasks


def _downtime_to_blame(shop: TickShop, machine: int, tasks: list[_Task], budget: Budget) -> tuple[list[_Task], bool]:
    """The fixed downtime that the conflict needs, and whether it needs the machine's closed time."""
    own, hours = shop.availability[machine], {task.number: _hours(shop, task.number) for task in tasks}
    first, last = min(task.earliest for task in tasks), max(task.latest + task.duration for task in tasks)
    rows = np.c_[np.arange(shop.task_count), shop.task_earliest, shop.task_duration]
    rows = rows[shop.task_is_fixed & (shop.task_machine == machine)]
    near = [_Task(n, at, at, time, ALWAYS) for n, at, time in rows.tolist() if first <= at + time and at <= last]

    def conflict(downtime: list[_Task], by_shifts: bool) -> bool:
        if budget.seconds_left <= 0:
            raise TimeoutError
        spans = [(task.earliest, task.earliest + task.duration) for task in downtime]
        opened = (hours[task.number] if by_shifts and task.periods != own.up else ALWAYS for task in tasks)
        freed = [task._replace(periods=time.without(spans)) for task, time in zip(tasks, opened, strict=True)]
        return _feasible_order(freed, budget) is None

    by_shifts = any(time != ALWAYS for time in hours.values())
    with suppress(TimeoutError):
        by_shifts = by_shifts and not conflict(near, by_shifts=False)
    return _fewest(near, lambda rest: conflict(rest, by_shifts)), by_shifts


def _hours(shop: TickShop, number: int) -> OpenTime:
    """When its machine and its crews are open."""
    task = shop.instance.maintenance[number]
    return availability_with(shop.instance, task.machine, task.needs).open.in_steps(shop.scale.time_step)


def _describe(shop: TickShop, machine: int, tasks: list[_Task], names: Sequence[int | None], budget: Budget) -> str:
    def called(number: int) -> str:
        name = shop.instance.maintenance[number].name
        return quoted(name) if name else str(names[number])

    def listed(some: list[_Task]) -> str:
        *others, last = map(called, sorted(task.number for task in some))
        if len(others) > _MOST_NAMED and some is downtime:
            others, last = others[:_MOST_NAMED], "others"
        return f"maintenance {', '.join(others)} and {last}" if others else f"maintenance {last}"

    downtime, by_shifts = _downtime_to_blame(shop, machine, tasks, budget)
    subject = f"{listed(tasks)} on {shop.instance.machines[machine].name}"
    beside = f" beside the fixed downtime of {listed(downtime)}" if downtime else ""
    if any(shop.task_earliest[task.number] < task.earliest for task in tasks):
        beside += " after the work that has started"
    within = " within open time" if by_shifts else ""
    if len(tasks) == 1:
        return f"{subject} has no room in its window{within}{beside}; widen the window or shorten the task"
    return (
        f"{subject} cannot {'both' if len(tasks) == 2 else 'all'} start in their windows"
        f"{within and ' and lie' + within}{beside}; widen a window or shorten a task"
    )
