"""Each machine's best period of being switched on, if it earns the price of the time that it offers."""

from typing import NamedTuple

import numpy as np

from hybridfjsp.heuristics.kernels.compiling import Array, kernel, step
from hybridfjsp.heuristics.pricing.fees import ENDS, STARTS
from hybridfjsp.heuristics.pricing.routes import Ranges, Tariff


class Machines(NamedTuple):
    """A machine that is on from one cell to another pays `until[off] - since[on]` for idling all that time.

    If that period begins by `on_by` and ends from `off_from` on, a maintenance task lies inside it: surely by the first
    column, which counts for a task that loses earnings, and maybe by the second, which counts for one that gains.
    """

    since: Array
    until: Array
    first_task: Array
    credit: Array  # by task, as are the rest: the idling that it saves
    first_range: Array
    on_by: Array
    off_from: Array
    loss: Array  # the last three are scratch
    place: Array
    opening: Array  # by cell


@kernel
def offer_time(machines: Machines, ranges: Ranges, tariff: Tariff, excess: Array, curve: Array) -> None:
    """Takes the cells offered from `excess`, and from `curve` the most earned up to each cell, and up to any time."""
    last, unit, opening, fees = len(curve) - 2, 1 / tariff.scale, machines.opening, tariff.fees
    for machine in range(len(machines.since)):
        before, first, final = tariff.before[machine], machines.first_task[machine], machines.first_task[machine + 1]
        early, late = fees.earned[STARTS, machine], fees.earned[ENDS, machine]
        for task in range(first, final):
            _place(machines, ranges, before, unit, task)
        for cell in range(last + 1):
            opening[cell] = machines.since[machine, cell] + (early[fees.period[cell]] - before[cell]) * unit
        most, on, off, best = 0.0, 0, 0, 0
        for cell in range(last + 1):
            for task in range(first, final):
                inside = np.int64(machines.loss[task] < 0)
                if machines.off_from[task, inside] == cell:
                    for earlier in range(min(machines.on_by[task, inside], last) + 1):
                        opening[earlier] -= machines.loss[task]
                    for earlier in range(cell):
                        best = earlier if opening[earlier] > opening[best] else best
            best = cell if opening[cell] > opening[best] else best
            earned = opening[best] + (before[cell] + late[fees.period[cell]]) * unit - machines.until[machine, cell]
            if earned > most:
                most, on, off = earned, best, cell
            curve[cell] -= most
        curve[last + 1] -= most
        if most > 0:
            fees.switched[STARTS, machine], fees.switched[ENDS, machine] = fees.period[on], fees.period[off]
        for cell in range(on, off):
            excess[machine, cell] -= 1
        for task in range(first, final):
            inside, start = np.int64(machines.loss[task] < 0), machines.place[task]
            if on <= machines.on_by[task, inside] and off >= machines.off_from[task, inside]:
                for cell in range(start, min(start + ranges.span[machines.first_range[task]], last)):
                    excess[machine, cell] += 1


@step
def _place(machines: Machines, ranges: Ranges, before: Array, unit: float, task: int) -> None:
    last, least = len(before) - 1, np.inf
    for at in range(machines.first_range[task], machines.first_range[task + 1]):
        for start in range(min(ranges.low[at], last), min(ranges.high[at], last) + 1):
            loss = (before[min(start + ranges.span[at], last)] - before[start]) * unit - machines.credit[task]
            if loss < least:
                least, machines.place[task] = loss, start
    machines.loss[task] = least
