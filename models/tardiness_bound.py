"""A lower bound on total tardiness."""

import numpy as np

from hybridfjsp.models.ticks import NEVER, Ints, TickShop
from hybridfjsp.models.visits import Visits
from hybridfjsp.models.windows import Windows


def tardiness_bound(shop: TickShop) -> int:
    """Each job alone is late by so much. And whichever job ends k-th cannot end before the k lightest jobs can, and
    is at best the one that is due k-th."""
    due = shop.due < NEVER
    if not due.any():
        return 0
    visits = Visits(shop)
    windows = Windows(visits)
    alone = np.maximum.reduceat(visits.least(windows.head + visits.time + windows.tail), shop.job_first[:-1])[due]
    work = np.add.reduceat(visits.least(visits.time), shop.job_first[:-1])[due]
    opening = np.sort(windows.machine_head)
    # With m machines in use, the last cannot be done before their openings and the work are shared out evenly.
    shared = np.min([-(-(opening[:m].sum() + np.cumsum(np.sort(work))) // m) for m in range(1, len(opening) + 1)], 0)
    in_turn = np.maximum(np.sort(alone), shared)
    tied = visits.choices[visits.operation] == 1
    for machine in np.unique(visits.machine[tied]):
        here = tied & (visits.machine == machine)
        load = np.zeros(shop.job_count, np.int64)
        np.add.at(load, visits.job[here], visits.time[here])
        queue = np.cumsum(np.sort(load[due]))
        in_turn = np.maximum(in_turn, (queue + windows.head[here].min() + windows.tail[here].min()) * (queue > 0))
    return max(_late(alone, shop.due[due]), _late(in_turn, np.sort(shop.due[due])))


def _late(ends: Ints, due: Ints) -> int:
    return int(np.maximum(ends - due, 0).sum())
