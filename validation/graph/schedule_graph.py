"""The disjunctive graph of a schedule: every order is taken from the schedule, every length from the shop."""

from collections.abc import Iterator
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING

import networkx as nx

from hybridfjsp.models.basics.numbers import power_units, time_units
from hybridfjsp.models.shop.parts import Operation
from hybridfjsp.validation.graph.arcs import END, START, Arc, Node, Task
from hybridfjsp.validation.graph.courses import courses, last_started, linked_order, loose_downtime
from hybridfjsp.validation.graph.shared import pool_arcs, tour_arcs, trip_node, without_circles
from hybridfjsp.validation.rules.layout import Layout, Ride, Run, Service

if TYPE_CHECKING:
    Graph = nx.DiGraph[Node]
else:
    Graph = nx.DiGraph


def pinned_start(step: Operation) -> int | None:
    return None if step.pin is None or step.pin.start is None else time_units(step.pin.start)


def _node(run: Run | None) -> Node:
    return START if run is None else (run.job, run.number)


def _fact(run: Run) -> Task:
    needs = run.end - run.start, run.time * run.power
    return Task((run.job, run.number), run.label, run.machine, run.start, run.end, *needs, is_past=True)


def _own_arcs(task: Task, step: Operation) -> Iterator[Arc]:
    if step.release:
        yield Arc(START, task.node, "material", time_units(step.release))
    if task.latest_start is not None:
        yield Arc(START, task.node, "pin", task.latest_start)


