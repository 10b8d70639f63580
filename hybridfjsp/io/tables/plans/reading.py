"""A schedule from a table with a row for each operation, and perhaps for each maintenance task."""

from collections.abc import Mapping, Sequence

from hybridfjsp.io.tables.cells.cell_reader import CellReader
from hybridfjsp.io.tables.cells.dates import Dates
from hybridfjsp.io.tables.cells.moment_reader import MomentReader
from hybridfjsp.io.tables.cells.notation import Notation
from hybridfjsp.io.tables.cells.settings import Settings
from hybridfjsp.io.tables.sheets.faults import Faults
from hybridfjsp.io.tables.sheets.sheet import Sheet, as_text, trimmed
from hybridfjsp.io.tables.sheets.table import Row, Table
from hybridfjsp.io.tables.sheets.vocabulary import TOTALS, key_of
from hybridfjsp.models.basics.errors import InputError, quoted, warn
from hybridfjsp.models.basics.numbers import TIME_UNITS, time_units
from hybridfjsp.models.shop.instance import Instance, availability, when_closed
from hybridfjsp.models.shop.parts import Job, Mode, WhenClosed
from hybridfjsp.models.shop.schedule import Schedule, ScheduledMaintenance, ScheduledOperation, warn_of_rounded_times

_REQUIRED = ("job", "operation", "machine", "start", "end")
_DERIVED = ("front", "trips", "jobs", "changes")  # they follow from the dispatch list


def schedule_from_sheets(sheets: Sequence[Sheet], instance: Instance, settings: Mapping[str, object]) -> Schedule:
    """A plan may come as one table, as a table a machine, or with its maintenance on a sheet of its own."""
    faults = Faults()
    filled = [sheet for sheet in sheets if sheet.rows]
    if not filled:
        raise InputError(f"there is no table in the file; it needs the columns {', '.join(_REQUIRED)}")
    given = Settings(None, settings, faults)
    cells = CellReader(faults, Notation(filled, given.decimal), instance.units.time, None)
    reader = _PlanReader(instance, cells, MomentReader(cells, Dates(sheets, given.date_order), instance.clock))
    tables = [Table(sheet, "dispatch", faults) for sheet in filled]
    plans = [table for table in tables if set(_REQUIRED) <= set(table.columns)]
    if not plans:
        max(tables, key=lambda table: len(table.columns)).require(*_REQUIRED)
    for table in plans:
        table.sheet.warn_of_hidden()
        reader.read_dispatch(table)
    for table in (table for table in tables if plans and table not in plans):
        if key_of(table.sheet.name) == "maintenance" and table.require("machine", "start", "end"):
            reader.read_maintenance(table)
        elif key_of(table.sheet.name) not in _DERIVED:
            warn(f"{table.place()} is not used")
    schedule = reader.schedule()
    faults.finish()
    warn_of_rounded_times([schedule])
    return schedule


def _untrimmed_names(instance: Instance) -> dict[tuple[str, str | None], str]:
    """A cell loses the spaces around a name, and a shop from JSON may have kept them."""
    names = {("job", job.name) for job in instance.jobs} | {("machine", m.name) for m in instance.machines}
    names |= {("speed", mode.speed) for job in instance.jobs for step in job.operations for mode in step.modes}
    return {(column, trimmed(name)): name for column, name in names if (column, trimmed(name)) not in names}


