from dataclasses import replace
from datetime import UTC, date, datetime

import pytest

import hybridfjsp as hf
from hybridfjsp.models.calendar.clock import Clock, parse_moment
from hybridfjsp.models.calendar.shifts import parse_shifts

MONDAY = datetime(2027, 1, 4, 6)


def shop(*times, shifts="Mon-Fri 06:00-14:00", unit="h", start=MONDAY, **more):
    steps = [hf.Operation([hf.Mode("Mill", time, 2)], name="mill") for time in times]
    return hf.Instance([hf.Machine("Mill", 1, shifts)], [hf.Job("A", steps)], units=hf.Units(unit), start=start, **more)


@pytest.mark.parametrize(
    ("text", "moment"),
    [
        ("2027-01-05", date(2027, 1, 5)),
        ("2027-01-05T08:30:00", datetime(2027, 1, 5, 8, 30)),
        ("Tue 2027-01-05 08:30", datetime(2027, 1, 5, 8, 30)),
        ("25.01.2027 24:00", datetime(2027, 1, 26)),
        ("1/25/2027 12:15 AM", datetime(2027, 1, 25, 0, 15)),
        ("3/3/2027 2:00 pm", datetime(2027, 3, 3, 14)),
    ],
)
def test_dates_are_read(text, moment):
    assert parse_moment(text) == moment


@pytest.mark.parametrize(
    "text", ["4/5/2027", "2027-02-30", "5.1.27", "2027-01-05 08:30-10:00", "soon", "Wed 2027-01-05"]
)
def test_doubtful_dates_are_refused(text):
    with pytest.raises(hf.InputError, match="2027-01-31"):
        parse_moment(text)


def test_the_clock_goes_both_ways():
    clock = Clock(MONDAY, 3600)
    assert (clock.read("Tue 10:20"), clock.read("mon 05:00"), clock.read("2027-01-04 07:30")) == (28.3333, 167, 1.5)
    assert clock.text(28.3333) == "Tue 2027-01-05 10:20"


def test_dates_in_a_shop_become_times():
    job = replace(shop(1).jobs[0], release=date(2026, 12, 1), due=date(2027, 1, 5))
    task = hf.Maintenance("Mill", "2027-01-05 08:00", datetime(2027, 1, 5, 9), 1)
    dated = replace(shop(1), jobs=[job], maintenance=[task])
    assert (dated.jobs[0].release, dated.jobs[0].due) == (0, 42)  # due by the end of Tuesday
    assert dated.maintenance == (hf.Maintenance("Mill", 26, 27, 1),)


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("Mon 6-14", [(6, 14)]),
        ("mon, Wed 06:00 – 10:00, 10:30-14:00", [(6, 10), (10.5, 14), (54, 58), (58.5, 62)]),
        ("Mon 6-14 14-22; Sun 22-6", [(6, 22), (166, 174)]),
        ("Mon: 9 am to 5:30 PM", [(9, 17.5)]),
        ("Mon/Tue 12am—12pm", [(0, 12), (24, 36)]),
        ("Mon 09:00-05:00", [(9, 29)]),
        ("Mon 22:00-02:00, 02:30-06:00", [(22, 26), (26.5, 30)]),
        ("Sun 22-1, 1:30-3, 3:30-6", [(166, 169), (169.5, 171), (171.5, 174)]),
        ("Mon 22-6, 10-14", [(10, 14), (22, 30)]),
        ("Mon 22-2; Wed 2:30-6", [(22, 26), (50.5, 54)]),
        ("Mon 08:00:00-17:07:30", [(8, 17.125)]),
        ("Mon 6-14; Tue-Sun closed", [(6, 14)]),
        (" None", []),
        ("24/7", [(0, 168)]),
        ("Sun-Mon 0-24", [(0, 24), (144, 168)]),
    ],
)
def test_shifts_are_read(text, hours):
    assert parse_shifts(text) == [(begin * 3600, end * 3600) for begin, end in hours]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"shifts": "Mon-Fry 6-14"}, 'machine "Mill", shifts: "fry" cannot be read'),
        ({"shifts": "6-14"}, "give days, then hours"),
        ({"shifts": "Mon 6-25"}, '"6-25" cannot be read'),
        ({"shifts": "Mon 9-5"}, '"9-5" may mean the morning or the afternoon'),
        ({"shifts": "Mon 8-12, 1-5"}, '"1-5" may mean'),
        ({"shifts": "Mon 1-5pm"}, '"1-5pm" may mean'),
        ({"shifts": "Mon-Sat 6-14; Sat off"}, "Saturday both open and closed"),
        ({"shifts": "closed"}, 'needs "Mill", which is never open'),
        ({"shifts": "off", "start": None}, "never open"),
        ({"shifts": "Mon 6-6:30"}, 'set when_closed to "pause"'),
        ({"start": None}, 'shifts need the date and time at which the plan begins; set "start"'),
        ({"unit": "ticks"}, "known unit of time"),
        ({"start": MONDAY.replace(tzinfo=UTC)}, "time zone"),
        ({"shifts": "Mon 6-6:30"}, 'job "A", operation 1: "mill" fits in no shift: it takes at least 1 h on "Mill"'),
        ({"weeks": 0}, "weeks"),
    ],
)
def test_a_faulty_calendar_is_named(options, message):
    with pytest.raises(hf.InputError, match=message):
        shop(1, **options)


