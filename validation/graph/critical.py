"""Heads, tails, slack and the critical path of a schedule's disjunctive graph."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, pairwise
from typing import NamedTuple

from hybridfjsp.models.basics.errors import InputError
from hybridfjsp.models.basics.numbers import TIME_UNITS
from hybridfjsp.models.calendar.open_time import FOREVER
from hybridfjsp.validation.graph.arcs import END, START, Arc, Node
from hybridfjsp.validation.graph.check import graph_violations
from hybridfjsp.validation.graph.schedule_graph import Graph, ScheduleGraph


class Step(NamedTuple):
    """A task on the critical path. `head` is its earliest start, and `start` the scheduled one.

    `waits_for` is "job", "feeder", "machine", the "resource" named by `pool`, "vehicle", "trip", or a moment: the
    job's "release", the operation's own ("material"), its "pin", a "window", "now", or the "past" start of work that is
    done or running. `lag` is the wait and the trip, the setup, the empty drive, or that moment; `trip` is the part of
    it that is travel. `delay` is the further wait for open time before the `head`, and `pause` that after it.

    `kind` is "operation", "maintenance", a vehicle's "trip" that `leads_to` an operation, or "setup": the path leaves
    such an operation at its start, with the people who set it up.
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
    delay: float = 0
    pause: float = 0
    kind: str = "operation"
    pool: str | None = None
    leads_to: str | None = None


@dataclass(frozen=True)
class CriticalPath:
    """The longest chain of tasks. `length` is below `makespan` only if work starts later than it could.

    `last_wait` lies between the end of the last step and the completion of its job.
    """

    steps: tuple[Step, ...]
    length: float
    makespan: float
    last_wait: float = 0

    @property
    def blocks(self) -> tuple[tuple[Step, ...], ...]:
        """The stretches of the path that stay on one machine or vehicle."""
        return tuple(tuple(block) for _, block in groupby(self.steps, lambda step: (step.machine, step.kind == "trip")))

    def __iter__(self) -> Iterator[Step]:
        return iter(self.steps)

    def __len__(self) -> int:
        return len(self.steps)


