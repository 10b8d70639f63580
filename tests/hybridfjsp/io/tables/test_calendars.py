"""Holidays, overtime, `when closed` and weights in tables. The plan begins on Monday 2027-01-04 at 06:00."""

import random
from dataclasses import replace
from datetime import date, datetime, time

import openpyxl
import pandas as pd
import pytest

import hybridfjsp as hf
from hybridfjsp.io import read_schedules
from tests.hybridfjsp.io.samples import MONDAY, dated_shop, read_tables, with_warnings, workbook

HOURS = {"start": MONDAY, "time_unit": "h"}
TUESDAY = hf.Period(18, 42)
OVERTIME = hf.Period(122, 126, open=True)


@pytest.mark.parametrize(
    ("sheet", "text", "period"),
    [
        ("holidays", "date\n2027-01-05", TUESDAY),
        ("Public holidays", "Holiday;Day;Date\nFair;Tue;5 Jan 2027", replace(TUESDAY, name="Fair")),
        ("calendar", "date,machine\n2027-01-05 00:00,(all)", TUESDAY),
        ("calendar", "from,to\n2027-01-05,", TUESDAY),
        ("calendar", "first day,last day,work centre\n2027-01-05,2027-01-06,M2", hf.Period(18, 66, "M2")),
        ("calendar", "date,until\n2027-01-05,2027-01-06", hf.Period(18, 66)),
        ("calendar", "from (min),to (min)\n-60,90", hf.Period(-1, 1.5)),
        ("calendar", "from,to,open\n2027-01-09 08:00,2027-01-09 12:00,TRUE", OVERTIME),
        ("calendar", "date,start,end,type\n2027-01-09,8:00,12:00,Overtime", OVERTIME),
        ("calendar", "date,from,to,closed\n2027-01-09,8:00,12:00,no", OVERTIME),
        ("calendar", "date,from\n2027-01-05,12:00", hf.Period(30, 42)),
        ("overtime", "date,from,to\n2027-01-09,22:00,02:00", hf.Period(136, 140, open=True)),
    ],
)
def test_a_period_is_read(tmp_path, sheet, text, period):
    assert with_warnings(read_tables, tmp_path, HOURS, **{sheet: text})[0].calendar == (period,)


@pytest.mark.parametrize(
    ("sheet", "text", "message"),
    [
        ("holidays", "name\nFair", 'there is no column "date"'),
        ("holidays", "date\n46392", r'row 2, column A \(date\): "46392" is no date'),
        ("holidays", "date,name\n,Fair", "row 2, column A .* no date"),
        ("holidays", "date\n2027-01-05 12:00", "has a time of day"),
        ("holidays", "date\n05/01/2027", "date_order"),
        ("calendar", "from,to\n2027-01-05 12:00,", "column B .* not clear"),
        ("calendar", "from,to\n2027-01-08,2027-01-05", "column B .* must end after it begins, at Fri 2027-01-08"),
        ("calendar", "date,from,to\n2027-01-05,8,12", '"8" is no time of day'),
        ("calendar", "date,machine\n2027-01-05,M3", 'column B .* no machine "M3"'),
        ("calendar", "date,open\n2027-01-05,maybe", 'column B .* "maybe" is not known'),
        ("Holidays 2027", "date\n2027-01-05", 'did you mean "holidays"'),
        ("machines", "machine,when closed\nM1,pauses\nM2,", 'column B .* did you mean "pause"'),
        ("jobs", "job,weight\nA,-1\nB,1", "column B .* negative"),
        ("operations", "job,op,machine,time,weight\nA,1,M1,1,2\nA,2,M1,1,3", "row 3, .* another weight"),
        ("operations", "job,op,machine,time,when closed\nA,1,M1,1,fit\nA,1,M2,1,pause", "another when closed"),
    ],
)
def test_a_fault_names_its_cell(tmp_path, sheet, text, message):
    with pytest.raises(hf.InputError, match=message):
        read_tables(tmp_path, HOURS, **{sheet: text})


