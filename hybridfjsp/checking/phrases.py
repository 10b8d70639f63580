"""Times, lengths and shares as an explanation words them."""

from hybridfjsp.models.basics.numbers import TIME_UNITS, amount, time_units
from hybridfjsp.models.shop.instance import Instance, availability_with
from hybridfjsp.models.shop.wording import duration, moment


def when(instance: Instance, time: float) -> str:
    return moment(instance, time) if instance.clock else amount(time)


def how_long(instance: Instance, time: float, *, with_unit: bool = False) -> str:
    """A shop without dates names its unit only where it is asked to, which keeps long lines short."""
    return duration(instance, time) if instance.clock else amount(time, instance.units.time if with_unit else None)


def share(part: float, whole: float) -> str:
    fraction = part / whole if whole else 0
    return "under 1%" if 0 < fraction < 0.005 else f"{fraction:.0%}"


def closed_time(instance: Instance, owner: str, start: float, end: float) -> float:
    """Of a machine or a resource."""
    span = max(0, time_units(start)), max(0, time_units(end))
    return (span[1] - span[0] - availability_with(instance, owner).open.open_between(*span)) / TIME_UNITS
