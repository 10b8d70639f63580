"""A result's quantities, and its answer in words."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from hybridfjsp.choosing.gaps import (
    energy_in_words,
    lateness_in_words,
    makespan_in_words,
    premises_in_words,
    tardiness_in_words,
)
from hybridfjsp.models.basics.numbers import amount
from hybridfjsp.models.shop.instance import Instance
from hybridfjsp.models.shop.result import Result
from hybridfjsp.models.shop.schedule import Schedule
from hybridfjsp.report.scene import Scene

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_BEST = {"makespan": "the fastest plan", "tardiness": "the most punctual plan", "energy": "the plan of least energy"}
_CHANGES = {
    "makespan": ("ends {} sooner", "takes {} longer"),
    "tardiness": ("has {} less tardiness", "has {} more tardiness"),
    "energy": ("saves {} of energy", "uses {} more energy"),
}


def printable(text: str) -> str:
    """Without what XML and HTML forbid and fonts lack. JSON lets even half of a surrogate pair into a name."""
    return _UNPRINTABLE.sub(" ", text)


class Quantity(NamedTuple):
    """An objective as it is shown: `factor` turns the shop's numbers into `unit`."""

    name: str
    unit: str | None
    factor: float = 1

    @property
    def title(self) -> str:
        return self.name.capitalize() + (f" ({printable(self.unit)})" if self.unit else "")

    def of(self, schedule: Schedule) -> float:
        return float(getattr(schedule, self.name) or 0)

    def text(self, value: float) -> str:
        shown = value * self.factor
        return amount(shown, self.unit, 2 if self.name == "energy" and shown >= 0.05 else 4)


def quantities(instance: Instance) -> dict[str, Quantity]:
    """Those that mean something in this shop, times first."""
    units, known = instance.units, [Quantity("makespan", instance.units.time)]
    if instance.has_due_dates:
        known.append(Quantity("tardiness", units.time))
    if instance.has_power:
        kwh = units.kwh_per_energy
        known.append(Quantity("energy", "kWh", kwh) if kwh else Quantity("energy", units.energy))
    return {quantity.name: quantity for quantity in known}


def front_axes(result: Result) -> list[Quantity]:
    """Across, then up if there are two."""
    known = quantities(result.instance)
    return [known[name] for name in known if name in result.objectives][:2] or [known["makespan"]]


def has_bound_curve(result: Result) -> bool:
    """`energy_bound` holds for a makespan, so it is a curve only against that axis."""
    return [axis.name for axis in front_axes(result)] == ["makespan", "energy"]


def figures_in_words(scene: Scene) -> str:
    """A sentence that lacks only its subject."""
    known, clock, figures = quantities(scene.instance), scene.instance.clock, scene.figures
    time, energy = known["makespan"], known.get("energy")
    words = f"{'takes' if time.unit else 'has a makespan of'} {time.text(figures.makespan)}"
    if clock:
        words += f" (until {clock.text(figures.makespan)})"
    if energy:
        words += f" and uses {energy.text(figures.energy)}{'' if energy.unit else ' units of energy'}"
    return words


def verdict(result: Result, scene: Scene) -> list[str]:
    """What a schedule gains and costs on its front, which jobs are late, and how far from optimal it can be."""
    return [
        *premises_in_words(result),
        *_trade_off(result, scene.schedule),
        *lateness_in_words(scene.instance, scene.schedule),
        *_weights(scene),
        *_distance(result, scene.schedule),
    ]


def _weights(scene: Scene) -> Iterator[str]:
    late = [(job, scene.late_jobs[job.name]) for job in scene.instance.jobs if job.name in scene.late_jobs]
    if any(job.weight != 1 for job, _ in late):
        job, delay = max(late, key=lambda entry: entry[0].weight * entry[1])
        total, most = (
            amount(time, scene.instance.units.time) for time in (scene.figures.tardiness or 0, job.weight * delay)
        )
        yield f"With the jobs' weights, tardiness is {total}; {job.name}, of weight {amount(job.weight)}, adds {most}."


def _trade_off(result: Result, schedule: Schedule) -> Iterator[str]:
    axes = front_axes(result)
    if len(axes) < 2 or len(result.front) < 2:
        return
    lead = "Against"
    for first, second in (axes, axes[::-1]):
        rival = min(result.front, key=lambda other: (first.of(other), second.of(other)))
        changes = [words for axis in (second, first) if (words := _change(axis, schedule, rival))]
        if changes:
            yield f"{lead} {_BEST[first.name]}, it {' and '.join(changes)}."
            return
        lead = f"It is {_BEST[first.name]} found. Against"


def _change(axis: Quantity, schedule: Schedule, rival: Schedule) -> str | None:
    change, base = axis.of(schedule) - axis.of(rival), axis.of(rival)
    if not change:
        return None
    share = "" if not base else " (under 0.1%)" if abs(change) < base / 1000 else f" ({abs(change) / base:,.1%})"
    return _CHANGES[axis.name][change > 0].format(axis.text(abs(change)) + share)


def _distance(result: Result, schedule: Schedule) -> Iterator[str]:
    if schedule.proven:
        several = len(result.objectives) > 1
        yield f"It is proven {'Pareto-optimal: no plan beats it on both counts' if several else 'optimal'}."
        return
    energy = energy_in_words(result, schedule) if result.instance.has_power else None
    sentences = [f"It {energy}."] if energy else []
    # The time that a plan gives up on purpose is no gap, so these bounds are held against the end of the front.
    for name, in_words in (("makespan", makespan_in_words), ("tardiness", tardiness_in_words)):
        best = min([schedule, *result.front], key=lambda other: getattr(other, name) or 0)
        if words := in_words(result, best):
            sentences.append(f"{'It' if best is schedule else f'{_BEST[name].capitalize()} found'} {words}.")
    yield from sentences or ["No bound tells how far from optimal it is."]
