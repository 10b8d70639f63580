from dataclasses import replace
from itertools import permutations

import pytest

import hybridfjsp as hf
from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.bounds.proven import Bounds
from hybridfjsp.models.cp import model as model_module
from hybridfjsp.models.cp.model import ShopModel
from hybridfjsp.models.cp.prover import Prover
from hybridfjsp.models.cp.running import run_solver
from hybridfjsp.models.cp.task_order import order_tasks
from hybridfjsp.models.search import Search
from hybridfjsp.models.ticks.plan import ENERGY, MAKESPAN, NO_LIMITS, OBJECTIVES, Goal, with_limit
from hybridfjsp.models.ticks.tick_shop import NEVER, TickShop
from tests.brute_force import all_points, pareto_front, tiny_shop
from tests.random_shops import POLICIES, random_shop


def new_search(instance):
    shop = TickShop(instance)
    return Search(shop, order_tasks(shop, Budget()), Goal(), Budget(60), Bounds(shop))


@pytest.mark.parametrize("seed", range(30, 36))
def test_the_prover_alone_finds_the_front_from_no_plan(seed):
    instance = tiny_shop(seed, effort=4_000, trade_off=True, setups=seed % 2 == 0)
    search = new_search(instance)
    plans, scale = Prover(search).settle([], search.budget), search.shop.scale
    assert [(scale.time(p.makespan), scale.energy(p.energy)) for p in plans] == pareto_front(all_points(instance))
    assert not search.bounds.open_claims(search.goal, plans)


def test_the_horizon_has_room_for_a_step_between_operations_of_time_0():
    """At one moment, family "a" would come first, and leave "b" no time for its setup."""
    modes = [hf.Mode("M", 0)]
    job = hf.Job("J", [hf.Operation(modes, family="b", setup=5), hf.Operation(modes, family="a")])
    search = new_search(hf.Instance([hf.Machine("M")], [job]))
    plans = Prover(search).settle([], search.budget)
    assert [search.shop.scale.times(plan.start) for plan in plans] == [[5, 10]]


@pytest.mark.parametrize("seed", range(12))
def test_under_a_limit_off_the_axes_nothing_is_proven_that_a_schedule_contradicts(seed):
    instance = tiny_shop(seed, effort=4_000, trade_off=True, setups=True, policy=POLICIES[seed // 4])
    instance = replace(instance, jobs=[replace(job, due=job.release) for job in instance.jobs])
    truth, search = all_points(instance), new_search(instance)
    scale = search.shop.scale
    ticks = {p: (scale.time_limit(p[0]), scale.energy_limit(p[1]), scale.time_limit(p[2])) for p in truth}
    *objectives, limited = list(permutations(range(3)))[seed % 6]
    limit = min(values[limited] for values in ticks.values()) + seed % 2
    goal = Goal(tuple(objectives), with_limit(NO_LIMITS, limited, limit))
    front = goal.front(Prover(replace(search, goal=goal)).settle([], search.budget))
    allowed = [point for point in truth if ticks[point][limited] <= limit]
    found = [tuple(scale.values(plan.values)[objective] for objective in objectives) for plan in front]
    assert found == pareto_front(allowed, [OBJECTIVES[objective] for objective in objectives])
    assert not search.bounds.open_claims(goal, front)
    assert not any(map(search.bounds.proves, ticks.values()))


@pytest.mark.parametrize("seed", range(8))
def test_the_hint_is_complete_and_becomes_the_first_solution(seed, monkeypatch):
    shop = TickShop(random_shop(seed, jobs=4, setups=seed % 2 == 0))
    model = ShopModel(shop, shop.horizon)
    hints = {
        ENERGY: model.minimise(MAKESPAN, (NEVER, NEVER, NEVER), Budget(iterations=20)).plan,
        MAKESPAN: model.minimise(ENERGY, (NEVER, NEVER, NEVER), Budget(iterations=20)).plan,
    }

    def first_solution(cp, *arguments, **parameters):
        assert list(cp.proto.solution_hint.vars) == list(range(len(cp.proto.variables)))
        return run_solver(cp, *arguments, stop_after_first_solution=True, cp_model_presolve=False)

    monkeypatch.setattr(model_module, "run_solver", first_solution)
    for objective, hint in hints.items():
        plan = model.minimise(objective, (NEVER, NEVER, NEVER), Budget(60), hint).plan
        assert (plan.mode.tolist(), plan.start.tolist()) == (hint.mode.tolist(), hint.start.tolist())


def test_a_claim_that_a_valid_plan_contradicts_is_forgotten():
    search = new_search(tiny_shop(1, effort=4_000))
    plan = Prover(new_search(search.shop.instance)).settle([], Budget(60))[0]
    search.bounds.learn((plan.makespan, plan.energy, NEVER))
    assert search.bounds.energy(plan.makespan) == plan.energy + 1
    search.bounds.hold_against([plan])
    assert search.bounds.energy(plan.makespan) <= plan.energy
