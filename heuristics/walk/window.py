"""A stretch of a plan's order, copied out as a small shop whose moves cost nothing outside it.

What comes before the window is a fixed time for each machine and workpiece. What comes after it is an exit for each,
with a price on the time at which it is reached.
"""

from typing import NamedTuple

import numpy as np

from hybridfjsp.heuristics.kernels.compiling import Array, inlined, scratch
from hybridfjsp.heuristics.plans.costs import Costs
from hybridfjsp.heuristics.plans.graph import NODE, Graph, changeover
from hybridfjsp.heuristics.timing.operations import earliest, working_time

SLOTS_PER_NODE = 8
FREE = NODE(2**32 - 1)  # a slot without a node
MOST_LIFTED = 12

_NODE = np.dtype(
    [
        *((name, np.int64) for name in ("end", "time", "release", "lag")),
        *((name, NODE) for name in ("before", "after", "job_before", "job_after", "machine", "mode")),
        *((name, NODE) for name in ("original", "last_operation", "moved")),
        ("slot", np.int32),
        *((name, np.float32) for name in ("by_machine", "by_job", "promised")),
    ],
    align=True,
)
_EXIT = np.dtype(
    [
        *((name, np.float64) for name in ("slope", "due", "weight", "cap_price")),
        ("in_open_time", np.bool_),
        ("of_machine", np.bool_),
    ],
    align=True,
)
_RETIMED = np.dtype([("end", np.int64), ("node", NODE), ("last_operation", np.uint32), ("moved", np.uint32)])
_LIFTED = np.dtype([(name, NODE) for name in ("node", "before", "mode", "slot")])
_STATE = np.dtype(
    [
        *((name, np.int64) for name in ("nodes", "ends", "retimed", "lifted", "pending", "lowest", "highest")),
        *((name, np.float64) for name in ("change", "lateness", "promised", "least_lateness")),
    ]
)


class Window(NamedTuple):
    """`node` holds the window's own nodes, then a head and an exit for each machine, then the same for each job.

    A node's `by_machine` and `by_job` are the marginal costs of a later machine and a later workpiece.

    Each node has a slot, and slots rise along every job and machine. So a move that finds a slot closes no cycle,
    and retiming in the order of slots meets each node once.
    """

    node: Array
    exit: Array  # like `node`
    state: Array  # one record
    at_slot: Array
    dirty: Array  # a bit for each slot
    order: Array
    picks: Array  # nodes, each as often as it should be moved
    local: Array  # by node of the graph
    retimed: Array  # what undoes the move under way
    lifted: Array
    best: Array  # the genes of least lateness, if the window holds the whole plan
    capacity: int


def new_window(graph: Graph, capacity: int) -> Window:
    size = 3 * capacity + 2 * len(graph.idle_power)
    slots = SLOTS_PER_NODE * (capacity + 2)
    return Window(
        node=np.zeros(size, _NODE).view(np.recarray),
        exit=np.zeros(size, _EXIT).view(np.recarray),
        state=np.zeros(3, _STATE).view(np.recarray)[1:2],
        at_slot=scratch(slots, NODE),
        dirty=scratch(slots // 64 + 1, np.uint64),
        order=scratch(capacity, NODE),
        picks=scratch(4 * capacity, NODE),
        local=scratch(graph.size, NODE),
        retimed=np.zeros(2 * size + 8 * MOST_LIFTED, _RETIMED).view(np.recarray),
        lifted=np.zeros(MOST_LIFTED, _LIFTED).view(np.recarray),
        best=np.zeros((2, capacity), NODE),
        capacity=capacity,
    )


@inlined
def head_of(window: Window, machine: int) -> int:
    return NODE(window.capacity + 2 * machine)


@inlined
def is_inside(window: Window, index: int) -> bool:
    return index < window.capacity


@inlined
def setup_after(graph: Graph, window: Window, machine: int, leader: int, index: int) -> int:
    return changeover(graph, machine, window.node[leader].last_operation, window.node[index].original, False)


@inlined
def arrival_at(graph: Graph, window: Window, index: int, machine: int) -> int:
    node = window.node[index]
    before = window.node[node.job_before]
    return max(node.release, before.end + node.lag + graph.travel[before.machine, machine])


@inlined
def has_moved(graph: Graph, window: Window, costs: Costs, index: int) -> int:
    """1 if an operation has another machine or predecessor than in the plan in force, and that has a price."""
    if not costs.move:
        return NODE(0)
    node = window.node[index]
    former, place = costs.former[node.original], node.machine * graph.size + window.node[node.before].last_operation
    return NODE(former >= 0 and former != place)


@inlined
def end_behind(graph: Graph, window: Window, index: int, leader: int) -> int:
    node = window.node[index]
    arrival, setup = (
        arrival_at(graph, window, index, node.machine),
        setup_after(graph, window, node.machine, leader, index),
    )
    return earliest(graph.calendars, node.mode, node.time, arrival, window.node[leader].end, setup)[1]


@inlined
def reached(graph: Graph, window: Window, index: int) -> int:
    """When an exit is reached. Where work follows it, that is counted in the working time of that work's machine."""
    node, setup = window.node[index], 0
    if window.exit[index].of_machine:
        time, setup = window.node[node.before].end, setup_after(graph, window, node.machine, node.before, index)
    else:
        time = arrival_at(graph, window, index, node.machine)
    return setup + (working_time(graph.calendars, node.machine, 0, time) if window.exit[index].in_open_time else time)


@inlined
def lateness_at(window: Window, costs: Costs, index: int, time: int) -> float:
    way_out = window.exit[index]
    return way_out.weight * max(0.0, time - way_out.due) + way_out.cap_price * max(0.0, time - costs.cap)
