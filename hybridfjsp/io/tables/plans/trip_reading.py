"""The trips of a fleet from a table with a row for each."""

from collections.abc import Callable, Mapping

from hybridfjsp.io.tables.cells.cell_reader import CellReader
from hybridfjsp.io.tables.cells.moment_reader import MomentReader
from hybridfjsp.io.tables.plans.trip_edits import Haul
from hybridfjsp.io.tables.sheets import column_words
from hybridfjsp.io.tables.sheets.sheet import trimmed
from hybridfjsp.io.tables.sheets.table import Row, Table
from hybridfjsp.models.basics.numbers import time_units
from hybridfjsp.models.shop.instance import Instance
from hybridfjsp.models.shop.schedule import Label

_COLUMNS: Mapping[str, tuple[str, ...]] = {
    "vehicle": column_words.spellings("vehicle, vehicle no, agv, forklift, fahrzeug"),
    "from": column_words.FROM,
    "to": column_words.TO,
}


def holds_tours(table: Table) -> bool:
    return any(heading.key in _COLUMNS["vehicle"] for heading in table.headings)


def read_trips(
    table: Table, shop: Instance, cells: CellReader, moments: MomentReader, label_of: Callable[[Row], Label | None]
) -> list[Haul]:
    for field, names in _COLUMNS.items():
        if found := [index for index, heading in enumerate(table.headings) if heading.key in names]:
            table.columns[field] = found[0]
    if not table.require("job", "operation", "from", "to", "start"):
        return []
    known = [machine.name for machine in shop.machines] + [*filter(None, [shop.transport.origin])]
    places = {trimmed(name): name for name in known} | {name: name for name in known}
    hauls = []
    for row in table:
        source, target = (cells.name(row, column, required=True) or "" for column in ("from", "to"))
        start, end = moments.read(row, "start", required=True, signed=True), moments.read(row, "end", signed=True)
        vehicle = 0 if row("vehicle") is None else cells.count(row, "vehicle") or 0
        if label := label_of(row):
            way = places.get(source, source), places.get(target, target)
            hauls.append(Haul(*label, *way, time_units(start or 0), None if end is None else time_units(end), vehicle))
    return hauls
