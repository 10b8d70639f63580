"""A shop as the tables that `shop_reading` reads."""

from collections.abc import Iterable

from hybridfjsp.io.tables.cells.dates import dated
from hybridfjsp.io.tables.cells.settings import MEANINGS
from hybridfjsp.io.tables.sheets.sheet import Cell, Rows
from hybridfjsp.io.tables.sheets.vocabulary import (
    NOT_MACHINES,
    TOTALS,
    is_known_heading,
    key_of,
    parse_heading,
    unit_named,
)
from hybridfjsp.io.tables.shop.calendar_sheet import period_cells
from hybridfjsp.io.tables.shop.pair_sheets import ALL, FIRST
from hybridfjsp.models.shop.instance import Instance


def table(header: Iterable[Cell], rows: Iterable[Iterable[Cell]] = ()) -> Rows:
    return [list(header), *map(list, rows)]


def with_unit(heading: str, unit: str | None) -> str:
    return f"{heading} ({unit})" if unit_named(unit) else heading


def moment_heading(heading: str, instance: Instance) -> str:
    return heading if instance.clock else with_unit(heading, instance.units.time)


def shop_tables(instance: Instance) -> dict[str, Rows]:
    """Every sheet, also the empty ones: their headers show a newcomer what can be filled in."""
    time, power, clock = instance.units.time, instance.units.power, instance.clock
    window = [moment_heading(heading, instance) for heading in ("earliest start", "latest start")]
    return {
        "operations": _operations(instance),
        "machines": table(
            ["machine", with_unit("idle power", power), "shifts", "when closed"],
            ([machine.name, machine.idle_power, machine.shifts, machine.when_closed] for machine in instance.machines),
        ),
        "calendar": table(
            ["date", moment_heading("from", instance), moment_heading("to", instance), "machine", "open", "name"],
            ([*period_cells(p, clock), p.who, "yes" if p.open else "no", p.name] for p in instance.calendar),
        ),
        "speeds": table(["machine", "speed", "factor", with_unit("power", power)]),
        "jobs": table(
            ["job", moment_heading("release", instance), moment_heading("due", instance), "family", "weight"],
            (
                [job.name, dated(job.release or None, clock), dated(job.due, clock), None, job.weight]
                for job in instance.jobs
            ),
        ),
        "transport": _transport(instance),
        "maintenance": table(
            ["machine", *window, with_unit("duration", time), with_unit("power", power)],
            (
                [t.machine, dated(t.earliest_start, clock), dated(t.latest_start, clock), t.duration, t.power]
                for t in instance.maintenance
            ),
        ),
        "setups": table(
            ["machine", "from", "to", with_unit("time", time)],
            ([s.machine or ALL, s.from_family or FIRST, s.to_family, s.time] for s in instance.setups),
        ),
        "settings": _settings(instance),
    }


def single_table(instance: Instance) -> Rows:
    """The operations, with what fits beside them of the jobs and machines."""
    jobs, machines = {job.name: job for job in instance.jobs}, {m.name: m.idle_power for m in instance.machines}
    header, *rows = _operations(instance)
    time, power = instance.units.time, instance.units.power
    return table(
        [*header, with_unit("release", time), with_unit("due", time), with_unit("idle power", power), "weight"],
        (
            [*row, jobs[str(row[0])].release, jobs[str(row[0])].due, machines[str(row[4])], jobs[str(row[0])].weight]
            for row in rows
        ),
    )


def _operations(instance: Instance) -> Rows:
    amounts = with_unit("time", instance.units.time), with_unit("power", instance.units.power)
    return table(
        ["job", "operation", "name", "family", "machine", "speed", *amounts, "when closed"],
        (
            [
                job.name,
                number,
                step.name,
                step.family,
                mode.machine,
                mode.speed,
                mode.time,
                mode.power,
                step.when_closed,
            ]
            for job in instance.jobs
            for number, step in enumerate(job.operations, 1)
            for mode in step.modes
        ),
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
        "when_closed": None if instance.when_closed == "fit" else instance.when_closed,
        "time_unit": instance.units.time,
        "power_unit": instance.units.power,
        "idle_policy": instance.idle_policy,
        "base_power": instance.base_power,
        "transport_power": instance.transport.power,
        "origin": instance.transport.origin,
    }
    return table(["setting", "value", "meaning"], ([name, values.get(name), text] for name, text in MEANINGS.items()))
