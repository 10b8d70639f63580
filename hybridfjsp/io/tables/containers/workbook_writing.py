"""Tables to a tidy .xlsx workbook."""

import datetime
import textwrap
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any
from unicodedata import east_asian_width

from hybridfjsp.io.disk.files import replacing
from hybridfjsp.io.tables.containers.printout import Printout, mark_rows, set_up_pages
from hybridfjsp.io.tables.containers.xlsx_values import escaped
from hybridfjsp.io.tables.sheets.sheet import Cell, Rows, as_text, column_letters
from hybridfjsp.io.tables.sheets.vocabulary import parse_heading
from hybridfjsp.models.basics.errors import InputError

_MOST_ROWS = 1_048_576
_WIDTHS = (10, 90)
_PRINTED_WIDTHS = (7, 26)  # longer texts are wrapped
_LETTERS_PER_LINE = 24  # fewer than the column holds, since capitals are wide
_ROW_HEIGHT, _LINE_HEIGHT, _MOST_HEIGHT = 19, 15, 409  # points; Excel allows no more
_DATES = "release due earlieststart lateststart date value actualstart actualend pinnedstart operationrelease"
_ROOM_FOR = {"shifts": 30, **dict.fromkeys(_DATES.split(), 20)}
_MOST_ALIGNED_ROWS = 5000  # a cell with a style takes several times as long to write


def write_workbook(
    path: Path,
    tables: Mapping[str, Rows],
    printouts: Mapping[str, Printout] | None = None,
    hidden: Collection[str] = (),
) -> None:
    """A sheet with a printout is made to be read, and any other leaves room to type."""
    import openpyxl

    workbook = openpyxl.Workbook(write_only=True)
    for name, rows in tables.items():
        _require_fit(name, rows)
    for name, rows in tables.items():
        sheet = workbook.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        _lay_out(sheet, rows)
        if printout := (printouts or {}).get(name):
            _write_for_print(sheet, rows, printout)
        else:
            _write_for_typing(sheet, rows)
    with replacing(path) as partial:
        workbook.save(partial)


def _require_fit(name: str, rows: Rows) -> None:
    if len(rows) > _MOST_ROWS:
        raise InputError(f"{name} has {len(rows):,} rows, more than a sheet holds; save as JSON or CSV")
    for text in {cell for row in rows for cell in row if isinstance(cell, str)}:
        if len(escaped(text)) > 32_767:
            raise InputError(f"a workbook cannot hold the name {text[:60]!a}; rename it, or save as JSON")


def _lay_out(sheet: Any, rows: Rows) -> None:
    from openpyxl.worksheet.properties import PageSetupProperties

    for index in range(len(rows[0])):
        longest = max(_width(row[index]) for row in rows[:500] if index < len(row))
        longest = max(longest, _ROOM_FOR.get(parse_heading(as_text(rows[0][index])).key, 0))
        sheet.column_dimensions[column_letters(index)].width = min(max(longest + 4, _WIDTHS[0]), _WIDTHS[1])
    sheet.freeze_panes = "A2"
    sheet.print_title_rows = "1:1"
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_setup.fitToHeight = 0


def _write_for_typing(sheet: Any, rows: Rows) -> None:
    """Figures stand on the left, under their headings and clear of the next column's text."""
    from openpyxl.styles import Alignment

    left, is_aligned = Alignment(horizontal="left"), len(rows) <= _MOST_ALIGNED_ROWS
    for index in range(len(rows[0])) if is_aligned else ():
        sheet.column_dimensions[column_letters(index)].alignment = left

    def aligned(value: Cell) -> Any:
        if value is None or isinstance(value, str) or not is_aligned:
            return _cell(sheet, value)
        cell = _figure(sheet, value)
        cell.alignment = left
        return cell

    sheet.append([_heading(sheet, cell) for cell in rows[0]])
    for row in rows[1:]:
        sheet.append([aligned(value) for value in row])


