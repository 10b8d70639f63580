"""Turns a chromosome into a schedule: left to right, each operation as early as its machine and workpiece allow.

A chromosome is an array of three layers, each as long as the number of operations:
OS, job numbers, each as often as the job has operations; MA, each operation's option; SS, its speed level there.
Booked work ignores its genes. An operation that comes before one that feeds it is put off until just after the last.
Each workpiece takes the vehicle that can fetch it first, and work takes units as soon as enough of them are free.
"""

from typing import Any, NamedTuple

import numpy as np

from hybridfjsp.heuristics.kernels.compiling import INT, Array, fill, inlined, kernel, scratch, step
from hybridfjsp.heuristics.plans.packed import WHOLE_HORIZON, PackedShop, all_task_starts, switch_on
from hybridfjsp.heuristics.timing.bookings import NO_BOOKING
from hybridfjsp.heuristics.timing.calendars import Calendars
from hybridfjsp.heuristics.timing.links import PackedLinks, new_holdings, trips_made
from hybridfjsp.heuristics.timing.operations import unattended_time, working_time
from hybridfjsp.heuristics.timing.pins import (
    has_open_booking,
    is_booked,
    open_bookings,
    shown_makespan,
    take_any_booking,
    take_booking_before,
)
from hybridfjsp.heuristics.timing.setups import NO_OPERATION, setup_between
from hybridfjsp.heuristics.timing.waiting import fetch, follow_legs, hold, open_holdings, times
from hybridfjsp.models.ticks.plan import Plan, Values
from hybridfjsp.models.ticks.tick_shop import NEVER

OS, MA, SS = range(3)
GENE: Any = np.uint32
_NO_JOB = -1


class Timetable(NamedTuple):
    """The decoder's output, and its state on the way."""

    start: Array
    mode: Array
    task_start: Array
    next_operation: Array  # by job
    job_ready: Array
    job_place: Array
    machine_free: Array
    last_operation: Array  # by machine
    switched_on: Array
    switched_off: Array
    next_task: Array
    next_booking: Array
    overdue: Array  # one number: the most by which a pin or a window is missed
    holdings: Any  # None without links
    orders: Array  # with links: the operations as asked for, what each waits for, and as they are placed


def new_timetable(shop: PackedShop) -> Timetable:
    operations, jobs, machines = len(shop.first_option) - 1, len(shop.release), len(shop.idle_power)
    return Timetable(
        start=scratch(operations),
        mode=scratch(operations, np.uint32),
        task_start=scratch(len(shop.tasks.number)),
        next_operation=scratch(jobs, np.uint32),
        job_ready=scratch(jobs),
        job_place=scratch(jobs, np.uint32),
        machine_free=scratch(machines),
        last_operation=scratch(machines),
        switched_on=scratch(machines),
        switched_off=scratch(machines),
        next_task=scratch(machines, np.uint32),
        next_booking=scratch(machines),
        overdue=scratch(1),
        holdings=shop.links and new_holdings(shop.links),
        orders=np.zeros((3, operations if shop.links else 0), np.uint32),
    )


def decode_plan(shop: PackedShop, chromosome: Array) -> Plan:
    timetable = new_timetable(shop)
    makespan, energy, tardiness = decode(shop, chromosome, timetable)
    task_start = all_task_starts(shop.tasks, timetable.task_start)
    return Plan(
        timetable.mode.astype(np.int64),
        timetable.start,
        task_start,
        int(makespan),
        int(energy),
        int(tardiness),
        trips_made(shop.links, timetable.holdings),
    )


def encode(shop: PackedShop, mode: Array, start: Array) -> Array:
    """The chromosome with these modes, and the operations in the order of these starts."""
    order = np.lexsort((start + shop.mode_time[mode], start))
    option = np.searchsorted(shop.option_first_mode, mode, "right") - 1
    return np.array(
        [np.searchsorted(shop.job_first, order, "right") - 1, option, mode - shop.option_first_mode[option]], GENE
    )


