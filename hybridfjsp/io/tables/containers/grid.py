"""Collects the sheets of a workbook, whatever its format, within the limits."""

from bisect import bisect_right

from hybridfjsp.io.tables.sheets.kinds import kind_named
from hybridfjsp.io.tables.sheets.operation_count import OperationCount
from hybridfjsp.io.tables.sheets.sheet import Cell, Sheet, Unreadable
from hybridfjsp.models.basics.errors import InputError
from hybridfjsp.models.basics.limits import LIMITS, MAX_TABLE_CELLS, MAX_TABLE_ROWS

NO_VALUE = Unreadable("the formula has no stored value; open the workbook in a spreadsheet program and save it")
MOST_COLUMNS = 16_384


def error_cell(shown: str) -> Unreadable:
    return Unreadable(f"the cell shows the error {shown[:20]}; mend it")


class Grid:
    """Rows count from 1, and columns from 0."""

    def __init__(self) -> None:
        self.sheets: list[Sheet] = []
        self._cells_left = MAX_TABLE_CELLS
        self._count: OperationCount | None = None
        self._counted = 0

    def begin(self, name: str, *, is_hidden: bool, of_shop: bool = False, is_alone: bool = False) -> Sheet:
        self.sheets.append(Sheet(name, [], is_hidden=is_hidden))
        self._count = OperationCount(name) if of_shop and (is_alone or kind_named(name) == "operations") else None
        self._counted = 0
        return self.sheets[-1]

    def add(self, number: int, cells: list[Cell], is_hidden: bool) -> None:
        """A row that is not empty."""
        sheet = self.sheets[-1]
        if not 0 < number <= MAX_TABLE_ROWS:
            raise InputError(f"the workbook is past the limit of {MAX_TABLE_ROWS:,} rows; delete stray cells")
        sheet.rows.append((number, cells))
        if is_hidden:
            sheet.hidden_rows.append(number)
        if self._count and len(sheet.rows) > LIMITS["operations"]:  # fewer rows cannot hold too many
            for row in sheet.rows[self._counted :]:
                self._count.add(*row)
            self._counted = len(sheet.rows)

    def put(self, cells: list[Cell], column: int, value: Cell) -> None:
        self.spend(max(1, column + 1 - len(cells)))
        cells.extend([None] * (column + 1 - len(cells)))
        cells[column] = value

    def spend(self, cells: int) -> None:
        """For cells that take memory or time, but no room in the file."""
        self._cells_left -= cells
        if self._cells_left < 0:
            raise InputError(f"the workbook is past the limit of {MAX_TABLE_CELLS:,} cells; delete stray cells")

    def finish(self, merged: list[tuple[int, int, int, int]]) -> None:
        """Takes the top, left, bottom and right of each merged block. Its value holds for all its rows; whether it
        holds for all its columns depends on their headings."""
        sheet = self.sheets[-1]
        rows = dict(sheet.rows)
        numbers = sorted(rows)
        sheet.rows = [(number, rows[number]) for number in numbers]
        for top, left, bottom, right in merged:
            if left < len(rows.get(top, ())) and (value := rows[top][left]) is not None:
                for number in numbers[bisect_right(numbers, top - 1) : bisect_right(numbers, bottom)]:
                    self.spend(10 + right - left)
                    self.put(rows[number], left, value)
                    if right > left:
                        sheet.spans.setdefault(number, {})[left] = right
