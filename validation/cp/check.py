"""The CP-SAT check: a schedule is fixed in the exact model, which confirms it and works out its objectives."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.basics.errors import InputError
from hybridfjsp.models.basics.numbers import time_units
from hybridfjsp.models.cp.model import ShopModel
from hybridfjsp.models.cp.size import model_size
from hybridfjsp.models.shop.instance import Instance, availability_with, can_run, changed_copy, when_closed
from hybridfjsp.models.shop.parts import Job, Mode, Operation, Pin, Resource, Transport
from hybridfjsp.models.shop.schedule import Schedule, ScheduledOperation
from hybridfjsp.models.ticks.plan import Plan
from hybridfjsp.models.ticks.tick_shop import Scale, TickShop
from hybridfjsp.validation.rules.verdict import Verdict, Violation

OUT_OF_TIME = "its time limit ran out"
_LARGEST_SHARED_MODEL = 600  # beyond it, a new model of the chosen modes is quicker than a copy of the whole
_LARGEST_MODEL = 100_000
_AMPLE = 10_000  # the most units that a pool may have


class _TooLargeError(Exception):
    pass


class CpCheck:
    """Reads the schedule's rows by itself, so that it owes nothing to the other checks.

    It leaves out the fleet, whose trips `with_pools_and_tours` checks.
    """

    def __init__(self, instance: Instance) -> None:
        self._instance = without_fleet(instance)
        self._shared: dict[Scale, ShopModel] = {}

    def check(self, schedule: Schedule, seconds: float) -> Verdict:
        if violations := tuple(self._unmatched(schedule)) or tuple(self._outside_domains(schedule)):
            return Verdict(violations)
        try:
            return self._solve(schedule, Budget(seconds))
        except TimeoutError:
            return Verdict((), skipped=OUT_OF_TIME)
        except _TooLargeError as error:
            return Verdict((), skipped=str(error))
        except (InputError, OverflowError):
            return Verdict((), skipped="the shop's numbers, on the grid of these starts, are too large for it")

    @cached_property
    def _operations(self) -> dict[tuple[str, int], Operation]:
        jobs = self._instance.jobs
        return {(job.name, number): step for job in jobs for number, step in enumerate(job.operations, 1)}

    @cached_property
    def _scale(self) -> Scale:
        return Scale.of(self._instance)

    def _modes(self, row: ScheduledOperation) -> list[Mode]:
        """The one that the row names, or none."""
        return [mode for mode in self._operations[row.job, row.operation].modes if _names(row, mode)]

    def _label(self, row: ScheduledOperation) -> str:
        return f"{row.job} operation {self._operations[row.job, row.operation].id or row.operation}"

    def _unmatched(self, schedule: Schedule) -> Iterator[Violation]:
        wanted = [f"{job} operation {number}" for job, number in self._operations]
        wanted += [f"maintenance {number + 1}" for number in range(len(self._instance.maintenance))]
        listed = Counter(f"{row.job} operation {row.operation}" for row in schedule.operations)
        listed.update(f"maintenance {row.task}" for row in schedule.maintenance)
        for label in wanted:
            if (count := listed.pop(label, 0)) != 1:
                yield Violation("repeated" if count else "missing", f"{label} has {count} starts")
        for label in listed:
            yield Violation("unknown", f"the model has no {label}")

    def _outside_domains(self, schedule: Schedule) -> Iterator[Violation]:
        """The model has no variable for a mode that does not exist or never fits. Only a pause can put off an end."""
        for row in schedule.operations:
            job, number, machine, _, start, end = row
            step, label = self._operations[job, number], self._label(row)
            if not (modes := self._modes(row)):
                yield Violation("mode", f"the model has no such mode for {label}")
            elif step.pin and not _keeps(row, step.pin, modes[0]):
                yield Violation("pin", f"the model has only the pinned mode and start for {label}")
            elif not can_run(self._instance, step, modes[0]):
                yield Violation("shift", f"{machine} is never open long enough for {label}")
            elif (paused := time_units(end) - time_units(start) - time_units(modes[0].time)) < 0 or (
                paused and when_closed(self._instance, step, machine) != "pause"
            ):
                yield Violation("duration", f"{label} ends at another time in the model")
            elif time_units(start) < 0:
                yield Violation("release", f"{label} starts before 0")
        for number, machine, start, end in schedule.maintenance:
            task = self._instance.maintenance[number - 1]
            if machine != task.machine:
                yield Violation("mode", f"maintenance {number} is on another machine in the model")
            elif time_units(start) + time_units(task.duration) != time_units(end):
                yield Violation("duration", f"maintenance {number} ends at another time in the model")
            elif not time_units(task.earliest_start) <= time_units(start) <= time_units(task.latest_start):
                yield Violation("window", f"the start of maintenance {number} is outside its variable's domain")

    def _solve(self, schedule: Schedule, budget: Budget) -> Verdict:
        if budget.seconds_left <= 0:
            raise TimeoutError
        if any(setup.time for setup in self._instance.setups):  # spares a large plant the copy that would show this
            _require_size(sum(count**2 for count in Counter(row.machine for row in schedule.operations).values()))
        starts = [time_units(time) for row in schedule.operations for time in (row.start, row.end)]
        starts += [time_units(row.start) for row in schedule.maintenance]
        scale = replace(self._scale, time_step=math.gcd(self._scale.time_step, *starts))
        rows = {(row.job, row.operation): row for row in schedule.operations}
        schedule = Schedule([rows[key] for key in self._operations], sorted(schedule.maintenance))
        model = self._shared_model(scale, schedule)
        model = model or _model(changed_copy(self._instance, jobs=self._chosen_jobs(schedule)), scale, schedule)
        plan = _evaluate(model, schedule, budget)
        if plan is None:
            return Verdict(self._name_rules(scale, schedule, budget))
        tardiness = scale.tardiness(plan.tardiness) if self._instance.has_due_dates else None
        return Verdict((), scale.time(plan.makespan), scale.energy(plan.energy), tardiness)

    def _shared_model(self, scale: Scale, schedule: Schedule) -> ShopModel | None:
        """The model of the whole shop, if that is small."""
        if self._instance.operation_count > _LARGEST_SHARED_MODEL:
            return None
        last = _last_tick(self._instance, scale, schedule)
        if scale not in self._shared or self._shared[scale].horizon < last:
            shop = TickShop(self._instance, scale)
            horizon = 2 * last if shop.has_calendar or last > shop.horizon else shop.horizon
            if model_size(shop, horizon) > _LARGEST_SHARED_MODEL:
                return None
            self._shared[scale] = ShopModel(shop, horizon)
        return self._shared[scale]

    def _chosen_jobs(self, schedule: Schedule) -> list[Job]:
        """The jobs with only the modes that the schedule uses. Its rows are in the shop's order."""
        steps: dict[str, list[Operation]] = {job.name: [] for job in self._instance.jobs}
        for row, step in zip(schedule.operations, self._operations.values(), strict=True):
            steps[row.job].append(replace(step, modes=self._modes(row)))
        return [replace(job, operations=steps[job.name]) for job in self._instance.jobs]

    def _loosened(self, jobs: list[Job], *, transport: bool, setups: bool) -> Instance:
        shop = self._instance
        trips = shop.transport if transport else Transport()
        rows = shop.setups if setups else ()
        return changed_copy(shop, jobs=jobs, transport=trips, setups=rows, resources=ample_pools(shop))

    def _against_open_time(self, schedule: Schedule) -> Iterator[Violation]:
        for row, step in zip(schedule.operations, self._operations.values(), strict=True):
            mode, rule = self._modes(row)[0], when_closed(self._instance, step, row.machine)
            own = availability_with(self._instance, row.machine, step.needs_in(mode))
            start, time = time_units(row.start), time_units(mode.time)
            label = self._label(row)
            if own.first_start(rule, start, time) != start:
                down = not own.up.holds(start, start + (min(time, 1) if rule == "pause" else time))
                yield Violation("overlap" if down else "shift", f"{label} cannot start then in the model")
            elif own.end(rule, start, time) != time_units(row.end):
                yield Violation("duration", f"{label} ends at another time in the model")

    def _name_rules(self, scale: Scale, schedule: Schedule, budget: Budget) -> tuple[Violation, ...]:
        """Starts from loose operations and adds one family of constraints at a time, until the model fails."""
        if broken := tuple(self._against_open_time(schedule)):
            return broken
        whole = self._chosen_jobs(schedule)
        has_setups = self._instance.setups or any(step.setup for step in self._operations.values())
        jobs = _without(whole, "setup")
        waiting = [replace(job, release=0) for job in _without(jobs, "release")]
        assembled = _without(waiting, "wait")
        chained = _without(assembled, "after", ())
        steps = [step for job in chained for step in job.operations]
        stages = (
            ("overlap", [Job(str(number), [step]) for number, step in enumerate(steps)], False),
            ("precedence", chained, False),
            *[("assembly", assembled, False)] * (assembled != chained),
            *[("wait", waiting, False)] * (waiting != assembled),
            ("release", jobs, False),
            ("transport", jobs, True),
            *[("setup", whole, True)] * bool(has_setups and self._instance.resources),
        )
        rule = "resource" if self._instance.resources else "setup" if has_setups else "infeasible"
        try:
            for name, staged, transport in stages:
                shop = self._loosened(staged, transport=transport, setups=name == "setup")
                if _evaluate(_model(shop, scale, schedule), schedule, budget) is None:
                    rule = name
                    break
        except TimeoutError:
            rule = "infeasible"
        return (Violation(rule, "the model has no solution with these modes and starts"),)


