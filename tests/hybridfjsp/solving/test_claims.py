"""A bound, "optimal" or "infeasible" is true of the shop as given, or names its condition."""

from dataclasses import replace

import pytest
from matplotlib.figure import Figure

import hybridfjsp as hf
from hybridfjsp.choosing.gaps import point_in_words, premises_in_words
from hybridfjsp.cli.front_table import show_result
from tests.brute_force import tiny_shop
from tests.hybridfjsp.dated_shops import FRIDAY, NEXT_MONDAY, SATURDAY, SHIFT, TUESDAY, dated, down, job, spans


def solved(shop, **options):
    result = hf.solve(shop, iterations=20, **options)
    assert all(hf.validate(shop, schedule) for schedule in result.front)
    return result


def summary(result, capsys):
    show_result(result)
    return " ".join(capsys.readouterr().out.split())


def test_a_service_waits_for_the_first_shift_of_its_window():
    result = solved(dated(job("A", 3), maintenance=[hf.Maintenance("Mill", SATURDAY, NEXT_MONDAY + 1, 8)]))
    assert result.recommended.maintenance[0].start == NEXT_MONDAY


def test_a_plan_goes_on_past_a_holiday_however_late():
    result = solved(dated(job("A", 5, release=FRIDAY), calendar=[hf.Period(FRIDAY, FRIDAY + 3 * 168 + 24)]))
    assert (result.status, result.recommended.makespan) == ("optimal", 4 * 168 + 5)


def test_a_service_longer_than_a_shift_moves_out_of_the_way_of_downtime():
    result = solved(dated(job("A", 1), maintenance=[hf.Maintenance("Mill", 0, 50, 9), down(3, 2)]))
    assert (result.recommended.makespan, result.recommended.maintenance[0].start >= 5) == (1, True)


def test_a_service_whose_only_shift_is_down_is_done_at_the_weekend():
    tasks = [down(FRIDAY, 18), hf.Maintenance("Mill", FRIDAY, SATURDAY, 3)]
    assert FRIDAY + 18 <= solved(dated(job("A", 1), maintenance=tasks)).recommended.maintenance[1].start <= SATURDAY


def test_an_instant_waits_for_the_next_shift_even_beside_a_service():
    result = solved(dated(job("A", 0, release=10), maintenance=[down(15, 2)]))
    assert (result.status, result.recommended.makespan) == ("optimal", TUESDAY)


def test_downtimes_may_overlap():
    assert solved(dated(job("A", 2), maintenance=[down(0, 27), down(20, 6)])).recommended.makespan == 29


def frugal_on_mondays(**more):
    machines = [hf.Machine("Mill", shifts=SHIFT), hf.Machine("Eco", shifts="Mon 06:00-14:00")]
    either = [hf.Operation([hf.Mode("Mill", 1, 20), hf.Mode("Eco", 6, 0.5)])]
    return dated(*(hf.Job(name, either) for name in "ABC"), machines=machines, **more)


def test_the_least_energy_may_take_weeks(capsys):
    result = solved(frugal_on_mondays(), objectives="energy")
    assert (result.recommended.energy, result.bounds["energy"]) == (9, 9)
    assert "Status: optimal; no plan is better." in summary(result, capsys)


def test_a_claim_names_the_weeks_that_limit_it(capsys):
    result = solved(frugal_on_mondays(weeks=2), objectives="energy")
    assert result.recommended.energy == 26
    assert "no plan is better, among plans that end within 2 weeks." in summary(result, capsys)
    assert "ends within 2 weeks and takes 10 energy" in solved(result.instance, max_energy=10).reason.replace(
        "both ", ""
    )
    assert "within 1 week;" in solved(dated(job("A", 1, release=SATURDAY), weeks=1)).reason