@kernel
def decode(shop: PackedShop, chromosome: Array, timetable: Timetable) -> Values:
    """Fills the timetable with a feasible schedule, and returns its makespan, energy and tardiness."""
    _reset(shop, timetable)
    energy = shop.fixed_energy
    _put_off_unfed(shop.links, shop, timetable, chromosome[OS])
    for place in range(chromosome.shape[1]):
        job = _job_at(shop.links, timetable, chromosome, place)
        operation = timetable.next_operation[job]
        timetable.next_operation[job] = operation + 1
        if not is_booked(shop.calendars, operation):
            mode = GENE(shop.option_first_mode[chromosome[MA, operation]] + chromosome[SS, operation])
            energy += _place_bookings(shop.calendars, shop, timetable, INT(job), operation, mode)
            energy += _place(shop, timetable, job, operation, mode, True)
    energy += _place_bookings(shop.calendars, shop, timetable, INT(_NO_JOB), GENE(0), GENE(0))
    makespan = tardiness = 0
    for job in range(len(shop.due)):
        makespan = max(makespan, timetable.job_ready[job])
        tardiness += shop.weight[job] * max(0, timetable.job_ready[job] - shop.due[job])
    energy += makespan * shop.base_power + _close_machines(shop, timetable, makespan)
    return shown_makespan(shop.calendars, makespan, timetable.overdue[0]), energy, tardiness


@inlined
def _put_off_unfed(links: PackedLinks | None, shop: PackedShop, timetable: Timetable, jobs: Array) -> None:
    if links is None:
        return
    asked, order = timetable.orders[0], timetable.orders[2]
    for place, job in enumerate(jobs):
        asked[place] = timetable.next_operation[job]
        timetable.next_operation[job] += 1
    follow_legs(links, asked, timetable.orders[1], order)
    for job in range(len(shop.release)):
        timetable.next_operation[job] = shop.job_first[job]
        fill(asked[shop.job_first[job] : shop.job_first[job + 1]], job)
    for place, operation in enumerate(order):
        order[place] = asked[operation]


@inlined
def _job_at(links: PackedLinks | None, timetable: Timetable, chromosome: Array, place: int) -> int:
    if links is None:
        return chromosome[OS, place]
    return timetable.orders[2, place]


@inlined
def _setup(shop: PackedShop, timetable: Timetable, operation: int, mode: int) -> int:
    if not shop.setups.exist:
        return 0
    before = timetable.last_operation[shop.mode_machine[mode]]
    both_instant = shop.mode_time[mode] == 0 and shop.mode_time[timetable.mode[before]] == 0
    return setup_between(shop.setups, shop.mode_machine[mode], before, operation, both_instant)


@inlined
def _arrival(
    links: PackedLinks | None,
    shop: PackedShop,
    timetable: Timetable,
    job: int,
    operation: int,
    machine: int,
    for_good: bool,
) -> tuple[int, int]:
    """When an operation's workpieces can be at a machine, and the energy of bringing them."""
    if links is None:
        trip = shop.travel[timetable.job_place[job], machine]
        return max(timetable.job_ready[job] + trip, shop.not_before[operation]), trip * shop.transport_power
    arrival, loaded, empty = fetch(links, timetable.holdings, operation, machine, INT(0), bool(for_good))
    return max(arrival, shop.not_before[operation]), loaded * shop.transport_power + empty * links.empty_power


@inlined
def _place(shop: PackedShop, timetable: Timetable, job: int, operation: int, mode: int, may_serve: bool) -> int:
    """Returns the energy that it adds."""
    machine, time = shop.mode_machine[mode], shop.mode_time[mode]
    work = mode, machine, time, _setup(shop, timetable, operation, mode)
    arrival, energy = _arrival(shop.links, shop, timetable, job, operation, machine, True)
    may_serve = may_serve and not has_open_booking(shop.calendars, timetable.next_booking, machine)
    while True:
        free = timetable.machine_free[machine]
        begin, start, end = times(shop.links, shop.calendars, timetable.holdings, work, arrival, free)
        if timetable.next_task[machine] == shop.tasks.first[machine + 1] or not may_serve:
            break
        if not _serve(shop, timetable, machine, begin, end):
            break
    hold(shop.links, timetable.holdings, operation, mode, machine, (begin, start, end))
    if timetable.last_operation[machine] == NO_OPERATION:
        timetable.switched_on[machine] = begin
    timetable.start[operation], timetable.mode[operation], timetable.switched_off[machine] = start, mode, end
    timetable.job_ready[job], timetable.machine_free[machine] = end + shop.wait[operation], end
    timetable.job_place[job], timetable.last_operation[machine] = machine, operation
    attended = time - unattended_time(shop.calendars, mode, time, end)
    return energy + shop.mode_energy[mode] - attended * shop.idle_power[machine]


