"""The sheets `transport` and `setups`: a time for each pair, as rows of from, to and time, or as a matrix."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from hybridfjsp.io.tables.cells.cell_reader import CellReader
from hybridfjsp.io.tables.cells.settings import Settings
from hybridfjsp.io.tables.sheets.faults import Faults
from hybridfjsp.io.tables.sheets.sheet import Cell, Sheet, as_text
from hybridfjsp.io.tables.sheets.table import Row, Table
from hybridfjsp.io.tables.sheets.vocabulary import ALL_MACHINES, COLUMNS, NOT_MACHINES, TOTALS, key_of
from hybridfjsp.io.tables.shop.machine_sheets import MachinePark, machine_column
from hybridfjsp.models.basics.errors import quoted, warn
from hybridfjsp.models.shop.parts import Setup, Transport

ALL, FIRST = "(all)", "(first)"
_NO_FAMILY = ("", "first", "start", "initial", "none", "empty", "idle")


class _Pair(NamedTuple):
    source: str | None
    target: str
    time: float
    row: Row
    target_place: str
    column: str | int


def pair_table(sheet: Sheet, kind: str, faults: Faults) -> Table:
    """In a matrix, the header is the first row that reaches about as far right as any, and `from` its corner."""
    table = Table(sheet, kind, Faults())
    if "to" in table.columns and len(table.columns) > 1:
        return Table(sheet, kind, faults)

    def reach(cells: list[Cell]) -> int:
        return max(index for index, cell in enumerate(cells) if cell is not None)

    widths = sorted(reach(cells) for _, cells in sheet.rows)
    header = next(
        n
        for n, (_, cells) in enumerate(sheet.rows)
        if reach(cells) >= max(1, widths[len(widths) // 2]) or n == len(widths) - 1
    )
    table = Table(sheet, kind, faults, header)
    body = sheet.rows[header + 1 :] or sheet.rows
    corner = min(next(index for index, cell in enumerate(cells) if cell is not None) for _, cells in body)
    if kind == "setups" and corner < len(table.headings) and table.headings[corner].key in COLUMNS[kind]["machine"]:
        table.columns["machine"], corner = corner, corner + 1
    table.columns["from"] = labels = _label_column(table, corner)
    if labels != corner and any(table.titles[labels + 1 :]):
        table.columns |= {f"margin {i}": i for i in range(corner, labels) if not _names_a_row(table, i, labels)}
    return table


def _labels(table: Table, index: int) -> list[str]:
    return [
        as_text(cells[index]).casefold() for _, cells in table.body if index < len(cells) and cells[index] is not None
    ]


def _names_a_row(table: Table, index: int, labels: int) -> bool:
    return index < len(table.headings) and table.headings[index].label.casefold() in _labels(table, labels)


def _label_column(table: Table, first: int) -> int:
    """The column that repeats the headings. Row numbers, a word such as "From" or descriptions may stand before it."""
    titles = {heading.label.casefold() for heading in table.headings} - {""}

    def matches(index: int) -> int:
        labels = _labels(table, index)
        is_target = _names_a_row(table, index, first) or len(set(labels)) < len(labels)
        return 0 if index != first and is_target else len(titles.intersection(labels))

    last = len(table.titles)
    best = max([*range(first, min(last, first + 5)), last - 1, last], key=matches)
    return best if matches(best) > max(1, 2 * matches(first)) else first


def time_columns(table: Table) -> list[int]:
    if "to" in table.columns:
        return [table.columns["time"]] if "time" in table.columns else []
    return [i for i in table.spare_columns() if table.title(i) and table.headings[i].key not in NOT_MACHINES]


def _pairs(table: Table, cells: CellReader, *, needs_source: bool) -> Iterator[_Pair]:
    is_matrix, source = "to" not in table.columns, None
    columns = time_columns(table) if is_matrix or table.require("time", *["from"] * needs_source) else []
    for row in table if columns else ():
        source = cells.name(row, "from", required=needs_source and (is_matrix or source is None)) or (
            source if needs_source and not is_matrix else None
        )
        for index in columns:
            target = table.headings[index].label if is_matrix else cells.name(row, "to", required=True)
            place = table.place(table.header_number, index) if is_matrix else row.place("to")
            time = cells.time(row, index, required=not is_matrix)
            if target is not None and time is not None and (source or not needs_source):
                yield _Pair(source, target, time, row, place, index)


def read_transport(table: Table | None, park: MachinePark, settings: Settings) -> Transport:
    cells, origin, setting = park.cells, settings.text("origin"), settings.row("transport_power")
    pairs = list(_pairs(table, cells, needs_source=True)) if table else []
    if table and "to" not in table.columns:
        pairs = _without_totals([pair._replace(target=park.in_heading(pair.target)) for pair in pairs], park)
    pairs = _by_machine(pairs, park)
    strangers = {pair.source for pair in pairs} - set(park.idle_power)
    if table and origin is None and len(strangers) == 1 and set(park.idle_power) <= {p.target for p in pairs}:
        origin = _as_origin(table, strangers.pop(), pairs, park)
    places = {**park.idle_power, **({origin: None} if origin else {})}
    times: dict[str, dict[str, float]] = {}
    for pair in pairs:
        source = cells.known(pair.source, places, "machine or origin", pair.row.place("from"))
        target = cells.known(pair.target, places, "machine", pair.target_place)
        if source is None or target is None:
            continue
        if times.setdefault(source, {}).setdefault(target, pair.time) != pair.time:
            cells.faults.add(pair.row.place(pair.column), "this trip has another time in an earlier row; keep one")
        elif source == target and pair.time:
            cells.faults.add(pair.row.place(pair.column), "a workpiece that stays in its place does not travel; give 0")
    if table and "to" not in table.columns:
        _mirror_triangle(table, times, list(park.idle_power))
    if origin and origin not in times and (row := settings.row("origin")):
        cells.faults.add(row.place("value"), f'{quoted(origin)} has no trips in the sheet "transport"; add them')
    return Transport(times, (setting and cells.power(setting, "value")) or 0, origin)


def _by_machine(pairs: list[_Pair], park: MachinePark) -> list[_Pair]:
    """A work centre's time holds for each of its machines that has none of its own, also among them."""
    if not park.centres:
        return pairs

    def vagueness(pair: _Pair) -> int:
        return sum(name not in park.idle_power and bool(park.members(name)) for name in (pair.source, pair.target))

    claimed: dict[tuple[str | None, str], int] = {}
    return [
        pair._replace(source=source, target=target, time=0 if source == target and vagueness(pair) else pair.time)
        for pair in sorted(pairs, key=vagueness)
        for source in park.members(pair.source) or [pair.source]  # type: ignore[list-item]
        for target in park.members(pair.target) or [pair.target]
        if claimed.setdefault((source, target), vagueness(pair)) == vagueness(pair)
    ]


