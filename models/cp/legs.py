"""The legs of any shop, one by one."""

from typing import NamedTuple

import numpy as np

from hybridfjsp.models.ticks.links import OUTSIDE
from hybridfjsp.models.ticks.tick_shop import TickShop


class Leg(NamedTuple):
    """A row of `Legs`."""

    number: int
    target: int
    source: int
    place: int
    ready: int


def legs_of(shop: TickShop) -> list[Leg]:
    """Without links, each operation has one."""
    if shop.links:
        rows = np.column_stack(shop.links.legs[1:])
    else:
        target, job = np.arange(shop.operation_count), shop.operation_job
        source = np.where(target == shop.job_first[job], OUTSIDE, target - 1)
        rows = np.c_[target, source, shop.origin[job], shop.release[job]]
    return [Leg(number, *row) for number, row in enumerate(rows.tolist())]
