"""The dispatch list: one plain table that is printed for the foremen, edited by the planner, and read back."""

from typing import NamedTuple

from hybridfjsp.io.tables.cells.dates import dated, dated_due
from hybridfjsp.io.tables.plans.assembly import arrival, legs_to, part_name, sub_assembly
from hybridfjsp.io.tables.plans.columns import (
    Record,
    filled_table,
    has_orders,
    has_planners_rules,
    headings_of,
    shows_positions,
    step_cells,
)
from hybridfjsp.io.tables.sheets.sheet import Rows
from hybridfjsp.models.basics.numbers import TIME_UNITS, time_units
from hybridfjsp.models.shop.parts import Job, Needs
from hybridfjsp.models.shop.schedule import Label, Schedule, ScheduledMaintenance
from hybridfjsp.models.shop.wording import duration
from hybridfjsp.validation.rules.layout import Layout, Run

MAINTENANCE_NAME = "maintenance"

PRINTED = (
    *("machine", "job", "id", "part", "quantity", "operation", "name", "speed", "start", "end", "task name"),
    *("due", "late by", "state", "pinned", "setup start", "needs", "waits for"),
)
_FOR_THE_PLANNER = ("task", "customer", "family", "setup", "wait", "working", "paused")
_OF_LINKS = ("arrives", "brought by", "goes into")
_FOR_PROGRAMS = ("machine", "job", "operation", "name", "speed", "start", "end", "task")
_FOR_PROGRAMS_WITH_SETUPS = ("family", "setup", "setup start")


class _Turn(NamedTuple):
    is_done: bool
    machine: int
    is_waiting: bool
    start: int
    end: int


def dispatch_table(layout: Layout, schedule: Schedule, lateness: dict[str, float], *, for_programs: bool) -> Rows:
    """Machine by machine what is open, with what is running on top; then all that is done.

    A setup stands in the row of the operation that it prepares. Programs get their columns first, even if empty.
    """
    shop = layout.index.instance
    jobs = {job.name: job for job in shop.jobs}
    machines = {machine.name: at for at, machine in enumerate(shop.machines)}
    for_planner, by_position = has_orders(shop), shows_positions(shop)
    setups = {(run.job, run.number): setup for runs in layout.open_runs_on.values() for run, setup in runs}
    links, is_compact = _links(layout), for_planner or (has_planners_rules(shop) and not for_programs)
    turns = [
        (
            _Turn(run.state == "done", machines.get(run.machine, len(machines)), run.state is None, *run[:2]),
            _operation(layout, jobs[run.job], run, setups.get((run.job, run.number), 0), lateness.get(run.job, 0))
            | step_cells(jobs[run.job], run.number, by_position=by_position)
            | links.get((run.job, run.number), {}),
        )
        for run in sorted(layout.runs.values())
    ]
    for task in schedule.maintenance:
        is_done = layout.now is not None and time_units(task.end) <= layout.now
        turn = _Turn(is_done, machines.get(task.machine, 0), True, time_units(task.start), time_units(task.end))
        turns.append((turn, _maintenance(layout, task, is_compact=is_compact) | {"state": "done" if is_done else None}))
    records = [record for _, record in sorted(turns, key=lambda turn: turn[0])]
    if not any(record.get("paused") for record in records):
        records = [record | {"working": None} for record in records]
    speeds = {mode.speed for job in shop.jobs for step in job.operations for mode in step.modes}
    if for_planner and len(speeds) == 1:
        records = [record | {"speed": None} for record in records]
    kept = () if is_compact else (*_FOR_PROGRAMS, *_FOR_PROGRAMS_WITH_SETUPS * bool(shop.setups))
    fields = dict.fromkeys((*kept, *PRINTED, *_FOR_THE_PLANNER, *_OF_LINKS))
    return filled_table(headings_of(shop, fields), records, kept)


def _operation(layout: Layout, job: Job, run: Run, setup: int, late: float) -> Record:
    shop, step = layout.index.instance, job.operations[run.number - 1]
    return {
        "machine": run.machine,
        "job": run.job,
        "part": job.part,
        "quantity": job.quantity,
        "name": step.name,
        "speed": run.speed,
        "start": dated(run.start / TIME_UNITS, shop.clock),
        "end": dated(run.end / TIME_UNITS, shop.clock),
        "due": dated_due(job.due, shop.clock),
        "late by": duration(shop, late) if late > 0 and run.state != "done" else None,
        "state": run.state,
        "pinned": "yes" if step.pin and not run.state else None,
        "setup start": dated(layout.begins[run.job, run.number] / TIME_UNITS, shop.clock) if setup else None,
        "needs": _needs(run.needs, layout.index.setters[run.machine] if setup else {}),
        "customer": job.customer,
        "family": run.family if shop.setups else None,
        "setup": setup / TIME_UNITS or None,
        "wait": step.wait or None,
        "working": None if run.state else run.time / TIME_UNITS,
        "paused": (run.end - run.start - run.time) / TIME_UNITS or None if run.pauses and not run.state else None,
    }


def _needs(own: Needs, of_setup: Needs) -> str | None:
    """Such as "2 × Fitter, Crane; Setter to set up"."""
    work, setup = (
        ", ".join(name if units == 1 else f"{units} × {name}" for name, units in needs.items())
        for needs in (own, of_setup)
    )
    return "; ".join(filter(None, (work, setup and f"{setup} to set up"))) or None


def _links(layout: Layout) -> dict[Label, Record]:
    """The sub-assemblies and vehicles that each operation waits for, and the operations that it goes into."""
    records: dict[Label, Record] = {}
    targets: dict[Label, list[str]] = {}
    for label, legs in legs_to(layout).items() if layout.index.feeders or layout.index.fleet else ():
        run, parts = layout.runs[label], [part for leg in legs if (part := sub_assembly(leg))]
        vehicles = ", ".join(map(str, sorted({leg.ride.vehicle for leg in legs if leg.ride and leg.ride.vehicle})))
        for part in parts:
            targets.setdefault((part.job, part.number), []).append(f"{run.job} · {run.step.id or run.number}")
        arrives = max(map(arrival, legs)) / TIME_UNITS if (parts or vehicles) and not run.state else None
        records[label] = {
            "waits for": ", ".join(part_name(layout, part) for part in parts) or None,
            "arrives": dated(arrives, layout.index.instance.clock),
            "brought by": f"vehicle {vehicles}" if vehicles else None,
        }
    for label, names in targets.items():
        records.setdefault(label, {})["goes into"] = ", ".join(names)
    return records


def _maintenance(layout: Layout, task: ScheduledMaintenance, *, is_compact: bool) -> Record:
    shop = layout.index.instance
    name = shop.maintenance[task.task - 1].name
    return {
        "machine": task.machine,
        "name": f"{MAINTENANCE_NAME}: {name}" if name and is_compact else MAINTENANCE_NAME,
        "task name": None if is_compact else name,
        "start": dated(task.start, shop.clock),
        "end": dated(task.end, shop.clock),
        "task": task.task,
        "needs": _needs(shop.maintenance[task.task - 1].needs, {}),
    }
