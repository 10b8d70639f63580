"""Sheets from an Excel 97-2003 workbook. Such a sheet has too few rows to pass the limit on operations."""

import io
from typing import Any

from hybridfjsp.io.tables.containers.grid import Grid, error_cell
from hybridfjsp.io.tables.containers.number_formats import BUILT_IN, meaning_of
from hybridfjsp.io.tables.sheets.sheet import Cell, Sheet, trimmed
from hybridfjsp.models.basics.errors import InputError

_LOCKED = "the workbook has a password; save it without one"


def sheets_in_xls(data: bytes) -> list[Sheet]:
    import xlrd  # type: ignore[import-untyped, unused-ignore]

    if "EncryptedPackage".encode("utf-16-le") in data:
        raise InputError(_LOCKED)
    _require_no_loop(xlrd.compdoc.CompDoc(data, logfile=io.StringIO()).SSAT)
    try:
        book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise InputError(_LOCKED) from None
        raise
    codes = {key: entry.format_str or "" for key, entry in book.format_map.items()} | BUILT_IN
    meanings = [meaning_of(codes.get(style.format_key, ""), bool(book.datemode)) for style in book.xf_list]

    def value(cell: Any) -> Cell:
        if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            number: float = int(cell.value) if cell.value % 1 == 0 and abs(cell.value) < 2**53 else cell.value
            return meaning(number) if (meaning := meanings[cell.xf_index]) else number
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return error_cell(xlrd.error_text_from_code.get(cell.value, "#N/A"))
        return ("TRUE" if cell.value else "FALSE") if cell.ctype == xlrd.XL_CELL_BOOLEAN else trimmed(cell.value)

    grid = Grid()
    for source in book.sheets():
        sheet = grid.begin(source.name, is_hidden=bool(source.visibility))
        sheet.hidden_columns.update(index for index, column in source.colinfo_map.items() if column.hidden)
        for index in range(source.nrows):
            cells = [value(cell) for cell in source.row(index)]
            while cells and cells[-1] is None:
                cells.pop()
            if cells:
                grid.add(index + 1, cells, index in source.rowinfo_map and bool(source.rowinfo_map[index].hidden))
        grid.finish([(top + 1, left, bottom, right - 1) for top, bottom, left, right in source.merged_cells])
    return grid.sheets


def _require_no_loop(successors: list[int]) -> None:
    """In a damaged file the chain of small sectors may run in a circle, which xlrd would follow for ever."""
    reached_from: dict[int, int] = {}
    for first in range(len(successors)):
        sector = first
        while 0 <= sector < len(successors) and sector not in reached_from:
            reached_from[sector] = first
            sector = successors[sector]
        if reached_from.get(sector) == first:
            raise ValueError
