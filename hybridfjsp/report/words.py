"""A result's quantities, and its answer in words."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from hybridfjsp.choosing.calm import free_replan_in_words, moves_in_words
from hybridfjsp.choosing.energy import energy_in_words
from hybridfjsp.choosing.gaps import (
    PointBounds,
    makespan_in_words,
    point_bounds,
    point_in_words,
    proof_in_words,
    replan_in_words,
    summer_time_in_words,
    tardiness_in_words,
)
from hybridfjsp.choosing.lateness import lateness_in_words
from hybridfjsp.io.tables.plans.assembly import late_sub_assemblies
from hybridfjsp.models.basics.numbers import TIME_DECIMALS, amount, counted
from hybridfjsp.models.shop.instance import Instance
from hybridfjsp.models.shop.result import Result
from hybridfjsp.models.shop.schedule import Schedule
from hybridfjsp.models.shop.wording import duration, moment
from hybridfjsp.report.scene import Scene

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_BEST = {
    "makespan": "the fastest plan",
    "tardiness": "the most punctual plan",
    "energy": "the plan of least energy",
    "moves": "the calmest plan",
}
_CHANGES = {
    "makespan": ("ends {} sooner", "takes {} longer"),
    "tardiness": ("has {} less tardiness", "has {} more tardiness"),
    "energy": ("saves {} of energy", "uses {} more energy"),
    "moves": ("moves {} fewer", "moves {} more"),
}
_LONG_UNITS = (("d", 24 * 3600), ("h", 3600))
_FEWEST_LONG_UNITS = 3
_MOST_NAMED = 3


def printable(text: str) -> str:
    """Without what XML and HTML forbid and fonts lack. JSON lets even half of a surrogate pair into a name."""
    return _UNPRINTABLE.sub(" ", text)


class Quantity(NamedTuple):
    """An objective as it is shown: on an axis, `factor` turns the shop's numbers into `unit`."""

    name: str
    unit: str | None
    factor: float = 1

    @property
    def title(self) -> str:
        return self.name.capitalize() + (f" ({printable(self.unit)})" if self.unit else "")

    def of(self, schedule: Schedule) -> float:
        return float(getattr(schedule, self.name) or 0)


def quantities(result: Result) -> dict[str, Quantity]:
    """Those that mean something in this result, times first."""
    shop = result.instance
    known = [_time(result, name) for name in ("makespan", "tardiness")[: 1 + shop.has_due_dates]]
    if shop.has_power:
        known.append(_energy(shop))
    if "moves" in result.objectives or any(schedule.moves is not None for schedule in result.front):
        known.append(Quantity("moves", None))
    return {quantity.name: quantity for quantity in known}


def _time(result: Result, name: str) -> Quantity:
    """In a dated shop, an axis counts days or hours where there are enough of them."""
    clock, most = result.instance.clock, max((getattr(plan, name) or 0 for plan in result.front), default=0)
    for unit, seconds in _LONG_UNITS:
        if clock and clock.seconds < seconds <= most * clock.seconds / _FEWEST_LONG_UNITS:
            return Quantity(name, unit, clock.seconds / seconds)
    return Quantity(name, result.instance.units.time)


def _energy(shop: Instance) -> Quantity:
    kwh = shop.units.kwh_per_energy
    return Quantity("energy", "kWh", kwh) if kwh else Quantity("energy", shop.units.energy)


def value_text(shop: Instance, name: str, value: float) -> str:
    if name == "moves":
        return counted(round(value), "operation")
    if name == "energy":
        return energy_in_words(shop, value)
    return duration(shop, round(value, TIME_DECIMALS)) if shop.clock else amount(value, shop.units.time)


def front_axes(result: Result) -> list[Quantity]:
    """Across, then up if there are two."""
    known = quantities(result)
    return [known[name] for name in known if name in result.objectives][:2] or [known["makespan"]]


def bound_curve(result: Result) -> PointBounds | None:
    """Bounds make a curve only between the two axes that they speak of."""
    bounds = point_bounds(result)
    return bounds if bounds and {bounds.on, bounds.given} == {axis.name for axis in front_axes(result)} else None


