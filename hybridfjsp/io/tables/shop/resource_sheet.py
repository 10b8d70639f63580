"""The sheet `resources`, and the cells of other sheets that need them."""

from collections.abc import Iterable

from hybridfjsp.io.tables.cells.cell_reader import CellReader
from hybridfjsp.io.tables.cells.lists import Names
from hybridfjsp.io.tables.cells.moment_reader import MomentReader
from hybridfjsp.io.tables.cells.needs_text import parse_needs
from hybridfjsp.io.tables.cells.notation import NotationError, is_nothing
from hybridfjsp.io.tables.sheets.left_out import warn_of_left_out
from hybridfjsp.io.tables.sheets.table import Row, Table
from hybridfjsp.io.tables.sheets.vocabulary import TOTALS, key_of
from hybridfjsp.models.basics.errors import InputError, quoted, warn
from hybridfjsp.models.calendar.shifts import is_never_open, parse_shifts
from hybridfjsp.models.shop.parts import NOTHING, Needs, Resource


def read_shifts(row: Row, cells: CellReader, moments: MomentReader) -> str | None:
    """Of a machine or a resource."""
    if (text := cells.name(row, "shifts")) is None:
        return None
    if not is_never_open(text):
        if is_nothing(row("shifts")):
            return None
        moments.require_start(row.place("shifts"), "shifts need")
    try:
        parse_shifts(text)
    except InputError as error:
        cells.faults.add(row.place("shifts"), str(error))
    return text


class Pools:
    def __init__(self, cells: CellReader, moments: MomentReader) -> None:
        self._cells, self._moments = cells, moments
        self.resources: dict[str, Resource] = {}
        self.rows: dict[str, Row] = {}
        self.names = Names(())
        self._parsed: dict[str, Needs] = {}
        self._sound: set[Needs] = set()
        self._is_known = True  # not if the sheet lacks a column, which is then the one fault to tell

    def read(self, table: Table) -> None:
        self._is_known = table.require("resource")
        if self._is_known and table.body and "capacity" not in table.columns:
            warn(f'{table.place()} has no column "capacity", so there is one of each')
        for row in table if self._is_known else ():
            name = self._cells.name(row, "resource", required=True)
            if name is None or (key_of(name) in TOTALS and row.number == table.body[-1][0] and self._adds_up(row)):
                continue
            if name in self.resources:
                mend = "keep one row; people whose shifts differ are resources of their own"
                self._cells.faults.add(row.place("resource"), f"{quoted(name)} is listed twice; {mend}")
            capacity = 1 if row("capacity") is None else self._cells.count(row, "capacity")
            self.resources[name] = Resource(name, capacity or 0, read_shifts(row, self._cells, self._moments))
            self.rows[name] = row
        self.names = Names(self.resources)

    def _adds_up(self, row: Row) -> bool:
        return len(self.resources) > 1 and self._cells.number(row, "capacity") == sum(
            pool.capacity for pool in self.resources.values()
        )

    def typed(self, row: Row, column: str) -> Needs:
        """Not yet held against the resources, since a routing that no order uses may name others."""
        if (text := self._cells.name(row, column)) is None:
            return NOTHING
        if text not in self._parsed:
            try:
                self._parsed[text] = parse_needs(text, self.names)
            except NotationError as error:
                self._cells.faults.add(row.place(column), str(error))
        return self._parsed.get(text, NOTHING)

    def needs(self, row: Row, column: str) -> Needs:
        needs = self.typed(row, column)
        self.check(needs, row, column)
        return needs

    def check(self, needs: Needs, row: Row, column: str) -> None:
        if not needs or needs in self._sound or not self._is_known:
            return
        faults, place, before = self._cells.faults, row.place(column), len(self._cells.faults.problems)
        for name, units in needs.items():
            if not self.resources:
                mend = 'list it with its capacity in a sheet "resources", apart from the machines, or clear the cell'
                faults.add(place, f"there is no resource {quoted(name)}; {mend}")
            elif self._cells.known(name, self.resources, "resource", place) and (
                0 < (capacity := self.resources[name].capacity) < units
            ):
                mend = f"lower the need, or raise the capacity in {self.rows[name].place()}"
                faults.add(place, f"{units} of {quoted(name)} are needed, but the shop has {capacity}; {mend}")
        if len(faults.problems) == before:
            self._sound.add(needs)

    def finish(self, machines: Iterable[str]) -> list[Resource]:
        for name in (name for name in machines if name in self.resources):
            self._cells.faults.add(self.rows[name].place("resource"), f"{quoted(name)} is a machine too; rename one")
        if self.rows and not self._sound and not self._cells.faults.problems:
            place = next(iter(self.rows.values())).table.place()
            mend = 'name them under "needs" in the operations or the maintenance, or "setup needs" in the machines'
            warn_of_left_out(f"{place}: no work needs these, so they change no plan; {mend}", place)
        return list(self.resources.values())
