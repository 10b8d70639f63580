from dataclasses import replace

import pytest

import hybridfjsp as hf
from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.bounds.proven import Bounds
from hybridfjsp.models.cp import model as model_module
from hybridfjsp.models.cp.model import ShopModel
from hybridfjsp.models.cp.prover import Prover
from hybridfjsp.models.cp.running import run_solver
from hybridfjsp.models.search import Search
from hybridfjsp.models.shop.parts import Period
from hybridfjsp.models.ticks.plan import ENERGY, MAKESPAN, NO_LIMITS, Goal, with_limit
from hybridfjsp.models.ticks.tick_shop import NEVER, Decisions, TickShop
from hybridfjsp.solving.open_work import OpenWork
from hybridfjsp.solving.time_step import step_matters
from tests.brute_force import all_points, pareto_front, tiny_shop
from tests.random_shops import random_shop

LINKS = ("assembly", "resources", "vehicles")


def kinds_of(seed):
    """Each seed has some kinds of link, and some of the other rules."""
    links = {name: bool((seed % 7 + 1) >> bit & 1) for bit, name in enumerate(LINKS)}
    return links | {"calendar": seed % 2 == 0, "orders": seed % 3 == 0, "pins": seed % 5 == 0, "setups": seed % 4 < 2}


def mixed_shop(seed, effort=3_000, **options):
    return tiny_shop(seed, effort, **kinds_of(seed) | options)


def front_of(work, horizon):
    """From the slow end on, without any bounds. Each plan passes the rule checker with its figures."""
    model, limits, front = ShopModel(work.shop, horizon), NO_LIMITS, []
    while frugal := model.minimise(ENERGY, limits, Budget(60)).plan:
        plan = model.minimise(MAKESPAN, with_limit(limits, ENERGY, frugal.energy), Budget(60), frugal).plan
        assert work.plan(Decisions(plan.mode, plan.start, plan.task_start, plan.trips)).values == plan.values
        front.insert(0, work.shop.scale.values(plan.values)[:2])
        limits = (plan.makespan - 1, NEVER, NEVER)
    return front


@pytest.mark.parametrize("seed", [*range(14), 62, 90])
def test_the_model_has_the_front_of_brute_force(seed):
    shop = mixed_shop(seed, max_makespan=12)
    work = OpenWork(shop)
    assert front_of(work, work.shop.scale.time_limit(12)) == pareto_front(all_points(shop, max_makespan=12))


@pytest.mark.parametrize("seed", range(14, 21))
def test_the_prover_proves_that_front_at_any_horizon(seed):
    shop = TickShop(instance := mixed_shop(seed, 2_000))
    search = Search(shop, [], Goal(), Budget(60), Bounds(shop))
    plans = Prover(search).settle([], search.budget)
    assert [shop.scale.values(plan.values)[:2] for plan in plans] == pareto_front(all_points(instance))
    assert not search.bounds.open_claims(search.goal, plans)


def test_a_hint_keeps_its_tours_whatever_the_numbers_of_like_vehicles(monkeypatch):
    instance = random_shop(5, jobs=4, assembly=True, resources=True, vehicles=True)
    shop = TickShop(replace(instance, transport=replace(instance.transport, vehicles=2)))
    model = ShopModel(shop, shop.horizon)
    plan = model.minimise(MAKESPAN, NO_LIMITS, Budget(iterations=50)).plan
    vehicle = plan.trips.vehicle
    assert set(vehicle) >= {0, 1}

    def first_solution(cp, *arguments, **parameters):
        assert len(cp.proto.solution_hint.vars) == len(cp.proto.variables)
        return run_solver(cp, *arguments, stop_after_first_solution=True, cp_model_presolve=False)

    monkeypatch.setattr(model_module, "run_solver", first_solution)
    hint = replace(plan, trips=plan.trips._replace(vehicle=vehicle ^ (vehicle >= 0)))
    again = model.minimise(ENERGY, NO_LIMITS, Budget(60), hint).plan
    assert (again.values, again.trips.start.tolist()) == (plan.values, plan.trips.start.tolist())


@pytest.mark.parametrize(("rule", "setters"), [("run_on", {}), ("pause", {"Crew": 1})])
def test_the_step_matters_where_work_may_start_just_before_its_people_leave(rule, setters):
    steps = [hf.Operation([hf.Mode("M", 2)], needs={"Crew": 1}, setup=1)]
    machines, crews = [hf.Machine("M", 1, setup_needs=setters)], [hf.Resource("Crew", 1)]
    shop = hf.Instance(machines, [hf.Job("J", steps)], resources=crews, when_closed=rule)
    away = replace(shop, calendar=[Period(3, 5, "Crew")])
    assert [step_matters(TickShop(each), Goal((ENERGY,)), None, 1, complete=True) for each in (shop, away)] == [
        False,
        True,
    ]