def waiting_shop(*early):
    """Each hour that the early jobs are put off saves an hour of idling."""
    jobs = [hf.Job(f"Early {due}", [hf.Operation([hf.Mode("M", 10)])], due=due) for due in early]
    return hf.Instance([hf.Machine("M", 1)], [*jobs, hf.Job("Last", [hf.Operation([hf.Mode("M", 10)])], release=50)])


def test_a_limit_on_time_counts_towards_the_step():
    result = solved(waiting_shop(10), objectives="energy", max_tardiness=4)
    assert (result.status, result.recommended.energy, premises_in_words(result)) == ("optimal", 36, [])
    assert solved(waiting_shop(10), objectives="energy", max_tardiness=4, max_energy=37).front


def test_a_claim_that_starts_between_steps_would_refute_names_the_step(tmp_path, capsys):
    shop = waiting_shop(10, 20)  # putting both off by 2.5 leaves 27.5 of idling, but the step is 5
    hf.write(solved(shop, objectives="energy", max_tardiness=5), tmp_path / "result.json")
    result = hf.read_result(tmp_path / "result.json")
    assert result.recommended.energy == 30
    assert "no plan is better, among plans with starts on steps of 5." in summary(result, capsys)
    assert "steps of 5" in point_in_words(result, result.recommended)
    assert "steps of 5" in hf.explain(result).bounds[-1]
    hf.write(result, tmp_path / "report.html")
    assert "hold among plans with starts on steps of 5." in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "steps of 5." in hf.plot_front(result, ax=Figure().subplots()).get_legend().get_title().get_text()
    none = solved(shop, objectives="energy", max_tardiness=5, max_energy=28)
    assert (none.status, none.reason.startswith("no plan with starts on steps of 5 ")) == ("infeasible", True)


@pytest.mark.parametrize("seed", range(12))
def test_a_claim_that_names_no_step_holds_on_a_finer_one(seed):
    shop = tiny_shop(seed, effort=3_000, calendar=seed % 2)
    objectives = ["energy", "makespan", "tardiness" if shop.has_due_dates else "energy"][seed % 3]
    coarse = hf.solve(shop, method="exact", objectives=objectives)
    fine = hf.solve(shop, method="exact", objectives=objectives, max_makespan=10_000.05)
    assert coarse.status == fine.status
    if coarse.front and "time_step" not in coarse.stats:
        assert getattr(coarse.recommended, objectives) == getattr(fine.recommended, objectives)


def test_work_that_runs_on_could_start_just_before_closing_time():
    machines = [hf.Machine("Mill", 1, shifts=SHIFT, when_closed="run_on")]
    shop = dated(job("A", 2), job("B", 2, release=TUESDAY), machines=machines)
    assert "time_step" in solved(shop, objectives="energy").stats
    assert "time_step" not in solved(shop, objectives="makespan").stats


@pytest.mark.parametrize("method", ["hybrid", "exact", "dispatch"])
def test_an_operation_that_never_fits_with_its_setup_is_named(method):
    shop = dated(job("A", 1), job("B", 7), setups=[hf.Setup(None, "B", 2), hf.Setup("A", "B", 3)])
    result = hf.solve(shop, method=method, iterations=2)
    assert (result.status, result.front) == ("infeasible", ())
    assert all(words in result.reason for words in ("B operation 1", "setup of at least 2 h", '"pause"'))
    assert spans(hf.solve(replace(shop, when_closed="pause"), iterations=2).recommended)["B", 1] == (2, TUESDAY + 1)


def test_weighted_tardiness_is_shown_as_such(capsys):
    shop = dated(job("A", 2, due=0, weight=0.5), job("B", 3, due=0, weight=4))
    result = solved(shop, objectives="tardiness")
    assert result.recommended.tardiness == result.bounds["tardiness"] == 4 * 3 + 0.5 * 5
    text = summary(result, capsys)
    assert "no more weighted tardiness" in text
    assert "B by 3 h (weight 4)" in text
    assert "weighted tardiness of 14 h or less: at least 14 h 30 min" in solved(shop, max_tardiness=14).reason
