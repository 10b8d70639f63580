"""The rule of resources: at no moment does work hold more units than a pool has."""

from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from itertools import groupby

from hybridfjsp.validation.rules.layout import Layout, Use
from hybridfjsp.validation.rules.verdict import Violation

_MOST_NAMED = 8


def overdrawn_pools(layout: Layout) -> Iterator[Violation]:
    """Only from now on. What has started may overdraw a pool by itself, and then leaves nothing for other work."""
    at = layout.index.at
    for pool in layout.index.instance.resources:
        for moment, load, holders in _overdrafts(layout.uses[pool.name], pool.capacity, layout.now or 0):
            named = [_holder(layout, use) for use in holders[:_MOST_NAMED]]
            named += [f"{len(holders) - _MOST_NAMED} more"] * (len(holders) > _MOST_NAMED)
            needs = f"at {at(moment)}, {load} of {pool.name} are needed, but the shop has {pool.capacity}"
            yield Violation("resource", f"{needs}: {', '.join(named[:-1])} and {named[-1]}")


def _overdrafts(uses: Sequence[Use], capacity: int, now: int) -> Iterator[tuple[int, int, list[Use]]]:
    """Each moment at which work begins and the pool is short, with the load and its holders."""
    held: list[tuple[int, int]] = []
    load = 0
    for moment, beginning in groupby(enumerate(uses), key=lambda entry: max(entry[1].begin, now)):
        for place, use in beginning:
            heappush(held, (use.end, place))
            load += use.units
        while held and held[0][0] <= moment:
            load -= uses[heappop(held)[1]].units
        if load > capacity and not all(uses[place].past for _, place in held):
            yield moment, load, [uses[place] for place in sorted(place for _, place in held)]


def _holder(layout: Layout, use: Use) -> str:
    units = f"{use.units} from " if use.units > 1 else ""
    return f"{use.label} ({units}{layout.index.at(use.begin)} to {layout.index.at(use.end)})"
