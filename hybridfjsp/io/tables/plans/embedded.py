"""The hidden sheet of a plan workbook: the result that it was made from, and a checksum of each visible column.

Cells are the one place that every spreadsheet program keeps when it saves a workbook again.
"""

import base64
import datetime
import json
import zlib
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from hybridfjsp.io.tables.sheets.sheet import Cell, Rows, Sheet, as_text, trimmed
from hybridfjsp.models.basics.errors import InputError, quoted, warn
from hybridfjsp.models.basics.limits import MAX_FILE_BYTES

NAME = "# saved result"

_HEADING = "hybridfjsp keeps the shop of this plan here. Do not edit this sheet."
_MARK = "part:"  # so that no cell looks like a number or a formula
_LETTERS_PER_CELL = 8000

Checksums = dict[str, dict[str, int]]  # by sheet and heading


class Embedded(NamedTuple):
    text: str
    checksums: Checksums


def embedded_sheet(text: str, tables: Mapping[str, Rows]) -> dict[str, Rows]:
    checksums = {name: _checksums(rows) for name, rows in tables.items()}
    letters = base64.b64encode(zlib.compress(f"{json.dumps(checksums)}\n{text}".encode())).decode()
    parts = (letters[at : at + _LETTERS_PER_CELL] for at in range(0, len(letters), _LETTERS_PER_CELL))
    return {NAME: [[text] for text in (_HEADING, *(_MARK + part for part in parts))]}


def embedded_in(sheets: Iterable[Sheet]) -> Embedded | None:
    sheet = next((sheet for sheet in sheets if sheet.name == NAME), None)
    if sheet is None:
        return None
    texts = (as_text(cell) for _, cells in sheet.rows for cell in cells)
    letters, unpacker = "".join(text[len(_MARK) :] for text in texts if text.startswith(_MARK)), zlib.decompressobj()
    try:
        first, _, text = unpacker.decompress(base64.b64decode(letters), MAX_FILE_BYTES).decode().partition("\n")
        if unpacker.eof:
            return Embedded(text, {name: dict(columns) for name, columns in dict(json.loads(first)).items()})
    except (ValueError, TypeError, RecursionError, zlib.error):
        pass
    mend = "save the plan anew and repeat the edits, or delete that sheet and give the shop, as to replan or validate"
    raise InputError(f"the hidden {sheet.place()}, which holds the plan's shop, is damaged; {mend}")


def warn_of_idle_edits(sheet: Sheet, checksums: Checksums, read: Collection[int]) -> None:
    """Of those in columns that are not `read`. In a table that is read, rows may come and go."""
    saved, found = checksums.get(sheet.name, {}), _checksums([cells for _, cells in sheet.rows])
    if read and saved.get("") != found[""]:
        return
    headings = [as_text(cell) for index, cell in enumerate(sheet.rows[0][1]) if index not in read and cell]
    if edited := [heading for heading in headings if saved.get(heading, found[heading]) != found[heading]]:
        trips = ", and vehicle and start of the trips" if "vehicle" in checksums.get("trips", {}) else ""
        warn(
            f"{sheet.place()}: the edits under {', '.join(map(quoted, edited))} do not count. Only machine, speed, "
            f"start and end of the dispatch list do{trips}; enter anything else, such as progress or pins, in the shop"
        )


def _checksums(rows: Sequence[Sequence[Cell]]) -> dict[str, int]:
    """They are the same in any order of the rows. The number of rows stands under the empty heading."""
    found = {}
    for index, heading in enumerate(rows[0]):
        cells = (_plain(row[index]) for row in rows[1:] if index < len(row))
        found[as_text(heading)] = zlib.crc32(json.dumps(sorted(filter(None, cells))).encode())
    return found | {"": len(rows)}


def _plain(cell: Cell) -> str | None:
    """Without what a spreadsheet may change by itself."""
    if isinstance(cell, datetime.date):
        moment = cell if isinstance(cell, datetime.datetime) else datetime.datetime(cell.year, cell.month, cell.day)
        return str(round((moment.replace(tzinfo=None) - datetime.datetime.min).total_seconds() + 0.2505))
    return f"{cell + 0.0:.9g}" if isinstance(cell, int | float) else trimmed(as_text(cell))
