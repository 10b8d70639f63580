"""Each job's cheapest way through machines, speeds and start times, if it pays for the machine time that it holds.

The tables hold 32-bit integers, so that a processor works on many at once. Costs are rounded down, and stop at FAR.
"""

from typing import NamedTuple

import numpy as np

from hybridfjsp.heuristics.kernels.compiling import Array, inlined, kernel, step
from hybridfjsp.heuristics.pricing.fees import ENDS, STARTS, Fees, charge

FAR = 2**29
PARTS = 16  # of a cell, in which the rest of a rounded time is counted


class Ranges(NamedTuple):
    """Whatever starts in a cell from `low` to `high` ends `span` cells later."""

    low: Array
    high: Array
    span: Array


class Routes(NamedTuple):
    """A time of t ticks counts as `(t + bias) // width` cells. Times are in cells, unless they are named ticks."""

    width: int
    bias: int
    horizon_ticks: int
    trip_cost: float  # of a tick
    trip_ticks: Array  # the last column, of zeros, leads out of the shop
    job_first: Array
    job_weight: Array
    due_ticks: Array
    wait_ticks: Array  # by operation, as are the next four
    first_visit: Array
    shortest: Array
    first_end: Array
    tail: Array
    machine: Array  # by visit, as are the next five
    row: Array  # of the prices that it pays
    setup: Array
    first_start: Array
    last_start: Array
    first_mode: Array
    cost: Array  # by mode, as are the next three; 0 or more
    rest: Array  # what rounding took from its time, in PARTS
    first_range: Array
    last_range: Array


class Tariff(NamedTuple):
    """By row and cell: the price of all time before the cell, and of one of its PARTS. A cost of 1 is `scale` here."""

    before: Array
    part: Array
    scale: float
    fees: Fees


class Tables(NamedTuple):
    done: Array  # by visit of one job: the least cost of having ended it by each cell
    arrival: Array
    paid: Array  # by job; the last call's tells how far past its due date to look


@kernel
def route_jobs(
    routes: Routes, ranges: Ranges, tariff: Tariff, tables: Tables, is_open: bool, excess: Array, curve: Array
) -> None:
    """Adds the cells held to `excess`, and to `curve` the least cost of ending by each cell, and at any time."""
    last, out = len(curve) - 2, routes.trip_ticks.shape[1] - 1
    for job in range(len(routes.job_weight)):
        first, final = routes.job_first[job], routes.job_first[job + 1] - 1
        weight, due = routes.job_weight[job], routes.due_ticks[job]
        soonest = routes.first_end[final] + routes.tail[final]
        allowance = 1.2 * tables.paid[job]
        while True:
            deadline = last
            if weight > 0:
                deadline = int(min(float(last), max(float(soonest), (due + allowance / weight) / routes.width) + 2))
            for operation in range(first, final + 1):
                _advance(routes, ranges, tariff, tables, operation, first, deadline)
            _arrive(routes, tariff, tables, final, first, out, soonest, deadline)
            # To end past the deadline costs at least the lateness.
            beyond = weight * max(0, min((deadline + 1) * routes.width, routes.horizon_ticks + 1) - due)
            least, end = FAR / tariff.scale, -1
            for cell in range(soonest, deadline + 1):
                cost = tables.arrival[cell] / tariff.scale + weight * max(0, cell * routes.width - due)
                if cost < least:
                    least, end = cost, cell
            if least <= beyond or deadline == last:
                break
            allowance = min(least, 3 * beyond + weight * routes.width)
        running = FAR / tariff.scale
        for cell in range(last + 1):
            if soonest <= cell <= deadline:
                cost = tables.arrival[cell] / tariff.scale + weight * max(0, cell * routes.width - due)
                running = min(running, cost)
            curve[cell] += running
        curve[last + 1] += min(least, beyond)
        tables.paid[job] = min(least, beyond) if is_open else least
        if is_open and beyond < least:
            end = -1
        _trace(routes, ranges, tariff, tables, first, final, end, excess)


@inlined
def _units(cost: float, tariff: Tariff) -> np.int32:
    return np.int32(min(cost * tariff.scale, FAR))


@inlined
def _leg(routes: Routes, tariff: Tariff, operation: int, visit: int, machine: int) -> tuple[int, np.int32]:
    """The cells and the cost from the end of a visit to the next machine."""
    trip = routes.trip_ticks[routes.machine[visit], machine]
    return (routes.wait_ticks[operation] + trip + routes.bias) // routes.width, _units(trip * routes.trip_cost, tariff)