def without_fleet(shop: Instance) -> Instance:
    return changed_copy(shop, transport=replace(shop.transport, vehicles=None)) if shop.transport.vehicles else shop


def ample_pools(shop: Instance) -> list[Resource]:
    """They still open and close, but never run short."""
    return [replace(pool, capacity=_AMPLE) for pool in shop.resources]


def _names(row: ScheduledOperation, mode: Mode) -> bool:
    return (mode.machine, mode.speed) == (row.machine, row.speed)


def _keeps(row: ScheduledOperation, pin: Pin, mode: Mode) -> bool:
    return pin.allows(mode) and (pin.start is None or time_units(pin.start) == time_units(row.start))


def _without(jobs: list[Job], field: str, nothing: object = 0) -> list[Job]:
    zero: dict[str, Any] = {field: nothing}
    return [replace(job, operations=[replace(step, **zero) for step in job.operations]) for job in jobs]


def _last_tick(instance: Instance, scale: Scale, schedule: Schedule) -> int:
    """The model cuts long windows short, though never before its horizon."""
    tasks = zip(schedule.maintenance, instance.maintenance, strict=True)
    placed = (row.start for row, task in tasks if task.earliest_start < task.latest_start)
    waits = (step.wait for job in instance.jobs for step in job.operations)
    ends = (row.end + wait for row, wait in zip(schedule.operations, waits, strict=True))
    return time_units(max([*ends, *placed])) // scale.time_step


def _require_size(size: int) -> None:
    if size > _LARGEST_MODEL:
        raise _TooLargeError(f"its model would have about {size:,} variables, past the limit of {_LARGEST_MODEL:,}")


def _model(instance: Instance, scale: Scale, schedule: Schedule) -> ShopModel:
    shop, horizon = TickShop(instance, scale), _last_tick(instance, scale, schedule)
    _require_size(model_size(shop, horizon, pinned=True))
    times = scale.time_ticks(time for row in schedule.operations for time in (row.start, row.end)).tolist()
    return ShopModel(shop, horizon, spans=list(zip(times[::2], times[1::2], strict=True)))


def _evaluate(model: ShopModel, schedule: Schedule, budget: Budget) -> Plan | None:
    shop, rows = model.shop, enumerate(schedule.operations)
    modes = [next(m for m in shop.modes_of(index) if _names(row, shop.modes[m])) for index, row in rows]
    starts = shop.scale.time_ticks(row.start for row in schedule.operations)
    task_starts = shop.scale.time_ticks(row.start for row in schedule.maintenance)
    ends = shop.scale.time_ticks(row.end for row in schedule.operations).tolist()
    return model.evaluate(np.array(modes, np.int64), starts, task_starts, budget, ends)
