"""Rows and headings of the tables that are written."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TypeVar

from hybridfjsp.io.tables.cells.lists import Names
from hybridfjsp.io.tables.sheets.sheet import Cell, Rows
from hybridfjsp.io.tables.sheets.vocabulary import unit_named
from hybridfjsp.models.shop.instance import Instance
from hybridfjsp.models.shop.routings import WorkCentres

Rest = TypeVar("Rest")
Name = TypeVar("Name", str, str | None)
Record = dict[str, Cell]

_TIMES = ("time", "lot time", "time per piece", "setup", "wait", "remaining time")
_MOMENTS = ("release", "due", "operation release", "pinned start", "start", "actual start", "actual end")


def table(header: Iterable[Cell], rows: Iterable[Iterable[Cell]] = ()) -> Rows:
    return [list(header), *map(list, rows)]


def with_unit(heading: str, unit: str | None) -> str:
    return f"{heading} ({unit})" if unit_named(unit) else heading


def moment_heading(heading: str, instance: Instance) -> str:
    return heading if instance.clock else with_unit(heading, instance.units.time)


def from_records(records: Sequence[Mapping[str, Cell]], columns: str, instance: Instance) -> Rows:
    """`columns` is parted by commas. One that ends in ? is left out if it is empty."""
    kept = [
        name
        for column in columns.split(", ")
        if (name := column.removesuffix("?")) == column or any(record.get(name) is not None for record in records)
    ]
    return table([_heading(name, instance) for name in kept], ([*map(record.get, kept)] for record in records))


def _heading(name: str, instance: Instance) -> str:
    if name in _MOMENTS:
        return moment_heading(name, instance)
    unit = instance.units.time if name in _TIMES else instance.units.power if name.endswith("power") else None
    return with_unit(name, unit)


def by_work_centre(rows: Sequence[tuple[Name, Rest]], centres: WorkCentres) -> list[tuple[Name, Rest]]:
    """Rows that say the same of each machine of a work centre, one after the other, become one row."""
    firsts = {members[0]: centre for centre, members in centres.items() if len(members) > 1}
    merged: list[tuple[Name, Rest]] = []
    index = 0
    while index < len(rows):
        machine, rest = rows[index]
        centre = firsts.get(machine or "")
        run = [(member, rest) for member in centres[centre]] if centre else []
        is_whole = centre is not None and list(rows[index : index + len(run)]) == run
        merged.append((centre if centre and is_whole else machine, rest))
        index += len(run) if is_whole else 1
    return merged


def resource_names(instance: Instance) -> Names:
    return Names([resource.name for resource in instance.resources])


def as_number(text: str | None) -> Cell:
    """A spreadsheet marks a number that is stored as text."""
    return int(text) if text and len(text) < 10 and text.isdecimal() and str(int(text)) == text else text
