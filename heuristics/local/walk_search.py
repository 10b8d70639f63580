"""Walks for the least tardiness or makespan, and from there toward less energy.

Each worker anneals a plan of its own. Two stretches of one plan cannot be improved side by side, since both would use
up the same slack. Temperatures are in units of a usual operation's time and a usual job's weight.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from hybridfjsp.heuristics.kernels.compiling import Array
from hybridfjsp.heuristics.kernels.randomness import between
from hybridfjsp.heuristics.local.effort import Effort
from hybridfjsp.heuristics.local.team import Team
from hybridfjsp.heuristics.local.walker import NODES_PER_MOVE, walker_for, window_size
from hybridfjsp.heuristics.local.worker import Worker
from hybridfjsp.heuristics.plans.costs import Costs
from hybridfjsp.heuristics.plans.graph import best_by_option
from hybridfjsp.heuristics.plans.packed import LATE
from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.ticks.plan import ENERGY, MAKESPAN, TARDINESS, Plan
from hybridfjsp.models.ticks.tick_shop import NEVER

_HOT, _COLD = 1.0, 0.03
_MAKESPAN_HEAT = 0.4
_MOVES_TO_MELT = 1500  # for each node; a shorter run starts cooler
_RUN_PER_NODE, _LONGEST_RUN = 20, 1200  # moves for each node; several runs escape more traps than a longer one
_MOVES_PER_PASS, _LEAST_PASSES = (4, 60), 12  # for each node
_LEAST_MOVES_PER_PASS = 5_000  # below this, the time goes into Python
_RUNS_ON_A_FRONT = 12
_SAVING_PASSES = 40
_HASTE, _OVERRUN = 0.002, 3.0
_CROWDED = 1000  # jobs; from here on a delay past a window makes ever more of them late
_MAKESPAN_OVERRUN = 0.3
_UNDERCUT = 1.0  # how far under the best makespan a walk aims
_PUNCTUAL_END_SHARE = 0.35  # of the runs on a front against makespan
_ENERGY_PRICES = (0.01, 30.0)  # in usual times for a usual energy
_SAVING_HEAT, _SAVING_HASTE, _SAVING_OVERRUN = 0.015, 0.0002, 20.0


@dataclass(frozen=True)
class _Run:
    genes: Array
    costs: Callable[[float, Plan], Costs]  # from the share of the run that is over, and the plan by then
    temperature: Callable[[float], float]
    passes: int = _LEAST_PASSES


class WalkSearch:
    def __init__(self, team: Team) -> None:
        self._team, self._goal, self._shop = team, team.search.goal, team.search.shop
        self._time = team.shortest_time
        weights = self._shop.weight[self._shop.weight > 0]
        self._weight = float(weights.mean()) if len(weights) and len(team.graph.due) else 1.0
        self._power = max(1.0, float(self._shop.mode_power.mean()))
        self._crowd = max(1.0, self._shop.job_count / _CROWDED) ** 1.5
        self._walkers = {worker: walker_for(team, worker) for worker in team.workers}

    @cached_property
    def plain_costs(self) -> Costs:
        return Costs(
            tardiness=1.0,
            cap=float(LATE),
            cap_price=0.0,
            energy=0.0,
            move=0.0,
            haste=_HASTE * self._weight,
            overrun=_OVERRUN * self._crowd * self._weight,
            usual_time=self._time,
            usual_weight=self._weight,
            usual_power=self._power,
            option_mode=best_by_option(self._team.graph, self._shop.mode_time),
            former=np.full(self._team.graph.size, -1),
        )

    def improve(self, budget: Budget) -> None:
        """Toward the goal, which minds tardiness."""
        self._go(budget, self._toward_the_goal)

    def shorten(self, budget: Budget) -> None:
        self._go(budget, self._shortening)

    def save_energy(self, budget: Budget) -> None:
        self._go(budget, self._saving)

    def one_run(self, worker: Worker, effort: Effort) -> None:
        plan_run = self._toward_the_goal if len(self._team.graph.due) else self._shortening
        self._anneal(plan_run, worker, effort)

    def _go(self, budget: Budget, plan_run: Callable[[Worker, float], _Run]) -> None:
        self._team.run(budget, partial(self._anneal, plan_run))

    def _anneal(self, plan_run: Callable[[Worker, float], _Run], worker: Worker, effort: Effort) -> None:
        """A short run ends with its sweeps. A long one ends with the budget, and its last pass is cut to fit."""
        team, nodes, walker = self._team, self._team.graph.nobody, self._walkers[worker]
        longest = min(_RUN_PER_NODE * nodes, _LONGEST_RUN) * NODES_PER_MOVE
        if self._goal.axes == (MAKESPAN, TARDINESS) and len(self._goal.objectives) == 2:
            longest = min(longest, int(effort.total / _RUNS_ON_A_FRONT) + 1)
        sweeps, is_long = min(effort.left, longest), effort.left < 1.3 * longest
        run, began, done = plan_run(worker, sweeps), effort.used, 0.0
        moves = float(np.clip(sweeps / NODES_PER_MOVE / run.passes, *_MOVES_PER_PASS))
        moves = max(moves, min(_LEAST_MOVES_PER_PASS / nodes, sweeps / NODES_PER_MOVE / 4))

        def progress() -> float:
            return min(1.0, max((effort.used - began) / max(1 - began, 1e-9), 0 if is_long else done / sweeps))

        def temperature() -> float:
            return run.temperature(progress()) * self._time * self._weight

        genes, plan = run.genes, team.keep(worker, run.genes)
        while (before := progress()) < 1 and effort.used < 1:
            genes = walker.one_pass(genes, run.costs(before, plan), temperature, moves, effort)
            plan, done = team.keep(worker, genes), done + moves * NODES_PER_MOVE
            team.search.tally.see([plan.values])
            if self._goal.allows(plan) and not team.search.bounds.open_claims(self._goal, [plan]):
                effort.finished = True
            if is_long:
                moves *= min(1.0, 0.9 * (1 - progress()) / max(progress() - before, 1e-9))

    def _cooling(self, worker: Worker, sweeps: float, heat: float = 1.0) -> Callable[[float], float]:
        hot = heat * _HOT * min(1.0, np.sqrt(sweeps / NODES_PER_MOVE / _MOVES_TO_MELT))
        if self._team.graph.nobody <= 2 * window_size(self._team):
            hot = heat * between(worker.chance, 0.7, 4)
        cold = min(heat * _COLD, hot / 3)
        return lambda share: float(hot * (cold / hot) ** share)

    def _energy_price(self, worker: Worker) -> float:
        """Where energy has a limit, but no axis."""
        limited = self._goal.limits_off_the_axes[ENERGY] < NEVER
        return between(worker.chance, 0.1, 10) * self._weight / self._power if limited else 0.0

    def _shortening(self, worker: Worker, sweeps: float) -> _Run:
        least, energy = float(NEVER), self._energy_price(worker)

        def costs(_: float, plan: Plan) -> Costs:
            nonlocal least
            least = min(least, plan.makespan)
            cap, weight = least - _UNDERCUT * self._time, self._weight
            return self.plain_costs._replace(
                tardiness=0.0, cap=cap, cap_price=weight, energy=energy, overrun=_MAKESPAN_OVERRUN * weight
            )

        return _Run(_member(worker, 0), costs, self._cooling(worker, sweeps, _MAKESPAN_HEAT))

    def _toward_the_goal(self, worker: Worker, sweeps: float) -> _Run:
        goal, chance, points = self._goal, worker.chance, worker.archive.score[: worker.archive.size[0]]
        place, cap = 0, float(min(goal.limits[MAKESPAN], LATE))
        if goal.axes == (MAKESPAN, TARDINESS):
            place = max(0, int(np.searchsorted(points[:, 0], cap, "right")) - 1)
            first, alone = int(np.count_nonzero(points[:, 1] > goal.limits[TARDINESS])), len(goal.objectives) == 1
            if MAKESPAN in goal.objectives and first <= place and (alone or chance.random() > _PUNCTUAL_END_SHARE):
                place = first if alone else int(chance.integers(first, place + 1))
                cap = min(cap, points[place, 0] - chance.uniform(-0.3 * (not alone), 1) * self._time)
        cap_price = between(chance, 1, 2 + self._shop.job_count / 2) * self._weight if cap < LATE else 0.0
        costs = self.plain_costs._replace(cap=float(cap), cap_price=cap_price, energy=self._energy_price(worker))
        return _Run(_member(worker, place), lambda *_: costs, self._cooling(worker, sweeps))

    def _saving(self, worker: Worker, sweeps: float) -> _Run:
        """From the front's first point, with energy ever dearer."""
        low, high = (price * self._weight / self._power for price in _ENERGY_PRICES)
        base = self.plain_costs._replace(
            haste=_SAVING_HASTE * self._weight, overrun=_SAVING_OVERRUN * self._crowd * self._weight
        )
        if self._goal.axes[0] == MAKESPAN:
            cap = min(float(worker.archive.score[0, 0]), float(LATE))
            base = base._replace(cap=cap, cap_price=self._weight, tardiness=float(self._goal.minds(TARDINESS)))
        elif self._goal.has_limit(MAKESPAN):
            base = base._replace(cap=float(self._goal.limits[MAKESPAN]), cap_price=self._weight * self._shop.job_count)

        def price(share: float) -> float:
            return float(low * (high / low) ** share)

        def temperature(share: float) -> float:
            return _SAVING_HEAT * max(1.0, price(share) * self._power / self._weight)

        return _Run(
            _member(worker, 0), lambda share, _: base._replace(energy=price(share)), temperature, _SAVING_PASSES
        )


def _member(worker: Worker, place: int) -> Array:
    return worker.archive.genes[worker.archive.slot[place]].copy()
