"""Work that must keep its time: operations with a pinned start and all that goes into them, maintenance that needs a
crew, and the maintenance before any of these on its machine.

A plan is built around it. Whatever is placed next leaves room for every booking that is still open to start by its
booked time, and a booking is placed only when other work would take that room, or needs its workpiece.
"""

from typing import NamedTuple

import numpy as np

from hybridfjsp.heuristics.kernels.compiling import Array, inlined
from hybridfjsp.heuristics.timing.links import FLEET_BIT, masks
from hybridfjsp.models.shop.parts import WHEN_CLOSED
from hybridfjsp.models.ticks.tick_shop import TickShop

NO_BOOKING = -1

# A booking is placed after the one `before` it, and that on its machine. `operation` is the first booked one from here
# on, and `free` the end of a task directly before that.
_FIELDS = ("node", "mode", "machine", "start", "end", "time", "job", "before", "operation", "free")


class Bookings(NamedTuple):
    entry: Array  # machine by machine, in order
    first: Array  # by machine
    of_operation: Array  # empty where nothing is booked
    claim: Array  # on pools and the fleet, by the time `since` which a booking may need those in its `mask`
    claimed: int  # all their masks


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
            following = entry[place + 1] if place + 1 < len(rows) and entry[place + 1].machine == own.machine else None
            own.operation = NO_BOOKING if following is None else following.operation
            own.free = max(own.end, 0 if following is None else following.free)
        elif own.node > shop.job_first[own.job]:
            own.before = of_operation[own.node - 1]
    if shop.links:  # any may wait for any other, so they keep one order
        order = np.lexsort((_ranks(shop)[entry.node.clip(max=shop.operation_count)], entry.end, entry.start))
        entry.before[order] = np.append(NO_BOOKING, order)[:-1]
    first, claim = np.searchsorted(entry.machine, np.arange(shop.machine_count + 1)), _claims(shop, entry, tasks)
    return Bookings(entry, first, of_operation, claim, int(np.bitwise_or.reduce(claim["mask"])))


def _claims(shop: TickShop, entry: Array, tasks: Array) -> Array:
    rows: list[tuple[int, int, int]] = []
    if (links := shop.links) and shop.bookings:
        mask, trips, longest_setup = masks(links.pools), shop.bookings.trips, int(shop.setup_time.max())
        for booking, (node, mode, machine, start, *_) in enumerate(entry.tolist()):
            if node >= shop.operation_count:
                rows.append((start, mask[links.pools.of_task[tasks[node - shop.operation_count]]], booking))
                continue
            rows.append((start, mask[links.pools.of_mode[mode]], booking))
            rows.append((start - longest_setup - shop.own_setup[node], mask[links.pools.of_setup[machine]], booking))
            if links.fleet and trips:
                leaves = trips.start[links.legs.first[node] : links.legs.first[node + 1]].min(initial=start)
                rows.append((leaves - links.fleet.empty.max(), 1 << FLEET_BIT, booking))
    fields = [(name, np.int64) for name in ("since", "mask", "booking")]
    return np.array(sorted(row for row in rows if row[1]), fields).view(np.recarray)


def _in_order(shop: TickShop, tasks: Array) -> list[tuple[int, ...]]:
    if shop.bookings is None:
        return []
    modes, starts, task_starts, _ = shop.bookings
    rows: list[tuple[int, ...]] = []
    for node in np.flatnonzero(modes >= 0).tolist():
        mode, start = int(modes[node]), int(starts[node])
        machine, time = int(shop.mode_machine[mode]), int(shop.mode_time[mode])
        end = shop.mode_availability[mode].end(WHEN_CLOSED[shop.mode_rule[mode]], start, time)
        rows.append((machine, start, end, node, mode, time))
    of_tasks: list[tuple[int, ...]] = []
    for place, task in enumerate(tasks.tolist()):
        machine, start, time = int(shop.task_machine[task]), int(task_starts[task]), int(shop.task_duration[task])
        row = machine, start, start + time, shop.operation_count + place, len(shop.modes) + place, time
        (rows if shop.links and shop.links.pools.of_task[task] else of_tasks).append(row)
    rank = _ranks(shop)

    def place_of(row: tuple[int, ...]) -> tuple[int, ...]:
        return *row[:3], rank[min(row[3], shop.operation_count)], row[3]

    last = {row[0]: place_of(row) for row in sorted(rows, key=place_of)}
    return sorted([*rows, *(row for row in of_tasks if place_of(row) < last.get(row[0], ()))], key=place_of)


def _ranks(shop: TickShop) -> Array:
    """By operation, and then for any task: rising along every leg."""
    return np.append(np.argsort(shop.feeding_order), shop.operation_count)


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
        elif is_open(bookings, next_booking, entry.before):
            wanted = entry.before
        else:
            next_booking[entry.machine] += 1
            return wanted
