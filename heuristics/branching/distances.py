"""Longest paths between the starts of all nodes: `paths[a, b]` is the least time from a's start to b's.

They hold for every shift of a schedule in time, which is what reasoning about idle time needs.
"""

from typing import NamedTuple

from hybridfjsp.heuristics.kernels.compiling import Array, inlined

ZERO, END, FIRST_TASK = range(3)  # time 0 and the makespan; the tasks follow, and then the operations
NO_PATH = -(2**29)
LONGEST_TIME = 2**20  # so that no sum lifts NO_PATH above _SOME_PATH
_SOME_PATH = NO_PATH // 2


class Nodes(NamedTuple):
    """What the routes chosen so far put on the machines."""

    time: Array
    members: Array  # by machine: its tasks, then its operations
    tasks: Array  # by machine: how many of its members are tasks
    idle_power: Array


@inlined
def copy_paths(target: Array, source: Array, size: int) -> None:
    for row in range(size):
        for column in range(source.shape[1]):
            target[row, column] = source[row, column]


@inlined
def put_before(paths: Array, size: int, first: int, second: int, time: int) -> None:
    """`time` is the first's. It must close no circle of positive length."""
    for row in range(size):
        reach = paths[row, first] + time
        if reach > _SOME_PATH and reach > paths[row, second]:
            for column in range(size):
                paths[row, column] = max(paths[row, column], reach + paths[second, column])


@inlined
def slack_if_before(paths: Array, first: int, second: int, time: int, deadline: int) -> int:
    """Negative if the first cannot come before the second."""
    return min(deadline - paths[ZERO, first] - paths[second, END], -paths[second, first]) - time


@inlined
def least_idle_time(paths: Array, nodes: Nodes, machine: int, count: int, deadline: int) -> int:
    """The time between two of its operations, less all that may still come between them."""
    members, time, least = nodes.members, nodes.time, 0
    for one in range(nodes.tasks[machine], count):
        first = members[machine, one]
        for other in range(nodes.tasks[machine], count):
            second = members[machine, other]
            idle = max(paths[first, second], paths[first, END] - deadline + paths[ZERO, second]) - time[first]
            for third in range(count if idle > least else 0):
                node = members[machine, third]
                if third != one and third != other and paths[node, first] <= 0 and paths[second, node] <= 0:
                    idle -= time[node]
            least = max(least, idle)
    return least
