from dataclasses import replace

import pytest

import hybridfjsp as hf
from hybridfjsp.methods import METHODS
from tests.brute_force import all_points, pareto_front, tiny_shop
from tests.random_shops import random_shop

QUICK = {"iterations": 2, "front_size": 3, "parameters": {"cp_sat": False}}


def job(name, *steps, **more):
    return hf.Job(name, [hf.Operation([hf.Mode(*mode) for mode in step.items()]) for step in steps], **more)


def planned(shop, *rows):
    return hf.Result(
        shop,
        [hf.Schedule([hf.ScheduledOperation(j, n, m, "1", s, e) for j, n, m, s, e in rows])],
        objectives=["makespan"],
    )


def rows(schedule):
    return [(row.job, row.operation, row.machine, row.start) for row in schedule.operations]


SHOP = hf.Instance(
    [hf.Machine("Saw"), hf.Machine("Mill"), hf.Machine("Drill")],
    [job("A", {"Saw": 4}, {"Mill": 10}), job("B", {"Saw": 2}, {"Drill": 2}), job("C", {"Drill": 1})],
)
PLAN = planned(
    SHOP,
    ("A", 1, "Saw", 0, 4),
    ("A", 2, "Mill", 4, 14),
    ("B", 1, "Saw", 5, 7),
    ("B", 2, "Drill", 9, 11),
    ("C", 1, "Drill", 12, 13),
)


@pytest.mark.parametrize("now", [0, 3, 6.5, 100])
def test_an_optimal_plan_stays_as_it_is_whether_nothing_or_all_has_started(now):
    assert hf.changes(PLAN.recommended, hf.replan(SHOP, PLAN, now).recommended) == []


def test_an_interrupted_operation_waits_for_the_repair_and_nothing_else_moves():
    broken = replace(SHOP, maintenance=[hf.Maintenance("Mill", 6, 6, 3)])
    with pytest.warns(hf.InputWarning, match="A operation 2 is running, and Mill is down from 6; it waits until 9"):
        new = hf.replan(broken, PLAN, 6)
    assert (new.status, new.recommended.makespan, rows(new.recommended)) == ("optimal", 17, rows(PLAN.recommended))


def test_a_rush_order_and_a_cancelled_job():
    edited = replace(SHOP, jobs=[*SHOP.jobs[:2], job("Rush", {"Saw": 3}, due=7)])
    new = hf.replan(edited, PLAN, 1, objectives="tardiness").recommended
    assert rows(new) == [
        ("A", 1, "Saw", 0),
        ("A", 2, "Mill", 4),
        ("B", 1, "Saw", 7),
        ("B", 2, "Drill", 9),
        ("Rush", 1, "Saw", 4),
    ]
    kinds = {change.label: change.kind for change in hf.changes(PLAN.recommended, new)}
    assert kinds == {"Rush operation 1": "new", "B operation 1": "moved", "C operation 1": "cancelled"}


def test_a_running_operation_may_turn_out_longer():
    slower = replace(SHOP, jobs=[job("A", {"Saw": 6}, {"Mill": 10}), *SHOP.jobs[1:]])
    assert hf.replan(slower, PLAN, 3).recommended.makespan == 16


def test_a_setup_under_way_is_not_thrown_away():
    shop = replace(SHOP, setups=[hf.Setup(None, "A", 3, "Mill")])
    assert hf.replan(shop, replace(PLAN, instance=shop), 2).recommended.makespan == 14


@pytest.mark.parametrize(
    ("edit", "now", "message"),
    [
        ({"jobs": [job("A", {"Drill": 1}, {"Saw": 4}, {"Mill": 10})]}, 5, "A operation 1 now comes before operation 2"),
        ({}, None, 'give "now"'),
        ({}, -1, "give a time from 0"),
        ({}, "Tue 10:00", 'no "start"'),
    ],
)
def test_what_cannot_be_replanned_is_named(edit, now, message):
    with pytest.raises(hf.InputError, match=message):
        hf.replan(replace(SHOP, **edit), PLAN, now)


