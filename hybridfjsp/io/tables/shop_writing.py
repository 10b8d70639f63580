"""A shop as the tables that `shop_reading` reads."""

from hybridfjsp.io.tables.settings import MEANINGS
from hybridfjsp.io.tables.sheet import Cell
from hybridfjsp.io.tables.vocabulary import is_known_heading, parse_heading, unit_named
from hybridfjsp.models.instance import Instance

Rows = list[list[Cell]]


def with_unit(heading: str, unit: str | None) -> str:
    return f"{heading} ({unit})" if unit_named(unit) else heading


def shop_tables(instance: Instance) -> dict[str, Rows]:
    """Every sheet, also the empty ones: their headers show a newcomer what can be filled in."""
    time, power = instance.units.time, instance.units.power
    window = [with_unit(heading, time) for heading in ("earliest start", "latest start", "duration")]
    return {
        "operations": _operations(instance),
        "machines": [["machine", with_unit("idle power", power)], *([m.name, m.idle_power] for m in instance.machines)],
        "speeds": [["machine", "speed", "factor", with_unit("power", power)]],
        "jobs": [
            ["job", with_unit("release", time), with_unit("due", time)],
            *([job.name, job.release, job.due] for job in instance.jobs),
        ],
        "transport": _transport(instance),
        "maintenance": [
            ["machine", *window, with_unit("power", power)],
            *([t.machine, t.earliest_start, t.latest_start, t.duration, t.power] for t in instance.maintenance),
        ],
        "setups": [
            ["machine", "from", "to", with_unit("time", time)],
            *([s.machine, s.from_family, s.to_family, s.time] for s in instance.setups),
        ],
        "settings": _settings(instance),
    }


def single_table(instance: Instance) -> Rows:
    """The operations, with what fits beside them of the jobs and machines."""
    jobs, machines = {job.name: job for job in instance.jobs}, {m.name: m.idle_power for m in instance.machines}
    header, *rows = _operations(instance)
    time, power = instance.units.time, instance.units.power
    return [
        [*header, with_unit("release", time), with_unit("due", time), with_unit("idle power", power)],
        *([*row, jobs[str(row[0])].release, jobs[str(row[0])].due, machines[str(row[4])]] for row in rows),
    ]


def _operations(instance: Instance) -> Rows:
    amounts = with_unit("time", instance.units.time), with_unit("power", instance.units.power)
    return [
        ["job", "operation", "name", "family", "machine", "speed", *amounts],
        *(
            [job.name, number, step.name, step.family, mode.machine, mode.speed, mode.time, mode.power]
            for job in instance.jobs
            for number, step in enumerate(job.operations, 1)
            for mode in step.modes
        ),
    ]


def _transport(instance: Instance) -> Rows:
    """A matrix where it is full and its names cannot be taken for headings, and rows otherwise."""
    times, machines = instance.transport.times, [machine.name for machine in instance.machines]
    targets = list(dict.fromkeys([*machines, *(target for row in times.values() for target in row)]))
    is_full = all(a == b or b in times.get(a, ()) for a in machines for b in machines)
    is_plain = all(name[0].isupper() and parse_heading(name).label == name for name in targets)
    if times and is_full and is_plain and not any(map(is_known_heading, [*targets, *times])):
        return [["from \\ to", *targets], *([source, *map(row.get, targets)] for source, row in times.items())]
    header: list[Cell] = ["from", "to", with_unit("time", instance.units.time)]
    return [header, *([source, target, time] for source, row in times.items() for target, time in row.items())]


def _settings(instance: Instance) -> Rows:
    values: dict[str, Cell] = {
        "name": instance.name,
        "time_unit": instance.units.time,
        "power_unit": instance.units.power,
        "idle_policy": instance.idle_policy,
        "base_power": instance.base_power,
        "transport_power": instance.transport.power,
        "origin": instance.transport.origin,
    }
    return [["setting", "value", "meaning"], *([name, values.get(name), text] for name, text in MEANINGS.items())]
