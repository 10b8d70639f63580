"""Which parts of the plan in force stay as they are when the shop is planned anew."""

from dataclasses import dataclass
from typing import NamedTuple

from hybridfjsp.models.errors import InputError, quoted
from hybridfjsp.models.instance import Instance
from hybridfjsp.models.numbers import TIME_UNITS, show, time_units
from hybridfjsp.models.parts import Maintenance
from hybridfjsp.models.schedule import Schedule, ScheduledMaintenance, ScheduledOperation
from hybridfjsp.validation.layout import Run, ShopIndex, lay_out

Label = tuple[str, int]


@dataclass(frozen=True)
class InForce:
    """A schedule that is being carried out, the shop that it was made for, and the present in small units."""

    instance: Instance
    schedule: Schedule
    now: int


class _Work(NamedTuple):
    """An operation of the plan in force. `begin` is that of its setup, and `end` follows the edited shop."""

    run: Run
    begin: int
    end: int

    @property
    def label(self) -> Label:
        return self.run.job, self.run.number


def renumbered_maintenance(shop: Instance, in_force: InForce) -> list[ScheduledMaintenance]:
    """The plan's maintenance under the edited shop's numbers. A task is known by its machine and its window, or,
    if the window was edited, by its number."""
    old = in_force.instance.maintenance
    unmatched = {row.task: row for row in in_force.schedule.maintenance if 1 <= row.task <= len(old)}
    rows: dict[int, ScheduledMaintenance] = {}
    for same_window in (True, False):
        for number, task in enumerate(shop.maintenance, 1):
            twins = (key for key in unmatched if _window(old[key - 1]) == _window(task))
            key = next(twins, None) if same_window else number
            if number not in rows and key in unmatched and _admits(task, row := unmatched[key]):
                rows[number] = row._replace(task=number, end=_plus(row.start, task.duration))
                del unmatched[key]
    return sorted(rows.values())


def _window(task: Maintenance) -> tuple[str, float, float]:
    return task.machine, task.earliest_start, task.latest_start


def _admits(task: Maintenance, row: ScheduledMaintenance) -> bool:
    return task.machine == row.machine and task.earliest_start <= row.start <= task.latest_start


def _plus(start: float, duration: float) -> float:
    return (time_units(start) + time_units(duration)) / TIME_UNITS


def started_work(shop: Instance, in_force: InForce, *, with_setups: bool) -> Schedule:
    """`shop` is the edited one, unrolled. `with_setups` also keeps an operation whose setup is under way."""
    downtime = _Downtime(shop)
    work = _still_wanted(shop, in_force)
    redone = {each.label for each in work.values() if downtime.hits(each.run.machine, each.begin, each.end)}
    for job, number in sorted(work):
        if (job, number - 1) in redone or (number > 1 and (job, number - 1) not in work):
            redone.add((job, number))
    kept = {label for label, each in work.items() if each.run.start < in_force.now} - redone
    for label, each in work.items() if with_setups else ():
        if each.begin < in_force.now <= each.run.start:
            needed = _with_all_before(label, work, in_force.now)
            if not needed & redone and all(work[other].run.time for other in needed):
                kept |= needed
    runs = [work[label] for label in sorted(kept)]
    operations = [
        ScheduledOperation(run.job, run.number, run.machine, run.speed, run.start / TIME_UNITS, end / TIME_UNITS)
        for run, _, end in runs
    ]
    return Schedule(operations, _started_tasks(shop, in_force, runs, downtime))


def _still_wanted(shop: Instance, in_force: InForce) -> dict[Label, _Work]:
    """The operations that the edited shop still has, in a mode that it still has."""
    wanted, work = ShopIndex(shop).operations, {}
    for runs in lay_out(ShopIndex(in_force.instance), in_force.schedule).runs_on.values():
        for run, setup in runs:
            if (known := wanted.get((run.job, run.number))) is None:
                continue
            if mode := known[1].get((run.machine, run.speed)):
                work[run.job, run.number] = _Work(run, run.start - setup, run.start + time_units(mode.time))
            elif run.start < in_force.now:
                raise InputError(
                    f"{run.label} started at {show(run.start / TIME_UNITS)} on {quoted(run.machine)} at speed "
                    f"{quoted(run.speed)}, which the edited shop does not allow; keep that mode, and enter a machine "
                    "that is out of use as fixed downtime"
                )
    return work


def _with_all_before(label: Label, work: dict[Label, _Work], now: int) -> set[Label]:
    """An operation, and all that has yet to start before it in its job or on its machine."""
    last = work[label].run
    earlier = sorted((each.run for each in work.values() if now <= each.run.start <= last.start), reverse=True)
    needed, jobs, machines = set(), {last.job}, {last.machine}
    for run in earlier:
        if run.job in jobs or run.machine in machines:
            needed.add((run.job, run.number))
            jobs.add(run.job)
            machines.add(run.machine)
    return needed


class _Downtime:
    def __init__(self, shop: Instance) -> None:
        self.rows = [
            ScheduledMaintenance(number, task.machine, task.earliest_start, _plus(task.earliest_start, task.duration))
            for number, task in enumerate(shop.maintenance, 1)
            if task.earliest_start == task.latest_start
        ]
        self._spans: dict[str, list[tuple[int, int]]] = {}
        for row in self.rows:
            self._spans.setdefault(row.machine, []).append((time_units(row.start), time_units(row.end)))

    def hits(self, machine: str, begin: int, end: int) -> bool:
        return any(down < end and begin < up for down, up in self._spans.get(machine, ()))


def _started_tasks(
    shop: Instance, in_force: InForce, runs: list[_Work], downtime: _Downtime
) -> list[ScheduledMaintenance]:
    """Those that began before now, or before a kept operation on their machine."""
    until: dict[str, int] = {}
    for run, _, _ in runs:
        until[run.machine] = max(until.get(run.machine, in_force.now), run.start)
    undisturbed = [
        row
        for row in renumbered_maintenance(shop, in_force)
        if not downtime.hits(row.machine, time_units(row.start), time_units(row.end))
    ]
    return sorted(
        {row for row in undisturbed + downtime.rows if time_units(row.start) < until.get(row.machine, in_force.now)}
    )
