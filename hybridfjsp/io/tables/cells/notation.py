"""Numbers as people type them: decimal commas, thousands separators, units and clock durations."""

import datetime
import math
import re
from collections.abc import Sequence
from unicodedata import normalize

from hybridfjsp.io.tables.sheets.sheet import Cell, Sheet, as_text
from hybridfjsp.io.tables.sheets.vocabulary import unit_named
from hybridfjsp.models.basics.errors import quoted, warn

_PLAIN = re.compile(r"[-+]?\d{1,30}", re.ASCII)
_AMBIGUOUS = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
_WRITTEN = {
    mark: re.compile(
        rf"[-+]?(?:\d{{1,30}}|[1-9]\d{{0,2}}(?:[{other} '’]\d{{3}})+|(?=[{mark}]\d))"
        rf"(?:[{mark}]\d*)?(?:[eE][-+]?\d{{1,2}})?",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}
_WITH_UNIT = re.compile(r"(.*\d)\s*([^\W\d]+)\.?")
_CLOCK = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d))?", re.ASCII)
_NOTHING = {"-", "–", "—", "--", "x", "n/a", "na", "none", "null", "nan", "/", "inf", "∞"}


class NotationError(ValueError):
    """The message says what is wrong and how to mend it."""


def is_time_of_day(cell: Cell) -> bool:
    return isinstance(cell, datetime.time | datetime.timedelta) or bool(_CLOCK.fullmatch(as_text(cell)))


def is_nothing(cell: Cell) -> bool:
    return cell.lower() in _NOTHING if isinstance(cell, str) else cell is None or cell == math.inf


class Notation:
    """Only a number such as 1,234 is in doubt. The setting decides it, or else the other numbers of the same file."""

    def __init__(self, sheets: Sequence[Sheet], decimal: str | None = None) -> None:
        self._sheets = sheets
        self._decimal = decimal
        self._looked = decimal is not None
        self._has_warned = False

    def quantity(self, cell: Cell) -> tuple[float, str | None]:
        """The number in a cell, and the unit that the cell itself gives."""
        if isinstance(cell, int | float):
            return cell, None
        if isinstance(cell, datetime.timedelta):
            return cell.total_seconds(), "s"
        if isinstance(cell, datetime.time):
            return cell.hour * 3600 + cell.minute * 60 + cell.second, "s"
        if not isinstance(cell, str):
            raise NotationError(
                f"{quoted(as_text(cell))} is a date, where a number is needed; format the cell as a number"
            )
        if _PLAIN.fullmatch(cell):
            return int(cell), None
        text = normalize("NFKC", cell[:100]).replace("−", "-")
        if clock := _CLOCK.fullmatch(text):
            return int(clock[1]) * 3600 + int(clock[2]) * 60 + int(clock[3] or 0), "s"
        if (labelled := _WITH_UNIT.fullmatch(text)) and (unit := unit_named(labelled[2])):
            return self._number(labelled[1]), unit
        return self._number(text), None

    def _number(self, text: str) -> float:
        marks = [mark for mark, pattern in _WRITTEN.items() if pattern.fullmatch(text)]
        if not marks:
            raise NotationError(f"{quoted(text)} is not a number; give a number")
        mark = self._mark_for(text) if _AMBIGUOUS.fullmatch(text) else marks[0]
        return float(re.sub(rf"[^-+\deE{mark}]", "", text).replace(",", "."))

    def _mark_for(self, text: str) -> str:
        if not self._looked:
            self._decimal, self._looked = self._mark_in_use(), True
        if self._decimal:
            return self._decimal
        delimiters = {sheet.delimiter for sheet in self._sheets}
        if "." in text and ";" not in delimiters:
            if delimiters != {","} and not self._has_warned:
                self._has_warned = True
                warn(f"the point in {quoted(text)} is read as a decimal mark; if it is not, set decimal to comma")
            return "."
        raise NotationError(
            f"in {quoted(text)} the mark may stand for decimals or for thousands; "
            "retype it, or give the setting decimal as point or comma"
        )

    def _mark_in_use(self) -> str | None:
        marks: set[str] = set()
        for cell in {c for sheet in self._sheets for _, row in sheet.rows for c in row if isinstance(c, str)}:
            fitting = [mark for mark, pattern in _WRITTEN.items() if pattern.fullmatch(cell)]
            if len(fitting) == 1:
                marks.update(fitting)
        return marks.pop() if len(marks) == 1 else None
