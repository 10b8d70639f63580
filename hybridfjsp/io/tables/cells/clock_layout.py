"""Whether 15:30 in a column of times means hours and minutes, or minutes and seconds."""

import datetime
import re
from typing import NamedTuple

from hybridfjsp.io.tables.cells.notation import is_time_of_day
from hybridfjsp.io.tables.sheets.sheet import Cell
from hybridfjsp.io.tables.sheets.table import Table
from hybridfjsp.io.tables.sheets.vocabulary import SECONDS, clock_named
from hybridfjsp.models.basics.errors import quoted, warn

_TWO_PARTS = re.compile(r"(\d{1,6}):\d\d")


class ClockLayout(NamedTuple):
    """Which cells of a column stand for minutes and seconds, though they look like hours and minutes."""

    of_texts: bool = False
    of_lengths: bool = False

    def divisor(self, cell: Cell) -> int:
        if isinstance(cell, str):
            return 60 if self.of_texts and _TWO_PARTS.fullmatch(cell) else 1
        return 60 if self.of_lengths else 1


def clock_layout(table: Table, index: int, shop_unit: str) -> ClockLayout:
    """The heading decides. Under minutes or seconds, so does a value that no clock shows, such as 45:00."""
    cells = [cell for row in table if is_time_of_day(cell := row(index))]
    stated, place = (
        clock_named(table.headings[index].unit if index < len(table.headings) else None),
        table.place(None, index),
    )
    if stated == "h:mm":
        return ClockLayout()
    if stated:
        # A spreadsheet takes a typed 15:30 for hours, whatever the heading says.
        lengths = [_seconds(cell) for cell in cells if not isinstance(cell, str)]
        are_hours = any(length >= 3600 for length in lengths) and not any(length % 60 for length in lengths)
        if are_hours:
            warn(f"{place}: the cells hold hours and minutes, and are read as minutes and seconds, as the heading says")
        return ClockLayout(True, are_hours)
    is_short = table.unit(index, SECONDS) in ("min", "s")
    long = [text for text in cells if isinstance(text, str) and (m := _TWO_PARTS.fullmatch(text)) and int(m[1]) >= 24]
    if is_short and long:
        mend = 'if they are hours and minutes, put "(hh:mm)" in the heading'
        warn(f"{place}: values such as {quoted(long[0])} are read as minutes and seconds; {mend}")
        return ClockLayout(True)
    mend = '; if they are minutes and seconds, put "(mm:ss)" in the heading' * is_short
    warn(f"{place}: values in h:mm are converted to {shop_unit}{mend}")
    return ClockLayout()


def _seconds(cell: Cell) -> float:
    if isinstance(cell, datetime.time):
        return cell.hour * 3600 + cell.minute * 60 + cell.second
    return cell.total_seconds() if isinstance(cell, datetime.timedelta) else 0
