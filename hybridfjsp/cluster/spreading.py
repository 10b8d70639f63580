"""A method whose search runs on a cluster."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

from hybridfjsp.cluster.connecting import COMPILING_SECONDS, connected
from hybridfjsp.cluster.epochs import Site, load
from hybridfjsp.cluster.islands import Islands
from hybridfjsp.cluster.packs import Packs
from hybridfjsp.cluster.pool import Pool
from hybridfjsp.heuristics.wolves.evolution import PopulationMethod
from hybridfjsp.methods.hybrid import Hybrid
from hybridfjsp.models.basics.errors import InputError, warn
from hybridfjsp.models.search import Method, Needs, Outcome, Search


@contextmanager
def spread(method: Method, address: str) -> Iterator[Method]:
    if not isinstance(method, Hybrid | PopulationMethod):
        mend = "leave out the cluster, or use hybrid, which starts from dispatch rules and proves small shops"
        raise InputError(f"the methods exact and dispatch run on one computer; {mend}")
    with connected(address) as pool:
        yield _Spread(method, pool)


class _Spread:
    def __init__(self, method: Hybrid | PopulationMethod, pool: Pool) -> None:
        self._method, self._pool = method, pool
        self._threads = 1

    def compile(self, needs: Needs) -> None:
        """Here first: workers that share this computer's cache then have only to load."""
        self._method.compile(needs)
        self._pool.prepare(partial(load, self._method, needs), COMPILING_SECONDS)
        self._threads = max(1, sum(self._pool.threads.values()))

    def run(self, search: Search) -> Outcome:
        method, pool, threads = self._method, self._pool, self._threads
        pool.prepare(partial(Site, method, search.shop, search.task_order, search.goal), 0)
        epochs = Islands(search, pool, threads) if isinstance(method, Hybrid) else Packs(search, pool, method, threads)
        outcome = epochs.run()
        if pool.deserted and search.budget.seconds_left > 0:
            warn("the cluster has lost all its workers, so the search goes on here from the best plans so far")
        elif outcome.plans:
            return outcome
        elif not search.budget.cancelled.is_set():
            warn("no worker answered in time, so these are first plans made here; check the workers, or allow longer")
        here = method.run(replace(search, warm_start=[*search.warm_start, *outcome.plans]))
        return Outcome([*outcome.plans, *here.plans], outcome.evaluations + here.evaluations)
