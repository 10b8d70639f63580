"""What assembly, pools and the fleet add to the bounds. All other bounds leave them out, and so stay valid."""

from copy import copy

import numpy as np

from hybridfjsp.models.bounds.visits import Visits
from hybridfjsp.models.bounds.windows import Windows
from hybridfjsp.models.shop.instance import availability_with
from hybridfjsp.models.ticks.links import OUTSIDE, Fleet, Links
from hybridfjsp.models.ticks.tick_shop import RUN_ON, Ints, TickShop

_LEVELS = 3  # of assembly, through which closed time is followed; deeper ones count plain lengths


def with_feeders_as_releases(shop: TickShop) -> TickShop:
    """The shop, with no operation released before all that feeds it can be done."""
    if shop.links is None:
        return shop
    legs, later = shop.links.legs, copy(shop)
    first, sources, readies = legs.first.tolist(), legs.source.tolist(), legs.ready.tolist()
    for _ in range(_LEVELS):
        visits = Visits(later)
        windows = Windows(visits)
        head, leaves = visits.least(windows.head), (visits.least(windows.finish) + shop.wait).tolist()
        starts, stays = head.tolist(), (visits.least(visits.time) + shop.wait).tolist()
        for target in shop.feeding_order.tolist():
            for leg in range(first[target], first[target + 1]):
                starts[target] = max(starts[target], readies[leg] if sources[leg] == OUTSIDE else leaves[sources[leg]])
            leaves[target] = max(leaves[target], starts[target] + stays[target])
        if (head == starts).all():
            break
        later.not_before = np.minimum(starts, shop.horizon)
    return later


def load_bound(shop: TickShop) -> int:
    """On the makespan: each pool and the fleet must get through the least that they can be asked for."""
    if (links := shop.links) is None:
        return 0
    by_pools = [_pool_bound(shop, links, pool) for pool in range(len(links.pools.capacity))]
    return min(shop.horizon, max([_fleet_bound(shop, links, links.fleet) if links.fleet else 0, *by_pools]))


def _pool_bound(shop: TickShop, links: Links, pool: int) -> int:
    pools = links.pools
    units = np.array(pools.units(pool))
    in_setups = units[pools.of_setup[shop.mode_machine]] * shop.own_setup[shop.mode_operation]
    load = units[pools.of_mode] * shop.mode_time + in_setups
    if not (work := sum(shop.least(load).tolist())):
        return 0
    since, each = int(shop.ready[shop.mode_machine[load > 0]].min()), -(-work // int(pools.capacity[pool]))
    if (units[pools.of_mode] * (shop.mode_rule == RUN_ON)).any():
        return int(since + each)
    hours = availability_with(shop.instance, shop.instance.resources[pool].name).open.in_steps(shop.scale.time_step)
    return int(hours.first_moment(hours.passed(since) + each))


def _fleet_bound(shop: TickShop, links: Links, fleet: Fleet) -> int:
    """Each job takes the route with the least travel. After the last trip comes at least one operation."""
    legs, travel = links.legs, 0
    machines = [np.unique(shop.mode_machine[shop.modes_of(operation)]) for operation in range(shop.operation_count)]
    for route in shop.routes:
        least: Ints = np.zeros(1, np.int64)
        for operation in route:
            here = machines[operation]
            own = np.zeros(len(here), np.int64)
            if operation != route[0]:
                own = (least[:, None] + shop.travel[np.ix_(machines[operation - 1], here)]).min(axis=0)
            for leg in range(legs.first[operation] + (operation != route[0]), legs.first[operation + 1]):
                places = [legs.place[leg]] if legs.source[leg] == OUTSIDE else machines[legs.source[leg]]
                own += shop.travel[np.ix_(places, here)].min(axis=0)
            least = own
        travel += int(least.min())
    return int(fleet.free.min()) - (-travel // len(fleet.free)) + int(shop.mode_time.min()) if travel else 0
