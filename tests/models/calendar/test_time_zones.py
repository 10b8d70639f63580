import random
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

import hybridfjsp as hf
from hybridfjsp.choosing.gaps import premises_in_words
from hybridfjsp.io import read_schedules
from hybridfjsp.io.tables.cells.dates import Dates, dated
from hybridfjsp.models.calendar.clock import Clock
from hybridfjsp.models.shop.instance import summer_time_reach
from tests.hybridfjsp.io.samples import read_tables

BERLIN = ZoneInfo("Europe/Berlin")
DAY = 24 * 60


def shop(time=60, start="2027-03-27 22:00", zone="Europe/Berlin", shifts="daily 22:00-06:00", **job):
    jobs = [hf.Job("A", [hf.Operation([hf.Mode("Oven", time)])], **job)]
    return hf.Instance([hf.Machine("Oven", shifts=shifts)], jobs, units=hf.Units("min"), start=start, time_zone=zone)


@pytest.mark.parametrize(
    ("start", "time", "end"),
    [
        ("2027-03-27 22:00", 450, "Mon 2027-03-29 05:30"),
        ("2027-03-27 22:00", 420, "Sun 2027-03-28 06:00"),
        ("2027-10-29 22:00", 540, "Sun 2027-10-31 06:00"),
    ],
)
def test_a_night_has_seven_hours_in_spring_and_nine_in_autumn(start, time, end):
    night = shop(time, start)
    result = hf.solve(night, method="exact", iterations=5)
    assert (night.clock.text(result.recommended.makespan), result.status) == (end, "optimal")


@pytest.mark.parametrize("zone", ["Europe/Berlin", "America/Santiago", "Australia/Lord_Howe", "Asia/Tokyo"])
@pytest.mark.parametrize(("opens", "closes"), [(22 * 60, 30 * 60), (0, 150), (150, 600), (6 * 60, 24 * 60)])
def test_shifts_open_and_close_when_the_wall_clock_first_reaches_their_hours(zone, opens, closes):
    shifts = f"daily {opens // 60:02}:{opens % 60:02}-{closes // 60 % 24:02}:{closes % 60:02}"
    start, step = datetime(2027, 1, 4, 12), 30
    zero, highest, expected = start.replace(tzinfo=ZoneInfo(zone)).astimezone(UTC), start, set()
    for time in range(0, 360 * DAY, step):
        wall = (zero + timedelta(minutes=time + step / 2)).astimezone(ZoneInfo(zone)).replace(tzinfo=None)
        highest = max(highest, wall)
        if (highest.hour * 60 + highest.minute - opens) % DAY < closes - opens:
            expected.add(time)
    periods = shop(start=start, zone=zone, shifts=shifts).open_periods("Oven", 360 * DAY)
    assert {time for begin, end in periods for time in range(int(begin), int(end), step)} == expected


def test_the_skipped_hour_means_the_jump_and_the_doubled_hour_its_first_pass():
    spring, autumn = Clock(datetime(2027, 3, 28), 60, BERLIN), Clock(datetime(2027, 10, 31), 60, BERLIN)
    assert [spring.read(f"2027-03-28 {hour}") for hour in ("01:59", "02:30", "03:00", "03:01")] == [119, 120, 120, 121]
    assert [autumn.read(f"2027-10-31T{hour}") for hour in ("02:30", "02:30+01:00", "01:30Z")] == [150, 210, 210]
    assert (autumn.text(150), autumn.text(210)) == ("Sun 2027-10-31 02:30 +02:00", "Sun 2027-10-31 02:30 +01:00")
    assert [clock.time(clock.start.date(), end_of_day=True) for clock in (spring, autumn)] == [23 * 60, 25 * 60]


@pytest.mark.parametrize("zone", ["Europe/Berlin", "America/New_York"])
def test_times_come_back_from_texts_and_cells(zone):
    clock, draw = Clock(datetime(2027, 1, 4, 6), 60, ZoneInfo(zone)), random.Random(1)
    for change, _ in clock.changes(365 * DAY):
        for time in (change + draw.randint(-200, 200) / 2 for _ in range(100)):
            cell = dated(time, clock)
            as_saved = cell.replace(fold=0) if isinstance(cell, datetime) else cell
            assert clock.read(clock.text(time)) == clock.time(Dates([]).read(as_saved)) == time


