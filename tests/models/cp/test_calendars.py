import json
import random
from dataclasses import replace
from datetime import datetime
from itertools import combinations

import numpy as np
import pytest

import hybridfjsp as hf
from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.bounds.proven import Bounds
from hybridfjsp.models.cp.model import ShopModel
from hybridfjsp.models.cp.prover import Prover, is_affordable
from hybridfjsp.models.cp.size import model_size
from hybridfjsp.models.search import Search
from hybridfjsp.models.shop.parts import Period
from hybridfjsp.models.ticks.plan import ENERGY, MAKESPAN, NO_LIMITS, OBJECTIVES, TARDINESS, Goal
from hybridfjsp.models.ticks.tick_shop import NEVER, Decisions, Past, TickShop
from hybridfjsp.validation.three_checks import Checker
from tests.brute_force import all_points, pareto_front, tiny_shop
from tests.random_shops import POLICIES, random_shop

MONDAY = {"start": datetime(2027, 1, 4), "units": hf.Units("h")}


def search_of(shop, objectives=(MAKESPAN, ENERGY), max_makespan=None):
    limit = NEVER if max_makespan is None else shop.scale.time_limit(max_makespan)
    return Search(shop, [], Goal(objectives, (limit, NEVER, NEVER)), Budget(60), Bounds(shop))


def proven_front(search):
    front = search.goal.front(Prover(search).settle([], search.budget))
    assert not search.bounds.open_claims(search.goal, front)
    return [tuple(search.shop.scale.values(plan.values)[n] for n in search.goal.objectives) for plan in front]


def jobs_of(*times, **extras):
    return [hf.Job(f"J{n}", [hf.Operation([hf.Mode("M", time)], family="a")], **extras) for n, time in enumerate(times)]


def hold_against_brute_force(instance, max_makespan=None):
    shop, truth = TickShop(instance), all_points(instance, max_makespan=max_makespan)
    scale = shop.scale
    ticks = [
        (scale.time_limit(m), scale.energy_limit(e), scale.tardiness_limit(t))
        for m, e, t in pareto_front(truth, OBJECTIVES)
    ]
    for pair in combinations((MAKESPAN, TARDINESS, ENERGY), 2):
        search = search_of(shop, pair, max_makespan)
        if ENERGY in pair:
            search.bounds.relaxation.tighten([point[MAKESPAN] for point in ticks], Budget(None, 20))
        assert not any(map(search.bounds.proves, ticks))
        assert proven_front(search) == pareto_front(truth, [OBJECTIVES[objective] for objective in pair])
        assert not any(map(search.bounds.proves, ticks))


@pytest.mark.parametrize("seed", range(24))
def test_all_fronts_are_those_of_brute_force_and_no_bound_passes_one(seed):
    limit = 9 if seed % 4 == 3 else None
    shop = tiny_shop(seed, 4_000, max_makespan=limit, calendar=True, policy=POLICIES[seed % 3], setups=seed % 2 == 0)
    hold_against_brute_force(shop, limit)


@pytest.mark.parametrize("seed", range(16))
def test_so_are_those_with_waits_own_setups_releases_and_pins(seed):
    rules = {"calendar": seed % 4 > 1, "setups": seed % 2 == 0, "pins": seed % 8 > 3}
    hold_against_brute_force(tiny_shop(seed, 4_000, orders=True, policy=POLICIES[seed % 3], **rules))


@pytest.mark.parametrize("name", ["fit", "pause", "run_on", "orders"])
def test_published_fronts(data, name):
    known = json.loads((data / "exact-2" / "fronts.json").read_text())[name]
    shop, objectives = TickShop(hf.read(data / "exact-2" / f"{name}.json")), map(OBJECTIVES.index, known["objectives"])
    search = search_of(shop, tuple(objectives), known["max_makespan"])
    assert proven_front(search) == [tuple(point) for point in known["front"]]


@pytest.mark.parametrize(
    "parts",
    [
        {"jobs": jobs_of(7), "setups": [hf.Setup(None, "a", 2)]},
        {"jobs": jobs_of(9, 9), "calendar": [Period(120, 132, open=True)]},
        {"jobs": jobs_of(9, release=125), "calendar": [Period(120, 132, open=True)]},
    ],
)
def test_a_shop_without_any_plan_is_proven_to_have_none(parts):
    search = search_of(TickShop(hf.Instance([hf.Machine("M", shifts="Mon-Fri 06:00-14:00")], **parts, **MONDAY)))
    assert proven_front(search) == []
    assert search.bounds.proves(NO_LIMITS)


def test_the_cheapest_plan_may_come_long_after_the_fastest():
    modes = [hf.Mode("M", 1, 9), hf.Mode("Frugal", 1, 1)]
    machines = [hf.Machine(name, shifts="Mon-Fri 06:00-14:00") for name in ("M", "Frugal")]
    shop = hf.Instance(
        machines, [hf.Job("J", [hf.Operation(modes)])], calendar=[Period(0, 168 * 52, "Frugal")], **MONDAY
    )
    assert proven_front(search_of(TickShop(shop))) == [(7, 9), (168 * 52 + 7, 1)]


