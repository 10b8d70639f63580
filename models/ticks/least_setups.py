"""The setup that an operation needs in any plan."""

import numpy as np

from hybridfjsp.models.ticks.tick_shop import NEVER, Ints, TickShop


def least_setups(shop: TickShop) -> Ints:
    """By mode: as the first on its machine, or after any other operation that can run there."""
    least: Ints = shop.own_setup[shop.mode_operation]
    for machine in range(shop.machine_count if shop.setup_time.any() else 0):
        modes = np.flatnonzero(shop.mode_machine == machine)
        families, counts = np.unique(shop.family[np.unique(shop.mode_operation[modes])], return_counts=True)
        table = shop.setup_time[shop.setup_table[machine]]
        times = table[np.ix_(np.append(families, shop.first_family[machine]), families)]
        alone = np.flatnonzero(counts == 1)
        times[alone, alone] = NEVER
        least[modes] += times.min(axis=0)[np.searchsorted(families, shop.family[shop.mode_operation[modes]])]
    return least
