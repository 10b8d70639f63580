"""Fits the maintenance into a schedule that lists none: exactly, and where it saves most idle energy."""

from itertools import pairwise

from ortools.sat.python import cp_model

from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.basics.numbers import TIME_UNITS, time_units
from hybridfjsp.models.calendar.open_time import OpenTime, Span
from hybridfjsp.models.cp.running import run_solver
from hybridfjsp.models.shop import wording
from hybridfjsp.models.shop.availability import Availability
from hybridfjsp.models.shop.parts import Maintenance
from hybridfjsp.models.shop.schedule import ScheduledMaintenance
from hybridfjsp.validation.rules.figures import switched_on
from hybridfjsp.validation.rules.layout import Layout, Run, ShopIndex
from hybridfjsp.validation.rules.verdict import Violation

Tasks = dict[int, Maintenance]
Starts = dict[int, cp_model.Domain]


def place_maintenance(layout: Layout, budget: Budget) -> tuple[list[ScheduledMaintenance], list[Violation]]:
    """The operations stay where they are, so each machine is a problem of its own."""
    index, violations = layout.index, []
    starts = {fixed.number: fixed.start for downtime in index.downtime.values() for fixed in downtime}
    by_machine: dict[str, Tasks] = {}
    for number, task in enumerate(index.instance.maintenance, 1):
        if number not in starts:
            by_machine.setdefault(task.machine, {})[number] = task
    makespan = max((run.leaves for run in layout.runs.values()), default=0)
    for machine, tasks in by_machine.items():
        available = index.availability[machine]
        free = _free_starts(tasks, _held(layout, layout.runs_on[machine]), available, makespan)
        if layout.now and (crowded := {number: tasks[number] for number in tasks if free[number].is_empty()}):
            among_facts = _free_starts(crowded, _held(layout, layout.open_runs_on[machine]), available, makespan)
            before_now = cp_model.Domain(0, layout.now - 1)  # what is past may overlap
            free |= {number: domain.intersection_with(before_now) for number, domain in among_facts.items()}
        try:
            best = _best_starts(tasks, free, available.work, switched_on(layout, machine, makespan), budget)
        except TimeoutError:
            message = f"time ran out before the tasks on {machine} were placed; list them, or allow more time"
            violations.append(Violation("undecided", message))
            continue
        if best is None:
            violations.append(_no_room(index, machine, _conflict(tasks, free, available.work, budget)))
        starts.update(best or {})
    placed = []
    for number, start in sorted(starts.items()):
        task = index.instance.maintenance[number - 1]
        end = start + time_units(task.duration)
        placed.append(ScheduledMaintenance(number, task.machine, start / TIME_UNITS, end / TIME_UNITS))
    return placed, violations


def _held(layout: Layout, runs: list[tuple[Run, int]]) -> list[Span]:
    return [(layout.begins[run.job, run.number], run.end) for run, _ in runs]


def _free_starts(tasks: Tasks, busy: list[Span], machine: Availability, makespan: int) -> Starts:
    """Once the operations are over and all repeats, no task need wait for more than a cycle after the one before."""
    settled = max(makespan, machine.work.regular_from, *(time_units(task.earliest_start) for task in tasks.values()))
    enough = settled + sum(time_units(task.duration) + machine.work.cycle for task in tasks.values())
    free = {}
    for number, task in tasks.items():
        earliest, latest, duration = map(time_units, (task.earliest_start, task.latest_start, task.duration))
        allowed = machine.for_task(earliest, latest, duration).starts(duration, earliest, min(latest, enough))
        blocked = [[begin - duration + 1, end - 1] for begin, end in busy if begin - duration + 1 < end]
        window = cp_model.Domain.from_intervals([list(span) for span in allowed])
        free[number] = window.intersection_with(cp_model.Domain.from_intervals(blocked).complement())
    return free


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


def _best_starts(tasks: Tasks, free: Starts, work: OpenTime, switched: Span, budget: Budget) -> dict[int, int] | None:
    model = cp_model.CpModel()
    starts, intervals, served = {}, [], []
    for number, task in tasks.items():
        if free[number].is_empty():
            return None
        duration = time_units(task.duration)
        lines = _savings(free[number], duration, work, switched)
        most = max(slope * end + offset for (slope, offset), spans in lines.items() for span in spans for end in span)
        starts[number] = start = model.new_int_var_from_domain(free[number], "")
        intervals.append(model.new_fixed_size_interval_var(start, duration, ""))
        saved, choices = model.new_int_var(0, most, ""), [model.new_bool_var("") for _ in lines]
        model.add_exactly_one(choices)
        for chosen, ((slope, offset), spans) in zip(choices, lines.items(), strict=True):
            model.add_linear_expression_in_domain(start, cp_model.Domain.from_intervals(spans)).only_enforce_if(chosen)
            model.add(saved == slope * start + offset).only_enforce_if(chosen)
        served.append(saved)
    model.add_no_overlap(intervals)
    model.maximize(sum(served))
    solver, status = run_solver(model, budget)
    if status not in (cp_model.OPTIMAL, cp_model.INFEASIBLE):
        raise TimeoutError
    return {number: solver.value(start) for number, start in starts.items()} if status == cp_model.OPTIMAL else None


def _conflict(tasks: Tasks, free: Starts, work: OpenTime, budget: Budget) -> Tasks:
    """Leaves out each task without which the rest still do not fit."""
    for number, task in tasks.items():
        if free[number].is_empty():
            return {number: task}
    for number in list(tasks):
        rest = {other: task for other, task in tasks.items() if other != number}
        try:
            tasks = rest if _best_starts(rest, free, work, (0, 0), budget) is None else tasks
        except TimeoutError:
            break
    return tasks


def _no_room(index: ShopIndex, machine: str, tasks: Tasks) -> Violation:
    *others, last = tasks
    if others:
        which = f"maintenance {', '.join(map(str, others))} and {last} on {machine}"
        return Violation("maintenance", f"the operations leave no room for all of {which} in their windows")
    task = tasks[last]
    earliest, latest = (index.at(time_units(time)) for time in (task.earliest_start, task.latest_start))
    needs = f"{wording.duration(index.instance, task.duration)} from a start between {earliest} and {latest}"
    which = f"maintenance {last}{f' ({task.name})' if task.name else ''} on {machine}"
    return Violation("maintenance", f"the operations leave no room for {which}: it needs {needs}")
