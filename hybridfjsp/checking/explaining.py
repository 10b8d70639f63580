"""Why a schedule takes the time and the energy that it does, as a planner would tell it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from hybridfjsp.checking.late_words import tell_late_jobs
from hybridfjsp.checking.path_words import settled, setup_of, standstill, tell_path, worked
from hybridfjsp.checking.phrases import how_long, share, when
from hybridfjsp.checking.shared_words import tell_shared_loads
from hybridfjsp.checking.validating import as_schedule, complete_layout
from hybridfjsp.choosing.energy import energy_in_both_units
from hybridfjsp.choosing.gaps import makespan_in_words, point_in_words, proof_in_words, tardiness_in_words
from hybridfjsp.choosing.lateness import tardiness_name
from hybridfjsp.models.basics.errors import InputError
from hybridfjsp.models.basics.numbers import TIME_UNITS, amount, time_units
from hybridfjsp.models.calendar.open_time import merged
from hybridfjsp.models.shop.instance import Instance
from hybridfjsp.models.shop.result import Result
from hybridfjsp.models.shop.schedule import Schedule
from hybridfjsp.validation.completion import completed
from hybridfjsp.validation.graph.critical import CriticalPath, Timing
from hybridfjsp.validation.graph.schedule_graph import ScheduleGraph
from hybridfjsp.validation.rules.checker import grave_violations
from hybridfjsp.validation.rules.figures import compute_figures
from hybridfjsp.validation.rules.layout import Layout
from hybridfjsp.validation.rules.verdict import Figures

_MOST_MACHINES = 5


class Load(NamedTuple):
    """A machine's time on the critical path, and how much of the time that it is open and not down, from now
    to the makespan, goes to work, setup or maintenance."""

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
    late: tuple[str, ...] = ()
    shared: tuple[str, ...] = ()

    def sections(self) -> dict[str, list[str]]:
        """The lines under each heading."""
        instance, makespan, now = self.instance, self.figures.makespan, self.schedule.now or 0
        until = f", until {when(instance, makespan)}" if instance.clock else ""
        heading = f"Why it takes {how_long(instance, makespan, with_unit=True)}{until}"
        sections = {heading: tell_path(self.path, instance, now)}
        loads = _tell_loads(self.loads, self.path, instance, now)
        sections["Bottlenecks"] = [*loads, *self.shared] or ["No work is left."]
        if self.figures.tardiness is not None:
            tardiness = how_long(instance, self.figures.tardiness, with_unit=True)
            heading = f"{tardiness_name(instance).capitalize()}: {tardiness}"
            sections[heading] = list(self.late) or ["Every job is on time."]
        if self.figures.energy:
            heading = f"Where the energy goes: {energy_in_both_units(instance, self.figures.energy)}"
            sections[heading] = list(_tell_energy(self.figures, instance.units.energy))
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
    graph = ScheduleGraph(layout)
    figures, path = compute_figures(layout), Timing(graph).critical_path()
    true = replace(completed(schedule, layout, figures), now=layout.now and layout.now / TIME_UNITS)
    sentences = (in_words(result, true) for in_words in (point_in_words, makespan_in_words, tardiness_in_words))
    bounds = [words for words in sentences if words]
    if true.proven:
        bounds.insert(0, proof_in_words(result))
    loads, late = _loads(layout, path), tuple(tell_late_jobs(graph))
    return Explanation(
        result.instance, true, figures, path, loads, tuple(bounds), late, tuple(tell_shared_loads(layout, path))
    )


def _loads(layout: Layout, path: CriticalPath) -> tuple[Load, ...]:
    critical = dict.fromkeys(layout.runs_on, 0.0)
    for step in (step for step in path if step.waits_for != "past" and step.kind != "trip"):
        critical[step.machine] += worked(step, layout.index.instance) + setup_of(step)
    begin, end, loads = layout.now or 0, time_units(path.makespan), []
    for name, machine in layout.index.availability.items():
        held = [(layout.begins[run.job, run.number], run.end) for run, _ in layout.runs_on[name]]
        held += [(service.start, min(service.end, end)) for service in layout.services_on[name] if not service.fixed]
        busy = sum(machine.work.open_between(max(begin, first), last) for first, last in merged(held))
        opened = machine.work.open_between(begin, end)
        loads.append(Load(name, round(critical[name], 4), busy / TIME_UNITS, opened / TIME_UNITS))
    return tuple(sorted(loads, key=lambda load: (-load.critical, -load.busy)))


def _tell_loads(loads: Sequence[Load], path: CriticalPath, instance: Instance, now: float) -> Iterator[str]:
    shown = [load for load in loads[:_MOST_MACHINES] if load.critical]
    moving = path.length - settled(path, now) - sum(standstill(step, instance) for step in path)
    busiest = max(loads, key=lambda load: load.busy)
    for load in shown if busiest in shown or (now and not busiest.busy) else [*shown, busiest]:
        time = "the time" if load.open == round(path.makespan - now, 4) else "its open time"
        busy = f"is busy {share(load.busy, load.open)} of {time}{' from now on' if now else ''}"
        yield f"{load.machine} holds {share(load.critical, moving)} of the chain, and {busy}."


def _tell_energy(figures: Figures, unit: str | None) -> Iterator[str]:
    for name, energy in sorted(figures.energy_components._asdict().items(), key=lambda item: -item[1]):
        if energy:
            yield f"{name}: {amount(energy, unit)} ({share(energy, figures.energy)})"
    machine, parts = max(figures.energy_by_machine.items(), key=lambda item: sum(item[1]))
    if sum(parts):
        yield f"{machine} uses most: {amount(sum(parts), unit)} ({share(sum(parts), figures.energy)})."
    machine, parts = max(figures.energy_by_machine.items(), key=lambda item: item[1].idle)
    if parts.idle:
        yield f"{machine} loses most by idling: {amount(parts.idle, unit)}."
