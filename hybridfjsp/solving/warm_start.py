"""Feasible plans from schedules that were made for this shop, or for one much like it."""

from collections.abc import Iterable, Iterator

import numpy as np

from hybridfjsp.heuristics.plans.decoder import decode_plan, encode
from hybridfjsp.heuristics.plans.packed import PackedShop, pack_shop
from hybridfjsp.heuristics.plans.turns import turns
from hybridfjsp.models.basics.errors import warn
from hybridfjsp.models.search import Needs, trial_search
from hybridfjsp.models.shop.schedule import Schedule
from hybridfjsp.models.ticks.plan import Plan
from hybridfjsp.models.ticks.tick_shop import Decisions, TickShop
from hybridfjsp.solving.open_work import OpenWork
from hybridfjsp.solving.precedence import with_senders


def compile_decoder(needs: Needs) -> None:
    search = trial_search(needs)
    mode = search.shop.mode_first[:-1]
    _in_the_same_order(search.shop, pack_shop(search.shop, search.task_order), Decisions(mode, mode, mode))


def warm_plans(work: OpenWork, task_order: list[list[int]], schedules: Iterable[Schedule]) -> Iterator[Plan]:
    """Each schedule as it is if that is still valid, and otherwise mended."""
    packed = None
    for schedule in schedules:
        decisions, packed = work.decisions(schedule), packed or pack_shop(work.shop, task_order)
        if (decisions.start < 0).all() and not work.shop.past:
            warn("the warm start has no job in common with this shop, so the search starts afresh")
            return
        yield work.plan(decisions) or _in_the_same_order(work.shop, packed, decisions)


def _in_the_same_order(shop: TickShop, packed: PackedShop, decisions: Decisions) -> Plan:
    """A new operation comes as soon as its workpieces allow. One whose mode is gone takes its fastest."""
    fastest = np.lexsort((shop.mode_time, shop.mode_operation))[shop.mode_first[:-1]]
    mode, start = np.where(decisions.mode < 0, fastest, decisions.mode), decisions.start.tolist()
    times, release = shop.mode_time[mode].tolist(), shop.release[shop.operation_job].tolist()
    for operation, sources in with_senders(shop):
        ready = max((start[source] + times[source] for source in sources), default=release[operation])
        if start[operation] < 0 or (sources and shop.links):
            start[operation] = max(start[operation], ready)
    return decode_plan(packed, encode(packed, mode, turns(shop, mode, np.array(start))))
