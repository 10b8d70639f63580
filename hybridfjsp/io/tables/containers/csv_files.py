"""Sheets from and to CSV text."""

import csv
import datetime
import io
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

from hybridfjsp.io.disk.files import about, read_bytes
from hybridfjsp.io.disk.text import decode_text
from hybridfjsp.io.tables.sheets.kinds import kind_named
from hybridfjsp.io.tables.sheets.operation_count import OperationCount
from hybridfjsp.io.tables.sheets.sheet import Cell, Sheet, trimmed
from hybridfjsp.io.tables.sheets.vocabulary import is_known_heading
from hybridfjsp.models.basics.errors import InputError, Problem, warn
from hybridfjsp.models.basics.limits import LIMITS, MAX_TABLE_ROWS
from hybridfjsp.models.basics.numbers import show

if TYPE_CHECKING:
    from _csv import Reader

SUFFIXES = (".csv", ".tsv")
_DELIMITERS = ",;\t|"
_FORMULA = re.compile(r"'*[=+\-@\t\r]")  # a spreadsheet would run it; a leading ' makes it text


def sheets_in_folder(folder: Path, *, of_shop: bool) -> list[Sheet]:
    sheets = []
    for path in sorted(entry for entry in folder.iterdir() if entry.is_file() and entry.name[0] not in ".~"):
        if path.suffix.lower() not in SUFFIXES:
            warn(f"{path.name} is not a CSV file, and is not used")
            continue
        with about(path):
            text = decode_text(read_bytes(path), may_be_empty=True)
            of_operations = of_shop and kind_named(path.stem) == "operations"
            sheets.append(sheet_from_text(path.stem, text, of_operations=of_operations))
        if not sheets[-1].rows:
            warn(f"{path.name} is empty, and is not used")
    if not sheets:
        raise InputError("the folder holds no CSV file; it needs operations.csv")
    return sheets


def sheet_from_text(name: str, text: str, *, of_operations: bool = False) -> Sheet:
    lines = max(text.count("\n"), text.count("\r"))
    if lines > MAX_TABLE_ROWS:
        raise InputError(f"the table is past the limit of {MAX_TABLE_ROWS:,} rows; split the shop")
    stated = re.match(r'"?sep=(.)"?\r?\n', text)
    delimiter = stated[1] if stated else max(_DELIMITERS, key=lambda mark: _fit(text[:100_000], mark))
    if of_operations and lines > LIMITS["operations"]:
        _count_operations(name, _reader(text, delimiter))
    reader = _reader(text, delimiter)
    rows: list[tuple[int, list[Cell]]] = []
    try:
        for number, line in enumerate(reader, 1):
            cells: list[Cell] = [
                trimmed(cell[1:] if cell[:1] == "'" and _FORMULA.match(cell, 1) else cell) for cell in line
            ]
            if any(cells) and not (stated and number == 1) and not (len(line) == 1 and line[0].startswith("```")):
                rows.append((number, cells))
    except (csv.Error, ValueError) as error:
        raise InputError(
            [Problem(f"line {reader.line_num}", f"{error}; look for a quote that is not closed")]
        ) from None
    if text.count('"') % 2 and any("\n" in cell for _, row in rows for cell in row if isinstance(cell, str)):
        number = next(n for n, row in rows if any("\n" in cell for cell in row if isinstance(cell, str)))
        raise InputError([Problem(f"row {number}", "a quote is not closed, and swallows the next rows; close it")])
    return Sheet(name, rows, delimiter)


def _reader(text: str, delimiter: str) -> "Reader":
    return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=delimiter != " ")


def _count_operations(name: str, lines: Iterable[list[str]]) -> None:
    count = OperationCount(name)
    with suppress(csv.Error):  # the full reading tells where
        for number, line in enumerate(lines, 1):
            count.add(number, line)


def _fit(sample: str, delimiter: str) -> tuple[int, int]:
    """The right delimiter lays bare known headings, and gives many rows of one width."""
    try:
        lines = list(islice(csv.reader(io.StringIO(sample, newline=""), delimiter=delimiter), 60))
    except csv.Error:
        return 0, 0
    split = [line for line in lines if len(line) > 1]
    headings = max((sum(map(is_known_heading, line[:50])) for line in split), default=0)
    return headings, max(Counter(map(len, split)).values(), default=0)


def to_text(rows: Iterable[Sequence[Cell]]) -> str:
    """With a byte-order mark where it is needed: without one, Excel does not read UTF-8."""
    output = io.StringIO()
    csv.writer(output).writerows(map(_written, row) for row in rows)
    return output.getvalue() if output.getvalue().isascii() else "\ufeff" + output.getvalue()


def _written(cell: Cell) -> Cell:
    if isinstance(cell, str) and _FORMULA.match(cell):
        return f"'{cell}"
    if isinstance(cell, datetime.datetime):
        return cell.isoformat(" ", "milliseconds" if cell.microsecond else "seconds" if cell.second else "minutes")
    return show(cell) if isinstance(cell, float) else cell
