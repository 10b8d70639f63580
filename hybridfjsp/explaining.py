"""Why a schedule takes the time and the energy that it does, as a planner would tell it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from hybridfjsp.checking import complete_layout
from hybridfjsp.gaps import energy_in_words, late_jobs, makespan_in_words, tardiness_in_words
from hybridfjsp.models.errors import InputError
from hybridfjsp.models.instance import Instance
from hybridfjsp.models.numbers import TIME_UNITS, amount
from hybridfjsp.models.result import Result
from hybridfjsp.models.schedule import Schedule, ScheduledOperation
from hybridfjsp.validation.completion import completed
from hybridfjsp.validation.critical import CriticalPath, Step, Timing
from hybridfjsp.validation.figures import compute_figures
from hybridfjsp.validation.graph import ScheduleGraph, is_closure
from hybridfjsp.validation.rules import check_rules
from hybridfjsp.validation.verdict import Figures

_MOST_BLOCKS = 16
_MOST_NAMED = 4
_MOST_MACHINES = 5
_MOST_LATE_JOBS = 8


class Load(NamedTuple):
    """A machine's time on the critical path, and its time at work, setup or maintenance out of the time that it
    is open before the makespan."""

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
        sections = {
            f"Why it takes {amount(self.figures.makespan, self.instance.units.time)}": _tell_path(
                self.path, self.instance
            ),
            "Bottlenecks": list(_tell_loads(self.loads, self.path)),
        }
        if self.figures.tardiness is not None:
            heading = f"Tardiness: {amount(self.figures.tardiness, self.instance.units.time)}"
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
    schedule = result.recommended if schedule is None else schedule
    layout = complete_layout(result.instance, schedule)
    if violations := check_rules(layout):
        raise InputError(f"the schedule is invalid ({violations[0]}); validate lists all its faults")
    figures, graph = compute_figures(layout), ScheduleGraph(layout)
    path = Timing(graph).critical_path()
    if not isinstance(schedule, Schedule):
        rows = [
            (run.job, run.number, run.machine, run.speed, run.start / TIME_UNITS, run.end / TIME_UNITS)
            for run in layout.runs.values()
        ]
        schedule = Schedule([ScheduledOperation(*row) for row in rows])
    true = completed(schedule, layout, figures)
    sentences = (in_words(result, true) for in_words in (energy_in_words, makespan_in_words, tardiness_in_words))
    bounds = [words for words in sentences if words]
    if true.proven:
        bounds.insert(0, f"is proven {'Pareto-optimal' if len(result.objectives) > 1 else 'optimal'}")
    return Explanation(result.instance, true, figures, path, _loads(graph, path), tuple(bounds))


def _loads(graph: ScheduleGraph, path: CriticalPath) -> tuple[Load, ...]:
    critical = dict.fromkeys(graph.sequences, 0.0)
    for step in path:
        critical[step.machine] += 0 if is_closure(step.node) else step.duration + _setup(step)
    end, loads = round(path.makespan * TIME_UNITS), []
    for machine, sequence in graph.sequences.items():
        spans = [(is_closure(task.node), setup + max(0, min(task.end, end) - task.start)) for task, setup in sequence]
        busy, closed = (sum(time for closure, time in spans if closure == wanted) for wanted in (False, True))
        loads.append(Load(machine, round(critical[machine], 4), busy / TIME_UNITS, (end - closed) / TIME_UNITS))
    return tuple(sorted(loads, key=lambda load: (-load.critical, -load.busy)))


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
        "maintenance": sum(step.duration for step in path if isinstance(step.node, str) and not is_closure(step.node)),
        "closed time": sum(step.duration for step in path if is_closure(step.node)),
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
    wait = "once its shift begins, " if is_closure(block[0].node) else _tell_wait(block[0], instance)
    work_steps = [step for step in block if not is_closure(step.node)]
    first, last = work_steps[0], work_steps[-1]
    names = [step.label for step in work_steps]
    if len(names) > _MOST_NAMED:
        names[2:-1] = [f"{len(names) - 3} more"]
    setups = sum(map(_setup, block))
    work = ", then ".join(names) + (f", with {amount(setups)} of setup" if setups else "")
    return f"{_when(first.start, instance)} to {_when(last.end, instance)}: {wait}{first.machine} does {work}."


def _tell_wait(step: Step, instance: Instance) -> str:
    if step.waits_for == "window":
        return f"once the window opens at {_when(step.lag, instance)}, " if step.lag else ""
    release = step.lag - step.trip if step.waits_for == "release" else 0
    waits = [f"the release at {_when(release, instance)}"] * bool(release) + [f"a trip of {amount(step.trip)}"] * bool(
        step.trip
    )
    return f"after {' and '.join(waits)}, " if waits else ""


def _tell_late_jobs(instance: Instance, schedule: Schedule) -> Iterator[str]:
    late, jobs = late_jobs(instance, schedule), {job.name: job for job in instance.jobs}
    for name, delay in list(late.items())[:_MOST_LATE_JOBS]:
        job, rows = jobs[name], [row for row in schedule.operations if row.job == name]
        ready, waits = job.release, []
        for row in sorted(rows):
            waits.append((row.start - ready, row.machine))
            ready = row.end
        longest, machine = max(waits)
        cause = f"its longest wait, trip included, is {amount(longest)} for {machine}" if longest else "it never waits"
        yield f"{name} ends at {_when(ready, instance)}, {amount(delay, instance.units.time)} late; {cause}."
    if len(late) > _MOST_LATE_JOBS:
        yield f"{len(late) - _MOST_LATE_JOBS:,} more are late."


def _tell_loads(loads: Sequence[Load], path: CriticalPath) -> Iterator[str]:
    shown = [load for load in loads[:_MOST_MACHINES] if load.critical]
    before_the_shift = sum(step.lag + step.duration for step in path if is_closure(step.node))
    busiest = max(loads, key=lambda load: load.busy)
    for load in shown if busiest in shown else [*shown, busiest]:
        holds = _share(load.critical, path.length - before_the_shift)
        yield f"{load.machine} holds {holds} of the chain, and is busy {_share(load.busy, load.open)} of the time."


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