@pytest.mark.parametrize("method", ["exact", "hybrid", "imod-gwo"])
def test_work_waits_for_the_next_shift_and_a_closed_machine_draws_nothing(method):
    """Friday 06:00 to 11:00, three hours of idling, then Monday 06:00 to 11:00."""
    week = shop(5, 5, start=datetime(2027, 1, 8, 6), idle_policy="from_start")
    plan = hf.solve(week, method=method, iterations=5).recommended
    assert (plan.makespan, plan.energy, plan.maintenance) == (77, 2 * 10 + 3, ())
    finding = hf.validate(week, plan)
    assert (finding.valid, finding.agree, finding.skipped) == (True, True, {})


def test_a_night_shift_runs_over_the_end_of_the_week():
    night = shop(8, shifts="Sun 22-6", start=datetime(2027, 1, 4, 2))
    assert night.clock.text(hf.solve(night).recommended.operations[0].start) == "Sun 2027-01-10 22:00"
    assert shop(500, shifts="daily 0-24").closures == ()


@pytest.mark.parametrize("start", [6, 24 * 7 * 30 + 6])
def test_all_checks_reject_work_outside_a_shift(start):
    finding = hf.validate(shop(5), hf.Schedule([hf.ScheduledOperation("A", 1, "Mill", "1", start, start + 5)]))
    assert (finding.violations[0].rule, finding.agree) == ("shift", True)


def test_maintenance_and_breakdowns_may_lie_outside_the_shifts():
    tasks = [hf.Maintenance("Mill", 7, 7, 19), hf.Maintenance("Mill", 122, 126, 3, power=1)]
    plan = hf.solve(shop(6, 6, maintenance=tasks), objectives="makespan").recommended
    assert (plan.makespan, [row.start for row in plan.maintenance]) == (32, [7, 122])


def test_small_hours_that_are_not_counted_to_the_night_before_are_warned_of():
    with pytest.warns(hf.InputWarning, match="days of their own"):
        assert shop(1, shifts="Tue 22:00-24:00, 00:30-06:00").open_periods("Mill", 48) == [(18.5, 24), (40, 42)]


def test_downtime_is_cut_to_the_start():
    tasks = [hf.Maintenance("Mill", "2027-01-04 01:00", "2027-01-04 01:00", duration) for duration in (2, 7)]
    assert shop(1, maintenance=tasks).maintenance == (hf.Maintenance("Mill", 0, 0, 0), hf.Maintenance("Mill", 0, 0, 2))


def test_too_few_weeks_are_named():
    result = hf.solve(shop(*[8] * 6, weeks=1))
    assert (result.status, '"weeks"' in result.reason) == ("infeasible", True)


def test_a_calendar_survives_json(tmp_path):
    week = shop(5, weeks=3)
    hf.write(week, tmp_path / "week.json")
    assert hf.read(tmp_path / "week.json") == week


@pytest.mark.parametrize("text", ["Tue 9am", "tuesday, 9:00 AM", "5 Jan 2027 9:00", "Jan 5, 2027 9 am"])
def test_the_present_may_be_typed_like_a_cell(text):
    assert Clock(MONDAY, 3600).read(text) == 27


def test_a_weekday_counts_from_the_last_replan():
    week = shop(*[8] * 9)
    monday = hf.replan(week, hf.solve(week, iterations=1), "2027-01-11 09:00", iterations=1)
    assert week.clock.text(hf.replan(week, monday, "Tue 09:00", iterations=1).now) == "Tue 2027-01-12 09:00"
    with pytest.warns(hf.InputWarning, match="now is before the time"):
        assert hf.replan(week, monday, "Mon 08:00", iterations=1).now == 7 * 24 + 2


def test_an_operation_that_its_setup_makes_too_long_is_named():
    result = hf.solve(shop(1, 7.75, setups=[hf.Setup(before, "A", 0.5) for before in (None, "A")]), iterations=5)
    assert 'A operation 2 (mill): it takes 7 h 45 min on "Mill" after a setup of at least 30 min' in result.reason