def _without_totals(pairs: list[_Pair], park: MachinePark) -> list[_Pair]:
    totals = {p.source: p.row for p in pairs if p.source not in park.idle_power and key_of(p.source or "") in TOTALS}
    for name, row in totals.items():
        warn(f"{row.place()}: {quoted(name)} is read as a caption, not as a place")
    return [pair for pair in pairs if pair.source not in totals]


def _as_origin(table: Table, name: str | None, pairs: list[_Pair], park: MachinePark) -> str | None:
    """A place that is no machine is the origin only if every machine has its row too; otherwise it may be a typo."""
    if len(park.idle_power) > 1 and not set(park.idle_power) <= {pair.source for pair in pairs}:
        return None
    mend = "give it as the setting origin to confirm this, or list it under machines"
    warn(f"{table.place()}: no operation uses {quoted(name)}, so it is read as the place where jobs start; {mend}")
    return name


def _mirror_triangle(table: Table, times: dict[str, dict[str, float]], machines: list[str]) -> None:
    given = [(a, b) for a in machines for b in times.get(a, ()) if a != b and b in machines]
    is_half = len(given) == len(machines) * (len(machines) - 1) // 2 > 0
    if is_half and not any(a in times.get(b, ()) for a, b in given):
        warn(f"{table.place()} fills half of the matrix, so trips take as long in both directions")
        for source, target in given:
            times.setdefault(target, {})[source] = times[source][target]


def setup_families(table: Table) -> set[str]:
    named = [as_text(row(column)) for row in table for column in ("from", "to")]
    return {*named, *(heading.label for heading in table.headings if "to" not in table.columns)}


def read_setups(table: Table, park: MachinePark, families: Collection[str]) -> list[Setup]:
    """A machine's own row wins over that of its work centre."""
    setups: dict[tuple[str | None, ...], Setup] = {}
    members: dict[str | None, Sequence[str | None]] = {}
    pairs = list(_pairs(table, park.cells, needs_source=False))
    for column, meaning in (("machine", "on every machine"), ("from", "before a machine's first operation")):
        if _seems_to_repeat([row(column) for row in table]):
            mend = (
                f'if it repeats the cell above, fill it in, and if not, write "{ALL if column == "machine" else FIRST}"'
            )
            warn(f'{table.place(None, column)}: an empty cell is read as "{meaning}"; {mend}')
    for pair in pairs:
        machine = _unless(park.cells.name(pair.row, machine_column(pair.row)), ALL_MACHINES, park.idle_power)
        machine = park.known(machine, pair.row.place(machine_column(pair.row)))
        source = _unless(pair.source, _NO_FAMILY, families)
        members[machine] = park.meant(machine, pair.row, machine_column(pair.row)) or [None]
        setup = Setup(source, pair.target, pair.time, machine)
        if setups.setdefault((machine, source, pair.target), setup) != setup:
            message = "this setup has another time in an earlier row; keep one, or name the machine in each row"
            park.cells.faults.add(pair.row.place(pair.column), message)
    return [
        replace(setup, machine=machine)
        for (name, *change), setup in setups.items()
        for machine in members[name]
        if machine == name or (machine, *change) not in setups
    ]


def _unless(name: str | None, words: Collection[str], names: Collection[str]) -> str | None:
    return None if name is None or (name not in names and key_of(name) in words) else name


def _seems_to_repeat(cells: list[Cell]) -> bool:
    """Whether each name stands once, at the head of empty cells."""
    named = [cell for cell in cells if cell is not None]
    heads_gap = all(b is None for a, b in pairwise(cells) if a is not None)
    return len(set(named)) == len(named) > 1 and cells[0] is not None and cells[-1] is None and heads_gap
