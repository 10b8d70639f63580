"""Reads cells as points in time: numbers that count from 0, or dates in a shop with a start."""

import datetime
import re

from hybridfjsp.io.tables.cells.cell_reader import CellReader, Column
from hybridfjsp.io.tables.cells.dates import Dates, shows_order
from hybridfjsp.io.tables.cells.notation import NotationError, is_time_of_day
from hybridfjsp.io.tables.cells.settings import Settings
from hybridfjsp.io.tables.sheets.sheet import Cell, as_text
from hybridfjsp.io.tables.sheets.table import Row, Table
from hybridfjsp.io.tables.sheets.vocabulary import SECONDS, unit_named
from hybridfjsp.models.basics.errors import InputError, quoted, warn
from hybridfjsp.models.basics.limits import MAX_NUMBER
from hybridfjsp.models.basics.numbers import show
from hybridfjsp.models.calendar.clock import Clock, as_datetime, readings
from hybridfjsp.models.calendar.date_spelling import in_figures
from hybridfjsp.models.calendar.zones import zone_named
from hybridfjsp.models.shop.parts import Units

_SPREADSHEET_DAY_ZERO = datetime.datetime(1899, 12, 30)
_IN_WORDS = re.compile(r"now|[a-z]{2,9}[., ]+\d\d?(?::\d\d)? ?(?:[ap]m)?", re.IGNORECASE)
_NUMBER = re.compile(r"\d{1,15}(?:[.,]\d+)?", re.ASCII)
_DAY_AND_MONTH = re.compile(r"(?:0?[1-9]|[12]\d|3[01])\.(?:0[1-9]|1[0-2])")
_SHORT_DAY_AND_MONTH = re.compile(r"(?:0?[1-9]|[12]\d|3[01])\.[1-9]|(?:0?[1-9]|1[0-2])\.[0-3]\d")