@pytest.mark.parametrize("zone", ["Europe/Berlin", "+01:00", "UTC+1"])
@pytest.mark.parametrize(
    "due", ["2027-01-04T06:30:00+01:00", "2027-01-04T00:30-0500", datetime(2027, 1, 4, 5, 30, tzinfo=UTC)]
)
def test_dates_with_an_offset_are_read(zone, due):
    found = shop(start="2027-01-04T05:00Z", zone=zone, due=due)
    assert (found.start, found.jobs[0].due) == (datetime(2027, 1, 4, 6), 30)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"zone": None, "due": "2027-04-01T06:30+02:00"}, "due: .*give the setting time_zone"),
        ({"zone": "Europe/Berln"}, 'time_zone: .*did you mean "Europe/Berlin"'),
        ({"zone": "new york"}, 'did you mean "America/New_York"'),
        ({"zone": "Europe"}, "there is no time zone"),
        ({"zone": ""}, "there is no time zone"),
        ({"start": "2027-10-31T02:30+01:00"}, "begin an hour earlier"),
    ],
)
def test_faults_name_their_mend(options, message):
    with pytest.raises(hf.InputError, match=message):
        shop(**options)


def test_now_is_the_present_in_the_shops_zone():
    before = datetime.now(UTC)
    time = shop(start="2020-01-01T00:00Z", zone="Asia/Tokyo").clock.read("now")
    assert (
        before - timedelta(minutes=1) <= datetime(2020, 1, 1, tzinfo=UTC) + timedelta(minutes=time) <= datetime.now(UTC)
    )


def test_the_last_date_of_the_calendar_can_be_a_due_date():
    assert shop(due=date.max).jobs[0].due > 7000 * 365 * DAY


def test_summer_time_is_followed_past_a_far_release_and_a_plan_beyond_its_limit_is_warned_of():
    later = shop(release="2035-07-01 12:00")
    assert later.clock.text(hf.solve(later, method="exact", iterations=5).recommended.makespan).endswith("07-01 23:00")
    far = shop(release="2060-07-01 12:00")
    with pytest.warns(hf.InputWarning, match="Shifts follow summer time only until .* 2047-"):
        result = hf.solve(far, method="exact", iterations=5)
    assert "summer time" in premises_in_words(result)[0]
    assert summer_time_reach(shop(zone="Asia/Tokyo")) is summer_time_reach(shop(shifts=None)) is None


def test_hours_in_the_calendar_sheet_are_wall_clock_time(tmp_path):
    settings = {"start": "2027-03-27 00:00", "time_unit": "h", "time_zone": "Europe/Berlin"}
    found = read_tables(tmp_path, settings, calendar="date;from;to\n2027-03-27;22:00;06:00\n2027-03-29;08:00;12:00\n")
    assert [(period.start, period.end) for period in found.calendar] == [(22, 29), (55, 59)]


@pytest.mark.parametrize("name", ["shop.xlsx", "shop.json"])
def test_a_saved_shop_keeps_both_passes_of_the_doubled_hour(tmp_path, name):
    night = shop(30, "2027-10-30 22:00", release="2027-10-31T02:15+02:00", due="2027-10-31T02:15+01:00")
    hf.write(night, tmp_path / name)
    found = hf.read(tmp_path / name)
    assert (found.time_zone, found.jobs[0].release, found.jobs[0].due) == ("Europe/Berlin", 255, 315)


def test_a_saved_plan_keeps_the_doubled_hour(tmp_path):
    night = shop(60, "2027-10-30 22:00", release="2027-10-31 02:15")
    hf.write(hf.solve(night, method="exact", iterations=5), tmp_path / "plan.xlsx")
    assert read_schedules(tmp_path / "plan.xlsx", night)[0][0].operations[0][4:] == (255, 315)
