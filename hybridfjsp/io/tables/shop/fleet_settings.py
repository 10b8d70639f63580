"""The settings that any kind of file takes: the vehicles, and their power when empty."""

from collections.abc import Mapping
from dataclasses import replace

from hybridfjsp.io.tables.cells.cell_reader import CellReader
from hybridfjsp.io.tables.cells.notation import Notation, is_nothing
from hybridfjsp.io.tables.cells.settings import Settings
from hybridfjsp.io.tables.sheets.faults import Faults
from hybridfjsp.models.basics.errors import warn
from hybridfjsp.models.shop.instance import Instance, changed_copy
from hybridfjsp.models.shop.parts import Transport

FLEET = ("vehicles", "empty_power")


def read_fleet(transport: Transport, settings: Settings, cells: CellReader) -> Transport:
    if row := settings.row("vehicles"):
        is_unlimited = is_nothing(row("value")) or str(row("value")).lower() == "unlimited"
        transport = replace(transport, vehicles=None if is_unlimited else cells.count(row, "value"))
        if transport.vehicles and not any(transport.times.values()):
            warn("the shop has vehicles but no trip times, so they hold nothing up; add the times")
    if row := settings.row("empty_power"):
        transport = replace(transport, empty_power=cells.power(row, "value"))
        if transport.empty_power is not None and not transport.vehicles and not cells.faults.problems:
            warn("empty_power counts only with a number of vehicles; give the setting vehicles")
    return transport


def with_fleet(shop: Instance, given: Mapping[str, object]) -> Instance:
    """For a shop that was not read from sheets."""
    faults = Faults()
    settings = Settings(None, given, faults)
    cells = CellReader(faults, Notation([], settings.decimal), shop.units.time, shop.units.power)
    for name in settings.given - {*FLEET, "decimal", "date_order"}:  # the last two serve a plan read with the shop
        mend = f"leave it out, or edit the file; any file takes {' and '.join(FLEET)}"
        faults.add("", f"the setting {name} is for tables, and this is none; {mend}")
    transport = read_fleet(shop.transport, settings, cells)
    faults.finish()
    return shop if transport == shop.transport else changed_copy(shop, transport=transport)