def test_a_calendar_needs_a_start_only_for_dates(tmp_path):
    shop = read_tables(tmp_path, machines="machine,shifts\nM1,None\nM2,-", calendar="from,to,open\n5,20,yes")
    assert (shop.open_periods("M1", 100), shop.open_periods("M2", 100)) == ([(5, 20)], [(0, 100)])
    with pytest.raises(hf.InputError, match="a date needs"):
        read_tables(tmp_path, calendar="date\n2027-01-05")


def test_overtime_wins_over_a_holiday_in_cells_of_any_type(tmp_path):
    path = workbook(
        tmp_path / "shop.xlsx",
        operations=[["job", "operation", "machine", "time"], ["A", 1, "M", 1]],
        Overtime=[["Date", "From", "To", "Open"], [date(2027, 1, 5), time(8), time(12), True]],
        Holidays=[["Date"], [datetime(2027, 1, 5)]],
    )
    assert hf.read(path, settings=HOURS).open_periods("M", 50) == [(0, 18), (26, 30), (42, 50)]


def test_rules_and_weights_are_read_at_every_level(tmp_path):
    shop = read_tables(
        tmp_path,
        operations="job,operation,M1,M2,When closed\nA,1,3,4,Run on\nB,1,6,-,",
        machines="machine,when_closed\nM1,FIT\nM2,",
        jobs="job;Weight\nA;2,5\nB;",
        settings="When closed,Pause",
    )
    assert [(job.weight, job.operations[0].when_closed) for job in shop.jobs] == [(2.5, "run_on"), (1, None)]
    assert ([machine.when_closed for machine in shop.machines], shop.when_closed) == (["fit", None], "pause")


def test_a_mass_is_no_weight(tmp_path):
    shop, warned = with_warnings(read_tables, tmp_path, jobs="job,Weight (kg)\nA,40\nB,2")
    assert ([job.weight for job in shop.jobs], warned.endswith("is not used")) == ([1, 1], True)


def test_an_operation_that_fits_no_shift_is_told_in_the_words_of_tables(tmp_path):
    machines = "machine,shifts\nM1,Mon 8:00-12:00 13:00-17:00\nM2,"
    with pytest.raises(hf.InputError, match=r'row 5, column D .* fits in no shift.* "when closed".* "pause"'):
        read_tables(tmp_path, HOURS | {"when_closed": "fit"}, machines=machines)
    assert read_tables(tmp_path, HOURS | {"when_closed": "pause"}, machines=machines).when_closed == "pause"


@pytest.mark.parametrize(
    ("text", "left"),
    [
        ("machine,start,end\nM1,2027-01-01,2027-01-01", []),
        ("machine,start,end\nM1,2027-01-01,2027-01-04 06:00", []),
        ("machine,start,end\nM1,2027-01-01,2027-01-04", [18]),
        ("machine,start,duration\nM1,2027-01-04 04:00,5", [3]),
    ],
)
def test_downtime_is_cut_to_the_start(tmp_path, text, left):
    shop, _ = with_warnings(read_tables, tmp_path, HOURS, maintenance=text)
    assert shop.maintenance == tuple(hf.Maintenance("M1", 0, 0, duration) for duration in left)


@pytest.mark.parametrize("unit", ["s", "min", "h", "d"])
@pytest.mark.parametrize("sheet", ["maintenance", "calendar"])
def test_a_machine_may_be_down_for_good(tmp_path, sheet, unit):
    sheets = {
        "operations": "job,operation,machine,time\nA,1,Old,0.1\nA,1,New,0.2",
        "machines": "machine,shifts\nOld,Mon-Fri 6-14\nNew,Mon-Fri 6-14",
        sheet: "machine,start,end\nOld,2027-01-04,9999-12-31",
    }
    shop = read_tables(tmp_path, {"start": MONDAY, "time_unit": unit}, **sheets)
    for name in ("shop.json", "copy"):
        hf.write(shop, tmp_path / name)
        assert hf.read(tmp_path / name) == shop


