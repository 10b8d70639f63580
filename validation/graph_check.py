"""The graph as a check: no cycle, no arc shorter than its lag, and figures summed along the machines' chains."""

from collections.abc import Iterator

from hybridfjsp.models.numbers import ENERGY_UNITS, TIME_UNITS, power_units, show, time_units
from hybridfjsp.validation.graph import END, START, Arc, ScheduleGraph, Task
from hybridfjsp.validation.layout import Layout
from hybridfjsp.validation.verdict import Verdict, Violation

_MOST_IN_CYCLE = 30


def check_graph(layout: Layout) -> Verdict:
    graph = ScheduleGraph(layout)
    violations = (*layout.violations, *graph_violations(graph))
    if violations:
        return Verdict(violations)
    ends = [graph.tasks[job.name, len(job.operations)].end for job in graph.instance.jobs]
    jobs = zip(graph.instance.jobs, ends, strict=True)
    late = [max(0, end - time_units(job.due)) for job, end in jobs if job.due is not None]
    makespan = max(ends)
    energy = _energy(graph, makespan)
    return Verdict((), makespan / TIME_UNITS, energy / ENERGY_UNITS, sum(late) / TIME_UNITS if late else None)


def graph_violations(graph: ScheduleGraph) -> Iterator[Violation]:
    for cycle in graph.cycles():
        labels = [graph.tasks[node].label for node in cycle]
        shown = labels if len(labels) <= _MOST_IN_CYCLE else [*labels[:_MOST_IN_CYCLE], "..."]
        yield Violation("cycle", f"each of these must end before the next: {' -> '.join([*shown, labels[0]])}")
    for task in graph.tasks.values():
        if task.start + task.duration != task.end:
            yield Violation("duration", f"{task.label} must end at {_at(task.start + task.duration)}")
        if task.latest_start is not None and task.start > task.latest_start:
            yield Violation("window", f"{task.label} must start by {_at(task.latest_start)}")
    for arc in graph.arcs:
        ready = 0 if arc.source == START else graph.tasks[arc.source].end
        if arc.target != END and (task := graph.tasks[arc.target]).start < ready + arc.lag:
            after = "" if arc.source == START else f", after {graph.tasks[arc.source].label}"
            message = f"{task.label} starts at {_at(task.start)}, but cannot before {_at(ready + arc.lag)}{after}"
            yield Violation(_broken_rule(arc, task.start - ready), message)


def _broken_rule(arc: Arc, gap: int) -> str:
    if arc.kind == "machine":
        return "overlap" if gap < 0 and arc.source != START else "setup"
    if arc.trip and gap >= arc.lag - arc.trip:
        return "transport"
    return "precedence" if arc.kind == "job" else arc.kind


def _at(units: int) -> str:
    return show(units / TIME_UNITS)


def _energy(graph: ScheduleGraph, makespan: int) -> int:
    shop = graph.instance
    standby = (
        power_units(machine.idle_power) * _standby_time(graph.sequences[machine.name], shop.idle_policy, makespan)
        for machine in shop.machines
    )
    return (
        sum(task.duration * task.power for task in graph.tasks.values())
        + sum(arc.trip for arc in graph.arcs) * power_units(shop.transport.power)
        + sum(standby)
        + makespan * power_units(shop.base_power)
    )


def _standby_time(sequence: list[tuple[Task, int]], policy: str, makespan: int) -> int:
    """The gaps in a machine's chain while it is on. Setups lie in them, and draw the same power."""
    spans = [(task.start - setup, task.end) for task, setup in sequence if task.is_operation] or [(0, 0)]
    on = spans[0][0] if policy == "between_operations" else 0
    off = makespan if policy == "whole_horizon" else spans[-1][1]
    gaps = zip([0, *(task.end for task, _ in sequence)], [*(task.start for task, _ in sequence), off], strict=True)
    return sum(max(0, min(end, off) - max(begin, on)) for begin, end in gaps)
