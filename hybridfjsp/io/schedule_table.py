"""A schedule from a table with a row for each operation, and perhaps for each maintenance task."""

import csv
import io
import math
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from hybridfjsp.models.errors import InputError, Problem, quoted
from hybridfjsp.models.formats.result_json import warn_of_rounded_times
from hybridfjsp.models.instance import Instance
from hybridfjsp.models.limits import MAX_NUMBER
from hybridfjsp.models.numbers import time_units
from hybridfjsp.models.parts import Job
from hybridfjsp.models.schedule import Schedule, ScheduledMaintenance, ScheduledOperation

if TYPE_CHECKING:
    import pandas as pd

_REQUIRED = ("job", "operation", "machine", "start", "end")
Row = dict[str, str]


def schedule_from_csv(text: str, instance: Instance) -> Schedule:
    delimiter = max(",;\t", key=text.lstrip().partition("\n")[0].count)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter)
    try:
        lines = [(f"line {reader.line_num}", cells) for cells in reader if any(map(str.strip, cells))]
    except csv.Error as error:
        raise InputError([Problem(f"line {reader.line_num}", f"{error}; save the table as CSV again")]) from None
    return _schedule(lines[0][1] if lines else [], lines[1:], instance, decimal="," if delimiter == ";" else ".")


def schedule_from_frame(frame: "pd.DataFrame", instance: Instance) -> Schedule:
    cells = frame.astype(object).where(frame.notna(), "").to_numpy().tolist()
    rows = ((f"row {label}", list(map(_text, row))) for label, row in zip(frame.index, cells, strict=True))
    return _schedule(list(map(str, frame.columns)), rows, instance)


def _text(cell: object) -> str:
    """One empty cell makes pandas read a column of whole numbers as floats."""
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)


def _schedule(
    header: Sequence[str], rows: Iterable[tuple[str, list[str]]], instance: Instance, decimal: str = "."
) -> Schedule:
    columns = [name.strip().lower() for name in header]
    if missing := [name for name in _REQUIRED if name not in columns]:
        raise InputError(f"the table has no column {', '.join(missing)}; its header needs {', '.join(_REQUIRED)}")
    if repeated := [name for name in (*_REQUIRED, "speed") if columns.count(name) > 1]:
        raise InputError(f"the table has more than one column {repeated[0]}; keep one")
    jobs = {job.name: job for job in instance.jobs}
    operations, tasks, problems = [], [], []
    for place, cells in rows:
        row = dict.fromkeys(columns, "") | {name: cell.strip() for name, cell in zip(columns, cells, strict=False)}
        row |= {name: row[name].replace(decimal, ".") for name in ("start", "end")}
        try:
            if any(map(str.strip, cells[len(columns) :])):
                raise InputError("there are more cells than columns; put quotes around a cell that holds a comma")
            if row["job"] not in jobs and row["job"].lower() in ("", "maintenance"):
                tasks.append(_maintenance(row))
            else:
                operations.append(_operation(row, jobs.get(row["job"])))
        except InputError as error:
            problems.append(Problem(place, str(error)))
    if problems:
        raise InputError(problems)
    schedule = Schedule(operations, _numbered(tasks, instance))
    warn_of_rounded_times([schedule])
    return schedule


def _number(row: Row, column: str) -> float:
    try:
        value = float(row[column])
    except ValueError:
        value = math.nan
    if not abs(value) <= MAX_NUMBER:
        raise InputError(f"{column} is {quoted(row[column])}; give a number up to {MAX_NUMBER:,}")
    return value


def _count(row: Row, column: str) -> int:
    value = _number(row, column)
    if not value.is_integer():
        raise InputError(f"{column} is {quoted(row[column])}; give a whole number, counted from 1")
    return int(value)


def _operation(row: Row, job: Job | None) -> ScheduledOperation:
    steps = job.operations if job else ()
    named = [] if row["operation"].isdecimal() else [n for n, s in enumerate(steps, 1) if s.name == row["operation"]]
    number = named[0] if len(named) == 1 else _count(row, "operation")
    start, end, speed = _number(row, "start"), _number(row, "end"), row.get("speed")
    modes = (
        [mode for mode in steps[number - 1].modes if mode.machine == row["machine"]] if 0 < number <= len(steps) else []
    )
    if modes and not speed:
        lasts = time_units(end) - time_units(start)
        speed = min(modes, key=lambda mode: (abs(time_units(mode.time) - lasts), mode.power)).speed
    elif speed and all(mode.speed != speed for mode in modes):
        speed = speed.removesuffix(".0")
    return ScheduledOperation(row["job"], number, row["machine"], speed or "1", start, end)


def _maintenance(row: Row) -> tuple[int | None, ScheduledMaintenance]:
    column = "task" if row.get("task") else "operation"
    number = _count(row, column) if row[column] else None
    return number, ScheduledMaintenance(number or 0, row["machine"], _number(row, "start"), _number(row, "end"))


def _numbered(rows: list[tuple[int | None, ScheduledMaintenance]], instance: Instance) -> list[ScheduledMaintenance]:
    """A row without a number is the most urgent task that it fits, which finds a full match if there is one."""
    listed = [row for number, row in rows if number is not None]
    taken = {row.task for row in listed}
    for row in sorted((row for number, row in rows if number is None), key=lambda row: row.start):
        lasts = time_units(row.end) - time_units(row.start)
        ranked = [
            (time_units(t.duration) != lasts, not t.earliest_start <= row.start <= t.latest_start, t.latest_start, n)
            for n, t in enumerate(instance.maintenance, 1)
            if t.machine == row.machine and n not in taken
        ]
        if not ranked:
            raise InputError(f"{quoted(row.machine)} has more rows without a job than maintenance tasks; name the jobs")
        listed.append(row._replace(task=min(ranked)[-1]))
        taken.add(listed[-1].task)
    return listed
