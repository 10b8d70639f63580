"""The sheet of settings: a name and a value in each row. Settings that are passed in override it."""

import datetime
from collections.abc import Mapping
from dataclasses import replace

from hybridfjsp.io.tables.cells.dates import DATE_ORDERS
from hybridfjsp.io.tables.sheets.faults import Faults
from hybridfjsp.io.tables.sheets.sheet import Cell, Sheet, Unreadable, as_text
from hybridfjsp.io.tables.sheets.table import Row, Table
from hybridfjsp.io.tables.sheets.vocabulary import key_of, parse_heading
from hybridfjsp.models.basics.errors import quoted, suggestion

MEANINGS = {
    "name": "The shop's name.",
    "start": "The date and time at which the plan begins; needed for dates and shifts.",
    "weeks": "How far a plan with shifts may reach. Empty: as far as it needs.",
    "when_closed": "What an operation does when its machine closes: fit (it must be done by then), pause or run_on.",
    "time_unit": "s, min, h or d: the unit of all times whose heading names no other.",
    "power_unit": "W, kW or MW.",
    "idle_policy": "When machines are on: between_operations, from_start or whole_horizon.",
    "base_power": "Drawn until the last operation ends: light, air, heating.",
    "transport_power": "Drawn during each trip.",
    "vehicles": "How many vehicles make the trips, one workpiece at a time. Empty: as many as are needed.",
    "empty_power": "Drawn by a vehicle that drives empty. Empty: the transport_power.",
    "origin": "The row of the transport sheet from which every job starts, if any.",
    "decimal": "point or comma; needed only if a number such as 1,234 is in doubt.",
    "date_order": "day_first or month_first; needed only if a date such as 03/04/2027 is in doubt.",
    "cannot_run": 'The number that stands for "cannot run" in a matrix of times, or none.',
    "objectives": "What to minimise: one or two of tardiness, makespan and energy, the more important first.",
    "most_urgent": "Which priority is the most urgent: lowest (1 comes first; the default) or highest.",
    "now": 'The moment up to which the sheet progress holds: a date and time, or the word "now".',
    "time_zone": "Such as Europe/Berlin; with it, summer time counts and dates may have an offset.",
}
_BY_KEY = {key_of(name): name for name in MEANINGS} | {
    "timeunits": "time_unit",
    "powerunits": "power_unit",
    "objective": "objectives",
    **dict.fromkeys(("priority", "priorityorder"), "most_urgent"),
    **dict.fromkeys(("vehicle", "numberofvehicles", "transportvehicles", "forklifts", "agvs", "fahrzeuge"), "vehicles"),
    **dict.fromkeys(("emptytrippower", "transportemptypower"), "empty_power"),
    "shopname": "name",
    **dict.fromkeys(("startdate", "starttime", "planstart"), "start"),
}
_HEADERS = ("setting", "settings", "key", "parameter", "option")
_DECIMALS = {"point": ".", ".": ".", "comma": ",", ",": ","}


def _setting_named(cell: Cell) -> str | None:
    text = as_text(cell)
    return _BY_KEY.get(parse_heading(text).key) or _BY_KEY.get(key_of(text.replace("[", "(").partition("(")[0]))


class Settings:
    """Each value is kept as a table of one cell under its name, so that it is read and reported like any other."""

    def __init__(self, sheet: Sheet | None, overrides: Mapping[str, object], faults: Faults) -> None:
        self._faults = faults
        self._rows: dict[str, Row] = {}
        if sheet:
            self._read(sheet.turned() if sum(bool(_setting_named(cell)) for cell in sheet.rows[0][1]) > 1 else sheet)
        for name, given in overrides.items():
            if given is not None:
                cell = given if isinstance(given, int | float | datetime.date) else str(given)
                self._add(Sheet("", [(1, [name])]), 1, name, cell)

    def _read(self, sheet: Sheet) -> None:
        """The value stands under the heading "value", or without one in the next cell that is filled."""
        keys = [[key_of(as_text(cell)) for cell in cells] for _, cells in sheet.rows]
        header = next((n for n, row in enumerate(keys[:10]) if "value" in row and row.count("") < len(row) - 1), None)
        titles = [] if header is None else keys[header]
        for (number, cells), row_keys in list(zip(sheet.rows, keys, strict=True))[
            0 if header is None else header + 1 :
        ]:
            filled = [index for index, cell in enumerate(cells) if cell is not None]
            name = next((index for index, title in enumerate(titles) if title in _HEADERS), filled[0])
            value = titles.index("value") if titles else filled[1 % len(filled)]
            if name != value and {name, value} <= set(filled) and row_keys[name] not in _HEADERS:
                typed = as_text(cells[name])
                self._add(replace(sheet, rows=[(number, [*[None] * value, typed])]), number, typed, cells[value], name)

    def _add(self, sheet: Sheet, number: int, typed: str, value: Cell, name_column: int | None = None) -> None:
        """A setting that was passed in has no column."""
        once = name_column is not None
        name, column = _setting_named(typed), len(sheet.rows[0][1]) - 1
        if name is None:
            message = f"there is no setting {quoted(typed)}; {suggestion(typed, MEANINGS)}"
            self._faults.add(sheet.place(number, name_column) if once else "", message)
        elif isinstance(value, Unreadable):
            self._faults.add(sheet.place(number, column, name), value.message)
        elif once and name in self._rows:
            self._faults.add(sheet.place(number, name_column), f"{name} is set twice; keep one")
        else:
            table = Table(sheet, "settings", self._faults, header=0)
            table.columns["value"] = column
            self._rows[name] = Row(table, number, [*[None] * column, value])

    @property
    def given(self) -> set[str]:
        return set(self._rows)

    def row(self, name: str) -> Row | None:
        return self._rows.get(name)

    def text(self, name: str) -> str | None:
        return as_text(self._rows[name]("value")) if name in self._rows else None

    def choice(self, name: str, choices: Mapping[str, str]) -> str | None:
        typed = self.text(name)
        if typed is None:
            return None
        chosen = choices.get(typed.lower().replace(" ", "_").replace("-", "_"))
        if chosen is None:
            self._faults.add(
                self._rows[name].place("value"), f"{quoted(typed)} is not known; {suggestion(typed, choices)}"
            )
        return chosen

    @property
    def date_order(self) -> str | None:
        return self.choice("date_order", {order: order for order in DATE_ORDERS})

    @property
    def highest_is_most_urgent(self) -> bool:
        ends = {
            f"{word}{rest}": end for end in ("lowest", "highest") for word in (end, end[:-3]) for rest in ("", "_first")
        }
        return self.choice("most_urgent", ends) == "highest"

    @property
    def decimal(self) -> str | None:
        return self.choice("decimal", _DECIMALS)
