"""One thread's arrays for local search, and the kernels' work cut into slices that heed the budget."""

from dataclasses import dataclass

import numpy as np

from hybridfjsp.heuristics.dispatch.queues import Rule, dispatch, new_queues
from hybridfjsp.heuristics.kernels.archive import new_archive
from hybridfjsp.heuristics.kernels.compiling import Array
from hybridfjsp.heuristics.kernels.randomness import new_random
from hybridfjsp.heuristics.local.effort import Effort
from hybridfjsp.heuristics.plans.construction import construct
from hybridfjsp.heuristics.plans.graph import NODE, Graph
from hybridfjsp.heuristics.plans.packed import LATE
from hybridfjsp.heuristics.plans.scoring import Scoring
from hybridfjsp.heuristics.plans.solution import (
    MODE,
    appraise,
    gene_count,
    layers,
    load,
    new_machines,
    new_solution,
    note_snug_starts,
)
from hybridfjsp.heuristics.sweep.annealing import Steering, anneal
from hybridfjsp.heuristics.sweep.sweeping import Prices, new_workspace
from hybridfjsp.heuristics.tabu.sequences import new_sequences
from hybridfjsp.heuristics.tabu.stepping import BEST, LAST_GAIN, STEP, Tenure, begin_tabu, new_memory, tabu_steps
from hybridfjsp.models.ticks.links import Trips
from hybridfjsp.models.ticks.plan import Values

ARCHIVE_SIZE = 300
STEPS_PER_SWEEP = 8  # of tabu search, in the same time
_NODES_PER_SLICE = 100_000  # about 10 ms: a compiled loop sees neither the clock nor Ctrl-C
_LEAST_STAGES = 8


@dataclass(frozen=True)
class Course:
    """An annealing run: the cap and the temperature move from their first value to their last."""

    sweeps: int
    caps: tuple[float, float]
    temperatures: tuple[float, float]


class Worker:
    def __init__(self, graph: Graph, scoring: Scoring, seed: int, number: int) -> None:
        self.graph, self._scoring = graph, scoring
        self.chance = np.random.default_rng([seed, number])
        self.archive = new_archive(layers(graph), gene_count(graph), ARCHIVE_SIZE)
        self.random = new_random(seed, number)
        self.solution, self.machines = new_solution(graph), new_machines(graph)
        self._workspace = new_workspace(graph, self.chance)
        self._sequences, self._memory = new_sequences(graph), new_memory(graph)
        self._slice = max(1, _NODES_PER_SLICE // graph.nobody)

    @property
    def genes(self) -> Array:
        """A copy of the solution that was last built or annealed."""
        return self.solution.genes.copy()

    @property
    def ends(self) -> Array:
        """Of the operations, as they were last `timed`."""
        return self.solution.snug_end[: self.graph.operations]

    @property
    def trips(self) -> Trips | None:
        """As they were last `timed`."""
        return None

    def in_order(self, nodes: Array) -> Array:
        """Each behind all that feed it, if each is behind the one before it in its job."""
        return nodes.astype(NODE)

    def genes_of(self, mode: Array, start: Array, trips: Trips | None) -> Array:
        """Of a plan with these modes and starts, by node."""
        return np.array([np.lexsort((start + self.graph.mode_time[mode], start)), mode], NODE)

    def build(self, operations: Array, mode_price: Array, end_price: float) -> Array:
        construct(self.graph, self.solution, self.machines, self.in_order(operations), mode_price, float(end_price))
        return self.genes

    def dispatch(self, rule: Rule) -> Array:
        dispatch(self.graph, self.solution, self.machines, new_queues(self.graph), rule)
        return self.genes

    def timed(self, genes: Array) -> tuple[Array, Values]:
        """The start of each node, and the values. Work starts late only to switch a machine on late."""
        graph, solution, machines = self.graph, self.solution, self.machines
        load(graph, solution, machines, genes)
        appraise(graph, solution, machines, LATE)
        machines.on[graph.idle_power == 0] = 0
        load(graph, solution, machines, genes)
        starts = np.empty(graph.nobody, np.int64)
        note_snug_starts(graph, solution, starts)
        return starts, appraise(graph, solution, machines, LATE)

    def meets_windows(self, genes: Array) -> bool:
        load(self.graph, self.solution, self.machines, genes)
        return bool((self.solution.end[: self.graph.nobody] <= self.graph.must_end[genes[MODE]]).all())

    def middles(self, genes: Array) -> Array:
        """For each operation, the middle of the time in which it can run. They rise along every job and machine."""
        graph, solution = self.graph, self.solution
        load(graph, solution, self.machines, genes)
        appraise(
            graph, solution, self.machines, int((solution.end + graph.lag[graph.job_after])[: graph.operations].max())
        )
        return (solution.end + solution.latest)[: graph.operations] / 2

    def stages(self, sweeps: int) -> list[tuple[float, int]]:
        """A run in slices: how far along each is, from 0 to 1, and its sweeps."""
        count = max(1, min(_LEAST_STAGES, sweeps), sweeps // self._slice)
        return [(stage / max(1, count - 1), sweeps // count) for stage in range(count)]

    def anneal(self, genes: Array, course: Course, prices: Prices, steering: Steering, effort: Effort) -> float:
        """Fills the worker's archive on the way, and returns the price of lateness that it ended with."""
        graph, state = self.graph, (self.solution, self.machines, self._workspace)
        load(graph, self.solution, self.machines, genes)
        stages, lateness = self.stages(course.sweeps), prices.lateness
        (cap, last_cap), (hot, cold) = course.caps, course.temperatures
        stride = (last_cap - cap) / len(stages)
        for stage, (share, sweeps) in enumerate(stages):
            caps = float(cap + stride * stage), float(cap + stride * (stage + 1))
            temperature = float(hot * (cold / hot) ** share)
            now = prices._replace(lateness=lateness, temperature=temperature)
            lateness = anneal(graph, *state, now, steering, self._scoring, self.archive, self.random, sweeps, caps)
            if not effort.spend(sweeps):
                break
        return lateness

    def tabu_search(
        self, genes: Array, tenure: Tenure, patience: int, enough: int, effort: Effort
    ) -> tuple[Array, int]:
        """Goes on until `patience` steps bring no gain, or the makespan is `enough`. Returns the best it met."""
        graph, counters = self.graph, self._memory.counters
        begin_tabu(graph, self._sequences, self._memory, genes)
        steps = min(patience, self._slice * STEPS_PER_SWEEP // 2)
        while counters[STEP] - counters[LAST_GAIN] < patience and counters[BEST] > enough:
            moved = tabu_steps(graph, self._sequences, self._memory, tenure, self.random, steps)
            if not (effort.spend(steps / STEPS_PER_SWEEP) and moved):
                break
        return self._memory.best_genes.copy(), int(counters[BEST])
