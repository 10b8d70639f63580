"""Dates in cells. Whether the day or the month comes first is never guessed."""

import datetime
import re
from collections.abc import Sequence
from functools import cached_property

from hybridfjsp.io.tables.cells.notation import NotationError
from hybridfjsp.io.tables.sheets.sheet import Cell, Sheet
from hybridfjsp.models.basics.errors import InputError, quoted
from hybridfjsp.models.calendar.clock import DATE_FORMS, Clock, DateOrder, readings
from hybridfjsp.models.calendar.date_spelling import in_figures

DATE_ORDERS: tuple[DateOrder, ...] = ("day_first", "month_first")

_LIKE_A_DATE = re.compile(r"\d{1,4}([-/.])\d\d?\1\d{1,4}\b|\d{4}-\d\d-\d\dt")
_FRACTION = re.compile(r":\d\d:\d\d(\.\d{1,6})")
_HINT = re.compile(r"\b(?:(dd?|tt)[-/.]mm?|mm?[-/.]dd?)[-/.][yj]", re.IGNORECASE)  # in a heading


def shows_order(cell: Cell) -> DateOrder | None:
    """For a text such as 25/12/2027, which can be read only in one way."""
    found = readings(in_figures(cell))
    return next(iter(found)) if len(found) == 1 else None


class Dates:
    """A date such as 03/04/2027 is in doubt. The setting decides it, or else the other dates of the same file."""

    def __init__(self, sheets: Sequence[Sheet], order: str | None = None) -> None:
        self._sheets, self._order = sheets, order

    def read(self, cell: Cell) -> datetime.date | None:
        """A date with or without a time of day and an offset, or None for a cell that is no date."""
        if isinstance(cell, datetime.date):
            return cell
        text = in_figures(cell)
        meanings = {moment for order, moment in readings(text).items() if self._order in (None, order)}
        if len(meanings) > 1:
            meanings = {readings(text)[self._order_in_use(cell)]}
        if not meanings and _LIKE_A_DATE.match(text):
            order = f" with date_order {self._order}" if readings(text) else ""
            raise NotationError(f"{quoted(cell)} is no date{order}; {DATE_FORMS}")
        fraction = _FRACTION.search(text)
        return meanings.pop() + datetime.timedelta(seconds=float(fraction[1] if fraction else 0)) if meanings else None

    def _order_in_use(self, cell: Cell) -> DateOrder:
        if len(self._orders_in_use) != 1:
            doubt = "the file's dates disagree on" if self._orders_in_use else "it is not clear"
            raise NotationError(
                f"in {quoted(cell)} {doubt} whether the day or the month comes first; "
                "give the setting date_order as day_first or month_first"
            )
        return next(iter(self._orders_in_use))

    @cached_property
    def _orders_in_use(self) -> set[DateOrder]:
        texts = {cell for sheet in self._sheets for _, row in sheet.rows for cell in row if isinstance(cell, str)}
        hinted = {DATE_ORDERS[not hint[1]] for text in texts if (hint := _HINT.search(text[:200]))}
        return hinted | {order for text in texts if (order := shows_order(text))}


def dated(time: float | None, clock: Clock | None) -> Cell:
    """The date to write for a time. It stays a number if no date would be read back as the same time.

    A spreadsheet's dates cannot tell that the clocks have been put back, so that hour is text with its offset.
    """
    if clock is None or time is None:
        return time
    try:
        to_the_second = clock.moment(time)
        moments = to_the_second, clock.after(datetime.timedelta(milliseconds=round(time * clock.seconds * 1000)))
    except (InputError, OverflowError):
        return time
    exact = next((moment for moment in moments if clock.time(moment) == time and moment.year > 1900), None)
    if exact is None:
        return time
    return exact.replace(tzinfo=clock.zone).isoformat(" ") if exact.fold else exact


def dated_due(time: float | None, clock: Clock | None) -> Cell:
    """What has until midnight is due on the day that ends then."""
    cell = dated(time, clock)
    if isinstance(cell, datetime.datetime) and cell.time() == datetime.time():
        return cell.date() - datetime.timedelta(days=1)
    return cell
