"""Checks schedules from any source, and gives their graph and critical path."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from hybridfjsp.io import schedule_from_frame
from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.basics.errors import InputError
from hybridfjsp.models.basics.limits import MAX_NUMBER
from hybridfjsp.models.basics.numbers import show
from hybridfjsp.models.shop.instance import Instance, changed_copy
from hybridfjsp.models.shop.parts import Maintenance
from hybridfjsp.models.shop.schedule import Schedule, ScheduledMaintenance, ScheduledOperation
from hybridfjsp.models.ticks.plan import OBJECTIVES
from hybridfjsp.validation.completion import matched_layout
from hybridfjsp.validation.cp.placement import place_maintenance
from hybridfjsp.validation.graph.critical import CriticalPath, Timing, annotated
from hybridfjsp.validation.graph.schedule_graph import Graph, ScheduleGraph
from hybridfjsp.validation.rules.layout import Layout, ShopIndex, lay_out
from hybridfjsp.validation.rules.verdict import Violation
from hybridfjsp.validation.three_checks import CP_SECONDS, Checker, Validation

if TYPE_CHECKING:
    import pandas as pd

_TOLERANCE = 1e-6


def validate(instance: Instance, schedule: "Schedule | pd.DataFrame") -> Validation:
    """Runs the rule checker, the graph and CP-SAT. Lists every violation, and recomputes the objectives.

    A table needs the columns job, operation, machine, start and end. Where no maintenance is listed, the schedule
    is valid if the tasks still fit.
    """
    return validate_front(instance, [as_schedule(instance, schedule)])[0]


def validate_front(
    instance: Instance,
    front: Sequence[Schedule],
    bounds: Mapping[str, float] | None = None,
    seconds: float = CP_SECONDS,
) -> list[Validation]:
    """`seconds` is what the CP-SAT check may take for the whole front."""
    checker, budget = _FittingChecker(instance), Budget(seconds)
    findings = [checker.validate(schedule, budget) for schedule in front]
    return [
        replace(finding, violations=tuple(_beaten_bounds(finding, front, findings, bounds or {})))
        if finding
        else finding
        for finding in findings
    ]


def disjunctive_graph(instance: Instance, schedule: "Schedule | pd.DataFrame") -> Graph:
    """The schedule as a networkx graph, with each task's head, tail and slack.

    Nodes are "start", "end", (job, operation) and names such as "maintenance 2". `graph.graph["cycles"]` lists the
    tasks that wait for each other, if any do.
    """
    return annotated(ScheduleGraph(complete_layout(instance, schedule)))


def critical_path(instance: Instance, schedule: "Schedule | pd.DataFrame") -> CriticalPath:
    """The chain of tasks that decides how soon the schedule can end, given each machine's order."""
    return Timing(ScheduleGraph(complete_layout(instance, schedule))).critical_path()


def complete_layout(instance: Instance, schedule: "Schedule | pd.DataFrame") -> Layout:
    """Every operation and task, matched to the shop. Maintenance is placed if none is listed."""
    layout = matched_layout(ShopIndex(instance), as_schedule(instance, schedule))
    if layout.violations:
        raise InputError(f"the schedule does not fit the shop ({layout.violations[0]}); validate lists all its faults")
    return layout


class _FittingChecker:
    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._checker = Checker(instance)

    @cached_property
    def _with_downtime_only(self) -> Checker:
        """Operations pause for fixed downtime, so it stays. Other tasks shrink to nothing, but keep their numbers."""
        tasks = [
            task if task.earliest_start == task.latest_start else Maintenance(task.machine, 0, 0, 0)
            for task in self._instance.maintenance
        ]
        return Checker(changed_copy(self._instance, maintenance=tasks))

    def validate(self, schedule: Schedule, budget: Budget) -> Validation:
        if schedule.maintenance or not self._instance.maintenance:
            return self._checker.validate(schedule, budget.seconds_left)
        placing = Budget(max(CP_SECONDS, budget.seconds_left))
        placed, misfits = place_maintenance(lay_out(self._checker.index, schedule), placing)
        if misfits:
            checker, operations = (
                self._with_downtime_only,
                Schedule(schedule.operations, states=schedule.states, now=schedule.now),
            )
            downtime, _ = place_maintenance(lay_out(checker.index, operations), placing)
            finding = checker.validate(replace(operations, maintenance=downtime), budget.seconds_left)
            return Validation((*finding.violations, *misfits), checks=finding.checks, facts=finding.facts)
        completed = replace(schedule, maintenance=placed)
        finding = self._checker.validate(completed, budget.seconds_left)
        if self._may_be_placed_otherwise(schedule.energy, finding.energy):
            finding = self._checker.validate(replace(completed, energy=None), budget.seconds_left)
        return replace(finding, placed_maintenance=tuple(placed))

    def _may_be_placed_otherwise(self, stated: float | None, best: float | None) -> bool:
        """A worse placement loses at most the idle energy that the tasks can save."""
        idle_power = {machine.name: machine.idle_power for machine in self._instance.machines}
        saving = sum(task.duration * idle_power[task.machine] for task in self._instance.maintenance)
        return stated is not None and best is not None and best < stated <= best + saving + _TOLERANCE


def as_schedule(instance: Instance, schedule: "Schedule | pd.DataFrame") -> Schedule:
    if not isinstance(schedule, Schedule):
        if not hasattr(schedule, "columns"):
            kind = type(schedule).__name__
            raise InputError(f"the schedule is a {kind}; give a Schedule, such as result.recommended, or a DataFrame")
        return schedule_from_frame(schedule, instance)
    rows: list[ScheduledOperation | ScheduledMaintenance] = [*schedule.operations, *schedule.maintenance]
    for row in rows:
        if not (abs(row.start) <= MAX_NUMBER and abs(row.end) <= MAX_NUMBER):
            raise InputError(f"{row}: give a start and an end that are numbers up to {MAX_NUMBER:,}")
    return schedule


def _beaten_bounds(
    finding: Validation, front: Sequence[Schedule], findings: Sequence[Validation], bounds: Mapping[str, float]
) -> Iterator[Violation]:
    stated = [(name, bounds[name], f"the {name} bound") for name in OBJECTIVES if name in bounds]
    for number, (schedule, other) in enumerate(zip(front, findings, strict=True), 1):
        covered = other.makespan if other.makespan is not None else schedule.makespan
        if schedule.energy_bound is not None and covered is not None and (finding.makespan or 0) <= covered:
            whose = "its" if other is finding else f"schedule {number}'s"
            stated.append(("energy", schedule.energy_bound, f"{whose} energy_bound"))
    for name, bound, label in stated:
        value = getattr(finding, name)
        if value is not None and value < bound - max(_TOLERANCE, 1e-14 * value):
            message = f"the schedule keeps every rule with {name} {show(value)}, so {label} of {show(bound)} is false"
            yield Violation("bound", message)
