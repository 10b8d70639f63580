"""A sheet with its header found and its columns recognised."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from hybridfjsp.io.tables.sheet import Cell, Sheet, as_text
from hybridfjsp.io.tables.vocabulary import COLUMNS, Heading, parse_heading
from hybridfjsp.models.errors import InputError, Problem, quoted, suggestion, warn

_ROWS_ABOVE_HEADER = 50
_MOST_PROBLEMS = 1000
# With two candidates for one of these, the better name wins. Two for a number are a fault.
_LABELS = ("job", "operation", "machine", "name", "speed")


class Faults:
    """The problems of one file, to be told in one go."""

    def __init__(self) -> None:
        self.problems: list[Problem] = []

    def add(self, place: str, message: str) -> None:
        self.problems.append(Problem(place, message))
        if len(self.problems) >= _MOST_PROBLEMS:
            self.finish()

    def finish(self) -> None:
        if self.problems:
            raise InputError(dict.fromkeys(self.problems))


class Row(NamedTuple):
    table: "Table"
    number: int
    cells: list[Cell]

    def __call__(self, column: str | int) -> Cell:
        """The cell of a field or a column number; None if the table has no such column."""
        index = self.table.index(column)
        return self.cells[index] if index is not None and index < len(self.cells) else None

    def place(self, column: str | int | None = None) -> str:
        return self.table.place(self.number, column)


class Table:
    def __init__(self, sheet: Sheet, kind: str, faults: Faults, header: int | None = None) -> None:
        self.sheet, self.kind, self._faults = sheet, kind, faults
        self._header = self._find_header() if header is None else header
        self.header_number, cells = sheet.rows[self._header]
        self.titles = [as_text(cell) for cell in cells]
        self.headings: list[Heading] = [parse_heading(title) for title in self.titles]
        self.columns: dict[str, int] = {}
        if header is None:
            self._match_columns()

    def _find_header(self) -> int:
        """The first of the top rows that has most known headings. What stands above it is a title."""

        def fields_in(cells: list[Cell]) -> int:
            keys = {parse_heading(cell).key for cell in cells if isinstance(cell, str)}
            return sum(not keys.isdisjoint(names) for names in COLUMNS[self.kind].values())

        counts = [fields_in(cells) for _, cells in self.sheet.rows[:_ROWS_ABOVE_HEADER]]
        return counts.index(max(counts))

    def _match_columns(self) -> None:
        for field, names in COLUMNS[self.kind].items():
            found = sorted((names.index(h.key), index) for index, h in enumerate(self.headings) if h.key in names)
            if found:
                self.columns[field] = found[0][1]
            if len(found) > 1 and (field not in _LABELS or found[0][0] == found[1][0]):
                message = f"this and {quoted(self.titles[found[0][1]])} both give the {field}; rename or remove one"
                self._faults.add(self.place(self.header_number, found[1][1]), message)

    def index(self, column: str | int) -> int | None:
        return column if isinstance(column, int) else self.columns.get(column)

    def place(self, row: int | None = None, column: str | int | None = None) -> str:
        index = None if column is None else self.index(column)
        return self.sheet.place(
            row, index, self.titles[index] if index is not None and index < len(self.titles) else ""
        )

    def __iter__(self) -> Iterator[Row]:
        """The rows under the header, less comments, repeats of the header, and rows that fill only unused columns."""
        header, used = self.sheet.rows[self._header][1], sorted(self.columns.values())
        for number, cells in self.sheet.rows[self._header + 1 :]:
            row = Row(self, number, cells)
            if cells == header or (
                self.columns and all(row(index) is None for index in used) and self._only_text(cells)
            ):
                continue
            if self.sheet.delimiter and any(cell is not None for cell in cells[len(header) :]):
                mend = "put quotes around a cell that holds the delimiter, such as a decimal comma"
                self._faults.add(row.place(len(header)), f"the row has more cells than the header; {mend}")
                continue
            yield row

    @staticmethod
    def _only_text(cells: list[Cell]) -> bool:
        return all(cell is None or (isinstance(cell, str) and not cell[0].isdigit()) for cell in cells)

    def require(self, *fields: str) -> bool:
        """Reports the fields that have no column."""
        missing = [field for field in fields if field not in self.columns]
        for field in missing:
            others = [self.titles[index] for index in self.spare_columns() if self.titles[index]]
            mend = f"rename the column that holds it ({suggestion(field, others)})" if others else "add it"
            self._faults.add(self.place(self.header_number), f"there is no column {quoted(field)}; {mend}")
        return not missing

    def spare_columns(self) -> list[int]:
        """Those that hold something, and no field."""
        filled = {
            index for _, cells in self.sheet.rows[self._header :] for index, c in enumerate(cells) if c is not None
        }
        return sorted(filled - set(self.columns.values()))

    def title(self, index: int) -> str:
        return self.titles[index] if index < len(self.titles) else ""

    def warn_of_unused(self, used: Sequence[int] = ()) -> None:
        fields = [field for field in COLUMNS[self.kind] if field not in self.columns]
        for index in (index for index in self.spare_columns() if index not in used):
            guess = suggestion(self.title(index), fields) if fields else ""
            warn(f"{self.place(None, index)} is not used{f'; {guess}' if guess.startswith('did') else ''}")
