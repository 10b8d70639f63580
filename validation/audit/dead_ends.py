"""Chromosomes that no decoder can follow, because they leave an operation without any start."""

from hybridfjsp.models.basics.numbers import time_units
from hybridfjsp.models.calendar.open_time import FOREVER
from hybridfjsp.models.shop.instance import when_closed
from hybridfjsp.models.shop.schedule import Label
from hybridfjsp.validation.audit.chromosomes import Chromosome, before_pinned_starts
from hybridfjsp.validation.rules.layout import ShopIndex


def operation_without_start(index: ShopIndex, chromosome: Chromosome) -> str | None:
    """The first that open time has no room for, in the chromosome's modes and order.

    Nothing waits here for movable maintenance, a unit or a vehicle, so no decoder can be earlier. Pinned starts may
    change the order on a machine, so with any, only the order within jobs counts.
    """
    shop = index.instance
    pinned = before_pinned_starts(shop)
    left: dict[Label, tuple[str, int]] = {}
    last: dict[str, tuple[str, int]] = {}
    for job, number, mode in chromosome.steps(shop):
        if (label := (job.name, number)) in pinned:
            continue
        family, _, step = index.operations[label]
        machine, time, rule = mode.machine, time_units(mode.time), when_closed(shop, step, mode.machine)
        sources = [left[each] for each in ((job.name, number - 1), *index.feeders.get(label, ())) if each in left]
        if number == 1 and not step.after:
            ready = index.releases[job.name] + index.travel(shop.transport.origin, machine)
        else:
            ready = max((leaves + index.travel(source, machine) for source, leaves in sources), default=0)
        before, free = last.get(machine, (index.first_family[machine], 0))
        setup = time_units(step.setup) + (0 if pinned else index.setup(machine, before, family))
        start = max(ready, time_units(step.release or 0), free + setup)
        if rule == "fit":
            start = index.availability[machine].work.first_fit(start - setup, setup + time) + setup
        staffed = index.available(machine, step.needs_in(mode))
        if start >= FOREVER or (start := staffed.first_start(rule, start, time)) >= FOREVER:
            return f"{index.name_of(label)} on {machine}"
        end = staffed.end(rule, start, time)
        left[label] = machine, end + time_units(step.wait)
        if not pinned:
            last[machine] = family, end
    return None
