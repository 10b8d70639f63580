"""A population method on a cluster: a pack for every thread, and migration around a ring between epochs."""

import threading
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import moocore
import numpy as np

from hybridfjsp.cluster.epochs import Epochs, Site
from hybridfjsp.cluster.pool import Pool
from hybridfjsp.heuristics.plans.decoder import GENE, decode_plan
from hybridfjsp.heuristics.plans.packed import pack_shop
from hybridfjsp.heuristics.wolves.evolution import EPOCH, PopulationMethod, slice_length
from hybridfjsp.heuristics.wolves.migration import PackState, Wolves, immigrate, restored, state_of
from hybridfjsp.heuristics.wolves.pack import first_pack
from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.search import Outcome, Search
from hybridfjsp.models.ticks.plan import Plan

_EPOCHS = 20  # in a time limit, but each within these seconds:
_EPOCH_SECONDS = (0.25, 10.0)


class Journey(NamedTuple):
    """One epoch of one pack. `clock` holds the seconds of the search that are gone, its limit, and this epoch's."""

    number: int
    seed: int
    start: PackState | Sequence[Plan]
    migrants: Wolves | None
    generation: int
    iterations: int | None
    clock: tuple[float, float, float] | None


def run_epoch(site: Site, stopped: threading.Event, journey: Journey) -> tuple[PackState, int]:
    """On a worker. Returns the pack, and the generation that it has reached."""
    gone, limit, seconds = journey.clock or (0.0, np.inf, None)
    method, budget, generation = site.method, Budget(seconds, None, stopped), journey.generation
    if isinstance(journey.start, PackState):
        pack = restored(site.packed, site.search.goal, journey.start)
    else:
        search = replace(site.search, seed=journey.seed, warm_start=journey.start)
        pack = first_pack(site.packed, search, method.population, journey.number, method.start_random_share)
    if journey.migrants is not None:
        immigrate(pack, journey.migrants)
    last = journey.iterations or np.inf
    end = last if journey.clock else min(last, generation + EPOCH)
    while generation < end and budget.seconds_left > 0:
        length = int(min(slice_length(pack), end - generation))
        method.advance(site.packed, pack, length, min(1.0, max((gone + budget.elapsed) / limit, generation / last)))
        generation += length
    return state_of(pack), generation


class Packs(Epochs):
    def __init__(self, search: Search, pool: Pool, method: PopulationMethod, threads: int) -> None:
        super().__init__(search, pool, threads)
        self._least_count = method.pack_count
        self._states: dict[int, PackState] = {}
        self._migrants: dict[int, Wolves] = {}
        self._generations: list[int] = []

    @property
    def finished(self) -> bool:
        return min(self._generations, default=0) >= (self.search.budget.iterations or np.inf)

    def start_on(self, worker: str, free: int) -> None:
        while len(self._generations) < max(self._least_count, self.threads):
            self.waiting.append(len(self._generations))
            self._generations.append(0)
        for _ in range(min(free, len(self.waiting))):
            number = self.waiting.popleft()
            self.pool.start(worker, 1, number, run_epoch, self._journey(number))

    def _journey(self, number: int) -> Journey:
        search, budget, count = self.search, self.search.budget, len(self._generations)
        clock = None
        if budget.seconds is not None:
            seconds = float(np.clip(budget.seconds / _EPOCHS, *_EPOCH_SECONDS))
            clock = budget.elapsed, budget.seconds, min(seconds, budget.seconds_left)
        migrants = self._migrants.get((number - 1) % count) if count > 1 else None
        start = self._states.get(number, search.warm_start)
        return Journey(number, search.seed, start, migrants, self._generations[number], budget.iterations, clock)

    def accept(self, number: int, result: tuple[PackState, int]) -> None:
        self._states[number], self._generations[number] = result
        self.search.tally.see([self._states[number].least])
        self.search.tally.iterations = min(self._generations)
        if not self.in_rounds:
            self._release([number])
        elif len(set(self._generations)) == 1 and len(self._states) == len(self._generations):
            self._release(range(len(self._generations)))

    def _release(self, numbers: Sequence[int]) -> None:
        for number in numbers:
            self._migrants[number] = self._states[number].migrants
            if self._generations[number] < (self.search.budget.iterations or np.inf):
                self.waiting.append(number)

    def outcome(self) -> Outcome:
        states = [self._states[number] for number in sorted(self._states)]
        if not states:
            return Outcome([])
        shop = pack_shop(self.search.shop, self.search.task_order)
        best = moocore.is_nondominated(np.concatenate([state.archive.score for state in states]), keep_weakly=True)
        wolves = [wolf for state in states for wolf in state.archive.genes]
        plans = [decode_plan(shop, wolves[index].astype(GENE)) for index in np.flatnonzero(best)]
        return Outcome(plans, sum(state.evaluations for state in states), self.threads)
