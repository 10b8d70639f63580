from datetime import date, datetime

import pandas as pd
import pytest

import hybridfjsp as hf
from tests.hybridfjsp.io.samples import MONDAY, OPERATIONS, read_tables, workbook

CLOCK = {"start": "2027-01-04 06:00", "time_unit": "min"}
DAY = 24 * 60
TUESDAY_0830 = DAY + 150


def dues(folder, first, second="", heading="due", **given):
    shop = read_tables(folder, CLOCK | given, jobs=f"job;{heading}\nA;{first}\nB;{second}\n")
    return [job.due for job in shop.jobs]


@pytest.mark.parametrize(
    "text",
    [
        "2027-01-05 08:30",
        "2027-01-05T08:30:00",
        "Tue 2027-01-05 08:30",
        "5 Jan 2027 8:30 AM",
        "Tuesday, January 5, 2027 08:30",
        "05-Jan-27 08:30",
        "2027年1月5日 8:30",
        "1590",
    ],
)
def test_spellings_of_one_moment(tmp_path, text):
    assert dues(tmp_path, text) == [TUESDAY_0830, None]


@pytest.mark.parametrize(
    ("first", "options"),
    [
        ("05.01.2027 08:30", {"second": "13.01.2027"}),
        ("1/5/27 8:30", {"second": "1/13/27"}),
        ("05/01/2027 08:30", {"date_order": "day first"}),
        ("01/05/2027 08:30", {"heading": "due (mm/dd/yyyy)"}),
    ],
)
def test_the_file_or_the_setting_says_whether_the_day_comes_first(tmp_path, first, options):
    assert dues(tmp_path, first, **options)[0] == TUESDAY_0830


@pytest.mark.parametrize(
    ("first", "options", "message"),
    [
        ("05/01/2027", {}, "not clear whether the day or the month comes first; give the setting date_order"),
        ("05/01/2027", {"second": "13/01/2027", "heading": "due (mm/dd/yyyy)"}, "give the setting date_order"),
        ("01/13/2027", {"date_order": "day_first"}, "is no date with date_order day_first"),
        ("2027-02-30", {}, "is no date"),
        ("2027-01-05T08:30+01:00", {}, "give the setting time_zone"),
        ("14:00", {}, "has no day"),
        ("2027-01-05", {"start": None}, "give the shop the setting start"),
    ],
)
def test_a_date_in_doubt_is_refused(tmp_path, first, options, message):
    with pytest.raises(hf.InputError, match=rf'"jobs", row 2, column B .*{message}'):
        dues(tmp_path, first, **options)


def test_the_last_moment_of_the_calendar(tmp_path):
    assert dues(tmp_path, "9999-12-31 23:59:59.9999999")[0] == (datetime.max - MONDAY).days * DAY + 18 * 60


def test_a_spreadsheets_count_of_days_is_noticed(tmp_path):
    with pytest.warns(hf.InputWarning, match="46392 is read as the time since the start"):
        dues(tmp_path, "46392")


def test_spreadsheet_dates_and_shifts(tmp_path):
    path = workbook(
        tmp_path / "shop.xlsx",
        operations=[line.split(",") for line in OPERATIONS.splitlines()],
        machines=[["machine", "shifts"], ["M1", "Mon-Fri 6-14"], ["M2", "-"]],
        jobs=[["job", "release", "due"], ["A", date(2027, 1, 5), date(2027, 1, 5)], ["B", date(2026, 12, 1), 90]],
        maintenance=[["machine", "start", "end"], ["M2", datetime(2027, 1, 4, 5), datetime(2027, 1, 5, 8, 30)]],
        settings=[["Start date", MONDAY], ["time unit", "Minuten"], ["weeks", 3]],
    )
    shop = hf.read(path)
    assert [(job.release, job.due) for job in shop.jobs] == [(DAY - 360, 2 * DAY - 360), (0, 90)]
    assert shop.maintenance == (hf.Maintenance("M2", 0, 0, TUESDAY_0830),)
    assert (shop.start, shop.weeks, [m.shifts for m in shop.machines]) == (MONDAY, 3, ["Mon-Fri 6-14", None])


def test_a_due_date_in_a_frame_means_the_end_of_its_day():
    frame = pd.DataFrame({"job": ["A"], "op": 1, "machine": "M", "time": 1, "due": pd.to_datetime(["2027-01-04"])})
    assert hf.read(frame, settings=CLOCK | {"start": MONDAY}).jobs[0].due == DAY - 360


@pytest.mark.parametrize(
    ("shifts", "given", "message"),
    [
        ("Mon-Fri 6-14", {}, r'"machines", row 2, column B .* setting start'),
        ("Mon-Fry 6-14", CLOCK, r'"machines", row 2, column B .* cannot be read'),
        ("Mon 6:00-6:05", CLOCK | {"when_closed": "fit"}, r'"operations", row 5, column D .* fits in no shift'),
        ("", {"start": "2027-01-04"}, "setting start: dates need a unit of time"),
    ],
)
def test_faults_of_the_calendar_name_their_cell(tmp_path, shifts, given, message):
    with pytest.raises(hf.InputError, match=message):
        read_tables(tmp_path, given, machines=f"machine,shifts\nM1,{shifts}\nM2,\n")


def test_a_holiday_holds_for_all_machines(tmp_path):
    shop = read_tables(tmp_path, CLOCK, maintenance="machine;start;end\n(all);2027-01-05;2027-01-05\n")
    assert len(shop.machines) > 1
    assert list(shop.maintenance) == [hf.Maintenance(m.name, 18 * 60, 18 * 60, DAY) for m in shop.machines]
