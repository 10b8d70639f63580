"""Legs, pools and the fleet in arrays, and who holds what while a plan is built."""

from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from hybridfjsp.heuristics.kernels.compiling import Array, scratch
from hybridfjsp.models.ticks.links import OUTSIDE, Links, Pools, Trips
from hybridfjsp.models.ticks.tick_shop import TickShop

FLEET_BIT = 62  # in a mask, after those of the pools


class PackedLinks(NamedTuple):
    """`x_first[i]:x_first[i + 1]` is the range of x for number i. The maintenance tasks follow the operations."""

    leg: Array
    leg_first: Array  # by node, like the next two
    follower_first: Array
    wait: Array
    follower: Array
    need: Array  # units of a pool, whose own units are `stop - first` in `Holdings.busy`
    need_first: Array  # by set of needs, like the next
    mask: Array
    mode_needs: Array
    setup_needs: Array  # by machine
    reserved: Array  # by fixed downtime: stretches of time, each with its units
    travel: Array  # from place to place, like the next
    empty: Array
    vehicles: int
    fresh: Array  # `Holdings.busy` at the beginning
    nowhere: int
    transport_power: int
    empty_power: int
    horizon: int


class Holdings(NamedTuple):
    """`busy` holds each vehicle's time and place, and then each pool's units by the time from which they are free."""

    busy: Array
    trial: Array  # the vehicles' part of it, for a trip that is only weighed
    leaves: Array  # by node, like the next: when its workpiece may go on, and from where
    at: Array
    trip: Array  # by leg: the fields of `Trips`
    turns: Array  # one number


def pack_links(shop: TickShop, tasks: Array) -> PackedLinks | None:
    """None where a shop has no links: the kernels are then compiled without them."""
    if (links := shop.links) is None:
        return None
    legs, pools, fleet, nodes = links.legs, links.pools, links.fleet, shop.operation_count + len(tasks)
    inner = np.flatnonzero(legs.source != OUTSIDE)
    by_source = inner[np.argsort(legs.source[inner], kind="stable")]
    travel = np.zeros((shop.machine_count + 2,) * 2, np.int64)
    travel[:, : shop.machine_count] = shop.travel
    stands = np.c_[fleet.free, fleet.place].ravel() if fleet else np.zeros(0, np.int64)
    firsts = list(accumulate(pools.capacity.tolist(), initial=len(stands)))
    reserved = [_reserved(shop, links, pool) for pool in range(len(pools.capacity))]
    since = list(accumulate(map(len, reserved), initial=0))
    needs = [(units, *firsts[pool : pool + 2], *since[pool : pool + 2]) for each in pools.sets for pool, units in each]
    return PackedLinks(
        leg=_records(np.c_[legs.source, legs.place, legs.ready], "source", "place", "ready"),
        leg_first=np.append(legs.first, np.full(len(tasks), legs.first[-1])).astype(np.uint32),
        follower_first=np.searchsorted(legs.source[by_source], np.arange(nodes + 1)).astype(np.uint32),
        wait=np.append(shop.wait, np.zeros(len(tasks), np.int64)),
        follower=legs.target[by_source].astype(np.uint32),
        need=_records(np.array(needs), "units", "first", "stop", "first_reserved", "stop_reserved"),
        need_first=np.cumsum([0, *map(len, pools.sets)]).astype(np.uint32),
        mask=masks(pools),
        mode_needs=np.append(pools.of_mode, pools.of_task[tasks]).astype(np.uint32),
        setup_needs=pools.of_setup.astype(np.uint32),
        reserved=_records(np.array([row for rows in reserved for row in rows]), "begin", "end", "units"),
        travel=travel,
        empty=fleet.empty if fleet else travel,
        vehicles=len(stands) // 2,
        fresh=np.append(stands, np.zeros(firsts[-1] - len(stands), np.int64)),
        nowhere=shop.machine_count + 1,
        transport_power=shop.transport_power,
        empty_power=fleet.empty_power if fleet else 0,
        horizon=shop.horizon,
    )


def masks(pools: Pools) -> Array:
    """By set of needs. Two sets that share a pool share a bit."""
    return np.array([sum({1 << pool % FLEET_BIT for pool, _ in needs}) for needs in pools.sets], np.int64)


def _records(rows: Array, *names: str) -> Array:
    return np.rec.fromarrays(rows.reshape(-1, len(names)).T, np.dtype([(name, np.int64) for name in names], align=True))


def _reserved(shop: TickShop, links: Links, pool: int) -> list[tuple[int, int, int]]:
    spans = [
        (int(shop.task_earliest[task]), int(shop.task_earliest[task] + shop.task_duration[task]), units)
        for task in np.flatnonzero(shop.task_is_fixed)
        if (units := dict(links.pools.sets[links.pools.of_task[task]]).get(pool))
    ]
    stretches = pairwise(sorted({time for span in spans for time in span[:2]}))
    held = ((begin, end, sum(units for a, b, units in spans if a <= begin < b)) for begin, end in stretches)
    return [row for row in held if row[2]]


def new_holdings(links: PackedLinks, nodes: int = 0, busy: Array | None = None) -> Holdings:
    nodes = nodes or len(links.wait)
    return Holdings(
        busy=scratch(len(links.fresh)) if busy is None else busy,
        trial=scratch(2 * links.vehicles),
        leaves=scratch(nodes),
        at=scratch(nodes, np.uint32),
        trip=np.zeros((len(links.leg), len(Trips._fields)), np.int64),
        turns=scratch(1),
    )


def trips_made(links: PackedLinks | None, holdings: Holdings | None) -> Trips | None:
    return Trips(*holdings.trip.T.copy()) if links and holdings and links.vehicles else None
