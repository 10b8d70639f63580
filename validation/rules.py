"""The rule checker: each rule of the problem as one plain function."""

import math
from collections.abc import Iterator
from itertools import pairwise

from hybridfjsp.models.numbers import TIME_UNITS, show, time_units
from hybridfjsp.models.schedule import Schedule
from hybridfjsp.validation.figures import compute_figures
from hybridfjsp.validation.layout import Layout, Run, Service
from hybridfjsp.validation.verdict import Figures, Verdict, Violation

_MOST_OVERLAPS_PER_TASK = 10  # a schedule with everything at time 0 would otherwise list millions of pairs


def check_rules(layout: Layout) -> list[Violation]:
    rules = (_durations, _arrivals, _windows, _machines, _instants)
    return [*layout.violations, *(violation for rule in rules for violation in rule(layout))]


def check_claims(schedule: Schedule, figures: Figures | Verdict) -> list[Violation]:
    """Holds the figures that a schedule states against the true ones."""
    violations = []
    for name in ("makespan", "energy", "tardiness"):
        claimed, true = getattr(schedule, name), getattr(figures, name) or 0
        if claimed is not None and not math.isclose(claimed, true, rel_tol=1e-14, abs_tol=1e-6):
            violations.append(Violation(name, f"the schedule states {show(claimed)}, but its {name} is {show(true)}"))
    return violations


def check_schedule(layout: Layout, schedule: Schedule) -> tuple[list[Violation], Figures | None]:
    """All violations, and the true figures. A schedule that breaks a rule has no figures."""
    violations = check_rules(layout)
    if violations:
        return violations, None
    figures = compute_figures(layout)
    return check_claims(schedule, figures), figures


def _at(units: int) -> str:
    return show(units / TIME_UNITS)


def _durations(layout: Layout) -> Iterator[Violation]:
    for run in layout.runs.values():
        if run.end - run.start != run.time:
            needed = f"takes {_at(run.time)} on {run.machine} at speed {run.speed}"
            yield Violation("duration", f"{run.label} lasts {_at(run.end - run.start)}, but {needed}")
    for service in layout.services.values():
        duration = layout.index.instance.tasks[service.number - 1].duration
        if service.end - service.start != time_units(duration):
            lasts = _at(service.end - service.start)
            yield Violation("duration", f"{service.label} lasts {lasts}, but takes {show(duration)}")


def _arrivals(layout: Layout) -> Iterator[Violation]:
    for run, source, ready, trip in layout.legs:
        if run.start >= ready + trip:
            continue
        starts = f"{run.label} starts at {_at(run.start)}"
        if run.start >= ready:
            yield Violation("transport", f"{starts}, before it arrives from {source} at {_at(ready + trip)}")
        elif run.number == 1:
            yield Violation("release", f"{starts}, before the job's release at {_at(ready)}")
        else:
            yield Violation("precedence", f"{starts}, before the job's earlier work ends at {_at(ready)}")


def _windows(layout: Layout) -> Iterator[Violation]:
    for service in layout.services.values():
        task = layout.index.instance.tasks[service.number - 1]
        if not time_units(task.earliest_start) <= service.start <= time_units(task.latest_start):
            window = f"its window from {show(task.earliest_start)} to {show(task.latest_start)}"
            yield Violation(
                "window", f"{service.label} on {task.machine} starts at {_at(service.start)}, outside {window}"
            )


def _machines(layout: Layout) -> Iterator[Violation]:
    for machine, runs in layout.runs_on.items():
        spans: list[tuple[int, int, Run | Service]] = [(run.start - setup, run.end, run) for run, setup in runs]
        spans += [(service.start, service.end, service) for service in layout.services_on[machine]]
        spans.sort(key=lambda span: span[:2])
        open_tasks: list[Run | Service] = []
        for begin, _, task in spans:
            if begin < 0 <= task.start:
                yield Violation(
                    "setup", f"the setup for {task.label} on {machine} would begin at {_at(begin)}, before 0"
                )
            open_tasks = [other for other in open_tasks if other.end > begin][-_MOST_OVERLAPS_PER_TASK:]
            for other in open_tasks:
                yield _clash(machine, other, task)
            open_tasks.append(task)


def _instants(layout: Layout) -> Iterator[Violation]:
    """Two operations of time 0 at one moment overlap nothing, but leave no time for a setup between them."""
    for machine, runs in layout.runs_on.items():
        for (before, _), (run, setup) in pairwise(runs):
            if setup and before.start == before.end == run.start == run.end:
                yield _clash(machine, before, run)


def _clash(machine: str, one: Run | Service, other: Run | Service) -> Violation:
    first, second = sorted((one, other), key=lambda task: task[:2])
    if first.end <= second.start:
        gap = f"{first.label} ends at {_at(first.end)} and {second.label} starts at {_at(second.start)}"
        return Violation("setup", f"on {machine}, {gap}, which leaves too little time for the setup")
    if (isinstance(first, Service) and first.closed) or (isinstance(second, Service) and second.closed):
        closure, task = (first, second) if isinstance(first, Service) and first.closed else (second, first)
        closed = f"{machine} is closed from {_at(closure.start)} to {_at(closure.end)}"
        return Violation("shift", f"{task.label} runs from {_at(task.start)} to {_at(task.end)}, but {closed}")
    spans = [f"{task.label} ({_at(task.start)} to {_at(task.end)})" for task in (first, second)]
    return Violation("overlap", f"on {machine}, {spans[0]} overlaps {spans[1]}")
