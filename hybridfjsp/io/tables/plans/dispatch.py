"""The dispatch list: one plain table that is printed for the foremen, edited by the planner, and read back."""

from typing import NamedTuple

from hybridfjsp.io.tables.cells.dates import dated
from hybridfjsp.io.tables.plans.columns import Record, due_cell, filled_table, has_orders, headings_of
from hybridfjsp.io.tables.sheets.sheet import Rows
from hybridfjsp.models.basics.numbers import TIME_UNITS, time_units
from hybridfjsp.models.shop.instance import availability
from hybridfjsp.models.shop.parts import Job
from hybridfjsp.models.shop.schedule import Schedule, ScheduledMaintenance
from hybridfjsp.models.shop.wording import duration
from hybridfjsp.validation.rules.layout import Layout, Run

MAINTENANCE_NAME = "maintenance"

PRINTED = (
    *("machine", "job", "part", "quantity", "operation", "name", "speed", "start", "end"),
    *("due", "late by", "state", "pinned", "setup start"),
)
_FOR_THE_PLANNER = ("task", "customer", "family", "setup", "wait", "working", "paused")
_FOR_PROGRAMS = ("machine", "job", "operation", "name", "speed", "start", "end", "task")
_FOR_PROGRAMS_IF_FILLED = ("family", "setup", "setup start", "working", "paused")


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
    setups = {(run.job, run.number): setup for runs in layout.open_runs_on.values() for run, setup in runs}
    turns = [
        (
            _Turn(run.state == "done", machines.get(run.machine, len(machines)), run.state is None, *run[:2]),
            _operation(layout, jobs[run.job], run, setups.get((run.job, run.number), 0), lateness.get(run.job, 0)),
        )
        for run in sorted(layout.runs.values())
    ]
    for task in schedule.maintenance:
        is_done = layout.now is not None and time_units(task.end) <= layout.now
        turn = _Turn(is_done, machines.get(task.machine, 0), True, time_units(task.start), time_units(task.end))
        turns.append((turn, _maintenance(layout, task) | {"state": "done" if is_done else None}))
    records = [record for _, record in sorted(turns, key=lambda turn: turn[0])]
    if not any(record.get("paused") for record in records):
        records = [record | {"working": None} for record in records]
    speeds = {mode.speed for job in shop.jobs for step in job.operations for mode in step.modes}
    if has_orders(shop) and len(speeds) == 1:
        records = [record | {"speed": None} for record in records]
    kept = _FOR_PROGRAMS if for_programs and not has_orders(shop) else ()
    fields = dict.fromkeys((*kept, *(_FOR_PROGRAMS_IF_FILLED if kept else ()), *PRINTED, *_FOR_THE_PLANNER))
    return filled_table(headings_of(shop, fields), records, kept)


def _operation(layout: Layout, job: Job, run: Run, setup: int, late: float) -> Record:
    shop, step = layout.index.instance, job.operations[run.number - 1]
    typed, is_open = job.step_name(run.number), run.state != "done"
    return {
        "machine": run.machine,
        "job": run.job,
        "part": job.part,
        "quantity": job.quantity,
        "operation": int(typed) if typed.isdecimal() and len(typed) < 10 and str(int(typed)) == typed else typed,
        "name": step.name,
        "speed": run.speed,
        "start": dated(run.start / TIME_UNITS, shop.clock),
        "end": dated(run.end / TIME_UNITS, shop.clock),
        "due": due_cell(shop, job.due),
        "late by": duration(shop, late) if late > 0 and is_open else None,
        "state": run.state,
        "pinned": "yes" if step.pin and not run.state else None,
        "setup start": dated(_setup_start(layout, run, setup) / TIME_UNITS, shop.clock) if setup else None,
        "customer": job.customer,
        "family": run.family if shop.setups else None,
        "setup": setup / TIME_UNITS or None,
        "wait": step.wait or None,
        "working": None if run.state else run.time / TIME_UNITS,
        "paused": (run.end - run.start - run.time) / TIME_UNITS or None if run.pauses and not run.state else None,
    }


def _setup_start(layout: Layout, run: Run, setup: int) -> int:
    work = availability(layout.index.instance)[run.machine].work
    if run.rule == "fit" or not 0 < setup <= work.passed(run.start):
        return run.start - setup
    return work.last_moment(work.passed(run.start) - setup)


def _maintenance(layout: Layout, task: ScheduledMaintenance) -> Record:
    shop = layout.index.instance
    name = shop.maintenance[task.task - 1].name
    return {
        "machine": task.machine,
        "name": f"{MAINTENANCE_NAME}: {name}" if name else MAINTENANCE_NAME,
        "start": dated(task.start, shop.clock),
        "end": dated(task.end, shop.clock),
        "task": task.task,
    }
