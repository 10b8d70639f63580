"""Fits the maintenance into a schedule that lists none: exactly, and where it saves most idle energy."""

import math
from itertools import pairwise

from ortools.sat.python import cp_model

from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.basics.numbers import TIME_UNITS, power_units, time_units
from hybridfjsp.models.calendar.open_time import OpenTime, Span
from hybridfjsp.models.cp.running import solved
from hybridfjsp.models.shop import wording
from hybridfjsp.models.shop.parts import Maintenance, Resource
from hybridfjsp.models.shop.schedule import ScheduledMaintenance
from hybridfjsp.validation.cp.shared import Hold, add_pool, capped, from_now_on
from hybridfjsp.validation.rules.figures import switched_on
from hybridfjsp.validation.rules.layout import Layout, Run, ShopIndex, Use, task_label
from hybridfjsp.validation.rules.rows import window_of
from hybridfjsp.validation.rules.verdict import Violation

Tasks = dict[int, Maintenance]


def place_maintenance(layout: Layout, budget: Budget) -> tuple[list[ScheduledMaintenance], list[Violation]]:
    """The operations stay where they are, so each machine is a problem of its own, unless its tasks need a crew."""
    index, violations = layout.index, []
    starts = {fixed.number: fixed.start for downtime in index.downtime.values() for fixed in downtime}
    movable = {number: task for number, task in enumerate(index.instance.maintenance, 1) if number not in starts}
    crewed = {task.machine for task in movable.values() if task.needs}
    groups: dict[str | None, Tasks] = {}
    for number, task in movable.items():
        groups.setdefault(None if task.machine in crewed else task.machine, {})[number] = task
    makespan = max((run.leaves for run in layout.runs.values()), default=0)
    for tasks in groups.values():
        room = _Room(layout, tasks, makespan)
        try:
            best = room.best_starts(tasks, budget)
        except TimeoutError:
            message = f"time ran out before the tasks on {_machines(tasks)} were placed; list them, or allow more time"
            violations.append(Violation("undecided", message))
            continue
        if best is None:
            violations.append(_no_room(index, room.conflict(tasks, budget)))
        starts.update(best or {})
    placed = []
    for number, start in sorted(starts.items()):
        task = index.instance.maintenance[number - 1]
        end = start + time_units(task.duration)
        placed.append(ScheduledMaintenance(number, task.machine, start / TIME_UNITS, end / TIME_UNITS))
    return placed, violations


