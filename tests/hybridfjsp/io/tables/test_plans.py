import csv
from dataclasses import replace
from datetime import datetime

import openpyxl
import pytest

import hybridfjsp as hf
from hybridfjsp.cli import run
from hybridfjsp.io import read_schedules
from tests.hybridfjsp.io.samples import AWKWARD_NAMES, MONDAY, awkward_shop, dated_shop, edit

SHOP = hf.Instance(
    [hf.Machine("车床")],
    [
        hf.Job("[red]A", [hf.Operation([hf.Mode("车床", 30)], "turn", "steel")], due=60),
        hf.Job("B ", [hf.Operation([hf.Mode("车床", 20)], "turn", "brass")], due=50),
    ],
    maintenance=[hf.Maintenance("车床", 120, 180, 15)],
    setups=[hf.Setup("steel", "brass", 10)],
    units=hf.Units("min"),
    start=MONDAY,
    name="[red]车间",
)
RUNS = [hf.ScheduledOperation("[red]A", 1, "车床", "1", 0, 30), hf.ScheduledOperation("B ", 1, "车床", "1", 40, 60)]
RESULT = hf.Result(SHOP, [hf.Schedule(RUNS, [hf.ScheduledMaintenance(1, "车床", 120, 135)], makespan=60)])


def at(hour, minute=0):
    return datetime(2027, 1, 4, hour, minute)


def test_a_plan_shows_dates_setups_and_lateness(tmp_path):
    hf.write(RESULT, tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert list(book["dispatch"].values)[2:] == [
        ("车床", "B ", 1, "turn", "1", at(6, 40), at(7), None, "brass", 10, at(6, 30), at(6, 50), "10 min"),
        ("车床", None, None, "maintenance", None, at(8), at(8, 15), 1, None, None, None, None, None),
    ]
    assert list(book["jobs"].values)[1:] == [
        ("B ", at(7), at(6, 50), 10, "yes", "10 min"),
        ("[red]A", at(6, 30), at(7), -30, None, None),
    ]


@pytest.mark.parametrize(
    ("start", "end", "status", "said"),
    [
        (at(7), "2027-01-04 07:20", 0, "makespan 1 h 20 min"),
        (at(6, 35), at(6, 55), 1, "setup"),
        ("soon", at(7), 2, "column F"),
    ],
)
def test_an_edited_plan_is_checked_as_edited(tmp_path, capsys, start, end, status, said):
    hf.write(SHOP, shop := tmp_path / "shop.json")
    hf.write(RESULT, plan := tmp_path / "plan.xlsx")
    edit(plan, "dispatch", F3=start, G3=end)
    assert run(["validate", str(shop), str(plan)]) == status
    assert said in "".join(capsys.readouterr())


def test_dates_fit_times_that_are_no_whole_seconds(tmp_path):
    jobs = [hf.Job("A", [hf.Operation([hf.Mode("M", 0.3333)])])]
    shop = hf.Instance([hf.Machine("M")], jobs, units=hf.Units("h"), start=MONDAY)
    (tmp_path / "plan.csv").write_text("job,op,machine,start,end\nA,1,M,04/01/2027 6:20,04/01/2027 6:40\n")
    (schedule,), _ = read_schedules(tmp_path / "plan.csv", shop, {"date_order": "day_first"})
    assert hf.validate(shop, schedule)


@pytest.mark.parametrize("name", ["plan.xlsx", "plan.csv"])
def test_every_plan_comes_back(tmp_path, name):
    shops = [*map(dated_shop, range(9)), replace(awkward_shop(), start=MONDAY, units=hf.Units("min"))]
    for shop in shops:
        result = hf.solve(shop, method="exact", objectives="makespan", workers=1)
        hf.write(result, tmp_path / name)
        (schedule,), _ = read_schedules(tmp_path / name, shop)
        assert sorted(schedule.operations) == sorted(result.recommended.operations)
        assert sorted(schedule.maintenance) == sorted(result.recommended.maintenance)


def test_no_name_becomes_a_formula(tmp_path):
    result = hf.solve(awkward_shop(), method="exact", objectives="makespan", workers=1)
    hf.write(result, tmp_path / "plan.xlsx")
    cells = [cell for sheet in openpyxl.load_workbook(tmp_path / "plan.xlsx") for row in sheet for cell in row]
    assert {cell.value for cell in cells if cell.data_type == "s"} >= set(AWKWARD_NAMES)
    assert not [cell for cell in cells if cell.data_type in "fe"]
    hf.write(result, tmp_path / "plan.csv")
    rows = csv.reader((tmp_path / "plan.csv").read_text(encoding="utf-8-sig").splitlines())
    assert not [cell for row in rows for cell in row if cell.startswith(("=", "+", "-", "@"))]


def test_names_stay_text_in_the_terminal(tmp_path, capsys):
    hf.write(SHOP, shop := tmp_path / "shop.json")
    assert run(["solve", str(shop), "--method", "exact"]) == 0
    assert "[red]车间" in capsys.readouterr().out
