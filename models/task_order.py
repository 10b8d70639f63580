"""An order of each machine's maintenance tasks that meets all their windows, or the tasks that cannot have one.

Operations can always wait, so this alone decides whether a shop has a schedule.
"""

from collections.abc import Sequence

from hybridfjsp.models.budget import Budget
from hybridfjsp.models.ticks import TickShop


class MaintenanceConflictError(Exception):
    """No schedule exists. The message names a set of tasks that conflict, and would not without any one of them."""


def order_tasks(shop: TickShop, budget: Budget, numbers: Sequence[int | None] = ()) -> list[list[int]]:
    """Raises `MaintenanceConflictError`, or `TimeoutError` if the budget ends before the question is settled.

    `numbers` are what the user calls the tasks, if not 1, 2 and so on; a closure has none.
    """
    orders = []
    for machine in range(shop.machine_count):
        order: list[int] = []
        for cluster in _clusters(shop, shop.tasks_on(machine)):
            ordered = _feasible_order(shop, cluster, budget)
            if ordered is None:
                conflict = [
                    numbers[task] if numbers else task + 1 for task in _smallest_conflict(shop, cluster, budget)
                ]
                raise MaintenanceConflictError(_describe(shop.instance.machines[machine].name, conflict))
            order += ordered
        orders.append(order)
    return orders


def _clusters(shop: TickShop, tasks: Sequence[int]) -> list[list[int]]:
    """Groups of tasks that cannot disturb any other group."""
    clusters: list[list[int]] = []
    reach = -1
    for task in sorted(tasks, key=lambda task: shop.task_earliest[task]):
        if shop.task_earliest[task] > reach:
            clusters.append([])
        clusters[-1].append(task)
        reach = max(reach, shop.task_latest[task] + shop.task_duration[task])
    return clusters


def _fits(shop: TickShop, order: Sequence[int]) -> bool:
    free = 0
    for task in order:
        start = max(free, shop.task_earliest[task])
        if start > shop.task_latest[task]:
            return False
        free = start + shop.task_duration[task]
    return True


def _feasible_order(shop: TickShop, tasks: Sequence[int], budget: Budget) -> list[int] | None:
    middle = shop.task_earliest + shop.task_latest + shop.task_duration
    for key in (middle, shop.task_latest + shop.task_duration, shop.task_earliest):
        order = sorted(tasks, key=key.item)
        if _fits(shop, order):
            return order
    return _order_by_solver(shop, tasks, budget)


def _order_by_solver(shop: TickShop, tasks: Sequence[int], budget: Budget) -> list[int] | None:
    from ortools.sat.python import cp_model

    from hybridfjsp.models.cp.running import run_solver

    model = cp_model.CpModel()
    starts = {task: model.new_int_var(shop.task_earliest[task], shop.task_latest[task], "") for task in tasks}
    model.add_no_overlap(
        model.new_fixed_size_interval_var(start, int(shop.task_duration[task]), "") for task, start in starts.items()
    )
    solver, status = run_solver(model, budget)
    if status == cp_model.UNKNOWN:
        raise TimeoutError
    if status == cp_model.INFEASIBLE:
        return None
    return sorted(tasks, key=lambda task: (solver.value(starts[task]), shop.task_duration[task]))


def _smallest_conflict(shop: TickShop, tasks: list[int], budget: Budget) -> list[int]:
    for task in list(tasks):
        rest = [other for other in tasks if other != task]
        try:
            if _feasible_order(shop, rest, budget) is None:
                tasks = rest
        except TimeoutError:
            break
    return sorted(tasks)


def _describe(machine: str, tasks: Sequence[int | None]) -> str:
    numbers = [str(task) for task in tasks if task]
    *others, last = numbers
    if not others:
        return f"maintenance {last} on {machine} has no room in its window; widen the window or shorten the task"
    return (
        f"maintenance {', '.join(others)} and {last} on {machine} cannot {'both' if len(numbers) == 2 else 'all'} "
        f"start in their windows{' and lie within shifts' if len(numbers) < len(tasks) else ''}; "
        "widen a window or shorten a task"
    )
