"""The matrix layout of the operations: a column of times for each machine."""

import re

from hybridfjsp.io.tables.machine_sheets import MachinePark
from hybridfjsp.io.tables.notation import is_nothing
from hybridfjsp.io.tables.settings import Settings
from hybridfjsp.io.tables.table import Row, Table
from hybridfjsp.io.tables.vocabulary import NOT_MACHINES, is_known_heading
from hybridfjsp.models.errors import warn
from hybridfjsp.models.numbers import show

_ROUND_AND_LARGE = re.compile(r"9{2,}|10{3,}")
_STANDS_OUT = 5  # times the longest real time


def is_matrix(table: Table) -> bool:
    return "machine" not in table.columns and "time" not in table.columns


def machine_columns(table: Table, park: MachinePark) -> dict[int, str]:
    """Every spare column with a title and a number in it, or with a listed machine's name."""
    columns = {}
    for index in table.spare_columns():
        if title := table.title(index):
            heading = table.headings[index]
            name = title if title in park.idle_power else heading.label
            is_other = heading.key in NOT_MACHINES or is_known_heading(title)
            if name in park.idle_power or not (is_other or _holds_only_words(table, index)):
                columns[index] = name
    return columns


def _holds_only_words(table: Table, index: int) -> bool:
    filled = [cell for row in table if not is_nothing(cell := row(index))]
    return bool(filled) and all(isinstance(cell, str) and not re.match(r"[-+.,]?\d", cell) for cell in filled)


def matrix_times(
    table: Table, columns: dict[int, str], park: MachinePark, settings: Settings
) -> list[tuple[Row, dict[int, float]]]:
    """Each row's times by column, without those that stand for "cannot run"."""
    cells = park.cells
    read = [(row, {i: time for i in columns if (time := cells.time(row, i)) is not None}) for row in table]
    if setting := settings.row("cannot_run"):
        marks = {cells.time(setting, "value")}
    else:
        marks = set(_guess_marks([list(times.values()) for _, times in read]))
        for mark in marks:
            mend = "give the setting cannot_run as this number to confirm it, or as none if it is a real time"
            warn(f'{table.place()}: {show(mark or 0)} is read as "cannot run"; {mend}')
    for index, (row, times) in enumerate(read):
        if set(times.values()) != {0}:  # nothing but zeros is an operation of time 0
            read[index] = row, {column: time for column, time in times.items() if time not in marks}
    return read


def _guess_marks(rows: list[list[float]]) -> list[float]:
    marks = [0.0] if any(0 in times and any(times) for times in rows) else []
    *_, second, largest = [0.0, 0.0, *sorted({time for times in rows for time in times})]
    if _ROUND_AND_LARGE.fullmatch(show(largest)) and largest >= _STANDS_OUT * second > 0:
        marks.append(largest)
    return marks
