"""A plan workbook as a result: the one that it carries, with the planner's edits to its visible sheets."""

import warnings
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from hybridfjsp.io.json.result import result_from_document, result_to_document
from hybridfjsp.io.json.text import dump_json, parse_json
from hybridfjsp.io.tables.plans.embedded import Embedded, embedded_in, embedded_sheet
from hybridfjsp.io.tables.plans.reading import Saved, is_plan, schedule_from_sheets
from hybridfjsp.io.tables.plans.trip_edits import Haul, hauls_of, with_hauls
from hybridfjsp.io.tables.sheets.sheet import Rows, Sheet
from hybridfjsp.models.basics.errors import InputError, InputWarning, quoted
from hybridfjsp.models.basics.numbers import time_units
from hybridfjsp.models.shop.instance import Instance, changed_copy, operation_ids
from hybridfjsp.models.shop.moves import moved
from hybridfjsp.models.shop.parts import Job, Maintenance
from hybridfjsp.models.shop.result import Result
from hybridfjsp.models.shop.schedule import Label, Schedule, ScheduledMaintenance
from hybridfjsp.validation.completion import completed, matched_layout
from hybridfjsp.validation.rules.checker import grave_violations
from hybridfjsp.validation.rules.figures import compute_figures
from hybridfjsp.validation.rules.layout import ShopIndex, lay_out

EDITED = "edited"
NO_RESULT = "this is not a result; make one with: hybridfjsp solve SHOP --output result.json"


def saved_sheet(result: Result, tables: Mapping[str, Rows]) -> dict[str, Rows]:
    """It holds only the schedule that the workbook shows, which may no longer be the complete front."""
    status = result.status if len(result.front) == 1 else "feasible"
    alone = replace(result, front=[result.recommended], recommended_index=0, status=status, history=())
    return embedded_sheet(dump_json(result_to_document(alone)), tables)


def result_of_plan(sheets: Sequence[Sheet], shop: Instance | None, settings: Mapping[str, object]) -> Result:
    """`shop` serves only a plan that carries none."""
    if embedded := embedded_in(sheets):
        saved = _saved_result(embedded)
        before = _with_now(saved)
        schedule = schedule_from_sheets(sheets, saved.instance, settings, Saved(before, embedded.checksums))
        if _rows(schedule) == _rows(before) and _tours(schedule) == _tours(before):
            return saved
        edited = _reckoned(saved.instance, _edits_first(schedule, before), saved.in_force)
        return Result(
            saved.instance, [edited], method=EDITED, objectives=saved.objectives, now=saved.now, in_force=saved.in_force
        )
    if not is_plan(sheets):
        raise InputError(NO_RESULT)
    if shop is None:
        raise InputError(
            "this plan does not carry its shop, being a CSV file or from an earlier release; give the result's "
            "JSON file, or save the plan anew with: hybridfjsp solve SHOP --warm-start PLAN --output new-plan.xlsx"
        )
    shop = changed_copy(shop, now=None, progress=None)
    planned, schedule = _as_planned(shop, schedule_from_sheets(sheets, shop, settings))
    front = [_reckoned(planned, schedule, None)]
    objectives = shop.objectives or (("makespan", "energy") if shop.has_power else ("makespan",))
    return Result(planned, front, method=EDITED, objectives=objectives, now=schedule.now)


def schedule_of_plan(sheets: Sequence[Sheet], shop: Instance, settings: Mapping[str, object]) -> Schedule:
    """For a shop that may differ from the one that the plan carries."""
    embedded = embedded_in(sheets)
    saved = embedded and Saved(_carried_over(_saved_result(embedded), shop), embedded.checksums)
    return schedule_from_sheets(sheets, shop, settings, saved or None)


def _saved_result(embedded: Embedded) -> Result:
    """Without the warnings about its shop, which nobody can mend in a hidden sheet."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        saved = result_from_document(parse_json(embedded.text))
    if not saved.front:
        raise InputError(NO_RESULT)
    return saved


def _with_now(saved: Result) -> Schedule:
    schedule = saved.recommended
    return replace(schedule, ids=operation_ids(saved.instance), now=saved.now if schedule.now is None else schedule.now)


def _rows(schedule: Schedule) -> list[list[object]]:
    parts = sorted(schedule.operations), sorted(schedule.maintenance)
    return [[*row[:-2], time_units(row.start), time_units(row.end)] for part in parts for row in part]


def _tours(schedule: Schedule) -> Counter[Haul]:
    return Counter(hauls_of(schedule) if schedule.vehicles else ())


def _edits_first(schedule: Schedule, before: Schedule) -> Schedule:
    """A row that was given another's start is meant to take its place, and a re-plan takes ties in this order."""
    return replace(schedule, operations=sorted(schedule.operations, key=set(before.operations).__contains__))


