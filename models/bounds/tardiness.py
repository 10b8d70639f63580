"""A lower bound on weighted tardiness."""

import numpy as np
from numpy.typing import NDArray

from hybridfjsp.models.bounds.visits import Visits
from hybridfjsp.models.bounds.windows import Windows
from hybridfjsp.models.ticks.tick_shop import Ints, TickShop

_MOST_LAYERS = 4
_MOST_MARKS, _LOOK_UPS_IN_ALL_MARKS = 1_000, 100_000


def tardiness_bound(shop: TickShop) -> int:
    """Weights are cut into layers. Each layer counts the plain tardiness of the jobs that weigh at least so much, and
    what is left of a job's weight counts its tardiness alone."""
    levels = np.unique(shop.weight[shop.weight > 0])
    if not len(levels):
        return 0
    levels = levels[np.unique(np.arange(_MOST_LAYERS) * len(levels) // _MOST_LAYERS)]
    queues = _Queues(Visits(shop))
    late = np.maximum(queues.alone - shop.due, 0)
    bound = int(late @ shop.weight)
    for level, height in zip(levels.tolist(), np.diff(levels, prepend=0).tolist(), strict=True):
        jobs = shop.weight >= level
        # Whichever job ends k-th is at best the one that is due k-th.
        in_turn = np.maximum(queues.ends(jobs) - np.sort(shop.due[jobs]), 0)
        bound += height * max(0, int(in_turn.sum() - late[jobs].sum()))
    return bound


class _Queues:
    def __init__(self, visits: Visits) -> None:
        self._visits, self._shop = visits, visits.shop
        self._windows = Windows(visits)
        self.alone = np.minimum(self._windows.alone, self._shop.horizon)
        self._work = np.add.reduceat(visits.least(visits.time), self._shop.job_first[:-1])
        tied = np.flatnonzero(visits.choices[visits.operation] == 1)
        tied = tied[np.argsort(visits.machine[tied], kind="stable")]
        self._tied = np.split(tied, np.flatnonzero(np.diff(visits.machine[tied])) + 1) if len(tied) else []

    def ends(self, jobs: NDArray[np.bool_]) -> Ints:
        """For each k, a time before which no k of these jobs can be done."""
        visits, windows = self._visits, self._windows
        ends: Ints = np.maximum(np.sort(self.alone[jobs]), self._shared(np.cumsum(np.sort(self._work[jobs]))))
        for tied in self._tied:
            here = tied[jobs[visits.job[tied]] & (visits.time[tied] > 0)]
            if len(here):
                loads = np.add.reduceat(visits.time[here], np.flatnonzero(np.diff(visits.job[here], prepend=-1)))
                machine, head = visits.machine[here[:1]], windows.head[here].min(keepdims=True)
                done = windows.usable.after(machine, head, np.cumsum(np.sort(loads))) + windows.tail[here].min()
                ends[-len(done) :] = np.maximum(ends[-len(done) :], done)
        return ends.clip(max=self._shop.horizon)

    def _shared(self, work: Ints) -> Ints:
        """When all machines together can have done each of these rising amounts of work."""
        shop, head = self._shop, self._windows.machine_head
        # With m machines in use, the last cannot be done before their openings and the work are shared out evenly.
        ends: Ints = np.full_like(work, shop.horizon)
        for count, openings in enumerate(np.cumsum(np.sort(head)).tolist(), 1):
            ends = np.minimum(ends, -(-(openings + work) // count))
        if not shop.has_calendar:
            return ends
        machines, last = np.arange(shop.machine_count), max(1, int(ends[-1]))
        while last < shop.horizon and self._windows.usable.between(machines, head, np.array(last)).sum() < work[-1]:
            last *= 2
        marks = np.linspace(0, last, min(_MOST_MARKS, _LOOK_UPS_IN_ALL_MARKS // len(head))).astype(np.int64)
        done = self._windows.usable.between(machines, head, marks[:, None]).sum(axis=1)
        before = (np.searchsorted(done, work) - 1).clip(0)
        return ends.clip(min=marks[before] - (done[before] - work) // len(head))
