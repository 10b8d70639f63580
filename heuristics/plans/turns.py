"""The order in which a finished plan must be timed again to come out as it was."""

import numpy as np

from hybridfjsp.heuristics.kernels.compiling import Array
from hybridfjsp.models.shop.parts import WHEN_CLOSED
from hybridfjsp.models.shop.stay import Stay
from hybridfjsp.models.ticks.links import OUTSIDE
from hybridfjsp.models.ticks.tick_shop import TickShop


def turns(shop: TickShop, mode: Array, start: Array) -> Array:
    """By operation, a time that does not fall along any leg: its start, or the begin of a setup that takes a setter."""
    if not (shop.links and shop.links.pools.of_setup.any()):
        return start
    turn, last = start.tolist(), dict[int, int]()
    for operation in np.lexsort((shop.mode_time[mode], start)).tolist():
        chosen = mode[operation]
        machine = int(shop.mode_machine[chosen])
        if shop.links.pools.of_setup[machine]:
            setup = shop.setup(machine, last.get(machine), operation)
            stay = Stay(shop.setup_availability[machine], WHEN_CLOSED[shop.mode_rule[chosen]], setup, 0)
            begin = min(turn[operation], stay.begin(turn[operation]))
            turn[operation] = max(begin, int(start[last[machine]])) if machine in last else begin
        last[machine] = operation
    first, sources = shop.links.legs.first.tolist(), shop.links.legs.source.tolist()
    for target in shop.feeding_order.tolist():
        for source in sources[first[target] : first[target + 1]]:
            turn[target] = max(turn[target], turn[source] + 1) if source != OUTSIDE else turn[target]
    return np.minimum(turn, start)
