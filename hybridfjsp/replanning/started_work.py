"""Which parts of the plan in force stay as they are when the shop is planned anew."""

from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

from hybridfjsp.models.basics.errors import InputError, quoted
from hybridfjsp.models.basics.numbers import TIME_UNITS, time_units
from hybridfjsp.models.calendar.open_time import FOREVER
from hybridfjsp.models.shop.instance import Instance, availability, when_closed
from hybridfjsp.models.shop.parts import Maintenance
from hybridfjsp.models.shop.schedule import Schedule, ScheduledMaintenance, ScheduledOperation
from hybridfjsp.solving.stay import Stay
from hybridfjsp.validation.rules.layout import Run, ShopIndex, lay_out

Label = tuple[str, int]


@dataclass(frozen=True)
class InForce:
    """A schedule that is being carried out, the shop that it was made for, and the present in small units."""

    instance: Instance
    schedule: Schedule
    now: int


class _Work(NamedTuple):
    """An operation of the plan in force. `run` and `begin`, that of its setup, are as planned; the rest follows
    the edited shop."""

    run: Run
    stay: Stay
    begin: int
    start: int
    end: int

    @property
    def label(self) -> Label:
        return self.run.job, self.run.number

    @property
    def waits(self) -> bool:
        """Whether it ends later than planned, having paused through downtime."""
        return (
            self.stay.rule == "pause"
            and self.end > self.run.end
            and not self.stay.machine.up.holds(self.begin, self.end)
        )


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


def started_work(shop: ShopIndex, in_force: InForce, *, with_setups: bool) -> Schedule:
    """`shop` is the edited one. `with_setups` also keeps an operation whose setup is under way.

    Fixed downtime is not listed: it is part of the calendar, whenever it lies.
    """
    work, now = _still_wanted(shop, in_force), in_force.now
    undone = _undone(shop, work, now)
    kept = {label for label, each in work.items() if each.run.start < now} - undone
    for label, each in work.items() if with_setups else ():
        if each.begin < now <= each.run.start:
            needed = _with_all_before(label, work, now)
            if not needed & undone and _can_be_settled(shop, [work[other].run for other in needed], kept | needed):
                kept |= needed
    runs = [work[label] for label in sorted(kept)]
    operations = [
        ScheduledOperation(
            *each.label, each.run.machine, each.run.speed, each.start / TIME_UNITS, each.end / TIME_UNITS
        )
        for each in runs
    ]
    return Schedule(operations, _started_tasks(shop.instance, in_force, runs))


def _still_wanted(shop: ShopIndex, in_force: InForce) -> dict[Label, _Work]:
    """The operations that the edited shop still has, in a mode that it still has."""
    work, planned = {}, lay_out(ShopIndex(in_force.instance), in_force.schedule)
    for run, setup in chain.from_iterable(planned.runs_on.values()):
        if (known := shop.operations.get((run.job, run.number))) is None:
            continue
        if mode := known[1].get((run.machine, run.speed)):
            rule = when_closed(shop.instance, known[2], run.machine)
            stay = Stay(shop.availability[run.machine], rule, setup, time_units(mode.time))
            begin, start = planned.begins[run.job, run.number], run.start
            if rule == "pause" and begin < in_force.now <= start:  # its setup waits through new downtime too
                start = stay.first_start(start, begin)
            work[run.job, run.number] = _Work(run, stay, begin, start, stay.end(start))
        elif run.start < in_force.now:
            raise InputError(
                f"{run.label} started at {shop.at(run.start)} on {quoted(run.machine)} at speed "
                f"{quoted(run.speed)}, which the edited shop does not allow; keep that mode, and enter a machine "
                "that is out of use as fixed downtime"
            )
    return work


def _undone(shop: ShopIndex, work: dict[Label, _Work], now: int) -> set[Label]:
    """What downtime cuts off, and what cannot have started as planned because of that or of a longer pause."""
    undone: set[Label] = set()
    last: dict[str, _Work] = {}
    disturbed: set[str] = set()
    for each in sorted(work.values(), key=lambda each: (each.run.start, each.run.end, each.run.number)):
        run, before, ahead = each.run, work.get((each.run.job, each.run.number - 1)), last.get(each.run.machine)
        held_up = run.number > 1 and (before is None or before.label in undone)
        if before and before.waits:
            held_up |= each.start < before.end + shop.trips.get((before.run.machine, run.machine), 0)
        if run.machine in disturbed:
            setup = shop.setup(run.machine, ahead.run.family if ahead else None, run.family)
            held_up |= setup > each.stay.setup or (ahead is not None and each.begin < ahead.end)
        if held_up or _is_cut_off(each, now):
            undone.add(each.label)
        else:
            last[run.machine] = each
        if each.waits or each.label in undone:
            disturbed.add(run.machine)
    return undone


def _is_cut_off(each: _Work, now: int) -> bool:
    """By fixed downtime at any time, or by closed time before the operation is over."""
    machine, rule, _, time = each.stay
    if each.end >= FOREVER:
        return True
    meets_downtime = not machine.up.holds(each.begin, each.end)
    if meets_downtime and rule != "pause":
        return True
    planned = each.stay._replace(time=min(time, each.run.time))  # an overrun is no reason to begin again
    return (meets_downtime or each.run.end > now) and planned.first_start(each.start, each.begin) != each.start


def _can_be_settled(shop: ShopIndex, runs: list[Run], settled: set[Label]) -> bool:
    """Not if open work would count as coming first, as one operation of time 0 can at the moment of another."""
    if any(run.number > 1 and (run.job, run.number - 1) not in settled for run in runs):
        return False
    return not any(
        label not in settled and (family, *label) < (run.family, run.job, run.number)
        for run in runs
        if not run.time
        for label, (family, modes, _) in shop.operations.items()
        if any(mode.machine == run.machine and not mode.time for mode in modes.values())
    )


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


def _started_tasks(shop: Instance, in_force: InForce, runs: list[_Work]) -> list[ScheduledMaintenance]:
    """Those that began before now, or before a kept operation on their machine, and that nothing has disturbed."""
    until: dict[str, int] = {}
    for each in runs:
        until[each.run.machine] = max(until.get(each.run.machine, in_force.now), each.run.start)
    waiting = [each for each in runs if each.waits]
    # Earlier releases put some tasks into closed time without need; the rules now have them done in a shift.
    off_shift = {row[1:3] for row in in_force.schedule.maintenance if not _is_well_placed(in_force.instance, row)}

    def has_started(row: ScheduledMaintenance) -> bool:
        task, start, end = shop.maintenance[row.task - 1], time_units(row.start), time_units(row.end)
        if task.earliest_start == task.latest_start or start >= until.get(row.machine, in_force.now):
            return False
        if any(each.run.machine == row.machine and each.begin < end and start < each.end for each in waiting):
            return False
        if end > in_force.now or row[1:3] in off_shift:
            return _is_well_placed(shop, row)
        return availability(shop)[row.machine].up.holds(start, end)

    return list(filter(has_started, renumbered_maintenance(shop, in_force)))


def _is_well_placed(shop: Instance, row: ScheduledMaintenance) -> bool:
    task = shop.maintenance[row.task - 1]
    window = map(time_units, (task.earliest_start, task.latest_start, task.duration))
    return availability(shop)[row.machine].for_task(*window).holds(time_units(row.start), time_units(row.end))
