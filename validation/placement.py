"""Fits the maintenance into a schedule that lists none: exactly, and where it saves most idle energy."""

from ortools.sat.python import cp_model

from hybridfjsp.models.budget import Budget
from hybridfjsp.models.cp.running import run_solver
from hybridfjsp.models.numbers import TIME_UNITS, show, time_units
from hybridfjsp.models.parts import Maintenance
from hybridfjsp.models.schedule import ScheduledMaintenance
from hybridfjsp.validation.figures import switched_on
from hybridfjsp.validation.layout import Layout
from hybridfjsp.validation.verdict import Violation

Span = tuple[int, int]
Tasks = dict[int, Maintenance]


def place_maintenance(layout: Layout, budget: Budget) -> tuple[list[ScheduledMaintenance], list[Violation]]:
    """The operations stay where they are, so each machine is a problem of its own."""
    instance = layout.index.instance
    by_machine: dict[str, Tasks] = {}
    for number, task in enumerate(instance.tasks[: len(instance.maintenance)], 1):
        by_machine.setdefault(task.machine, {})[number] = task
    makespan = max((run.end for run in layout.runs.values()), default=0)
    placed, violations = [], []
    for machine, tasks in by_machine.items():
        busy = [(run.start - setup, run.end) for run, setup in layout.runs_on[machine]]
        busy += [(service.start, service.end) for service in layout.services_on[machine] if service.closed]
        try:
            starts = _best_starts(tasks, busy, switched_on(layout, machine, makespan), budget)
        except TimeoutError:
            message = f"time ran out before the tasks on {machine} were placed; list them, or allow more time"
            violations.append(Violation("undecided", message))
            continue
        if starts is None:
            violations.append(_no_room(machine, _conflict(tasks, busy, budget)))
        for number, start in (starts or {}).items():
            end = start + time_units(tasks[number].duration)
            placed.append(ScheduledMaintenance(number, machine, start / TIME_UNITS, end / TIME_UNITS))
    return sorted(placed), violations


def _free_starts(task: Maintenance, busy: list[Span]) -> cp_model.Domain:
    duration = time_units(task.duration)
    blocked = [[begin - duration + 1, end - 1] for begin, end in busy if begin - duration + 1 < end]
    window = cp_model.Domain(time_units(task.earliest_start), time_units(task.latest_start))
    return window.intersection_with(cp_model.Domain.from_intervals(blocked).complement())


def _best_starts(tasks: Tasks, busy: list[Span], switched: Span, budget: Budget) -> dict[int, int] | None:
    model, (on, off) = cp_model.CpModel(), switched
    starts, intervals, served = {}, [], []
    for number, task in tasks.items():
        free, duration = _free_starts(task, busy), time_units(task.duration)
        if free.is_empty():
            return None
        starts[number] = start = model.new_int_var_from_domain(free, "")
        intervals.append(model.new_fixed_size_interval_var(start, duration, ""))
        inside, while_on = model.new_bool_var(""), model.new_int_var(0, max(0, min(duration, off - on)), "")
        model.add(while_on <= inside * duration)
        model.add(while_on <= off - start).only_enforce_if(inside)
        model.add(while_on <= start + duration - on).only_enforce_if(inside)
        served.append(while_on)
    model.add_no_overlap(intervals)
    model.maximize(sum(served))
    solver, status = run_solver(model, budget)
    if status not in (cp_model.OPTIMAL, cp_model.INFEASIBLE):
        raise TimeoutError
    return {number: solver.value(start) for number, start in starts.items()} if status == cp_model.OPTIMAL else None


def _conflict(tasks: Tasks, busy: list[Span], budget: Budget) -> Tasks:
    """Leaves out each task without which the rest still do not fit."""
    for number, task in tasks.items():
        if _free_starts(task, busy).is_empty():
            return {number: task}
    for number in list(tasks):
        rest = {other: task for other, task in tasks.items() if other != number}
        try:
            tasks = rest if _best_starts(rest, busy, (0, 0), budget) is None else tasks
        except TimeoutError:
            break
    return tasks


def _no_room(machine: str, tasks: Tasks) -> Violation:
    *others, last = tasks
    if others:
        which = f"maintenance {', '.join(map(str, others))} and {last} on {machine}"
        return Violation("maintenance", f"the operations leave no room for all of {which} in their windows")
    task = tasks[last]
    needs = f"{show(task.duration)} from a start between {show(task.earliest_start)} and {show(task.latest_start)}"
    return Violation(
        "maintenance", f"the operations leave no room for maintenance {last} on {machine}: it needs {needs}"
    )
