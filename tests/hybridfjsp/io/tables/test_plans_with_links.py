"""Assembly, resources and vehicles in a plan's tables, and the trips of a fleet on their way back."""

import random
from dataclasses import replace
from datetime import datetime

import openpyxl
import pytest

import hybridfjsp as hf
from hybridfjsp.io import read_schedules
from hybridfjsp.validation.completion import with_missing_figures
from hybridfjsp.validation.rules.checker import grave_violations
from hybridfjsp.validation.rules.layout import ShopIndex, lay_out
from tests.hybridfjsp.io.tables.test_dispatch_list import records
from tests.hybridfjsp.report.press_shop import PLAN, RESULT, SHOP, TOURS, tours_of
from tests.validation.by_trial import linked_plan
from tests.validation.test_orders_and_the_past import with_a_past


def at(hour, minute=0, day=4):
    return datetime(2027, 1, day, hour, minute)


@pytest.fixture
def plan(tmp_path):
    return hf.write(RESULT, tmp_path / "plan.xlsx")[0]


def edit(path, sheet, where, **cells):
    """The first row that has the cells of `where`. Without new cells, it is deleted."""
    book = openpyxl.load_workbook(path)
    header, *rows = book[sheet].rows
    named = ({heading.value: cell for heading, cell in zip(header, row, strict=True)} for row in rows)
    row = next(row for row in named if all(row[heading].value == value for heading, value in where.items()))
    for heading, value in cells.items():
        row[heading].value = value
    if not cells:
        book[sheet].delete_rows(row["start"].row)
    book.save(path)


def faults(result):
    return list(map(str, grave_violations(lay_out(ShopIndex(result.instance), result.recommended))))


def test_the_dispatch_list_tells_what_work_needs_and_waits_for(plan):
    book = openpyxl.load_workbook(plan)
    assert records(book["dispatch"], "order", "setup start", "needs", "waits for", "brought by", "goes into") == [
        ("Frame", at(7), "Setter to set up", None, "vehicle 1", None),
        (None, None, "Fitter", None, None, None),
        ("Pin", at(13, 30), "Setter to set up", None, "vehicle 1", None),
        ("Cover", None, "Fitter", None, "vehicle 2", "Press · 10"),
        ("Frame", None, "Fitter", None, "vehicle 2", "Press · 10"),
        ("Press", None, "2 × Fitter", "Frame, Cover", "vehicle 1, 2", None),
    ]
    assert records(book["jobs"], "order", "late sub-assembly")[:2] == [("Press", "Frame"), ("Frame", None)]


def test_a_sub_assembly_that_leaves_enough_time_is_not_blamed(tmp_path):
    jobs = [replace(job, due=job.due and 420) for job in SHOP.jobs]
    rows = [row._replace(start=310, end=430) if row.job == "Press" else row for row in PLAN.operations]
    hf.write(hf.Result(replace(SHOP, jobs=jobs), [replace(PLAN, operations=rows)]), tmp_path / "plan.xlsx")
    header, first, *_ = openpyxl.load_workbook(tmp_path / "plan.xlsx")["jobs"].values
    assert "10 min" in first
    assert "late sub-assembly" not in header


def test_each_pool_has_its_holders_and_its_load_by_day(plan):
    book = openpyxl.load_workbook(plan)
    assert records(book["resources"], "resource", "units", "from", "until", "work", "in use") == [
        ("Setter", 1, at(7), at(7, 30), "setup", "1 of 1"),
        ("Setter", 1, at(13, 30), at(7, 30, day=5), "setup", "1 of 1"),
        ("Fitter", 1, at(6, 10), at(8, 10), "operation", "1 of 2"),
        ("Fitter", 1, at(8, 30), at(9), "maintenance", "1 of 2"),
        ("Fitter", 1, at(8, 40), at(9, 40), "operation", "2 of 2"),
        ("Fitter", 2, at(9, 50), at(12, 50), "operation", "2 of 2"),
    ]
    assert list(book["resource load"].values)[1:] == [
        ("Setter", at(0), 1, 1, 420, 60, 14, 60),
        ("Setter", at(0, day=5), 1, 1, 420, 30, 7, 30),
        ("Fitter", at(0), 2, 2, 420, 120 + 30 + 60 + 2 * 120, 54, 20 + 120),
        ("Fitter", at(0, day=5), 2, 0, 420, 0, 0, 0),
    ]


def test_each_driver_gets_a_page(plan):
    sheet = openpyxl.load_workbook(plan)["trips"]
    assert records(sheet, "vehicle", "empty from", "leave by", "from", "to", "sub-assembly", "part")[:3] == [
        (1, None, None, "Store", "Saw", None, "F-200"),
        (1, "Saw", at(8, 10), "Mill", "Bench", "Cover", "C-7"),
        (1, "Bench", at(12, 30), "Store", "Saw", None, None),
    ]
    assert [each.id for each in sheet.row_breaks.brk] == [4]


