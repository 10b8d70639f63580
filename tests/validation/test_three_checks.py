import random
from dataclasses import replace
from itertools import product

import pytest

import hybridfjsp as hf
from hybridfjsp.validation.cp import check as cp_check
from hybridfjsp.validation.rules.checker import check_schedule
from hybridfjsp.validation.rules.layout import ShopIndex, lay_out
from hybridfjsp.validation.rules.verdict import Verdict
from hybridfjsp.validation.three_checks import Checker
from tests.random_shops import POLICIES, random_shop
from tests.validation.worked_shop import ENERGY, SCHEDULE, SHOP, changed, moved

DAMAGED = [
    ("missing", replace(SCHEDULE, operations=SCHEDULE.operations[:-1])),
    ("missing", replace(SCHEDULE, maintenance=SCHEDULE.maintenance[:1])),
    ("repeated", replace(SCHEDULE, operations=[*SCHEDULE.operations, SCHEDULE.operations[0]])),
    ("unknown", replace(SCHEDULE, operations=[*SCHEDULE.operations, SCHEDULE.operations[0]._replace(job="C")])),
    ("mode", changed(SCHEDULE, "operations", 3, speed="9")),
    ("duration", changed(SCHEDULE, "operations", 0, speed="2")),
    ("duration", changed(SCHEDULE, "maintenance", 1, end=22)),
    ("release", moved(SCHEDULE, "operations", 0, -1)),
    ("precedence", moved(SCHEDULE, "operations", 1, -3)),
    ("transport", moved(SCHEDULE, "operations", 3, -0.0001)),
    ("overlap", moved(SCHEDULE, "operations", 1, 3)),
    ("overlap", moved(SCHEDULE, "maintenance", 0, -1)),
    ("window", moved(SCHEDULE, "maintenance", 1, -1)),
    ("window", moved(SCHEDULE, "maintenance", 1, 6)),
    ("setup", moved(SCHEDULE, "maintenance", 0, 0.5)),
    ("makespan", replace(SCHEDULE, makespan=23)),
    ("energy", replace(SCHEDULE, energy=ENERGY - 1)),
    ("tardiness", replace(SCHEDULE, tardiness=0)),
]


def validate(shop, schedule):
    return Checker(shop).validate(schedule)


def figures(finding):
    return [(check.makespan, check.energy, check.tardiness) for check in finding.checks.values()]


@pytest.mark.parametrize(("rule", "schedule"), DAMAGED, ids=[rule for rule, _ in DAMAGED])
def test_each_check_names_the_broken_rule(rule, schedule):
    finding = validate(SHOP, schedule)
    assert not finding
    assert finding.agree
    assert [{fault.rule for fault in check.violations} for check in finding.checks.values()] == [{rule}] * 3


@pytest.mark.parametrize(("policy", "more"), list(zip(POLICIES, (0, 2 + 18, 2 + 18 + 3), strict=True)))
def test_figures_worked_on_paper(policy, more):
    assert figures(validate(replace(SHOP, idle_policy=policy), SCHEDULE)) == [(15, ENERGY + more, 2)] * 3


def test_starts_off_the_grid_and_beyond_the_horizon():
    checker = Checker(SHOP)
    for delay in (0, 0.25, 1000, 5000.25):
        idle = 2 * (delay - 3 * (delay > 9))
        finding = checker.validate(moved(SCHEDULE, "operations", 3, delay))
        assert figures(finding) == [(15 + delay, ENERGY + delay + idle, 2)] * 3


def test_an_instant_may_touch_a_task_but_not_lie_inside():
    jobs = [hf.Job(name, [hf.Operation([hf.Mode("M", time)])]) for name, time in (("long", 4), ("instant", 0))]
    for moment, valid in ((0, True), (2, False), (4, True)):
        rows = [
            hf.ScheduledOperation("long", 1, "M", "1", 0, 4),
            hf.ScheduledOperation("instant", 1, "M", "1", moment, moment),
        ]
        finding = validate(hf.Instance([hf.Machine("M")], jobs), hf.Schedule(rows))
        assert [check.valid for check in finding.checks.values()] == [valid] * 3


