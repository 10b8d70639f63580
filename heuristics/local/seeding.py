"""First plans from dispatch rules."""

import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import zip_longest

import numpy as np

from hybridfjsp.heuristics.dispatch.queues import Rule
from hybridfjsp.heuristics.dispatch.rules import Rules
from hybridfjsp.heuristics.local.team import Team
from hybridfjsp.heuristics.local.worker import Worker
from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.ticks.plan import ENERGY, MAKESPAN, TARDINESS, Plan

_ENERGY_PRICES = np.geomspace(0.3, 300, 10)  # in usual times for a usual energy


def rules_for(team: Team, textbook_rule: str | None = None) -> Iterator[Rule]:
    """Those for each objective that the goal minds, in turns, so that a search may stop after any of them."""
    shop, goal = team.search.shop, team.search.goal
    punctual = goal.minds(TARDINESS) and shop.instance.has_due_dates

    def at_price(price: float) -> Rule:
        rules = Rules(shop, team.graph, price / max(1.0, float(shop.mode_power.mean())))
        if textbook_rule:
            return rules.textbook(textbook_rule)
        return next(rules.for_tardiness() if punctual else rules.for_makespan())

    fastest = Rules(shop, team.graph)
    kinds: list[Iterator[Rule]] = []
    if textbook_rule:
        kinds.append(iter([fastest.textbook(textbook_rule)]))
    else:
        kinds += [fastest.for_tardiness()] * punctual
        kinds += [fastest.for_makespan()] * (goal.minds(MAKESPAN) or not punctual)
    if goal.minds(ENERGY) and shop.instance.has_power:
        kinds.append(map(at_price, _ENERGY_PRICES[[9, 4, 2, 6, 0, 3, 5, 1, 7, 8]]))
    return (rule for turn in zip_longest(*kinds) for rule in turn if rule is not None)


def seed(team: Team, rules: Iterator[Rule], budget: Budget) -> list[Plan]:
    """The plans of as many rules as the budget allows, and of one at least. The team keeps the best."""
    lock, plans = threading.Lock(), list[Plan]()

    def work(worker: Worker) -> None:
        while budget.seconds_left > 0 or not plans:
            with lock:
                rule = next(rules, None)
            if rule is None:
                return
            plans.append(team.keep(worker, worker.dispatch(rule)))
            team.exchange(worker)

    with ThreadPoolExecutor(len(team.workers)) as pool:
        list(pool.map(work, team.workers))
    team.exchange_all()
    return plans
