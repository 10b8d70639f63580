"""The part of a shop that a search decides, and the way between its plans and the user's schedules."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from hybridfjsp.models.budget import Budget
from hybridfjsp.models.instance import Instance, calendar_end
from hybridfjsp.models.numbers import time_units
from hybridfjsp.models.plan import OBJECTIVES, Decisions, Goal, Plan
from hybridfjsp.models.schedule import Schedule
from hybridfjsp.models.task_order import order_tasks
from hybridfjsp.models.ticks import NEVER, TickShop
from hybridfjsp.validation.layout import ShopIndex, lay_out
from hybridfjsp.validation.rules import check_schedule
from hybridfjsp.validation.verdict import Figures, Violation

Limits = tuple[float | None, float | None, float | None]  # in the shop's units, in the order of OBJECTIVES

_LEAST_SECONDS_TO_ORDER = 10.0


class OpenWork:
    """All of a shop. A re-plan leaves out what has started, which is then `started`.

    `labels` and `task_numbers` give the user's name for each of the search's operations and tasks, or None for one
    that the user does not see.
    """

    def __init__(self, instance: Instance, shop: TickShop | None = None) -> None:
        self.instance = instance
        self.shop = shop or TickShop(instance)
        self.started = Schedule(())
        self.labels: list[tuple[str, int] | None] = [*self.shop.operation_labels]
        listed = len(instance.maintenance)
        self.task_numbers = [task + 1 if task < listed else None for task in range(self.shop.task_count)]

    @cached_property
    def index(self) -> ShopIndex:
        return ShopIndex(self.instance)

    def goal(self, objectives: Sequence[str], limits: Limits = (None, None, None)) -> Goal:
        """A shop with shifts has a limit on makespan of its own: the end of the last planned week."""
        scale, (makespan, energy, tardiness) = self.shop.scale, limits
        ends_by = [scale.time_limit(time) for time in (makespan, calendar_end(self.instance)) if time is not None]
        ticks = (
            min(ends_by, default=NEVER),
            NEVER if energy is None else scale.energy_limit(energy),
            NEVER if tardiness is None else scale.tardiness_limit(tardiness),
        )
        return Goal(tuple(map(OBJECTIVES.index, objectives)), ticks)

    def task_order(self, seconds: float | None = None) -> list[list[int]]:
        """Raises as `order_tasks` does. It may overrun a short limit: without an order there is no schedule at all."""
        return order_tasks(self.shop, Budget(max(seconds or 0, _LEAST_SECONDS_TO_ORDER)), self.task_numbers)

    def schedule(self, plan: Plan) -> Schedule:
        own = plan.to_schedule(self.shop)
        tasks = [
            row._replace(task=number) for row, number in zip(own.maintenance, self.task_numbers, strict=True) if number
        ]
        if self.shop.past is None:
            return replace(own, maintenance=tasks)
        rows = [
            row._replace(operation=label[1]) for row, label in zip(own.operations, self.labels, strict=True) if label
        ]
        place = {job.name: index for index, job in enumerate(self.instance.jobs)}
        return replace(
            own,
            operations=sorted([*self.started.operations, *rows], key=lambda row: (place[row.job], row.operation)),
            maintenance=sorted([*self.started.maintenance, *tasks]),
        )

    def check(self, schedule: Schedule) -> tuple[list[Violation], Figures | None]:
        return check_schedule(lay_out(self.index, schedule), schedule)

    def decisions(self, schedule: Schedule) -> Decisions:
        """Operations are matched by job and number, and starts are rounded to the grid."""
        shop, step = self.shop, self.shop.scale.time_step
        rows = {(row.job, row.operation): row for row in schedule.operations}
        mode, start = np.full((2, shop.operation_count), -1)
        for operation, label in enumerate(self.labels):
            if label in rows:
                row = rows[label]
                start[operation] = max(0, round(time_units(row.start) / step))
                for index in shop.modes_of(operation):
                    if (shop.modes[index].machine, shop.modes[index].speed) == (row.machine, row.speed):
                        mode[operation] = index
        starts = {row.task: round(time_units(row.start) / step) for row in schedule.maintenance}
        task_start = np.array([starts.get(number or 0, -1) for number in self.task_numbers], np.int64)
        return Decisions(mode, start, np.where(shop.task_earliest == shop.task_latest, shop.task_earliest, task_start))

    def plan(self, decisions: Decisions) -> Plan | None:
        """The plan with exactly these decisions, if they are complete and break no rule."""
        shop, (mode, start, task_start) = self.shop, decisions
        if shop.past:
            mode, start = np.append(mode[:-1], len(shop.modes) - 1), np.append(start[:-1], shop.release[-1])
        if (mode < 0).any() or not ((shop.task_earliest <= task_start) & (task_start <= shop.task_latest)).all():
            return None
        first = shop.job_first[:-1]
        if (start[first] < shop.release + shop.travel[shop.origin, shop.mode_machine[mode[first]]]).any():
            return None
        untold = self.schedule(Plan(mode, start, task_start, 0, 0, 0))
        violations, figures = self.check(Schedule(untold.operations, untold.maintenance))
        if violations or figures is None:
            return None
        scale = shop.scale
        makespan, tardiness = scale.time_ticks([figures.makespan, figures.tardiness or 0]).tolist()
        return Plan(mode, start, task_start, makespan, scale.energy_ticks(figures.energy_units), tardiness)
