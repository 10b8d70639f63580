"""The shop as the kernels read it."""

from typing import NamedTuple

import numpy as np

from hybridfjsp.heuristics.kernels.compiling import Array, inlined
from hybridfjsp.heuristics.timing.calendars import Calendars, pack_calendars
from hybridfjsp.heuristics.timing.links import PackedLinks, pack_links
from hybridfjsp.heuristics.timing.setups import Setups
from hybridfjsp.models.shop.parts import IDLE_POLICIES, WHEN_CLOSED
from hybridfjsp.models.ticks.tick_shop import NEVER, TickShop

LATE = 2**60  # later than any time, with room to add to it
BETWEEN_OPERATIONS, WHOLE_HORIZON = IDLE_POLICIES.index("between_operations"), IDLE_POLICIES.index("whole_horizon")


class Tasks(NamedTuple):
    """Maintenance with a real window, machine by machine in a feasible order.

    Latest starts are tightened backwards, so a task that starts in time never pushes a later one out of its window.
    """

    first: Array  # by machine
    earliest: Array
    latest: Array
    duration: Array
    number: Array  # its index in the instance
    listed_start: Array  # by that index: the earliest start, which is the start of all fixed downtime


class PackedShop(NamedTuple):
    """An option is an operation on one machine; its modes are that machine's speed levels."""

    job_first: Array
    release: Array
    due: Array
    weight: Array
    origin: Array  # by job: its first row of `travel`
    not_before: Array  # by operation, like the next two
    wait: Array
    first_option: Array
    option_first_mode: Array
    mode_machine: Array
    mode_time: Array
    mode_energy: Array
    must_end: Array  # by mode: as it would at its pinned start
    travel: Array  # the last row is the origin
    idle_power: Array
    ready: Array  # by machine, like the next; see `Past`
    standby: Array
    tasks: Tasks
    setups: Setups
    calendars: Calendars | None
    links: PackedLinks | None
    idle_policy: int
    transport_power: int
    base_power: int
    fixed_energy: int


def pack_shop(shop: TickShop, task_order: list[list[int]]) -> PackedShop:
    option = shop.mode_operation * shop.machine_count + shop.mode_machine
    option_first_mode = np.flatnonzero(np.diff(option, prepend=-1, append=-1))
    tasks = _pack_tasks(shop, task_order)
    return PackedShop(
        job_first=shop.job_first,
        release=shop.release,
        due=shop.due,
        weight=shop.weight,
        origin=shop.origin,
        not_before=shop.not_before,
        wait=shop.wait,
        first_option=np.searchsorted(option_first_mode, shop.mode_first),
        option_first_mode=option_first_mode,
        mode_machine=shop.mode_machine.astype(np.uint32),
        mode_time=shop.mode_time,
        mode_energy=shop.mode_energy,
        must_end=_pinned_ends(shop),
        travel=shop.travel,
        idle_power=shop.idle_power,
        ready=shop.ready,
        standby=shop.standby,
        tasks=tasks,
        setups=Setups(
            shop.has_setups,
            shop.setup_time,
            shop.setup_table,
            shop.first_family,
            shop.family,
            shop.own_setup,
            shop.family_rank,
        ),
        calendars=pack_calendars(shop, tasks.number),
        links=pack_links(shop, tasks.number),
        idle_policy=IDLE_POLICIES.index(shop.instance.idle_policy),
        transport_power=shop.transport_power,
        base_power=shop.base_power,
        fixed_energy=shop.fixed_energy,
    )


def _pinned_ends(shop: TickShop) -> Array:
    """-1 for a mode that cannot start then."""
    ends, starts = np.full(len(shop.modes), LATE), shop.pinned_start[shop.mode_operation]
    for mode in np.flatnonzero(starts >= 0).tolist():
        machine, rule = shop.mode_availability[mode], WHEN_CLOSED[shop.mode_rule[mode]]
        start, time = int(starts[mode]), int(shop.mode_time[mode])
        ends[mode] = machine.end(rule, start, time) if machine.first_start(rule, start, time) == start else -1
    return ends


def _pack_tasks(shop: TickShop, task_order: list[list[int]]) -> Tasks:
    latest = shop.task_latest.copy()
    for order in task_order:
        limit = NEVER
        for task in reversed(order):
            duration = int(shop.task_duration[task])
            window = int(shop.task_earliest[task]), min(int(latest[task]), limit - duration)
            latest[task] = limit = max(last for _, last in shop.task_periods[task].starts(duration, *window))
    number = np.array([task for order in task_order for task in order], np.int64)
    first = np.cumsum([0, *map(len, task_order)])
    return Tasks(
        first, shop.task_earliest[number], latest[number], shop.task_duration[number], number, shop.task_earliest
    )


def all_task_starts(tasks: Tasks, starts: Array) -> Array:
    """In the instance's order, with the fixed downtime."""
    listed = tasks.listed_start.copy()
    listed[tasks.number] = starts
    return listed


@inlined
def switch_on(idle_policy: int, ready: int, standby: int, first_use: int) -> int:
    """From when a machine that does some work draws idle power."""
    return first_use if idle_policy == BETWEEN_OPERATIONS and standby < 0 else ready