def test_a_large_shop_is_checked_on_its_chosen_modes(monkeypatch):
    monkeypatch.setattr(cp_check, "_LARGEST_SHARED_MODEL", 0)
    assert figures(validate(SHOP, SCHEDULE)) == [(15, ENERGY, 2)] * 3
    monkeypatch.setattr(cp_check, "_LARGEST_MODEL", 0)
    assert "past the limit" in validate(SHOP, SCHEDULE).skipped["cp-sat"]


def test_a_skipped_check_is_no_pass():
    shop = hf.Instance([hf.Machine("M", 999_999.999)], [hf.Job("J", [hf.Operation([hf.Mode("M", 10**9, 0.001)])])])
    finding = validate(shop, hf.Schedule([hf.ScheduledOperation("J", 1, "M", "1", 0.0001, 10**9 + 0.0001)]))
    assert finding.valid
    assert not finding.checks["cp-sat"].valid
    assert "too large" in finding.skipped["cp-sat"]
    assert "time limit" in Checker(SHOP).validate(SCHEDULE, 0).skipped["cp-sat"]


def test_a_disagreement_shows(monkeypatch):
    monkeypatch.setattr(cp_check.CpCheck, "check", lambda *_: Verdict((), 15, ENERGY + 1, 2))
    assert not validate(SHOP, SCHEDULE).agree


def front_of(shop):
    front = hf.solve(shop, method="imod-gwo", iterations=2, workers=1).front
    return [hf.Schedule(schedule.operations, schedule.maintenance) for schedule in front]


@pytest.mark.parametrize("seed", range(30))
def test_the_checks_agree_on_random_shops(seed):
    shop, chance = random_shop(seed), random.Random(seed)
    checker = Checker(shop)
    for schedule in front_of(shop)[:2]:
        finding = checker.validate(schedule)
        assert all(check.valid for check in finding.checks.values())
        assert finding.agree
        for _ in range(5):
            part = chance.choice(["operations", "maintenance"] if shop.maintenance else ["operations"])
            index, by = (
                chance.randrange(len(getattr(schedule, part))),
                chance.choice([-2.4, -1, -0.5, 0.01, 1, 2.4, 90]),
            )
            finding = checker.validate(moved(schedule, part, index, by))
            assert finding.agree, finding.checks
            assert not finding.skipped


@pytest.mark.parametrize("seed", range(30))
def test_unlisted_maintenance_is_placed_as_well_as_by_trying_every_start(seed):
    chance = random.Random(seed)
    tasks = [
        hf.Maintenance(chance.choice(["Saw", "Drill"]), opens := chance.randint(0, 13), opens + 5, chance.randint(0, 3))
        for _ in range(3)
    ]
    shop = replace(SHOP, maintenance=tasks, idle_policy=POLICIES[seed % 3])
    index, energies = ShopIndex(shop), []
    for delays in product(range(6), repeat=3):
        rows = [
            hf.ScheduledMaintenance(number, task.machine, start := task.earliest_start + delay, start + task.duration)
            for number, (task, delay) in enumerate(zip(tasks, delays, strict=True), 1)
        ]
        tried = replace(SCHEDULE, maintenance=rows)
        if found := check_schedule(lay_out(index, tried), tried)[1]:
            energies.append(found.energy)
    finding = hf.validate(shop, replace(SCHEDULE, maintenance=(), energy=max(energies, default=None)))
    assert finding.energy == min(energies, default=None)
    assert [fault.rule for fault in finding.violations][:1] == ([] if energies else ["maintenance"])


def test_two_instants_at_one_moment_leave_no_time_for_a_setup():
    jobs = [hf.Job(name, [hf.Operation([hf.Mode("M", 0)])]) for name in "AB"]
    shop = hf.Instance([hf.Machine("M")], jobs, setups=[hf.Setup("A", "B", 1), hf.Setup("B", "A", 1)])
    finding = validate(shop, hf.Schedule([hf.ScheduledOperation(name, 1, "M", "1", 5, 5) for name in "AB"]))
    assert [[fault.rule for fault in check.violations] for check in finding.checks.values()] == [["setup"]] * 3
