"""Why jobs are late: for each, the longest stretch in which no machine works on it."""

from collections.abc import Iterator
from typing import NamedTuple

from hybridfjsp.checking.phrases import closed_time, how_long, when
from hybridfjsp.models.basics.numbers import TIME_UNITS, amount, time_units
from hybridfjsp.models.shop.schedule import Label
from hybridfjsp.models.shop.wording import due_text
from hybridfjsp.validation.graph.arcs import Arc, Node
from hybridfjsp.validation.graph.schedule_graph import ScheduleGraph
from hybridfjsp.validation.rules.layout import Leg, Run

_MOST_LATE_JOBS = 8
_DEEPEST_ASSEMBLY = 3


class _Wait(NamedTuple):
    length: int
    words: str
    feeder: Run | None = None


def tell_late_jobs(graph: ScheduleGraph) -> Iterator[str]:
    instance, layout, causes = graph.instance, graph.layout, _Causes(graph)
    ends = {job.name: layout.runs[job.name, len(job.operations)].leaves for job in instance.jobs}
    delays = [(ends[job.name] - time_units(job.due), job, job.due) for job in instance.jobs if job.due is not None]
    late = sorted((each for each in delays if each[0] > 0), key=lambda each: (-each[0] * each[1].weight, -each[0]))
    for delay, job, due in late[:_MOST_LATE_JOBS]:
        told = f"{job.name} ends at {when(instance, ends[job.name] / TIME_UNITS)}, "
        told += f"{how_long(instance, delay / TIME_UNITS, with_unit=True)} late"
        told += f" for {due_text(instance, due)}" if instance.clock else ""
        told += f" at weight {amount(job.weight)}" if job.weight != 1 else ""
        yield f"{told}; {causes.of(layout.runs[job.name, len(job.operations)])}."
    if len(late) > _MOST_LATE_JOBS:
        yield f"{len(late) - _MOST_LATE_JOBS:,} more are late."


class _Causes:
    """All from now on."""

    def __init__(self, graph: ScheduleGraph) -> None:
        self._graph, self._layout, self._instance = graph, graph.layout, graph.instance
        self._now = graph.layout.now or 0
        self._legs: dict[Label, list[Leg]] = {}
        for leg in graph.layout.legs:
            self._legs.setdefault((leg.run.job, leg.run.number), []).append(leg)
        self._arriving: dict[Node, list[Arc]] = {}
        for arc in graph.arcs:
            self._arriving.setdefault(arc.target, []).append(arc)

    def of(self, last: Run, depth: int = 0) -> str:
        """Why a job gets no sooner to the end of this operation."""
        runs = [self._layout.runs[last.job, number] for number in range(1, last.number + 1)]
        longest, cause, feeder = max(self._waits(runs), key=lambda wait: wait.length)
        if longest > 0:
            if feeder is None or feeder.state or depth == _DEEPEST_ASSEMBLY:
                return cause
            return f"{cause}; as for {feeder.job}, {self.of(feeder, depth + 1)}"
        if last.state:
            return "it is done" if last.state == "done" else "its last operation is running"
        return "it waits no more" if self._now else "it never waits"

    def _when(self, units: int) -> str:
        return when(self._instance, units / TIME_UNITS)

    def _how_long(self, units: int) -> str:
        return how_long(self._instance, units / TIME_UNITS)

    def _waits(self, runs: list[Run]) -> Iterator[_Wait]:
        ready = max(self._layout.index.releases[runs[0].job], self._now)
        for run in runs:
            name = f"operation {run.step.id or run.number}"
            if run.state is None:
                yield from self._waits_before(run, name, ready)
            cools = f"after {name} it cools or is at an outside step until {self._when(run.leaves)}"
            yield _Wait(run.leaves - max(run.end, self._now), cools)
            ready = max(run.leaves, self._now)

    def _waits_before(self, run: Run, name: str, ready: int) -> Iterator[_Wait]:
        legs, release = self._legs[run.job, run.number], time_units(run.step.release)
        last = max(legs, key=lambda leg: leg.ready)
        if (feeder := last.feeder) and feeder.job != run.job and last.ready > max(ready, release):
            told = f"{name} waits for {feeder.label}, which goes into it and is ready at {self._when(last.ready)}"
            yield _Wait(last.ready - ready, told, feeder)
            ready = last.ready
        if release > ready:
            yield _Wait(release - ready, f"{name} waits for material until {self._when(release)}")
            ready = release
        ride = max((leg.ride for leg in legs if leg.ride), key=lambda ride: ride.end, default=None)
        if ride and (fetched := ride.free + ride.empty) > ready:
            yield _Wait(fetched - ready, f"{name} waits for vehicle {ride.vehicle} until {self._when(fetched)}")
            ready = fetched
        if run.step.pin and run.step.pin.start is not None:
            yield _Wait(run.start - ready, f"{name} is pinned to {self._when(run.start)}")
        else:
            queue = f"its longest wait, trip included, is {self._how_long(run.start - ready)}"
            yield _Wait(run.start - ready, f"{queue} for {self._awaited(run, ready)}")

    def _awaited(self, run: Run, since: int) -> str:
        """The pool that is the last to let it start, or else its machine."""
        graph = self._graph
        arc = max(self._arriving[run.job, run.number], key=lambda arc: (graph.listed_reach(arc), not arc.is_shared))
        if arc.pool:
            holder = graph.tasks[arc.source]
            return f"{arc.pool} (busy with {'the setup for ' * arc.from_setup}{holder.label} on {holder.machine})"
        is_set_up = self._layout.begins[run.job, run.number] < run.start
        owners = [run.machine, *run.needs, *(self._layout.index.setters[run.machine] if is_set_up else ())]
        closed = {
            name: closed_time(self._instance, name, since / TIME_UNITS, run.start / TIME_UNITS) for name in owners
        }
        if not closed[owner := max(closed, key=closed.__getitem__)]:
            return run.machine
        return f"{owner}, which is closed for {how_long(self._instance, closed[owner])} of it"
