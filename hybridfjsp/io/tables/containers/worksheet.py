"""The cells of one worksheet.

openpyxl's own cells take several times as long, and its quick mode shows both a merged cell and a formula without a
stored value as empty.
"""

import datetime
import re
from bisect import bisect_right
from collections.abc import Sequence
from typing import IO, Any
from xml.etree.ElementTree import Element, iterparse

from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE, is_date_format, is_timedelta_format
from openpyxl.utils.cell import column_index_from_string, range_boundaries
from openpyxl.utils.datetime import from_excel, from_ISO8601

from hybridfjsp.io.tables.sheets.operation_count import OperationCount
from hybridfjsp.io.tables.sheets.sheet import Cell, Unreadable, trimmed
from hybridfjsp.models.basics.errors import InputError
from hybridfjsp.models.basics.limits import MAX_TABLE_CELLS

_MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
_ROW, _VALUE, _FORMULA, _MERGED, _TEXT, _RUN = (_MAIN + tag for tag in ("row", "v", "f", "mergeCell", "t", "r"))
_NO_VALUE = Unreadable("the formula has no stored value; open the workbook in a spreadsheet program and save it")
_ASIAN_DATES = {**dict.fromkeys((*range(27, 32), 36, *range(50, 59)), "yyyy-mm-dd"), 32: "h:mm", 33: "h:mm:ss"}
_LITERAL = re.compile(r'"[^"]*"|\[[^\]]*\]|\\.')


class WorksheetReader:
    def __init__(self, workbook: Any, strings: Sequence[str]) -> None:
        self._strings = [trimmed(text) for text in strings]
        self._epoch = workbook.epoch
        self._awaits_calculation = bool(workbook.calculation and workbook.calculation.fullCalcOnLoad)
        formats = {
            **BUILTIN_FORMATS,
            **_ASIAN_DATES,
            **dict(enumerate(workbook._number_formats, BUILTIN_FORMATS_MAX_SIZE)),
        }
        styles = {str(index): formats.get(style.numFmtId, "") for index, style in enumerate(workbook._cell_styles)}
        self._formats = {s: code for s, code in styles.items() if is_date_format(code) or re.fullmatch("00+", code)}
        self._width = 0

    def rows(self, source: IO[bytes], count: OperationCount | None) -> list[tuple[int, list[Cell]]]:
        rows: dict[int, list[Cell]] = {}
        formulas: list[tuple[list[Cell], int]] = []
        merged, number = [], 0
        for _, element in iterparse(source):
            if element.tag == _ROW:
                number = int(element.get("r") or number + 1)
                if cells := self._row(element, formulas):
                    rows[number] = cells
                    if count:
                        count.add(number, cells)
                element.clear()
            elif element.tag == _MERGED:
                merged.append(range_boundaries(element.attrib["ref"]))
        if self._awaits_calculation and all(cells[column] in (0, _NO_VALUE) for cells, column in formulas):
            for cells, column in formulas:  # programs that cannot calculate store 0
                cells[column] = _NO_VALUE
        numbers = sorted(rows)
        for left, top, right, bottom in merged:
            # A merged cell's value holds for all its rows. Across columns it is a title, and stays in the first.
            if left and top and bottom and left == right and left <= len(rows.get(top, ())):
                for below in numbers[bisect_right(numbers, top) : bisect_right(numbers, bottom)]:
                    self._put(rows[below], left - 1, rows[top][left - 1])
        return [(number, rows[number]) for number in numbers]

    def _row(self, row: Element, formulas: list[tuple[list[Cell], int]]) -> list[Cell]:
        cells: list[Cell] = []
        column = 0
        for cell in row:
            reference = cell.get("r")
            column = column_index_from_string(reference.rstrip("0123456789")) if reference else column + 1
            if len(cell) and (value := self._value(cell)) is not None:
                self._put(cells, column - 1, value)
                if cell[0].tag == _FORMULA:
                    formulas.append((cells, column - 1))
        return cells

    def _put(self, cells: list[Cell], column: int, value: Cell) -> None:
        if column == len(cells):
            cells.append(value)
            return
        self._width += max(0, column - len(cells))
        if self._width > MAX_TABLE_CELLS:
            raise InputError(f"the workbook is past the limit of {MAX_TABLE_CELLS:,} cells; delete stray cells")
        cells.extend([None] * (column + 1 - len(cells)))
        cells[column] = value

    def _value(self, cell: Element) -> Cell:
        kind, text = cell.get("t", "n"), cell.findtext(_VALUE)
        if kind == "inlineStr":
            return trimmed("".join(part.findtext(_TEXT) or "" for part in (cell[-1], *cell[-1].findall(_RUN))))
        if not text:
            return _NO_VALUE if cell[0].tag == _FORMULA and (kind != "str" or text is None) else None
        if kind == "s":
            return self._strings[int(text)]
        if kind == "n":
            number, code = int(text) if text.isdecimal() else float(text), self._formats.get(cell.get("s", ""))
            return number if code is None else self._formatted(number, code)
        if kind == "e":
            return Unreadable(f"the cell shows the error {text[:20]}; mend it")
        if kind == "d":
            return from_ISO8601(text)  # type: ignore[no-any-return, no-untyped-call, unused-ignore]
        return ("FALSE" if text == "0" else "TRUE") if kind == "b" else trimmed(text)

    def _formatted(self, number: float, code: str) -> Cell:
        if not code.strip("0"):
            return f"{number:0{len(code)}}" if isinstance(number, int) else number  # a name such as 007
        letters = _LITERAL.sub("", code).lower()
        is_length = is_timedelta_format(code) or (number < 366 and not re.search("[dy]", letters))
        try:
            value: Cell = from_excel(number, self._epoch, timedelta=is_length)
        except (OverflowError, ValueError):
            return Unreadable("the cell is formatted as a date, but holds none; format it as a number")
        if isinstance(value, datetime.time):
            return Unreadable("the cell is formatted as a date, but holds none; format it as a number")
        if isinstance(value, datetime.datetime) and "h" not in letters and value.time() == datetime.time():
            return value.date()
        return value