class _Room:
    """What the operations and the fixed downtime leave to some tasks."""

    def __init__(self, layout: Layout, tasks: Tasks, makespan: int) -> None:
        self._layout, index = layout, layout.index
        self._switched = {task.machine: switched_on(layout, task.machine, makespan) for task in tasks.values()}
        self._idle_power = {machine.name: power_units(machine.idle_power) for machine in index.instance.machines}
        needed = {name for task in tasks.values() for name in task.needs}
        self._taken = {pool: self._load(pool) for pool in index.instance.resources if pool.name in needed}
        # Once the operations are over and all repeats, no task need wait for more than a cycle after the one before.
        works = [index.available(task.machine, task.needs).work for task in tasks.values()]
        settled = [
            makespan,
            *(work.regular_from for work in works),
            *(time_units(t.earliest_start) for t in tasks.values()),
        ]
        settled += [end for holds in self._taken.values() for _, end, _ in holds[-1:]]
        self._enough = max(settled) + sum(time_units(t.duration) for t in tasks.values()) + sum(w.cycle for w in works)
        self._free = {number: self._free_starts(task) for number, task in tasks.items()}

    def _load(self, pool: Resource) -> list[Hold]:
        layout = self._layout
        downtime = (fixed for listed in layout.index.downtime.values() for fixed in listed)
        fixed = [Use(each.start, each.end, each.task.needs.get(pool.name, 0), each) for each in downtime]
        return capped(from_now_on([*layout.uses[pool.name], *fixed], layout.now), pool.capacity)

    def _free_starts(self, task: Maintenance) -> cp_model.Domain:
        layout = self._layout
        free = self._starts_beside(task, layout.runs_on[task.machine])
        if layout.now and free.is_empty():  # what is past may overlap
            before_now = cp_model.Domain(0, layout.now - 1)
            return self._starts_beside(task, layout.open_runs_on[task.machine]).intersection_with(before_now)
        return free

    def _starts_beside(self, task: Maintenance, runs: list[tuple[Run, int]]) -> cp_model.Domain:
        earliest, latest, duration = window_of(task)
        allowed = self._layout.index.periods_for(task).starts(duration, earliest, min(latest, self._enough))
        busy = ((self._layout.begins[run.job, run.number], run.end) for run, _ in runs)
        blocked = [[begin - duration + 1, end - 1] for begin, end in busy if begin - duration + 1 < end]
        window = cp_model.Domain.from_intervals([list(span) for span in allowed])
        return window.intersection_with(cp_model.Domain.from_intervals(blocked).complement())

    def best_starts(self, tasks: Tasks, budget: Budget, *, saving: bool = True) -> dict[int, int] | None:
        if any(self._free[number].is_empty() for number in tasks):
            return None
        model = cp_model.CpModel()
        starts = {number: model.new_int_var_from_domain(self._free[number], "") for number in tasks}
        spans = [
            (model.new_fixed_size_interval_var(starts[n], time_units(t.duration), ""), t) for n, t in tasks.items()
        ]
        for machine in self._switched:
            model.add_no_overlap(span for span, task in spans if task.machine == machine)
        for pool, holds in self._taken.items():
            crews = [(span, task.needs[pool.name]) for span, task in spans if pool.name in task.needs and task.duration]
            add_pool(model, pool.capacity, holds, crews)
        if saving:
            powers = [self._idle_power[task.machine] for task in tasks.values()]
            weights = [power // step for power in powers] if (step := math.gcd(*powers)) else [1] * len(powers)
            saved = [self._saved(model, starts[number], number, task) for number, task in tasks.items()]
            model.maximize(cp_model.LinearExpr.weighted_sum(saved, weights))
        solver = solved(model, budget)
        return None if solver is None else {number: solver.value(start) for number, start in starts.items()}

    def _saved(
        self, model: cp_model.CpModel, start: cp_model.IntVar, number: int, task: Maintenance
    ) -> cp_model.IntVar:
        work = self._layout.index.availability[task.machine].work
        lines = _savings(self._free[number], time_units(task.duration), work, self._switched[task.machine])
        most = max(slope * end + offset for (slope, offset), spans in lines.items() for span in spans for end in span)
        saved, choices = model.new_int_var(0, most, ""), [model.new_bool_var("") for _ in lines]
        model.add_exactly_one(choices)
        for chosen, ((slope, offset), spans) in zip(choices, lines.items(), strict=True):
            model.add_linear_expression_in_domain(start, cp_model.Domain.from_intervals(spans)).only_enforce_if(chosen)
            model.add(saved == slope * start + offset).only_enforce_if(chosen)
        return saved

    def conflict(self, tasks: Tasks, budget: Budget) -> Tasks:
        """Leaves out each task without which the rest still do not fit."""
        for number, task in tasks.items():
            if self._free[number].is_empty():
                return {number: task}
        for number in list(tasks):
            rest = {other: task for other, task in tasks.items() if other != number}
            try:
                tasks = rest if self.best_starts(rest, budget, saving=False) is None else tasks
            except TimeoutError:
                break
        return tasks


def _savings(free: cp_model.Domain, duration: int, work: OpenTime, switched: Span) -> dict[Span, list[list[int]]]:
    """The idle time that a task covers, as lines in its start: by slope and offset, the ranges where each holds."""
    (on, off), ends = switched, free.flattened_intervals()
    lines: dict[Span, list[list[int]]] = {}
    for first, last in zip(ends[::2], ends[1::2], strict=True):
        edges = [edge for period in work.between(max(first, on), min(last + duration, off)) for edge in period]
        bends = {start for edge in edges for start in (edge - duration, edge) if first < start < last}
        for low, high in pairwise([first, *sorted(bends), last]):
            at_low, at_high = (work.open_between(max(start, on), min(start + duration, off)) for start in (low, high))
            slope = (at_high - at_low) // max(1, high - low)
            lines.setdefault((slope, at_low - slope * low), []).append([low, high])
    return lines


def _machines(tasks: Tasks) -> str:
    return " and ".join(dict.fromkeys(task.machine for task in tasks.values()))


def _no_room(index: ShopIndex, tasks: Tasks) -> Violation:
    *others, last = tasks
    pools = " and ".join(dict.fromkeys(name for task in tasks.values() for name in task.needs))
    where = f"on {_machines(tasks)}" + (f" with {pools}" if pools else "")
    if others:
        which = f"maintenance {', '.join(map(str, others))} and {last} {where}"
        return Violation("maintenance", f"the operations leave no room for all of {which} in their windows")
    task = tasks[last]
    earliest, latest = (index.at(time_units(time)) for time in (task.earliest_start, task.latest_start))
    needs = f"{wording.duration(index.instance, task.duration)} from a start between {earliest} and {latest}"
    return Violation(
        "maintenance", f"the operations leave no room for {task_label(last, task)} {where}: it needs {needs}"
    )
