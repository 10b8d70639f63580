"""Pools and listed trips fixed in CP-SAT, with the past that the exact model cannot be told."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise

from ortools.sat.python import cp_model

from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.basics.numbers import ENERGY_UNITS
from hybridfjsp.models.cp.running import solved
from hybridfjsp.validation.cp.check import OUT_OF_TIME
from hybridfjsp.validation.rules.layout import Layout, Leg, Ride, Use
from hybridfjsp.validation.rules.verdict import Verdict, Violation

Hold = tuple[int, int, int]  # beginning, end and units


def with_pools_and_tours(verdict: Verdict, layout: Layout, budget: Budget) -> Verdict:
    """`verdict` is that on the shop with as many vehicles as it needs. The empty drives add to its energy."""
    if not verdict.valid or not (layout.uses or layout.index.fleet):
        return verdict
    try:
        for rule, constrain in (("resource", _add_pools), ("trip", _add_trips), ("vehicle", _add_tours)):
            constrain(model := cp_model.CpModel(), layout)
            if model.proto.constraints and solved(model, budget) is None:
                return Verdict((Violation(rule, "the model has no solution with these modes, starts and trips"),))
    except TimeoutError:
        return Verdict((), skipped=OUT_OF_TIME)
    if not (empty := sum(drive for _, _, drive in _drives(layout)) * layout.index.empty_power):
        return verdict
    return replace(verdict, energy=(round((verdict.energy or 0) * ENERGY_UNITS) + empty) / ENERGY_UNITS)


def capped(holds: Iterable[Hold], capacity: int) -> list[Hold]:
    """The load of all of them together, and no more than there is."""
    changes = Counter[int]()
    for begin, end, units in holds:
        if begin < end:
            changes[begin] += units
            changes[end] -= units
    moments = sorted(changes)
    loads = accumulate(changes[moment] for moment in moments)
    return [(*span, min(load, capacity)) for span, load in zip(pairwise(moments), loads, strict=False) if load]


def from_now_on(uses: Iterable[Use], now: int | None) -> list[Hold]:
    return [(max(use.begin, now or 0), use.end, use.units) for use in uses if use.end > (now or 0)]


def add_pool(
    model: cp_model.CpModel, capacity: int, holds: Sequence[Hold], free: Sequence[tuple[cp_model.IntervalVar, int]] = ()
) -> None:
    fixed = [(model.new_fixed_size_interval_var(begin, end - begin, ""), units) for begin, end, units in holds]
    model.add_cumulative([each for each, _ in (*fixed, *free)], [units for _, units in (*fixed, *free)], capacity)


def _add_pools(model: cp_model.CpModel, layout: Layout) -> None:
    for pool in layout.index.instance.resources:
        uses = layout.uses[pool.name]
        past = capped(from_now_on((use for use in uses if use.past), layout.now), pool.capacity)
        add_pool(model, pool.capacity, past + from_now_on((use for use in uses if not use.past), layout.now))


def _add_trips(model: cp_model.CpModel, layout: Layout) -> None:
    """The solver pairs workpieces and trips by itself."""
    ways: dict[tuple[str, int, str | None, str], tuple[list[Leg], list[Ride]]] = {}
    for leg in (leg for leg in layout.legs if layout.index.fleet and leg.moves and not leg.run.state):
        ways.setdefault((leg.run.job, leg.run.number, leg.source, leg.run.machine), ([], []))[0].append(leg)
    for ride in _planned(layout):
        ways.setdefault((ride.job, ride.number, ride.source, ride.target), ([], []))[1].append(ride)
    for legs, rides in ways.values():
        carries = [[model.new_bool_var("") for _ in legs] for _ in rides]
        for at, leg in enumerate(legs):
            start = model.new_int_var(leg.ready, max(leg.ready, leg.run.start), "")
            model.add(start + leg.trip <= leg.run.start)
            model.add_exactly_one(row[at] for row in carries)
            for ride, row in zip(rides, carries, strict=True):
                model.add(start == ride.start).only_enforce_if(row[at])
                model.add(start + leg.trip == ride.end).only_enforce_if(row[at])
        for row in carries:
            model.add_exactly_one(row)


def _add_tours(model: cp_model.CpModel, layout: Layout) -> None:
    fleet = layout.index.fleet
    for ride in _planned(layout):
        model.add(model.new_int_var(1, fleet, "") == max(0, min(ride.vehicle, fleet + 1)))
    for ride, free, empty in _drives(layout):
        if not ride.past:
            model.add(model.new_constant(ride.start) >= free + empty)


def _drives(layout: Layout) -> Iterator[tuple[Ride, int, int]]:
    """Each trip, with the time from which its vehicle is free, and the empty drive before it."""
    for tour in layout.tours.values():
        place, free = layout.index.instance.transport.origin, 0
        for ride in tour:
            yield ride, free, layout.index.travel(place, ride.source)
            place, free = ride.target, ride.end


def _planned(layout: Layout) -> list[Ride]:
    facts = {label for label, run in layout.runs.items() if run.state}
    return [ride for ride in layout.rides if (ride.job, ride.number) not in facts]
