"""A result as tables for the shop floor: the recommended plan, what it changes, and the front it was chosen from."""

from dataclasses import replace

from hybridfjsp.io.tables.cells.dates import dated, dated_due
from hybridfjsp.io.tables.plans.assembly import late_sub_assemblies
from hybridfjsp.io.tables.plans.columns import (
    Record,
    filled_table,
    has_orders,
    headings_of,
    shows_positions,
    step_cells,
)
from hybridfjsp.io.tables.plans.dispatch import dispatch_table
from hybridfjsp.io.tables.plans.pools import pool_tables
from hybridfjsp.io.tables.plans.tours import tours_table
from hybridfjsp.io.tables.sheets.sheet import Cell, Rows
from hybridfjsp.io.tables.shop.layout import table, with_unit
from hybridfjsp.models.basics.numbers import TARDINESS_UNITS, TIME_UNITS, time_units, weight_units
from hybridfjsp.models.shop.instance import Instance, operation_ids
from hybridfjsp.models.shop.machine_changes import machine_changes
from hybridfjsp.models.shop.result import Result, has_front_bounds
from hybridfjsp.models.shop.schedule import Schedule
from hybridfjsp.models.shop.wording import duration
from hybridfjsp.validation.rules.layout import Layout, ShopIndex, lay_out


def plan_tables(result: Result, *, for_programs: bool = False) -> dict[str, Rows]:
    """With `for_programs`, the tables are there even if empty, and the dispatch list is not cut down for paper."""
    instance = result.instance
    now = next((time for time in (result.now, result.recommended.now, instance.now) if time is not None), None)
    schedule = replace(result.recommended, ids=operation_ids(instance), now=now)
    completions = _completions(instance, schedule)
    lateness = {
        job.name: (completions[job.name] - time_units(job.due)) / TIME_UNITS
        for job in instance.jobs
        if job.due is not None
    }
    layout = lay_out(ShopIndex(instance), schedule)
    for_planner = has_orders(instance)
    changes = {"changes": _changes(instance, result.in_force, schedule)} if result.in_force else {}
    tables = {
        "dispatch": dispatch_table(layout, schedule, lateness, for_programs=for_programs),
        **(changes if for_planner else {}),
        **({"jobs": _jobs(layout, completions, lateness)} if instance.has_due_dates else {}),
        "front": _front(result),
        "trips": tours_table(layout) if layout.index.fleet else _trips(instance, schedule),
        "maintenance": _maintenance(instance, schedule),
        **changes,
        **pool_tables(layout),
    }
    return {name: rows for name, rows in tables.items() if rows[1:] or for_programs or not for_planner}


def _dates(instance: Instance, *times: float | None) -> list[Cell]:
    return [dated(time, instance.clock) for time in times]


def _completions(instance: Instance, schedule: Schedule) -> dict[str, int]:
    ends = {row.job: row.end for row in sorted(schedule.operations, key=lambda row: row.operation)}
    return {job.name: time_units(ends.get(job.name, 0)) + time_units(job.operations[-1].wait) for job in instance.jobs}


def _changes(instance: Instance, in_force: Schedule, schedule: Schedule) -> Rows:
    parts = {job.name: job.part for job in instance.jobs}
    records: list[Record] = [
        {
            "machine": change.machine,
            "job": change.job,
            "part": parts.get(change.job or ""),
            "operation": change.step,
            "name": change.name,
            "change": change.kind,
            "detail": change.note,
            "was": dated(change.was, instance.clock),
            "starts": dated(change.start, instance.clock),
        }
        for change in machine_changes(instance, in_force, schedule, schedule.now or 0)
    ]
    records = records or [{"change": "nothing moves"}]
    return filled_table(headings_of(instance, records[0]), records)


def _has_weights(instance: Instance) -> bool:
    return any(job.weight != 1 for job in instance.jobs)


