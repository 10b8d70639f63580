"""The bundled shops, and the generators that make more."""

from collections.abc import Callable
from functools import partial

from hybridfjsp.instances.demo import demo
from hybridfjsp.instances.generator import extend, generate
from hybridfjsp.instances.machine_shop import machine_shop
from hybridfjsp.instances.plant import generate_plant
from hybridfjsp.models.shop.instance import Instance

__all__ = ["BUNDLED", "extend", "generate", "generate_plant"]

BUNDLED: dict[str, Callable[[], Instance]] = {
    "demo": demo,
    "plant": machine_shop,
    "tiny": partial(generate, jobs=3, machines=3, operations=2, speeds=2, seed=1, name="tiny"),
    "small": partial(generate, jobs=10, machines=6, operations=5, seed=2, name="small"),
    "medium": partial(generate, jobs=20, machines=10, operations=10, seed=3, name="medium"),
    "large": partial(generate, jobs=50, machines=20, operations=10, seed=4, name="large"),
    "huge": partial(generate, jobs=250, machines=50, operations=20, seed=5, name="huge"),
}
