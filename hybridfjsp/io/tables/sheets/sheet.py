"""A grid of cells, wherever it came from."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import NamedTuple, Self
from unicodedata import normalize

from hybridfjsp.models.basics.errors import quoted, warn


class Unreadable(NamedTuple):
    """A cell that must not be taken for empty, such as #N/A. It is a fault only if something needs it."""

    message: str


class Labelled(float):
    """A number whose format adds to it, as in 007, M1 or 2 h. As a name it counts as it is shown."""

    shown: str
    suffix: str

    def __new__(cls, number: float, shown: str, suffix: str) -> Self:
        cell = super().__new__(cls, number)
        cell.shown, cell.suffix = shown, suffix
        return cell


Cell = str | float | int | datetime.date | datetime.time | datetime.timedelta | Unreadable | None

Rows = list[list[Cell]]  # to be written; the first is the header


@dataclass
class Sheet:
    """`rows` holds the rows that are not empty, each with its number from 1. Text is trimmed, and never empty."""

    name: str
    rows: list[tuple[int, list[Cell]]]
    delimiter: str = ""  # of a CSV file: a hint at its decimal mark
    is_turned: bool = False  # the rows are the file's columns
    is_hidden: bool = False
    hidden_rows: list[int] = field(default_factory=list)
    hidden_columns: set[int] = field(default_factory=set)
    spans: dict[int, dict[int, int]] = field(default_factory=dict)  # by row, the first and last columns of merged cells

    def warn_of_hidden(self) -> None:
        filled = (
            {i for _, row in self.rows for i in range(len(row)) if row[i] is not None} if self.hidden_columns else ()
        )
        columns = [column_letters(index) for index in sorted(self.hidden_columns.intersection(filled))]
        if self.is_hidden:
            warn(f"{self.place()} is hidden, but is read; to leave it out, begin its name with #")
        for what, hidden in (("row", self.hidden_rows), ("column", columns)):
            if hidden:
                warn(f"{self.place()}: what is hidden in {listed(what, hidden)} is read too; delete it to leave it out")

    def turned(self) -> "Sheet":
        by_number = dict(self.rows)
        columns = zip_longest(*(by_number.get(number, []) for number in range(1, self.rows[-1][0] + 1)))
        rows = [(number, list(cells)) for number, cells in enumerate(columns, 1) if any(c is not None for c in cells)]
        return Sheet(self.name, rows, self.delimiter, not self.is_turned)

    def place(self, row: int | None = None, column: int | None = None, heading: str = "") -> str:
        if not self.name:  # a setting that was passed in
            return f"setting {heading}"
        if self.is_turned:
            row, column = None if column is None else column + 1, None if row is None else row - 1
        parts = [f"sheet {quoted(self.name)}"]
        if row is not None:
            parts.append(f"row {row}")
        if column is not None:
            parts.append(f"column {column_letters(column)}")
        return ", ".join(parts) + (f" ({heading[:40]})" if heading else "")


def listed(what: str, items: Sequence[object]) -> str:
    """As in "rows 2, 3, 4, 5, 6 and 95 more"."""
    more = f" and {len(items) - 5:,} more" if len(items) > 5 else ""
    return f"{what}{'s' * (len(items) > 1)} {', '.join(map(str, items[:5]))}{more}"


def column_letters(index: int) -> str:
    return ("" if index < 26 else column_letters(index // 26 - 1)) + chr(ord("A") + index % 26)


def trimmed(text: str) -> str | None:
    """With each accent in one spelling, so that names that look the same are the same."""
    return (text if text.isascii() else normalize("NFC", text).strip().strip("\u200b\ufeff")).strip() or None


def as_text(cell: Cell) -> str:
    """A cell as a name: the number 7 reads "7", not "7.0"."""
    if isinstance(cell, str):
        return cell
    if isinstance(cell, float):
        return cell.shown if isinstance(cell, Labelled) else f"{cell:.15g}"
    return "" if cell is None or isinstance(cell, Unreadable) else str(cell)
