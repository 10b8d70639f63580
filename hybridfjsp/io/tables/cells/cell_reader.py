"""Reads cells as names, times and powers. A cell that cannot be read is reported, and stands in as None."""

import re
from collections.abc import Collection, Iterable, Mapping
from fractions import Fraction

from hybridfjsp.io.tables.cells.clock_layout import ClockLayout, clock_layout
from hybridfjsp.io.tables.cells.notation import Notation, NotationError, is_nothing, is_time_of_day
from hybridfjsp.io.tables.sheets.faults import Faults
from hybridfjsp.io.tables.sheets.sheet import Cell, Labelled, Unreadable, as_text
from hybridfjsp.io.tables.sheets.table import Row, Table
from hybridfjsp.io.tables.sheets.vocabulary import SECONDS, WATTS, clock_named, key_of, unit_named
from hybridfjsp.models.basics.errors import quoted, suggestion, warn
from hybridfjsp.models.basics.limits import MAX_NUMBER
from hybridfjsp.models.shop.parts import WHEN_CLOSED, WhenClosed

Column = str | int
_LAYOUT = re.compile(r"hh?:|(dd?|mm?|yy(yy)?|tt)[-/.][dmy]|date|optional", re.IGNORECASE)  # in brackets, but no unit
_WHEN_CLOSED = {key_of(rule): rule for rule in WHEN_CLOSED}
_SAME = Fraction(1)
_MOST_SUGGESTIONS = 50  # finding the nearest name is slow


class Measure:
    """The shop's unit for times or for powers: the one in the settings, or else the smallest in any heading."""

    def __init__(self, what: str, sizes: Mapping[str, int], setting: str | None, faults: Faults) -> None:
        self._what, self._sizes, self._faults = what, sizes, faults
        self._is_set = setting is not None
        self.label = setting
        self._has_warned = self._has_clock = False
        self._layouts: dict[tuple[Table, int], ClockLayout] = {}
        self._stated: set[str] = set()
        self._factors: dict[tuple[Table, Column, str | None], Fraction | None] = {}

    def survey(self, columns: Iterable[tuple[Table, int]]) -> None:
        for table, index in columns:
            typed = table.headings[index].unit
            unit = table.unit(index, self._sizes)
            if clock_named(typed) and self._what == "time":
                self._has_clock = True
            elif typed and unit_named(typed) not in self._sizes and typed != self.label and not _LAYOUT.match(typed):
                mend = f"use one of {', '.join(self._sizes)}, or give it as the setting {self._what}_unit"
                self._faults.add(
                    table.place(table.header_number, index), f"{quoted(typed)} is no unit of {self._what}; {mend}"
                )
            elif unit and unit in self._sizes:
                self._stated.add(unit)
        if self.label is None and self._stated:
            self.label = min(self._stated, key=self._sizes.__getitem__)
        elif self.label is None and self._has_clock:
            self.label = "min"

    def factor(self, row: Row, column: Column, cell_unit: str | None) -> Fraction | None:
        """What turns a cell's number into the shop's unit."""
        if cell_unit == "s" and self._what == "time" and is_time_of_day(row(column)):
            return self._clock_factor(row, row.table.index(column) or 0)
        key = row.table, column, cell_unit
        if key not in self._factors:
            self._factors[key] = self._work_out(row, row.table.index(column) or 0, cell_unit)
        return self._factors[key]

    def _clock_factor(self, row: Row, index: int) -> Fraction | None:
        if (ours := unit_named(self.label)) is None or ours not in self._sizes:
            self._refuse(row, index)
            return None
        if (row.table, index) not in self._layouts:
            self._layouts[row.table, index] = clock_layout(row.table, index, ours)
        return Fraction(1, self._sizes[ours] * self._layouts[row.table, index].divisor(row(index)))

    def _refuse(self, row: Row, index: int) -> None:
        mend = f'name the shop\'s unit in a heading, such as "time (min)", or in the setting {self._what}_unit'
        self._faults.add(row.place(index), f"{quoted(as_text(row(index)))} cannot be converted; {mend}")

    def _warn_if_main(self, table: Table, index: int) -> None:
        """Other times follow the unit of the operations, but these need not follow the unit of other times."""
        main = [table.columns[field] for field in ("time", "time_per_piece") if field in table.columns]
        is_main = table.kind in ("operations", "routings") and self._what == "time"
        if is_main and not self._has_warned and index in (main or table.spare_columns()):
            self._has_warned = True
            mend = "if that is wrong, add the unit to its heading"
            warn(f"{table.place(None, index)} has no unit, and is read in {self.label} like other columns; {mend}")

    def _work_out(self, row: Row, index: int, cell_unit: str | None) -> Fraction | None:
        ours, unit = unit_named(self.label), cell_unit or row.table.unit(index, self._sizes)
        if unit is None and len(self._stated) == 1 and not self._is_set:
            self._warn_if_main(row.table, index)
        if unit is None and len(self._stated) > 1 and not self._is_set:
            mend = f"add its unit to the heading, or give the setting {self._what}_unit"
            self._faults.add(
                row.table.place(None, index), f"other columns mix {' and '.join(sorted(self._stated))}; {mend}"
            )
            return None
        if unit is None and ours and index < len(row.table.headings) and clock_named(row.table.headings[index].unit):
            number = as_text(row(index))
            mend = "if that is wrong, add its unit"
            if number != "0":
                warn(f"{row.place(index)}: a plain number such as {number} is read in {ours}; {mend}")
        if unit is None or unit == ours:
            return _SAME
        if unit not in self._sizes or ours is None or ours not in self._sizes:
            self._refuse(row, index)
            return None
        warn(f"{row.table.place(None, index)}: values in {unit} are converted to {ours}")
        return Fraction(self._sizes[unit], self._sizes[ours])


