"""All orders of the chosen routes, by deciding one pair on one machine at a time."""

from typing import NamedTuple

from hybridfjsp.heuristics.branching.distances import (
    END,
    ZERO,
    Nodes,
    copy_paths,
    least_idle_time,
    put_before,
    slack_if_before,
)
from hybridfjsp.heuristics.branching.switching import Switches, list_switches, start_of, switch_on_best
from hybridfjsp.heuristics.kernels.compiling import Array, copy_into, inlined, step


class Window(NamedTuple):
    """Deadlines from `first` on. All energies leave out what the routes do not decide, and base power.

    By deadline: `room` is the most energy with which a plan is new, and the next three hold the last one found.
    """

    first: int
    base_power: int
    room: Array
    energy: Array
    routes: Array
    starts: Array
    work_left: Array  # one number, which another thread sets to 0 to stop the search


@inlined
def last_deadline(window: Window, energy: int, deadline: int) -> int:
    """The last up to this one at which a plan of this energy is new; -1 if there is none."""
    low, high = -1, deadline - window.first
    if high >= 0 and window.room[high] >= energy:
        return deadline
    while high - low > 1:
        middle = (low + high) >> 1
        low, high = (middle, high) if window.room[middle] >= energy else (low, middle)
    return low + window.first if low >= 0 else -1


@step
def force_orders(paths: Array, size: int, nodes: Nodes, counts: Array, deadline: int) -> tuple[bool, int, int]:
    """Orders each pair that has only one way. Returns whether all have one, and the tightest that has two, if any."""
    members, time, changed, pair = nodes.members, nodes.time, True, (0, 0)
    while changed:
        if paths[ZERO, END] > deadline:
            return False, 0, 0
        changed, pair, tightest = False, (0, 0), 2**62
        for machine in range(len(counts)):
            for one in range(counts[machine] - 1, 0, -1):
                a = members[machine, one]
                for other in range(one):
                    b = members[machine, other]
                    if paths[a, b] >= time[a] or paths[b, a] >= time[b]:
                        continue
                    forward = slack_if_before(paths, a, b, time[a], deadline)
                    backward = slack_if_before(paths, b, a, time[b], deadline)
                    first, second = (a, b) if forward >= backward else (b, a)
                    if max(forward, backward) < 0:
                        return False, 0, 0
                    if min(forward, backward) < 0:
                        put_before(paths, size, first, second, time[first])
                        changed = True
                    elif max(forward, backward) < tightest:
                        pair, tightest = (first, second), max(forward, backward)
    return paths[ZERO, END] <= deadline, pair[0], pair[1]


@step
def try_all_orders(
    stack: Array, nodes: Nodes, counts: Array, switches: Switches, window: Window, chosen: Array, energy: int, most: int
) -> None:
    """Of the paths at the bottom of the stack. `energy` is that of the `chosen` routes; `most` is a deadline."""
    size, top = stack.shape[1], 0
    while top >= 0 and window.work_left[0] > 0:
        window.work_left[0] -= 1
        paths, deadline, first, second = stack[top], last_deadline(window, energy, most), 0, 0
        while deadline >= 0:
            holds, first, second = force_orders(paths, size, nodes, counts, deadline)
            least = energy
            for machine in range(len(counts) if holds else 0):
                least += nodes.idle_power[machine] * least_idle_time(paths, nodes, machine, counts[machine], deadline)
            former, deadline = deadline, last_deadline(window, least, deadline) if holds else -1
            if deadline == former:
                break
        if deadline >= 0 and first != second:
            copy_paths(stack[top + 1], paths, size)
            put_before(paths, size, second, first, nodes.time[second])
            top += 1
            put_before(stack[top], size, first, second, nodes.time[first])
            continue
        if deadline >= 0:
            _time_and_keep(paths, nodes, counts, switches, window, chosen, energy, deadline)
        top -= 1


@step
def _time_and_keep(
    paths: Array,
    nodes: Nodes,
    counts: Array,
    switches: Switches,
    window: Window,
    chosen: Array,
    energy: int,
    deadline: int,
) -> None:
    used, busy = list_switches(paths, nodes, counts, switches)
    while deadline >= paths[ZERO, END] and window.work_left[0] > 0:
        window.work_left[0] -= 1
        total = energy + busy + switch_on_best(paths, switches, used, deadline)
        deadline = max(window.first, start_of(paths, switches, used, END))
        at = deadline - window.first
        if total <= window.room[at]:
            window.energy[at] = total
            copy_into(window.routes[at], chosen)
            for node in range(len(paths)):
                window.starts[at, node] = start_of(paths, switches, used, node)
            for later in range(at, len(window.room)):
                room = total - 1 - window.base_power * (later - at)
                if window.room[later] <= room:
                    break
                window.room[later] = room
        deadline = last_deadline(window, total, deadline - 1)
