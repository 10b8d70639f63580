"""What work waits for besides its machine: its workpieces, the vehicles that bring them, and the units that it needs.

Each is a predecessor like that on the machine. A vehicle or a unit is free from the end of the last work that took it,
so all that is timed in any order that follows the legs is feasible. Without links (None), only the machine is left.
"""

import numpy as np

from hybridfjsp.heuristics.kernels.compiling import INT, Array, copy_into, inlined, kernel, step
from hybridfjsp.heuristics.timing.calendars import Calendars
from hybridfjsp.heuristics.timing.links import Holdings, PackedLinks
from hybridfjsp.heuristics.timing.operations import earliest, earliest_with_setters, held_from, setup_begin
from hybridfjsp.models.calendar.open_time import FOREVER
from hybridfjsp.models.ticks.links import NO_VEHICLE, OUTSIDE


@inlined
def open_holdings(links: PackedLinks | None, holdings: Holdings) -> None:
    if links is None:
        return
    copy_into(holdings.busy, links.fresh)
    holdings.turns[0] = 0


@step
def fetch(
    links: PackedLinks, holdings: Holdings, node: int, machine: int, wanted: int, for_good: bool
) -> tuple[int, int, int]:
    """`arrival_of` by the best vehicles. Like `times` and `hold`, it is for callers that should compile quickly."""
    return arrival_of(links, holdings, node, machine, (wanted, INT(0)), for_good)


@inlined
def arrival_of(
    links: PackedLinks, holdings: Holdings, node: int, machine: int, wanted: tuple[int, int], for_good: bool
) -> tuple[int, int, int]:
    """When all of a node's workpieces are at a machine, and the loaded and the empty travel that this takes.

    `wanted` is a time before which an arrival gains nothing, and the vehicle from 1, or 0 for the best.
    """
    arrival = loaded = empty = 0
    stands = holdings.busy
    if links.vehicles and not for_good:
        stands = holdings.trial
        copy_into(stands, holdings.busy[: len(stands)])
    for number in range(links.leg_first[node], links.leg_first[node + 1]):
        leg = links.leg[number]
        place, ready = np.uint64(leg.place), leg.ready
        if leg.source != OUTSIDE:
            place, ready = np.uint64(holdings.at[np.uint64(leg.source)]), holdings.leaves[np.uint64(leg.source)]
        trip = links.travel[place, machine]
        if links.vehicles:
            vehicle = NO_VEHICLE
            if place != machine and INT(place) != links.nowhere:
                vehicle = (
                    wanted[1] - 1 if wanted[1] else _best_vehicle(links, stands, place, max(ready, wanted[0] - trip))
                )
                own = np.uint64(2 * vehicle)
                drive = links.empty[np.uint64(stands[own + np.uint64(1)]), place]
                ready, empty = max(ready, stands[own] + drive), empty + drive
                stands[own], stands[own + np.uint64(1)] = ready + trip, machine
            if for_good:
                holdings.turns[0] += 1
                holdings.trip[number, 0], holdings.trip[number, 1] = ready, vehicle
                holdings.trip[number, 2] = holdings.turns[0]
        arrival, loaded = max(arrival, ready + trip), loaded + trip
    return arrival, loaded, empty


@inlined
def _best_vehicle(links: PackedLinks, stands: Array, place: np.uint64, ready: int) -> int:
    """The one that is there first. Of those that are there in time, the one that is free last."""
    best, least = 0, (FOREVER, 0)
    for vehicle in range(links.vehicles):
        free = stands[np.uint64(2 * vehicle)]
        key = max(ready, free + links.empty[np.uint64(stands[np.uint64(2 * vehicle + 1)]), place]), -free
        if key < least:
            best, least = vehicle, key
    return best


@inlined
def times(
    links: PackedLinks | None,
    calendars: Calendars | None,
    holdings: Holdings,
    work: tuple[int, int, int, int],
    arrival: int,
    free: int,
) -> tuple[int, int, int]:
    """The earliest begin of the setup, start and end. `work` is a mode, its machine, its time and the setup."""
    mode, machine, time, setup = work
    if links is None:
        start, end = earliest(calendars, mode, time, arrival, free, setup)
        return held_from(calendars, mode, start, setup), start, end
    return _earliest_span(links, calendars, holdings, (INT(mode), INT(machine), time, INT(setup)), arrival, free)


