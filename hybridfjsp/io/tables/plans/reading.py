"""A schedule from a table with a row for each operation, and perhaps for each maintenance task."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from hybridfjsp.io.tables.cells.cell_reader import CellReader
from hybridfjsp.io.tables.cells.dates import Dates
from hybridfjsp.io.tables.cells.moment_reader import MomentReader
from hybridfjsp.io.tables.cells.notation import Notation
from hybridfjsp.io.tables.cells.settings import Settings
from hybridfjsp.io.tables.plans.edits import Span, edited_operation, edited_task
from hybridfjsp.io.tables.plans.embedded import Checksums, warn_of_idle_edits
from hybridfjsp.io.tables.plans.filling import with_rounding_undone, with_speed
from hybridfjsp.io.tables.plans.pools import HOLDERS, LOAD
from hybridfjsp.io.tables.plans.step_names import operation_numbers
from hybridfjsp.io.tables.plans.trip_edits import hauls_of, with_edited_trips, with_exact_end, with_hauls
from hybridfjsp.io.tables.plans.trip_reading import holds_tours, read_trips
from hybridfjsp.io.tables.sheets.faults import Faults
from hybridfjsp.io.tables.sheets.sheet import Sheet, as_text, trimmed
from hybridfjsp.io.tables.sheets.table import Row, Table
from hybridfjsp.io.tables.sheets.vocabulary import TOTALS, key_of
from hybridfjsp.models.basics.errors import InputError, quoted, warn
from hybridfjsp.models.basics.numbers import time_units
from hybridfjsp.models.shop.instance import Instance
from hybridfjsp.models.shop.parts import Operation
from hybridfjsp.models.shop.schedule import (
    Label,
    Schedule,
    ScheduledMaintenance,
    ScheduledOperation,
    State,
    warn_of_rounded_times,
)

_REQUIRED = ("job", "operation", "machine", "start", "end")
_DERIVED = ("front", "trips", "jobs", "changes", key_of(HOLDERS), key_of(LOAD))  # they follow from the dispatch list
_UNKNOWN_STEP = Operation(())  # the checks tell of its row
_STATES: dict[str, State] = {"done": "done", "running": "running"}


class Saved(NamedTuple):
    """A plan as it was written, by which the edits to its sheets are known."""

    schedule: Schedule
    checksums: Checksums


def is_plan(sheets: Sequence[Sheet]) -> bool:
    return any(set(_REQUIRED) <= set(Table(sheet, "dispatch", Faults()).columns) for sheet in sheets if sheet.rows)


def schedule_from_sheets(
    sheets: Sequence[Sheet], instance: Instance, settings: Mapping[str, object], saved: Saved | None = None
) -> Schedule:
    """A plan may come as one table, as a table a machine, or with its maintenance on a sheet of its own."""
    faults = Faults()
    filled = [sheet for sheet in sheets if sheet.rows and (not sheet.name.startswith("#") or len(sheets) == 1)]
    if not filled:
        raise InputError(f"there is no table in the file; it needs the columns {', '.join(_REQUIRED)}")
    given = Settings(None, settings, faults)
    cells = CellReader(faults, Notation(filled, given.decimal), instance.units.time, None)
    moments = MomentReader(cells, Dates(filled, given.date_order), instance.clock)
    reader = _PlanReader(instance, cells, moments, saved.schedule if saved else None)
    tables = [Table(sheet, "dispatch", faults) for sheet in filled]
    plans = [table for table in tables if set(_REQUIRED) <= set(table.columns)]
    if not plans:
        max(tables, key=lambda table: len(table.columns)).require(*_REQUIRED)
    for table in plans:
        if saved:
            table.sheet.hidden_columns.clear()  # some were written so
        table.sheet.warn_of_hidden()
        reader.read_dispatch(table)
    others = [table for table in tables if plans and table not in plans]
    tours = [table for table in others if instance.transport.vehicles and holds_tours(table)]
    for table in (table for table in others if table not in tours):
        reader.read_other(table)
    schedule = reader.schedule()
    hauls = [haul for table in tours for haul in read_trips(table, instance, cells, moments, reader.label_of)]
    faults.finish()
    if saved and instance.transport.vehicles and len(saved.schedule.vehicles) == len(saved.schedule.trips):
        schedule = with_edited_trips(instance, schedule, hauls if tours else hauls_of(saved.schedule), saved.schedule)
    elif tours:
        schedule = with_hauls(schedule, [with_exact_end(instance, haul) for haul in hauls])
    if saved:
        _warn_of_idle_edits(tables, [*plans, *tours], saved.checksums)
    warn_of_rounded_times([schedule])
    return schedule


def _warn_of_idle_edits(tables: Sequence[Table], read: Sequence[Table], checksums: Checksums) -> None:
    for table in tables:
        is_read = table in read or key_of(table.sheet.name) == "maintenance"
        columns = [index for field, index in table.columns.items() if is_read and field != "name"]
        warn_of_idle_edits(table.sheet, checksums, columns)


def _untrimmed_names(instance: Instance) -> dict[tuple[str, str | None], str]:
    """A cell loses the spaces around a name, and a shop from JSON may have kept them."""
    names = {("job", job.name) for job in instance.jobs} | {("machine", m.name) for m in instance.machines}
    names |= {("speed", mode.speed) for job in instance.jobs for step in job.operations for mode in step.modes}
    return {(column, trimmed(name)): name for column, name in names if (column, trimmed(name)) not in names}


def _state(row: Row) -> State | None:
    cells = (row(index) for index, heading in enumerate(row.table.headings) if heading.key == "state")
    return next((_STATES.get(key_of(as_text(cell))) for cell in cells), None)


def _now_of(rows: Sequence[ScheduledOperation], states: Mapping[Label, State]) -> float:
    """A table does not tell when it was made. This is the last moment at which its states were true."""
    ahead = [row.end if row[:2] in states else row.start for row in rows if states.get(row[:2]) != "done"]
    return max(0, min(ahead, default=max(row.end for row in rows)))


class _Listed(NamedTuple):
    row: Row
    machine: str
    span: Span


class _PlanReader:
    def __init__(self, instance: Instance, cells: CellReader, moments: MomentReader, saved: Schedule | None) -> None:
        self._instance, self._cells, self._moments, self._saved = instance, cells, moments, saved
        self._untrimmed = _untrimmed_names(instance)
        self._jobs = {job.name: job for job in instance.jobs}
        self._saved_rows = {row[:2]: row for row in saved.operations} if saved else {}
        self._saved_tasks = {row.task: row for row in saved.maintenance} if saved else {}
        self._listed: dict[str, list[_Listed]] = {}  # by job
        self._tasks: list[tuple[Row, ScheduledMaintenance]] = []  # task 0: not numbered
        self._numbers: dict[tuple[str, str], int] = {}  # by job and typed step

    def read_dispatch(self, table: Table) -> None:
        machine = None
        for row in table:
            if row("start") is row("end") is None and key_of(as_text(row.cells[0])) in TOTALS:
                continue
            machine = self._name(row, "machine", required=machine is None) or machine
            job = self._name(row, "job")
            if job not in self._jobs and (job or "maintenance").lower() == "maintenance":
                self._tasks.append((row, self._task(row, machine or "")))
            else:
                self._listed.setdefault(job or "", []).append(_Listed(row, machine or "", self._span(row)))

    def read_other(self, table: Table) -> None:
        if key_of(table.sheet.name) == "maintenance" and table.require("machine", "start", "end"):
            self._read_maintenance(table)
        elif key_of(table.sheet.name) not in _DERIVED:
            warn(f"{table.place()} is not used")

    def _read_maintenance(self, table: Table) -> None:
        """Of a task that the dispatch list has too, the row that was edited counts."""
        listed = {task.task: at for at, (_, task) in enumerate(self._tasks)}
        for row in table:
            task = self._task(row, self._name(row, "machine", required=True) or "")
            if task.task not in listed:
                self._tasks.append((row, task))
            elif (other := self._tasks[listed[task.task]][1]) == self._saved_tasks.get(task.task):
                self._tasks[listed[task.task]] = row, task
            elif task not in (other, self._saved_tasks.get(task.task)):
                warn(f"{row.place()}: the dispatch list has other times for this task, and those are checked")

    def _name(self, row: Row, column: str, *, required: bool = False) -> str | None:
        name = self._cells.name(row, column, required=required)
        return self._untrimmed.get((column, name), name)

    def _span(self, row: Row) -> Span:
        start = self._moments.read(row, "start", required=True, signed=True) or 0
        return start, self._moments.read(row, "end", required=self._saved is None, signed=True)

    def _task(self, row: Row, machine: str) -> ScheduledMaintenance:
        column, (start, end) = "operation" if row("task") is None else "task", self._span(row)
        number = 0 if row(column) is None else self._cells.count(row, column) or 0
        if number in self._saved_tasks:
            return edited_task(self._saved_tasks[number], machine, (start, end))
        return ScheduledMaintenance(number, machine, start, start if end is None else end)

    def schedule(self) -> Schedule:
        rows: list[ScheduledOperation] = []
        stated: dict[Label, State] = {}
        have_ids = {job for job, _ in self._saved.ids} if self._saved else set()
        for job, listed in self._listed.items():
            numbers = operation_numbers(
                self._jobs.get(job), [each.row for each in listed], self._cells, by_id=job in have_ids
            )
            for each, number in ((each, number) for each, number in zip(listed, numbers, strict=True) if number):
                rows.append(self._operation((job, number), each))
                self._numbers[job, as_text(each.row("operation"))] = number
                if state := _state(each.row):
                    stated[job, number] = state
        if self._saved is None:
            now = _now_of(rows, stated) if stated and self._instance.now is None else None
            return Schedule(rows, self._numbered_tasks(), states=stated, now=now)
        states, labels = self._saved.states, {row[:2] for row in rows}
        rows += [row for label, row in self._saved_rows.items() if label in states and label not in labels]
        return Schedule(rows, self._numbered_tasks(), states=states, now=self._saved.now)

    def label_of(self, row: Row) -> Label | None:
        """Of the operation that a row of another table names, as the dispatch list does. None after a fault."""
        job = self._name(row, "job", required=True) or ""
        number = self._numbers.get((job, as_text(row("operation"))))
        number = number or operation_numbers(self._jobs.get(job), [row], self._cells, by_id=False)[0]
        return (job, number) if number else None

    def _operation(self, label: Label, listed: _Listed) -> ScheduledOperation:
        """What has started keeps no rule from which its end could follow."""
        speed, (start, end), saved = self._name(listed.row, "speed") or "", listed.span, self._saved_rows.get(label)
        shop, (job, number) = self._instance, label
        steps = self._jobs[job].operations if job in self._jobs else ()
        step = steps[number - 1] if number <= len(steps) else _UNKNOWN_STEP
        if saved is None or self._saved is None:
            row = ScheduledOperation(*label, listed.machine, speed, start, start if end is None else end)
            row = with_speed(shop, step, row)
            return row if _state(listed.row) else with_rounding_undone(shop, step, row)
        if label in self._saved.states:
            return ScheduledOperation(
                *label, listed.machine, speed or saved.speed, start, saved.end if end is None else end
            )
        return with_rounding_undone(shop, step, edited_operation(shop, step, saved, listed.machine, speed, listed.span))

    def _numbered_tasks(self) -> list[ScheduledMaintenance]:
        """A row without a number is the most urgent task that it fits, which finds a full match if there is one."""
        listed = [task for _, task in self._tasks if task.task]
        taken = {task.task for task in listed}
        for row, task in sorted((pair for pair in self._tasks if not pair[1].task), key=lambda pair: pair[1].start):
            lasts = time_units(task.end) - time_units(task.start)
            ranked = [
                (
                    time_units(t.duration) != lasts,
                    not t.earliest_start <= task.start <= t.latest_start,
                    t.latest_start,
                    n,
                )
                for n, t in enumerate(self._instance.maintenance, 1)
                if t.machine == task.machine and n not in taken
            ]
            if ranked:
                listed.append(task._replace(task=min(ranked)[-1]))
                taken.add(listed[-1].task)
            else:
                message = f"{quoted(task.machine)} has more rows without a job than maintenance tasks; name the job"
                self._cells.faults.add(row.place("job"), message)
        return listed
