"""One thread's arrays for a shop with links, which is timed in one order and annealed on that."""

import math
from collections.abc import Callable

import numpy as np

from hybridfjsp.heuristics.kernels.compiling import Array
from hybridfjsp.heuristics.listing.annealing import anneal_order
from hybridfjsp.heuristics.listing.changes import Habits, new_workspace
from hybridfjsp.heuristics.listing.timetable import Tuning, new_timetable, time_all
from hybridfjsp.heuristics.local.effort import Effort
from hybridfjsp.heuristics.local.worker import Worker
from hybridfjsp.heuristics.plans.costs import Costs
from hybridfjsp.heuristics.plans.graph import NODE, Graph
from hybridfjsp.heuristics.plans.scoring import Scoring
from hybridfjsp.heuristics.plans.solution import MODE, ORDER, VEHICLE
from hybridfjsp.heuristics.timing.links import PackedLinks, trips_made
from hybridfjsp.heuristics.timing.waiting import follow_legs
from hybridfjsp.models.ticks.links import NO_VEHICLE, Trips
from hybridfjsp.models.ticks.plan import ENERGY, Values
from hybridfjsp.models.ticks.tick_shop import NEVER

NODES_PER_CHANGE = 6  # as a walk counts its moves
_NODES_PER_SLICE = 200_000
_EXACT = Tuning(0.0, 0.0, 0.0, math.inf, counts_energy=True)
_MOST_DELAY = 1.0  # in usual times
_NEW_MODE_CHANCE, _STAYING_CHANCE = 0.35, 0.3
_PAST_ANY_CHANCES = (0.4, 0.1)  # without due dates, and with them


class LinkedWorker(Worker):
    def __init__(self, graph: Graph, links: PackedLinks, scoring: Scoring, seed: int, number: int) -> None:
        super().__init__(graph, scoring, seed, number)
        self._links, self._table = links, new_timetable(graph, links)
        self._changes = new_workspace(self._table)
        self._no_costs = Costs._make([*[0.0] * 10, np.zeros(0, NODE), np.zeros(0, np.int64)])
        self.counts_energy = ENERGY in scoring.axes or scoring.limits[ENERGY] < NEVER

    @property
    def has_fleet(self) -> bool:
        return self._links.vehicles > 0

    @property
    def ends(self) -> Array:
        return self._ends[: self.graph.operations]

    @property
    def _ends(self) -> Array:
        return self._table.holdings.leaves[: self.graph.nobody] - self._links.wait

    @property
    def trips(self) -> Trips | None:
        return trips_made(self._links, self._table.holdings)

    @property
    def genes(self) -> Array:
        return self._with_trips(*self.solution.genes)

    def _with_trips(self, order: Array, mode: Array) -> Array:
        """Each operation's directly before it."""
        genes, fetching = np.zeros_like(self._table.genes), self._table.fetching
        places = np.flatnonzero(order < self.graph.operations * bool(fetching))
        genes[ORDER], genes[MODE, : len(mode)] = np.insert(order, places, order[places] + fetching), mode
        return genes

    def genes_of(self, mode: Array, start: Array, trips: Trips | None) -> Array:
        genes = self._with_trips(self.in_order(super().genes_of(mode, start, trips)[ORDER]), mode)
        if trips is None:
            return genes
        first, fetching = self._links.leg_first[: self.graph.operations + 1].astype(np.int64), self._table.fetching
        single = np.flatnonzero((np.diff(first) == 1) & (trips.vehicle[first[:-1]] != NO_VEHICLE))
        time = np.append(start, start[: self.graph.operations])
        time[single + fetching], genes[VEHICLE, single + fetching] = (
            np.minimum(trips.start[first[single]], start[single]),
            trips.vehicle[first[single]] + 1,
        )
        genes[ORDER] = genes[ORDER, np.argsort(time[genes[ORDER]], kind="stable")]
        return genes

    def in_order(self, nodes: Array) -> Array:
        order = np.empty(len(nodes), NODE)
        follow_legs(self._links, nodes.astype(NODE), np.empty(len(nodes), NODE), order)
        return order

    def timed(self, genes: Array) -> tuple[Array, Values]:
        self._table.genes[:] = genes
        values = time_all(self.graph, self._links, self._table, self._no_costs, _EXACT)
        return self._table.start.copy(), values

    def meets_windows(self, genes: Array) -> bool:
        self.timed(genes)
        return bool((self._ends <= self.graph.must_end[genes[MODE, : self.graph.nobody]]).all())

    def one_pass(
        self,
        genes: Array,
        costs: Costs,
        temperature: Callable[[], float],
        moves: float,
        effort: Effort,
        tuning: Tuning | None = None,
    ) -> Array:
        """The genes after the time that a walk takes for `moves` moves a node."""
        graph, table = self.graph, self._table
        tuning = tuning or Tuning(costs.cap_price, 0.0, 0.0, _MOST_DELAY * costs.usual_time, self.counts_energy)
        habits = Habits(
            new_mode=_NEW_MODE_CHANCE * (len(graph.mode_energy) > graph.operations),
            past_any=_PAST_ANY_CHANCES[bool(len(graph.due))] * bool(len(self._links.fresh)),
            staying=_STAYING_CHANCE * bool(self._links.travel.any()),
        )
        table.genes[:] = genes
        time_all(graph, self._links, table, costs, tuning._replace(most_delay=math.inf))
        left = moves * NODES_PER_CHANGE * graph.nobody
        while left > 0:
            nodes, settings = int(min(left, _NODES_PER_SLICE)) + 1, (tuning, habits, self._scoring)
            state = table, self._changes, costs, settings, self.archive, self.random
            anneal_order(graph, self._links, *state, nodes, temperature())
            left -= nodes
            if not effort.spend(nodes / graph.nobody):
                break
        return table.genes.copy()

    def with_tours_fixed(self, genes: Array) -> Array:
        """The same plan, with each vehicle named. A change then no longer sets off a chain of other choices."""
        self.timed(genes)
        first, fixed = self._links.leg_first.astype(np.int64), genes.copy()
        single = np.flatnonzero(np.diff(first) == 1)
        vehicle = self._table.holdings.trip[first[single], 1]
        spare = self.chance.integers(self._links.vehicles, size=len(single))
        fixed[VEHICLE, single + self._table.fetching] = 1 + np.where(vehicle == NO_VEHICLE, spare, vehicle)
        return fixed