def shop_with_calendar(seed):
    shop, chance = dated_shop(seed), random.Random(seed)
    day = 86400 / shop.clock.seconds if shop.clock else 24
    rules = [None, "fit", "pause", "run_on"]
    calendar = [
        hf.Period(0.75 * day, 1.75 * day, name="=Fair"),
        hf.Period(2.75 * day, 4.75 * day, chance.choice(shop.machines).name),
        hf.Period(-0.5, chance.randint(1, 99) / 8, chance.choice(shop.machines).name, open=True),
    ]
    jobs = [
        replace(
            job,
            weight=chance.choice([0, 1, 1.125, 4]),
            operations=[replace(step, when_closed=chance.choice(rules)) for step in job.operations],
        )
        for job in shop.jobs
    ]
    machines = [replace(machine, when_closed=chance.choice(rules)) for machine in shop.machines]
    return replace(shop, machines=machines, jobs=jobs, calendar=calendar, when_closed=chance.choice(rules[1:]))


@pytest.mark.parametrize("name", ["shop.json", "shop.xlsx", "folder"])
def test_every_calendar_comes_back(tmp_path, name):
    for shop in map(shop_with_calendar, range(8)):
        hf.write(shop, tmp_path / name)
        assert hf.read(tmp_path / name) == shop


def test_a_calendar_comes_back_through_frames(tmp_path):
    hf.write(shop := shop_with_calendar(1), tmp_path / "shop.xlsx")
    assert hf.read(pd.read_excel(tmp_path / "shop.xlsx", sheet_name=None)).calendar == shop.calendar


def test_narrow_formats_name_what_they_lose(tmp_path):
    shop = replace(shop_with_calendar(0), when_closed="pause")
    with pytest.raises(hf.InputError, match=r"weights of jobs.*holidays and overtime, what operations do when"):
        hf.write(shop, tmp_path / "shop.fjs")
    _, warned = with_warnings(hf.write, shop, tmp_path / "shop.csv", allow_loss=True)
    assert "holidays and overtime" in warned
    assert hf.read(tmp_path / "shop.csv").jobs == shop.jobs


def paused_result():
    """B is set up from 11:30 to 13:30 around lunch, and works until 17:00 and on Tuesday until 08:20."""
    slow_or_fast = [hf.Mode("Saw", 15, speed="slow"), hf.Mode("Saw", 3.8333, speed="fast")]
    shop = hf.Instance(
        [hf.Machine("Saw", shifts="Mon-Fri 08:00-12:00, 13:00-17:00")],
        [hf.Job("A", [hf.Operation([hf.Mode("Saw", 3)])], due=6), hf.Job("B", [hf.Operation(slow_or_fast)], 0, 24, 3)],
        setups=[hf.Setup("A", "B", 1)],
        units=hf.Units("h"),
        start=MONDAY,
        when_closed="pause",
    )
    runs = [hf.ScheduledOperation("A", 1, "Saw", "1", 2, 5), hf.ScheduledOperation("B", 1, "Saw", "fast", 7.5, 26.3333)]
    return hf.Result(shop, [hf.Schedule(runs, makespan=26.3333)])


def test_a_plan_shows_pauses_and_weights(tmp_path):
    result = paused_result()
    hf.write(result, tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert [(row[-5], *row[-2:]) for row in book["dispatch"].values] == [
        ("setup start", "working (h)", "paused (h)"),
        (None, 3, None),
        (datetime(2027, 1, 4, 11, 30), 3.8333, 15),
    ]
    assert [row[3:7] for row in book["jobs"].values][1:] == [(2.3333, "yes", 3, 6.9999), (-1, None, 1, 0)]
    (schedule,), _ = read_schedules(tmp_path / "plan.xlsx", result.instance)
    assert schedule.operations == result.recommended.operations


def test_the_speed_of_a_paused_operation_follows_from_its_open_time(tmp_path):
    result = paused_result()
    (tmp_path / "plan.csv").write_text("job,op,machine,start,end\nB,1,Saw,2027-01-04 13:30,2027-01-05 08:20\n")
    (schedule,), _ = read_schedules(tmp_path / "plan.csv", result.instance)
    assert schedule.operations == result.recommended.operations[1:]