@inlined
def earliest_span(
    links: PackedLinks,
    calendars: Calendars | None,
    holdings: Holdings,
    work: tuple[int, int, int, int],
    arrival: int,
    free: int,
) -> tuple[int, int, int]:
    mode, machine, time, setup = work
    needs, setters = links.mode_needs[mode] * (time > 0), links.setup_needs[machine] * (setup > 0)
    arrival, free = _units_free(links, holdings, needs, arrival), _units_free(links, holdings, setters, free)
    while True:
        start, end = earliest_with_setters(calendars, work, arrival, free)
        begin = setup_begin(calendars, work, start)
        if not len(links.reserved):
            return begin, start, end
        later_start = _clear_of_reserved(links, holdings, needs, start, end)
        later_begin = _clear_of_reserved(links, holdings, setters, begin, start)
        if later_begin > begin:
            free = later_begin
        elif later_start > start:
            arrival = later_start
        else:
            return begin, start, end


@step
def _earliest_span(
    links: PackedLinks,
    calendars: Calendars | None,
    holdings: Holdings,
    work: tuple[int, int, int, int],
    arrival: int,
    free: int,
) -> tuple[int, int, int]:
    return earliest_span(links, calendars, holdings, work, arrival, free)


@inlined
def _units_free(links: PackedLinks, holdings: Holdings, needs: int, time: int) -> int:
    for number in range(links.need_first[needs], links.need_first[needs + 1]):
        time = max(time, holdings.busy[np.uint64(links.need[number].first + links.need[number].units - 1)])
    return time


@step
def _clear_of_reserved(links: PackedLinks, holdings: Holdings, needs: int, begin: int, end: int) -> int:
    """`begin`, or the next time to try: work may overlap fixed downtime only if it leaves that its units."""
    for need in links.need[links.need_first[needs] : links.need_first[needs + 1]]:
        for stretch in links.reserved[need.first_reserved : need.stop_reserved]:
            if stretch.begin < end and begin < stretch.end:
                last = need.first + need.units + stretch.units - 1
                if last >= need.stop or holdings.busy[last] > begin:
                    return min(stretch.end, holdings.busy[last]) if last < need.stop else stretch.end
    return begin


@inlined
def hold(
    links: PackedLinks | None, holdings: Holdings, node: int, mode: int, machine: int, span: tuple[int, int, int]
) -> None:
    """Takes the units for work at the `times` that it was given."""
    if links is None:
        return
    _hold(links, holdings, INT(node), INT(mode), INT(machine), span)


@step
def _hold(
    links: PackedLinks, holdings: Holdings, node: int, mode: int, machine: int, span: tuple[int, int, int]
) -> None:
    take_units(links, holdings, node, mode, machine, span)


@inlined
def take_units(
    links: PackedLinks, holdings: Holdings, node: int, mode: int, machine: int, span: tuple[int, int, int]
) -> None:
    begin, start, end = span
    holdings.leaves[node], holdings.at[node] = end + links.wait[node], machine
    if begin < start:
        _take_from_pools(links, holdings.busy, links.setup_needs[machine], begin, start)
    if start < end:
        _take_from_pools(links, holdings.busy, links.mode_needs[mode], start, end)


@inlined
def _take_from_pools(links: PackedLinks, busy: Array, needs: int, since: int, until: int) -> None:
    """Those that came free last, which keeps the others for work that could be earlier."""
    for number in range(links.need_first[needs], links.need_first[needs + 1]):
        need = links.need[number]
        units, stop = np.uint64(need.units), np.uint64(need.stop)
        unit = np.uint64(need.first) + units
        while unit < stop and busy[unit] <= since:
            unit += np.uint64(1)
        while unit < stop and busy[unit] < until:
            busy[unit - units] = busy[unit]
            unit += np.uint64(1)
        for taken in range(unit - units, unit):
            busy[taken] = until


@kernel
def follow_legs(links: PackedLinks, asked: Array, waiting: Array, order: Array) -> None:
    """The nodes as asked for, but one that comes before a node that feeds it is put off until just after the last."""
    for node in asked:
        waiting[node] = 1
    for node in links.follower:
        waiting[node] += 1
    count = passed = 0
    for node in asked:
        waiting[node] -= 1
        if waiting[node] == 0:
            order[count] = node
            count += 1
        while passed < count:
            for other in links.follower[links.follower_first[order[passed]] : links.follower_first[order[passed] + 1]]:
                waiting[other] -= 1
                if waiting[other] == 0:
                    order[count] = other
                    count += 1
            passed += 1
