"""The time that must pass before and after each operation, whatever the schedule."""

import numpy as np

from hybridfjsp.models.ticks import Ints, TickShop


def heads_and_tails(shop: TickShop) -> tuple[Ints, Ints]:
    """By operation: its earliest start, and the least time from its end to the end of its job."""
    shortest = np.minimum.reduceat(shop.mode_time, shop.mode_first[:-1])
    before = least_trips(shop) + shortest
    done = np.cumsum(before)
    first, last = shop.job_first[shop.operation_job], shop.job_first[shop.operation_job + 1] - 1
    heads = shop.release[shop.operation_job] + done - (done - before)[first] - shortest
    return heads, done[last] - done


def least_trips(shop: TickShop) -> Ints:
    """By operation: the shortest trip that can bring its workpiece."""
    trips = np.zeros(shop.operation_count, np.int64)
    if shop.travel.any():
        for route in shop.routes:
            sources = np.array([shop.machine_count])
            for operation in route:
                targets = shop.mode_machine[shop.mode_first[operation] : shop.mode_first[operation + 1]]
                trips[operation] = shop.travel[sources[:, None], targets].min()
                sources = targets
    return trips
