"""One thread's walk: a window that slides through a plan, pass after pass."""

from collections.abc import Callable, Iterator

import numpy as np

from hybridfjsp.heuristics.kernels.compiling import Array
from hybridfjsp.heuristics.kernels.randomness import between
from hybridfjsp.heuristics.local.effort import Effort
from hybridfjsp.heuristics.local.linked_worker import LinkedWorker
from hybridfjsp.heuristics.local.team import Team
from hybridfjsp.heuristics.local.worker import Worker
from hybridfjsp.heuristics.plans.costs import Costs
from hybridfjsp.heuristics.plans.solution import load
from hybridfjsp.heuristics.walk.framing import open_window
from hybridfjsp.heuristics.walk.future import new_future, price_future
from hybridfjsp.heuristics.walk.walking import walk
from hybridfjsp.heuristics.walk.window import new_window

NODES_PER_MOVE = 6  # that a sweep gets through in the same time
_WINDOW_PER_MACHINE, _LEAST_WINDOW, _WIDENING = 10, 200, 2
_MOST_MOVES_AT_ONCE = 60_000  # a compiled loop sees neither the clock nor Ctrl-C


def window_size(team: Team) -> int:
    """The least; each pass draws its own."""
    return min(team.graph.nobody, max(_LEAST_WINDOW, _WINDOW_PER_MACHINE * team.search.shop.machine_count))


def walker_for(team: Team, worker: Worker) -> "Walker | LinkedWorker":
    """A window has no exits for units and vehicles, so a shop with links is annealed on its whole order."""
    return worker if isinstance(worker, LinkedWorker) else Walker(team, worker)


class Walker:
    def __init__(self, team: Team, worker: Worker) -> None:
        self._team, self.worker, graph = team, worker, team.graph
        self._window = new_window(graph, min(graph.nobody, _WIDENING * window_size(team)))
        self._future = new_future(team.search.shop, graph)
        self._remembered: Costs | None = None

    def one_pass(
        self, genes: Array, costs: Costs, temperature: Callable[[], float], moves: float, effort: Effort
    ) -> Array:
        """The genes after `moves` moves a node."""
        graph, worker, window, state = self._team.graph, self.worker, self._window, self._window.state[0]
        solution, machines = worker.solution, worker.machines
        load(graph, solution, machines, genes)
        price_future(graph, solution, machines, self._future, costs)
        if self._remembered is None or self._remembered[:4] != costs[:4]:
            self._remembered, state.least_lateness = costs, np.inf
        least, placed = state.least_lateness, 0
        for first, stop, count in self._slices(moves):
            open_window(graph, solution, machines, self._future, window, costs, (placed, first, stop))
            walk(graph, solution.genes, self._future, window, costs, worker.random, first, count, temperature())
            placed = first
            if not effort.spend(count * NODES_PER_MOVE / graph.nobody):
                break
        genes = self._team.mended(worker, worker.genes)
        if state.least_lateness < least:
            self._team.keep(worker, self._team.mended(worker, window.best.copy()))
        return genes

    def _slices(self, moves: float) -> Iterator[tuple[int, int, int]]:
        """The first and the stop of each window, and its moves. Each overlaps half of the one before it."""
        nodes, size, chance = self._team.graph.nobody, self._window.capacity, self.worker.chance
        spans, share = [(0, nodes)], 1.0
        if size < nodes:
            size, share = int(size / between(chance, 1, _WIDENING)), 0.5
            stops = [*range(size - int(chance.integers(size // 2)), nodes, size // 2), nodes]
            spans = [(max(0, stop - size), stop) for stop in stops]
        for first, stop in spans:
            total = 1 + int(moves * share * (stop - first))
            calls = -(-total // _MOST_MOVES_AT_ONCE)
            yield from [(first, stop, total // calls)] * calls
