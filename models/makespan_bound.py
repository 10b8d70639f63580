"""A lower bound on the makespan."""

import numpy as np

from hybridfjsp.models.ticks import TickShop
from hybridfjsp.models.windows import heads_and_tails


def makespan_bound(shop: TickShop) -> int:
    heads, tails = heads_and_tails(shop)
    return int((heads + np.minimum.reduceat(shop.mode_time, shop.mode_first[:-1]) + tails).max())
