from dataclasses import replace
from datetime import timedelta

import pytest

import hybridfjsp as hf
from hybridfjsp.models.shop.wording import due_text, duration, moment, read_duration

JOB = hf.Job("A", [hf.Operation([hf.Mode("Saw", 90)], id="20")], due="2027-01-08")
DATED = hf.Instance([hf.Machine("Saw")], [JOB], units=hf.Units("min"), start="2027-01-04 06:00")
UNDATED = replace(DATED, start=None)


@pytest.mark.parametrize(
    ("time", "text"), [(0, "0 min"), (45, "45 min"), (3060, "2 d 3 h"), (7710, "5 d 8 h 30 min"), (1.5, "1 min 30 s")]
)
def test_lengths_are_written_and_read(time, text):
    assert (duration(DATED, time), read_duration(DATED, text)) == (text, time)


@pytest.mark.parametrize("length", ["8h", "7.5 hours 30m", "480", 480, timedelta(hours=8)])
def test_spellings_of_eight_hours(length):
    assert read_duration(DATED, length) == 480


def test_a_length_that_cannot_be_read_is_refused():
    with pytest.raises(hf.InputError, match='write it as "8h"'):
        read_duration(DATED, "a while")
    with pytest.raises(hf.InputError, match="unit of time"):
        read_duration(replace(UNDATED, units=hf.Units()), "8h")


def test_a_due_date_of_friday_prints_as_friday():
    due = DATED.jobs[0].due
    assert (due_text(DATED, due), moment(DATED, due)) == ("Fri 2027-01-08", "Sat 2027-01-09 00:00")
    assert due_text(DATED, 60) == "Mon 2027-01-04 07:00"


def test_a_shop_without_a_start_keeps_its_numbers():
    assert (moment(UNDATED, 3300), due_text(UNDATED, 3300), duration(UNDATED, 3300)) == ("3300", "3300", "3300 min")


def test_notebooks_show_dates_and_typed_steps():
    rows = [hf.ScheduledOperation("A", 1, "Saw", "1", 0, 90)]
    result = hf.Result(DATED, [hf.Schedule(rows, makespan=90, tardiness=1500, ids={("A", 1): "20"})])
    assert "<td>Fri 2027-01-08</td>" in DATED._repr_html_()
    assert "<td>Mon 2027-01-04 07:30</td><td>1 d 1 h</td>" in result._repr_html_()
    assert "<td>20</td><td>Saw</td><td>1</td><td>Mon 2027-01-04 06:00</td>" in result.recommended._repr_html_()


def test_faults_name_dates_typed_steps_and_maintenance():
    task = hf.Maintenance("Saw", 1500, 60, 5, name="New blade")
    with pytest.raises(hf.InputError, match=r'"New blade".*ends on Mon 2027-01-04 07:00, before it begins on Tue'):
        replace(DATED, maintenance=[task])
    with pytest.raises(hf.InputError, match=r"operation 20: .* at least 1 h 30 min .* longest shift is 1 h;"):
        replace(DATED, machines=[hf.Machine("Saw", shifts="Mon 6-7")])
