from dataclasses import replace

import pytest

import hybridfjsp as hf
from tests.brute_force import all_points, pareto_front, tiny_shop
from tests.hybridfjsp.dated_shops import (
    FRIDAY,
    NEXT_MONDAY,
    SATURDAY,
    SHIFT,
    TUESDAY,
    WEDNESDAY,
    dated,
    down,
    job,
    spans,
)

QUICK = {"iterations": 2, "front_size": 3, "parameters": {"cp_sat": False}}
TWO_MACHINES = [hf.Machine("Mill", shifts=SHIFT), hf.Machine("Saw", shifts=SHIFT)]


def replanned(shop, now, **edits):
    old, edited = hf.solve(shop, objectives="makespan", iterations=20), replace(shop, **edits)
    new = hf.replan(edited, old, now, iterations=20)
    assert hf.validate(edited, new.recommended)
    return new.recommended


def test_a_replan_with_a_service_after_the_weekend_is_saved_and_opens_everywhere(tmp_path):
    shop = dated(job("A", 3), maintenance=[hf.Maintenance("Mill", SATURDAY, NEXT_MONDAY + 30, 2)])
    hf.write(hf.replan(shop, hf.solve(shop, **QUICK), FRIDAY + 5, **QUICK), tmp_path / "friday.json")
    saved = hf.read_result(tmp_path / "friday.json")
    assert hf.validate(shop, saved.recommended)
    assert saved.recommended.maintenance[0].start >= NEXT_MONDAY
    assert hf.explain(saved)
    assert hf.write(saved, tmp_path / "friday.html")
    assert hf.changes(saved.recommended, hf.replan(shop, saved, SATURDAY, **QUICK).recommended) == []


def test_a_new_long_service_comes_after_now_and_leaves_finished_work_alone():
    new = replanned(dated(job("A", 3)), WEDNESDAY + 1, maintenance=[hf.Maintenance("Mill", 0, FRIDAY, 12)])
    assert (spans(new), new.maintenance[0].start >= WEDNESDAY + 1) == ({("A", 1): (0, 3)}, True)


def test_a_service_that_has_missed_its_last_shift_is_not_put_into_the_night():
    shop = dated(job("A", 3))
    edited = replace(shop, maintenance=[hf.Maintenance("Mill", 0, 20, 2)])
    result = hf.replan(edited, hf.solve(shop, **QUICK), 7, **QUICK)
    assert (result.status, "maintenance 1 on Mill must start by" in result.reason) == ("infeasible", True)


def test_a_window_that_closes_now_is_no_downtime_to_pause_through():
    shop = dated(job("A", 3, release=2), when_closed="pause")
    assert spans(replanned(shop, 1, maintenance=[hf.Maintenance("Mill", 0, 1, 2)])) == {("A", 1): (3, 6)}


@pytest.mark.filterwarnings("ignore:A operation 1 is running")
@pytest.mark.parametrize(("rule", "end"), [("pause", TUESDAY + 1), ("fit", TUESDAY + 1), ("run_on", 9)])
def test_a_running_operation_waits_through_a_breakdown_and_only_one_that_runs_on_ends_after_the_shift(rule, end):
    shop = dated(job("A", 6), when_closed=rule)
    assert spans(replanned(shop, 2, maintenance=[down(2, 2), down(3, 2)])) == {("A", 1): (0, end)}


def test_what_follows_a_longer_pause_has_not_started():
    route = hf.Job("A", [hf.Operation([hf.Mode("Mill", 3)]), hf.Operation([hf.Mode("Saw", 4)])])
    shop = dated(route, job("B", 4, release=3), machines=TWO_MACHINES, when_closed="pause")
    new = replanned(shop, 4, maintenance=[down(1, 2)])
    assert spans(new) == {("A", 1): (0, 5), ("A", 2): (5, TUESDAY + 1), ("B", 1): (5, TUESDAY + 1)}


def test_a_setup_that_pauses_waits_through_a_breakdown():
    shop = dated(job("A", 1), setups=[hf.Setup(None, "A", 3)], when_closed="pause")
    assert spans(replanned(shop, 2, maintenance=[down(2, 2)])) == {("A", 1): (5, 6)}


def test_the_setup_under_way_for_an_instant_is_not_thrown_away():
    assert spans(replanned(dated(job("A", 0, 2), setups=[hf.Setup(None, "A", 3)]), 2))["A", 2] == (3, 5)


def test_a_running_operation_waits_through_a_new_holiday_and_the_shift_is_named():
    with pytest.warns(hf.InputWarning, match="the shift on Mill ends at Mon 2027-01-04 10:00; it waits until Tue"):
        assert spans(replanned(dated(job("A", 6)), 2, calendar=[hf.Period(4, 8)])) == {("A", 1): (0, TUESDAY + 2)}


def test_an_instant_that_is_ready_at_time_0_can_start_now():
    shop = dated(job("A", 4))
    new = replanned(shop, 1, jobs=[*shop.jobs, job("B", 0, 3, machine="Saw")], machines=TWO_MACHINES)
    assert spans(new) == {("A", 1): (0, 4), ("B", 1): (1, 1), ("B", 2): (1, 4)}


def test_finished_jobs_keep_their_weighted_tardiness_when_they_end_in_a_holiday():
    jobs = job("A", 10, due=3, weight=2.5), job("B", 1, release=WEDNESDAY, due=WEDNESDAY, weight=0.001)
    shop = dated(*jobs, when_closed="run_on", calendar=[hf.Period(8, 40)])
    new = hf.replan(shop, hf.solve(shop, objectives="tardiness", iterations=20), 30, iterations=20)
    assert (new.status, new.recommended.tardiness, new.bounds["tardiness"]) == ("optimal", 17.501, 17.501)


@pytest.mark.parametrize("seed", range(15))
def test_an_exact_replan_is_the_front_of_brute_force_over_the_same_past(seed):
    shop = tiny_shop(seed, effort=8_000, tasks=0, setups=False, calendar=True)
    objectives = ("tardiness" if shop.has_due_dates and seed % 2 else "makespan", "energy")
    old = hf.solve(shop, method="imod-gwo", objectives="energy", iterations=1)
    starts = sorted({row.start for row in old.recommended.operations})
    now = starts[len(starts) // 2]
    new = hf.replan(shop, old, now, method="exact", objectives=objectives)
    found = [tuple(getattr(each, name) for name in objectives) for each in new.front]
    assert (new.status, found) == ("optimal", pareto_front(all_points(shop, old.recommended, now), objectives))