def test_a_model_that_cannot_reach_far_enough_claims_nothing_beyond(monkeypatch):
    monkeypatch.setattr("hybridfjsp.models.cp.size.LARGEST_MODEL", 200)
    modes = [hf.Mode("M", 1, 9), hf.Mode("Frugal", 1, 1)]
    machines = [hf.Machine(name, shifts="Mon-Fri 06:00-14:00") for name in ("M", "Frugal")]
    downtime = [hf.Maintenance("Frugal", 0, 0, 168 * 52)]
    shop = TickShop(hf.Instance(machines, [hf.Job("J", [hf.Operation(modes)])], maintenance=downtime, **MONDAY))
    search = search_of(shop)
    assert is_affordable(search, search.budget)
    assert model_size(shop) > 200
    (plan,) = Prover(search).settle([], Budget())
    assert search.bounds.is_optimal(search.goal, plan)
    assert shop.scale.energy(search.bounds.least(ENERGY)) == 1


def test_a_window_of_centuries_costs_no_more_than_one_of_weeks():
    machines, task = [hf.Machine("M", shifts="Mon-Fri 06:00-14:00")], hf.Maintenance("M", 0, 60_000_000, 5)
    shop = TickShop(hf.Instance(machines, jobs_of(4, 4), maintenance=[task], **MONDAY))
    assert model_size(shop, 100) < 100
    assert proven_front(search_of(shop, (MAKESPAN,))) == [(14,)]


@pytest.mark.parametrize(
    ("policy", "standby", "energy"),
    [("between_operations", -1, 2), ("between_operations", 5, 8), ("from_start", 0, 3), ("whole_horizon", -1, 3)],
)
def test_nothing_begins_and_no_idle_time_counts_before_a_machine_is_ready(policy, standby, energy):
    """M is ready at 4 and closed from 5 to 7, so the setup takes 7 to 9. Late is ready only after the end."""
    marker = hf.Job("past", [hf.Operation([hf.Mode("past", 0)])])
    machines = [hf.Machine("M", 1), hf.Machine("Late", 1), hf.Machine("past")]
    setups, calendar = [hf.Setup(None, "a", 2)], [Period(5, 7, "M")]
    shop = hf.Instance(machines, [*jobs_of(0, 1), marker], setups=setups, calendar=calendar, idle_policy=policy)
    past = Past(np.array([3, 3, 3]), np.array([4, 50, 0]), np.array([standby, standby, -1]), 0)
    assert proven_front(search_of(TickShop(shop, past=past))) == [(10, energy)]


def test_the_nearest_plan_is_found_without_building_out_to_a_far_horizon():
    shop = TickShop(hf.Instance([hf.Machine("M", shifts="Mon-Fri 06:00-14:00")], jobs_of(3, 4), **MONDAY))
    hint = ShopModel(shop, 20).minimise(MAKESPAN, NO_LIMITS, Budget()).plan
    former = Decisions(hint.mode, np.array([11, 6]), hint.task_start)
    assert ShopModel(shop, 10**12).nearest(former, NO_LIMITS, hint, Budget(60), 1).start.tolist() == [11, 6]


@pytest.mark.parametrize("seed", range(16))
def test_the_model_and_the_rule_checker_agree_on_plans_and_on_shifted_ones(seed, monkeypatch):
    if seed % 2:
        monkeypatch.setattr("hybridfjsp.validation.cp.check._LARGEST_SHARED_MODEL", 0)
    instance, chance = random_shop(seed, calendar=True), random.Random(seed)
    shop, checker = TickShop(instance), Checker(instance)
    for plan in Prover(search_of(shop)).settle([], Budget(None, 4))[:2]:
        assert all(check.valid for check in checker.validate(plan.to_schedule(shop)).checks.values())
        for _ in range(5):
            start, task_start = plan.start.copy(), plan.task_start.copy()
            shifted = task_start if shop.task_count and chance.random() < 0.3 else start
            shifted[chance.randrange(len(shifted))] += chance.choice([1, 1, 2, 3, 7])
            rows = replace(plan, start=start, task_start=task_start).to_schedule(shop)
            finding = checker.validate(hf.Schedule(rows.operations, rows.maintenance))
            assert finding.agree, finding.checks
            assert not finding.skipped


def test_weights_decide_who_waits():
    light, heavy = jobs_of(1, 4, due=1)
    shop = hf.Instance([hf.Machine("M")], [light, replace(heavy, weight=10.5)])
    assert proven_front(search_of(TickShop(shop), (TARDINESS,))) == [(3 * 10.5 + 4,)]
