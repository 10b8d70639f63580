"""How much the pools and the fleet are used, from now to the makespan, and how often the chain waits for them."""

from collections.abc import Iterator

from hybridfjsp.checking.phrases import share
from hybridfjsp.models.basics.numbers import counted, time_units
from hybridfjsp.models.shop.instance import availability_with
from hybridfjsp.validation.graph.critical import CriticalPath
from hybridfjsp.validation.rules.layout import Layout


def tell_shared_loads(layout: Layout, path: CriticalPath) -> Iterator[str]:
    instance, begin, end = layout.index.instance, layout.now or 0, time_units(path.makespan)
    since = " from now on" if begin else ""
    for pool in instance.resources:
        opened, uses = availability_with(instance, pool.name).open, layout.uses[pool.name]
        if held := sum(use.units * opened.open_between(max(begin, use.begin), min(end, use.end)) for use in uses):
            load = share(held, pool.capacity * opened.open_between(begin, end))
            waits = _tell_waits(sum(step.pool == pool.name for step in path), "it")
            yield f"{pool.name} ({counted(pool.capacity, 'unit')}) is busy {load} of its open time{since}{waits}."
    rides = [ride for ride in layout.rides if ride.vehicle and ride.end > begin]
    empty = sum(min(ride.empty, max(0, ride.start - begin)) for ride in rides)
    if driving := empty + sum(ride.end - max(begin, ride.start) for ride in rides):
        load = f"{share(driving, layout.index.fleet * (end - begin))} of the time{since}"
        waits = _tell_waits(sum(step.waits_for == "vehicle" for step in path.steps[1:]), "a vehicle")
        yield f"The fleet of {layout.index.fleet} drives {load}, {share(empty, driving)} of that empty{waits}."


def _tell_waits(count: int, what: str) -> str:
    return f"; the chain waits for {what} {'once' if count == 1 else f'{count:,} times'}" if count else ""
