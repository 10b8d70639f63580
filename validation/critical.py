"""Heads, tails, slack and the critical path of a schedule's disjunctive graph."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

import networkx as nx

from hybridfjsp.models.errors import InputError
from hybridfjsp.models.numbers import TIME_UNITS
from hybridfjsp.validation.graph import END, START, Arc, Graph, Node, ScheduleGraph, is_closure
from hybridfjsp.validation.graph_check import graph_violations


class Step(NamedTuple):
    """A task on the critical path. `head` is its earliest start, and `start` the scheduled one.

    `waits_for` is "release", "window", "job" or "machine". `lag` is the release time, the window's opening, the trip
    or the setup; `trip` is the part of it that is travel.
    """

    node: Node
    label: str
    machine: str
    start: float
    end: float
    head: float
    duration: float
    waits_for: str
    lag: float
    trip: float


@dataclass(frozen=True)
class CriticalPath:
    """The longest chain of tasks. `length` is below `makespan` only if work starts later than it could."""

    steps: tuple[Step, ...]
    length: float
    makespan: float

    @property
    def blocks(self) -> tuple[tuple[Step, ...], ...]:
        """The stretches of the path that stay on one machine."""
        return tuple(tuple(block) for _, block in groupby(self.steps, lambda step: step.machine))

    def __iter__(self) -> Iterator[Step]:
        return iter(self.steps)

    def __len__(self) -> int:
        return len(self.steps)


class Timing:
    """Longest paths, in small units. A graph with a cycle has none, and raises `InputError`."""

    def __init__(self, graph: ScheduleGraph) -> None:
        self._graph = graph
        try:
            self._order = list(nx.topological_sort(graph.digraph))
        except nx.NetworkXUnfeasible:
            raise InputError(f"the schedule has no critical path; {next(graph_violations(graph))}") from None
        self.makespan = max((task.end for task in graph.tasks.values() if task.is_operation), default=0)
        self.heads = dict.fromkeys(self._order, 0)
        for node in self._order:
            for arc in self._leaving(node):
                self.heads[arc.target] = max(self.heads[arc.target], self._reach(arc))

    def _leaving(self, node: Node) -> list[Arc]:
        return [data["arc"] for data in self._graph.digraph.succ[node].values()]

    def _reach(self, arc: Arc) -> int:
        return self.heads[arc.source] + self._graph.duration(arc.source) + arc.lag

    @cached_property
    def tails(self) -> dict[Node, int]:
        """From a task's end to the last operation's. Maintenance that no operation follows has none."""
        tails: dict[Node, int] = {END: 0}
        for node in reversed(self._order):
            onward = [arc for arc in self._leaving(node) if arc.target in tails]
            if onward:
                tails[node] = max(arc.lag + self._graph.duration(arc.target) + tails[arc.target] for arc in onward)
        return tails

    @cached_property
    def latest_starts(self) -> dict[Node, int]:
        """With the schedule's own makespan, and every maintenance task still in its window."""
        latest: dict[Node, int] = {END: self.makespan}
        for node in reversed(self._order):
            limits = [latest[arc.target] - arc.lag - self._graph.duration(node) for arc in self._leaving(node)]
            if (task := self._graph.tasks.get(node)) and task.latest_start is not None:
                limits.append(task.latest_start)
            latest[node] = min(limits, default=self.makespan)
        return latest

    def critical_path(self) -> CriticalPath:
        steps = [self._step(arc) for arc in reversed(list(self._arcs_backwards())) if arc.target != END]
        return CriticalPath(tuple(steps), self.heads[END] / TIME_UNITS, self.makespan / TIME_UNITS)

    def _arcs_backwards(self) -> Iterator[Arc]:
        node: Node = END
        while node != START:
            arriving: list[Arc] = [data["arc"] for data in self._graph.digraph.pred[node].values()]
            arc = max(arriving, key=lambda arc: (self._reach(arc), arc.source == START, arc.kind == "machine"))
            yield arc
            node = arc.source

    def _step(self, arc: Arc) -> Step:
        task = self._graph.tasks[arc.target]
        start, end, head, duration, lag, trip = (
            units / TIME_UNITS
            for units in (task.start, task.end, self.heads[task.node], task.duration, arc.lag, arc.trip)
        )
        return Step(task.node, task.label, task.machine, start, end, head, duration, arc.kind, lag, trip)

    def times_of(self, node: Node) -> dict[str, float | None]:
        head, tail = self.heads[node], self.tails.get(node)
        slack = None if tail is None else self.heads[END] - head - self._graph.duration(node) - tail
        times = {"head": head, "tail": tail, "slack": slack, "latest_start": self.latest_starts[node]}
        return {name: None if units is None else units / TIME_UNITS for name, units in times.items()}


def annotated(graph: ScheduleGraph) -> Graph:
    """The graph in the shop's units, for users. With a cycle it has no heads, tails or slack."""
    labels = ([graph.tasks[node].label for node in cycle] for cycle in graph.cycles())
    result = Graph(cycles=list(labels))
    result.add_node(START, kind=START, duration=0.0)
    for node, task in graph.tasks.items():
        times = {name: getattr(task, name) / TIME_UNITS for name in ("start", "end", "duration")}
        kind = "operation" if task.is_operation else "closure" if is_closure(node) else "maintenance"
        result.add_node(node, kind=kind, label=task.label, machine=task.machine, **times)
    result.add_node(END, kind=END, duration=0.0)
    for source, target, data in graph.digraph.edges(data=True):
        arc = data["arc"]
        weight = (graph.duration(source) + arc.lag) / TIME_UNITS
        result.add_edge(source, target, kind=arc.kind, lag=arc.lag / TIME_UNITS, weight=weight)
    if not result.graph["cycles"]:
        timing = Timing(graph)
        for node, attributes in result.nodes(data=True):
            attributes.update(timing.times_of(node))
    return result
