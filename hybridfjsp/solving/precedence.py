"""The operations of a shop, each after all that send it a workpiece."""

from collections.abc import Iterator
from graphlib import TopologicalSorter

from hybridfjsp.models.ticks.links import OUTSIDE
from hybridfjsp.models.ticks.tick_shop import TickShop


def with_senders(shop: TickShop) -> Iterator[tuple[int, list[int]]]:
    if shop.links is None:
        return ((step, [step - 1] * (step > route.start)) for route in shop.routes for step in route)
    sources: dict[int, list[int]] = {operation: [] for operation in range(shop.operation_count)}
    for target, source in zip(shop.links.legs.target.tolist(), shop.links.legs.source.tolist(), strict=True):
        if source != OUTSIDE:
            sources[target].append(source)
    return ((operation, sources[operation]) for operation in TopologicalSorter(sources).static_order())