def _reckoned(shop: Instance, schedule: Schedule, in_force: Schedule | None) -> Schedule:
    """With its true figures if it is valid, and otherwise with none."""
    schedule = replace(schedule, maintenance=sorted(schedule.maintenance), ids=operation_ids(shop))
    lacks_tours = shop.transport.vehicles and not any(schedule.vehicles)
    layout = (matched_layout if lacks_tours else lay_out)(ShopIndex(shop), schedule)
    if grave_violations(layout):
        return schedule
    moves = len(moved(in_force, schedule)) if in_force else None
    place = {job.name: index for index, job in enumerate(shop.jobs)}
    rows = sorted(schedule.operations, key=lambda row: (place[row.job], row.operation))
    return replace(completed(schedule, layout, compute_figures(layout)), operations=rows, moves=moves)


def _carried_over(saved: Result, shop: Instance) -> Schedule:
    """Under the shop's own positions, and on its clock."""
    old, schedule = saved.instance, _with_now(saved)
    places = {(job.name, job.step_name(n)): n for job in shop.jobs for n in range(1, len(job.operations) + 1)}
    known = {(job, number) for (job, _), number in places.items()}

    def label(job: str, number: int) -> Label:
        typed = schedule.ids.get((job, number))
        return job, places.get((job, typed or str(number)), 0 if typed else number)

    def time(value: float) -> float:
        return (
            shop.clock.time(old.clock.moment(value)) if shop.clock and old.clock and shop.clock != old.clock else value
        )

    rows = [
        row._replace(operation=label(*row[:2])[1], start=time(row.start), end=time(row.end))
        for row in schedule.operations
    ]
    trips = [t._replace(operation=label(*t[:2])[1], start=time(t.start), end=time(t.end)) for t in schedule.trips]
    return Schedule(
        [row for row in rows if row[:2] in known],
        [row._replace(start=time(row.start), end=time(row.end)) for row in schedule.maintenance],
        trips=trips,
        vehicles=schedule.vehicles,
        ids=schedule.ids,
        states={label(*key): state for key, state in schedule.states.items() if label(*key) in known},
        now=schedule.now and time(schedule.now),
    )


def _as_planned(shop: Instance, schedule: Schedule) -> tuple[Instance, Schedule]:
    """The shop may have been edited since, so it and the plan are cut to the jobs and tasks that both have."""
    numbers: dict[str, set[int]] = {}
    for row in schedule.operations:
        numbers.setdefault(row.job, set()).add(row.operation)
    jobs = {job.name: job for job in shop.jobs if job.name in numbers}
    mend = "give the result's JSON file"
    if not jobs:
        raise InputError(f"this plan does not carry its shop, and has no job of the one that is given; {mend}")
    for name, job in jobs.items():
        if numbers[name] != set(range(1, len(job.operations) + 1)):
            doubt = f"its rows for {quoted(name)} are not the operations of that job, so it is in doubt which are which"
            raise InputError(f"this plan does not carry its shop, and {doubt}; {mend}")
    left, tasks, rows = list(shop.maintenance), list[Maintenance](), list[ScheduledMaintenance]()
    for placed in sorted(schedule.maintenance, key=lambda row: row.start):
        if task := min((task for task in left if _is_at(task, placed)), key=lambda t: t.latest_start, default=None):
            left.remove(task)
            tasks.append(task)
            rows.append(placed._replace(task=len(tasks)))
    operations = [row for row in schedule.operations if row.job in jobs]
    planned = changed_copy(shop, jobs=[_linked_within(job, jobs) for job in jobs.values()], maintenance=tasks)
    schedule = with_hauls(schedule, [haul for haul in hauls_of(schedule) if haul.job in jobs])
    return planned, replace(schedule, operations=operations, maintenance=rows)


def _linked_within(job: Job, jobs: Collection[str]) -> Job:
    steps = [replace(step, after=[link for link in step.after if link.job in jobs]) for step in job.operations]
    return replace(job, operations=steps)


def _is_at(task: Maintenance, row: ScheduledMaintenance) -> bool:
    lasts = time_units(row.end) - time_units(row.start) == time_units(task.duration)
    return lasts and task.machine == row.machine and task.earliest_start <= row.start <= task.latest_start
