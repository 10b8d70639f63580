"""The sheet `maintenance`. A window closes with its latest start or its latest end; with neither, it has width 0."""

from hybridfjsp.io.tables.sheets.table import Row, Table
from hybridfjsp.io.tables.shop.machine_sheets import MachinePark, machine_column
from hybridfjsp.io.tables.shop.pair_sheets import ALL
from hybridfjsp.models.basics.errors import warn
from hybridfjsp.models.basics.numbers import TIME_UNITS, time_units
from hybridfjsp.models.shop.parts import Maintenance


def read_maintenance(table: Table, park: MachinePark) -> list[tuple[Maintenance, Row]]:
    cells, columns = park.cells, table.columns
    is_span = "unclear_end" in columns and _is_plain_start(table) and "latest_end" not in columns
    if is_span and ("duration" not in columns or table.headings[columns["unclear_end"]].key == "to"):
        columns["latest_end"] = columns.pop("unclear_end")  # the whole task lies between from and to
    if "unclear_end" in columns:
        message = 'this may bound the start or the end; rename it to "latest start" or to "latest end"'
        cells.faults.add(table.place(table.header_number, "unclear_end"), message)
    if not table.require("machine", "earliest_start", *["duration"] * (not _may_be_span(table))):
        return []
    if not {"latest_start", "latest_end", "unclear_end"} & set(columns):
        warn(f'{table.place()} has no "latest start" or "latest end", so each task is fixed at its start')
    tasks, name = [], None
    for row in table:
        column = machine_column(row)
        name = cells.name(row, column, required=name is None) or name
        is_for_all = name is not None and name.lower() == ALL and name not in park.idle_power
        machines = list(park.idle_power) if is_for_all else park.meant(park.known(name, row.place(column)), row, column)
        window = _window(row, park)
        power, needs = cells.power(row, "power") or 0, park.pools.needs(row, "needs")
        if window is not None:
            tasks += [
                (Maintenance(machine, *window, power, cells.name(row, "name"), needs), row) for machine in machines
            ]
    return tasks


def _is_plain_start(table: Table) -> bool:
    index = table.columns.get("earliest_start")
    return index is not None and table.headings[index].key in ("start", "from", "begin", "starttime", "startdate")


def _may_be_span(table: Table) -> bool:
    """A start and an end alone are fixed downtime, but an earliest start and a latest end need a duration."""
    return "latest_end" in table.columns and _is_plain_start(table)


def _window(row: Row, park: MachinePark) -> tuple[float, float, float] | None:
    """Earliest start, latest start and duration. None for a fault, and for a task that is over at the start."""
    cells, moments = park.cells, park.moments
    opens = moments.read(row, "earliest_start", required=True)
    latest, end = (moments.read(row, column, end_of_day=True) for column in ("latest_start", "latest_end"))
    fills_window = row("latest_end") is not None and latest is None and _may_be_span(row.table)
    duration = cells.time(row, "duration", required=not fills_window)
    if opens is not None and end is not None and duration is None and fills_window:
        latest, duration = min(opens, end), max(0, time_units(end) - time_units(opens)) / TIME_UNITS
    if opens is None or duration is None:
        return None
    if latest is not None and end is not None and time_units(latest + duration) != time_units(end):
        cells.faults.add(row.place("latest_end"), "this is not the latest start plus the duration; give one of the two")
    elif latest is None:
        latest = opens if end is None else end - duration
    if time_units(latest) == time_units(opens) < 0:
        return (0, 0, opens + duration) if time_units(opens + duration) > 0 else None
    if time_units(opens) <= time_units(latest) < 0:
        warn(f"{row.place()}: the task had to start by {moments.text(latest)}, so it counts as done; if not, move it")
        return None
    if time_units(latest) < time_units(opens):
        column = "latest_end" if end is not None else "earliest_start" if latest == opens else "latest_start"
        before = f"its window opens at {moments.text(opens)}; widen it"
        reason = "" if end is None else "to have ended by then, "
        fault = f"{reason}the task would have to start by {moments.text(latest)}, before {before}"
        cells.faults.add(row.place(column), fault)
        return None
    return max(0, opens), latest, duration
