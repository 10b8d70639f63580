"""Walks from the plan in force with a price on every move: what few moves can buy, and what more can.

The price is in units of a usual operation's time and a usual job's weight. Each run draws its own: a cheap one makes
the moves that pay, and a dear one takes back those that do not.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from hybridfjsp.heuristics.dispatch.rules import Rules
from hybridfjsp.heuristics.kernels.compiling import Array
from hybridfjsp.heuristics.kernels.randomness import between
from hybridfjsp.heuristics.local.effort import Effort
from hybridfjsp.heuristics.local.team import Team
from hybridfjsp.heuristics.local.walk_search import WalkSearch
from hybridfjsp.heuristics.local.walker import walker_for
from hybridfjsp.heuristics.local.worker import Worker
from hybridfjsp.heuristics.plans.costs import Costs
from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.search import Needs, Search, trial_search
from hybridfjsp.models.ticks.places import Places
from hybridfjsp.models.ticks.plan import ENERGY, MAKESPAN, TARDINESS, Plan
from hybridfjsp.models.ticks.tick_shop import Decisions

_PRICES = (0.01, 1.5)
_HEAT = (0.35, 0.07)  # in prices of a move, at the beginning and the end of a run
_PASSES, _MOVES_PER_PASS = 6, 15  # the moves are for each node
_REPAIRS = [(detour, haste) for detour in (30.0, 5.0) for haste in (0.3, 1.0, 3.0, 10.0)]  # prices, as in a `Rule`
_FORESIGHT = 3
_END_PRICE = 0.02  # on a job that ends after the whole of the free plan, where only tardiness counts
_HASTE = 0.1  # of a free walk's


class Option(NamedTuple):
    moves: int
    worth: float  # the less the better
    plan: Plan
    genes: Array


class CalmSearch:
    """`aim` is a good plan that moves freely, and `worth` says how good any plan is."""

    def __init__(self, search: Search, former: Places, aim: Plan, worth: Callable[[Plan], float]) -> None:
        self._team = team = Team(search)
        self._former, self._worth = former, worth
        self._walkers = {worker: walker_for(team, worker) for worker in team.workers}
        self._costs = self._costs_toward(aim)
        self.options: list[Option] = []  # each has more moves than the one before it, and is better
        self._starts: list[Option] = []

    def _costs_toward(self, aim: Plan) -> Costs:
        goal, graph, plain = self._team.search.goal, self._team.graph, WalkSearch(self._team).plain_costs
        machine, before = self._former
        former = plain.former.copy()
        former[: graph.operations] = np.where(
            (machine < 0) | (machine >= len(graph.idle_power)),
            -1,
            machine * graph.size + np.where(before < 0, graph.nobody, before),
        )
        costs = plain._replace(former=former, tardiness=float(goal.minds(TARDINESS)), haste=_HASTE * plain.haste)
        if goal.minds(MAKESPAN):
            cap = aim.makespan if MAKESPAN in goal.objectives else goal.limits[MAKESPAN]
            costs = costs._replace(cap=float(cap), cap_price=plain.usual_weight)
        elif goal.objectives == (TARDINESS,):
            costs = costs._replace(cap=float(aim.makespan), cap_price=_END_PRICE * plain.usual_weight)
        if goal.minds(ENERGY):
            costs = costs._replace(energy=plain.usual_weight / plain.usual_power)
        return costs

    def repair(self, former: Decisions, budget: Budget) -> None:
        """Dispatches in the order of the plan in force and on its machines, but lets ready work pass delayed work.

        Keeping every order spreads one delay through the whole shop, which walks take long to undo.
        """
        team, shop, worker = self._team, self._team.search.shop, self._team.workers[0]
        rules, time = Rules(shop, team.graph), self._costs.usual_time
        elsewhere = shop.mode_machine != self._former.machine[shop.mode_operation]
        own = former.mode[former.mode >= 0]
        option_mode = rules.option_mode.copy()
        option_mode[np.searchsorted(team.graph.option_first_mode, own, "right") - 1] = own
        for detour, haste in _REPAIRS:
            if budget.seconds_left > 0:
                rule = rules.plain(former.start.astype(float), delay_price=haste, foresight=_FORESIGHT * time)
                self._note(
                    worker,
                    worker.dispatch(rule._replace(option_mode=option_mode, mode_price=detour * time * elsewhere)),
                )

    def improve(self, starts: Sequence[Plan], budget: Budget) -> None:
        """The first of `starts` keeps to the plan in force as far as it can."""
        worker = self._team.workers[0]
        self._starts = [self._note(worker, self._team.take_over(worker, plan)) for plan in starts]
        self._team.run(budget, self._one_run)

    def _one_run(self, worker: Worker, effort: Effort) -> None:
        price = between(worker.chance, *_PRICES) * self._costs.usual_time * self._costs.usual_weight
        costs = self._costs._replace(move=price)
        genes = min(self.options or self._starts, key=lambda option: self._cost(option, costs)).genes
        for heat in np.geomspace(*_HEAT, _PASSES).tolist():
            genes = self._walkers[worker].one_pass(genes, costs, (heat * price).__float__, _MOVES_PER_PASS, effort)
            self._note(worker, genes)
            if effort.used >= 1:
                break

    def _cost(self, option: Option, costs: Costs) -> float:
        plan = option.plan
        lateness = costs.tardiness * plan.tardiness + costs.cap_price * max(0, plan.makespan - costs.cap)
        return lateness + costs.energy * plan.energy + costs.move * option.moves

    def _note(self, worker: Worker, genes: Array) -> Option:
        search, plan = self._team.search, self._team.plan(worker, genes)
        new = Option(self._former.moves(search.shop, plan), self._worth(plan), plan, genes)
        if search.goal.allows(plan) and plan.makespan <= search.shop.horizon:
            with self._team.lock:
                steps: list[Option] = []
                for option in sorted([*self.options, new], key=lambda option: option[:2]):
                    if not steps or option.worth < steps[-1].worth:
                        steps.append(option)
                self.options = steps
        return new


def compile_calm_search(needs: Needs) -> None:
    team = Team(search := trial_search(needs))
    mode = search.shop.mode_first[:-1]
    plan = team.plan(team.workers[0], team.rebuild(team.workers[0], mode, mode))
    walks = CalmSearch(search, Places.of(search.shop.mode_machine[mode], mode, mode), plan, lambda plan: plan.makespan)
    walks.repair(Decisions(mode, mode, mode), search.budget)
    walks.improve([plan], search.budget)
