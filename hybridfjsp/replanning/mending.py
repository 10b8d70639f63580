"""A plan that was edited by hand may clash. It is then in force as the floor would run it: the later work waits."""

from dataclasses import replace
from itertools import accumulate

from hybridfjsp.models.basics.errors import InputError, quoted, warn
from hybridfjsp.models.basics.numbers import TIME_UNITS, counted, time_units
from hybridfjsp.models.calendar.open_time import FOREVER
from hybridfjsp.models.shop.instance import Instance, changed_copy
from hybridfjsp.models.shop.schedule import Label, Schedule
from hybridfjsp.models.shop.stay import Stay
from hybridfjsp.models.ticks.tick_shop import Scale
from hybridfjsp.validation.rules.checker import grave_violations
from hybridfjsp.validation.rules.layout import Layout, Run, ShopIndex, lay_out

_MOST_NAMED = 5


def mended(shop: Instance, schedule: Schedule) -> tuple[Instance, Schedule]:
    """With the shop that it then fits: without the jobs that have no row left, and without pins."""
    if not grave_violations(lay_out(ShopIndex(shop), schedule)):
        return shop, schedule
    shop = _listed_part(shop, schedule)
    layout = lay_out(ShopIndex(shop), schedule)
    if layout.violations:
        mend = "give each operation one row, on a machine that can do it"
        raise InputError(f"the plan in force does not fit its shop ({layout.violations[0]}); {mend}")
    if not (faults := grave_violations(layout)):
        return shop, schedule
    spans = _in_turn(layout)
    rows = [
        row._replace(start=spans[row[:2]][0] / TIME_UNITS, end=spans[row[:2]][1] / TIME_UNITS)
        if row[:2] in spans
        else row
        for row in schedule.operations
    ]
    count = sum(span != layout.runs[label][:2] for label, span in spans.items())
    if count:
        later = f"it counts with later times for {counted(count, 'operation')}"
        warn(f"the plan in force breaks a rule ({faults[0]}); {later}")
    return shop, replace(schedule, operations=rows)


def _listed_part(shop: Instance, schedule: Schedule) -> Instance:
    listed = {row.job for row in schedule.operations}
    if not any(job.name in listed for job in shop.jobs):
        raise InputError("the plan in force has no row left; give one that has")
    if gone := [quoted(job.name) for job in shop.jobs if job.name not in listed]:
        names = ", ".join(gone[:_MOST_NAMED]) + " and more" * (len(gone) > _MOST_NAMED)
        warn(f"the plan in force has no rows for {names}; what the shop still has of that is planned as new work")
    jobs = [
        replace(job, operations=[replace(step, pin=None) for step in job.operations])
        for job in shop.jobs
        if job.name in listed
    ]
    progress = shop.progress and [actual for actual in shop.progress if actual.job in listed]
    return changed_copy(shop, jobs=jobs, progress=progress)


def _in_turn(layout: Layout) -> dict[Label, tuple[int, int]]:
    """Open work, each as soon as it can from its listed start on. Facts and maintenance stay where they are."""
    index, spans = layout.index, dict[Label, tuple[int, int]]()
    facts = {machine: [run for run, _ in runs if run.state] for machine, runs in layout.runs_on.items()}
    family = {machine: index.family_after(machine, runs[-1] if runs else None) for machine, runs in facts.items()}
    free = {machine: max([0, *(run.end for run in runs)]) for machine, runs in facts.items()}
    leaves = {label: run.leaves for label, run in layout.runs.items()}
    trips = {(leg.run.job, leg.run.number): leg.trip for leg in layout.legs}
    last, tick = dict[str, Run](), Scale.of(index.instance).time_step
    for run in _by_start(layout):
        label, machine = (run.job, run.number), run.machine
        arrives = leaves.get((run.job, run.number - 1), index.releases[run.job]) + trips[label]
        ready = max(run.start, arrives, time_units(run.step.release), layout.now or 0)
        if not run.time and (ahead := last.get(machine)) and not ahead.time and ahead[2:5] > run[2:5]:
            ready = max(ready, spans[ahead.job, ahead.number][1] + tick)  # at one moment, they would count by family
        setup = index.setup(machine, family[machine], run.family) + time_units(run.step.setup)
        stay = Stay(index.availability[machine], run.rule, setup, run.time)
        start = stay.first_start(ready, free[machine])
        for task in layout.services_on[machine]:
            if start < FOREVER and not task.fixed and (task.past or task.start < stay.end(start)):
                start = stay.first_start(start, max(free[machine], task.end))
        if start >= FOREVER:
            raise InputError(f"the plan in force has {run.label} on {machine}, which is not open for it from then on")
        spans[label] = start, stay.end(start)
        free[machine], family[machine], last[machine] = stay.end(start), run.family, run
        leaves[label] = stay.end(start) + time_units(run.step.wait)
    return spans


def _by_start(layout: Layout) -> list[Run]:
    """No sooner than the step before it. Of two with one start, the one that the schedule lists first goes first."""
    places = {label: place for place, label in enumerate(layout.runs)}
    turns: dict[Label, tuple[int, int]] = {}
    for job in layout.index.instance.jobs:
        labels = [(job.name, n) for n in range(1, len(job.operations) + 1) if not layout.runs[job.name, n].state]
        turns.update(
            zip(labels, accumulate(((layout.runs[label].start, places[label]) for label in labels), max), strict=True)
        )
    return [layout.runs[label] for label in sorted(turns, key=lambda label: (turns[label], label))]
