import csv
from dataclasses import replace
from datetime import datetime

import openpyxl
import pytest

import hybridfjsp as hf
from hybridfjsp.io import read_schedules
from tests.hybridfjsp.report.fronts import flow_line
from tests.hybridfjsp.report.tuesday import ELSEWHERE, PLAN, REPLAN, SHOP


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return hf.write(REPLAN, tmp_path_factory.mktemp("plan") / "plan.xlsx")[0]


def records(sheet, *headings):
    header, *rows = sheet.values
    return [tuple(row[header.index(heading)] for heading in headings) for row in rows]


def test_open_work_comes_first_by_machine_with_running_work_on_top(path):
    sheet = openpyxl.load_workbook(path)["dispatch"]
    assert records(sheet, "machine", "order", "part", "quantity", "step", "description", "state") == [
        ("Lathe 1", "WO-1", "Shaft", 40, 20, "turn", "running"),
        ("Lathe 1", None, None, None, None, "maintenance: spindle", None),
        ("Lathe 2", "WO-3", "Hub", 8, 10, "bore", None),
        ("Lathe 2", "WO-2", "Bush", 5, 10, "turn", None),
        ("Mill", "RUSH", "Plate", 1, 10, "drill", None),
        ("Mill", "WO-1", "Shaft", 40, 30, "slot", None),
        ("Mill", "WO-1", "Shaft", 40, 10, "face", "done"),
    ]
    assert all(any(cell.value is not None for cell in column[1:]) for column in sheet.columns)


def test_friday_is_friday_and_lateness_follows_the_last_wait(path):
    book = openpyxl.load_workbook(path)
    assert records(book["dispatch"], "order", "due", "late by")[3:6] == [
        ("WO-2", datetime(2027, 1, 8), None),
        ("RUSH", datetime(2027, 1, 5, 12), None),
        ("WO-1", datetime(2027, 1, 6), "6 h 30 min"),
    ]
    assert records(book["jobs"], "order", "completion", "late by")[0] == (
        "WO-1",
        datetime(2027, 1, 7, 6, 30),
        "6 h 30 min",
    )


def test_each_machine_prints_its_open_work_on_a_page_of_a4(path):
    sheet = openpyxl.load_workbook(path)["dispatch"]
    assert (sheet.page_setup.paperSize, sheet.page_setup.orientation) == (9, "landscape")
    assert (sheet.print_title_rows, sheet.print_area) == ("$1:$1", "'dispatch'!$A$1:$M$7")
    assert [each.id for each in sheet.row_breaks.brk] == [3, 5]


def test_the_changes_are_by_machine_without_small_shifts_and_finished_orders(path):
    assert records(openpyxl.load_workbook(path)["changes"], "machine", "order", "step", "change", "detail") == [
        ("Lathe 1", "WO-1", "20", "later", "ends 1 h later"),
        ("Lathe 1", None, None, "new", None),
        ("Lathe 1", "WO-2", "10", "moved away", "to Lathe 2"),
        ("Lathe 2", "WO-2", "10", "moved here", "from Lathe 1"),
        ("Mill", "RUSH", "10", "new", None),
        ("Mill", "WO-4", "10", "cancelled", None),
        ("Mill", "WO-1", "30", "resequenced", "now after RUSH · 10, 3 h 30 min later"),
    ]


def test_the_list_is_read_back_by_its_typed_steps(path):
    (schedule,), _ = read_schedules(path, SHOP)
    assert sorted(schedule.operations) == sorted(PLAN.operations)


def test_a_replan_that_changes_nothing_says_so(tmp_path):
    hf.write(replace(REPLAN, in_force=PLAN), tmp_path / "plan.xlsx")
    assert list(openpyxl.load_workbook(tmp_path / "plan.xlsx")["changes"].values) == [("change",), ("nothing moves",)]


def test_a_csv_file_keeps_the_columns_that_programs_know(tmp_path):
    hf.write(flow_line(2, 2), tmp_path / "plan.csv")
    header = next(csv.reader((tmp_path / "plan.csv").read_text("utf-8-sig").splitlines()))
    assert header == ["machine", "job", "operation", "name", "speed", "start", "end", "task"]


def test_work_done_on_a_machine_that_is_gone_is_not_lost(tmp_path):
    hf.write(ELSEWHERE, tmp_path / "plan.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "plan.xlsx")["dispatch"]
    assert records(sheet, "machine", "step", "state")[-1] == ("Old mill", 10, "done")


@pytest.mark.parametrize(("name", "height"), [("drill " * 10, 49), ("穴" * 20, 34)])
def test_a_row_is_as_high_as_its_wrapped_text(tmp_path, name, height):
    jobs = [
        replace(job, operations=[replace(job.operations[0], name=name.strip())]) if job.name == "RUSH" else job
        for job in SHOP.jobs
    ]
    hf.write(replace(REPLAN, instance=replace(SHOP, jobs=jobs)), tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert [book[sheet].row_dimensions[6].height for sheet in ("dispatch", "changes")] == [height, height]
    assert (book["dispatch"].row_dimensions[5].height, book["dispatch"].sheet_format.defaultRowHeight) == (None, 19)
