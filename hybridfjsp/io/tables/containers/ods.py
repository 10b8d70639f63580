"""Sheets from an OpenDocument spreadsheet. It stores each value beside the text that its cell shows."""

import datetime
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, XMLPullParser

from hybridfjsp.io.tables.containers.archive import Archive
from hybridfjsp.io.tables.containers.grid import MOST_COLUMNS, NO_VALUE, Grid, error_cell
from hybridfjsp.io.tables.sheets.sheet import Cell, Labelled, Sheet, trimmed
from hybridfjsp.models.basics.errors import InputError

_OFFICE, _TABLE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text", "style")
)
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_LENGTH = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_LABELLED = re.compile(r"0\d+|[^\W\d]+[ -]?\d+|[\d.,]+ ?([^\W\d]+)")
_ERROR = re.compile(r"#[A-Z/0]+[!?]?|Err:\d+")


def sheets_in_ods(archive: Archive, of_shop: bool) -> list[Sheet]:
    manifest = "META-INF/manifest.xml"
    if manifest in archive and archive.tree(manifest).find(".//{*}encryption-data") is not None:
        raise InputError("the workbook has a password; save it without one")
    grid, hidden_styles = Grid(), set()
    merged: list[tuple[int, int, int, int]] = []
    number, column = 1, 0
    for event, element in _events(archive):
        if element.tag == f"{_TABLE}table":
            if event == "start":
                is_hidden = element.get(f"{_TABLE}style-name") in hidden_styles
                grid.begin(element.get(f"{_TABLE}name", ""), is_hidden=is_hidden, of_shop=of_shop)
                number, column, merged = 1, 0, []
            else:
                grid.finish(merged)
        elif event == "start":
            continue
        elif element.tag == f"{_TABLE}table-row":
            number += _read_row(element, number, grid, merged)
            element.clear()
        elif element.tag == f"{_TABLE}table-column":
            first, column = column, min(column + _count(element, "columns-repeated"), MOST_COLUMNS)
            grid.sheets[-1].hidden_columns.update(range(first, column) if _is_hidden(element) else ())
        elif element.tag == f"{_STYLE}style" and any(part.get(f"{_TABLE}display") == "false" for part in element):
            hidden_styles.add(element.get(f"{_STYLE}name"))
    if not grid.sheets:
        raise InputError("this OpenDocument file holds no sheet; save the spreadsheet as .ods or .xlsx")
    return grid.sheets


def _events(archive: Archive) -> Iterator[tuple[str, Element]]:
    parser: XMLPullParser[Element] = XMLPullParser(("start", "end"))
    for chunk in archive.chunks("content.xml"):
        parser.feed(chunk)
        yield from parser.read_events()  # type: ignore[misc, unused-ignore]
    parser.close()
    yield from parser.read_events()  # type: ignore[misc, unused-ignore]


def _count(element: Element, what: str) -> int:
    return max(1, int(element.get(f"{_TABLE}number-{what}", 1)))


def _is_hidden(element: Element) -> bool:
    return element.get(f"{_TABLE}visibility", "visible") != "visible"


def _read_row(row: Element, number: int, grid: Grid, merged: list[tuple[int, int, int, int]]) -> int:
    """Returns how many rows it stands for."""
    cells: list[Cell] = []
    column, repeats = 0, _count(row, "rows-repeated")
    for cell in row:
        width = _count(cell, "columns-repeated")
        if cell.tag == f"{_TABLE}table-cell" and (value := _value(cell)) is not None:
            grid.put(cells, column + width - 1, value)
            cells[column:] = [value] * width
            down, across = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
            if down * across > 1:
                merged.append((number, column, number + down - 1, column + across - 1))
        column += width
    if cells:
        grid.spend((len(cells) + 100) * (repeats - 1))
        for offset in range(repeats):
            grid.add(number + offset, cells.copy(), _is_hidden(row))
    return repeats


def _value(cell: Element) -> Cell:
    kind, is_formula = cell.get(f"{_OFFICE}value-type"), f"{_TABLE}formula" in cell.attrib
    lines = [_text(line) for line in cell if line.tag == f"{_TEXT}p"]
    shown = "\n".join(lines)
    if cell.get(_CALC_TYPE) == "error" or (is_formula and _ERROR.fullmatch(shown)):
        return error_cell(shown)
    if kind in ("float", "percentage", "currency"):
        text = cell.attrib[f"{_OFFICE}value"]
        number = int(text) if text.isdecimal() and len(text) < 100 else float(text)
        return Labelled(number, shown, label[1] or "") if (label := _LABELLED.fullmatch(shown)) else number
    if kind == "date":
        moment = datetime.datetime.fromisoformat(cell.attrib[f"{_OFFICE}date-value"])
        return moment.date() if moment.time() == datetime.time() and ":" not in shown else moment
    if kind == "time" and (length := _LENGTH.fullmatch(cell.attrib[f"{_OFFICE}time-value"])):
        days, hours, minutes, seconds = (float(part or 0) for part in length.groups()[1:])
        return datetime.timedelta(days, round(seconds, 3), minutes=minutes, hours=hours) * (-1 if length[1] else 1)
    if kind == "boolean":
        return cell.attrib[f"{_OFFICE}boolean-value"].upper()
    return NO_VALUE if is_formula and not kind and not lines else trimmed(cell.get(f"{_OFFICE}string-value") or shown)


def _text(element: Element) -> str:
    if element.tag == f"{_TEXT}s":
        return " " * min(int(element.get(f"{_TEXT}c", 1)), 100)
    blank = {f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}.get(element.tag, "")
    return blank + (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)
