"""Sheets from an .xlsx or .xlsm workbook, transitional or strict.

python-calamine gives errors and formulas without a value as empty cells, and tells neither number formats nor hidden
rows. openpyxl, like any parser that builds an element for each cell, is several times too slow for a large shop. So
rows and cells are cut out of the text, and each distinct cell is worked out once.
"""

import codecs
import posixpath
import re
from collections.abc import Iterator
from functools import lru_cache
from xml.etree.ElementTree import Element

from hybridfjsp.io.tables.containers.archive import Archive
from hybridfjsp.io.tables.containers.grid import MOST_COLUMNS, NO_VALUE, Grid
from hybridfjsp.io.tables.containers.xlsx_values import Values, attributes
from hybridfjsp.io.tables.sheets.sheet import Cell, Sheet

_TRUE = ("1", "true")
_TOKEN = re.compile(
    r'<(?:c(?: r="([A-Z]{1,3})\d++")?+((?=[\s/>])[^<]*+'  # a cell: its column, and the rest of its tag
    r"(?:(?:<v>[^<]*+</v>|<is><t>[^<]*+</t></is>)(?=</c>)"  # what most cells hold, for speed
    r"|(?:<(?!/?c[\s/>]|/?row)[^<]*+)*+))"  # or anything up to the cell's end
    r"|(row|col|mergeCell)(?=[\s/>])([^<>]*+)>)"
)
_PREFIX = re.compile(r"<(\w{1,40}:)worksheet\b")
_ROW_NUMBER = re.compile(r"""\sr\s*=\s*["'](\d+)""")
_ADDRESS = re.compile(r"\$?([A-Z]{1,3})\$?(\d+)")
_MOST_REMEMBERED = 200_000


def sheets_in_xlsx(archive: Archive, of_shop: bool) -> list[Sheet]:
    main = _first(_related(archive, ""), "officeDocument") or "xl/workbook.xml"
    book, parts, grid = archive.tree(main), _related(archive, main), Grid()
    strings, styles = (_first(parts, kind) for kind in ("sharedStrings", "styles"))
    values = Values(
        archive.tree(strings) if strings in archive else None,
        archive.tree(styles) if styles in archive else None,
        from_1904=_is_set(book, "workbookPr", "date1904"),
    )
    listed = [(entry, *parts.get(_relation(entry), ("", ""))) for entry in book.findall("{*}sheets/{*}sheet")]
    worksheets = [(entry, path) for entry, kind, path in listed if kind == "worksheet"]
    if not listed:
        raise LookupError
    for entry, path in worksheets:
        is_hidden = entry.get("state", "visible") != "visible"
        grid.begin(entry.get("name", ""), is_hidden=is_hidden, of_shop=of_shop, is_alone=len(worksheets) == 1)
        _read_sheet(_pieces(archive, path), values, grid, _is_set(book, "calcPr", "fullCalcOnLoad"))
    return grid.sheets


def _related(archive: Archive, source: str) -> dict[str, tuple[str, str]]:
    """The kind and the path of each part that `source` points to."""
    folder, name = posixpath.split(source)
    listing = posixpath.join(folder, "_rels", f"{name}.rels")
    return {
        link.get("Id", ""): (
            link.get("Type", "").rpartition("/")[2],
            posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/"),
        )
        for link in (archive.tree(listing) if listing in archive else ())
    }


def _first(parts: dict[str, tuple[str, str]], wanted: str) -> str:
    return next((path for kind, path in parts.values() if kind == wanted), "")


def _relation(entry: Element) -> str:
    return next((value for key, value in entry.items() if key.endswith("}id")), "")


def _is_set(book: Element, tag: str, flag: str) -> bool:
    return any(element.get(flag) in _TRUE for element in book.findall(f"{{*}}{tag}"))


def _pieces(archive: Archive, path: str) -> Iterator[str]:
    """The text of a sheet in pieces that end with a row, and without a prefix on its tags."""
    decoder, prefix = None, ""
    waiting: list[str] = []
    for chunk in archive.chunks(path):
        if decoder is None:
            is_wide = chunk.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
            decoder = codecs.getincrementaldecoder("utf-16" if is_wide else "utf-8")()
            text = decoder.decode(chunk)
            prefix = found[1] if (found := _PREFIX.search(text)) else ""
        else:
            text = decoder.decode(chunk)
        rows, end, rest = text.rpartition(f"</{prefix}row>")
        if end:
            yield _plain("".join([*waiting, rows, end]), prefix)
            waiting.clear()
        waiting.append(rest)
    last = _plain("".join(waiting), prefix)
    if "</worksheet" not in last and "<worksheet" not in last:
        raise EOFError
    yield last


def _plain(text: str, prefix: str) -> str:
    return text.replace(f"<{prefix}", "<").replace(f"</{prefix}", "</") if prefix else text


def _read_sheet(pieces: Iterator[str], values: Values, grid: Grid, awaits_calculation: bool) -> None:
    known: dict[str, tuple[Cell, bool]] = {}
    formulas: list[tuple[list[Cell], int]] = []
    merged: list[tuple[int, int, int, int]] = []
    cells: list[Cell] = []
    number, column, is_hidden = 0, -1, False
    for piece in pieces:
        if len(known) > _MOST_REMEMBERED:
            known.clear()
        for letters, cell, tag, rest in _TOKEN.findall(piece):
            if cell:
                column = _column(letters) if letters else _column_of(cell, column)
                value, is_formula = known.get(cell) or known.setdefault(cell, values.read(cell))
                if value is None:
                    continue
                if column == len(cells):
                    cells.append(value)
                else:
                    grid.put(cells, column, value)
                if is_formula:
                    formulas.append((cells, column))
            elif tag == "row":
                if cells:
                    grid.add(number, cells, is_hidden)
                number = int(stated[1]) if (stated := _ROW_NUMBER.search(rest)) else number + 1
                cells, column, is_hidden = [], -1, "hidden" in rest and attributes(rest).get("hidden") in _TRUE
            else:
                _note_layout(tag, attributes(rest), grid, merged)
    if cells:
        grid.add(number, cells, is_hidden)
    if awaits_calculation and all(values.is_placeholder(row[index]) for row, index in formulas):
        for row, index in formulas:
            row[index] = NO_VALUE
    grid.finish(merged)


def _note_layout(tag: str, stated: dict[str, str], grid: Grid, merged: list[tuple[int, int, int, int]]) -> None:
    if tag == "col" and stated.get("hidden") in _TRUE:
        columns = range(max(0, int(stated["min"]) - 1), min(int(stated["max"]), MOST_COLUMNS))
        grid.spend(len(columns))
        grid.sheets[-1].hidden_columns.update(columns)
    elif tag == "mergeCell" and len(corners := _ADDRESS.findall(stated["ref"])) == 2:
        (left, top), (right, bottom) = corners
        merged.append((int(top), _column(left), int(bottom), max(_column(left), _column(right))))


@lru_cache(None)
def _column(letters: str) -> int:
    return (_column(letters[:-1]) + 1) * 26 + ord(letters[-1]) - ord("A") if letters else -1


def _column_of(cell: str, previous: int) -> int:
    """For a cell whose address does not come first, or is left out."""
    address = _ADDRESS.fullmatch(attributes(cell.partition(">")[0]).get("r", "").upper())
    return _column(address[1]) if address else previous + 1
