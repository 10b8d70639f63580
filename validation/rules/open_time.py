"""The rules about shifts, holidays and fixed downtime."""

from collections.abc import Iterator
from functools import partial
from itertools import islice

from hybridfjsp.models.calendar.open_time import FOREVER, OpenTime
from hybridfjsp.models.shop.instance import availability_with
from hybridfjsp.models.shop.parts import Needs
from hybridfjsp.validation.rules.layout import Layout, Run, Service, ShopIndex
from hybridfjsp.validation.rules.rows import window_of
from hybridfjsp.validation.rules.verdict import OFF_SHIFT, Violation

_MOST_DOWNTIMES_PER_TASK = 10


def work_in_closed_time(layout: Layout) -> Iterator[Violation]:
    index = layout.index
    for machine in index.interrupted:
        for run, _ in layout.open_runs_on[machine]:
            if violation := _in_closed_time(index, run, layout.begins[run.job, run.number]):
                yield violation
    yield from _services_in_closed_time(layout)


def _in_closed_time(index: ShopIndex, run: Run, begin: int) -> Violation | None:
    opened, at, closed = index.open_time(run), index.at, partial(_closed, index, run.machine, run.needs)
    if run.start < 0 or run.end < run.start:  # other rules say so
        return None
    if not run.time:
        if not (shifts := index.available(run.machine, run.needs).open).holds(run.start, run.start):
            stands = f"{run.label} takes no time and stands at {at(run.start)}"
            return Violation(OFF_SHIFT, f"{stands}, but {closed(shifts, run.start)}")
    elif not opened.holds(run.start, run.end if run.rule == "fit" else run.start + 1):
        when = f"runs from {at(run.start)} to {at(run.end)}" if run.rule == "fit" else f"starts at {at(run.start)}"
        return Violation("shift", f"{run.label} {when}, but {closed(opened, run.start)}")
    if run.rule == "fit" and 0 <= begin < run.start and not (opened := index.setup_time(run)).holds(begin, run.start):
        why = _closed(index, run.machine, index.setters[run.machine], opened, begin)
        return Violation("setup", f"the setup for {run.label} would begin at {at(begin)}, but {why}")
    return None


def _services_in_closed_time(layout: Layout) -> Iterator[Violation]:
    """A task may lie in closed time only if its window leaves no choice."""
    index = layout.index
    for machine in index.interrupted:
        for service in layout.services_on[machine]:
            if service.fixed or service.past or service.start < 0:
                continue
            task = service.task
            shared = index.available(machine, task.needs)
            shifts, periods = shared.open, shared.work if task.duration else shared.work.without_moments()
            earliest, latest, duration = window_of(task)
            possible = periods.first_fit(earliest, duration)
            if possible > latest or periods.holds(service.start, service.end):
                continue
            if not (shifts.holds(service.start, service.end) and _downtimes_in(index, machine, *service[:2])):
                lies = f"{service.label} runs from {index.at(service.start)} to {index.at(service.end)}"
                closed = _closed(index, machine, task.needs, periods, service.start)
                fits = f"its window lets it start in open time at {index.at(possible)}"
                yield Violation(OFF_SHIFT, f"{lies}, but {closed}; {fits}")


def work_in_downtime(layout: Layout) -> Iterator[tuple[str, Run | Service, Service]]:
    """Each machine, task and fixed downtime that collide. What pauses waits through the downtime."""
    index = layout.index
    for machine in index.downtime:
        spans: list[tuple[int, Run | Service]] = [
            (run.start if run.rule == "pause" else layout.begins[run.job, run.number], run)
            for run, _ in layout.open_runs_on[machine]
            if not run.pauses
        ]
        spans += [(task.start, task) for task in layout.services_on[machine] if not (task.fixed or task.past)]
        for begin, task in spans:
            for downtime in _downtimes_in(index, machine, begin, task.end):
                yield machine, task, downtime


def wrong_pause(index: ShopIndex, run: Run) -> Violation | None:
    opened = index.open_time(run)
    end = opened.first_moment(opened.passed(run.start) + run.time)
    if end == run.end:
        return None
    needs = f"{run.label} takes {index.length(run.time)} of open time on {run.machine} at speed {run.speed}"
    if end >= FOREVER:
        return Violation("duration", f"{needs}, but less is left after its start at {index.at(run.start)}")
    return Violation("duration", f"{needs}, and so ends at {index.at(end)}, not at {index.at(run.end)}")


def _downtimes_in(index: ShopIndex, machine: str, begin: int, end: int) -> list[Service]:
    if index.availability[machine].up.holds(begin, end):
        return []
    found = (down for down in index.downtime.get(machine, ()) if down.start < end and begin < down.end)
    return list(islice(found, _MOST_DOWNTIMES_PER_TASK))


def _closed(index: ShopIndex, machine: str, needs: Needs, opened: OpenTime, time: int) -> str:
    """Tells of the first closed stretch that ends after this time."""
    passed = opened.passed(time)
    if opened.holds(time, time + 1):
        passed += next(end - begin for begin, end in opened.between(time) if end > time)
    closes, opens = opened.first_moment(passed) if passed else 0, opened.last_moment(passed)
    shifts = {name: availability_with(index.instance, name).open for name in (machine, *needs)}
    shut = [name for name, own in shifts.items() if own.open_between(closes, opens) < opens - closes]
    alone = next((name for name in shut if not shifts[name].open_between(closes, opens)), None)
    who = alone or " or ".join(shut if needs and not index.downtime.get(machine) else dict.fromkeys([machine, *shut]))
    until = "on" if opens >= FOREVER else f"to {index.at(opens)}"
    return f"{who} is {'closed' if shut else 'down'} from {index.at(closes)} {until}"
