"""The disjunctive graph of a schedule: each machine's order is taken from the schedule, every length from the shop."""

from collections.abc import Iterator
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

import networkx as nx

from hybridfjsp.models.numbers import power_units, time_units
from hybridfjsp.validation.layout import CLOSED, Layout, Run

Node = str | tuple[str, int]  # START, END, "maintenance 2", "closed time 7", or (job, operation)
START, END = "start", "end"

if TYPE_CHECKING:
    Graph = nx.DiGraph[Node]
else:
    Graph = nx.DiGraph


def is_closure(node: Node) -> bool:
    return isinstance(node, str) and node.startswith(CLOSED)


class Task(NamedTuple):
    """An operation or a maintenance task, in small units. `duration` is the shop's; `end` is what was listed."""

    node: Node
    label: str
    machine: str
    start: int
    end: int
    duration: int
    power: int
    latest_start: int | None = None  # only maintenance has one

    @property
    def is_operation(self) -> bool:
        return self.latest_start is None


class Arc(NamedTuple):
    """`target` starts no sooner than `lag` after `source` ends. `trip` is the part of the lag that is travel."""

    source: Node
    target: Node
    kind: str
    lag: int = 0
    trip: int = 0


class ScheduleGraph:
    """`digraph` keeps the longest of the arcs between two nodes; `arcs` holds them all."""

    def __init__(self, layout: Layout) -> None:
        self.instance = layout.index.instance
        self._layout = layout
        self.tasks: dict[Node, Task] = {}
        self.sequences: dict[str, list[tuple[Task, int]]] = {}
        runs: dict[str, list[Run]] = {machine.name: [] for machine in self.instance.machines}
        for run in layout.runs.values():
            runs[run.machine].append(run)
        for machine, listed in runs.items():
            sequence = [*self._operations(machine, listed), *self._maintenance(machine)]
            self.sequences[machine] = sorted(sequence, key=lambda entry: (entry[0].start, entry[0].end))
            self.tasks.update((task.node, task) for task, _ in sequence)
        self.arcs = [*self._machine_arcs(), *self._job_arcs()]
        self.digraph = Graph()
        self.digraph.add_nodes_from([START, *self.tasks, END])
        by_lag = sorted(self.arcs, key=lambda arc: arc.lag)
        self.digraph.add_edges_from((arc.source, arc.target, {"arc": arc}) for arc in by_lag)

    def _operations(self, machine: str, runs: list[Run]) -> Iterator[tuple[Task, int]]:
        families = [None, *(run.family for run in sorted(runs))]
        setups = [self._layout.index.setup(machine, before, after or "") for before, after in pairwise(families)]
        # Operations of time 0 at one moment are set up by family, but are linked by number, which makes no cycle.
        in_order = sorted(runs, key=lambda run: (run.start, run.end, run.number, run.job))
        for run, setup in zip(in_order, setups, strict=True):
            yield Task((run.job, run.number), run.label, machine, run.start, run.end, run.time, run.power), setup

    def _maintenance(self, machine: str) -> Iterator[tuple[Task, int]]:
        for service in self._layout.services_on[machine]:
            task, label = self.instance.tasks[service.number - 1], service.label
            needs = time_units(task.duration), power_units(task.power), time_units(task.latest_start)
            yield Task(label, label, machine, service.start, service.end, *needs), 0

    def _machine_arcs(self) -> Iterator[Arc]:
        for sequence in self.sequences.values():
            before: Node = START
            for task, setup in sequence:
                if before != START or setup:
                    yield Arc(before, task.node, "machine", setup)
                before = task.node
        for service in self._layout.services.values():
            opens = self.instance.tasks[service.number - 1].earliest_start
            yield Arc(START, service.label, "window", time_units(opens))

    def _job_arcs(self) -> Iterator[Arc]:
        trips = self._layout.index.trips
        for job in self.instance.jobs:
            before: Node = START
            place, wait = self.instance.transport.origin, time_units(job.release)
            for number in range(1, len(job.operations) + 1):
                task = self.tasks.get((job.name, number))
                if task is None:
                    place = None
                    continue
                trip = 0 if place is None else trips.get((place, task.machine), 0)
                yield Arc(before, task.node, "release" if before == START else "job", wait + trip, trip)
                before, place, wait = task.node, task.machine, 0
            yield Arc(before, END, "finish")

    def duration(self, node: Node) -> int:
        return self.tasks[node].duration if node in self.tasks else 0

    def cycles(self) -> Iterator[list[Node]]:
        """One cycle from each knot of tasks that wait for each other."""
        if nx.is_directed_acyclic_graph(self.digraph):
            return
        position = {node: index for index, node in enumerate(self.tasks)}
        knots = (knot for knot in nx.strongly_connected_components(self.digraph) if len(knot) > 1)
        for knot in knots:
            first = min(knot, key=position.__getitem__)
            second = next(node for node in self.digraph[first] if node in knot)
            yield [first, *nx.shortest_path(self.digraph, second, first)[:-1]]
