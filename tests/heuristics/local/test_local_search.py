"""Local search held against the rule checker, a slow longest-path computation and brute force."""

import math

import networkx as nx
import numpy as np
import pytest

import hybridfjsp as hf
from hybridfjsp.heuristics.kernels.randomness import new_random
from hybridfjsp.heuristics.local.front_search import FrontSearch
from hybridfjsp.heuristics.local.makespan_search import MakespanSearch
from hybridfjsp.heuristics.local.team import Team
from hybridfjsp.heuristics.tabu import stepping as tabu
from hybridfjsp.heuristics.tabu.sequences import new_sequences
from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.bounds.proven import Bounds
from hybridfjsp.models.cp.task_order import order_tasks
from hybridfjsp.models.search import Search
from hybridfjsp.models.ticks.plan import Goal
from hybridfjsp.models.ticks.tick_shop import TickShop
from hybridfjsp.validation.rules.checker import check_schedule
from hybridfjsp.validation.rules.layout import ShopIndex, lay_out
from tests.random_shops import random_shop


def team_for(seed, **sizes):
    shop = TickShop(random_shop(seed, jobs=6, operations=5, machines=4, tasks=7, **sizes))
    return Team(Search(shop, order_tasks(shop, Budget(10)), Goal(), Budget(iterations=3), Bounds(shop), seed))


def violations(shop, plan):
    schedule = plan.to_schedule(shop)
    return check_schedule(lay_out(ShopIndex(shop.instance), schedule), schedule)[0]


@pytest.mark.parametrize("longest", [1, 5])
def test_every_run_ends_feasible_with_true_objectives(longest):
    for seed in range(100):
        team = team_for(seed, longest=longest)
        front, worker = FrontSearch(team), team.workers[0]
        front.seed()
        for one_run in (MakespanSearch(team).one_run, front.one_run):
            team.run(team.search.budget, one_run)
            for plan in [team.keep(worker, worker.genes), *team.plans()]:
                assert violations(team.search.shop, plan) == [], seed


def slow_ends(shop, graph, state):
    """Longest paths through the job and machine arcs; networkx refuses a cycle."""
    arcs = nx.DiGraph()
    arcs.add_nodes_from(range(graph.nobody))
    for node in range(graph.operations):
        if (after := int(graph.job_after[node])) < graph.nobody:
            arcs.add_edge(node, after, lag=graph.travel[state.machine[node], state.machine[after]])
    for first, last in zip(state.first, state.last, strict=True):
        line = state.line[first:last].tolist()
        for node, after in zip(line, line[1:], strict=False):  # noqa: RUF007
            arcs.add_edge(node, after, lag=state.setup[after])
    ends = {}
    for node in nx.topological_sort(arcs):
        from_origin = graph.job_before[node] > graph.nobody
        ready = graph.release[node] + from_origin * (graph.lag[node] + graph.travel[-2, state.machine[node]])
        starts = [ready, state.setup[node], *(ends[a] + lag for a, _, lag in arcs.in_edges(node, data="lag"))]
        length = int(state.setup[node] + state.time[node])
        clear = shop.availability[state.machine[node]].work.first_fit(int(max(starts) - state.setup[node]), length)
        ends[node] = clear + length
    return [ends[node] for node in range(graph.nobody)]


def test_tabu_search_keeps_its_heads_true_after_every_move():
    for seed in range(40):
        team = team_for(seed, longest=1 + seed % 5)
        graph, worker, random = team.graph, team.workers[0], new_random(seed)
        state, memory = new_sequences(graph), tabu.new_memory(graph)
        genes = worker.build(team.dispatch_order(worker), np.zeros(len(graph.mode_energy)), 1)
        tabu.begin_tabu(graph, state, memory, genes)
        for _ in range(25):
            tabu.tabu_steps(graph, state, memory, tabu.Tenure(2, 2, 0.5), random, 1)
            assert state.end[: graph.nobody].tolist() == slow_ends(team.search.shop, graph, state), seed


def test_local_search_alone_nearly_always_finds_the_optimal_makespan():
    found = 0
    for seed in range(30):
        shop = random_shop(seed, jobs=4)
        best = hf.solve(shop, method="exact", objectives="makespan")
        ours = hf.solve(shop, objectives="makespan", iterations=20, parameters={"cp_sat": False})
        assert best.status == "optimal"
        found += math.isclose(ours.recommended.makespan, best.recommended.makespan)
    assert found >= 27  # it keeps each machine's maintenance in one order, which can rule an optimum out
