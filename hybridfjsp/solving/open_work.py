"""The part of a shop that a search decides, and the way between its plans and the user's schedules."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.basics.numbers import time_units
from hybridfjsp.models.calendar.open_time import FOREVER
from hybridfjsp.models.cp.pins import Names, book
from hybridfjsp.models.cp.task_order import order_tasks
from hybridfjsp.models.search import Needs, Search
from hybridfjsp.models.shop.instance import Instance, calendar_end, operation_ids
from hybridfjsp.models.shop.moves import Step, step_of
from hybridfjsp.models.shop.result import Result
from hybridfjsp.models.shop.schedule import Schedule, ScheduledOperation
from hybridfjsp.models.ticks.plan import OBJECTIVES, Goal, Plan
from hybridfjsp.models.ticks.tick_shop import NEVER, Decisions, TickShop
from hybridfjsp.solving.request import Request
from hybridfjsp.solving.time_step import NO_LIMITS, Limits, scale_within
from hybridfjsp.solving.tours import comes_too_soon, listed_trips
from hybridfjsp.validation.rules.checker import check_schedule
from hybridfjsp.validation.rules.layout import ShopIndex, lay_out
from hybridfjsp.validation.rules.verdict import Figures, Violation

_LEAST_SECONDS_TO_ORDER = 10.0


class OpenWork:
    """All of a shop. `Remainder` leaves out what has started or is frozen.

    `labels` and `task_numbers` give the user's name for each of the search's operations and tasks.
    """

    in_force: Sequence[Schedule] = ()  # the plan that a re-plan keeps to
    frozen_until: float | None = None  # what the plan in force starts before then is settled
    steadying_share = 0.0  # of the time limit

    def __init__(self, instance: Instance, limits: Limits = NO_LIMITS, shop: TickShop | None = None) -> None:
        self.instance = instance
        self.limits = limits
        self.shop = shop or TickShop(instance, scale_within(instance, limits))
        self.labels = self.shop.operation_labels
        self.task_numbers = list(range(1, self.shop.task_count + 1))

    @cached_property
    def index(self) -> ShopIndex:
        return ShopIndex(self.instance)

    @cached_property
    def _steps(self) -> list[Step]:
        ids = operation_ids(self.instance)
        return [(job, ids.get((job, number)) or str(number)) for job, number in self.labels]

    def goal(self, objectives: Sequence[str]) -> Goal:
        """A shop with `weeks` has a limit on makespan of its own."""
        scale, (makespan, energy, tardiness) = self.shop.scale, self.limits
        ends_by = [scale.time_limit(time) for time in (makespan, calendar_end(self.instance)) if time is not None]
        ticks = (
            min(ends_by, default=NEVER),
            NEVER if energy is None else scale.energy_limit(energy),
            NEVER if tardiness is None else scale.tardiness_limit(tardiness),
        )
        if set(objectives) == {"tardiness", "energy"} and not self.instance.has_power:
            objectives = ["tardiness"]  # energy would set no plan apart, and the makespan then breaks ties
        return Goal(tuple(map(OBJECTIVES.index, objectives)), ticks)

    def task_order(self, seconds: float | None = None, given: Iterable[Schedule] = ()) -> list[list[int]]:
        """Also books pinned work and the crews' maintenance. Raises as `order_tasks` and `book` do.

        It may overrun a short limit: without an order and bookings there is no schedule at all.
        """
        shop, budget = self.shop, Budget(max(seconds or 0, _LEAST_SECONDS_TO_ORDER))
        order = order_tasks(shop, budget, self.task_numbers)
        if not (shop.has_bookings or (shop.links and shop.links.pools.of_task.any())):
            return order
        plans = filter(None, (self.plan(self.decisions(schedule)) for schedule in given))
        booked = book(shop, order, budget, Names(self.instance, self.labels, self.task_numbers), plans)
        if not shop.has_bookings:  # only fixed downtime needs crews, and it has them
            return order
        shop.bookings = booked
        spans = np.c_[booked.task_start, shop.task_duration].tolist()
        return [sorted(tasks, key=spans.__getitem__) for tasks in order]

    def steadied(self, search: Search, plans: list[Plan], time_limit: float | None) -> list[Plan]:
        """Plans as good as these, and nearer to the one in force."""
        return plans

    def compile(self, needs: Needs) -> None:
        """Loads the kernels that `concluded` runs."""

    def concluded(self, request: Request, search: Search, result: Result) -> Result:
        return result

    def real(self, plans: Iterable[Plan]) -> list[Plan]:
        """A search puts an operation that fits nowhere past the horizon, where a warm start may also lie by choice."""
        return [
            plan
            for plan in plans
            if plan.makespan <= self.shop.horizon
            or self.plan(Decisions(plan.mode, plan.start, plan.task_start, plan.trips))
        ]

    def schedule(self, plan: Plan) -> Schedule:
        return plan.to_schedule(self.shop)

    def check(self, schedule: Schedule) -> tuple[list[Violation], Figures | None]:
        return check_schedule(lay_out(self.index, schedule), schedule)

    def rows_in(self, schedule: Schedule) -> dict[int, ScheduledOperation]:
        """By the search's operation. They are matched by job and id, as `EarlierPlan` gives them."""
        rows = {step_of(schedule, row[:2]): row for row in schedule.operations}
        return {operation: rows[step] for operation, step in enumerate(self._steps) if step in rows}

    def decisions(self, schedule: Schedule) -> Decisions:
        """Starts are rounded to the grid."""
        shop, step = self.shop, self.shop.scale.time_step
        mode, start = np.full((2, shop.operation_count), -1)
        for operation, row in self.rows_in(schedule).items():
            start[operation] = max(0, round(time_units(row.start) / step))
            for index in shop.modes_of(operation):
                if (shop.modes[index].machine, shop.modes[index].speed) == (row.machine, row.speed):
                    mode[operation] = index
        starts = {row.task: round(time_units(row.start) / step) for row in schedule.maintenance}
        task_start = np.array([starts.get(number, -1) for number in self.task_numbers], np.int64)
        task_start = np.where(shop.task_is_fixed, shop.task_earliest, task_start)
        return Decisions(mode, start, task_start, listed_trips(shop, self._steps, mode, start, schedule))

    def plan(self, decisions: Decisions) -> Plan | None:
        """The plan with exactly these decisions, if they are complete and break no rule."""
        shop, (mode, start, task_start, trips) = self.shop, decisions
        if (mode < 0).any() or not ((shop.task_earliest <= task_start) & (task_start <= shop.task_latest)).all():
            return None
        if comes_too_soon(shop, decisions):
            return None
        end = shop.ends(mode, start)
        if end.max() >= FOREVER // shop.scale.time_step:
            return None
        untold = self.schedule(Plan(mode, start, task_start, 0, 0, 0, trips))
        violations, figures = self.check(replace(untold, makespan=None, energy=None, tardiness=None))
        if violations or figures is None:
            return None
        energy = shop.scale.energy_ticks(figures.energy_units)
        return Plan(mode, start, task_start, int(shop.completions(end).max()), energy, shop.tardiness(end), trips)
