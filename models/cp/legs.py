"""The legs of any shop, one by one, and the calendars that its work follows."""

from typing import NamedTuple

import numpy as np

from hybridfjsp.models.shop.availability import Availability
from hybridfjsp.models.ticks.links import OUTSIDE
from hybridfjsp.models.ticks.tick_shop import TickShop


class Leg(NamedTuple):
    """A row of `Legs`."""

    number: int
    target: int
    source: int
    place: int
    ready: int


def legs_of(shop: TickShop) -> list[Leg]:
    """Without links, each operation has one."""
    if shop.links:
        rows = np.column_stack(shop.links.legs[1:])
    else:
        target, job = np.arange(shop.operation_count), shop.operation_job
        source = np.where(target == shop.job_first[job], OUTSIDE, target - 1)
        rows = np.c_[target, source, shop.origin[job], shop.release[job]]
    return [Leg(number, *row) for number, row in enumerate(rows.tolist())]


def calendars_on(shop: TickShop) -> list[list[Availability]]:
    """By machine: its own, and each that its work or its setups share with resources."""
    known = [{id(own): own} for own in shop.availability]
    if shop.links:
        setting_up = list(enumerate(shop.setup_availability)) * shop.has_setups
        for machine, shared in (*setting_up, *zip(shop.mode_machine.tolist(), shop.mode_availability, strict=True)):
            known[machine][id(shared)] = shared
    return [list(each.values()) for each in known]