@inlined
def _place_bookings(
    calendars: Calendars | None, shop: PackedShop, timetable: Timetable, job: int, operation: int, mode: int
) -> int:
    """Those that must come before an operation in a mode; without a job, all that are open. Returns their energy."""
    if calendars is None:
        return 0
    return _take_bookings(calendars, shop, timetable, job, operation, mode) if len(calendars.bookings.entry) else 0


@step
def _take_bookings(
    calendars: Calendars, shop: PackedShop, timetable: Timetable, job: int, operation: int, mode: int
) -> int:
    energy, machine, time = 0, INT(shop.mode_machine[mode]), shop.mode_time[mode]
    while True:
        if job == _NO_JOB:
            booking = take_any_booking(calendars, timetable.next_booking)
        else:
            work = mode, shop.mode_machine[mode], time, _setup(shop, timetable, operation, mode)
            arrival = _arrival(shop.links, shop, timetable, GENE(job), operation, work[1], False)[0]
            end = times(shop.links, calendars, timetable.holdings, work, arrival, timetable.machine_free[machine])[2]
            before = INT(operation) - 1 if operation > shop.job_first[job] else len(timetable.start)
            wanted = INT(operation), before, INT(mode), machine, time, end
            booking = take_booking_before(calendars, shop.links, shop.setups, timetable.next_booking, wanted)
        if booking == NO_BOOKING:
            return energy
        entry = calendars.bookings.entry[booking]
        if entry.node >= len(timetable.start):
            _serve(shop, timetable, entry.machine, NEVER, NEVER)
        else:
            energy += _place(shop, timetable, GENE(entry.job), GENE(entry.node), GENE(entry.mode), False)
            overdue = timetable.machine_free[entry.machine] - shop.must_end[entry.mode]
            timetable.overdue[0] = max(timetable.overdue[0], overdue)


@inlined
def _reset(shop: PackedShop, timetable: Timetable) -> None:
    open_bookings(shop.calendars, timetable.next_booking)
    open_holdings(shop.links, timetable.holdings)
    timetable.overdue[0] = 0
    for job in range(len(shop.release)):
        timetable.next_operation[job] = shop.job_first[job]
        timetable.job_ready[job] = shop.release[job]
        timetable.job_place[job] = shop.origin[job]
    for machine in range(len(shop.idle_power)):
        timetable.machine_free[machine] = timetable.switched_on[machine] = shop.ready[machine]
        timetable.last_operation[machine], timetable.switched_off[machine] = NO_OPERATION, shop.ready[machine]
        timetable.next_task[machine] = shop.tasks.first[machine]


@inlined
def _serve(shop: PackedShop, timetable: Timetable, machine: int, needed_from: int, needed_until: int) -> bool:
    """Places the machine's next task if it fits the idle gap before an operation, or the operation would make it late.

    Invariant: the machine is free no later than the latest start of its next task.
    """
    tasks, task = shop.tasks, timetable.next_task[machine]
    mode, free = len(shop.mode_time) + task, timetable.machine_free[machine]
    work = mode, machine, tasks.duration[task], INT(0)
    _, start, end = times(shop.links, shop.calendars, timetable.holdings, work, tasks.earliest[task], free)
    if end > needed_from and needed_until <= tasks.latest[task]:
        return False
    hold(shop.links, timetable.holdings, len(timetable.start) + task, mode, machine, (start, start, end))
    timetable.overdue[0] = max(timetable.overdue[0], start - tasks.latest[task])
    timetable.task_start[task], timetable.machine_free[machine], timetable.next_task[machine] = start, end, task + 1
    return True


@step
def _close_machines(shop: PackedShop, timetable: Timetable, makespan: int) -> int:
    """Places the tasks that are still open. Returns the idle power drawn while machines are on and not maintained."""
    tasks, energy = shop.tasks, 0
    for machine in range(len(shop.idle_power)):
        on = switch_on(shop.idle_policy, shop.ready[machine], shop.standby[machine], timetable.switched_on[machine])
        used = timetable.last_operation[machine] != NO_OPERATION
        off = makespan if shop.idle_policy == WHOLE_HORIZON else timetable.switched_off[machine]
        while timetable.next_task[machine] < tasks.first[machine + 1]:
            _serve(shop, timetable, machine, NEVER, NEVER)
        running = working_time(shop.calendars, machine, on, off) + used * max(0, shop.standby[machine])
        for task in range(tasks.first[machine], tasks.first[machine + 1]):
            start = timetable.task_start[task]
            running -= working_time(shop.calendars, machine, max(start, on), min(start + tasks.duration[task], off))
        energy += running * shop.idle_power[machine]
    return energy
