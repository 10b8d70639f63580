"""The ways through the shop: a visit is an operation on one of its machines, and an arc joins two visits of a job."""

from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hybridfjsp.models.ticks.tick_shop import Ints, TickShop

_MOST_ARCS = 4_000_000  # beyond it, trips between machines count as 0, which weakens a bound and keeps it valid


class Stage(NamedTuple):
    """The visits at one position of their routes, and the arcs from their neighbours, grouped by visit."""

    visits: Ints
    first_arc: Ints
    arc_visit: Ints  # an index into `visits`
    neighbour: Ints
    trip: Ints


class Visits:
    """Visits are numbered operation by operation. `time` is that of the fastest mode, and `load` adds the
    operation's own `setup`."""

    def __init__(self, shop: TickShop) -> None:
        self.shop = shop
        self.first_mode = np.flatnonzero(
            np.diff(shop.mode_operation * shop.machine_count + shop.mode_machine, prepend=-1)
        )
        self.operation: Ints = shop.mode_operation[self.first_mode]
        self.machine: Ints = shop.mode_machine[self.first_mode]
        self.job: Ints = shop.operation_job[self.operation]
        self.time: Ints = np.minimum.reduceat(shop.mode_time, self.first_mode)
        self.setup: Ints = shop.own_setup[self.operation]
        self.load: Ints = self.time + self.setup
        self.wait: Ints = shop.wait[self.operation]
        self.choices: Ints = np.bincount(self.operation)
        self.first: Ints = np.cumsum(self.choices) - self.choices
        self.position: Ints = self.operation - shop.job_first[self.job]
        self.origin_trip: Ints = np.where(self.position == 0, shop.travel[shop.origin[self.job], self.machine], 0)
        self.has_arcs = bool(shop.travel[:-1].any()) and int(self.choices[1:] @ self.choices[:-1]) <= _MOST_ARCS

    def least(self, values: Ints) -> Ints:
        """By operation: the least value among its visits."""
        return np.minimum.reduceat(values, self.first)

    @cached_property
    def forward(self) -> list[Stage]:
        """From the second operation of every job to the last."""
        return self._stages(self.position, -1)

    @cached_property
    def backward(self) -> list[Stage]:
        return self._stages(self.shop.job_first[self.job + 1] - 1 - self.operation, 1)

    def _stages(self, depth: Ints, step: int) -> list[Stage]:
        order = np.argsort(depth, kind="stable")[np.count_nonzero(depth == 0) :]
        beside = self.operation[order] + step
        first = np.cumsum(np.append(0, self.choices[beside]))
        owner = np.repeat(np.arange(len(order)), self.choices[beside])
        neighbour = self.first[beside][owner] + np.arange(len(owner)) - first[owner]
        here, there = self.machine[order][owner], self.machine[neighbour]
        trip = self.shop.travel[there, here] if step < 0 else self.shop.travel[here, there]
        stages = []
        for low, high in pairwise(np.cumsum([0, *np.bincount(depth)[1:]]).tolist()):
            arcs = slice(first[low], first[high])
            stages.append(
                Stage(order[low:high], first[low:high] - first[low], owner[arcs] - low, neighbour[arcs], trip[arcs])
            )
        return stages
