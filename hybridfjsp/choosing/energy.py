"""Energy as a sentence gives it."""

import math

from hybridfjsp.models.basics.numbers import amount
from hybridfjsp.models.shop.instance import Instance


def energy_in_words(instance: Instance, energy: float) -> str:
    """In kWh where the shop's units allow it. A small amount keeps two digits, so that it never reads as none."""
    kwh = instance.units.kwh_per_energy
    value, unit = (energy * kwh, "kWh") if kwh else (energy, instance.units.energy)
    return amount(value, unit, 1 - math.floor(math.log10(value)) if 0 < value < 0.1 else 2)


def energy_in_both_units(instance: Instance, energy: float, decimals: int = 4) -> str:
    """In the shop's own unit, which files and limits use, and in kWh if that is another."""
    own = amount(energy, instance.units.energy, decimals)
    return own if instance.units.kwh_per_energy in (None, 1) else f"{own} ({energy_in_words(instance, energy)})"
