"""Sheets from an .xlsx workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from hybridfjsp.io.tables.sheet import Cell, Sheet, Unreadable, trimmed
from hybridfjsp.models.errors import InputError
from hybridfjsp.models.limits import MAX_FILE_BYTES, MAX_TABLE_CELLS, MAX_TABLE_ROWS

ZIP_MARK = b"PK\x03\x04"
OLD_OFFICE_MARK = b"\xd0\xcf\x11\xe0"

# openpyxl's quick mode tells neither of these, and both would pass for empty cells.
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell [^>]*ref="([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})"')
_FORMULA_WITHOUT_VALUE = re.compile(
    rb'<c r="([A-Z]{1,3}\d{1,7})"(?![^>]*t="str")[^>]*><f(?:[^>]*/>|[^>]*>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)
_NO_VALUE = Unreadable("the formula has no stored value; open the workbook in a spreadsheet program and save it")
_TOO_LARGE = (
    f"the workbook is past the limit of {MAX_TABLE_ROWS:,} rows or {MAX_TABLE_CELLS:,} cells; delete stray cells"
)


def sheets_in_workbook(data: bytes) -> list[Sheet]:
    if data.startswith(OLD_OFFICE_MARK):
        raise InputError("this is an old .xls workbook, or one with a password; save it as a plain .xlsx")
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            if sum(entry.file_size for entry in archive.infolist()) > MAX_FILE_BYTES:
                raise InputError(
                    f"unpacked, the workbook is past the limit of {MAX_FILE_BYTES // 10**6} MB; split the shop"
                )
            import openpyxl

            warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions, never about values
            workbook = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            return [_sheet(worksheet, archive) for worksheet in workbook.worksheets]
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        message = f"this is not a whole .xlsx workbook ({type(error).__name__}); save it as .xlsx again"
        raise InputError(message) from None


def _sheet(worksheet: Any, archive: zipfile.ZipFile) -> Sheet:
    from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

    source = archive.read(worksheet._worksheet_path)
    rows = dict(_rows(worksheet))
    if b"<f" in source:
        for reference in _FORMULA_WITHOUT_VALUE.findall(source):
            row, column = coordinate_to_tuple(reference.decode())
            _put(rows.setdefault(row, []), column - 1, _NO_VALUE)
    for reference in _MERGED.findall(source) if b"mergeCell" in source else ():
        _spread(rows, *(bound or 1 for bound in range_boundaries(reference.decode())))
    return Sheet(worksheet.title, sorted(rows.items()))


def _rows(worksheet: Any) -> Iterator[tuple[int, list[Cell]]]:
    worksheet.reset_dimensions()  # the stated size is often wrong
    count = 0
    for number, cells in enumerate(worksheet.iter_rows(), 1):
        count += len(cells)
        if count > MAX_TABLE_CELLS or number > MAX_TABLE_ROWS:
            raise InputError(_TOO_LARGE)
        values = [_value(cell) for cell in cells]
        if any(value is not None for value in values):
            yield number, values


def _value(cell: Any) -> Cell:
    value = cell.value
    if isinstance(value, str):
        return Unreadable(f"the cell shows the error {value}; mend it") if cell.data_type == "e" else trimmed(value)
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int) and cell.has_style and re.fullmatch("00+", cell.number_format):
        return f"{value:0{len(cell.number_format)}}"  # a name such as 007
    return value  # type: ignore[no-any-return]


def _spread(rows: dict[int, list[Cell]], left: int, top: int, right: int, bottom: int) -> None:
    """A merged cell's value holds for all its rows. Across columns it is a title, and stays in the first."""
    first = rows.get(top, [])
    if left == right and left <= len(first):
        for number in range(top + 1, bottom + 1) if bottom - top < len(rows) else list(rows):
            if number in rows and top < number <= bottom:
                _put(rows[number], left - 1, first[left - 1])


def _put(row: list[Cell], column: int, cell: Cell) -> None:
    row.extend([None] * (column + 1 - len(row)))
    row[column] = cell
