"""The hours in which a plan in force was carried out: its own, with the downtime and holidays entered since."""

from collections.abc import Mapping
from dataclasses import replace
from functools import reduce

from hybridfjsp.models.basics.numbers import TIME_UNITS
from hybridfjsp.models.shop.availability import Availability, availabilities
from hybridfjsp.models.shop.parts import Maintenance, Needs
from hybridfjsp.solving.earlier_plan import Conversion
from hybridfjsp.validation.rules.layout import ShopIndex


class History:
    """On the clock of the `planned` shop, to which `back` leads from the edited one."""

    def __init__(self, shop: ShopIndex, planned: ShopIndex, back: Conversion, now: int) -> None:
        self._own = _availability(shop, planned, back, now)
        self._shared: dict[tuple[str, ...], Availability] = {}

    def available(self, machine: str, needs: Needs) -> Availability:
        """A fact may lie on a machine that the shop does not have."""
        if (owners := (machine, *needs)) not in self._shared:
            self._shared[owners] = reduce(Availability.shared_with, (self._own.get(n, Availability()) for n in owners))
        return self._shared[owners]


def _availability(shop: ShopIndex, planned: ShopIndex, back: Conversion, now: int) -> Mapping[str, Availability]:
    """Downtime that overlaps an old entry replaces it, but for what the shop's new start has cut off."""
    old, new, time = planned.instance, shop.instance, back.time
    machines, begins = planned.availability, back.moment(0)
    owners = [*machines, *(pool.name for pool in old.resources)]
    periods = (replace(period, start=time(period.start), end=time(period.end)) for period in new.calendar)
    known = {(period.start, period.end, period.who, period.open) for period in old.calendar}
    added = [p for p in periods if (p.start, p.end, p.who, p.open) not in known and p.who in (None, *owners)]
    spans = []
    for machine in machines:
        entered = [(back.moment(d.start), back.moment(d.end)) for d in shop.downtime.get(machine, ())]
        entered = [(start, end) for start, end in entered if start < end]
        spans += [(machine, max(0, start), end) for start, end in entered if start < now]
        for start, end, *_ in planned.downtime.get(machine, ()):
            is_edited = any(start < until and since < end for since, until in entered)
            spans.append((machine, start, min(end, begins) if is_edited else end))
    downtime = [
        Maintenance(machine, start / TIME_UNITS, start / TIME_UNITS, (end - start) / TIME_UNITS)
        for machine, start, end in spans
        if start < end
    ]
    return availabilities([*old.machines, *old.resources], [*old.calendar, *added], downtime, old.clock)
