"""The shop as the kernels read it."""

from typing import NamedTuple

import numpy as np

from hybridfjsp.heuristics.compiling import Array, inlined
from hybridfjsp.models.parts import IDLE_POLICIES
from hybridfjsp.models.ticks import TickShop

BETWEEN_OPERATIONS, WHOLE_HORIZON = IDLE_POLICIES.index("between_operations"), IDLE_POLICIES.index("whole_horizon")
NO_OPERATION = -1


class Setups(NamedTuple):
    exist: bool
    time: Array  # by table, family before, family after
    table: Array  # by machine
    family: Array  # by operation
    family_rank: Array  # by operation: the place of its family's name in the alphabet


class Tasks(NamedTuple):
    """Maintenance, machine by machine in a feasible order.

    Latest starts are tightened backwards, so a task that starts in time never pushes a later one out of its window.
    """

    first: Array  # by machine
    earliest: Array
    latest: Array
    duration: Array
    number: Array  # its index in the instance


class PackedShop(NamedTuple):
    """An option is an operation on one machine; its modes are that machine's speed levels."""

    job_first: Array
    release: Array
    due: Array
    origin: Array  # by job: its first row of `travel`
    first_option: Array  # by operation
    option_first_mode: Array
    mode_machine: Array
    mode_time: Array
    mode_energy: Array
    travel: Array  # the last row is the origin
    idle_power: Array
    standby: Array  # by machine; see `Past`
    tasks: Tasks
    setups: Setups
    idle_policy: int
    transport_power: int
    base_power: int
    fixed_energy: int


def pack_shop(shop: TickShop, task_order: list[list[int]]) -> PackedShop:
    option = shop.mode_operation * shop.machine_count + shop.mode_machine
    option_first_mode = np.flatnonzero(np.diff(option, prepend=-1, append=-1))
    return PackedShop(
        job_first=shop.job_first,
        release=shop.release,
        due=shop.due,
        origin=shop.origin,
        first_option=np.searchsorted(option_first_mode, shop.mode_first),
        option_first_mode=option_first_mode,
        mode_machine=shop.mode_machine.astype(np.uint32),
        mode_time=shop.mode_time,
        mode_energy=shop.mode_energy,
        travel=shop.travel,
        idle_power=shop.idle_power,
        standby=shop.standby,
        tasks=_pack_tasks(shop, task_order),
        setups=Setups(shop.has_setups, shop.setup_time, shop.setup_table, shop.family, shop.family_rank),
        idle_policy=IDLE_POLICIES.index(shop.instance.idle_policy),
        transport_power=shop.transport_power,
        base_power=shop.base_power,
        fixed_energy=shop.fixed_energy,
    )


def _pack_tasks(shop: TickShop, task_order: list[list[int]]) -> Tasks:
    latest = shop.task_latest.copy()
    for order in task_order:
        for task, following in zip(order[-2::-1], order[:0:-1], strict=True):
            latest[task] = min(latest[task], latest[following] - shop.task_duration[task])
    number = np.array([task for order in task_order for task in order], np.int64)
    first = np.cumsum([0, *map(len, task_order)])
    return Tasks(first, shop.task_earliest[number], latest[number], shop.task_duration[number], number)


@inlined
def setup_between(setups: Setups, machine: int, before: int, after: int, both_instant: bool) -> int:
    """The time that must pass on the machine directly before operation `after`.

    Two operations of time 0 at one moment count as being in the order of their families' names. To run them the
    other way round, they are kept a tick apart.
    """
    if before == NO_OPERATION:
        return setups.time[setups.table[machine], 0, setups.family[after]]
    time: int = setups.time[setups.table[machine], setups.family[before], setups.family[after]]
    if time == 0 and both_instant and setups.family_rank[after] < setups.family_rank[before]:
        return 1
    return time


@inlined
def switch_on(idle_policy: int, standby: int, first_use: int) -> int:
    """From when a machine that does some work draws idle power."""
    if standby >= 0:
        return -standby
    return first_use if idle_policy == BETWEEN_OPERATIONS else 0
