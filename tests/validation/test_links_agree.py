"""Assembly, resources and vehicles together with every other rule, on random shops."""

import random
from dataclasses import replace

import pytest

import hybridfjsp as hf
from hybridfjsp.report.critical_chain import critical_chain
from hybridfjsp.validation.rules.layout import ShopIndex, lay_out
from hybridfjsp.validation.three_checks import Checker
from tests.brute_force import all_schedules, tiny_shop
from tests.validation.by_trial import linked_plan
from tests.validation.test_orders_and_the_past import mutated, with_a_past
from tests.validation.worked_shop import changed, moved


def switches(seed):
    links = {"assembly": seed % 4 != 1, "resources": seed % 4 != 2, "vehicles": seed % 4 != 3}
    return {**links, "calendar": seed % 3 != 0, "orders": seed % 5 < 3}


def damaged(schedule, chance):
    if not schedule.trips or chance.random() < 0.6:
        return mutated(schedule, chance)
    trips, vehicles, at = list(schedule.trips), list(schedule.vehicles), chance.randrange(len(schedule.trips))
    return chance.choice(
        [
            moved(schedule, "trips", at, chance.choice([-1, -0.5, 0.01, 0.5, 1, 2.4])),
            moved(schedule, "trips", at, chance.choice([-0.01, 0.25])),
            changed(schedule, "trips", at, end=trips[at].end + 0.5),
            changed(schedule, "trips", at, source="M1"),
            replace(schedule, vehicles=[*vehicles[:at], chance.randint(1, 3), *vehicles[at + 1 :]]),
            replace(schedule, trips=trips[:at] + trips[at + 1 :], vehicles=vehicles[:at] + vehicles[at + 1 :]),
            replace(schedule, trips=[*trips, trips[at]], vehicles=[*vehicles, 1]),
        ]
    )


def assert_path_adds_up(shop, schedule, makespan):
    path, nodes = hf.critical_path(shop, schedule), hf.disjunctive_graph(shop, schedule).nodes
    assert critical_chain(lay_out(ShopIndex(shop), schedule)) == ({step.node for step in path}, path.length)
    parts = sum(step.lag + step.delay + step.duration + step.pause for step in path)
    assert parts + path.last_wait == pytest.approx(path.length)
    assert all(task["head"] <= task["start"] <= task["latest_start"] for task in nodes.values() if "start" in task)
    assert hf.explain(shop, schedule).figures.makespan == makespan >= path.length
    assert str(hf.explain(shop, schedule))


@pytest.mark.parametrize("seed", range(12))
def test_the_checks_give_the_figures_of_the_brute_force(seed):
    shop = tiny_shop(seed, 1500, max_makespan=12, **switches(seed))
    checker, schedules = Checker(shop), all_schedules(shop, 12)
    for schedule in schedules[:: 1 + len(schedules) // 4]:
        assert [check.violations for check in checker.validate(schedule).checks.values()] == [()] * 3


@pytest.mark.parametrize("seed", range(24))
def test_the_checks_agree(seed):
    (shop, schedule), chance = linked_plan(seed, **switches(seed)), random.Random(seed)
    checker = Checker(shop)
    assert checker.validate(schedule)
    for valid in (schedule, with_a_past(schedule, chance)):
        for trial in (valid, damaged(valid, chance), damaged(valid, chance)):
            finding = checker.validate(trial)
            assert finding.agree, finding.checks
            assert not finding.skipped
            if finding and (any(trial.vehicles) or not shop.transport.vehicles):
                assert_path_adds_up(shop, trial, finding.makespan)


@pytest.mark.parametrize("seed", range(12))
def test_unlisted_maintenance_and_tours_are_as_good_as_the_best_of_all(seed):
    shop = tiny_shop(seed, 1500, max_makespan=12, tasks=3, machines=3, **switches(4 * seed))
    schedules = all_schedules(shop, 12)
    for schedule in schedules[:: 1 + len(schedules) // 3]:
        finding = hf.validate(shop, hf.Schedule(schedule.operations))
        assert (finding.violations, finding.energy) == ((), pytest.approx(schedule.energy))
