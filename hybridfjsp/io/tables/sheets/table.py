"""A sheet with its header found and its columns recognised."""

from collections.abc import Collection, Iterator, Sequence
from difflib import get_close_matches
from functools import cached_property
from typing import NamedTuple

from hybridfjsp.io.tables.sheets.column_words import ORDER, PART, PRODUCTION_ORDER, SECOND_CHOICE, SEQUENCE
from hybridfjsp.io.tables.sheets.faults import Faults
from hybridfjsp.io.tables.sheets.header import find_header, joined_titles, units_in
from hybridfjsp.io.tables.sheets.left_out import warn_of_left_out
from hybridfjsp.io.tables.sheets.sheet import Cell, Sheet, as_text
from hybridfjsp.io.tables.sheets.vocabulary import (
    BEARS_ON_PLAN,
    COLUMNS,
    MASSES,
    Heading,
    key_of,
    parse_heading,
    unit_named,
)
from hybridfjsp.models.basics.errors import quoted, suggestion, warn

# With two candidates for one of these, the better name wins. Two for a number are a fault.
_LABELS = (
    *("job", "operation", "machine", "work_centre", "resource"),
    *("name", "speed", "date", "open", "part", "customer"),
)


class Row(NamedTuple):
    table: "Table"
    number: int
    cells: list[Cell]

    def __call__(self, column: str | int) -> Cell:
        """The cell of a field or a column number; None if the table has no such column."""
        index = self.table.columns.get(column) if isinstance(column, str) else column
        return self.cells[index] if index is not None and index < len(self.cells) else None

    def place(self, column: str | int | None = None) -> str:
        return self.table.place(self.number, column)


