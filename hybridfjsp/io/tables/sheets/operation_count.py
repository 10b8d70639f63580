"""Counts operations while their rows are being read, so that a shop past the limit is refused before the rest."""

from collections.abc import Sequence

from hybridfjsp.io.tables.sheets.faults import Faults
from hybridfjsp.io.tables.sheets.sheet import Cell, Sheet
from hybridfjsp.io.tables.sheets.table import Table
from hybridfjsp.models.basics.limits import LIMITS, require_within_limit

_TOP_ROWS = 200  # enough to find the header, and to tell a column of numbers from one of names


class OperationCount:
    """It leaves a sheet without columns for job and operation to the full reading."""

    def __init__(self, name: str) -> None:
        self._top = Sheet(name, [])
        self._columns: tuple[int, int] | None = None
        self._job = self._header = ""
        self._steps: set[tuple[str, str]] = set()

    def add(self, number: int, cells: Sequence[Cell]) -> None:
        if self._columns:
            self._count(number, cells, *self._columns)
        elif len(self._top.rows) < _TOP_ROWS and any(cells):
            self._top.rows.append((number, [cell if cell != "" else None for cell in cells]))
            if len(self._top.rows) == _TOP_ROWS:
                self._find_columns()

    def _find_columns(self) -> None:
        table = Table(self._top, "operations", Faults())
        if {"job", "operation"} <= set(table.columns):
            self._columns = table.columns["job"], table.columns["operation"]
            self._header = table.titles[self._columns[1]]
            for row in table:
                self.add(row.number, row.cells)

    def _count(self, number: int, cells: Sequence[Cell], job: int, operation: int) -> None:
        self._job = (job < len(cells) and _key(cells[job])) or self._job
        if operation < len(cells) and (step := _key(cells[operation])) and step != self._header:
            self._steps.add((self._job, step))
            if len(self._steps) > LIMITS["operations"]:
                require_within_limit("operations", len(self._steps), self._top.place(number))


def _key(cell: Cell) -> str:
    return "" if cell is None else str(cell).strip()
