"""What an annealer minimises."""

from typing import NamedTuple

from hybridfjsp.heuristics.kernels.compiling import Array


class Costs(NamedTuple):
    """In weighted time ticks."""

    tardiness: float
    cap: float  # on the makespan
    cap_price: float  # for each job that passes it
    energy: float
    move: float
    haste: float  # on every end, which makes free time worth something where nothing is late yet
    overrun: float  # on passing a latest start beyond the window
    usual_time: float  # of an operation
    usual_weight: float
    usual_power: float
    option_mode: Array  # the fastest speeds, which are the only ones worth trying where energy has no price
    former: Array  # by node: its machine × the graph's size + the operation before it there; -1 if it had no place
