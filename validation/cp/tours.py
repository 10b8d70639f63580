"""Finds the vehicles' tours for a schedule that lists none, with as little empty driving as it can."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from contextlib import suppress
from copy import copy
from itertools import islice, pairwise, permutations
from typing import NamedTuple

import networkx as nx
from ortools.sat.python import cp_model

from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.basics.numbers import TIME_UNITS, counted
from hybridfjsp.models.cp.running import run_solver, solved
from hybridfjsp.models.shop.schedule import Trip
from hybridfjsp.validation.cp.quick_tours import Routes, first_start, last_start, quick_routes
from hybridfjsp.validation.rules.layout import Layout, Leg, ShopIndex
from hybridfjsp.validation.rules.verdict import Violation

_MOST_ARCS = 50_000
_EFFORT_TO_SHORTEN = 2.0  # in the solver's own measure of work, so that one schedule always gets the same tours
_MOST_TO_SHORTEN = 100
_STRETCH = 24  # trips among which a clash is looked for at a time
_MOST_NAMED = 6


class Tours(NamedTuple):
    """`empty` is the time that is driven empty. No tours do with less than `least_empty`."""

    trips: tuple[Trip, ...] = ()
    vehicles: tuple[int, ...] = ()
    empty: int = 0
    least_empty: int = 0
    violations: tuple[Violation, ...] = ()


def find_tours(layout: Layout, budget: Budget) -> Tours:
    """The operations stay where they are. A workpiece that no vehicle could bring in time is left to the rules."""
    index = layout.index
    legs = [leg for leg in layout.legs if leg.moves and not leg.run.state and first_start(leg) <= last_start(leg)]
    legs.sort(key=lambda leg: (last_start(leg), leg.ready))
    try:
        routes = quick_routes(index, legs, budget)
        if routes is None and (clash := _first_clash(index, legs, budget)):
            return Tours(violations=(_too_few(index, _conflict(index, clash, budget)),))
        routes = _RouteModel(index, legs).any_routes(budget) if routes is None else routes
    except TimeoutError:
        message = "no tours were found, though there may be some; list the trips with their vehicles"
        return Tours(violations=(Violation("undecided", message),))
    if routes is None:
        return Tours(violations=(_too_few(index, _conflict(index, legs, budget)),))
    least = 0
    if index.empty_power and 0 < len(legs) <= _MOST_TO_SHORTEN:
        routes, least = _RouteModel(index, legs).shortest(routes, budget)
    made = [each for vehicle, route in enumerate(routes, 1) for each in _timed(index, route, vehicle)]
    made.sort(key=lambda each: (each[0].start, each[0].end))
    trips, vehicles = tuple(trip for trip, _, _ in made), tuple(vehicle for _, vehicle, _ in made)
    return Tours(trips, vehicles, sum(empty for _, _, empty in made), least)


def _timed(index: ShopIndex, route: Sequence[Leg], vehicle: int) -> Iterator[tuple[Trip, int, int]]:
    """Each trip as early as it can be, with its vehicle and the empty drive before it."""
    place, free = index.instance.transport.origin, 0
    for run, source, ready, trip, *_ in route:
        empty = index.travel(place, source or "")
        start = max(ready, free + empty)
        place, free = run.machine, start + trip
        yield Trip(run.job, run.number, source or "", place, start / TIME_UNITS, free / TIME_UNITS), vehicle, empty


class _RouteModel:
    """Node 0 is where all tours begin and end. Of very many legs, each may lead on only to some of the next."""

    def __init__(self, index: ShopIndex, legs: Sequence[Leg]) -> None:
        self._legs, self._model = legs, cp_model.CpModel()
        self._arcs: dict[tuple[int, int], cp_model.IntVar] = {}
        self._is_whole = True
        model, empties = self._model, []
        starts = [model.new_int_var(first_start(leg), last_start(leg), "") for leg in legs]
        for tail, head, empty in self._drives(index):
            self._arcs[tail, head] = taken = model.new_bool_var("")
            empties.append(empty)
            if head:
                free = starts[tail - 1] + legs[tail - 1].trip if tail else 0
                model.add(starts[head - 1] >= free + empty).only_enforce_if(taken)
        self._empty = cp_model.LinearExpr.weighted_sum(list(self._arcs.values()), empties)
        if legs:
            model.add_multiple_circuit([(*arc, taken) for arc, taken in self._arcs.items()])
            model.add(sum(taken for (tail, _), taken in self._arcs.items() if not tail) <= index.fleet)
            loaded = [model.new_fixed_size_interval_var(s, leg.trip, "") for s, leg in zip(starts, legs, strict=True)]
            model.add_cumulative(loaded, [1] * len(legs), index.fleet)

    def _drives(self, index: ShopIndex) -> Iterator[tuple[int, int, int]]:
        legs, most = self._legs, max(2 * index.fleet, _MOST_ARCS // max(1, len(self._legs)))
        lasts = list(map(last_start, legs))
        for tail, leg in enumerate(legs, 1):
            yield from ((0, tail, index.travel(index.instance.transport.origin, leg.source or "")), (tail, 0, 0))
            free = first_start(leg) + leg.trip
            heads = (at for at in range(bisect_left(lasts, free), len(legs)) if at + 1 != tail)
            for at in islice(heads, most):
                if free + (empty := index.travel(leg.run.machine, legs[at].source or "")) <= lasts[at]:
                    yield tail, at + 1, empty
            self._is_whole &= next(heads, None) is None

    def any_routes(self, budget: Budget) -> Routes | None:
        """None if there are none. Raises `TimeoutError` if that stays open."""
        if solver := solved(self._model, budget, linearization_level=0):
            return self._routes(solver)
        if not self._is_whole:
            raise TimeoutError
        return None

    def shortest(self, known: Routes, budget: Budget) -> tuple[Routes, int]:
        """With a bound on the empty driving."""
        nodes = {id(leg): node for node, leg in enumerate(self._legs, 1)}
        driven = {arc for route in known for arc in pairwise([0, *(nodes[id(leg)] for leg in route), 0])}
        for arc, taken in self._arcs.items():
            self._model.add_hint(taken, arc in driven)
        self._model.minimize(self._empty)
        solver, status = run_solver(self._model, budget, max_deterministic_time=_EFFORT_TO_SHORTEN)
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return known, 0
        return self._routes(solver), max(0, round(solver.best_objective_bound)) * self._is_whole

    def _routes(self, solver: cp_model.CpSolver) -> Routes:
        taken = [arc for arc, variable in self._arcs.items() if solver.value(variable)]
        following, routes = dict(taken), []
        for node in (head for tail, head in taken if not tail):
            route = [node]
            while following[route[-1]]:
                route.append(following[route[-1]])
            routes.append([self._legs[each - 1] for each in route])
        return routes


def _first_clash(index: ShopIndex, legs: list[Leg], budget: Budget) -> list[Leg]:
    """A stretch of trips that is too much for the fleet even by itself, and with empty drives by the shortest ways.

    The trips that are left out might take a vehicle along such a way.
    """
    if len(legs) <= _STRETCH:
        return []
    roads: nx.DiGraph[str] = nx.DiGraph()
    places = {index.instance.transport.origin, *(place for leg in legs for place in (leg.source, leg.run.machine))}
    roads.add_weighted_edges_from((a, b, index.travel(a, b)) for a, b in permutations(filter(None, places), 2))
    index = copy(index)
    index.trips = {(a, b): int(time) for a, row in nx.all_pairs_dijkstra_path_length(roads) for b, time in row.items()}
    stretches = (legs[at : at + _STRETCH] for at in range(0, len(legs), _STRETCH // 2))
    doubtful = (some for some in stretches if quick_routes(index, some, budget) is None)
    return next((some for some in doubtful if _RouteModel(index, some).any_routes(budget) is None), [])


def _conflict(index: ShopIndex, legs: list[Leg], budget: Budget) -> list[Leg]:
    """The first stretch of trips that is too much for the fleet."""

    def fail(some: list[Leg]) -> bool:
        return _RouteModel(index, some).any_routes(budget) is None

    with suppress(TimeoutError):
        legs = legs[: bisect_left(range(len(legs)), True, key=lambda count: fail(legs[:count]))]
        legs = legs[-bisect_left(range(len(legs)), True, key=lambda count: count > 0 and fail(legs[-count:])) :]
    return legs


def _too_few(index: ShopIndex, legs: Sequence[Leg]) -> Violation:
    named = [
        f"from {leg.source} to {leg.run.machine} for {leg.run.label} "
        f"(ready at {index.at(first_start(leg))}, needed at {index.at(leg.run.start)})"
        for leg in legs[-_MOST_NAMED:]
    ]
    more = f", and {len(legs) - _MOST_NAMED} before them" if len(legs) > _MOST_NAMED else ""
    which = "all these trips" if len(legs) > 1 else "this trip"
    return Violation(
        "vehicle", f"{counted(index.fleet, 'vehicle')} cannot make {which} in time: {'; '.join(named)}{more}"
    )
