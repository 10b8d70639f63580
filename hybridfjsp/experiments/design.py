"""What a study is made of, checked before any work is done."""

import hashlib
import json
import os
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from hybridfjsp.experiments.entrants import Entrant
from hybridfjsp.io import read
from hybridfjsp.io.json.instance import instance_to_document
from hybridfjsp.models.basics.errors import InputError
from hybridfjsp.models.shop.instance import Instance
from hybridfjsp.solving.request import checked_objectives

Source = Instance | str | os.PathLike[str]


@dataclass(frozen=True)
class Shop:
    name: str
    instance: Instance
    objectives: tuple[str, ...]

    @cached_property
    def digest(self) -> str:
        return digest_of(instance_to_document(self.instance))


class Settings(NamedTuple):
    """What all runs in one folder have in common. `threads` are those of one run."""

    experiment: str
    time_limit: float | None
    iterations: int | None
    seed: int
    threads: int
    evaluation_limit: int | None = None

    def stated(self) -> dict[str, object]:
        """A limit on evaluations is left out where there is none, so that older folders are taken up."""
        return {name: value for name, value in self._asdict().items() if value or name != "evaluation_limit"}


class Run(NamedTuple):
    """`shop` and `entrant` index the design's; `number` counts from 1."""

    shop: int
    entrant: int
    number: int


@dataclass(frozen=True)
class Design:
    settings: Settings
    shops: Sequence[Shop]
    entrants: Sequence[Entrant]
    repeats: int

    @property
    def runs(self) -> list[Run]:
        """Round by round, so that a study which is cut short has treated all alike."""
        shops, entrants = range(len(self.shops)), range(len(self.entrants))
        return [Run(s, e, number) for number in range(1, self.repeats + 1) for s in shops for e in entrants]

    def seed(self, run: Run) -> int:
        return self.settings.seed + run.number - 1


def shops_of(sources: Source | Sequence[Source], objectives: str | Sequence[str] | None) -> list[Shop]:
    shops: dict[str, Shop] = {}
    for source in [sources] if isinstance(sources, Instance | str | os.PathLike) else sources:
        instance = source if isinstance(source, Instance) else read(source)
        if any(instance == shop.instance for shop in shops.values()):
            raise InputError(f"the shop {instance.name} is given twice, and would count twice; leave one out")
        name, copies = instance.name, 1
        while name in shops:
            copies += 1
            name = f"{instance.name} ({copies})"
        shops[name] = Shop(name, instance, checked_objectives(objectives, instance))
    if not shops:
        raise InputError("there is no shop to run on; name one or more")
    return list(shops.values())


def digest_of(document: object) -> str:
    return hashlib.sha256(json.dumps(document, sort_keys=True, default=str).encode()).hexdigest()[:16]
