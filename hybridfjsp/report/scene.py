"""What the page and the figures draw. Every number comes from the checks, whatever a file may state."""

from dataclasses import replace
from functools import cached_property
from itertools import islice

from hybridfjsp.choosing.lateness import late_jobs
from hybridfjsp.models.basics.errors import InputError, warn
from hybridfjsp.models.basics.numbers import TIME_UNITS, time_units
from hybridfjsp.models.calendar.open_time import OpenTime
from hybridfjsp.models.shop.instance import Instance, operation_ids
from hybridfjsp.models.shop.moves import moved
from hybridfjsp.models.shop.parts import NOTHING, Needs
from hybridfjsp.models.shop.result import Result
from hybridfjsp.models.shop.schedule import Schedule
from hybridfjsp.validation.completion import completed, valid_layout
from hybridfjsp.validation.rules.checker import check_claims
from hybridfjsp.validation.rules.figures import compute_figures
from hybridfjsp.validation.rules.layout import Run, ShopIndex

_MOST_OVERHANG = 1.25  # of the makespan: what lies later would squeeze the work into a corner
_MOST_ZOOM_OUT = 10  # times the plan's length, or a year if that is more
_YEAR = 366 * 24 * 3600
_MOST_CLOSED_STRETCHES = 50_000  # of one machine: more than a century of shifts


class Scene:
    """One valid schedule. `layout` is in small units, and all else in the shop's."""

    def __init__(self, index: ShopIndex, schedule: Schedule, name: str = "the schedule") -> None:
        self.instance = index.instance
        self.layout = valid_layout(index, schedule, name)
        self.figures = compute_figures(self.layout)
        if check_claims(schedule, self.figures):
            warn("some stated figures are not those of their schedule; the true ones are shown")
            schedule = replace(schedule, proven=False, energy_bound=None, front_bound=None)
        self.schedule = completed(schedule, self.layout, self.figures)
        self.maintenance = [service for _, service in sorted(self.layout.services.items())]

    @cached_property
    def machines(self) -> list[str]:
        """The shop's, then any other on which work is said to have been done."""
        own = (machine.name for machine in self.instance.machines)
        return list(dict.fromkeys([*own, *(run.machine for run in self.layout.runs.values())]))

    @cached_property
    def runs(self) -> list[Run]:
        """In the shop's order."""
        return [self.layout.runs[label] for label in self.layout.index.operations]

    @cached_property
    def late_jobs(self) -> dict[str, float]:
        return late_jobs(self.instance, self.schedule)

    @cached_property
    def earliest(self) -> float:
        """Below 0 where work was done before the shop's start."""
        return min(0, *(run.start for run in self.layout.runs.values())) / TIME_UNITS

    @cached_property
    def outset(self) -> float:
        """Where the time axis begins: with the past, unless that would squeeze the plan into a corner."""
        starts = (run.start / TIME_UNITS for run in self.layout.runs.values())
        return min([0, *(start for start in starts if start >= (1 - _MOST_OVERHANG) * self.horizon)])

    @cached_property
    def horizon(self) -> float:
        """Where the time axis ends: at the makespan, or at maintenance and due dates that follow soon."""
        makespan = self.figures.makespan
        later = [service.end / TIME_UNITS for service in self.maintenance]
        later += [job.due for job in self.instance.jobs if job.due is not None]
        return max([makespan, *(time for time in later if time <= _MOST_OVERHANG * makespan)]) or 1

    @cached_property
    def reach(self) -> float:
        """How far a reader can zoom out to see later maintenance."""
        clock = self.instance.clock
        limit = max(_MOST_ZOOM_OUT * self.horizon, _YEAR / clock.seconds if clock else 0)
        spans = ((service.start / TIME_UNITS, service.end / TIME_UNITS) for service in self.maintenance)
        return max([self.horizon, *(end if end <= limit else start for start, end in spans if start <= limit)])

    def worked(self, run: Run) -> list[tuple[float, float]]:
        """The stretches between its pauses. What is fact keeps its start and its end, even in closed time."""
        start, end = run.start / TIME_UNITS, run.end / TIME_UNITS
        pauses = run.end - run.start > run.time and run.machine in self.layout.index.availability
        needs = run.needs if run.pauses else NOTHING
        parts = self._stretches(run.machine, needs, max(0, run.start), run.end) if pauses and run.end > 0 else []
        if not (parts and run.state):
            return parts or [(start, end)]
        marks = [start, *[time for part in parts for time in part][1:-1], end]
        return list(zip(marks[::2], marks[1::2], strict=True))

    def setting_up(self, run: Run) -> list[tuple[float, float]]:
        begin = self.layout.begins[run.job, run.number]
        return self._stretches(run.machine, self.layout.index.setters[run.machine], begin, run.start)

    def _stretches(self, machine: str, needs: Needs, start: int, end: int) -> list[tuple[float, float]]:
        """The parts of a span, given in small units, in which work that pauses gets on."""
        parts = self.layout.index.available(machine, needs).work.between(start, end)
        return [(begin / TIME_UNITS, finish / TIME_UNITS) for begin, finish in parts if begin < finish]


def closed_stretches(opened: OpenTime, until: float) -> list[tuple[float, float]]:
    """From time 0 on. The last is cut at `until`."""
    end = time_units(until)
    periods = list(islice(opened.between(0, end), _MOST_CLOSED_STRETCHES))
    last = [(end, end)] if len(periods) < _MOST_CLOSED_STRETCHES else []
    gaps = zip([(0, 0), *periods], [*periods, *last], strict=False)
    return [(closes / TIME_UNITS, opens / TIME_UNITS) for (_, closes), (opens, _) in gaps if closes < opens]


def scene_of(source: Result | Instance, schedule: Schedule | None) -> Scene:
    if isinstance(source, Result) and isinstance(schedule, Schedule | None):
        return scene_of(source.instance, source.recommended if schedule is None else schedule)
    if not (isinstance(source, Instance) and isinstance(schedule, Schedule)):
        raise InputError("give a result, a result and one of its schedules, or a shop and a schedule")
    return Scene(ShopIndex(source), schedule)


def front_scenes(result: Result) -> list[Scene]:
    index = ShopIndex(result.instance)
    return [Scene(index, schedule, f"schedule {number}") for number, schedule in enumerate(with_moves(result), 1)]


def with_moves(result: Result) -> list[Schedule]:
    """The front, with the moves counted where a re-plan does not state them."""
    ids, before = operation_ids(result.instance), result.in_force
    return [
        replace(plan, moves=len(moved(before, replace(plan, ids=ids)))) if before and plan.moves is None else plan
        for plan in result.front
    ]
