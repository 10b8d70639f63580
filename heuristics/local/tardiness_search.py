"""The least tardiness, alone or under caps on the makespan, from the best that the archive holds.

Walks do better where many jobs are late, and sweeps where few are, so each run draws its kind by what has paid.
"""

import numpy as np

from hybridfjsp.heuristics.archive import members
from hybridfjsp.heuristics.compiling import Array
from hybridfjsp.heuristics.decoder import decode_plan, encode
from hybridfjsp.heuristics.local.annealing import Steering
from hybridfjsp.heuristics.local.effort import Effort
from hybridfjsp.heuristics.local.team import Team
from hybridfjsp.heuristics.local.walking import Pace, new_walk, walk_on
from hybridfjsp.heuristics.local.worker import Course, Worker
from hybridfjsp.heuristics.randomness import between
from hybridfjsp.models.plan import ENERGY, MAKESPAN, TARDINESS, Plan
from hybridfjsp.models.ticks import NEVER

_RUN_SHARE = 1 / 30
_LONGEST_RUN = 60  # sweeps a node
_DECODINGS_PER_SWEEP = 6  # in the same time
_PUNCTUAL_END_SHARE = 0.35  # of the runs on a front against makespan
_WALK_TEMPERATURES = (1.2, 0.25)  # in usual times, at the beginning and at the end of the budget
_REHEATING, _MOST_REHEATING = 1.4, 10.0  # after each run that gains nothing, and in all
_COOLING, _WARMEST_END = 0.15, 0.2  # within one walk
_LEAST_SHARE = 0.12  # of the runs, for the kind that pays less

Caps = tuple[float, float]  # on makespan and tardiness


class TardinessSearch:
    def __init__(self, team: Team) -> None:
        self._team, self._goal, self._shop = team, team.search.goal, team.search.shop
        self._heat = 1.0
        self._gains = {self.walk: 1.0, self._sweep: 1.0}

    def seed(self) -> None:
        """Greedy solutions, each with the operations in order of a due date of their own."""
        team, shop, worker = self._team, self._shop, self._team.workers[0]
        due = np.minimum(shop.due, shop.horizon)[shop.operation_job]
        for allowance in (1, 2, 4):
            order = np.argsort(due - allowance * team.work_left.astype(float), kind="stable")
            for end_price in (1, 4):
                team.keep(worker, worker.build(order, shop.mode_time.astype(float), end_price))
        team.exchange_all()

    def one_run(self, worker: Worker, effort: Effort) -> None:
        team, chance = self._team, worker.chance
        genes, caps = self._aim(worker)
        start = team.keep(worker, genes)
        if self._is_best_possible(start):
            effort.finished = True
            return
        walk_share = np.clip(self._gains[self.walk] / sum(self._gains.values()), _LEAST_SHARE, 1 - _LEAST_SHARE)
        run = self.walk if chance.random() < walk_share else self._sweep
        sweeps = max(2, int(min(effort.total * _RUN_SHARE, _LONGEST_RUN * team.graph.nobody, effort.left)))
        before = worker.archive.score[: worker.archive.size[0]].copy()
        run(worker, genes, caps, sweeps, effort)
        gain = _gain(before, worker.archive.score[: worker.archive.size[0]])
        self._gains[run] = 0.6 * self._gains[run] + gain + 1e-9
        self._heat = max(1.0, self._heat / 2) if gain > 0 else min(_MOST_REHEATING, self._heat * _REHEATING)

    def _is_best_possible(self, plan: Plan) -> bool:
        return self._goal.allows(plan) and not self._team.search.bounds.open_claims(self._goal, [plan])

    def _aim(self, worker: Worker) -> tuple[Array, Caps]:
        goal, archive, chance = self._goal, worker.archive, worker.chance
        most_time = goal.limits[MAKESPAN]
        most_tardiness = 0 if TARDINESS in goal.objectives else goal.limits[TARDINESS]
        place, points = 0, archive.score[: archive.size[0]]
        if goal.axes == (MAKESPAN, TARDINESS):
            place = max(0, int(np.searchsorted(points[:, 0], most_time, "right")) - 1)
            first = int(np.count_nonzero(points[:, 1] > goal.limits[TARDINESS]))
            alone = len(goal.objectives) == 1
            if MAKESPAN in goal.objectives and first <= place and (alone or chance.random() > _PUNCTUAL_END_SHARE):
                place = first if alone else int(chance.integers(first, place + 1))
                most_time = min(
                    most_time, points[place, 0] - chance.uniform(-0.3 * (not alone), 1) * self._team.shortest_time
                )
        return archive.genes[archive.slot[place]].copy(), (float(most_time), float(most_tardiness))

    def walk(self, worker: Worker, genes: Array, caps: Caps, sweeps: int, effort: Effort) -> None:
        team, shop, chance = self._team, self._shop, worker.chance
        start = team.keep(worker, genes)
        walk = new_walk(team.packed, encode(team.packed, start.mode, start.start))
        most_energy = self._goal.limits_off_the_axes[ENERGY]
        energy_price = between(chance, 1, 10) / max(1.0, float(shop.mode_power.mean())) if most_energy < NEVER else 0.0
        prices = between(chance, 1, 2 + shop.job_count / 2), energy_price, 1.0
        hot = (
            float(np.interp(effort.used, (0, 1), _WALK_TEMPERATURES))
            * between(chance, 0.5, 2 * self._heat)
            * team.shortest_time
        )
        cold = min(hot * _COOLING, _WARMEST_END * team.shortest_time)
        stride = between(chance, 0.7, 3) * shop.machine_count
        for share, length in worker.stages(sweeps):
            pace = Pace(
                (caps[0], float(most_energy), caps[1]),
                prices,
                hot * (cold / hot) ** share,
                stride,
                team.shortest_time / 2,
            )
            walk_on(team.packed, walk, pace, team.scoring, worker.random, length * _DECODINGS_PER_SWEEP)
            if not effort.spend(length):
                break
        for chromosome in members(walk.archive):
            team.take_over(worker, decode_plan(team.packed, chromosome))

    def _sweep(self, worker: Worker, genes: Array, caps: Caps, sweeps: int, effort: Effort) -> None:
        time, chance, lateness = self._team.shortest_time, worker.chance, between(worker.chance, 3, 12)
        cap, other_cap = caps if self._goal.axes[0] == MAKESPAN else caps[::-1]
        steering = Steering(1.0, 1.0, lateness, lateness, 0.0, 0.0, between(chance, 0.3, 1.5) * time, other_cap)
        course = Course(sweeps, (cap, cap), (between(chance, 0.08, 0.35) * time, 0.015 * time))
        worker.anneal(genes, course, self._team.prices_of_time(lateness), steering, effort)


def _gain(before: Array, after: Array) -> float:
    """How far the new front stands out from the old one, at most: the additive ε-indicator."""
    return float((before[None] - after[:, None]).max(axis=2).min(axis=1).max())