class ScheduleGraph:
    """`digraph` keeps the longest of the arcs between two nodes; `arcs` holds them all.

    Closed time is no node: `courses` tell how it delays the tasks that it touches.
    """

    def __init__(self, layout: Layout, *, strict: bool = False) -> None:
        self.index, self.instance = layout.index, layout.index.instance
        self.layout = layout
        loose = loose_downtime(layout)
        self.courses = courses(layout, loose, strict=strict)
        self.tasks: dict[Node, Task] = {}
        self.sequences: dict[str, list[tuple[Task, int]]] = {}
        for machine, runs in layout.runs_on.items():
            services = {service.number: self._maintenance(service) for service in layout.services_on[machine]}
            in_order = [(task, 0) for number, task in services.items() if number not in loose and not task.is_past]
            sequence = [*self._operations(machine, [run for run, _ in runs]), *in_order]
            self.sequences[machine] = sorted(sequence, key=lambda entry: (entry[0].start, entry[0].end))
            self.tasks.update((task.node, task) for task, _ in sequence)
            self.tasks.update((task.node, task) for task in services.values())
        self.tasks.update((label, _fact(run)) for label, run in layout.runs.items() if run.state)
        self.travel = 0  # of all workpieces, also of those whose trips are past and have no arc
        self.uncarried: list[str] = []  # operations that a workpiece reaches without a vehicle
        self.arcs = [*self._machine_arcs(), *self._job_arcs(), *self._past_arcs()]
        if shared := [*pool_arcs(layout), *tour_arcs(layout, self.tasks)]:
            self.arcs = without_circles([*self.arcs, *shared], self.tasks)

    @cached_property
    def digraph(self) -> Graph:
        digraph = Graph()
        digraph.add_nodes_from([START, *self.tasks, END])
        by_length = sorted(self.arcs, key=lambda arc: (self.weight(arc), not arc.is_shared))
        digraph.add_edges_from((arc.source, arc.target, {"arc": arc}) for arc in by_length)
        return digraph

    def _operations(self, machine: str, runs: list[Run]) -> Iterator[tuple[Task, int]]:
        facts, runs = [run for run in runs if run.state], [run for run in runs if not run.state]
        family = self.index.family_after(machine, facts[-1] if facts else None)
        for run, in_turn in zip(linked_order(self.layout, runs), runs, strict=True):
            setup = self.index.setup(machine, family, in_turn.family) + time_units(in_turn.step.setup)
            needs = run.time, run.time * run.power, pinned_start(run.step)
            yield Task((run.job, run.number), run.label, machine, run.start, run.end, *needs), setup
            family = in_turn.family

    def _maintenance(self, service: Service) -> Task:
        task, label, duration = service.task, service.label, time_units(service.task.duration)
        needs = duration, duration * power_units(task.power), time_units(task.latest_start), service.past
        return Task(label, label, task.machine, service.start, service.end, *needs)

    def _machine_arcs(self) -> Iterator[Arc]:
        for sequence in self.sequences.values():
            before: Node = START
            for task, setup in sequence:
                if before != START or setup:
                    yield Arc(before, task.node, "machine", setup)
                before = task.node
        for service in self.layout.services.values():
            if (opens := time_units(service.task.earliest_start)) or not service.past:  # it is cut off at time 0
                yield Arc(START, service.label, "window", opens)

    def _past_arcs(self) -> Iterator[Arc]:
        """Only the first new work on each machine needs arcs from the past: all other work follows it."""
        layout = self.layout
        yield from (Arc(START, task.node, "past", task.start) for task in self.tasks.values() if task.is_past)
        fixed = {service.label for service in layout.services.values() if service.fixed}
        for machine, sequence in self.sequences.items() if layout.now is not None else ():
            for task, setup in islice((entry for entry in sequence if entry[0].node not in fixed), 1):
                if last := last_started(layout, machine):
                    yield Arc(last, task.node, "machine", setup)
                if layout.now:
                    yield Arc(START, task.node, "now", layout.now)

    def _job_arcs(self) -> Iterator[Arc]:
        legs = self.layout.legs if self.layout.rides else ()
        rides = {(_node(leg.feeder), _node(leg.run)): leg.ride for leg in legs}
        for job in self.instance.jobs:
            before: Node = START
            place, wait = self.instance.transport.origin, time_units(job.release)
            for number, step in enumerate(job.operations, 1):
                task = self.tasks.get((job.name, number))
                if task is None:
                    place = None
                    continue
                own = Arc(before, task.node, "release" if before == START else "job", wait)
                ways = [(own, None if number == 1 and step.after else place)]
                for feeder in self._feeders(job.name, number) if step.after else ():
                    ways.append((Arc(_node(feeder), task.node, "feeder", feeder.leaves - feeder.end), feeder.machine))
                for arc, source in ways:
                    yield from self._way(arc, source, task, rides.get((arc.source, arc.target)))
                if not task.is_past:
                    yield from _own_arcs(task, step)
                before, place, wait = task.node, task.machine, time_units(step.wait)
            yield Arc(before, END, "finish", wait)

    def _feeders(self, job: str, number: int) -> Iterator[Run]:
        return filter(None, map(self.layout.runs.get, self.index.feeders[job, number]))

    def _way(self, arc: Arc, source: str | None, task: Task, ride: Ride | None) -> Iterator[Arc]:
        """A trip adds to the arc's lag, or with a vehicle becomes a node on it."""
        trip = self.index.travel(source, task.machine)
        self.travel += trip
        if task.is_past:
            return
        if ride is None:
            if self.index.fleet and source not in (None, task.machine):
                self.uncarried.append(task.label)
            yield arc._replace(lag=arc.lag + trip, trip=trip) if trip else arc
            return
        node, label = trip_node(ride), f"the trip from {source} to {task.machine} for {task.label}"
        vehicle = f"vehicle {ride.vehicle}"
        self.tasks[node] = Task(node, label, vehicle, ride.start, ride.end, trip, 0, None, ride.past, task.label)
        yield from (arc._replace(target=node), Arc(node, task.node, "trip"))
        if self.layout.now and not ride.past:
            yield Arc(START, node, "now", self.layout.now)

    def completions(self) -> list[int]:
        """Of the jobs, as scheduled."""
        return [self.listed_end(arc.source) + arc.lag for arc in self.arcs if arc.target == END]

    def listed_end(self, node: Node) -> int:
        return 0 if node == START else self.tasks[node].end

    def listed_reach(self, arc: Arc) -> int:
        return self.reach(arc, self.tasks[arc.source].start if arc.from_setup else self.listed_end(arc.source))

    def weight(self, arc: Arc) -> int:
        """From the start of its source to that of its target, where nothing closes."""
        return arc.lag if arc.from_setup else self.duration(arc.source) + arc.lag

    def duration(self, node: Node) -> int:
        return self.tasks[node].duration if node in self.tasks else 0

    def end(self, node: Node, start: int) -> int:
        return course.end(start) if (course := self.courses.get(node)) else start + self.duration(node)

    def reach(self, arc: Arc, since: int) -> int:
        """The arc lets its target start no sooner than this."""
        course = self.courses.get(arc.target) if arc.sets_up else None
        return course.set_up(since) if course else since + arc.lag

    def cycles(self) -> Iterator[list[str]]:
        """The labels of one cycle from each knot of tasks that wait for each other."""
        if nx.is_directed_acyclic_graph(self.digraph):
            return
        position = {node: index for index, node in enumerate(self.tasks)}
        knots = (knot for knot in nx.strongly_connected_components(self.digraph) if len(knot) > 1)
        for knot in knots:
            first = min(knot, key=position.__getitem__)
            second = next(node for node in self.digraph[first] if node in knot)
            yield [self.tasks[node].label for node in (first, *nx.shortest_path(self.digraph, second, first)[:-1])]
