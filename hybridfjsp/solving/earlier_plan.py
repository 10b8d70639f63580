"""A schedule that was made for an earlier state of the shop, told in the names and on the clock of the present one."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from hybridfjsp.models.basics.numbers import TIME_UNITS, time_units
from hybridfjsp.models.shop.instance import Instance
from hybridfjsp.models.shop.parts import Maintenance, Mode, Operation
from hybridfjsp.models.shop.schedule import Label, Schedule, ScheduledMaintenance
from hybridfjsp.solving.matching import Route, matched_steps


@dataclass(frozen=True)
class Conversion:
    """From one shop's clock to another's, in small units. The first one's time 0 is `offset` seconds on the second."""

    old_seconds: int = 1
    new_seconds: int = 1
    offset: int = 0

    @classmethod
    def between(cls, old: Instance, new: Instance) -> "Conversion":
        old_seconds, new_seconds = old.units.seconds_per_time, new.units.seconds_per_time
        if not (old_seconds and new_seconds):
            return cls()
        offset = replace(new.clock, seconds=1).time(old.clock.start) if old.clock and new.clock else 0
        return cls(old_seconds, new_seconds, round(offset))

    @property
    def back(self) -> "Conversion":
        return Conversion(self.new_seconds, self.old_seconds, -self.offset)

    def length(self, units: int) -> int:
        return replace(self, offset=0).moment(units)

    def moment(self, units: int) -> int:
        """Twenty minutes are 0.3333 hours, and must become twenty minutes again."""
        if self.old_seconds == self.new_seconds and not self.offset * TIME_UNITS % self.new_seconds:
            return units + self.offset * TIME_UNITS // self.new_seconds
        exact = units * self.old_seconds
        minutes = round(exact / (60 * TIME_UNITS)) * 60 * TIME_UNITS
        meant = minutes if abs(minutes - exact) <= self.old_seconds else exact
        return round((meant + self.offset * TIME_UNITS) / self.new_seconds)

    def time(self, time: float) -> float:
        return self.moment(time_units(time)) / TIME_UNITS


class EarlierPlan:
    """`earlier` is the shop that `original` was made for, where that is known.

    `labels` and `tasks` lead from its operations and maintenance to those of `shop`. The operations of the jobs
    `in_doubt` could not be told apart, and lead nowhere.
    """

    def __init__(self, shop: Instance, original: Schedule, earlier: Instance | None = None) -> None:
        self.shop, self.original, self.earlier = shop, original, earlier
        self.conversion = Conversion.between(earlier or shop, shop)
        self.labels: dict[Label, Label] = {}
        self.in_doubt: list[str] = []
        routes = self._routes()
        for job in shop.jobs:
            numbers, steps = routes.get(job.name, ((), ()))
            if (pairs := matched_steps(steps, job.operations)) is None:
                self.in_doubt.append(job.name)
            self.labels |= {(job.name, numbers[old]): (job.name, new + 1) for old, new in (pairs or {}).items()}
        self.tasks = self._matched_tasks()

    @cached_property
    def schedule(self) -> Schedule:
        """Rows keep their positions, and get the ids that they go by in the shop. What it lacks matches nothing."""
        old, time = self.original, self.conversion.time
        spare = len(self.shop.maintenance)
        tasks = [
            ScheduledMaintenance(self.tasks.get(task, spare + task), machine, time(start), time(end))
            for task, machine, start, end in old.maintenance
        ]
        ids = {label: name for label, name in self._ids() if name != str(label[1]) or label in old.ids}
        if self.conversion.offset == 0 and self.conversion.old_seconds == self.conversion.new_seconds:
            return replace(old, maintenance=sorted(tasks), ids=ids)
        rows = [row._replace(start=time(row.start), end=time(row.end)) for row in old.operations]
        makespan, now = (None if value is None else time(value) for value in (old.makespan, old.now))
        trips = [trip._replace(start=time(trip.start), end=time(trip.end)) for trip in old.trips]
        moved = Schedule(rows, sorted(tasks), makespan=makespan, trips=trips, vehicles=old.vehicles)
        return replace(moved, ids=ids, states=old.states, now=now)

    def _ids(self) -> Iterator[tuple[Label, str]]:
        names = {job.name: [job.step_name(n + 1) for n in range(len(job.operations))] for job in self.shop.jobs}
        for job, number, *_ in self.original.operations:
            if (job, number) in self.labels:
                yield (job, number), names[job][self.labels[job, number][1] - 1]
            else:
                name = self.original.ids.get((job, number)) or str(number)
                yield (job, number), f"{name} (old)" if name in names.get(job, ()) else name

    def _routes(self) -> dict[str, tuple[list[int], Route]]:
        """By job: the numbers of its old operations, and what is known of them."""
        if self.earlier is not None:
            return {
                job.name: (list(range(1, len(job.operations) + 1)), list(map(self._in_new_units, job.operations)))
                for job in self.earlier.jobs
            }
        routes: dict[str, dict[int, Operation]] = {}
        for row in sorted(self.original.operations):
            mode = Mode(row.machine, (time_units(row.end) - time_units(row.start)) / TIME_UNITS, speed=row.speed)
            routes.setdefault(row.job, {})[row.operation] = Operation([mode], id=self.original.ids.get(row[:2]))
        return {job: (list(steps), list(steps.values())) for job, steps in routes.items()}

    def _in_new_units(self, step: Operation) -> Operation:
        if self.conversion.old_seconds == self.conversion.new_seconds:
            return step
        length = self.conversion.length
        return replace(step, modes=[replace(m, time=length(time_units(m.time)) / TIME_UNITS) for m in step.modes])

    def _matched_tasks(self) -> dict[int, int]:
        """A task is known by its machine and the end of its window, or else by its name or its number."""
        if self.earlier is None:
            return {number: number for number in range(1, len(self.shop.maintenance) + 1)}
        time = self.conversion.time
        old = {
            number: replace(
                task, earliest_start=max(0, time(task.earliest_start)), latest_start=time(task.latest_start)
            )
            for number, task in enumerate(self.earlier.maintenance, 1)
        }
        new, pairs = dict(enumerate(self.shop.maintenance, 1)), {}
        keys: list[Callable[[int, Maintenance], object]] = [
            lambda _, task: (task.earliest_start, task.latest_start, task.duration, task.name),
            lambda _, task: (task.earliest_start, task.latest_start),
            lambda _, task: task.name,
            lambda number, _: number,
        ]
        for key in keys:
            waiting: dict[object, list[int]] = {}
            for number, task in old.items():
                waiting.setdefault((task.machine, key(number, task)), []).append(number)
            for number, task in list(new.items()):
                if key(number, task) is not None and (twins := waiting.get((task.machine, key(number, task)))):
                    pairs[twin := twins.pop(0)] = number
                    del old[twin], new[number]
        return pairs

    @cached_property
    def planned_tasks(self) -> dict[int, int]:
        """By the shop's number, the start of each task with a real window that still allows that start."""
        starts = {}
        for row in self.original.maintenance:
            if (number := self.tasks.get(row.task)) is None or self.earlier is None:
                continue
            task, start = self.shop.maintenance[number - 1], self.conversion.time(row.start)
            # A window is cut off at the shop's start, so only its end tells last week's task from this week's.
            was_latest = self.conversion.time(self.earlier.maintenance[row.task - 1].latest_start)
            is_cut = start < task.earliest_start == 0 and was_latest == task.latest_start
            if task.earliest_start < task.latest_start and (
                is_cut or task.earliest_start <= start <= task.latest_start
            ):
                starts[number] = time_units(start)
        return starts