class _PlanReader:
    def __init__(self, instance: Instance, cells: CellReader, moments: MomentReader) -> None:
        self._instance, self._cells, self._moments = instance, cells, moments
        self._untrimmed = _untrimmed_names(instance)
        self._jobs = {job.name: job for job in instance.jobs}
        self._operations: list[ScheduledOperation] = []
        self._tasks: list[tuple[Row, ScheduledMaintenance]] = []  # task 0: not numbered

    def read_dispatch(self, table: Table) -> None:
        machine = None
        for row in table:
            if row("start") is row("end") is None and key_of(as_text(row.cells[0])) in TOTALS:
                continue
            machine = self._name(row, "machine", required=machine is None) or machine
            job, span = self._name(row, "job"), self._span(row)
            if job not in self._jobs and (job or "maintenance").lower() == "maintenance":
                self._tasks.append((row, self._task(row, machine or "", span)))
            elif number := self._operation_number(row, self._jobs.get(job or "")):
                speed = self._name(row, "speed") or ""
                self._operations.append(ScheduledOperation(job or "", number, machine or "", speed, *span))

    def read_maintenance(self, table: Table) -> None:
        listed = {task.task: task for _, task in self._tasks}
        for row in table:
            task = self._task(row, self._name(row, "machine", required=True) or "", self._span(row))
            if task.task not in listed:
                self._tasks.append((row, task))
            elif task != listed[task.task]:
                warn(f"{row.place()}: the dispatch list has other times for this task, and those are checked")

    def _name(self, row: Row, column: str, *, required: bool = False) -> str | None:
        name = self._cells.name(row, column, required=required)
        return self._untrimmed.get((column, name), name)

    def _span(self, row: Row) -> tuple[float, float]:
        start, end = (self._moments.read(row, column, required=True, signed=True) or 0 for column in ("start", "end"))
        return start, end

    def _task(self, row: Row, machine: str, span: tuple[float, float]) -> ScheduledMaintenance:
        column = "operation" if row("task") is None else "task"
        return ScheduledMaintenance(0 if row(column) is None else self._cells.count(row, column) or 0, machine, *span)

    def _operation_number(self, row: Row, job: Job | None) -> int | None:
        typed = self._cells.name(row, "operation") or ""
        named = [n for n, step in enumerate(job.operations if job else (), 1) if step.name == typed]
        return named[0] if len(named) == 1 and not typed.isdecimal() else self._cells.count(row, "operation")

    def schedule(self) -> Schedule:
        return Schedule(
            [self._with_exact_end(self._with_speed(row)) for row in self._renumbered()], self._numbered_tasks()
        )

    def _renumbered(self) -> list[ScheduledOperation]:
        """Operations numbered 10, 20, 30 count from 1 in that order."""
        numbers: dict[str, set[int]] = {}
        for row in self._operations:
            numbers.setdefault(row.job, set()).add(row.operation)
        rank = {
            (job, number): position
            for job, listed in numbers.items()
            if job in self._jobs and len(listed) == len(self._jobs[job].operations) and min(listed) > 1
            for position, number in enumerate(sorted(listed), 1)
        }
        return [row._replace(operation=rank.get(row[:2], row.operation)) for row in self._operations]

    def _with_speed(self, row: ScheduledOperation) -> ScheduledOperation:
        """Without a speed, the row takes the level whose time is nearest to its length, less any pauses."""
        modes = self._modes(row)
        if modes and not row.speed:
            start, end = time_units(row.start), time_units(row.end)
            work = availability(self._instance)[row.machine].work
            lasts = work.open_between(start, end) if self._rule(row) == "pause" else end - start
            return row._replace(speed=min(modes, key=lambda m: (abs(time_units(m.time) - lasts), m.power)).speed)
        known = any(mode.speed == row.speed for mode in modes)
        return row if known else row._replace(speed=row.speed.removesuffix(".0") or "1")

    def _with_exact_end(self, row: ScheduledOperation) -> ScheduledOperation:
        """Twenty minutes are 0.3333 or 0.3334 hours, depending on the dates that they lie between."""
        if self._instance.clock is None or self._instance.clock.seconds < 3600:
            return row
        ends = (
            availability(self._instance)[row.machine].end(self._rule(row), time_units(row.start), time_units(mode.time))
            for mode in self._modes(row)
            if mode.speed == row.speed
        )
        return next((row._replace(end=end / TIME_UNITS) for end in ends if abs(end - time_units(row.end)) == 1), row)

    def _rule(self, row: ScheduledOperation) -> WhenClosed:
        return when_closed(self._instance, self._jobs[row.job].operations[row.operation - 1], row.machine)

    def _modes(self, row: ScheduledOperation) -> list[Mode]:
        steps = self._jobs[row.job].operations if row.job in self._jobs else ()
        return [m for step in steps[row.operation - 1 : row.operation] for m in step.modes if m.machine == row.machine]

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
