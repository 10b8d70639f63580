"""A result as tables for the shop floor: the recommended plan, and the front that it was chosen from."""

from hybridfjsp.io.tables.cells.dates import dated
from hybridfjsp.io.tables.sheets.sheet import Cell, Rows
from hybridfjsp.io.tables.shop.writing import moment_heading, table, with_unit
from hybridfjsp.models.basics.numbers import TARDINESS_UNITS, TIME_UNITS, time_units, weight_units
from hybridfjsp.models.calendar.open_time import OpenTime
from hybridfjsp.models.shop.instance import Instance, availability
from hybridfjsp.models.shop.result import Result
from hybridfjsp.models.shop.schedule import Schedule
from hybridfjsp.validation.rules.layout import Run, ShopIndex, lay_out

MAINTENANCE_NAME = "maintenance"


def plan_tables(result: Result) -> dict[str, Rows]:
    instance, schedule = result.instance, result.recommended
    return {
        "dispatch": dispatch_table(instance, schedule),
        **({"jobs": _jobs(instance, schedule)} if instance.has_due_dates else {}),
        "front": _front(result),
        "trips": table(
            ["job", "operation", "from", "to", *_headings(instance, "start", "end")],
            ([*t[:4], *_dates(instance, t.start, t.end)] for t in sorted(schedule.trips, key=lambda t: t.start)),
        ),
        "maintenance": _maintenance(instance, schedule),
    }


def _headings(instance: Instance, *headings: str) -> list[str]:
    return [moment_heading(heading, instance) for heading in headings]


def _dates(instance: Instance, *times: float | None) -> list[Cell]:
    return [dated(time, instance.clock) for time in times]


def dispatch_table(instance: Instance, schedule: Schedule) -> Rows:
    """Machine by machine, what it does in turn. A setup stands in the row of the operation that it prepares."""
    names = {(job.name, n): step.name for job in instance.jobs for n, step in enumerate(job.operations, 1)}
    header = ["machine", "job", "operation", "name", "speed", *_headings(instance, "start", "end"), "task"]
    if instance.setups:
        header += ["family", with_unit("setup", instance.units.time), *_headings(instance, "setup start")]
    layout = lay_out(ShopIndex(instance), schedule)
    has_pauses = any(map(_paused, layout.runs.values()))
    if has_pauses:
        header += [with_unit(heading, instance.units.time) for heading in ("working", "paused")]
    rows: Rows = []
    for machine, runs in layout.runs_on.items():
        turns: list[tuple[int, int, list[Cell]]] = []
        for run, setup in runs:
            start, end = _dates(instance, run.start / TIME_UNITS, run.end / TIME_UNITS)
            work: list[Cell] = [machine, run.job, run.number, names[run.job, run.number], run.speed, start, end, None]
            if instance.setups:
                begins = _setup_start(run, setup, availability(instance)[machine].work) / TIME_UNITS
                work += [run.family, *([setup / TIME_UNITS, *_dates(instance, begins)] if setup else [None, None])]
            if has_pauses:
                work += [run.time / TIME_UNITS, _paused(run) / TIME_UNITS or None]
            turns.append((run.start, run.end, work))
        for task in (task for task in schedule.maintenance if task.machine == machine):
            work = [machine, None, None, MAINTENANCE_NAME, None, *_dates(instance, task.start, task.end), task.task]
            turns.append((time_units(task.start), time_units(task.end), work))
        turns.sort(key=lambda turn: turn[:2])
        rows += [[*cells, *[None] * (len(header) - len(cells))] for *_, cells in turns]
    return table(header, rows)


def _paused(run: Run) -> int:
    return run.end - run.start - run.time if run.pauses else 0


def _setup_start(run: Run, setup: int, work: OpenTime) -> int:
    if run.rule == "fit" or not 0 < setup <= work.passed(run.start):
        return run.start - setup
    return work.last_moment(work.passed(run.start) - setup)


def _has_weights(instance: Instance) -> bool:
    return any(job.weight != 1 for job in instance.jobs)


def _jobs(instance: Instance, schedule: Schedule) -> Rows:
    """The latest first. A negative lateness is time to spare."""
    completion = {row.job: row.end for row in sorted(schedule.operations, key=lambda row: row.operation)}
    lateness = {
        j.name: (time_units(completion[j.name]) - time_units(j.due)) / TIME_UNITS
        for j in instance.jobs
        if j.due is not None
    }
    jobs = sorted(instance.jobs, key=lambda job: -lateness.get(job.name, -float("inf")))
    header = ["job", *_headings(instance, "completion", "due"), with_unit("lateness", instance.units.time), "late"]
    if _has_weights(instance):
        header += ["weight", with_unit("weighted tardiness", instance.units.time)]
    return table(
        header,
        (
            [
                job.name,
                *_dates(instance, completion[job.name], job.due),
                lateness.get(job.name),
                "yes" if lateness.get(job.name, 0) > 0 else None,
                job.weight,
                max(0, time_units(lateness.get(job.name, 0))) * weight_units(job.weight) / TARDINESS_UNITS,
            ][: len(header)]
            for job in jobs
        ),
    )


def _front(result: Result) -> Rows:
    units, front, clock = result.instance.units, result.front, result.instance.clock
    energy = f" ({units.energy})" if units.energy else ""
    tardiness = "weighted tardiness" if _has_weights(result.instance) else "tardiness"
    columns: dict[str, list[Cell]] = {
        "schedule": list(range(1, len(front) + 1)),
        with_unit("makespan", units.time): [schedule.makespan for schedule in front],
        "ends": [dated(schedule.makespan, clock) if clock else None for schedule in front],
        f"energy{energy}": [schedule.energy for schedule in front],
        "kWh": [round((s.energy or 0) * units.kwh_per_energy, 3) if units.kwh_per_energy else None for s in front],
        with_unit(tardiness, units.time): [schedule.tardiness for schedule in front],
        f"energy bound{energy}": [schedule.energy_bound for schedule in front],
        "proven": ["yes" if schedule.proven else "no" for schedule in front],
        "recommended": ["yes" if index == result.recommended_index else None for index in range(len(front))],
    }
    filled = {heading: cells for heading, cells in columns.items() if any(cell is not None for cell in cells)}
    return table(filled, zip(*filled.values(), strict=True))


def _maintenance(instance: Instance, schedule: Schedule) -> Rows:
    tasks = ((row, instance.maintenance[row.task - 1]) for row in schedule.maintenance)
    return table(
        ["task", "machine", *_headings(instance, "start", "end", "earliest start", "latest start")],
        ([*row[:2], *_dates(instance, row.start, row.end, t.earliest_start, t.latest_start)] for row, t in tasks),
    )
