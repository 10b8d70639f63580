"""Programs read the plans of plain shops by the place of each sheet and column."""

import csv
from dataclasses import replace
from datetime import date, datetime

import openpyxl
import pytest

import hybridfjsp as hf
from hybridfjsp.io import read_schedules

SHOP = hf.Instance(
    [hf.Machine("Saw"), hf.Machine("Mill")],
    [
        hf.Job(
            "A",
            [hf.Operation([hf.Mode("Saw", 30)], id="2"), hf.Operation([hf.Mode("Mill", 20)], id="1")],
            due=date(2027, 1, 4),
            weight=2,
            part="Shaft",
            customer="Acme",
        )
    ],
    transport=hf.Transport({"Saw": {"Mill": 5}}),
    maintenance=[hf.Maintenance("Saw", 60, 90, 15, name="blade")],
    setups=[hf.Setup("A", "A", 10)],
    units=hf.Units("min"),
    start=datetime(2027, 1, 4, 6),
)
PLAN = hf.Schedule(
    [hf.ScheduledOperation("A", 1, "Saw", "1", 0, 30), hf.ScheduledOperation("A", 2, "Mill", "1", 35, 55)],
    [hf.ScheduledMaintenance(1, "Saw", 60, 75)],
    moves=0,
)
RESULT = hf.Result(SHOP, [PLAN], in_force=PLAN)
KNOWN = {
    "dispatch": "machine, job, operation, name, speed, start, end, task, family, setup (min), setup start",
    "jobs": "job, completion, due, lateness (min), late",
    "front": "schedule, makespan (min), ends, energy, tardiness (min), proven, recommended",
    "trips": "job, operation, from, to, start, end",
    "maintenance": "task, machine, start, end, earliest start, latest start",
}


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return hf.write(RESULT, tmp_path_factory.mktemp("plan") / "plan.xlsx")[0]


def test_new_sheets_and_columns_come_last(path, tmp_path):
    book, files = openpyxl.load_workbook(path), hf.write(RESULT, tmp_path / "plan.csv")
    assert book.sheetnames[:6] == [*KNOWN, "changes"]
    for (name, known), file in zip(KNOWN.items(), files, strict=False):
        header = list(next(book[name].values))
        assert header[: known.count(",") + 1] == known.split(", ")
        assert next(csv.reader(file.read_text("utf-8-sig").splitlines())) == header


def test_known_columns_keep_their_meaning(path):
    book = openpyxl.load_workbook(path)
    assert [row[2:4] for row in book["dispatch"].values][1:] == [(1, None), (None, "maintenance"), (2, None)]
    assert (book["jobs"]["C2"].value, book["trips"]["B2"].value) == (datetime(2027, 1, 5), 2)


def test_people_see_the_typed_step_and_no_empty_column(path):
    sheet = openpyxl.load_workbook(path)["dispatch"]
    hidden = [cell.value for cell in sheet[1] if sheet.column_dimensions[cell.column_letter].hidden]
    assert hidden == ["operation", "setup (min)", "setup start"]
    assert [cell.value for cell in sheet["L"]] == ["id", 2, None, 1]


def test_the_typed_step_finds_its_operation_in_a_changed_shop(path):
    (job,) = SHOP.jobs
    steps = [hf.Operation([hf.Mode("Saw", 1)], id="new"), *job.operations]
    (schedule,), _ = read_schedules(path, replace(SHOP, jobs=[replace(job, operations=steps)]))
    assert sorted(row[1:3] for row in schedule.operations) == [(2, "Saw"), (3, "Mill")]
    assert hf.read_result(path).method == RESULT.method
