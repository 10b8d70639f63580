"""The sheets `machines` and `speeds`: idle powers, and speed levels given once for all of a machine's operations."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from hybridfjsp.io.tables.cells.cell_reader import CellReader
from hybridfjsp.io.tables.cells.moment_reader import MomentReader
from hybridfjsp.io.tables.cells.notation import is_nothing
from hybridfjsp.io.tables.sheets.column_words import WORK_CENTRE
from hybridfjsp.io.tables.sheets.table import Row, Table
from hybridfjsp.io.tables.sheets.vocabulary import key_of
from hybridfjsp.io.tables.shop.resource_sheet import Pools, read_shifts
from hybridfjsp.models.basics.errors import quoted, warn
from hybridfjsp.models.basics.limits import require_within_limit
from hybridfjsp.models.shop.parts import NOTHING, Machine, Needs, WhenClosed

_SEVERAL = re.compile(r"\w\s*(?:[,;/|&+]| or | and )\s*\w|^([^\W\d]+\d+ )+[^\W\d]+\d+$|^[\[({]?\d+( \d+)+[])}]?$")
_BRACKETED = re.compile(r"[\[({]([^][(){}]+)[])}]")


class Level(NamedTuple):
    factor: float
    power: float | None


class Variant(NamedTuple):
    machine: str
    speed: str
    factor: float
    power: float


def machine_column(row: Row) -> str:
    """Beside a column of machines, the work centre counts where the machine is left open."""
    return "work_centre" if "work_centre" in row.table.columns and row("machine") is None else "machine"


@dataclass
class MachinePark:
    """Without a sheet of machines, every name in the operations is a machine."""

    cells: CellReader
    moments: MomentReader
    pools: Pools
    is_listed: bool = False
    idle_power: dict[str, float | None] = field(default_factory=dict)
    power: dict[str, float] = field(default_factory=dict)
    shifts: dict[str, str] = field(default_factory=dict)
    when_closed: dict[str, WhenClosed] = field(default_factory=dict)
    levels: dict[str | None, dict[str, Level]] = field(default_factory=dict)  # None: every machine without its own
    family: dict[str, str] = field(default_factory=dict)
    setup_needs: dict[str, tuple[Needs, Row]] = field(default_factory=dict)
    centre_of: dict[str, str] = field(default_factory=dict)
    centres: dict[str, list[str]] = field(default_factory=dict)  # without those that are named like a machine
    _alike: dict[str, list[str]] = field(default_factory=dict)  # a row with a count, within a work centre
    _level_places: dict[str, str] = field(default_factory=dict)
    _without_power: dict[int, Row] = field(default_factory=dict)
    _has_power: bool = False

    def read_machines(self, table: Table) -> None:
        if not table.require("machine", *["factor"] * ("speed" in table.columns)):
            return
        self.is_listed, name = True, None
        of_centres = _rows_of_centres(table)
        for row in (row for row in table if row.number not in of_centres):
            has_level = row("speed") is not None or row("factor") is not None
            column = "machine" if has_level and name else machine_column(row)
            name = self.cells.name(row, column, required=not (has_level and name)) or (name if has_level else None)
            if name is None:
                continue
            for machine in self._counted(name, row):
                self._read_machine(machine, row, has_level)
        self._gather_centres()
        for row in of_centres.values():
            needs, centre = self.pools.needs(row, "setup_needs"), self.cells.name(row, "work_centre")
            for machine in self.meant(centre, row, "work_centre"):
                self.setup_needs.setdefault(machine, (needs, row))

    def _counted(self, name: str, row: Row) -> list[str]:
        """Several like machines are numbered, and their name stands for all of them."""
        count = None if is_nothing(row("count")) else self.cells.count(row, "count")
        if count and count > 1:
            require_within_limit("machines", len(self.idle_power) + count, row.place("count"))
            self._alike[name] = [f"{name} {number}" for number in range(1, count + 1)]
            self.centre_of |= dict.fromkeys(self._alike[name], self.cells.name(row, "work_centre") or name)
        return self._alike.get(name, [name])

    def _read_machine(self, name: str, row: Row, has_level: bool) -> None:
        if name in self.idle_power and not has_level:
            self.cells.faults.add(row.place("machine"), f"{quoted(name)} is listed twice; keep one row")
        self.note_idle_power(name, row)
        self._read_shifts(name, row)
        if (rule := self.cells.when_closed(row, "when_closed")) and self.when_closed.setdefault(name, rule) != rule:
            self.cells.faults.add(row.place("when_closed"), f"{quoted(name)} has another value above; give one")
        for column, labels in (("family", self.family), ("work_centre", self.centre_of)):
            if (text := self.cells.name(row, column)) and labels.setdefault(name, text) != text:
                self.cells.faults.add(row.place(column), f"{quoted(name)} has another value above; give one")
        if row("setup_needs") is not None:
            needs = self.pools.needs(row, "setup_needs")
            if self.setup_needs.setdefault(name, (needs, row))[0] != needs:
                self.cells.faults.add(row.place("setup_needs"), f"{quoted(name)} has another value above; give one")
        if has_level:
            self._read_level(row, name)
        elif (power := self.cells.power(row, "power")) is not None:
            self.power[name] = power

    def note_work_centres(self, table: Table) -> None:
        """Without a sheet of machines, rows that name both tell which machine belongs where."""
        if not self.is_listed and "work_centre" in table.columns:
            for row in table:
                name, centre = self.cells.name(row, "machine"), self.cells.name(row, "work_centre")
                if name and centre and self.use(name, row, "machine"):
                    self.centre_of.setdefault(name, centre)
            self._gather_centres()

    def _gather_centres(self) -> None:
        self.centres = {}
        for name, centre in ((name, self.centre_of.get(name)) for name in self.idle_power):
            if centre is not None and centre not in self.idle_power:
                self.centres.setdefault(centre, []).append(name)

    def members(self, name: str | None) -> list[str]:
        """The machines that a name stands for; none if it is unknown."""
        if name is None or name in self.idle_power:
            return [] if name is None else [name]
        return self.centres.get(name) or self._alike.get(name, [])

    def meant(self, name: str | None, row: Row, column: str | int) -> list[str]:
        """Where a machine is named like its work centre, the heading tells which of the two is meant."""
        if name in self.idle_power and self.centre_of.get(name) == name:
            index = row.table.index(column)
            if index is not None and row.table.headings[index].key in WORK_CENTRE:
                return [machine for machine, centre in self.centre_of.items() if centre == name]
        return self.members(name)

    def _read_shifts(self, name: str, row: Row) -> None:
        if (text := read_shifts(row, self.cells, self.moments)) and self.shifts.setdefault(name, text) != text:
            self.cells.faults.add(row.place("shifts"), f"{quoted(name)} has other shifts above; join them with a ;")

    def read_speeds(self, table: Table) -> None:
        name = None
        for row in table if table.require("factor") else ():
            name = self.cells.name(row, "machine") or name
            for machine in self.members(name) or [name]:  # type: ignore[list-item]
                self._read_level(row, machine)

    def _read_level(self, row: Row, machine: str | None) -> None:
        levels = self.levels.setdefault(machine, {})
        speed = self.cells.name(row, "speed") or str(len(levels) + 1)
        factor = self.cells.number(row, "factor", required=True)
        if factor == 0:
            self.cells.faults.add(
                row.place("factor"), "a speed factor of 0 never finishes; 1 is the listed time, 2 half of it"
            )
        elif speed in levels:
            self.cells.faults.add(row.place("speed"), f"the level {quoted(speed)} is listed twice; rename one")
        levels[speed] = Level(factor or 1, self.cells.power(row, "power"))
        if machine is not None:
            self._level_places.setdefault(machine, row.place("machine"))

    def note_idle_power(self, name: str, row: Row) -> None:
        known, power = self.idle_power.setdefault(name, None), self.cells.power(row, "idle_power")
        if known is None:
            self.idle_power[name] = power
        elif power not in (None, known):
            self.cells.faults.add(row.place("idle_power"), f"{quoted(name)} has another idle power elsewhere; give one")

    def use(self, name: str | None, row: Row, column: str | int) -> str | None:
        """A machine or a work centre that an operation names."""
        if name is not None and not self.is_listed and not self.members(name):
            self.idle_power[name] = None
            require_within_limit("machines", len(self.idle_power), row.place(column))
            if _SEVERAL.search(name):
                mend = "if it is several, give each a row of its own"
                warn(f"{row.place(column)}: {quoted(name)} is read as one machine; {mend}")
        return name if self.members(name) else self.known(name, row.place(column))

    def lists_in(self, table: Table) -> dict[str | None, list[str]]:
        """The machines in each cell of a column that holds lists, such as [1 2] or ['Saw', 'Mill']."""
        texts = {cell for row in table if isinstance(cell := row("machine"), str)} - set(self.idle_power)
        lists: dict[str | None, list[str]] = {t: _items(m[1]) for t in texts if (m := _BRACKETED.fullmatch(t))}
        return lists if any(len(items) > 1 for items in lists.values()) else {}

    def in_heading(self, label: str) -> str:
        """Headings count in any case, also where they are names of machines."""
        names = () if self.members(label) else (*self.idle_power, *self.centres)
        alike = [name for name in names if name.casefold() == label.casefold()]
        return alike[0] if len(alike) == 1 else label

    def known(self, name: str | None, place: str) -> str | None:
        """A machine or a work centre."""
        if name is None or self.members(name):
            return name
        what = "machine or work centre" if self.centres else "machine"
        return self.cells.known(name, [*self.idle_power, *self.centres], what, place)

    def variants(self, row: Row, name: str, column: str | int, power: float | None) -> list[Variant]:
        """A work centre stays one if its machines have the same speeds and powers."""
        if not self.centre_of or (members := self.meant(name, row, column) or [name]) == [name]:
            return self._variants(row, name, power)
        each = [self._variants(row, machine, power) for machine in members]
        if name in self.centres and len({tuple(variant[1:] for variant in variants) for variants in each}) == 1:
            return [variant._replace(machine=name) for variant in each[0]]
        return [variant for variants in each for variant in variants]

    def _variants(self, row: Row, machine: str, power: float | None) -> list[Variant]:
        """A row with a speed is one. A row without one gives one for each of the machine's levels."""
        speed, levels = self.cells.name(row, "speed"), self.levels.get(machine) or self.levels.get(None) or {}
        if power is not None and not levels:
            self._has_power |= power > 0
            return [Variant(machine, speed or "1", 1, power)]
        if speed is not None or not levels:
            fallback = levels[speed].power if speed in levels else None
            return [Variant(machine, speed or "1", 1, self._first(row, power, fallback, self.power.get(machine)))]
        if power is not None and any(level.power is not None for level in levels.values()):
            mend = "remove one of the two, or give this row a speed"
            self.cells.faults.add(row.place("power"), f"the speed levels of {quoted(machine)} give powers too; {mend}")
        return [
            Variant(machine, name, level.factor, self._first(row, level.power, power, self.power.get(machine)))
            for name, level in levels.items()
        ]

    def _first(self, row: Row, *powers: float | None) -> float:
        for power in powers:
            if power is not None:
                self._has_power |= power > 0
                return power
        self._without_power[row.number] = row
        return 0

    def machines(self) -> list[Machine]:
        for name, place in self._level_places.items():
            self.known(name, place)
        if not self.is_listed:
            warn_of_look_alikes(list(self.idle_power), "machines")
        if self._has_power and self._without_power and not self.cells.faults.problems:
            first, *others = self._without_power.values()
            more = f" and {len(others)} more" if others else ""
            warn(f"{first.place('power')}{more}: no power is given, so 0 is used; fill it in")
        return [
            Machine(
                name,
                power or 0,
                self.shifts.get(name),
                self.when_closed.get(name),
                self.family.get(name),
                self.centre_of.get(name),
                self.setup_needs[name][0] if name in self.setup_needs else NOTHING,
            )
            for name, power in self.idle_power.items()
        ]


def _rows_of_centres(table: Table) -> dict[int, Row]:
    """Those that give only the setup needs of a work centre whose machines have rows of their own."""
    centres = {row("work_centre") for row in table if row("machine") is not None} - {None}
    return {
        row.number: row
        for row in table
        if row("work_centre") in centres
        and {field for field in table.columns if row(field) is not None} == {"work_centre", "setup_needs"}
    }


def _items(text: str) -> list[str]:
    """Spaces alone part only names with a number or in quotes, since "Big saw" is one."""
    items = re.split("[,;|]", text)
    if len(items) == 1 and all(re.search(r"\d|^['\"].*['\"]$", word) for word in text.split()):
        items = text.split()
    return [name for item in items if (name := item.strip().strip("'\""))]


def warn_of_look_alikes(names: list[str], what: str) -> None:
    first: dict[str, str] = {}
    for name in names:
        key = key_of(re.sub(r"(?<=\d)\W(?=\d)", "to", name))  # 1-11 is not like 11-1
        if key and (other := first.setdefault(key, name)) != name:
            warn(f"{quoted(other)} and {quoted(name)} are read as two {what}; if they are one, spell them alike")