@pytest.mark.parametrize("seed", range(30))
def test_the_past_stays_and_the_whole_plan_is_valid_on_awkward_shops(seed):
    shop = random_shop(seed, jobs=5, operations=4, machines=3, tasks=5)
    old = hf.solve(shop, **QUICK)
    for now in (0, round(old.recommended.makespan * 0.4, 1), old.recommended.makespan + 3):
        before = {row for row in old.recommended.operations if row.start < now}
        new = hf.replan(shop, old, now, **QUICK)
        for schedule in new.front:
            assert {row for row in schedule.operations if row.start < now} == before
        assert hf.validate(shop, new.recommended)
        assert all(getattr(new.recommended, name) <= getattr(old.recommended, name) for name in old.objectives)


@pytest.mark.parametrize("seed", range(15))
def test_an_exact_replan_is_the_front_of_brute_force_over_the_same_past(seed):
    shop = tiny_shop(seed, effort=8_000, tasks=0, setups=False)
    old = hf.solve(shop, method="imod-gwo", objectives="energy", iterations=1)
    starts = sorted({row.start for row in old.recommended.operations})
    now = starts[len(starts) // 2]
    truth = all_points(shop, old.recommended, now)
    new = hf.replan(shop, old, now, method="exact", objectives="makespan,energy")
    assert (new.status, [(each.makespan, each.energy) for each in new.front]) == ("optimal", pareto_front(truth))


@pytest.mark.parametrize("method", METHODS)
def test_a_warm_start_is_never_worse_and_survives_an_edit(method):
    shop = hf.read("small")
    old = hf.solve(shop, iterations=30, front_size=5)
    again = hf.solve(shop, method=method, iterations=1, warm_start=old)
    assert all(
        any(new.makespan <= was.makespan and new.energy <= was.energy for new in again.front) for was in old.front
    )
    edited = replace(
        shop, jobs=[*shop.jobs[1:], replace(shop.jobs[0], name="New", operations=shop.jobs[0].operations[:1])]
    )
    warm = hf.solve(edited, method=method, iterations=1, warm_start=old)
    assert warm.front[0].makespan <= 1.15 * old.front[0].makespan


def test_a_warm_start_from_another_shop_is_reported():
    with pytest.warns(hf.InputWarning, match="no job in common"):
        hf.solve(hf.read("tiny"), iterations=1, warm_start=PLAN)


def test_an_instant_that_is_still_on_its_way_keeps_its_start():
    transport = hf.Transport({"Store": {"Saw": 2}}, origin="Store")
    shop = hf.Instance([hf.Machine("Saw")], [job("A", {"Saw": 0})], transport=transport)
    assert rows(hf.replan(shop, planned(shop, ("A", 1, "Saw", 2, 2)), 1).recommended) == [("A", 1, "Saw", 2)]


def test_clashing_maintenance_is_named_by_the_numbers_of_the_shop():
    service = hf.Maintenance("Drill", 0, 1, 1)
    shop = replace(SHOP, maintenance=[service])
    old = replace(PLAN, instance=shop)
    tasks = [service, hf.Maintenance("Drill", 20, 21, 3), hf.Maintenance("Drill", 21, 22, 3)]
    assert "maintenance 2 and 3 on Drill" in hf.replan(replace(SHOP, maintenance=tasks), old, 3).reason


def test_maintenance_that_started_work_shuts_out_means_no_plan():
    result = hf.replan(replace(SHOP, maintenance=[hf.Maintenance("Mill", 5, 8, 1)]), PLAN, 6)
    assert (result.status, "keeps it from starting before 14" in result.reason) == ("infeasible", True)


def test_machines_idle_until_the_makespan_once_when_all_work_has_started():
    shop = replace(SHOP, machines=[replace(m, idle_power=1) for m in SHOP.machines], idle_policy="whole_horizon")
    new = hf.replan(shop, replace(PLAN, instance=shop), 13, objectives="makespan,energy")
    assert new.recommended.energy == new.bounds["energy"] == 3 * 14 - 19


def test_an_empty_result_is_no_plan_in_force():
    with pytest.raises(hf.InputError, match="no plan is in force"):
        hf.replan(SHOP, hf.Result(SHOP, [], status="infeasible", reason="no plan ends by 5"), 1)
