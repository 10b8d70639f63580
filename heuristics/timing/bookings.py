"""Work that must keep its time: operations with a pinned start, the earlier ones of their jobs, and the maintenance
before these on their machines.

A plan is built around it. Whatever is placed next leaves room for every booking that is still open to start by its
booked time, and a booking is placed only when other work would take that room, or needs its workpiece.
"""

from typing import NamedTuple

import numpy as np

from hybridfjsp.heuristics.kernels.compiling import Array, inlined
from hybridfjsp.models.shop.parts import WHEN_CLOSED
from hybridfjsp.models.ticks.tick_shop import TickShop

NO_BOOKING = -1

# `operation` is the first booked one from here on, and `free` the end of a task directly before that.
_FIELDS = ("node", "mode", "machine", "start", "end", "time", "job", "job_before", "operation", "free")


class Bookings(NamedTuple):
    entry: Array  # machine by machine, in order
    first: Array  # by machine
    of_operation: Array  # empty where nothing is booked


def pack_bookings(shop: TickShop, tasks: Array) -> Bookings:
    """`tasks` are those with a window, in the order of their nodes."""
    rows = _in_order(shop, tasks)
    entry = np.zeros(len(rows), [(name, np.int64) for name in _FIELDS]).view(np.recarray)
    of_operation = np.full(shop.operation_count * bool(rows), NO_BOOKING)
    for place, (machine, start, end, node, mode, time) in enumerate(rows):
        entry[place] = node, mode, machine, start, end, time, 0, NO_BOOKING, place, 0
        if node < shop.operation_count:
            of_operation[node], entry[place].job = place, shop.operation_job[node]
    for place in reversed(range(len(rows))):
        own = entry[place]
        if own.node >= shop.operation_count:
            own.operation, own.free = entry[place + 1].operation, max(own.end, entry[place + 1].free)
        elif own.node > shop.job_first[own.job]:
            own.job_before = of_operation[own.node - 1]
    return Bookings(entry, np.searchsorted(entry.machine, np.arange(shop.machine_count + 1)), of_operation)


def _in_order(shop: TickShop, tasks: Array) -> list[tuple[int, ...]]:
    if shop.bookings is None:
        return []
    modes, starts, task_starts, _ = shop.bookings
    rows: list[tuple[int, ...]] = []
    for node in np.flatnonzero(modes >= 0).tolist():
        mode, start = int(modes[node]), int(starts[node])
        machine, time = int(shop.mode_machine[mode]), int(shop.mode_time[mode])
        end = shop.availability[machine].end(WHEN_CLOSED[shop.mode_rule[mode]], start, time)
        rows.append((machine, start, end, node, mode, time))
    last = {row[0]: row for row in sorted(rows)}
    for place, task in enumerate(tasks.tolist()):
        machine, start, time = int(shop.task_machine[task]), int(task_starts[task]), int(shop.task_duration[task])
        row = machine, start, start + time, shop.operation_count + place, len(shop.modes) + place, time
        if machine in last and row < last[machine]:
            rows.append(row)
    return sorted(rows)


@inlined
def booking_of(bookings: Bookings, operation: int) -> int:
    return bookings.of_operation[operation] if operation < len(bookings.of_operation) else NO_BOOKING


@inlined
def is_open(bookings: Bookings, next_booking: Array, booking: int) -> bool:
    """`next_booking` holds each machine's first that has not been placed."""
    return booking != NO_BOOKING and booking >= next_booking[bookings.entry[booking].machine]


@inlined
def take_toward(bookings: Bookings, next_booking: Array, wanted: int) -> int:
    """An open booking that waits for no other: the wanted one, or one that must come before it."""
    while True:
        entry = bookings.entry[wanted]
        if next_booking[entry.machine] < wanted:
            wanted = next_booking[entry.machine]
        elif is_open(bookings, next_booking, entry.job_before):
            wanted = entry.job_before
        else:
            next_booking[entry.machine] += 1
            return wanted
