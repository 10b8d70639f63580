"""The matrix layout of the operations: a column of times for each machine."""

import re
from collections import Counter

from hybridfjsp.io.tables.cells.cell_reader import CellReader
from hybridfjsp.io.tables.cells.notation import NotationError, is_nothing
from hybridfjsp.io.tables.cells.settings import Settings
from hybridfjsp.io.tables.sheets.table import Row, Table
from hybridfjsp.io.tables.sheets.vocabulary import NOT_MACHINES, is_known_heading
from hybridfjsp.io.tables.shop.machine_sheets import MachinePark
from hybridfjsp.models.basics.errors import quoted, warn
from hybridfjsp.models.basics.numbers import show

MEND = "give the setting cannot_run as this number to confirm it, or as none if it is a real time"
_ROUND_AND_LARGE = re.compile(r"9{2,}|10{3,}")
_STANDS_OUT = 5  # times the longest real time


def is_matrix(table: Table) -> bool:
    return not {"machine", "time", "time_per_piece"} & set(table.columns)


def machine_columns(table: Table, park: MachinePark) -> dict[int, str]:
    """Every spare column with a title and a number in it, or with a listed machine's name."""
    columns = {}
    for index in table.spare_columns():
        if title := table.title(index):
            heading = table.headings[index]
            name = title if park.members(title) else park.in_heading(heading.label)
            is_other = heading.key in NOT_MACHINES or is_known_heading(title)
            if park.members(name) or not (is_other or holds_only_words(table, index)):
                columns[index] = name
    return columns


def warn_of_doubtful_machines(table: Table, columns: dict[int, str]) -> None:
    """A column that is filled all the way down, and not numbered like M1, may be a quantity or a cost."""
    full = (name for index, name in columns.items() if not any(is_nothing(row(index)) for row in table))
    if doubtful := [quoted(name) for name in full if not re.search(r"\d", name)]:
        mend = 'if one is none, remove it; a sheet "machines" settles this'
        warn(f"{table.place()}: the columns of {', '.join(doubtful[:12])} are read as machines; {mend}")


def holds_only_words(table: Table, index: int) -> bool:
    filled = [cell for row in table if not is_nothing(cell := row(index))]
    return bool(filled) and all(isinstance(cell, str) and not re.match(r"[-+.,]?\d", cell) for cell in filled)


def matrix_times(
    table: Table, columns: dict[int, str], park: MachinePark, settings: Settings
) -> list[tuple[Row, dict[int, float]]]:
    """Each row's times by column, without those that stand for "cannot run"."""
    cells = park.cells
    mark = cannot_run(settings, cells)
    read = [(row, {i: cells.time(row, i) for i in columns if not is_marked(row, i, mark, cells)}) for row in table]
    times = [(row, {i: time for i, time in found.items() if time is not None}) for row, found in read]
    guessed = [] if settings.row("cannot_run") else guess_marks(table, [list(t.values()) for _, t in times])
    for guess in guessed:
        warn(f'{table.place()}: {show(guess)} is read as "cannot run"; {MEND}')
    marks = {*guessed, 0} if mark == 0 else set(guessed)
    # Nothing but zeros is an operation of time 0.
    return [
        (row, {i: t for i, t in found.items() if t not in marks or not any(found.values())}) for row, found in times
    ]


def cannot_run(settings: Settings, cells: CellReader) -> float | None:
    setting = settings.row("cannot_run")
    return setting and cells.number(setting, "value", signed=True)


def is_marked(row: Row, column: str | int, mark: float | None, cells: CellReader) -> bool:
    """Compares the number as typed, before any change of unit. A mark of 0 depends on the rest of the operation."""
    try:
        return (
            bool(mark)
            and isinstance(cell := row(column), str | int | float)
            and cells.notation.quantity(cell)[0] == mark
        )
    except NotationError:
        return False


def guess_marks(table: Table, operations: list[list[float]]) -> list[float]:
    """The times that seem to stand for "cannot run". One that only may is warned of, and kept."""
    marks = [0.0] if any(0 in times and any(times) for times in operations) else []
    counts = Counter(time for times in operations for time in times)
    *_, second, largest = [0.0, 0.0, *sorted(counts)]
    is_round, stands_out = _ROUND_AND_LARGE.fullmatch(show(largest)), largest >= _STANDS_OUT * second > 0
    fills = counts[largest] > max(2, len(operations) / 2)
    if not second or any(set(times) == {largest} for times in operations):  # then something must take that long
        return marks
    if stands_out and (is_round or fills):
        marks.append(largest)
    elif is_round and fills:
        warn(f'{table.place()}: {show(largest)} is read as a real time; if it means "cannot run", set cannot_run to it')
    return marks
