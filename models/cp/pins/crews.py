"""Starts for all maintenance within the capacities of its crews, as late as can be, or tasks that cannot have any."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.cp.pins.loads import Loads
from hybridfjsp.models.cp.pins.narrowing import needed
from hybridfjsp.models.cp.pins.routes import Routes
from hybridfjsp.models.cp.pins.timeline import Timeline
from hybridfjsp.models.cp.size import latest_task_starts
from hybridfjsp.models.cp.task_order import clusters
from hybridfjsp.models.ticks.plan import Plan
from hybridfjsp.models.ticks.tick_shop import Ints

_ATTEMPTS = 4  # for each order; what finds no room goes first in the next

Starts = dict[int, int]  # by task


class Overload(NamedTuple):
    """It needs each of these tasks."""

    tasks: list[int]


class Crews:
    """`given` is asked for a valid plan where placing the tasks one by one fails."""

    def __init__(self, routes: Routes, budget: Budget, given: Callable[[], Plan | None]) -> None:
        self._routes, self._shop, self._budget, self._given = routes, routes.shop, budget, given
        shop = routes.shop
        self._earliest, self._latest = shop.task_earliest.tolist(), shop.task_latest.tolist()
        self._duration, self._closes = shop.task_duration.tolist(), (shop.task_latest + shop.task_duration).tolist()

    def timing(self) -> Ints | Overload:
        """Raises `TimeoutError` if neither is found."""
        shop = self._shop
        assert shop.links
        starts = shop.task_earliest.copy()
        tasks = np.flatnonzero(~shop.task_is_fixed | (shop.links.pools.of_task > 0)).tolist()
        for cluster in clusters(tasks, self._earliest, self._closes):
            if (found := self._starts(cluster)) is None:
                return Overload(sorted(needed(cluster, self._clash)))
            starts[[*found]] = [*found.values()]
        return starts

    def _clash(self, tasks: list[int]) -> bool:
        if self._budget.seconds_left <= 0:
            raise TimeoutError
        return any(self._starts(cluster) is None for cluster in clusters(tasks, self._earliest, self._closes))

    def _starts(self, tasks: list[int]) -> Starts | None:
        for order in self._orders(tasks):
            lost: list[int] = []
            for _ in range(_ATTEMPTS):
                if (starts := self._placed(list(dict.fromkeys(lost + order)))) is None or len(starts) == len(tasks):
                    return starts
                lost[:0] = [task for task in order if task not in starts]
        plan = self._given()
        if (starts := {task: int(plan.task_start[task]) for task in tasks} if plan else self._solved(tasks)) is None:
            return None
        later = self._placed(last_first(starts, self._duration))
        return later if later and len(later) == len(tasks) else starts

    def _orders(self, tasks: list[int]) -> Iterator[list[int]]:
        earliest, latest, duration = self._earliest, self._latest, self._duration
        yield sorted(tasks, key=lambda task: -(earliest[task] + latest[task] + duration[task]))
        yield sorted(tasks, key=lambda task: -earliest[task])

    def _placed(self, order: list[int]) -> Starts | None:
        """Of those that find room. None if the fixed downtime alone needs too much."""
        shop, loads = self._shop, Loads(self._shop)
        loads.hold_downtime(order)
        if loads.overdrawn_at() is not None:
            return None
        lines = [Timeline(self._routes, machine, loads) for machine in range(shop.machine_count)]
        starts = (
            (task, self._earliest[task] if shop.task_is_fixed[task] else lines[shop.task_machine[task]].serve(task))
            for task in order
        )
        return {task: start for task, start in starts if start is not None}

    def _solved(self, tasks: list[int]) -> Starts | None:
        from ortools.sat.python import cp_model

        from hybridfjsp.models.cp.running import solved
        from hybridfjsp.models.cp.variables import new_task_start

        shop, model, latest = self._shop, cp_model.CpModel(), latest_task_starts(self._shop, 0).tolist()
        assert shop.links
        pools = shop.links.pools
        starts = {task: new_task_start(model, shop, task, latest[task]) for task in tasks}
        spans = {task: model.new_fixed_size_interval_var(at, self._duration[task], "") for task, at in starts.items()}
        for machine in np.unique(shop.task_machine[tasks]).tolist():
            model.add_no_overlap(spans[task] for task in shop.tasks_on(machine) if task in spans)
        for pool, capacity in enumerate(pools.capacity.tolist()):
            units = np.array(pools.units(pool))[pools.of_task].tolist()
            users = [task for task in tasks if units[task] and self._duration[task]]
            model.add_cumulative([spans[task] for task in users], [units[task] for task in users], capacity)
        solver = solved(model, self._budget, cp_model_probing_level=0, linearization_level=0)
        return None if solver is None else {task: solver.value(at) for task, at in starts.items()}


def last_first(starts: Starts, duration: list[int]) -> list[int]:
    """Placed in this order, and each as late as it can be, no task has to start earlier than here."""
    return sorted(starts, key=lambda task: (starts[task] + duration[task], starts[task]), reverse=True)
