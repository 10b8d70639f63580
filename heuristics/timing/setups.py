"""The changeover between two operations on a machine."""

from typing import NamedTuple

from hybridfjsp.heuristics.kernels.compiling import Array, inlined

NO_OPERATION = -1


class Setups(NamedTuple):
    exist: bool
    time: Array  # by table, family before, family after
    table: Array  # by machine
    first_family: Array  # by machine
    family: Array  # by operation
    own: Array  # by operation: added to the changeover
    family_rank: Array  # by operation: the place of its family's name in the alphabet


@inlined
def setup_between(setups: Setups, machine: int, before: int, after: int, both_instant: bool) -> int:
    """The time that must pass on the machine directly before operation `after`.

    Two operations of time 0 at one moment count as being in the order of their families' names. To run them the
    other way round, they are kept a tick apart.
    """
    family = setups.first_family[machine] if before == NO_OPERATION else setups.family[before]
    time: int = setups.time[setups.table[machine], family, setups.family[after]] + setups.own[after]
    if time == 0 and both_instant and before != NO_OPERATION and setups.family_rank[after] < setups.family_rank[before]:
        return 1
    return time