class CellReader:
    def __init__(self, faults: Faults, notation: Notation, time_unit: str | None, power_unit: str | None) -> None:
        self.faults, self.notation = faults, notation
        self.times = Measure("time", SECONDS, time_unit, faults)
        self.powers = Measure("power", WATTS, power_unit, faults)
        self._read: dict[tuple[Table, Column, Measure | None, Cell], float] = {}  # a large table repeats few numbers

    def name(self, row: Row, column: Column, *, required: bool = False) -> str | None:
        cell = row(column)
        if isinstance(cell, str) or (cell is None and not required):
            return cell
        if isinstance(cell, Unreadable):
            self.faults.add(row.place(column), cell.message)
        elif cell is None and required:
            self.faults.add(row.place(column), "the cell is empty; give a name")
        return as_text(cell) or None

    def known(self, name: str | None, names: Collection[str], what: str, place: str) -> str | None:
        if name is None or name in names:
            return name
        mend = suggestion(name, names) if len(self.faults.problems) < _MOST_SUGGESTIONS else "correct the name"
        self.faults.add(place, f"there is no {what} {quoted(name)}; {mend}")
        return None

    def when_closed(self, row: Row, column: Column) -> WhenClosed | None:
        if is_nothing(row(column)) or (typed := self.name(row, column)) is None:
            return None
        if key_of(typed) not in _WHEN_CLOSED:
            self.faults.add(row.place(column), f"{quoted(typed)} is not known; {suggestion(typed, WHEN_CLOSED)}")
        return _WHEN_CLOSED.get(key_of(typed))

    def time(self, row: Row, column: Column, *, required: bool = False) -> float | None:
        return self.number(row, column, self.times, required=required)

    def power(self, row: Row, column: Column) -> float | None:
        return self.number(row, column, self.powers)

    def count(self, row: Row, column: Column) -> int | None:
        value = self.number(row, column, required=True)
        if value is not None and (value != int(value) or value < 1):
            self.faults.add(row.place(column), f"{quoted(row(column))} cannot be used; give a whole number from 1")
            return None
        return None if value is None else int(value)

    def number(
        self, row: Row, column: Column, measure: Measure | None = None, *, required: bool = False, signed: bool = False
    ) -> float | None:
        cell = row(column)
        if cell is None and not required:
            return None
        if type(cell) not in (str, int, float):
            return self._number(row, column, measure, required, signed)
        key = row.table, column, measure, cell
        if (number := self._read.get(key)) is None:
            number = self._number(row, column, measure, required, signed)
            if number is not None and number >= 0:
                self._read[key] = number
        return number

    def _number(self, row: Row, column: Column, measure: Measure | None, required: bool, signed: bool) -> float | None:
        cell = row(column)
        if (type(cell) is int or type(cell) is float) and 0 <= cell <= MAX_NUMBER:  # most cells of a large workbook
            return _scaled(cell, measure.factor(row, column, None) if measure else _SAME)
        try:
            if isinstance(cell, Unreadable):
                raise NotationError(cell.message)
            if is_nothing(cell):
                if required:
                    raise NotationError("the cell holds no number; give one")
                return None
            value, unit = self.notation.quantity(cell)
            if not abs(value) <= MAX_NUMBER:
                raise NotationError(f"{quoted(cell)} cannot be used; give a finite number, at most {MAX_NUMBER:,}")
            if value < 0 and not signed:
                raise NotationError(f"{as_text(cell)} is negative; give 0 or more")
            if unit and measure is None:
                raise NotationError(f"{quoted(cell)} has a unit; give a plain number")
        except NotationError as error:
            self.faults.add(row.place(column), str(error))
            return None
        if isinstance(cell, Labelled) and measure and unit_named(measure.label):
            unit = unit_named(cell.suffix)
        return _scaled(value, measure.factor(row, column, unit) if measure else _SAME)


def _scaled(value: float, factor: Fraction | None) -> float | None:
    if factor is _SAME:
        return float(value)
    return None if factor is None else value * factor.numerator / factor.denominator