class Timing:
    """Earliest and latest times, in small units. A graph with a cycle has none, and raises `InputError`."""

    def __init__(self, graph: ScheduleGraph) -> None:
        self._graph = graph
        self._order = _in_order(graph)
        self.makespan = max(graph.completions())
        self._arriving: dict[Node, list[Arc]] = {node: [] for node in self._order}
        for arc in graph.arcs:
            self._arriving[arc.target].append(arc)
        self.heads: dict[Node, int] = {}
        self._ends: dict[Node, int] = {}
        for node in self._order:
            ready = max(map(self._reach, self._arriving[node]), default=0)
            head = course.earliest(ready) if (course := graph.courses.get(node)) else ready
            if head < FOREVER:
                self.heads[node], self._ends[node] = head, graph.end(node, head)
            else:  # only in an invalid schedule: the machine never opens again
                self.heads[node], self._ends[node] = ready, ready + graph.duration(node)

    def _since(self, arc: Arc) -> int:
        return (self.heads if arc.from_setup else self._ends)[arc.source]

    def _reach(self, arc: Arc) -> int:
        reach = self._graph.reach(arc, self._since(arc))
        return reach if reach < FOREVER else self._since(arc) + arc.lag

    @cached_property
    def _last_starts(self) -> dict[Node, int]:
        """Those that keep the critical path's length. Maintenance that no operation follows has none."""
        return self._backwards(self.heads[END], {})

    @cached_property
    def latest_starts(self) -> dict[Node, int]:
        """With the schedule's own makespan, every maintenance task still in its window, and every pin kept."""
        graph, tasks = self._graph, self._graph.tasks.values()
        limits = {task.node: graph.end(task.node, task.latest_start) for task in tasks if task.latest_start is not None}
        return self._backwards(self.makespan, limits | {task.node: task.end for task in tasks if task.is_past})

    def _backwards(self, end: int, latest_ends: dict[Node, int]) -> dict[Node, int]:
        graph, limits, starts = self._graph, {END: end} | latest_ends, {}
        handed_on: dict[Node, int] = {}  # by when a setup must be over
        for node in (node for node in reversed(self._order) if node in limits):
            course = graph.courses.get(node)
            start = course.latest(limits[node]) if course else -1
            start = start if start >= 0 else limits[node] - graph.duration(node)
            if start > (by := handed_on.get(node, start)):
                start = sooner if course and (sooner := course.last_start(by)) >= 0 else by
            starts[node] = start
            for arc in self._arriving[node]:
                limit = course.begin(start) if course and arc.sets_up else start - arc.lag
                bounds = handed_on if arc.from_setup else limits
                bounds[arc.source] = min(limit, bounds.get(arc.source, limit))
        return starts

    def critical_path(self) -> CriticalPath:
        arcs = list(self._arcs_backwards())[::-1]
        times = (units / TIME_UNITS for units in (self.heads[END], self.makespan, arcs[-1].lag))
        return CriticalPath(tuple(self._step(*pair) for pair in pairwise(arcs)), *times)

    def _arcs_backwards(self) -> Iterator[Arc]:
        def weight(arc: Arc) -> tuple[int, bool]:
            return self._reach(arc), not arc.is_shared

        node: Node = END
        while node != START:
            arriving = {arc.source: arc for arc in sorted(self._arriving[node], key=weight)}.values()
            arc = max(arriving, key=lambda arc: (weight(arc), arc.source == START, arc.kind == "machine"))
            yield arc
            node = arc.source

    def _step(self, arc: Arc, onward: Arc) -> Step:
        task = self._graph.tasks[arc.target]
        if onward.from_setup:
            task = task._replace(end=task.start, duration=0)
        head = self.heads[task.node]
        delay, pause = head - self._since(arc) - arc.lag, self._since(onward) - head - task.duration
        start, end, earliest, duration, lag, trip, delayed, paused = (
            units / TIME_UNITS for units in (task.start, task.end, head, task.duration, arc.lag, arc.trip, delay, pause)
        )
        kind = "setup" if onward.from_setup else task.kind
        rest = arc.kind, lag, trip, delayed, paused, kind, arc.pool, task.leads_to
        return Step(task.node, task.label, task.machine, start, end, earliest, duration, *rest)

    def times_of(self, node: Node) -> dict[str, float | None]:
        head, last = self.heads[node], self._last_starts.get(node)
        tail = None if last is None else self.heads[END] - self._graph.end(node, last)
        slack = None if last is None else last - head
        times = {"head": head, "tail": tail, "slack": slack, "latest_start": self.latest_starts[node]}
        return {name: None if units is None else units / TIME_UNITS for name, units in times.items()}


def _in_order(graph: ScheduleGraph) -> list[Node]:
    """Without networkx, whose graph would take longer to build than the whole timing."""
    following: dict[Node, list[Node]] = {node: [] for node in (START, *graph.tasks, END)}
    waiting = dict.fromkeys(following, 0)
    for arc in graph.arcs:
        following[arc.source].append(arc.target)
        waiting[arc.target] += 1
    order = [node for node, count in waiting.items() if not count]
    for node in order:
        for target in following[node]:
            waiting[target] -= 1
            if not waiting[target]:
                order.append(target)
    if len(order) < len(following):
        raise InputError(f"the schedule has no critical path; {next(graph_violations(graph))}")
    return order


def annotated(graph: ScheduleGraph) -> Graph:
    """The graph in the shop's units, for users. With a cycle it has no heads, tails or slack."""
    result = Graph(cycles=list(graph.cycles()))
    result.add_node(START, kind=START, duration=0.0)
    for node, task in graph.tasks.items():
        times = {name: getattr(task, name) / TIME_UNITS for name in ("start", "end", "duration")}
        result.add_node(node, kind=task.kind, label=task.label, machine=task.machine, **times)
    result.add_node(END, kind=END, duration=0.0)
    for source, target, data in graph.digraph.edges(data=True):
        arc = data["arc"]
        weight = graph.weight(arc) / TIME_UNITS
        result.add_edge(source, target, kind=arc.kind, lag=arc.lag / TIME_UNITS, weight=weight)
        if arc.pool:
            result.edges[source, target]["pool"] = arc.pool
    if not result.graph["cycles"]:
        timing = Timing(graph)
        for node, attributes in result.nodes(data=True):
            attributes.update(timing.times_of(node))
    return result
