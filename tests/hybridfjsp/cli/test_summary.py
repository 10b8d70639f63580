from dataclasses import replace
from datetime import date, timedelta

import pytest

import hybridfjsp as hf
from hybridfjsp.choosing.lateness import late_jobs
from hybridfjsp.cli.front_table import show_result

JOBS = [hf.Job(name, [hf.Operation([hf.Mode("Saw", 1500, 2)])], due="2027-01-04") for name in "AB"]
SHOP = hf.Instance([hf.Machine("Saw")], JOBS, units=hf.Units("min", "kW"), start="2027-01-04 06:00")


def plan(delay, moves=None):
    rows = [hf.ScheduledOperation(job, 1, "Saw", "1", at, at + 1500) for job, at in (("A", 0), ("B", 1500 + delay))]
    return hf.Schedule(rows, makespan=3000 + delay, energy=6000, tardiness=2340 + delay, moves=moves)


TRADE_OFF = hf.Result(SHOP, [plan(0, 2), plan(1440, 0)], objectives=("tardiness", "moves"), now=0)


def summary(capsys, result, **options):
    show_result(result, **options)
    return " ".join(capsys.readouterr().out.split())


def test_a_dated_shop_is_shown_in_dates_and_lengths(capsys):
    text = summary(capsys, hf.Result(SHOP, [plan(0)], bounds={"makespan": 2880}))
    assert "1 Wed 2027-01-06 08:00 6,000 100.00 1 d 15 h" in text
    assert "2 jobs are late: B by 1 d 8 h, A by 7 h." in text
    assert "cannot end before Wed 2027-01-06 06:00" in text


def test_due_dates_that_the_default_leaves_out_are_mentioned(capsys):
    result, hint = hf.Result(SHOP, [plan(0)]), "Due dates were not minimised. Ask for that with --objectives tardiness"
    assert hint in summary(capsys, result, by_default=True)
    assert hint not in summary(capsys, result)
    assert hint not in summary(capsys, TRADE_OFF, by_default=True)
    assert hint not in summary(capsys, replace(result, instance=replace(SHOP, objectives=["energy"])), by_default=True)


def test_a_job_is_late_by_its_last_wait_too():
    waiting = replace(JOBS[0], operations=[replace(JOBS[0].operations[0], wait=60)])
    assert late_jobs(replace(SHOP, jobs=[waiting, JOBS[1]]), plan(0)) == {"B": 1920, "A": 480}


def test_moves_are_an_objective(capsys):
    assert TRADE_OFF.to_frame()["moves"].tolist() == [2, 0]
    assert [hf.choose(TRADE_OFF, weights=weights).recommended.moves for weights in ((1, 0), (0, 1))] == [2, 0]
    text = summary(capsys, TRADE_OFF)
    assert "tardiness moves proven" in text
    assert "moves 2 of 2 open operations" in text


@pytest.mark.parametrize(
    ("free", "words"),
    [
        ((2340, 6000), "would have 1 d less tardiness, by moving 2 operations."),
        ((2340, 6060), "would have 1 d less tardiness but use 1 kWh more energy, by moving 2 operations."),
        ((3780, 4379.8), "would use 27 kWh less energy, by moving 2 operations."),
        ((3780, 5999.999), "would use 0.000017 kWh less energy, by moving 2 operations."),
        ((3780, 6000), "found nothing better."),
    ],
)
def test_a_calm_replan_says_what_a_free_one_would_gain(capsys, free, words):
    stats = {"free_tardiness": free[0], "free_energy": free[1], "free_moves": 2}
    calm = replace(TRADE_OFF, front=[plan(1440, 0)], objectives=("tardiness", "energy"), stats=stats)
    assert f"It moves no operation. A free re-plan (--free) {words}" in summary(capsys, calm)


@pytest.mark.parametrize("objectives", [("tardiness", "energy"), ("makespan", "energy"), ("energy",)])
def test_a_shop_without_power_hears_nothing_of_energy(capsys, objectives):
    shop = replace(SHOP, jobs=[replace(job, operations=[hf.Operation([hf.Mode("Saw", 1500)])]) for job in JOBS])
    best = replace(plan(0), energy=0, energy_bound=0, front_bound=0, proven=True)
    result = hf.Result(shop, [best], objectives=objectives, bounds={"energy": 0}, status="optimal")
    text, explained = summary(capsys, result), hf.explain(result)
    assert "Status: optimal; no plan is better." in text
    assert explained.bounds == ("is proven optimal",)
    assert "energy" not in text + str(explained)


def test_proofs_name_the_freeze(capsys):
    text = summary(capsys, replace(TRADE_OFF, status="optimal", stats={"freeze": 480}))
    assert (
        "proven, among plans that keep the machine and order of what was to start before Mon 2027-01-04 14:00" in text
    )


@pytest.mark.parametrize(
    "limit",
    [
        *({"max_makespan": end} for end in ("2027-01-06", date(2027, 1, 6), "Wed 08:00", "2d 2h", "3000")),
        *({"max_tardiness": length} for length in ("39h", timedelta(hours=39))),
    ],
)
def test_limits_take_dates_and_lengths(limit):
    assert hf.choose(TRADE_OFF, weights=(0, 1), **limit).recommended.makespan == 3000


def test_a_limit_that_nothing_keeps_is_told_in_dates():
    with pytest.raises(hf.NoScheduleError, match="earliest end on the front is Wed 2027-01-06 08:00, past the limit"):
        hf.choose(TRADE_OFF, max_makespan="Wed 07:59")
    reason = hf.solve(SHOP, method="exact", iterations=5, max_makespan="2027-01-05").reason
    assert reason == "no plan ends by Tue 2027-01-05: none can end before Wed 2027-01-06 08:00"
    with pytest.raises(hf.InputError, match="before the plan begins on Mon 2027-01-04 06:00"):
        hf.solve(SHOP, max_makespan="2026-01-05")


def test_maintenance_in_conflict_is_called_by_its_name():
    tasks = [hf.Maintenance("Saw", 0, 1, 60, name="Oil"), hf.Maintenance("Saw", 0, 1, 60)]
    assert 'maintenance "Oil" and 2 on Saw' in hf.solve(replace(SHOP, maintenance=tasks), method="exact").reason
