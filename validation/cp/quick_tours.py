"""A beam search for tours that keep every workpiece's times. It proves nothing, but reaches far beyond CP-SAT."""

from collections.abc import Iterator, Sequence
from heapq import nsmallest
from typing import NamedTuple

from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.validation.rules.layout import Leg, ShopIndex

_WIDTHS = 2, 16, 128
_CHOICES = 8  # of the most urgent trips that are left

Routes = list[list[Leg]]


class _State(NamedTuple):
    """`waste` is the time in which vehicles wait or drive empty. Left are the `skipped`, and all from `reached`."""

    waste: int
    vehicles: tuple[tuple[int, str | None], ...]  # from when and where each is free
    skipped: tuple[int, ...]
    reached: int
    last: "tuple[_State, int, int] | None" = None  # the state before, the trip and its vehicle


def first_start(leg: Leg) -> int:
    return max(0, leg.ready)


def last_start(leg: Leg) -> int:
    return leg.run.start - leg.trip


def quick_routes(index: ShopIndex, legs: Sequence[Leg], budget: Budget) -> Routes | None:
    """`legs` are in the order of their last starts."""
    vehicles = ((0, index.instance.transport.origin),) * min(index.fleet, len(legs))
    for width in _WIDTHS:
        beam = [_State(0, vehicles, (), 0)]
        for _ in legs:
            following = (new for state in beam for new in _following(index, legs, state))
            distinct = {(frozenset(state.vehicles), *state[2:4]): state for state in following}
            beam = _best(list(distinct.values()), width) if budget.seconds_left > 0 else []
        if beam:
            return _routes(legs, beam[0])
    return None


def _best(states: list[_State], width: int) -> list[_State]:
    """The least waste alone would put off every awkward trip, so half are those that have done the most urgent."""
    states.sort(key=lambda state: state.waste)
    return states[:width] + nsmallest(width, states[width:], key=lambda state: -sum(state.skipped))


def _following(index: ShopIndex, legs: Sequence[Leg], state: _State) -> Iterator[_State]:
    """A trip is tried with the vehicle that is there first, and with the one that loses least time over it."""
    reached = min(len(legs), state.reached + _CHOICES - len(state.skipped))
    left = *state.skipped, *range(state.reached, reached)
    there = {at: [free + index.travel(place, legs[at].source or "") for free, place in state.vehicles] for at in left}
    able = {at: [n for n, time in enumerate(there[at]) if time <= last_start(legs[at])] for at in left}
    for at in left if all(able.values()) else ():
        leg, rest = legs[at], tuple(other for other in left if other != at)
        lost = {n: max(first_start(leg), there[at][n]) - state.vehicles[n][0] for n in able[at]}
        for n in {min(lost, key=there[at].__getitem__), min(lost, key=lost.__getitem__)}:
            free = state.vehicles[n][0] + lost[n] + leg.trip
            needed = (legs[other] for other in rest if able[other] == [n])
            if all(free + index.travel(leg.run.machine, each.source or "") <= last_start(each) for each in needed):
                vehicles = *state.vehicles[:n], (free, leg.run.machine), *state.vehicles[n + 1 :]
                yield _State(state.waste + lost[n], vehicles, rest, reached, (state, at, n))


def _routes(legs: Sequence[Leg], state: _State) -> Routes:
    routes: Routes = [[] for _ in state.vehicles]
    while state.last:
        state, at, vehicle = state.last
        routes[vehicle].append(legs[at])
    return [route[::-1] for route in routes if route]
