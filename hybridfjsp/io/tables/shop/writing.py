"""A shop as the tables that `reading` reads."""

from collections.abc import Collection
from dataclasses import astuple, replace

from hybridfjsp.io.tables.cells.dates import dated
from hybridfjsp.io.tables.cells.needs_text import needs_text
from hybridfjsp.io.tables.cells.settings import MEANINGS
from hybridfjsp.io.tables.sheets.sheet import Cell, Rows
from hybridfjsp.io.tables.sheets.vocabulary import (
    NOT_MACHINES,
    TOTALS,
    is_known_heading,
    key_of,
    parse_heading,
)
from hybridfjsp.io.tables.shop.calendar_sheet import period_cells
from hybridfjsp.io.tables.shop.layout import (
    Record,
    by_work_centre,
    from_records,
    moment_heading,
    resource_names,
    table,
    with_unit,
)
from hybridfjsp.io.tables.shop.order_writing import OrderTables
from hybridfjsp.io.tables.shop.pair_sheets import ALL, FIRST
from hybridfjsp.io.tables.shop.reading import NO_OBJECTIVES
from hybridfjsp.models.shop.instance import Instance
from hybridfjsp.models.shop.priorities import is_highest_first
from hybridfjsp.models.shop.routings import work_centres

_PLANNERS_SHEETS = (
    *("orders", "routings", "machines", "resources", "calendar", "maintenance", "changeovers", "progress", "pins"),
    *("settings", "operations", "speeds", "transport"),
)


def shop_tables(instance: Instance, spelt_out: Collection[str] = ()) -> dict[str, Rows]:
    """Also the empty sheets: their headers show a newcomer what can be filled in. A shop with routings is laid out as
    planners keep it; its jobs in `spelt_out` have their own rows of operations."""
    orders = OrderTables(instance, spelt_out, work_centres(instance.machines))
    speeds = table(["machine", "speed", "factor", with_unit("power", instance.units.power)])
    sheets = {
        "operations": orders.operations(),
        "machines": _machines(instance),
        "resources": table(["resource", "capacity", "shifts"], map(astuple, instance.resources)),
        "calendar": _calendar(instance),
        "speeds": speeds,
        "jobs": orders.orders(),
        "transport": _transport(instance),
        "maintenance": _maintenance(instance),
        "setups": _setups(instance),
        "progress": orders.progress(),
        "pins": orders.pins(),
        "settings": _settings(instance),
    }
    if not instance.routings:
        return sheets
    sheets |= {"orders": sheets["jobs"], "routings": orders.routings(), "changeovers": sheets["setups"]}
    return {name: sheets[name] for name in _PLANNERS_SHEETS}


def single_table(instance: Instance, spelt_out: Collection[str] = ()) -> dict[str, Rows]:
    """One table has no sheet of machines, so a routing by work centres cannot be kept."""
    has_centres = bool(work_centres(instance.machines))
    flat = {job.name for job in instance.jobs if has_centres or not job.routing or job.name in spelt_out}
    return {"operations": OrderTables(instance, flat, {}).single_table()}


def _machines(instance: Instance) -> Rows:
    resources = resource_names(instance)
    rows: list[Record] = [
        {
            "machine": machine.name,
            "idle power": machine.idle_power,
            "shifts": machine.shifts,
            "when closed": machine.when_closed,
            "work centre": machine.work_centre,
            "family": machine.family,
            "setup needs": needs_text(machine.setup_needs, resources),
        }
        for machine in instance.machines
    ]
    if instance.routings:
        return from_records(
            rows, "machine, work centre, shifts, when closed, family, idle power, setup needs", instance
        )
    return from_records(rows, "machine, idle power, shifts, when closed, work centre?, family?, setup needs", instance)


def _calendar(instance: Instance) -> Rows:
    rows = [(period.who, replace(period, who=None)) for period in instance.calendar]
    span = ["date", moment_heading("from", instance), moment_heading("to", instance)]
    resources = {resource.name for resource in instance.resources}

    def owner_cells(who: str | None) -> list[Cell]:
        return [None, who] if who in resources else [who, None] if resources else [who]

    return table(
        [*span, "machine", *["resource"] * bool(resources), "open", "name"],
        (
            [*period_cells(period, instance.clock), *owner_cells(who), "yes" if period.open else "no", period.name]
            for who, period in by_work_centre(rows, work_centres(instance.machines))
        ),
    )


def _maintenance(instance: Instance) -> Rows:
    window = [moment_heading(heading, instance) for heading in ("earliest start", "latest start")]
    amounts = with_unit("duration", instance.units.time), with_unit("power", instance.units.power)
    rows, clock = [(task.machine, replace(task, machine="")) for task in instance.maintenance], instance.clock
    resources = resource_names(instance)
    return table(
        ["machine", *window, *amounts, "name", "needs"],
        (
            [
                machine,
                *(dated(moment, clock) for moment in (task.earliest_start, task.latest_start)),
                *(task.duration, task.power, task.name, needs_text(task.needs, resources)),
            ]
            for machine, task in by_work_centre(rows, work_centres(instance.machines))
        ),
    )


def _setups(instance: Instance) -> Rows:
    rows = [(s.machine or ALL, (s.from_family or FIRST, s.to_family, s.time)) for s in instance.setups]
    return table(
        ["machine", "from", "to", with_unit("time", instance.units.time)],
        ([machine, *change] for machine, change in by_work_centre(rows, work_centres(instance.machines))),
    )


def _transport(instance: Instance) -> Rows:
    """A matrix where it is full and its names cannot be taken for headings, and rows otherwise."""
    times, machines = instance.transport.times, [machine.name for machine in instance.machines]
    targets = list(dict.fromkeys([*machines, *(target for row in times.values() for target in row)]))
    is_full = all(a == b or b in times.get(a, ()) for a in machines for b in machines)
    is_plain = all(
        parse_heading(n).label == n and key_of(n) not in (*NOT_MACHINES, *TOTALS) for n in (*targets, *times)
    )
    if times and is_full and is_plain and not any(map(is_known_heading, [*targets, *times])):
        corner = with_unit("from \\ to", instance.units.time)
        return table([corner, *targets], ([source, *map(row.get, targets)] for source, row in times.items()))
    return table(
        ["from", "to", with_unit("time", instance.units.time)],
        ([source, target, time] for source, row in times.items() for target, time in row.items()),
    )


def _settings(instance: Instance) -> Rows:
    values: dict[str, Cell] = {
        "name": instance.name,
        "start": instance.start,
        "weeks": instance.weeks,
        "when_closed": None if instance.when_closed == "fit" and not instance.routings else instance.when_closed,
        "time_unit": instance.units.time,
        "power_unit": instance.units.power,
        "idle_policy": instance.idle_policy,
        "base_power": instance.base_power,
        "transport_power": instance.transport.power,
        "vehicles": instance.transport.vehicles,
        "empty_power": instance.transport.empty_power,
        "origin": instance.transport.origin,
        "objectives": ", ".join(instance.objectives or [NO_OBJECTIVES] * bool(instance.routings)) or None,
        "most_urgent": "highest" if is_highest_first(instance.jobs) else None,
        "now": dated(instance.now, instance.clock),
        "time_zone": instance.time_zone,
    }
    return table(["setting", "value", "meaning"], ([name, values.get(name), text] for name, text in MEANINGS.items()))
