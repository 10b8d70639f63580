"""Why a schedule takes the time and the energy that it does, as a planner would tell it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from hybridfjsp.checking import complete_layout
from hybridfjsp.gaps import energy_in_words, makespan_in_words
from hybridfjsp.models.errors import InputError
from hybridfjsp.models.instance import Instance
from hybridfjsp.models.numbers import TIME_UNITS
from hybridfjsp.models.result import Result
from hybridfjsp.models.schedule import Schedule
from hybridfjsp.validation.critical import CriticalPath, Step, Timing
from hybridfjsp.validation.figures import compute_figures
from hybridfjsp.validation.graph import ScheduleGraph
from hybridfjsp.validation.rules import check_rules
from hybridfjsp.validation.verdict import Figures

_MOST_BLOCKS = 16
_MOST_NAMED = 4
_MOST_MACHINES = 5


class Load(NamedTuple):
    """A machine's time on the critical path, and its time at work, setup or maintenance before the makespan."""

    machine: str
    critical: float
    busy: float


@dataclass(frozen=True, repr=False)
class Explanation:
    """Print it for the text. `loads` has the worst bottleneck first."""

    instance: Instance
    figures: Figures
    path: CriticalPath
    loads: tuple[Load, ...]
    bounds: tuple[str, ...]

    def sections(self) -> dict[str, list[str]]:
        """The lines under each heading."""
        sections = {
            f"Why it takes {_amount(self.figures.makespan, self.instance.units.time)}": _tell_path(self.path),
            "Bottlenecks": list(_tell_loads(self.loads, self.path)),
        }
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
    stated = schedule if isinstance(schedule, Schedule) else Schedule(())
    true = replace(stated, makespan=figures.makespan, energy=figures.energy)
    bounds = [words for in_words in (energy_in_words, makespan_in_words) if (words := in_words(result, true))]
    if stated.proven:
        bounds.insert(0, f"is proven {'Pareto-optimal' if len(result.objectives) > 1 else 'optimal'}")
    return Explanation(result.instance, figures, path, _loads(graph, path), tuple(bounds))


def _loads(graph: ScheduleGraph, path: CriticalPath) -> tuple[Load, ...]:
    critical = dict.fromkeys(graph.sequences, 0.0)
    for step in path:
        critical[step.machine] += step.duration + _setup(step)
    end = round(path.makespan * TIME_UNITS)
    loads = (
        Load(
            machine,
            round(critical[machine], 4),
            sum(setup + max(0, min(task.end, end) - task.start) for task, setup in sequence) / TIME_UNITS,
        )
        for machine, sequence in graph.sequences.items()
    )
    return tuple(sorted(loads, key=lambda load: (-load.critical, -load.busy)))


def _setup(step: Step) -> float:
    return step.lag if step.waits_for == "machine" else 0


def _amount(value: float, unit: str | None = None) -> str:
    return f"{value:,.4f}".rstrip("0").rstrip(".") + (f" {unit}" if unit else "")


def _energy(value: float, instance: Instance) -> str:
    kwh = instance.units.kwh_per_energy
    return _amount(value, instance.units.energy) + (f" ({value * kwh:,.2f} kWh)" if kwh and kwh != 1 else "")


def _share(part: float, whole: float) -> str:
    share = part / whole if whole else 0
    return "under 1%" if 0 < share < 0.005 else f"{share:.0%}"


def _tell_path(path: CriticalPath) -> list[str]:
    lines = [_tell_block(block) for block in path.blocks]
    if len(lines) > _MOST_BLOCKS:
        half = _MOST_BLOCKS // 2
        lines[half : 1 - half] = [f"... {len(lines) - _MOST_BLOCKS + 1} more stretches ..."]
    parts = {
        "processing": sum(step.duration for step in path if isinstance(step.node, tuple)),
        "transport": sum(step.trip for step in path),
        "setups": sum(map(_setup, path)),
        "maintenance": sum(step.duration for step in path if isinstance(step.node, str)),
        "waiting to begin": sum(step.lag - step.trip for step in path if step.waits_for in ("release", "window")),
    }
    listed = ", ".join(f"{name} {_amount(time)}" for name, time in parts.items() if time)
    lines.append(f"This chain takes {_amount(path.length)}{f': {listed}' if listed else ''}.")
    if path.length < path.makespan:
        lines.append(f"Work starts later than it could: in the same order, all could end at {_amount(path.length)}.")
    return lines


def _tell_block(block: Sequence[Step]) -> str:
    first, last = block[0], block[-1]
    names = [step.label for step in block]
    if len(names) > _MOST_NAMED:
        names[2:-1] = [f"{len(names) - 3} more"]
    setups = sum(map(_setup, block))
    work = ", then ".join(names) + (f", with {_amount(setups)} of setup" if setups else "")
    return f"{_amount(first.start)} to {_amount(last.end)}: {_tell_wait(first)}{first.machine} does {work}."


def _tell_wait(step: Step) -> str:
    if step.waits_for == "window":
        return f"once the window opens at {_amount(step.lag)}, " if step.lag else ""
    release = step.lag - step.trip if step.waits_for == "release" else 0
    waits = [
        f"{name} {_amount(time)}" for name, time in (("the release at", release), ("a trip of", step.trip)) if time
    ]
    return f"after {' and '.join(waits)}, " if waits else ""


def _tell_loads(loads: Sequence[Load], path: CriticalPath) -> Iterator[str]:
    shown = [load for load in loads[:_MOST_MACHINES] if load.critical]
    busiest = max(loads, key=lambda load: load.busy)
    for load in shown if busiest in shown else [*shown, busiest]:
        holds = _share(load.critical, path.length)
        yield f"{load.machine} holds {holds} of the chain, and is busy {_share(load.busy, path.makespan)} of the time."


def _tell_energy(figures: Figures) -> Iterator[str]:
    for name, energy in sorted(figures.energy_components._asdict().items(), key=lambda item: -item[1]):
        if energy:
            yield f"{name}: {_amount(energy)} ({_share(energy, figures.energy)})"
    machine, parts = max(figures.energy_by_machine.items(), key=lambda item: sum(item[1]))
    if sum(parts):
        yield f"{machine} uses most: {_amount(sum(parts))} ({_share(sum(parts), figures.energy)})."
    machine, parts = max(figures.energy_by_machine.items(), key=lambda item: item[1].idle)
    if parts.idle:
        yield f"{machine} loses most by idling: {_amount(parts.idle)}."
