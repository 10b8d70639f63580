"""Checks schedules from any source, and gives their graph and critical path."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING

from hybridfjsp.io import schedule_from_frame
from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.basics.errors import InputError
from hybridfjsp.models.basics.limits import MAX_NUMBER
from hybridfjsp.models.basics.numbers import show
from hybridfjsp.models.shop.instance import Instance, changed_copy
from hybridfjsp.models.shop.parts import Maintenance
from hybridfjsp.models.shop.result import StatedBounds
from hybridfjsp.models.shop.schedule import Schedule, ScheduledMaintenance, ScheduledOperation, Trip
from hybridfjsp.models.ticks.plan import OBJECTIVES
from hybridfjsp.validation.completion import matched_layout
from hybridfjsp.validation.cp.check import without_fleet
from hybridfjsp.validation.cp.filling import filled
from hybridfjsp.validation.graph.critical import CriticalPath, Timing, annotated
from hybridfjsp.validation.graph.schedule_graph import Graph, ScheduleGraph
from hybridfjsp.validation.rules.layout import Layout, ShopIndex
from hybridfjsp.validation.rules.verdict import Violation
from hybridfjsp.validation.three_checks import CP_SECONDS, Checker, Validation

if TYPE_CHECKING:
    import pandas as pd

_TOLERANCE = 1e-6


def validate(instance: Instance, schedule: "Schedule | pd.DataFrame") -> Validation:
    """Runs the rule checker, the graph and CP-SAT. Lists every violation, and recomputes the objectives.

    A table needs the columns job, operation, machine, start and end. Where no maintenance is listed, the schedule
    is valid if the tasks still fit; where a fleet has no tours, if some can be found.
    """
    return validate_front(instance, [as_schedule(instance, schedule)], StatedBounds())[0]


def validate_front(
    instance: Instance, front: Sequence[Schedule], bounds: StatedBounds, seconds: float = CP_SECONDS
) -> list[Validation]:
    """`seconds` is what the CP-SAT check may take for the whole front."""
    checker, budget = _FittingChecker(instance), Budget(seconds)
    findings = [checker.validate(schedule, budget) for schedule in front]
    return [
        replace(finding, violations=tuple(_beaten_bounds(finding, front, findings, bounds))) if finding else finding
        for finding in findings
    ]


def disjunctive_graph(instance: Instance, schedule: "Schedule | pd.DataFrame") -> Graph:
    """The schedule as a networkx graph, with each task's head, tail and slack.

    Nodes are "start", "end", (job, operation) and names such as "maintenance 2" or "trip 5".
    `graph.graph["cycles"]` lists the tasks that wait for each other, if any do.
    """
    return annotated(ScheduleGraph(complete_layout(instance, schedule)))


def critical_path(instance: Instance, schedule: "Schedule | pd.DataFrame") -> CriticalPath:
    """The chain of tasks that decides how soon the schedule can end, given each machine's order."""
    return Timing(ScheduleGraph(complete_layout(instance, schedule))).critical_path()


def complete_layout(instance: Instance, schedule: "Schedule | pd.DataFrame") -> Layout:
    """Every operation and task, matched to the shop. Maintenance and tours are found if none are listed."""
    layout = matched_layout(ShopIndex(instance), as_schedule(instance, schedule))
    if layout.violations:
        raise InputError(f"the schedule does not fit the shop ({layout.violations[0]}); validate lists all its faults")
    return layout


class _FittingChecker:
    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._checker = Checker(instance)
        self._checker_of_the_rest = cache(self._without)

    def _without(self, maintenance: bool, fleet: bool) -> Checker:
        """Operations pause for fixed downtime, so it stays. Other tasks shrink to nothing, but keep their numbers."""
        shop = without_fleet(self._instance) if fleet else self._instance
        tasks = [
            Maintenance(task.machine, 0, 0, 0) if maintenance and task.earliest_start < task.latest_start else task
            for task in shop.maintenance
        ]
        return Checker(changed_copy(shop, maintenance=tasks))

    def validate(self, schedule: Schedule, budget: Budget) -> Validation:
        done = filled(self._checker.index, schedule)
        if done.unplaced or done.unrouted:
            checker = self._checker_of_the_rest(bool(done.unplaced), bool(done.unrouted))
            rest = replace(done.schedule, makespan=None, energy=None, tardiness=None)
            rest = filled(checker.index, replace(rest, maintenance=())).schedule if done.unplaced else rest
            finding = checker.validate(rest, budget.seconds_left)
            violations = *finding.violations, *done.unplaced, *done.unrouted
            return Validation(violations, checks=finding.checks, facts=finding.facts)
        finding = self._checker.validate(done.schedule, budget.seconds_left)
        if done.could_take(schedule.energy, finding.energy):
            finding = self._checker.validate(replace(done.schedule, energy=None), budget.seconds_left)
        placed = () if schedule.maintenance else tuple(done.schedule.maintenance)
        trips = () if any(schedule.vehicles) else tuple(zip(done.schedule.trips, done.schedule.vehicles, strict=False))
        return replace(finding, placed_maintenance=placed, placed_trips=trips)


def as_schedule(instance: Instance, schedule: "Schedule | pd.DataFrame") -> Schedule:
    if not isinstance(schedule, Schedule):
        if not hasattr(schedule, "columns"):
            kind = type(schedule).__name__
            raise InputError(f"the schedule is a {kind}; give a Schedule, such as result.recommended, or a DataFrame")
        return schedule_from_frame(schedule, instance)
    rows: list[ScheduledOperation | ScheduledMaintenance | Trip] = [*schedule.operations, *schedule.maintenance]
    for row in [*rows, *schedule.trips]:
        if not (abs(row.start) <= MAX_NUMBER and abs(row.end) <= MAX_NUMBER):
            raise InputError(f"{row}: give a start and an end that are numbers up to {MAX_NUMBER:,}")
    return schedule


def _beaten_bounds(
    finding: Validation, front: Sequence[Schedule], findings: Sequence[Validation], bounds: StatedBounds
) -> Iterator[Violation]:
    stated = [(name, bounds.least[name], f"the {name} bound") for name in OBJECTIVES if name in bounds.least]
    kinds = {"energy_bound": ("makespan", "energy")}  # each bounds its second among those as good in its first
    if len(bounds.objectives) == 2 and set(bounds.objectives) <= set(OBJECTIVES):
        kinds["front_bound"] = bounds.objectives[0], bounds.objectives[1]
    for number, (schedule, other) in enumerate(zip(front, findings, strict=True), 1):
        whose = "its" if other is finding else f"schedule {number}'s"
        for kind, (given, bounded) in kinds.items():
            covered = getattr(other if other.makespan is not None else schedule, given)
            bound = getattr(schedule, kind)
            if bound is not None and covered is not None and (getattr(finding, given) or 0) <= covered:
                stated.append((bounded, bound, f"{whose} {kind}"))
    for name, bound, label in stated:
        value = getattr(finding, name)
        if value is not None and value < bound - max(_TOLERANCE, 1e-14 * value):
            message = f"the schedule keeps every rule with {name} {show(value)}, so {label} of {show(bound)} is false"
            yield Violation("bound", message)
