"""Times in small units, as messages show them."""

from hybridfjsp.models.basics.errors import InputError
from hybridfjsp.models.basics.numbers import TIME_UNITS, show
from hybridfjsp.models.shop.instance import Instance


def length(units: int) -> str:
    return show(units / TIME_UNITS)


def moment(instance: Instance, units: int) -> str:
    """A date where the shop has them, with the number too if the date is rounded."""
    clock, time = instance.clock, units / TIME_UNITS
    if clock is None:
        return show(time)
    try:
        return clock.text(time) + ("" if clock.time(clock.moment(time)) == time else f" ({show(time)})")
    except InputError:  # past the last date that there is
        return show(time)
