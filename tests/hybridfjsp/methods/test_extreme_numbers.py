import random

import pytest

import hybridfjsp as hf
from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.bounds.proven import Bounds
from hybridfjsp.models.cp import fine_ticks, running
from hybridfjsp.models.cp import model as model_module
from hybridfjsp.models.cp.model import ShopModel
from hybridfjsp.models.cp.prover import Prover
from hybridfjsp.models.cp.running import run_solver
from hybridfjsp.models.search import Search
from hybridfjsp.models.ticks.plan import ENERGY, MAKESPAN, NO_LIMITS, Goal
from hybridfjsp.models.ticks.tick_shop import TickShop
from tests.brute_force import all_points, pareto_front, tiny_shop


def shop_of(routes, idle_powers):
    jobs = [
        hf.Job(f"J{number}", [hf.Operation([hf.Mode(*mode) for mode in step]) for step in route])
        for number, route in enumerate(routes)
    ]
    machines = [hf.Machine(name, idle_power=power) for name, power in zip("ABC", idle_powers, strict=True)]
    return hf.Instance(machines, jobs, idle_policy="between_operations")


def fine_shop(seed, steps=2):
    rng = random.Random(seed)

    def step():
        machines = rng.sample("ABC", rng.randint(1, 2))
        return [(name, round(rng.uniform(5, 55), 4), round(rng.uniform(5, 20), 3)) for name in machines]

    idle_powers = [round(rng.uniform(0.3, 5), 3) for _ in range(3)]
    return shop_of([[step() for _ in range(steps)] for _ in range(3)], idle_powers)


@pytest.mark.parametrize("seed", range(6))
def test_with_four_decimals_the_least_energy_is_proven_with_little_work(seed):
    shop = TickShop(fine_shop(seed))
    model = ShopModel(shop, shop.horizon)
    fastest = model.minimise(MAKESPAN, NO_LIMITS, Budget(iterations=5)).plan
    for limits in (NO_LIMITS, (fastest.makespan, *NO_LIMITS[1:])):
        plan, bound = model.minimise(ENERGY, limits, Budget(iterations=5), fastest)
        assert plan.energy == bound


@pytest.mark.parametrize("seed", [3, 5])
def test_a_plans_slack_is_not_taken_out_one_tick_a_question(seed):
    shop = TickShop(fine_shop(seed, steps=3))
    search = Search(shop, [[]] * 3, Goal(), Budget(iterations=100), Bounds(shop))
    prover = Prover(search)
    front = prover.settle([], search.budget)
    assert not search.bounds.open_claims(search.goal, front)
    assert prover.questions <= 3 * len(front) + 2


@pytest.mark.parametrize("seed", range(6))
def test_the_orders_for_fine_ticks_cut_off_no_schedule(seed, monkeypatch):
    monkeypatch.setattr(fine_ticks, "_FINE", 0)
    shop = tiny_shop(seed, effort=4_000, trade_off=True, setups=seed % 2 == 0, policy="between_operations")
    result = hf.solve(shop, method="exact", time_limit=60)
    assert [(schedule.makespan, schedule.energy) for schedule in result.front] == pareto_front(all_points(shop))


def vast_shop():
    """Its worst plan has an energy just within 62 bits, and the sum over all its modes has not."""
    step = [(name, 90_000.0001 + number, 800_000.001 - 9_000 * number) for number, name in enumerate("ABC")]
    return shop_of([[step, step], [step], [step]], [0.001, 9_000.002, 0.003])


@pytest.mark.parametrize("method", ["hybrid", "exact"])
def test_numbers_that_overflow_cp_sat_leave_the_plans_of_the_local_search(method):
    with pytest.warns(hf.InputWarning, match="too large for CP-SAT"):
        result = hf.solve(vast_shop(), method=method, iterations=20)
    assert result.front[0].makespan == 180_000.0002  # two operations on A
    assert all(hf.validate(result.instance, schedule) for schedule in result.front)


def test_they_also_leave_a_replan_its_plans():
    shop = vast_shop()
    first = hf.solve(shop, method="dispatch")
    rush = hf.Instance(shop.machines, [hf.Job(job.name, job.operations, release=5) for job in shop.jobs])
    with pytest.warns(hf.InputWarning, match="too large for CP-SAT"):
        assert hf.replan(rush, first, 0, iterations=5, parameters={"cp_sat": False}).front


@pytest.mark.parametrize(("instance", "inclusions"), [(fine_shop(0), False), (hf.read("tiny"), True)])
def test_presolve_sums_in_32_bits_only_where_they_suffice(instance, inclusions, monkeypatch):
    seen = set()

    def watched(*arguments, **parameters):
        solver, status = run_solver(*arguments, **parameters)
        seen.add(solver.parameters.presolve_inclusion_work_limit > 0)
        return solver, status

    for module in (model_module, running):
        monkeypatch.setattr(module, "run_solver", watched)
    shop = TickShop(instance)
    ShopModel(shop, shop.horizon).minimise(MAKESPAN, NO_LIMITS, Budget(iterations=5))
    assert seen == {inclusions}


def test_after_ctrl_c_no_call_of_cp_sat_is_without_an_end_and_the_plan_is_kept(monkeypatch):
    budget, left = Budget(), []

    def interrupted(model, given, *arguments, **parameters):
        left.append(given.seconds_left)
        answer = run_solver(model, given, *arguments, **parameters)
        budget.cancelled.set()
        return answer

    for module in (model_module, running):
        monkeypatch.setattr(module, "run_solver", interrupted)
    shop = TickShop(fine_shop(0))
    plan, bound = ShopModel(shop, shop.horizon).minimise(MAKESPAN, NO_LIMITS, budget)
    assert plan.makespan == bound
    assert max(left[1:]) <= 1
