"""Fees for starting early and ending late on a machine, which the machine earns by being on so early and so late.

With prices for time alone, a machine may be on half the time for two operations that each come half the time, and so
never idle. Fees hold it to each operation by itself: whenever one has begun, the machine must have been switched on.
"""

from typing import NamedTuple

import numpy as np

from hybridfjsp.heuristics.kernels.compiling import Array, inlined, kernel

STARTS, ENDS = 0, 1
MEMORY, FRESH = 0.9, 0.3  # of the running mean of an excess, and the weight of the last one beside it


class Fees(NamedTuple):
    """The horizon is cut into periods. Fees never rise with the start, and never fall with the end."""

    period: Array  # by cell
    first_cell: Array  # by period
    machine: Array  # by visit
    due: Array  # by side, visit and period
    earned: Array  # by side, machine and period: what is due from all visits
    taken: Array  # by side and visit: the period in which the cheapest route starts or ends it, or -1
    switched: Array  # by side and machine: the period in which it is switched on or off, or -1


def no_fees(machine: Array, machines: int, cells: int, periods: int) -> Fees:
    period = np.arange(cells) * periods // cells
    return Fees(
        period,
        np.searchsorted(period, np.arange(periods + 1)),
        machine,
        np.zeros((2, len(machine), periods), np.int32),
        np.zeros((2, machines, periods), np.int32),
        np.zeros((2, len(machine)), np.int64),
        np.zeros((2, machines), np.int64),
    )


@kernel
def set_fees(fees: Fees, rises: Array, pays: Array, scale: float) -> None:
    """A start pays the rises of its period and all later ones; an end those of its period and all earlier ones."""
    periods = rises.shape[2]
    for side in range(2):
        for machine in range(fees.earned.shape[1]):
            fees.switched[side, machine] = -1
            for period in range(periods):
                fees.earned[side, machine, period] = 0
        for visit in range(len(fees.machine)):
            fees.taken[side, visit], total = -1, 0.0
            for count in range(periods):
                period = count if side == ENDS else periods - 1 - count
                total += rises[side, visit, period] * pays[visit]
                fees.due[side, visit, period] = np.int32(total * scale)
                fees.earned[side, fees.machine[visit], period] += fees.due[side, visit, period]


@inlined
def charge(fees: Fees, due: Array, costs: Array, low: int, high: int) -> None:
    """Adds one side's fees of a visit to its costs, from one cell to another."""
    for period in range(len(due)):
        fee = due[period]
        if fee > 0:
            begin, end = max(low, fees.first_cell[period]), min(high + 1, fees.first_cell[period + 1])
            cells = costs[begin : max(begin, end)]
            for cell in range(len(cells)):
                cells[cell] += fee


@kernel
def move_fees(fees: Fees, rises: Array, drift: Array, strides: Array) -> None:
    """Up where a visit lies outside its machine's time of being on, and down where the machine is on without it."""
    periods = rises.shape[2]
    for side in range(2):
        sign = 1 if side == ENDS else -1
        for visit in range(len(fees.machine)):
            taken, switched = fees.taken[side, visit], fees.switched[side, fees.machine[visit]]
            pays, earns = sign * taken if taken >= 0 else -periods, sign * switched if switched >= 0 else -periods
            own, mean, stride = rises[side, visit], drift[side, visit], strides[visit]
            for period in range(periods):
                excess = (1.0 if sign * period <= pays else 0.0) - (1.0 if sign * period <= earns else 0.0)
                mean[period] += (1 - MEMORY) * (excess - mean[period])
                own[period] = max(0.0, own[period] + stride * (mean[period] + FRESH * (excess - mean[period])))