@pytest.mark.parametrize("name", ["plan.xlsx", "plan.csv"])
def test_the_trips_come_back(tmp_path, name):
    path = hf.write(RESULT, tmp_path / name)[0]
    (schedule,), _ = read_schedules(path, SHOP)
    assert tours_of(schedule) == tours_of(hf.read_result(path, SHOP).recommended) == TOURS


def test_a_trip_takes_another_start_and_vehicle(plan):
    edit(plan, "trips", {"order": "Pin"}, start=at(11), vehicle=2)
    result = hf.read_result(plan)
    assert (tours_of(result.recommended)[-1], faults(result)) == ((2, "Pin", 1, "Store", "Saw", 300, 310), [])
    assert result.recommended.energy_components.transport == 6 * 10 * 2 + 3 * 10 * 0.5


def test_an_edited_trip_that_cannot_be_made_is_told(plan):
    edit(plan, "trips", {"sub-assembly": "Cover"}, vehicle=2)
    assert "vehicle 2 starts the trip from Saw to Mill for Frame operation 20" in faults(hf.read_result(plan))[0]


def test_trips_that_still_fit_stay_and_the_others_follow(plan):
    edit(plan, "dispatch", {"order": "Frame", "step": 10}, start=at(7, 30))
    edit(plan, "dispatch", {"order": "Cover"}, start=at(6, 35))
    with pytest.warns(hf.InputWarning, match=r"1 trip had to be placed anew \(to Press operation 10\)"):
        result = hf.read_result(plan)
    assert set(tours_of(result.recommended)) - set(TOURS) == {(1, "Press", 1, "Mill", "Bench", 155, 165)}
    assert faults(result) == []


def test_trips_follow_an_operation_to_another_machine(tmp_path):
    frame, *others = SHOP.jobs
    slot = replace(frame.operations[1], modes=[hf.Mode("Mill", 60), hf.Mode("Bench", 60)])
    shop = replace(SHOP, jobs=[replace(frame, operations=[frame.operations[0], slot]), *others])
    (plan,) = hf.write(replace(RESULT, instance=shop), tmp_path / "plan.xlsx")
    edit(plan, "dispatch", {"order": "Frame", "step": 20}, machine="Bench")
    with pytest.warns(hf.InputWarning, match="1 trip had to be placed anew"):
        result = hf.read_result(plan)
    assert tours_of(result.recommended) == [*TOURS[:4], (2, "Frame", 2, "Saw", "Bench", 150, 160)]
    assert faults(result) == []


def test_the_end_of_an_edited_operation_pauses_with_its_people(plan):
    edit(plan, "dispatch", {"order": "Press"}, start=at(9, 55))
    assert [row[4:] for row in hf.read_result(plan).recommended.operations if row.job == "Press"] == [(235, 415)]
    edit(plan, "dispatch", {"order": "Press"}, start=at(11))
    assert [row[4:] for row in hf.read_result(plan).recommended.operations if row.job == "Press"] == [(300, 420)]


def test_a_deleted_trip_is_placed_anew(plan):
    edit(plan, "trips", {"order": "Pin"})
    with pytest.warns(hf.InputWarning, match="to Pin operation 10"):
        result = hf.read_result(plan)
    assert (tours_of(result.recommended)[1], faults(result)) == ((1, "Pin", 1, "Store", "Saw", 20, 30), [])


def test_a_table_without_trips_gets_some(tmp_path):
    path = hf.write(RESULT, tmp_path / "plan.csv")[0]
    (tmp_path / "plan-trips.csv").unlink()
    result = hf.read_result(path, SHOP)
    assert (len(result.recommended.vehicles), faults(result)) == (6, [])


def test_a_vehicle_that_is_no_number_is_refused_by_its_cell(plan):
    edit(plan, "trips", {"order": "Pin"}, vehicle="Bob")
    with pytest.raises(hf.InputError, match=r"trips.*row 4.*Bob"):
        hf.read_result(plan)


@pytest.mark.parametrize("seed", range(8))
def test_any_fleet_comes_back(tmp_path, seed):
    shop, schedule = linked_plan(seed, assembly=True, resources=True, vehicles=True, calendar=seed % 3 > 0)
    schedule = with_a_past(schedule, random.Random(seed)) if seed % 2 else schedule
    (schedule,) = with_missing_figures(hf.Result(shop, [schedule]))
    for name in ("plan.csv", "plan.xlsx"):
        path = hf.write(hf.Result(shop, [schedule]), tmp_path / name)[0]
        (back,), _ = read_schedules(path, shop)
        assert (sorted(tours_of(back)), faults(hf.Result(shop, [back]))) == (sorted(tours_of(schedule)), [])
    assert hf.read_result(path).method == "unknown"
