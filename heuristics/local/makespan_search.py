"""The least makespan: a small pack of elite solutions, crossed with each other and improved by tabu search."""

from dataclasses import dataclass

import numpy as np

from hybridfjsp.heuristics.dispatch.rules import Rules
from hybridfjsp.heuristics.kernels.archive import members
from hybridfjsp.heuristics.kernels.compiling import Array
from hybridfjsp.heuristics.kernels.randomness import between
from hybridfjsp.heuristics.local.effort import Effort
from hybridfjsp.heuristics.local.team import Team
from hybridfjsp.heuristics.local.worker import STEPS_PER_SWEEP, Course, Worker
from hybridfjsp.heuristics.plans.solution import MODE
from hybridfjsp.heuristics.sweep.annealing import Steering
from hybridfjsp.heuristics.tabu.stepping import Tenure
from hybridfjsp.models.ticks.plan import MAKESPAN
from hybridfjsp.models.ticks.tick_shop import NEVER

_PATIENCE_SHARE = 1 / 250  # of all steps: how long a run goes on without a gain
_PATIENCE_PER_NODE = (4, 200)
_RUNS_PER_ELITE = 30
_PACK_SIZES = (2, 8)
_PACKING_CHANCE = 0.3
_INHERITING_CHANCE = 0.6
_NODES_PER_TENURE = 60
_LARGE_NODES, _STEPS_TO_SETTLE = 700, 10  # the steps are for each node squared
_LARGE_PATIENCE_SHARE = 0.1
_ROUGH_START = 1.15
_NEAR = 0.06  # the share of operations in which twins may differ, at the beginning


@dataclass(frozen=True, eq=False)
class _Elite:
    genes: Array
    middles: Array
    score: tuple[int, int]  # makespan, then total processing time
    tenure: Tenure


