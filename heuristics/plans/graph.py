"""The shop as local search sees it: operations and maintenance tasks alike are nodes.

Nodes are numbered operations first, then tasks, then stand-ins that spare the kernels their special cases: `nobody`
is at both ends of each machine's order, and each job has a stand-in before its first operation and one after its last.
"""

from typing import Any, NamedTuple

import numpy as np

from hybridfjsp.heuristics.kernels.compiling import Array, inlined
from hybridfjsp.heuristics.plans.packed import LATE, PackedShop
from hybridfjsp.heuristics.timing.calendars import Calendars
from hybridfjsp.heuristics.timing.links import PackedLinks
from hybridfjsp.heuristics.timing.setups import NO_OPERATION, Setups, setup_between

NODE: Any = np.uint32  # unsigned, which spares Numba its check for negative indices


class Graph(NamedTuple):
    operations: int
    nobody: int
    size: int  # with the stand-ins
    last_operation: Array  # by job
    due: Array  # by job; empty if tardiness does not count
    weight: Array
    stand_in_machine: Array
    job_before: Array
    job_after: Array
    release: Array
    lag: Array  # from the end of the node before it in its job until the workpiece leaves there
    deadline: Array  # the latest start
    pinned: Array  # the operations that have one
    waiting_last: Array  # the operations that end a job with a wait
    first_task: Array  # by machine
    task_after: Array
    first_option: Array
    option_first_mode: Array
    mode_machine: Array
    mode_time: Array
    must_end: Array  # by mode, for a deadline
    mode_energy: Array  # less the idle energy that the machine would draw in that time
    travel: Array
    idle_power: Array
    has_past: bool  # whether any machine is `ready` only after time 0
    ready: Array
    standby: Array
    setups: Setups
    calendars: Calendars | None
    links: PackedLinks | None
    idle_policy: int
    transport_power: int
    base_power: int
    fixed_energy: int


def build_graph(shop: PackedShop, *, with_due_dates: bool = False) -> Graph:
    tasks, machines, operations = shop.tasks, len(shop.idle_power), len(shop.first_option) - 1
    nobody = operations + len(tasks.number)
    jobs = len(shop.release)
    size, origins = nobody + 1 + 2 * jobs, nobody + 1 + np.arange(jobs)
    job_before, job_after, task_after = np.full((3, size), nobody, NODE)
    job_before[1:operations], job_after[: operations - 1] = np.arange(operations - 1), np.arange(1, operations)
    job_before[shop.job_first[:-1]], job_after[shop.job_first[1:] - 1] = origins, origins + jobs
    release, deadline = np.zeros(size, np.int64), np.full(size, LATE)
    first, last, lag = shop.job_first[:-1], shop.job_first[1:] - 1, np.zeros(size, np.int64)
    lag[job_after[:operations]], lag[first], release[:operations] = shop.wait, shop.release, shop.not_before
    pinned = np.flatnonzero(shop.must_end[shop.option_first_mode[shop.first_option[:-1]]] < LATE)
    deadline[pinned] = release[pinned]
    release[operations:nobody], deadline[operations:nobody] = tasks.earliest, tasks.latest
    task_machine = np.repeat(np.arange(machines), np.diff(tasks.first))
    followed = operations + np.flatnonzero(task_machine[:-1] == task_machine[1:])
    task_after[followed] = followed + 1
    travel = np.zeros((machines + 2, machines + 2), np.int64)
    travel[: len(shop.travel), :machines] = shop.travel
    return Graph(
        operations=operations,
        nobody=nobody,
        size=size,
        last_operation=last.astype(NODE),
        due=np.minimum(shop.due, LATE)[: jobs if with_due_dates else 0],
        weight=shop.weight,
        stand_in_machine=np.concatenate([[machines + 1], shop.origin, np.full(jobs, machines + 1)]).astype(NODE),
        job_before=job_before,
        job_after=job_after,
        release=release,
        lag=lag,
        deadline=deadline,
        pinned=pinned.astype(NODE),
        waiting_last=last[shop.wait[last] > 0].astype(NODE),
        first_task=np.where(np.diff(tasks.first), operations + tasks.first[:-1], nobody).astype(NODE),
        task_after=task_after,
        first_option=shop.first_option.astype(NODE),
        option_first_mode=shop.option_first_mode.astype(NODE),
        mode_machine=np.concatenate([shop.mode_machine, task_machine]).astype(NODE),
        mode_time=np.concatenate([shop.mode_time, tasks.duration]),
        must_end=np.concatenate([shop.must_end, tasks.latest + tasks.duration]),
        mode_energy=shop.mode_energy - shop.mode_time * shop.idle_power[shop.mode_machine],
        travel=travel,
        idle_power=shop.idle_power,
        has_past=bool(shop.ready.any()),
        ready=shop.ready,
        standby=shop.standby,
        setups=shop.setups,
        calendars=shop.calendars,
        links=shop.links,
        idle_policy=shop.idle_policy,
        transport_power=shop.transport_power,
        base_power=shop.base_power,
        fixed_energy=shop.fixed_energy,
    )


def best_by_option(graph: Graph, mode_cost: Array) -> Array:
    """For each operation on each of its machines, the speed of least cost; of equal ones, the most frugal."""
    firsts = graph.option_first_mode.astype(np.int64)
    option = np.repeat(np.arange(len(firsts) - 1), np.diff(firsts))
    return np.lexsort((graph.mode_energy, mode_cost, option))[firsts[:-1]].astype(NODE)


@inlined
def task_mode(graph: Graph, task: int) -> int:
    """A task's one mode; these follow the operations' modes."""
    return len(graph.mode_energy) + task - graph.operations


@inlined
def changeover(graph: Graph, machine: int, before: int, after: int, both_instant: bool) -> int:
    """The setup before node `after`, where `before` is the machine's last operation, or nobody."""
    if not graph.setups.exist or after >= graph.operations:
        return 0
    previous = np.int64(before) if before < graph.operations else np.int64(NO_OPERATION)
    return setup_between(graph.setups, machine, previous, after, both_instant)  # type: ignore[arg-type]
