"""The rules about the past. What is done or running is fact, but it must be past, and agree with the shop's record."""

from collections.abc import Iterator

from hybridfjsp.models.basics.numbers import time_units
from hybridfjsp.models.shop.progress import Record, records, remaining_time, running_end
from hybridfjsp.validation.rules.layout import Layout, Run
from hybridfjsp.validation.rules.verdict import Violation


def wrong_past(layout: Layout) -> Iterator[Violation]:
    shop = layout.index.instance
    if layout.now is None:
        if shop.progress or any(run.state for run in layout.runs.values()):
            yield Violation("past", 'work has started, but neither the schedule nor the shop gives the time "now"')
        return
    for run in layout.runs.values():
        if fault := _out_of_time(layout, run, layout.now) or _out_of_turn(layout, run):
            yield Violation("past", f"{run.label} {fault}")
    if shop.progress is not None:
        recorded = records(shop)
        for label, run in layout.runs.items():
            if fault := _against_progress(layout, run, recorded.get(label), layout.now):
                yield Violation("progress", f"{run.label} {fault}")


def _out_of_time(layout: Layout, run: Run, now: int) -> str | None:
    at = layout.index.at
    if run.state is None:
        return f"starts at {at(run.start)}, but had not started by now, {at(now)}" if run.start < now else None
    if run.end < run.start:
        return f"ends at {at(run.end)}, before it starts at {at(run.start)}"
    if run.state == "done" and run.end > now:
        return f"is done, but ends at {at(run.end)}, and now is {at(now)}"
    if run.state == "running" and not run.start <= now <= run.end:
        return f"is running, but lasts from {at(run.start)} to {at(run.end)}, and now is {at(now)}"
    return None


def _out_of_turn(layout: Layout, run: Run) -> str | None:
    before = layout.runs.get((run.job, run.number - 1))
    return (
        f"is {run.state}, but {before.label} is not done" if run.state and before and before.state != "done" else None
    )


def _against_progress(layout: Layout, run: Run, record: Record | None, now: int) -> str | None:
    shop, at = layout.index.instance, layout.index.at
    if run.state != (state := record.state if record else None):
        return f"is {run.state or 'open'} in the schedule, but {state or 'not started'} by the shop's progress"
    if record is None:
        return None
    if record.actual.machine not in (None, run.machine):
        return f"is on {run.machine}, but on {record.actual.machine} by the shop's progress"
    start, end = (None if time is None else time_units(time) for time in (record.actual.start, record.actual.end))
    if state == "running":
        remaining = remaining_time(shop, record, run.machine, run.speed, now)
        end = running_end(shop, run.step, run.machine, run.speed, now, remaining)
    for verb, listed, true in (("starts", run.start, start), ("ends", run.end, end)):
        if true is not None and listed != true:
            return f"{verb} at {at(listed)}, but at {at(true)} by the shop's progress"
    return None
