"""A lower bound on the energy of every schedule that is no longer than a given makespan."""

from collections.abc import Sequence

import numpy as np

from hybridfjsp.models.budget import Budget
from hybridfjsp.models.ticks import TickShop


class EnergyRelaxation:
    def __init__(self, shop: TickShop) -> None:
        self._least = int(np.minimum.reduceat(shop.mode_energy, shop.mode_first[:-1]).sum()) + shop.maintenance_energy

    def tighten(self, makespans: Sequence[int], budget: Budget) -> None:
        """Improves the bound around these makespans."""

    def energy_at(self, most_makespan: int) -> int:
        return self._least
