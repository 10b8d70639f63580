"""Dates as people type them. Whether the day or the month comes first is never guessed."""

import datetime
import re
from collections.abc import Sequence
from functools import cached_property
from unicodedata import normalize

from hybridfjsp.io.tables.notation import NotationError
from hybridfjsp.io.tables.sheet import Cell, Sheet
from hybridfjsp.models.errors import quoted

DATE_ORDERS = ("day_first", "month_first")

_MONTHS = ("jan", "feb", "mar|mär|mrz", "apr", "may|mai", "jun", "jul", "aug", "sep", "oct|okt", "nov", "dec|dez")
_DAY = (
    r"(?P<year>\d{4})[-/.年] ?(?P<month>\d\d?)[-/.月] ?(?P<day>\d\d?)日?",
    r"(?P<first>\d\d?)[-/.] ?(?P<second>\d\d?)[-/.] ?(?P<year>\d{4}|\d\d)",
    r"(?P<day>\d\d?)(?:st|nd|rd|th)?[-/. ]+(?P<name>[a-zä]{3,9})[-/., ]+(?P<year>\d{4}|\d\d)",
    r"(?P<name>[a-zä]{3,9})[-/. ]+(?P<day>\d\d?)(?:st|nd|rd|th)?[-/, ]+(?P<year>\d{4})",
)
_WEEKDAY = r"(?:(?:mo|tu|we|th|fr|sa|su|di|mi|do|so)[a-z]*[., ]+)?"
_TIME = (
    r"(?:[t, ]+(?P<hour>\d\d?)(?::(?P<minute>\d\d)(?::(?P<seconds>\d\d(?:\.\d{1,9})?))?|(?= ?[ap]))"
    r" ?(?:(?P<half>[ap])\.?m\.?)?(?P<zone>z|utc|[-+]\d\d:?\d\d)?)?"
)
_PATTERNS = [re.compile(_WEEKDAY + day + _TIME, re.ASCII) for day in _DAY]
_HINT = re.compile(r"\b(?:(dd?|tt)[-/.]mm?|mm?[-/.]dd?)[-/.][yj]", re.IGNORECASE)  # in a heading
_ZONE = "has a time zone; give the time on the shop's own clock, without a zone"


def _parts(cell: Cell) -> dict[str, str] | None:
    if not isinstance(cell, str) or not 6 <= len(cell) <= 60:
        return None
    text = normalize("NFKC", cell).lower()
    return next((match.groupdict("") for pattern in _PATTERNS if (match := pattern.fullmatch(text))), None)


def needs_order(cell: Cell) -> bool:
    return "first" in (_parts(cell) or ())


class Dates:
    """A date such as 03/04/2027 is in doubt. The setting decides it, or else the other dates of the same file."""

    def __init__(self, sheets: Sequence[Sheet], order: str | None = None) -> None:
        self._sheets, self._order = sheets, order

    def read(self, cell: Cell) -> datetime.date | None:
        """A date with or without a time of day, or None for a cell that is no date."""
        if isinstance(cell, datetime.date):
            if getattr(cell, "tzinfo", None):
                raise NotationError(f"{quoted(cell)} {_ZONE}")
            return cell
        parts = _parts(cell)
        if parts is None:
            return None
        if parts["zone"]:
            raise NotationError(f"{quoted(cell)} {_ZONE}")
        day, month = self._day_and_month(parts, cell)
        try:
            date = datetime.date(int(parts["year"]) + 2000 * (len(parts["year"]) == 2), month, day)
            return _at_time_of_day(date, parts) if parts["hour"] else date
        except (ValueError, OverflowError):
            order = f" with date_order {self._order}" if self._order and "first" in parts else ""
            raise NotationError(f"{quoted(cell)} is no date{order}; give one such as 2027-03-22 08:30") from None

    def _day_and_month(self, parts: dict[str, str], cell: Cell) -> tuple[int, int]:
        if "name" in parts:
            return int(parts["day"]), next((n for n, m in enumerate(_MONTHS, 1) if re.match(m, parts["name"])), 0)
        if "month" in parts:
            return int(parts["day"]), int(parts["month"])
        first, second = int(parts["first"]), int(parts["second"])
        orders = {self._order} if self._order else self._orders_in_use
        if len(orders) != 1 and first != second and min(first, second) <= 12:
            doubt = "the file's dates disagree on" if orders else "it is not clear"
            raise NotationError(
                f"in {quoted(cell)} {doubt} whether the day or the month comes first; "
                "give the setting date_order as day_first or month_first"
            )
        return (first, second) if "day_first" in orders else (second, first)

    @cached_property
    def _orders_in_use(self) -> set[str]:
        orders = set()
        for cell in {c for sheet in self._sheets for _, row in sheet.rows for c in row if isinstance(c, str)}:
            parts = _parts(cell) or {}
            if "first" in parts and (int(parts["first"]) > 12) != (int(parts["second"]) > 12):
                orders.add(DATE_ORDERS[int(parts["second"]) > 12])
            elif hint := _HINT.search(cell):
                orders.add(DATE_ORDERS[not hint[1]])
        return orders


def _at_time_of_day(date: datetime.date, parts: dict[str, str]) -> datetime.datetime:
    hour, minute, seconds = int(parts["hour"]), int(parts["minute"] or 0), float(parts["seconds"] or 0)
    if minute > 59 or seconds >= 60 or (hour > 12 if parts["half"] else (hour, minute, seconds) > (24, 0, 0)):
        raise ValueError
    if parts["half"]:
        hour = hour % 12 + 12 * (parts["half"] == "p")
    return datetime.datetime.combine(date, datetime.time()) + datetime.timedelta(0, seconds, hours=hour, minutes=minute)
