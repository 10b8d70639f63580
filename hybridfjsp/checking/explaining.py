"""Why a schedule takes the time and the energy that it does, as a planner would tell it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from hybridfjsp.checking.validating import as_schedule, complete_layout
from hybridfjsp.choosing.gaps import energy_in_words, late_jobs, makespan_in_words, tardiness_in_words
from hybridfjsp.models.basics.errors import InputError
from hybridfjsp.models.basics.numbers import TIME_UNITS, amount, time_units
from hybridfjsp.models.shop.instance import Instance, availability
from hybridfjsp.models.shop.result import Result
from hybridfjsp.models.shop.schedule import Schedule
from hybridfjsp.validation.completion import completed
from hybridfjsp.validation.graph.critical import CriticalPath, Step, Timing
from hybridfjsp.validation.graph.schedule_graph import ScheduleGraph
from hybridfjsp.validation.rules.checker import grave_violations
from hybridfjsp.validation.rules.figures import compute_figures
from hybridfjsp.validation.rules.layout import Layout
from hybridfjsp.validation.rules.verdict import Figures

_MOST_BLOCKS = 16
_MOST_NAMED = 4
_MOST_MACHINES = 5
_MOST_LATE_JOBS = 8


class Load(NamedTuple):
    """A machine's time on the critical path, and how much of the time that it is open and not down, before
    the makespan, goes to work, setup or maintenance."""

    machine: str
    critical: float
    busy: float
    open: float


@dataclass(frozen=True, repr=False)
class Explanation:
    """Print it for the text. `loads` has the worst bottleneck first."""

    instance: Instance
    schedule: Schedule
    figures: Figures
    path: CriticalPath
    loads: tuple[Load, ...]
    bounds: tuple[str, ...]

    def sections(self) -> dict[str, list[str]]:
        """The lines under each heading."""
        makespan = amount(self.figures.makespan, self.instance.units.time)
        sections = {f"Why it takes {makespan}": _tell_path(self.path, self.instance)}
        sections["Bottlenecks"] = list(_tell_loads(self.loads, self.path, self.instance))
        if self.figures.tardiness is not None:
            weighted = any(job.weight != 1 for job in self.instance.jobs if job.due is not None)
            name = "Weighted tardiness" if weighted else "Tardiness"
            heading = f"{name}: {amount(self.figures.tardiness, self.instance.units.time)}"
            sections[heading] = list(_tell_late_jobs(self.instance, self.schedule)) or ["Every job is on time."]
        if self.figures.energy:
            heading = f"Where the energy goes: {_energy(self.figures.energy, self.instance)}"
            sections[heading] = list(_tell_energy(self.figures))
        sections["Distance to the bounds"] = [f"It {line}." for line in self.bounds] or ["No bound is known."]
        return sections

    def __repr__(self) -> str:
        return "\n\n".join("\n  ".join([heading, *lines]) for heading, lines in self.sections().items())


def explain(source: Result | Instance, schedule: Schedule | None = None) -> Explanation:
    """Explains a schedule of a result, by default the recommended one, or any schedule of a shop."""
    if not isinstance(source, Result) and (schedule is None or not isinstance(source, Instance)):
        raise InputError("give a result, or a shop and a schedule: explain(result) or explain(instance, schedule)")
    result = source if isinstance(source, Result) else Result(source, ())
    schedule = as_schedule(result.instance, result.recommended if schedule is None else schedule)
    layout = complete_layout(result.instance, schedule)
    if violations := grave_violations(layout):
        raise InputError(f"the schedule is invalid ({violations[0]}); validate lists all its faults")
    figures, path = compute_figures(layout), Timing(ScheduleGraph(layout)).critical_path()
    true = completed(schedule, layout, figures)
    sentences = (in_words(result, true) for in_words in (energy_in_words, makespan_in_words, tardiness_in_words))
    bounds = [words for words in sentences if words]
    if true.proven:
        bounds.insert(0, f"is proven {'Pareto-optimal' if len(result.objectives) > 1 else 'optimal'}")
    return Explanation(result.instance, true, figures, path, _loads(layout, path), tuple(bounds))


def _loads(layout: Layout, path: CriticalPath) -> tuple[Load, ...]:
    critical = dict.fromkeys(layout.runs_on, 0.0)
    for step in path:
        critical[step.machine] += _worked(step, layout.index.instance) + _setup(step)
    end, loads = time_units(path.makespan), []
    for name, machine in layout.index.availability.items():
        held = [(layout.begins[run.job, run.number], run.end) for run, _ in layout.runs_on[name]]
        held += [(service.start, min(service.end, end)) for service in layout.services_on[name] if not service.fixed]
        busy, opened = sum(machine.work.open_between(*span) for span in held), machine.work.open_between(0, end)
        loads.append(Load(name, round(critical[name], 4), busy / TIME_UNITS, opened / TIME_UNITS))
    return tuple(sorted(loads, key=lambda load: (-load.critical, -load.busy)))


def _worked(step: Step, instance: Instance) -> float:
    """Maintenance counts only while its machine is open."""
    if isinstance(step.node, tuple):
        return step.duration
    return step.duration - _closed_time(instance, step.machine, step.head, step.head + step.duration)


def _closed_time(instance: Instance, machine: str, start: float, end: float) -> float:
    span = time_units(start), time_units(end)
    return (span[1] - span[0] - availability(instance)[machine].open.open_between(*span)) / TIME_UNITS


def _standstill(step: Step, instance: Instance) -> float:
    """The part of the chain in which nothing gets on, because the machine is closed, down, or about to close."""
    return round(step.delay + step.pause + step.duration - _worked(step, instance), 4)


def _setup(step: Step) -> float:
    return step.lag if step.waits_for == "machine" else 0


def _energy(value: float, instance: Instance) -> str:
    kwh = instance.units.kwh_per_energy
    return amount(value, instance.units.energy) + (f" ({value * kwh:,.2f} kWh)" if kwh and kwh != 1 else "")


def _share(part: float, whole: float) -> str:
    share = part / whole if whole else 0
    return "under 1%" if 0 < share < 0.005 else f"{share:.0%}"


def _when(time: float, instance: Instance) -> str:
    return instance.clock.text(time) if instance.clock else amount(time)


def _tell_path(path: CriticalPath, instance: Instance) -> list[str]:
    lines = [_tell_block(block, instance) for block in path.blocks]
    if len(lines) > _MOST_BLOCKS:
        half = _MOST_BLOCKS // 2
        lines[half : 1 - half] = [f"... {len(lines) - _MOST_BLOCKS + 1} more stretches ..."]
    parts = {
        "processing": sum(step.duration for step in path if isinstance(step.node, tuple)),
        "transport": sum(step.trip for step in path),
        "setups": sum(map(_setup, path)),
        "maintenance": sum(_worked(step, instance) for step in path if isinstance(step.node, str)),
        "waiting for open time": sum(_standstill(step, instance) for step in path),
        "waiting to begin": sum(step.lag - step.trip for step in path if step.waits_for in ("release", "window")),
    }
    listed = ", ".join(f"{name} {amount(time)}" for name, time in parts.items() if time)
    lines.append(f"This chain takes {amount(path.length)}{f': {listed}' if listed else ''}.")
    if path.length < path.makespan:
        lines.append(
            f"Work starts later than it could: in the same order, all could end at {_when(path.length, instance)}."
        )
    return lines


def _tell_block(block: Sequence[Step], instance: Instance) -> str:
    first, last, names = block[0], block[-1], [step.label for step in block]
    wait = _tell_wait(first, instance)
    if len(names) > _MOST_NAMED:
        names[2:-1] = [f"{len(names) - 3} more"]
    setups = sum(map(_setup, block))
    work = ", then ".join(names) + (f", with {amount(setups)} of setup" if setups else "")
    told = f"{_when(first.start, instance)} to {_when(last.end, instance)}: {wait}{first.machine} does {work}."
    return told + _tell_stops(block, instance)


def _tell_stops(block: Sequence[Step], instance: Instance) -> str:
    machine, operations = block[0].machine, [step for step in block if isinstance(step.node, tuple)]
    unattended = (
        _closed_time(instance, machine, step.head, step.head + step.duration) for step in operations if not step.pause
    )
    stops = {
        "waits {} for open time": sum(step.delay for step in block),
        "pauses for {}": sum(step.pause for step in block),
        "runs on unattended for {}": sum(unattended),
    }
    if not (told := [words.format(amount(time)) for words, time in stops.items() if time]):
        return ""
    begin, end = block[0].head - block[0].delay, block[-1].head + block[-1].duration + block[-1].pause
    holidays = dict.fromkeys(
        period.name or "a holiday"
        for period in instance.calendar
        if not period.open
        and period.who in (None, machine)
        and _closed_time(instance, machine, max(begin, period.start), min(end, period.end)) > 0
    )
    over = f", over {', '.join(list(holidays)[:_MOST_NAMED])}" if holidays else ""
    return f" The work {' and '.join(told)}{over}."


def _tell_wait(step: Step, instance: Instance) -> str:
    if step.waits_for == "window":
        return f"once the window opens at {_when(step.lag, instance)}, " if step.lag else ""
    release = step.lag - step.trip if step.waits_for == "release" else 0
    waits = [f"the release at {_when(release, instance)}"] if release else []
    waits += [f"a trip of {amount(step.trip)}"] if step.trip else []
    return f"after {' and '.join(waits)}, " if waits else ""


def _tell_late_jobs(instance: Instance, schedule: Schedule) -> Iterator[str]:
    late, jobs = late_jobs(instance, schedule), {job.name: job for job in instance.jobs}
    for name in sorted(late, key=lambda name: -late[name] * jobs[name].weight)[:_MOST_LATE_JOBS]:
        job, rows = jobs[name], [row for row in schedule.operations if row.job == name]
        ready, waits = job.release, []
        for row in sorted(rows):
            waits.append((row.start - ready, row.machine, ready))
            ready = row.end
        longest, machine, since = max(waits)
        cause = f"its longest wait, trip included, is {amount(longest)} for {machine}" if longest else "it never waits"
        if closed := _closed_time(instance, machine, since, since + longest):
            cause += f", which is closed for {amount(closed)} of it"
        weight = f" at weight {amount(job.weight)}" if job.weight != 1 else ""
        delay = amount(late[name], instance.units.time)
        yield f"{name} ends at {_when(ready, instance)}, {delay} late{weight}; {cause}."
    if len(late) > _MOST_LATE_JOBS:
        yield f"{len(late) - _MOST_LATE_JOBS:,} more are late."


def _tell_loads(loads: Sequence[Load], path: CriticalPath, instance: Instance) -> Iterator[str]:
    shown = [load for load in loads[:_MOST_MACHINES] if load.critical]
    moving = path.length - sum(_standstill(step, instance) for step in path)
    busiest = max(loads, key=lambda load: load.busy)
    for load in shown if busiest in shown else [*shown, busiest]:
        time = "the time" if load.open == path.makespan else "its open time"
        busy = f"is busy {_share(load.busy, load.open)} of {time}"
        yield f"{load.machine} holds {_share(load.critical, moving)} of the chain, and {busy}."


def _tell_energy(figures: Figures) -> Iterator[str]:
    for name, energy in sorted(figures.energy_components._asdict().items(), key=lambda item: -item[1]):
        if energy:
            yield f"{name}: {amount(energy)} ({_share(energy, figures.energy)})"
    machine, parts = max(figures.energy_by_machine.items(), key=lambda item: sum(item[1]))
    if sum(parts):
        yield f"{machine} uses most: {amount(sum(parts))} ({_share(sum(parts), figures.energy)})."
    machine, parts = max(figures.energy_by_machine.items(), key=lambda item: item[1].idle)
    if parts.idle:
        yield f"{machine} loses most by idling: {amount(parts.idle)}."