def figures_in_words(scene: Scene) -> str:
    """A sentence that lacks only its subject."""
    shop, figures = scene.instance, scene.figures
    words = f"{'takes' if shop.units.time else 'has a makespan of'} {value_text(shop, 'makespan', figures.makespan)}"
    if shop.clock:
        words += f" (until {moment(shop, figures.makespan)})"
    if shop.has_power:
        energy = value_text(shop, "energy", figures.energy)
        words += f" and uses {energy}{'' if _energy(shop).unit else ' units of energy'}"
    return words


def verdict(result: Result, scene: Scene) -> list[str]:
    """What a schedule gains and costs on its front, which jobs are late, and how far from optimal it can be."""
    moves = moves_in_words(scene.schedule)
    return [
        *replan_in_words(result),
        *_trade_off(result, scene.schedule),
        *lateness_in_words(scene.instance, scene.schedule),
        *_late_parts(scene),
        *_weights(scene),
        *([f"It {moves}."] if moves else []),
        *free_replan_in_words(result, scene.schedule),
        *_distance(result, scene.schedule),
        *summer_time_in_words(result),
    ]


def _late_parts(scene: Scene) -> Iterator[str]:
    causes = late_sub_assemblies(scene.layout)
    if named := [f"{causes[job]} for {job}" for job in scene.late_jobs if job in causes]:
        more = f", and {len(named) - _MOST_NAMED:,} more" if len(named) > _MOST_NAMED else ""
        subject = "A sub-assembly is" if len(named) == 1 else "Sub-assemblies are"
        yield f"{subject} late: {', '.join(named[:_MOST_NAMED])}{more}."


def _weights(scene: Scene) -> Iterator[str]:
    late = [(job, scene.late_jobs[job.name]) for job in scene.instance.jobs if job.name in scene.late_jobs]
    if any(job.weight != 1 for job, _ in late):
        job, delay = max(late, key=lambda entry: entry[0].weight * entry[1])
        total, most = (
            value_text(scene.instance, "tardiness", time) for time in (scene.figures.tardiness or 0, job.weight * delay)
        )
        yield f"With the jobs' weights, tardiness is {total}; {job.name}, of weight {amount(job.weight)}, adds {most}."


def _trade_off(result: Result, schedule: Schedule) -> Iterator[str]:
    axes = front_axes(result)
    if len(axes) < 2 or len(result.front) < 2:
        return
    lead = "Against"
    for first, second in (axes, axes[::-1]):
        rival = min(result.front, key=lambda other: (first.of(other), second.of(other)))
        changes = [words for axis in (second, first) if (words := _change(result.instance, axis, schedule, rival))]
        if changes:
            yield f"{lead} {_BEST[first.name]}, it {' and '.join(changes)}."
            return
        lead = f"It is {_BEST[first.name]} found. Against"


def _change(shop: Instance, axis: Quantity, schedule: Schedule, rival: Schedule) -> str | None:
    change, base = axis.of(schedule) - axis.of(rival), axis.of(rival)
    if not change:
        return None
    share = (
        ""
        if not base or axis.name == "moves"
        else " (under 0.1%)"
        if abs(change) < base / 1000
        else f" ({abs(change) / base:,.1%})"
    )
    return _CHANGES[axis.name][change > 0].format(value_text(shop, axis.name, abs(change)) + share)


def _distance(result: Result, schedule: Schedule) -> Iterator[str]:
    if schedule.proven:
        yield f"It {proof_in_words(result)}."
        return
    point = point_in_words(result, schedule)
    sentences = [f"It {point}."] if point else []
    # The time that a plan gives up on purpose is no gap, so these bounds are held against the end of the front.
    for name, in_words in (("makespan", makespan_in_words), ("tardiness", tardiness_in_words)):
        best = min([schedule, *result.front], key=lambda other: getattr(other, name) or 0)
        if words := in_words(result, best):
            sentences.append(f"{'It' if best is schedule else f'{_BEST[name].capitalize()} found'} {words}.")
    yield from sentences or ["No bound tells how far from optimal it is."]
