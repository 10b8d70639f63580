"""The sheets `holidays`, `calendar` and `overtime`: days, or periods from and to, that are closed or open."""

import datetime
from collections.abc import Sequence
from typing import TypeGuard

from hybridfjsp.io.tables.cells.dates import dated
from hybridfjsp.io.tables.cells.notation import is_time_of_day
from hybridfjsp.io.tables.sheets.sheet import Cell, Unreadable, as_text
from hybridfjsp.io.tables.sheets.table import Row, Table
from hybridfjsp.io.tables.sheets.vocabulary import ALL_MACHINES, CLOSED, NO, OPEN, YES, key_of
from hybridfjsp.io.tables.shop.machine_sheets import MachinePark, machine_column
from hybridfjsp.models.basics.errors import quoted
from hybridfjsp.models.basics.limits import MAX_NUMBER
from hybridfjsp.models.calendar.clock import Clock, as_datetime
from hybridfjsp.models.shop.parts import Period

_DAY = datetime.timedelta(days=1)
_Span = tuple[float, float]


def read_calendar(table: Table, park: MachinePark) -> list[Period]:
    if not table.require("from" if "from" in table.columns else "date"):
        return []
    periods = []
    for row in table:
        span, owners, is_open = _span(row, park), _owners(row, park), _is_open(row, park)
        if span and span[1] <= span[0]:
            message = f"the period must end after it begins, at {park.moments.text(span[0])}; swap or correct the two"
            park.cells.faults.add(row.place("to"), message)
        elif span:
            name = park.cells.name(row, "name")
            periods += [Period(span[0], min(span[1], MAX_NUMBER), who, is_open, name) for who in owners]
    return periods


def _owners(row: Row, park: MachinePark) -> Sequence[str | None]:
    """A row may name a machine and a resource, each in its column."""
    columns = {row.table.index(column): column for column in (machine_column(row), "resource")}
    owners = [who for column in columns.values() for who in _named(row, column, park)]
    return [who for who in owners if who is not None] or [None]


def _named(row: Row, column: str, park: MachinePark) -> Sequence[str | None]:
    name, resources = park.cells.name(row, column), park.pools.resources
    if name in resources and (column == "resource" or not park.members(name)):
        return [name]
    if name is None or (not park.members(name) and key_of(name) in ALL_MACHINES):
        return [None]
    if resources and not park.members(name):
        park.cells.known(name, [*park.idle_power, *park.centres, *resources], "machine or resource", row.place(column))
        return []
    return park.meant(park.known(name, row.place(column)), row, column)


def _is_open(row: Row, park: MachinePark) -> bool:
    for column, (opening, closing) in {"open": (YES, NO), "closed": (NO, YES)}.items():
        if (typed := park.cells.name(row, column)) is not None:
            key = key_of(typed)
            if key and key not in (*opening, *closing, *OPEN, *CLOSED):
                park.cells.faults.add(row.place(column), f'{quoted(typed)} is not known; give "open" or "closed"')
            return key in (*opening, *OPEN)
    return row.table.kind == "overtime"


def _span(row: Row, park: MachinePark) -> _Span | None:
    if row("date") is not None or "from" not in row.table.columns:
        return _span_on_date(row, park)
    moments, last = park.moments, "to"
    if row("to") is None:
        if type(moments.date(row, "from")) is not datetime.date:
            mend = 'give a "date" for a whole day, or both "from" and "to"'
            park.cells.faults.add(row.place("to"), f"it is not clear when this is; {mend}")
            return None
        last = "from"
    start = moments.read(row, "from", required=True, signed=True)
    end = moments.read(row, last, signed=True, end_of_day=True, required=True)
    return None if start is None or end is None else (start, end)


def _span_on_date(row: Row, park: MachinePark) -> _Span | None:
    """The whole day, the days up to the one in `to`, or the hours of that day from `from` to `to`."""
    moments, faults = park.moments, park.cells.faults
    day = moments.date(row, "date", required=True)
    if day is None or (clock := moments.clock) is None:
        return None
    start = clock.time(day)
    if row("from") is None and not is_time_of_day(row("to")):
        last = day if row("to") is None else moments.date(row, "to", required=True)
        if row("to") is None and not _is_midnight(day):
            faults.add(row.place("date"), 'this has a time of day; leave that out, or give the end in a column "to"')
        if last is None:
            return None
        return start, clock.time(as_datetime(last).date() if _is_midnight(last) else last, end_of_day=True)
    begin, end = _seconds(row, "from", park, 0), _seconds(row, "to", park, _DAY.total_seconds())
    if begin is None or end is None:
        return None
    midnight = as_datetime(as_datetime(day).date())
    end += _DAY.total_seconds() * (end <= begin)
    left = datetime.datetime.max - midnight
    opens, closes = (clock.time(midnight + min(datetime.timedelta(seconds=at), left)) for at in (begin, end))
    return opens, closes


def _seconds(row: Row, column: str, park: MachinePark, default: float) -> float | None:
    if (cell := row(column)) is None:
        return default
    if is_time_of_day(cell):
        return park.cells.notation.quantity(cell)[0]
    mend = 'give one such as 06:00, or leave "date" empty'
    message = cell.message if isinstance(cell, Unreadable) else f"{quoted(as_text(cell))} is no time of day; {mend}"
    park.cells.faults.add(row.place(column), message)
    return None


def _is_midnight(moment: Cell) -> TypeGuard[datetime.date]:
    return isinstance(moment, datetime.date) and as_datetime(moment).time() == datetime.time()


def period_cells(period: Period, clock: Clock | None) -> list[Cell]:
    """For the columns date, from and to. Whole days are written as people list them."""
    start, end = dated(period.start, clock), dated(period.end, clock)
    if _is_midnight(start) and _is_midnight(end):
        first, last = as_datetime(start).date(), as_datetime(end).date() - _DAY
        return [first, None, None if last == first else last]
    return [None, start, end]
