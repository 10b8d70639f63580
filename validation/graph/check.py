"""The graph as a check: no cycle, no arc shorter than its lag, and figures summed along the machines' chains."""

from collections.abc import Iterator
from itertools import accumulate, pairwise

from hybridfjsp.models.basics.numbers import (
    ENERGY_UNITS,
    TARDINESS_UNITS,
    TIME_UNITS,
    power_units,
    time_units,
    weight_units,
)
from hybridfjsp.models.calendar.open_time import FOREVER
from hybridfjsp.models.shop.parts import Mode
from hybridfjsp.validation.graph.arcs import END, START, Arc
from hybridfjsp.validation.graph.schedule_graph import ScheduleGraph
from hybridfjsp.validation.graph.shared import trip_node
from hybridfjsp.validation.rules.layout import Layout
from hybridfjsp.validation.rules.verdict import Verdict, Violation

_MOST_IN_CYCLE = 30


def check_graph(layout: Layout) -> Verdict:
    graph = ScheduleGraph(layout, strict=True)
    violations = (*layout.violations, *_pinned_modes(layout), *_loose_trips(graph), *graph_violations(graph))
    if violations:
        return Verdict(violations)
    ends = graph.completions()
    jobs = zip(graph.instance.jobs, ends, strict=True)
    late = [weight_units(job.weight) * max(0, end - time_units(job.due)) for job, end in jobs if job.due is not None]
    makespan = max(0, *ends)
    energy = _energy(graph, makespan)
    return Verdict((), makespan / TIME_UNITS, energy / ENERGY_UNITS, sum(late) / TARDINESS_UNITS if late else None)


def _pinned_modes(layout: Layout) -> Iterator[Violation]:
    for run in layout.runs.values():
        if run.step.pin and not run.state and not run.step.pin.allows(Mode(run.machine, 0, speed=run.speed)):
            yield Violation("pin", f"{run.label} is not on the machine, or at the speed, that it is pinned to")


def _loose_trips(graph: ScheduleGraph) -> Iterator[Violation]:
    for label in graph.uncarried:
        yield Violation("trip", f"a workpiece for {label} has no trip")
    for ride in graph.layout.rides:
        task, target = graph.tasks.get(trip_node(ride)), graph.tasks.get((ride.job, ride.number))
        if task is None and not (target and target.is_past):
            yield Violation("trip", f"{trip_node(ride)} lies on no arc")
        elif task and not 1 <= ride.vehicle <= graph.index.fleet:
            yield Violation("vehicle", f"{task.label} has no vehicle of the fleet")


def graph_violations(graph: ScheduleGraph) -> Iterator[Violation]:
    at = graph.index.at
    for labels in graph.cycles():
        shown = labels if len(labels) <= _MOST_IN_CYCLE else [*labels[:_MOST_IN_CYCLE], "..."]
        yield Violation("cycle", f"each of these must end before the next: {' -> '.join([*shown, labels[0]])}")
    for task in graph.tasks.values():
        if (course := graph.courses.get(task.node)) and (possible := course.earliest(task.start)) != task.start:
            later = f"the next start in open time is {at(possible)}" if possible < FOREVER else "no later start fits"
            yield Violation("shift", f"{task.label} cannot start at {at(task.start)}; {later}")
        elif (end := graph.end(task.node, task.start)) != task.end:
            yield Violation("trip" if task.leads_to else "duration", f"{task.label} must end at {at(end)}")
        if task.latest_start is not None and task.start > task.latest_start:
            yield Violation(
                "pin" if task.is_operation else "window", f"{task.label} must start by {at(task.latest_start)}"
            )
    for arc in graph.arcs:
        if arc.target != END and (task := graph.tasks[arc.target]).start < (reach := graph.listed_reach(arc)):
            after = "" if arc.source == START else f", after {graph.tasks[arc.source].label}"
            message = f"{task.label} starts at {at(task.start)}, but cannot before {at(reach)}{after}"
            rule = _broken_rule(arc, task.start - graph.listed_end(arc.source))
            yield Violation("trip" if task.leads_to and rule != "vehicle" else rule, message)


def _broken_rule(arc: Arc, gap: int) -> str:
    if arc.kind == "machine":
        return "overlap" if gap < 0 and arc.source != START else "setup"
    if arc.is_shared:
        return arc.kind
    if arc.trip and gap >= arc.lag - arc.trip:
        return "transport"
    if arc.kind in ("job", "feeder"):
        return "wait" if gap >= 0 else "precedence" if arc.kind == "job" else "assembly"
    return {"material": "release", "now": "past"}.get(arc.kind, arc.kind)


def _energy(graph: ScheduleGraph, makespan: int) -> int:
    shop = graph.instance
    standby = (
        power_units(machine.idle_power) * _standby_time(graph, machine.name, makespan) for machine in shop.machines
    )
    return (
        sum(task.energy for task in graph.tasks.values())
        + graph.travel * power_units(shop.transport.power)
        + _empty_drives(graph.layout) * graph.index.empty_power
        + sum(standby)
        + makespan * power_units(shop.base_power)
    )


def _empty_drives(layout: Layout) -> int:
    origin, travel = layout.index.instance.transport.origin, layout.index.travel
    return sum(
        travel(origin, tour[0].source) + sum(travel(one.target, other.source) for one, other in pairwise(tour))
        for tour in layout.tours.values()
    )


def _standby_time(graph: ScheduleGraph, machine: str, makespan: int) -> int:
    """The open time in the gaps of a machine's chain while it is on. Setups lie in them, and draw the same power.

    So does the open time in which an operation pauses for people.
    """
    sequence, policy = graph.sequences[machine], graph.instance.idle_policy
    operations = [(task, setup) for task, setup in sequence if task.is_operation]
    facts = [run for run, _ in graph.layout.runs_on[machine] if run.state]
    on = 0
    if facts and policy == "between_operations":
        on = min(graph.layout.begins[run.job, run.number] for run in facts)
    elif operations and policy == "between_operations":
        first, setup = operations[0]
        on = course.begin(first.start) if (course := graph.courses.get(first.node)) else first.start - setup
    ends = [0, *(run.end for run in facts), *(task.end for task, _ in operations)]
    off = makespan if policy == "whole_horizon" else max(ends)
    past = [span for run in facts for span in graph.index.busy(run)]
    past += [task[:2] for task in graph.layout.services_on[machine] if task.past]
    spans = sorted([*past, *((task.start, task.end) for task, _ in sequence)])
    gaps = zip(
        accumulate((end for _, end in spans), max, initial=0), [*(start for start, _ in spans), off], strict=True
    )
    work = graph.index.availability[machine].work
    paused = sum(max(0, work.open_between(task.start, task.end) - task.duration) for task, _ in operations)
    return paused + sum(work.open_between(max(begin, on), min(end, off)) for begin, end in gaps if begin < end)
