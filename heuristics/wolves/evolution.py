"""Runs packs side by side on threads, with migration between epochs."""

from abc import ABC, abstractmethod
from collections import deque
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, fields
from functools import partial

from hybridfjsp.heuristics.kernels.archive import members
from hybridfjsp.heuristics.plans.decoder import decode_plan
from hybridfjsp.heuristics.plans.packed import PackedShop, pack_shop
from hybridfjsp.heuristics.wolves.migration import migrate
from hybridfjsp.heuristics.wolves.pack import EVALUATIONS, Pack, first_pack, least_values
from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.basics.errors import InputError
from hybridfjsp.models.search import Needs, Outcome, Search, trial_search

EPOCH = 100  # generations between migrations
_GENES_PER_SLICE = 250_000  # a few milliseconds: a compiled loop sees neither the clock nor Ctrl-C


@dataclass(frozen=True)
class PopulationMethod(ABC):
    """A method that differs from the others of its kind only in how a generation goes."""

    population: int = 100

    def __post_init__(self) -> None:
        if not 4 <= self.population <= 10_000:
            raise InputError(f"population is {self.population}; give a whole number from 4 to 10,000")
        for field in fields(self):
            if field.type is float and not 0 <= getattr(self, field.name) <= 1:
                raise InputError(f"{field.name} is {getattr(self, field.name)}; give a number from 0 to 1")

    @property
    def pack_count(self) -> int:
        return 1

    @property
    def start_random_share(self) -> float:
        return 1.0

    @abstractmethod
    def advance(self, shop: PackedShop, pack: Pack, generations: int, used: float) -> None:
        """Runs some generations. `used` is the share of the budget that is spent."""

    def compile(self, needs: Needs) -> None:
        self.run(trial_search(needs))

    def run(self, search: Search) -> Outcome:
        return evolve(search, self)


def evolve(search: Search, method: PopulationMethod) -> Outcome:
    """An iteration is one generation of every pack."""
    shop, budget = pack_shop(search.shop, search.task_order), search.budget
    start = partial(first_pack, shop, search, method.population, random_share=method.start_random_share)
    generation = 0
    with ThreadPoolExecutor(search.workers) as pool:
        packs = list(pool.map(start, range(method.pack_count)))
        while any(_used(budget, method, pack, generation) < 1 for pack in packs):
            end = min(generation + EPOCH, budget.iterations or generation + EPOCH)
            waiting = deque((pack, generation) for pack in packs)
            for worker in [pool.submit(_work, search, method, shop, waiting, end) for _ in range(search.workers)]:
                worker.result()
            migrate(packs)
            generation = end
    plans = [decode_plan(shop, wolf) for pack in packs for wolf in members(pack.archive)]
    return Outcome(plans, sum(int(pack.tally[EVALUATIONS]) for pack in packs))


def _work(
    search: Search, method: PopulationMethod, shop: PackedShop, waiting: deque[tuple[Pack, int]], end: int
) -> None:
    """Advances whichever pack is waiting by one slice, so that three packs keep two workers busy."""
    while search.budget.seconds_left > 0:
        try:
            pack, generation = waiting.popleft()
        except IndexError:
            return
        length, used = min(slice_length(pack), end - generation), _used(search.budget, method, pack, generation)
        if used >= 1:
            continue
        method.advance(shop, pack, length, used)
        search.tally.see([least_values(pack)])
        search.tally.iterations = max(search.tally.iterations, generation + length)
        if generation + length < end:
            waiting.append((pack, generation + length))


def _used(budget: Budget, method: PopulationMethod, pack: Pack, generation: int) -> float:
    """Each pack has its own share of the evaluations, so that no thread's pace bears on another's."""
    share = int(pack.tally[EVALUATIONS]) * method.pack_count / budget.evaluations if budget.evaluations else 0.0
    return max(budget.used(generation), share)


def slice_length(pack: Pack) -> int:
    """In generations."""
    return max(1, _GENES_PER_SLICE // (pack.size * pack.genes.shape[-1]))
