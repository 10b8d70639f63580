"""The settings that any kind of file takes: the vehicles, and their power when empty."""

from collections.abc import Mapping
from dataclasses import replace

from hybridfjsp.models.shop.instance import Instance, changed_copy

FLEET = ("vehicles", "empty_power")


def with_fleet(shop: Instance, settings: Mapping[str, object]) -> Instance:
    given = {name: float(str(settings[name])) for name in FLEET if settings.get(name) is not None}
    return changed_copy(shop, transport=replace(shop.transport, **given)) if given else shop
