"""A result as tables for the shop floor: the recommended plan, and the front that it was chosen from."""

from hybridfjsp.io.tables.shop_writing import Rows, with_unit
from hybridfjsp.models.instance import Instance
from hybridfjsp.models.result import Result
from hybridfjsp.models.schedule import Schedule

MAINTENANCE_NAME = "maintenance"


def plan_tables(result: Result) -> dict[str, Rows]:
    instance, schedule = result.instance, result.recommended
    return {
        "dispatch": dispatch_table(instance, schedule),
        "front": _front(result),
        "trips": [
            ["job", "operation", "from", "to", *_span_headings(instance)],
            *(list(trip) for trip in sorted(schedule.trips, key=lambda trip: trip.start)),
        ],
        "maintenance": _maintenance(instance, schedule),
    }


def _span_headings(instance: Instance) -> list[str]:
    return [with_unit(heading, instance.units.time) for heading in ("start", "end")]


def dispatch_table(instance: Instance, schedule: Schedule) -> Rows:
    """Machine by machine, what it does in turn."""
    names = {(job.name, n): step.name for job in instance.jobs for n, step in enumerate(job.operations, 1)}
    rows: Rows = [
        [row.machine, row.job, row.operation, names[row.job, row.operation], row.speed, row.start, row.end, None]
        for row in schedule.operations
    ]
    rows += [
        [row.machine, None, None, MAINTENANCE_NAME, None, row.start, row.end, row.task] for row in schedule.maintenance
    ]
    position: dict[object, int] = {machine.name: index for index, machine in enumerate(instance.machines)}
    rows.sort(key=lambda row: (position[row[0]], row[5], row[6]))
    return [["machine", "job", "operation", "name", "speed", *_span_headings(instance), "task"], *rows]


def _front(result: Result) -> Rows:
    units, front = result.instance.units, result.front
    energy = f" ({units.energy})" if units.energy else ""
    columns = {
        "schedule": list(range(1, len(front) + 1)),
        with_unit("makespan", units.time): [schedule.makespan for schedule in front],
        f"energy{energy}": [schedule.energy for schedule in front],
        "kWh": [round((s.energy or 0) * units.kwh_per_energy, 3) if units.kwh_per_energy else None for s in front],
        with_unit("tardiness", units.time): [schedule.tardiness for schedule in front],
        f"energy bound{energy}": [schedule.energy_bound for schedule in front],
        "proven": ["yes" if schedule.proven else "no" for schedule in front],
        "recommended": ["yes" if index == result.recommended_index else None for index in range(len(front))],
    }
    filled = {heading: cells for heading, cells in columns.items() if any(cell is not None for cell in cells)}
    return [list(filled), *map(list, zip(*filled.values(), strict=True))]


def _maintenance(instance: Instance, schedule: Schedule) -> Rows:
    window = [with_unit(heading, instance.units.time) for heading in ("earliest start", "latest start")]
    tasks = ((row, instance.maintenance[row.task - 1]) for row in schedule.maintenance)
    return [
        ["task", "machine", *_span_headings(instance), *window],
        *([*row, task.earliest_start, task.latest_start] for row, task in tasks),
    ]
