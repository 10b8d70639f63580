"""A grid of cells, wherever it came from."""

import datetime
from dataclasses import dataclass
from typing import NamedTuple

from hybridfjsp.models.errors import quoted


class Unreadable(NamedTuple):
    """A cell that must not be taken for empty, such as #N/A. It is a fault only if something needs it."""

    message: str


Cell = str | float | int | datetime.date | datetime.time | datetime.timedelta | Unreadable | None


@dataclass
class Sheet:
    """`rows` holds the rows that are not empty, each with its number from 1. Text is trimmed, and never empty."""

    name: str
    rows: list[tuple[int, list[Cell]]]
    delimiter: str = ""  # of a CSV file: a hint at its decimal mark

    def place(self, row: int | None = None, column: int | None = None, heading: str = "") -> str:
        parts = [f"sheet {quoted(self.name)}"]
        if row is not None:
            parts.append(f"row {row}")
        if column is not None:
            parts.append(f"column {column_letters(column)}{f' ({heading[:40]})' if heading else ''}")
        return ", ".join(parts)


def column_letters(index: int) -> str:
    return ("" if index < 26 else column_letters(index // 26 - 1)) + chr(ord("A") + index % 26)


def trimmed(text: str) -> str | None:
    return text.strip().strip("\u200b\ufeff").strip() or None


def as_text(cell: Cell) -> str:
    """A cell as a name: the number 7 reads "7", not "7.0"."""
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return "" if cell is None or isinstance(cell, Unreadable) else str(cell)