class MakespanSearch:
    """No tenure suits every shop, so each elite passes on the one that made it, now and then drawn afresh."""

    def __init__(self, team: Team, *, packing: bool = True, crossover: bool = True) -> None:
        self._team, self._packing, self._crossover = team, packing, crossover
        self._elites: list[_Elite] = []
        self._started = 0
        self._mode_time = team.search.shop.mode_time.astype(float)
        self._has_choices = len(self._mode_time) > team.graph.operations

    def seed(self) -> None:
        team, worker = self._team, self._team.workers[0]
        for order in (team.dispatch_order(worker), Rules(team.search.shop, team.graph).in_step()):
            team.keep(worker, worker.build(order, self._mode_time, 1))
        team.exchange_all()

    def one_run(self, worker: Worker, effort: Effort) -> None:
        team, nodes, steps = self._team, self._team.graph.nobody, effort.total * STEPS_PER_SWEEP
        patience = int(np.clip(steps * _PATIENCE_SHARE / nodes, *_PATIENCE_PER_NODE) * nodes)
        if self._is_large(effort):
            patience = max(patience, int(steps * _LARGE_PATIENCE_SHARE))
        size = int(np.clip(steps / patience / _RUNS_PER_ELITE, *_PACK_SIZES))
        genes, tenure = self._start(worker, effort, size, patience // STEPS_PER_SWEEP)
        enough = team.search.bounds.least(MAKESPAN)
        genes, makespan = worker.tabu_search(genes, tenure, patience, enough, effort)
        team.keep(worker, genes)
        if makespan <= enough:
            effort.finished = True
        elite = _Elite(genes, worker.middles(genes), (makespan, int(team.graph.mode_time[genes[MODE]].sum())), tenure)
        with team.lock:
            self._admit(elite, size, 1 - effort.used)

    def _start(self, worker: Worker, effort: Effort, size: int, sweeps: int) -> tuple[Array, Tenure]:
        chance = worker.chance
        with self._team.lock:
            elites, number = self._elites, self._started
            self._started += 1
        shortest = float(np.clip(self._team.graph.nobody / _NODES_PER_TENURE, 3, 16))
        tenure = Tenure(
            int(between(chance, shortest, max(20, 2 * shortest))), int(between(chance, 4, 28)), between(chance, 0.1, 3)
        )
        if self._crossover and len(elites) > 1 and number >= size:
            one, other = (elites[index] for index in chance.choice(len(elites), 2, replace=False))
            inherited = min(one, other, key=lambda elite: elite.score).tenure
            return self._child(worker, one, other), inherited if chance.random() < _INHERITING_CHANCE else tenure
        if self._is_large(effort) and not self._has_choices:
            return self._likeliest(worker), tenure
        if number == 0:
            return members(worker.archive)[0].copy(), tenure
        if self._is_large(effort):
            genes = members(worker.archive)[0].copy()
        else:
            genes = worker.build(self._team.dispatch_order(worker), self._mode_time, between(chance, 0.1, 2))
        if self._packing and (number == 1 or chance.random() < _PACKING_CHANCE):
            genes = self._packed(worker, effort, genes, sweeps)
        return genes, tenure

    def _is_large(self, effort: Effort) -> bool:
        """Whether the budget is too short for a pack of elites to settle, so that a few long runs do better."""
        nodes = self._team.graph.nobody
        return nodes >= _LARGE_NODES and effort.total * STEPS_PER_SWEEP < _STEPS_TO_SETTLE * nodes**2

    def _likeliest(self, worker: Worker) -> Array:
        """Tabu search mends details but keeps the rough order of the jobs, so a good one is worth a worse start."""
        by_slope = worker.dispatch(Rules(self._team.search.shop, self._team.graph).by_slope())
        if self._team.keep(worker, by_slope).makespan <= _ROUGH_START * worker.archive.score[0, 0]:
            return by_slope
        return members(worker.archive)[0].copy()

    def _packed(self, worker: Worker, effort: Effort, genes: Array, sweeps: int) -> Array:
        """Where load decides the makespan, annealing with a price on processing time does better than tabu search."""
        time, lateness = self._team.shortest_time, between(worker.chance, 1.5, 7)
        reach = between(worker.chance, 0.2, 1) * time
        steering = Steering(1.0, 1.0, lateness, lateness, 0.0, 0.0, reach, other_cap=float(NEVER))
        course = Course(min(sweeps, max(1, effort.left // 2)), (0, 0), (0.15 * time, 0.015 * time))
        worker.anneal(genes, course, self._team.prices_of_time(lateness), steering, effort)
        return self._team.mended(worker, worker.genes)

    def _child(self, worker: Worker, one: _Elite, other: _Elite) -> Array:
        """Each job lies somewhere between its places in the two parents, and takes each mode from one of them."""
        shop = self._team.search.shop
        share = worker.chance.random(shop.job_count)[shop.operation_job]
        inherited = worker.chance.random(shop.operation_count) < share
        modes = np.where(inherited, one.genes[MODE, : len(share)], other.genes[MODE, : len(share)])
        return self._team.rebuild(worker, share * one.middles + (1 - share) * other.middles, modes)

    def _admit(self, elite: _Elite, size: int, time_left: float) -> None:
        """A newcomer competes with its near twins if it has any, and with the worst if not. Nearness shrinks to
        nothing as time runs out, so the pack keeps its variety for as long as it can use it."""
        twins = [other for other in self._elites if self._distance(elite, other) <= _NEAR * time_left]
        if all(elite.score <= twin.score for twin in twins):
            others = [other for other in self._elites if other not in twins]
            self._elites = sorted([elite, *others], key=lambda each: each.score)[:size]

    def _distance(self, one: _Elite, other: _Elite) -> float:
        moved = np.abs(one.middles - other.middles) > 2 * self._team.shortest_time
        return float(np.mean(moved | (one.genes[MODE] != other.genes[MODE])[: len(moved)]))