def _write_for_print(sheet: Any, rows: Rows, printout: Printout) -> None:
    """Columns are no wider than they must be, since the page is scaled to hold them. Its head has the year."""
    from openpyxl.styles import Alignment

    least, most = _PRINTED_WIDTHS
    headings, wrapped = [_heading(sheet, cell) for cell in rows[0]], set()
    for index, heading in enumerate(headings):
        cells = {row[index] for row in rows[1:]}
        width = max(
            [least, _width(rows[0][index]) + 2, *(_printed_width(cell, printout) for cell in cells)]
        )  # a heading has its filter's button
        sheet.column_dimensions[column_letters(index)].width = min(width, most) + 2
        heading.alignment = Alignment(horizontal="left")
        wrapped |= {index} if width > most else set()
    _set_heights(sheet, rows, wrapped)
    set_up_pages(sheet, rows, printout)
    mark_rows(sheet, rows, printout)
    sheet.append(headings)
    looks = {False: Alignment(horizontal="left"), True: Alignment(horizontal="left", wrap_text=True)}

    def aligned(index: int, value: Cell) -> Any:
        if value is None or (isinstance(value, str) and index not in wrapped):
            return _cell(sheet, value)
        cell = _text(sheet, value) if isinstance(value, str) else _figure(sheet, value, "ddd dd mmm", printout.seconds)
        cell.alignment = looks[index in wrapped]
        return cell

    for row in rows[1:]:
        sheet.append([aligned(index, value) for index, value in enumerate(row)])


def _set_heights(sheet: Any, rows: Rows, wrapped: Collection[int]) -> None:
    """Not every spreadsheet fits a row to its wrapped text when it opens a file."""
    sheet.sheet_format.defaultRowHeight, sheet.sheet_format.customHeight = _ROW_HEIGHT, True
    for number, row in enumerate(rows[1:] if wrapped else (), 2):
        if (lines := max(_lines(row[index]) for index in wrapped)) > 1:
            sheet.row_dimensions[number].height = min(_ROW_HEIGHT + (lines - 1) * _LINE_HEIGHT, _MOST_HEIGHT)


def _lines(cell: Cell) -> int:
    text = "".join(letter * _letter_width(letter) for letter in cell) if isinstance(cell, str) else ""
    return sum(len(textwrap.wrap(line, _LETTERS_PER_LINE)) or 1 for line in text.splitlines())


def _printed_width(cell: Cell, printout: Printout) -> int:
    if isinstance(cell, datetime.datetime):
        return 20 if printout.seconds else 17
    return 11 if isinstance(cell, datetime.date) else _width(cell)


def _width(cell: Cell) -> int:
    if isinstance(cell, datetime.datetime):
        return 23 if cell.second or cell.microsecond else 20
    if isinstance(cell, datetime.date):
        return 14
    return sum(map(_letter_width, as_text(cell)[: _WIDTHS[1]]))


def _letter_width(letter: str) -> int:
    return 1 + (east_asian_width(letter) in "WF")


def _heading(sheet: Any, value: Cell) -> Any:
    from openpyxl.styles import Font, PatternFill

    cell = _text(sheet, as_text(value))
    cell.font, cell.fill = Font("Calibri", 11, bold=True, color="FFFFFF"), PatternFill("solid", fgColor="1F4E79")
    return cell


def _figure(sheet: Any, value: Cell, day_format: str = "ddd yyyy-mm-dd", seconds: bool = True) -> Any:
    from openpyxl.cell import WriteOnlyCell

    cell: Any = WriteOnlyCell(sheet)
    cell.value = value
    if isinstance(value, datetime.date):
        cell.number_format = day_format
    if isinstance(value, datetime.datetime):
        cell.number_format += " hh:mm" + ":ss" * bool(seconds and (value.second or value.microsecond))
    return cell


def _cell(sheet: Any, value: Cell) -> Any:
    if isinstance(value, datetime.date):
        return _figure(sheet, value)
    if not isinstance(value, str):
        return value
    return _text(sheet, value) if value.startswith(("=", "+", "-", "@", "#", "0")) else escaped(value)


def _text(sheet: Any, text: str) -> Any:
    """A cell that stays text, also when someone edits it."""
    from openpyxl.cell import WriteOnlyCell

    cell = WriteOnlyCell(sheet, escaped(text))
    cell.data_type, cell.quotePrefix = "s", text.startswith(("=", "+", "-", "@", "#", "0"))
    return cell
