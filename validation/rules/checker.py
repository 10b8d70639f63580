"""The rule checker: each rule of the problem as one plain function."""

import math
from collections.abc import Iterator
from itertools import pairwise

from hybridfjsp.models.basics.numbers import show, time_units
from hybridfjsp.models.shop.schedule import Schedule
from hybridfjsp.validation.rules.figures import compute_figures
from hybridfjsp.validation.rules.fleet import wrong_trips
from hybridfjsp.validation.rules.layout import Layout, Run, Service, ShopIndex
from hybridfjsp.validation.rules.open_time import work_in_closed_time, work_in_downtime, wrong_pause
from hybridfjsp.validation.rules.past import wrong_past
from hybridfjsp.validation.rules.pools import overdrawn_pools
from hybridfjsp.validation.rules.verdict import OFF_SHIFT, Figures, Verdict, Violation

_MOST_OVERLAPS_PER_TASK = 10  # a schedule with everything at time 0 would otherwise list millions of pairs


def check_rules(layout: Layout) -> list[Violation]:
    of_jobs = wrong_past, _durations, _releases, _arrivals, _pins
    rules = *of_jobs, _windows, _machines, _instants, _downtime, work_in_closed_time, overdrawn_pools, wrong_trips
    return [*layout.violations, *(violation for rule in rules for violation in rule(layout))]


def grave_violations(layout: Layout) -> list[Violation]:
    """Those that keep a schedule from being drawn, explained or planned on from."""
    return [violation for violation in check_rules(layout) if violation.rule != OFF_SHIFT]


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


def _durations(layout: Layout) -> Iterator[Violation]:
    length = layout.index.length
    for run in layout.runs.values():
        if run.state:
            continue
        if run.pauses and run.start >= 0:
            if violation := wrong_pause(layout.index, run):
                yield violation
        elif run.end - run.start != run.time:
            needed = f"takes {length(run.time)} on {run.machine} at speed {run.speed}"
            yield Violation("duration", f"{run.label} lasts {length(run.end - run.start)}, but {needed}")
    for service in layout.services.values():
        if service.end - service.start != time_units(service.task.duration):
            lasts, takes = length(service.end - service.start), length(time_units(service.task.duration))
            yield Violation("duration", f"{service.label} lasts {lasts}, but takes {takes}")


def _releases(layout: Layout) -> Iterator[Violation]:
    """That of a job is on the leg from the origin, if its first operation has one."""
    at = layout.index.at
    for run in layout.runs.values():
        if run.state or not (run.step.release or run.step.after):
            continue
        starts = f"{run.label} starts at {at(run.start)}"
        if run.step.release and run.start < (release := time_units(run.step.release)):
            yield Violation("release", f"{starts}, before its release at {at(release)}")
        if run.step.after and run.number == 1 and run.start < (release := layout.index.releases[run.job]):
            yield Violation("release", f"{starts}, before the job's release at {at(release)}")


def _arrivals(layout: Layout) -> Iterator[Violation]:
    at = layout.index.at
    for run, source, ready, trip, feeder, _ in layout.legs:
        if run.state or run.start >= ready + trip:
            continue
        starts = f"{run.label} starts at {at(run.start)}"
        other = feeder.label if feeder and feeder.job != run.job else None
        if run.start >= ready:
            arrives = f"the workpiece of {other} arrives" if other else "it arrives"
            yield Violation("transport", f"{starts}, before {arrives} from {source} at {at(ready + trip)}")
        elif feeder is None:
            yield Violation("release", f"{starts}, before the job's release at {at(ready)}")
        elif run.start >= feeder.end:
            yield Violation("wait", f"{starts}, before the wait after {feeder.label} is over at {at(ready)}")
        elif other:
            yield Violation("assembly", f"{starts}, before {other}, which goes into it, ends at {at(feeder.end)}")
        else:
            yield Violation("precedence", f"{starts}, before the job's earlier work ends at {at(ready)}")


def _pins(layout: Layout) -> Iterator[Violation]:
    at = layout.index.at
    for run in layout.runs.values():
        if (pin := run.step.pin) is None or run.state:
            continue
        if pin.machine not in (None, run.machine):
            yield Violation("pin", f"{run.label} runs on {run.machine}, but is pinned to {pin.machine}")
        if pin.speed not in (None, run.speed):
            yield Violation("pin", f"{run.label} runs at speed {run.speed}, but is pinned to speed {pin.speed}")
        if pin.start is not None and (start := time_units(pin.start)) != run.start:
            yield Violation("pin", f"{run.label} starts at {at(run.start)}, but is pinned to {at(start)}")


def _windows(layout: Layout) -> Iterator[Violation]:
    at = layout.index.at
    for service in layout.services.values():
        earliest, latest = time_units(service.task.earliest_start), time_units(service.task.latest_start)
        if service.past and service.start < earliest == 0:  # a window is cut off at the shop's start
            continue
        if not earliest <= service.start <= latest:
            starts = f"{service.label} on {service.task.machine} starts at {at(service.start)}"
            yield Violation("window", f"{starts}, outside its window from {at(earliest)} to {at(latest)}")


def _machines(layout: Layout) -> Iterator[Violation]:
    index, begins = layout.index, layout.begins
    for machine, runs in layout.open_runs_on.items():
        spans: list[tuple[int, int, Run | Service]] = [(begins[run.job, run.number], run.end, run) for run, _ in runs]
        spans += [(s.start, s.end, s) for s in layout.services_on[machine] if not (s.fixed or s.past)]
        spans.sort(key=lambda span: span[:2])
        open_tasks: list[Run | Service] = _last_of_the_past(layout, machine)
        for begin, _, task in spans:
            if begin < 0 <= task.start:
                would = f"the setup for {task.label} on {machine} would begin"
                when = "" if index.instance.clock else f" at {index.at(begin)},"
                yield Violation("setup", f"{would}{when} before {index.at(0)}")
            open_tasks = [other for other in open_tasks if other.end > begin][-_MOST_OVERLAPS_PER_TASK:]
            for other in open_tasks:
                yield _clash(index, machine, other, task)
            open_tasks.append(task)


def _last_of_the_past(layout: Layout, machine: str) -> list[Run | Service]:
    """All new work waits for it."""
    past: list[Run | Service] = [run for run, _ in layout.runs_on[machine] if run.state]
    past += [service for service in layout.services_on[machine] if service.past]
    return sorted(past, key=lambda task: task.end)[-1:]


def _instants(layout: Layout) -> Iterator[Violation]:
    """Two operations of time 0 at one moment overlap nothing, but leave no time for a setup between them."""
    for machine, runs in layout.runs_on.items():
        for (before, _), (run, setup) in pairwise(runs):
            if setup and not run.state and before.start == before.end == run.start == run.end:
                yield _clash(layout.index, machine, before, run)


def _downtime(layout: Layout) -> Iterator[Violation]:
    return (_clash(layout.index, *collision) for collision in work_in_downtime(layout))


def _clash(index: ShopIndex, machine: str, one: Run | Service, other: Run | Service) -> Violation:
    first, second = sorted((one, other), key=lambda task: task[:2])
    if first.end <= second.start:
        gap = f"{first.label} ends at {index.at(first.end)} and {second.label} starts at {index.at(second.start)}"
        return Violation("setup", f"on {machine}, {gap}, which leaves too little time for the setup")
    spans = [f"{task.label} ({index.at(task.start)} to {index.at(task.end)})" for task in (first, second)]
    return Violation("overlap", f"on {machine}, {spans[0]} overlaps {spans[1]}")