@step
def _arrive(
    routes: Routes, tariff: Tariff, tables: Tables, operation: int, first: int, machine: int, low: int, high: int
) -> None:
    """The least cost of being at a machine by each cell, after this operation."""
    arrival = tables.arrival[low : max(low, high + 1)]
    for cell in range(len(arrival)):
        arrival[cell] = FAR * (operation >= first)
    if operation < first:
        return
    for visit in range(routes.first_visit[operation], routes.first_visit[operation + 1]):
        cells, cost = _leg(routes, tariff, operation, visit, machine)
        begin = max(low, routes.first_end[operation] + cells)
        target, done = arrival[begin - low :], tables.done[visit - routes.first_visit[first]][begin - cells :]
        for cell in range(len(target)):
            target[cell] = min(target[cell], np.int32(done[cell] + cost))


@step
def _advance(
    routes: Routes, ranges: Ranges, tariff: Tariff, tables: Tables, operation: int, first: int, deadline: int
) -> None:
    first_end, last_end = routes.first_end[operation], deadline - routes.tail[operation]
    for visit in range(routes.first_visit[operation], routes.first_visit[operation + 1] if last_end >= 0 else 0):
        before, part = tariff.before[routes.row[visit]], tariff.part[routes.row[visit]]
        low, high = routes.first_start[visit], min(routes.last_start[visit], last_end - routes.shortest[operation])
        _arrive(routes, tariff, tables, operation - 1, first, routes.machine[visit], low, high)
        charge(tariff.fees, tariff.fees.due[STARTS, visit], tables.arrival, low, high)
        done = tables.done[visit - routes.first_visit[first]]
        ends, until = done[first_end : last_end + 1], before[first_end:]
        for cell in range(len(ends)):
            ends[cell] = FAR
        for mode in range(routes.first_mode[visit], routes.first_mode[visit + 1]):
            cost, rest = _units(routes.cost[mode], tariff), np.int32(routes.rest[mode])
            for at in range(routes.first_range[mode], routes.last_range[mode]):
                span = ranges.span[at]
                begin, end = max(low, ranges.low[at]), min(high, ranges.high[at], last_end - span)
                if begin <= end:
                    target, arrival = done[begin + span : end + span + 1], tables.arrival[begin:]
                    spared, parts = before[begin - routes.setup[visit] :], part[begin:]
                    for cell in range(len(target)):
                        offer = np.int32(arrival[cell] - spared[cell] + cost + rest * parts[cell])
                        target[cell] = min(target[cell], offer)
                elif begin > high:
                    break
        charge(tariff.fees, tariff.fees.due[ENDS, visit], done, first_end, last_end)
        least = np.int32(FAR)
        for cell in range(len(ends)):
            least = min(least, np.int32(ends[cell] + until[cell]))
            ends[cell] = least


@step
def _came_from(
    routes: Routes, tariff: Tariff, tables: Tables, operation: int, first: int, machine: int, cell: int
) -> tuple[int, int, int]:
    """What `_arrive` found for one cell: the cost, the visit, and the cell by which that had ended."""
    if operation < first:
        return 0, -1, -1
    least, best, end = FAR, -1, -1
    for visit in range(routes.first_visit[operation], routes.first_visit[operation + 1]):
        cells, cost = _leg(routes, tariff, operation, visit, machine)
        if cell - cells >= routes.first_end[operation]:
            offer = tables.done[visit - routes.first_visit[first], cell - cells] + cost
            if offer < least:
                least, best, end = offer, visit, cell - cells
    return least, best, end


@step
def _trace(
    routes: Routes, ranges: Ranges, tariff: Tariff, tables: Tables, first: int, final: int, cell: int, excess: Array
) -> None:
    machine, fees = routes.trip_ticks.shape[1] - 1, tariff.fees
    for operation in range(final, first - 1, -1):
        _, visit, end = _came_from(routes, tariff, tables, operation, first, machine, cell)
        least, chosen, cell = 2 * FAR, -1, -1
        if visit >= 0:
            done, row, machine = (
                tables.done[visit - routes.first_visit[first]],
                routes.row[visit],
                routes.machine[visit],
            )
            while end > routes.first_end[operation] and done[end - 1] == done[end]:
                end -= 1
            low, high = routes.first_start[visit], routes.last_start[visit]
            for mode in range(routes.first_mode[visit], routes.first_mode[visit + 1]):
                for at in range(routes.first_range[mode], routes.last_range[mode]):
                    start = end - ranges.span[at]
                    if max(low, ranges.low[at]) <= start <= min(high, ranges.high[at]):
                        offer = _came_from(routes, tariff, tables, operation - 1, first, machine, start)[0]
                        offer += _units(routes.cost[mode], tariff) + routes.rest[mode] * tariff.part[row, start]
                        offer -= tariff.before[row, start - routes.setup[visit]]
                        offer += fees.due[STARTS, visit, fees.period[start]]
                        if offer < least:
                            least, chosen, cell = offer, mode, start
        if chosen >= 0:
            fees.taken[STARTS, visit], fees.taken[ENDS, visit] = fees.period[cell], fees.period[end]
            for held in range(cell - routes.setup[visit], end):
                excess[row, held] += 1
            excess[row, cell] += routes.rest[chosen] / PARTS
