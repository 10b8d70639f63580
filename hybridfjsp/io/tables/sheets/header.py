"""Finds a sheet's header, which may lie under a title, fill two rows, or run down the side."""

import re
from collections.abc import Sequence
from itertools import zip_longest

from hybridfjsp.io.tables.sheets.sheet import Cell, Sheet, as_text
from hybridfjsp.io.tables.sheets.vocabulary import COLUMNS, key_of, parse_heading, unit_named

_ROWS_ABOVE_HEADER = 50
_UNIT_IN_TITLE = re.compile(r"(?:\bin\s+|\bunits?:\s*|[(\[])(\w+)(?:[)\],;]|\W*$)", re.IGNORECASE)


def fields_in(cells: Sequence[Cell], kind: str) -> int:
    keys = {parse_heading(cell).key for cell in cells if isinstance(cell, str)}
    return sum(not keys.isdisjoint(names) for names in COLUMNS[kind].values())


def find_header(sheet: Sheet, kind: str) -> int:
    """The first of the top rows that has most known headings. What stands above it is a title."""
    counts = [fields_in(cells, kind) for _, cells in sheet.rows[:_ROWS_ABOVE_HEADER]]
    return counts.index(max(counts))


def upright(sheet: Sheet, kind: str) -> Sheet:
    """The sheet turned over if its headings run down the first column."""
    side = [cells[0] for _, cells in sheet.rows[:_ROWS_ABOVE_HEADER]]
    across = fields_in(sheet.rows[find_header(sheet, kind)][1], kind)
    return sheet.turned() if len(sheet.rows) <= _ROWS_ABOVE_HEADER and fields_in(side, kind) > max(1, across) else sheet


def joined_titles(header: Sequence[Cell], below: Sequence[Cell], kind: str) -> list[str] | None:
    """The titles of a header whose second row holds units, or the machines of a matrix. None if it has one row."""
    pairs = [(as_text(top), as_text(low) if low != top else "") for top, low in zip_longest(header, below)]
    if not pairs[0][1] and all(top and (unit_named(low) or not key_of(low)) for top, low in pairs if low):
        return [_with_unit(top, low.strip("()[]")) if key_of(low) else top for top, low in pairs]
    job = next((low for top, low in pairs if parse_heading(top).key in COLUMNS[kind].get("job", ())), "no job column")
    if job or not any(low and not top for top, low in pairs) or kind not in ("operations", "power"):
        return None
    unit = next((parse_heading(top).unit for top, low in pairs if top and low), None)
    return [f"{low} ({unit})" if low and unit_named(unit) else low or top for top, low in pairs]


def _with_unit(title: str, unit: str) -> str:
    return title if unit_named(parse_heading(title).unit) == unit_named(unit) else f"{title} ({unit})"


def units_in(titles: Sequence[Cell]) -> set[str]:
    """The units that titles such as "Travel times in seconds" or "From / to (min)" state."""
    words = (word for title in titles if isinstance(title, str) for word in _UNIT_IN_TITLE.findall(title[:200]))
    return {unit for word in words if word not in ("S", "H", "D") and (unit := unit_named(word))}  # as in "Hall (D)"
