"""When to switch each machine on, for the least idle energy of complete orders within a deadline.

The energy is L♮-convex in those times. So they are best once no set of machines gains by a common shift.
"""

from typing import NamedTuple

from hybridfjsp.heuristics.branching.distances import END, LONGEST_TIME, ZERO, Nodes
from hybridfjsp.heuristics.kernels.compiling import Array, inlined, step


class Switches(NamedTuple):
    """By machine, for those alone that work and draw idle power."""

    first: Array
    last: Array
    power: Array
    on: Array
    latest: Array
    last_start: Array
    causes: Array  # as bits: the machines whose switching on decides `last_start`; the bit above them for time 0


@step
def list_switches(paths: Array, nodes: Nodes, counts: Array, switches: Switches) -> tuple[int, int]:
    """How many there are, and their idle energy if each last operation started when its machine is switched on."""
    used, energy = 0, 0
    for machine in range(len(counts)):
        if counts[machine] > nodes.tasks[machine] and nodes.idle_power[machine]:
            first = last = nodes.members[machine, nodes.tasks[machine]]
            for place in range(nodes.tasks[machine], counts[machine]):
                node = nodes.members[machine, place]
                first = node if paths[node, first] > 0 else first
                last = node if paths[last, node] > 0 else last
            for place in range(counts[machine]):
                node = nodes.members[machine, place]
                if paths[first, node] >= 0 and paths[node, last] > 0:
                    energy -= nodes.idle_power[machine] * nodes.time[node]
            switches.first[used], switches.last[used], switches.power[used] = first, last, nodes.idle_power[machine]
            used += 1
    return used, energy


@inlined
def start_of(paths: Array, switches: Switches, used: int, node: int) -> int:
    start = paths[ZERO, node] + 0
    for machine in range(used):
        start = max(start, switches.on[machine] + paths[switches.first[machine], node])
    return start


@step
def switch_on_best(paths: Array, switches: Switches, used: int, deadline: int) -> int:
    """Sets `on`, and returns the energy that `list_switches` has left out."""
    for machine in range(used):
        first = switches.first[machine]
        switches.on[machine] = switches.latest[machine] = min(deadline - paths[first, END], -paths[first, ZERO])
    while True:
        energy = _look(paths, switches, used)
        shifted, direction = _steepest(switches, used)
        if not shifted:
            return energy
        shift = direction * _room(paths, switches, used, shifted, direction)
        for machine in range(used):
            switches.on[machine] += shift * (shifted >> machine & 1)


@inlined
def _look(paths: Array, switches: Switches, used: int) -> int:
    energy = 0
    for machine in range(used):
        last = switches.last[machine]
        start = switches.last_start[machine] = start_of(paths, switches, used, last)
        causes = int(paths[ZERO, last] == start) << used
        for other in range(used):
            causes |= int(switches.on[other] + paths[switches.first[other], last] == start) << other
        switches.causes[machine] = causes
        energy += switches.power[machine] * (start - switches.on[machine])
    return energy


@inlined
def _steepest(switches: Switches, used: int) -> tuple[int, int]:
    """The set of machines, as bits, and the direction of the shift that saves most; no machines if none saves."""
    best, direction, most = 0, 0, 0
    for shifted in range(1, 1 << used):
        sooner, later, can_wait = 0, 0, True
        for machine in range(used):
            power, causes, is_shifted = switches.power[machine], switches.causes[machine], shifted >> machine & 1
            sooner += power * (int(causes & ~shifted == 0) - is_shifted)
            later += power * (is_shifted - int(causes & shifted != 0))
            can_wait &= not is_shifted or switches.on[machine] < switches.latest[machine]
        if sooner > most:
            best, direction, most = shifted, -1, sooner
        if can_wait and later > most:
            best, direction, most = shifted, 1, later
    return best, direction


@inlined
def _room(paths: Array, switches: Switches, used: int, shifted: int, direction: int) -> int:
    """How far the shift goes on saving at the same rate."""
    room = LONGEST_TIME
    for machine in range(used):
        last, start = switches.last[machine], switches.last_start[machine]
        if direction > 0 and shifted >> machine & 1:
            room = min(room, switches.latest[machine] - switches.on[machine])
        if direction < 0 and start > paths[ZERO, last]:
            room = min(room, start - paths[ZERO, last])
        for other in range(used):
            slack = start - switches.on[other] - paths[switches.first[other], last]
            room = min(room, slack) if slack > 0 else room
    return room
