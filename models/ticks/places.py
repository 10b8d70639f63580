"""Each operation's machine and predecessor there, by which moves are counted."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybridfjsp.models.ticks.plan import Plan
from hybridfjsp.models.ticks.tick_shop import Ints, TickShop


class Places(NamedTuple):
    machine: Ints  # -1 for an operation that has no place
    before: Ints  # -1 for the first on its machine

    @classmethod
    def of(cls, machine: Ints, start: NDArray[Any], end: NDArray[Any]) -> "Places":
        order = np.lexsort((end, start, machine))
        before = np.full(len(order), -1)
        before[order[1:]] = np.where(np.diff(machine[order]) == 0, order[:-1], -1)
        return cls(machine, before)

    def moves(self, shop: TickShop, plan: Plan) -> int:
        """How many of the operations that have a place here have another in a plan."""
        other = Places.of(shop.mode_machine[plan.mode], plan.start, plan.start + shop.mode_time[plan.mode])
        return int(((self.machine >= 0) & ((self.machine != other.machine) | (self.before != other.before))).sum())
