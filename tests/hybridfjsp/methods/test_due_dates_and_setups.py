"""Tardiness and setups through every method, held against brute force."""

import pytest

import hybridfjsp as hf
from hybridfjsp.methods import METHODS
from hybridfjsp.models.bounds.proven import Bounds
from hybridfjsp.models.ticks.plan import MAKESPAN, TARDINESS
from hybridfjsp.models.ticks.tick_shop import TickShop
from tests.brute_force import all_points, pareto_front, tiny_shop
from tests.random_shops import random_shop

GOALS = [
    ("tardiness",),
    ("tardiness", "energy"),
    ("energy", "tardiness"),
    ("makespan", "tardiness"),
    ("makespan", "energy"),
]


def shop_with_due_dates(seed):
    shops = (tiny_shop(100 * seed + attempt, effort=8_000, setups=True) for attempt in range(100))
    return next(shop for shop in shops if shop.has_due_dates and shop.setups)


def points(result):
    return [tuple(getattr(schedule, name) for name in result.objectives) for schedule in result.front]


@pytest.mark.parametrize("seed", range(10))
def test_fronts_are_those_of_brute_force(seed):
    shop = shop_with_due_dates(seed)
    truth = all_points(shop)
    for objectives in GOALS:
        for method in ("exact", "hybrid"):
            result = hf.solve(shop, method=method, objectives=objectives, time_limit=20)
            assert (result.status, points(result)) == ("optimal", pareto_front(truth, objectives)), (method, objectives)
            assert result.bounds["tardiness"] <= min(point.tardiness for point in truth)


@pytest.mark.parametrize("seed", range(10, 18))
def test_a_limit_on_the_third_value_is_kept_and_costs_no_optimality(seed):
    shop = shop_with_due_dates(seed)
    truth = all_points(shop)
    for limited, objectives in (
        ("tardiness", ("makespan", "energy")),
        ("makespan", ("tardiness", "energy")),
        ("energy", ("tardiness",)),
    ):
        limit = min(getattr(point, limited) for point in truth)
        result = hf.solve(shop, objectives=objectives, time_limit=20, **{f"max_{limited}": limit})
        allowed = [point for point in truth if getattr(point, limited) <= limit]
        assert (result.status, points(result)) == ("optimal", pareto_front(allowed, objectives)), limited


@pytest.mark.parametrize("method", METHODS)
def test_every_method_passes_all_three_checks(method):
    shop = hf.generate(6, 3, 3, speeds=2, families=3, due_dates=True, seed=2)
    for objectives in ("tardiness,energy", "makespan,tardiness"):
        for schedule in hf.solve(shop, method=method, objectives=objectives, iterations=3, front_size=2).front:
            finding = hf.validate(shop, schedule)
            assert (finding.valid, finding.agree, finding.tardiness) == (True, True, schedule.tardiness)


def test_local_search_states_true_values_on_awkward_shops():
    """`solve` raises if the checker disagrees with a plan."""
    shops = [random_shop(seed, jobs=6, operations=4, machines=4, tasks=6, setups=True) for seed in range(40)]
    for seed, shop in enumerate(shop for shop in shops if shop.has_due_dates):
        result = hf.solve(shop, objectives=GOALS[seed % 4], iterations=2, parameters={"cp_sat": False})
        assert result.recommended.tardiness >= result.bounds["tardiness"]


def one_machine(times, dues, setups=()):
    jobs = [
        hf.Job(f"J{n}", [hf.Operation([hf.Mode("M", time)])], due=due)
        for n, (time, due) in enumerate(zip(times, dues, strict=True))
    ]
    return hf.Instance([hf.Machine("M")], jobs, setups=setups)


def test_the_tardiness_bound_sees_a_queue():
    """Three jobs due at 4 end at 2, 5 and 9 at best, though each alone would be on time."""
    assert Bounds(TickShop(one_machine([4, 2, 3], [4, 4, 4]))).least(TARDINESS) == 0 + 1 + 5


def test_the_makespan_bound_counts_setups_that_cannot_be_avoided():
    setups = [hf.Setup(f"J{a}", f"J{b}", 5) for a in range(3) for b in range(3) if a != b]
    assert Bounds(TickShop(one_machine([4, 2, 3], [None] * 3, setups))).least(MAKESPAN) == 9 + 2 * 5


def test_an_impossible_limit_says_what_is_needed():
    result = hf.solve(one_machine([4, 2, 3], [4, 4, 4]), max_tardiness=0)
    assert (result.status, result.reason) == (
        "infeasible",
        "no plan has a tardiness of 0 or less: at least 6 is needed",
    )


def test_tardiness_needs_a_due_date():
    with pytest.raises(hf.InputError, match="no job is due"):
        hf.solve(hf.read("tiny"), objectives="tardiness")
