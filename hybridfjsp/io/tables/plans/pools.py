"""The tables of a plan's resources: who holds each pool, and how full it is day by day."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from itertools import accumulate, pairwise
from typing import NamedTuple

from hybridfjsp.io.tables.cells.dates import dated
from hybridfjsp.io.tables.plans.columns import Record, filled_table, headings_of, step_cells
from hybridfjsp.io.tables.sheets.sheet import Rows
from hybridfjsp.models.basics.numbers import TIME_UNITS, time_units
from hybridfjsp.models.shop.instance import availability_with
from hybridfjsp.models.shop.parts import Job, Resource
from hybridfjsp.validation.rules.layout import Layout, Run, Use

HOLDERS, LOAD = "resources", "resource load"

_HOLDERS = ("resource", "units", "from", "until", "machine", "work", "job", "part", "operation", "name")
_LOAD = ("resource", "day", "capacity", "most in use", "open", "held", "load (%)", "all in use")
_MOST_DAYS = 1100


class Level(NamedTuple):
    start: int
    end: int
    units: int


def levels(uses: Sequence[Use]) -> list[Level]:
    """The units that are held, from each moment at which some work takes or returns any to the next."""
    changes = Counter[int]()
    for use in uses:
        changes.update({use.begin: use.units, use.end: -use.units})
    moments = sorted(changes)
    loads = accumulate(changes[moment] for moment in moments)
    return [Level(*span, units) for span, units in zip(pairwise(moments), loads, strict=False)]


def pool_tables(layout: Layout) -> dict[str, Rows]:
    shop = layout.index.instance
    if not shop.resources:
        return {}
    jobs = {job.name: job for job in shop.jobs}
    holders = [record for pool in shop.resources for record in _holders(layout, jobs, pool)]
    holders.sort(key=lambda record: record["state"] == "done")
    loads = [record for pool in shop.resources for record in _loads(layout, pool)]
    return {
        HOLDERS: filled_table(headings_of(shop, (*_HOLDERS, "in use", "state")), holders),
        LOAD: filled_table(headings_of(shop, _LOAD), loads),
    }


def _holders(layout: Layout, jobs: dict[str, Job], pool: Resource) -> Iterator[Record]:
    clock, uses = layout.index.instance.clock, layout.uses[pool.name]
    held = {level.start: level.units for level in levels(uses)}
    for use in uses:
        task = use.task
        if isinstance(task, Run):
            work: Record = {"work": "setup" if use.is_setup else "operation", "machine": task.machine, "job": task.job}
            work |= {"part": jobs[task.job].part, "name": task.step.name, "state": task.state}
            work |= step_cells(jobs[task.job], task.number, by_position=False)
        else:
            state = None if not use.past else "done" if use.end <= (layout.now or 0) else "running"
            work = {"work": "maintenance", "machine": task.task.machine, "name": task.task.name, "state": state}
        yield work | {
            "resource": pool.name,
            "units": use.units,
            "from": dated(use.begin / TIME_UNITS, clock),
            "until": dated(use.end / TIME_UNITS, clock),
            "in use": f"{held[use.begin]} of {pool.capacity}",
        }


def _loads(layout: Layout, pool: Resource) -> Iterator[Record]:
    """Only the pool's open time counts. `held` is that time by the units in use."""
    opened, steps = availability_with(layout.index.instance, pool.name).open, levels(layout.uses[pool.name])
    for day, begin, end in _days(layout):
        first, last = (bisect_right(steps, time, key=lambda level: level.start) for time in (begin, end))
        near = steps[max(0, first - 1) : last]
        times = [(units, opened.open_between(max(a, begin), min(b, end))) for a, b, units in near]
        if total := opened.open_between(begin, end):
            held = sum(units * time for units, time in times)
            yield {
                "resource": pool.name,
                "day": day,
                "capacity": pool.capacity,
                "most in use": max((units for units, time in times if time), default=0),
                "open": total / TIME_UNITS,
                "held": held / TIME_UNITS,
                "load (%)": round(100 * held / (total * pool.capacity)),
                "all in use": sum(time for units, time in times if units >= pool.capacity) / TIME_UNITS,
            }


def _days(layout: Layout) -> Iterator[tuple[date | None, int, int]]:
    """From today to the last day with an operation. In a shop without dates, the whole plan is one."""
    clock, end = layout.index.instance.clock, max((run.end for run in layout.runs.values()), default=0)
    if clock is None:
        yield None, 0, end
        return
    today = clock.moment((layout.now or 0) / TIME_UNITS).date()
    for day in (today + timedelta(days=count) for count in range(min(_MOST_DAYS, (date.max - today).days))):
        if (begin := max(0, time_units(clock.time(day)))) >= end:
            return
        yield day, begin, time_units(clock.time(day, end_of_day=True))