def _jobs(layout: Layout, completions: dict[str, int], lateness: dict[str, float]) -> Rows:
    """The latest first. A negative lateness is time to spare."""
    records: list[Record] = []
    instance, causes = layout.index.instance, late_sub_assemblies(layout)
    weighted, for_planner = _has_weights(instance), has_orders(instance)
    in_words = bool(instance.clock) and for_planner
    for job in sorted(instance.jobs, key=lambda job: -lateness.get(job.name, -float("inf"))):
        late = max(0, lateness.get(job.name, 0))
        spare = -lateness.get(job.name, 0)
        records.append(
            {
                "job": job.name,
                "part": job.part,
                "quantity": job.quantity,
                "customer": job.customer,
                "completion": dated(completions[job.name] / TIME_UNITS, instance.clock),
                "due": (dated_due if for_planner else dated)(job.due, instance.clock),
                "lateness": None if in_words else lateness.get(job.name),
                "late": "yes" if late and not in_words else None,
                "weight": job.weight if weighted else None,
                "weighted tardiness": time_units(late) * weight_units(job.weight) / TARDINESS_UNITS
                if weighted and not in_words
                else None,
                "late by": duration(instance, late) if late and instance.clock else None,
                "to spare": duration(instance, spare) if spare > 0 and in_words else None,
                "late sub-assembly": causes.get(job.name),
            }
        )
    first = () if for_planner else ("job", "completion", "due", "lateness", "late")
    return filled_table(headings_of(instance, (*first, *records[0])), records, kept=() if in_words else ("late",))


def _trips(instance: Instance, schedule: Schedule) -> Rows:
    jobs, by_position = {job.name: job for job in instance.jobs}, shows_positions(instance)
    records: list[Record] = [
        {
            "job": trip.job,
            **step_cells(jobs[trip.job], trip.operation, by_position=by_position),
            "from": trip.source,
            "to": trip.target,
            "start": dated(trip.start, instance.clock),
            "end": dated(trip.end, instance.clock),
        }
        for trip in sorted(schedule.trips, key=lambda trip: trip.start)
    ]
    fields = ("job", "operation", "from", "to", "start", "end", *["id"] * by_position)
    return filled_table(headings_of(instance, fields), records)


def _front(result: Result) -> Rows:
    units, front, clock = result.instance.units, result.front, result.instance.clock
    energy = f" ({units.energy})" if units.energy else ""
    tardiness = "weighted tardiness" if _has_weights(result.instance) and has_orders(result.instance) else "tardiness"
    columns: dict[str, list[Cell]] = {
        "schedule": list(range(1, len(front) + 1)),
        with_unit("makespan", units.time): [schedule.makespan for schedule in front],
        "ends": [dated(schedule.makespan, clock) if clock else None for schedule in front],
        f"energy{energy}": [schedule.energy for schedule in front],
        "kWh": [round((s.energy or 0) * units.kwh_per_energy, 3) if units.kwh_per_energy else None for s in front],
        with_unit(tardiness, units.time): [schedule.tardiness for schedule in front],
        f"energy bound{energy}": [schedule.energy_bound for schedule in front],
        "proven": ["yes" if schedule.proven else "no" for schedule in front],
        "recommended": ["yes" if index == result.recommended_index else None for index in range(len(front))],
        "late in all": [duration(result.instance, s.tardiness) if clock and s.tardiness else None for s in front],
        "moves": [schedule.moves for schedule in front],
        **_front_bounds(result, tardiness),
    }
    filled = {heading: cells for heading, cells in columns.items() if any(cell is not None for cell in cells)}
    return table(filled, zip(*filled.values(), strict=True))


def _front_bounds(result: Result, tardiness: str) -> dict[str, list[Cell]]:
    if not has_front_bounds(result):
        return {}
    first, second = (tardiness if name == "tardiness" else name for name in result.objectives)
    unit = result.instance.units.energy if second == "energy" else result.instance.units.time
    heading = f"{second} bound at this {first}{f' ({unit})' if unit else ''}"
    return {heading: [schedule.front_bound for schedule in result.front]}


def _maintenance(instance: Instance, schedule: Schedule) -> Rows:
    tasks = ((row, instance.maintenance[row.task - 1]) for row in schedule.maintenance)
    header = [*headings_of(instance, ("task", "machine", "start", "end", "earliest start", "latest start")).values()]
    header += ["name"] * any(task.name for task in instance.maintenance)
    return table(
        header,
        (
            [*row[:2], *_dates(instance, row.start, row.end, t.earliest_start, t.latest_start), t.name][: len(header)]
            for row, t in tasks
        ),
    )
