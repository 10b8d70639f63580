"""The critical path of a valid schedule in one pass. A graph for each schedule of a large front takes too long."""

from collections.abc import Iterator
from typing import NamedTuple

from hybridfjsp.models.basics.numbers import TIME_UNITS, time_units
from hybridfjsp.validation.graph.arcs import START, Node
from hybridfjsp.validation.graph.courses import courses, last_started, linked_order, loose_downtime
from hybridfjsp.validation.graph.critical import Timing
from hybridfjsp.validation.graph.schedule_graph import ScheduleGraph, pinned_start
from hybridfjsp.validation.rules.layout import Layout


class CriticalChain(NamedTuple):
    nodes: set[Node]
    length: float


class _Task(NamedTuple):
    """Tasks sort after all that they wait for. `wait` is the least time since `after` ended."""

    start: int
    end: int
    is_service: bool
    number: int
    node: Node
    machine: str
    setup: int
    after: Node
    wait: int
    not_before: int = 0


def critical_chain(layout: Layout) -> CriticalChain:
    """The path that `Timing` finds: of equal waits, that for the start counts first, then that for the machine."""
    if layout.index.feeders or layout.index.fleet or layout.uses:  # their arcs follow no order of starts
        path = Timing(ScheduleGraph(layout)).critical_path()
        return CriticalChain({step.node for step in path}, path.length)
    ends: dict[Node, int] = {label: run.end for label, run in layout.runs.items() if run.state}
    ends.update((service.label, service.end) for service in layout.services.values() if service.past)
    waits_for: dict[Node, Node] = dict.fromkeys(ends, START)
    started = {machine: last for machine in layout.runs_on if ends and (last := last_started(layout, machine))}
    fixed = {service.label for service in layout.services.values() if service.fixed}
    ends[START] = 0
    last_on: dict[str, Node] = {}
    at_work: set[str] = set()
    loose = loose_downtime(layout)
    course_of = courses(layout, loose)
    for start, end, _, _, node, machine, setup, after, wait, not_before in sorted(_tasks(layout, loose)):
        head, before, course = ends[after] + wait, last_on.get(machine, START), course_of.get(node)
        if layout.now and node not in fixed and machine not in at_work:
            not_before = max(not_before, layout.now)
        if not_before and not_before >= head:
            head, after = not_before, START
        if node not in fixed:
            at_work.add(machine)
            before = max(before, started.pop(machine, before), key=ends.__getitem__)
        free = course.set_up(ends[before]) if course else ends[before] + setup
        if free > head or (free == head and after != START and (before != START or setup)):
            head, after = free, before
        ends[node] = course.end(course.earliest(head)) if course else head + end - start
        waits_for[node], last_on[machine] = after, node
    final = (layout.runs[job.name, len(job.operations)] for job in layout.index.instance.jobs)
    completions = {(run.job, run.number): ends[run.job, run.number] + run.leaves - run.end for run in final}
    node = max(completions, key=completions.__getitem__)
    chain = CriticalChain(set(), completions[node] / TIME_UNITS)
    while node != START:
        chain.nodes.add(node)
        node = waits_for[node]
    return chain


def _tasks(layout: Layout, loose: set[int]) -> Iterator[_Task]:
    setups = {  # of several operations of time 0 at one moment, the first by number takes the first setup
        (run.job, run.number): setup
        for runs in (layout.open_runs_on.values() if layout.index.has_setups else ())
        for run, (_, setup) in zip(linked_order(layout, [run for run, _ in runs]), runs, strict=True)
    }
    for run, _, ready, trip, *_ in (leg for leg in layout.legs if not leg.run.state):
        node, before = (run.job, run.number), layout.runs.get((run.job, run.number - 1))
        after, wait = ((run.job, before.number), ready + trip - before.end) if before else (START, ready + trip)
        not_before = max(time_units(run.step.release), pinned_start(run.step) or 0)
        yield _Task(
            run.start, run.end, False, run.number, node, run.machine, setups.get(node, 0), after, wait, not_before
        )
    for service in (service for service in layout.services.values() if not (service.number in loose or service.past)):
        machine, opens = service.task.machine, time_units(service.task.earliest_start)
        yield _Task(service.start, service.end, True, service.number, service.label, machine, 0, START, opens)