class MomentReader:
    def __init__(self, cells: CellReader, dates: Dates, clock: Clock | None = None) -> None:
        self._cells, self._dates, self.clock = cells, dates, clock
        self._knows_of_start = clock is not None  # a missing or faulty start is told once
        self._looked_at: set[tuple[Table, Column]] = set()

    def read_start(self, settings: Settings) -> None:
        """Call it once the shop's unit of time is known."""
        if (row := settings.row("start")) is None:
            return
        self._knows_of_start, times = True, self._cells.times
        if not Units(times.label).seconds_per_time:
            times.label = unit_named(times.label) or times.label
        try:
            if (start := self._dates.read(row("value"))) is None:
                raise NotationError(f"{quoted(as_text(row('value')))} is no date; give one such as 2027-01-31 06:00")
            if (seconds := Units(times.label).seconds_per_time) is None:
                raise NotationError(f"dates need a unit of time; give the setting time_unit as {', '.join(SECONDS)}")
            self.clock = Clock.starting(start, seconds, self._zone(settings))
        except (NotationError, InputError) as error:
            self._cells.faults.add(row.place("value"), str(error))

    def _zone(self, settings: Settings) -> datetime.tzinfo | None:
        if (row := settings.row("time_zone")) is None:
            return None
        try:
            return zone_named(as_text(row("value")))
        except InputError as error:
            self._cells.faults.add(row.place("value"), str(error))
            return datetime.UTC  # so that dates with an offset do not ask for a zone as well

    def _wall_time(self, cell: Cell) -> datetime.date | None:
        moment = self._dates.read(cell)
        if not isinstance(moment, datetime.datetime) or moment.tzinfo is None:
            return moment
        try:
            return as_datetime(moment, self.clock.zone if self.clock else datetime.UTC)
        except InputError as error:
            raise NotationError(str(error)) from None

    def read_now(self, settings: Settings) -> float | None:
        """Beside a time or a date, it may be "Tue 10:30" or the word "now"."""
        row, text = settings.row("now"), settings.text("now") or ""
        if row is None:
            return None
        if not _IN_WORDS.fullmatch(text):
            now = self.read(row, "value")
        else:
            self.require_start(row.place("value"), f"{quoted(text)} needs")
            try:
                now = self.clock.read(text) if self.clock else None
            except InputError as error:
                self._cells.faults.add(row.place("value"), str(error))
                return None
        if now is not None and now < 0:
            message = f"{self.text(now)} is before the plan's start; give a later time, or an earlier start"
            self._cells.faults.add(row.place("value"), message)
        return now

    def require_start(self, place: str, subject: str) -> None:
        if not self._knows_of_start:
            self._knows_of_start = True
            mend = 'give the shop the setting start, such as "2027-01-31 06:00"'
            self._cells.faults.add(place, f"{subject} the date and time at which the plan begins; {mend}")

    def text(self, time: float) -> str:
        return self.clock.text(time) if self.clock and abs(time) * self.clock.seconds < 10**10 else show(time)

    def date(self, row: Row, column: Column, *, required: bool = False) -> datetime.date | None:
        """The date in a cell, with or without a time of day. None for a number."""
        cell = row(column)
        try:
            moment = self._wall_time(cell)
            if moment is None and required:
                found = f"{quoted(as_text(cell))} is no date" if as_text(cell) else "the cell holds no date"
                raise NotationError(f"{found}; give one such as 2027-01-31")
        except NotationError as error:
            self._cells.faults.add(row.place(column), str(error))
            return None
        if moment is not None:
            self.require_start(row.place(column), "a date needs")
            self._look_at(row.table, column)
        return moment

    def _look_at(self, table: Table, column: Column) -> None:
        if self.clock and (table, column) not in self._looked_at:
            self._looked_at.add((table, column))
            _warn_of_mangled_dates(table, column, self.clock)

    def read(
        self, row: Row, column: Column, *, required: bool = False, signed: bool = False, end_of_day: bool = False
    ) -> float | None:
        """A date may lie before the start, and a number only if `signed`. `end_of_day` is for a date alone."""
        cell = row(column)
        try:
            moment = self._wall_time(cell)
            if self.clock and is_time_of_day(cell):
                raise NotationError(f"{quoted(as_text(cell))} has no day; give the date too, as in 2027-01-31 06:00")
        except NotationError as error:
            self._cells.faults.add(row.place(column), str(error))
            return None
        if cell is not None:
            self._look_at(row.table, column)
        if moment is None:
            return self._cells.number(row, column, self._cells.times, required=required, signed=signed)
        self.require_start(row.place(column), "a date needs")
        return min(self.clock.time(moment, end_of_day=end_of_day), MAX_NUMBER) if self.clock else None


def _warn_of_mangled_dates(table: Table, column: Column, clock: Clock) -> None:
    """What a spreadsheet does to dates: it shows them as counts of days, or takes only those that fit its own order."""
    cells, place = [row(column) for row in table], table.place(None, column)
    numbers = [text for cell in cells if _NUMBER.fullmatch(text := as_text(cell))]
    doubtful = [text for text in numbers if _looks_like_a_date(text, clock)]
    has_dates = bool(numbers) and any(isinstance(cell, datetime.date) or readings(in_figures(cell)) for cell in cells)
    if has_dates:
        doubtful += [text for text in numbers if _SHORT_DAY_AND_MONTH.fullmatch(text)]
    if doubtful and (has_dates or len(doubtful) == len(numbers)):
        mend = "if it is a date, format it as one or write it as 2027-01-31"
        warn(f"{place}: {doubtful[0]} is read as the time since the start; {mend}")
    real = [cell for cell in cells if isinstance(cell, datetime.date)]
    if real and all(moment.day <= 12 for moment in real) and any(map(shows_order, cells)):
        warn(f"{place} mixes dates with text, so the spreadsheet may have swapped days and months; check {real[0]}")


def _looks_like_a_date(text: str, clock: Clock) -> bool:
    """As do 15.01, the 46402 by which a spreadsheet counts days, and 20270115."""
    number, today = float(text.replace(",", ".")), (clock.start - _SPREADSHEET_DAY_ZERO).days
    near = abs(number - today) < 1100 or abs(number // 10_000 - clock.start.year) <= 1
    return near or bool(_DAY_AND_MONTH.fullmatch(text))