class Table:
    def __init__(self, sheet: Sheet, kind: str, faults: Faults, header: int | None = None) -> None:
        """With `header`, that row holds the titles, and the caller says what the columns mean."""
        self.sheet, self.kind, self._faults = sheet, kind, faults
        self._header = find_header(sheet, kind) if header is None else header
        self.header_number, cells = sheet.rows[self._header]
        self.body = sheet.rows[self._header + 1 :]
        joined = joined_titles(cells, self.body[0][1], kind) if self.body and header is None else None
        self.body = self.body[bool(joined) :]
        self.titles = joined or [as_text(cell) for cell in cells]
        self.headings: list[Heading] = [parse_heading(title) for title in self.titles]
        self.columns: dict[str, int] = {}
        if header is None:
            self._match_columns()

    def _match_columns(self) -> None:
        keys = ["" if key_of(h.unit or "") in MASSES else h.key for h in self.headings]  # as in "weight (kg)"
        if "time_per_piece" in COLUMNS[self.kind] and sum(key in COLUMNS[self.kind]["time"] for key in keys) > 1:
            keys = ["timeperpiece" if key == "cycletime" else key for key in keys]
        for field, names in COLUMNS[self.kind].items():
            found = sorted((names.index(key), index) for index, key in enumerate(keys) if key in names)
            found = [pair for pair in found if keys[pair[1]] not in SECOND_CHOICE] or found[:1]
            if found:
                self.columns[field] = found[0][1]
            if len(found) > 1 and (field not in _LABELS or found[0][0] == found[1][0]):
                message = f"this and {quoted(self.titles[found[0][1]])} both give the {field}; rename or remove one"
                self._faults.add(self.place(self.header_number, found[1][1]), message)
        self._settle_shared(keys)
        if self.kind == "operations":
            self._settle_exported(keys)
        if "operation" in self.columns:
            self._prefer_numbers()

    def _settle_shared(self, keys: list[str]) -> None:
        """A part names the job, and a work centre the machine, only where no other column does."""
        columns, fields = self.columns, COLUMNS[self.kind]
        if "part" in columns and "job" in columns and keys[columns["job"]] in PART:
            orders = (index for index, key in enumerate(keys) if key in ORDER)
            columns["job"] = next(orders, columns["job"])
        if self.kind == "machines" and "work_centre" in columns and columns["work_centre"] == columns["machine"]:
            centres = [cells[columns["machine"]] for _, cells in self.body if columns["machine"] < len(cells)]
            others = (i for i, key in enumerate(keys) if key in fields["machine"] and i != columns["machine"])
            if "speed" not in columns and len(set(centres)) < len(centres):
                columns["machine"] = next(others, columns["machine"])
        for field, owner in (("part", "job"), ("work_centre", "machine")):
            if field in columns and (columns[field] == columns.get(owner) or self._is_alike(field, owner, keys)):
                del columns[field]

    def _is_alike(self, field: str, owner: str, keys: list[str]) -> bool:
        """As "part no" is beside "part"."""
        return owner in self.columns and keys[self.columns[owner]] in COLUMNS[self.kind][field]

    def _settle_exported(self, keys: list[str]) -> None:
        columns = self.columns
        if ("machine" in columns) != bool({"time", "time_per_piece"} & set(columns)) and len(keys) - len(columns) > 1:
            for field in ("machine", "time"):  # one more column of a matrix
                if field in columns and keys[columns[field]] in SECOND_CHOICE:
                    del columns[field]
        orders = [index for index, key in enumerate(keys) if key in PRODUCTION_ORDER]
        if orders and keys[columns["job"]] == "workorder" and "operation" not in columns:
            columns["job"], columns["operation"] = orders[0], columns["job"]  # there, a work order is one step

    def _prefer_numbers(self) -> None:
        """Beside "Step" or "Sequence", a column "Operation" names the operation and does not order it."""
        first = self.columns["operation"]
        others = [i for i, h in enumerate(self.headings) if h.key in COLUMNS[self.kind]["operation"] and i != first]
        is_named = bool(others) and not self._is_numeric(first)
        for index in others:
            orders = self.headings[index].key in SEQUENCE and "predecessor" not in self.columns
            if (is_named or orders) and self._is_numeric(index):
                self.columns["operation"] = index
                if is_named:
                    self.columns.setdefault("name", first)
                return

    def _is_numeric(self, index: int) -> bool:
        texts = [as_text(cells[index]) for _, cells in self.body if index < len(cells) and cells[index] is not None]
        return sum(text[:1].isdecimal() for text in texts) > len(texts) / 2

    def unit(self, index: int, units: Collection[str]) -> str | None:
        """A column's unit: that of its heading, or else the one of `units` that the sheet's name or title states."""
        own = unit_named(self.headings[index].unit) if index < len(self.headings) else None
        stated = self._units_in_title & set(units)
        return own or (stated.pop() if len(stated) == 1 else None)

    @cached_property
    def _units_in_title(self) -> set[str]:
        above = [cell for _, cells in self.sheet.rows[: self._header] for cell in cells]
        corner = [self.title(self.columns["from"])] if "from" in self.columns and "to" not in self.columns else []
        return units_in([self.sheet.name, *above, *corner, *(f"({title})" for title in corner)])

    def index(self, column: str | int) -> int | None:
        return column if isinstance(column, int) else self.columns.get(column)

    def place(self, row: int | None = None, column: str | int | None = None) -> str:
        index = None if column is None else self.index(column)
        return self.sheet.place(
            row, index, self.titles[index] if index is not None and index < len(self.titles) else ""
        )

    def __iter__(self) -> Iterator[Row]:
        return iter(self._rows)

    @cached_property
    def _rows(self) -> list[Row]:
        """The rows under the header, less repeats of the header, and notes that fill only unused columns."""
        header, used, rows = self.sheet.rows[self._header][1], sorted(self.columns.values()), []
        width = len(self.titles)
        for number, cells in self.body:
            row = Row(self, number, self._spread(cells, spans) if (spans := self.sheet.spans.get(number)) else cells)
            if cells == header or (
                used and row(used[0]) is None and all(row(index) is None for index in used) and self._only_text(cells)
            ):
                continue
            if self.sheet.delimiter and len(cells) > width and any(cell is not None for cell in cells[width:]):
                mend = "add a heading, or put quotes around a cell that holds the delimiter, such as a decimal comma"
                self._faults.add(row.place(width), f"the row has more cells than the header; {mend}")
                continue
            rows.append(row)
        return rows

    def _spread(self, cells: list[Cell], spans: dict[int, int]) -> list[Cell]:
        """A value that is merged across columns holds under each of their headings. A merged name is a caption."""
        names = {self.columns.get(field) for field in (*_LABELS, "family", "from", "to")}
        spread = [*cells, *[None] * (len(self.titles) - len(cells))]
        for first, last in spans.items():
            for index in range(first + 1, min(last + 1, len(self.titles))) if first not in names else ():
                if self.titles[index] and index not in names:
                    spread[index] = cells[first]
        return spread

    @staticmethod
    def _only_text(cells: list[Cell]) -> bool:
        return all(cell is None or (isinstance(cell, str) and not cell[0].isdigit()) for cell in cells)

    def require(self, *fields: str) -> bool:
        """Reports the fields that have no column."""
        missing = [field for field in fields if field not in self.columns]
        for field in missing:
            others = [title for title in map(self.title, self.spare_columns()) if title]
            field = "part" if (self.kind, field) == ("routings", "job") else field
            guess, listed = suggestion(field, others), ", ".join(map(quoted, others[:12]))
            mend = f"add it, or rename the one of {listed} that holds it" if others else "add it"
            mend = f"{guess} Rename it" if guess.startswith("did") else mend
            self._faults.add(self.place(self.header_number), f"there is no column {quoted(field)}; {mend}")
        return not missing

    def spare_columns(self) -> list[int]:
        """Those that hold something, and no field."""
        return sorted(self._filled - set(self.columns.values()))

    @cached_property
    def _filled(self) -> set[int]:
        rows = [cells for _, cells in self.sheet.rows[self._header :]]
        titled = {index for index, cell in enumerate(rows[0]) if cell is not None}
        wider = (cells for cells in rows if len(cells) > len(titled) or len(titled) < len(rows[0]))
        return titled | {index for cells in wider for index, cell in enumerate(cells) if cell is not None}

    def title(self, index: int) -> str:
        return self.titles[index] if index < len(self.titles) else ""

    def warn_of_unused(self, used: Sequence[int] = ()) -> None:
        fields = [field for field in COLUMNS[self.kind] if field not in self.columns]
        for index in (index for index in self.spare_columns() if index not in used):
            guess = suggestion(self.title(index), fields) if fields else ""
            key = self.headings[index].key if index < len(self.headings) else ""
            mend = f"; {guess}" if guess.startswith("did") and key != "weight" else ""
            message = f"{self.place(None, index)} is not used{mend}"
            if BEARS_ON_PLAN.search(key) or (mend and get_close_matches(key, fields, 1, 0.8)):
                warn_of_left_out(message, f"{'row' if self.sheet.is_turned else 'column'} {quoted(self.title(index))}")
            else:
                warn(message)
