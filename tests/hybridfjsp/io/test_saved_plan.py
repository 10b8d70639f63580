import random
import shutil
import subprocess
from dataclasses import replace
from datetime import datetime

import openpyxl
import pytest

import hybridfjsp as hf
from hybridfjsp.cli import run
from hybridfjsp.io import read_schedules
from hybridfjsp.replanning.mending import mended
from tests.hybridfjsp.io.samples import edit
from tests.hybridfjsp.report.tuesday import PLAN, REPLAN, SHOP, tue
from tests.random_shops import random_shop
from tests.validation import worked_shop

PROVEN = replace(REPLAN, front=[replace(PLAN, proven=True)], status="optimal", bounds={"tardiness": 390})
HIDDEN = "# saved result"


@pytest.fixture
def plan(tmp_path):
    return hf.write(PROVEN, tmp_path / "plan.xlsx")[0]


def edit_row(path, job, number, **cells):
    """Without cells, the row is deleted."""
    book = openpyxl.load_workbook(path)
    header, *rows = book["dispatch"].rows
    for row in rows:
        named = {heading.value: cell for heading, cell in zip(header, row, strict=True)}
        if (named["order"].value, named["step"].value) == (job, number):
            for heading, value in cells.items():
                named[heading].value = value
            if not cells:
                book["dispatch"].delete_rows(row[0].row)
            break
    book.save(path)


def without_its_shop(path):
    book = openpyxl.load_workbook(path)
    del book[HIDDEN]
    book.save(path)


def on_tuesday(hour, minute=0):
    return datetime(2027, 1, 5, hour, minute)


def row_of(schedule, job):
    return next(row for row in schedule.operations if row.job == job)


def test_an_unedited_plan_is_the_result(plan):
    assert openpyxl.load_workbook(plan)[HIDDEN].sheet_state == "hidden"
    assert hf.read_result(plan) == PROVEN
    assert hf.read(plan) == SHOP


def test_one_schedule_is_no_complete_front(tmp_path):
    hf.write(replace(PROVEN, front=[PLAN, PLAN], recommended_index=1), tmp_path / "plan.xlsx")
    result = hf.read_result(tmp_path / "plan.xlsx")
    assert (result.front, result.status) == ((PLAN,), "feasible")


def test_the_end_follows_a_new_start_and_all_claims_go(plan):
    edit_row(plan, "RUSH", 10, start=on_tuesday(12, 15))
    result = hf.read_result(plan)
    edited = result.recommended
    assert row_of(edited, "RUSH")[4:] == (tue(12, 15), tue(13, 15))
    assert (edited.tardiness, edited.proven, result.status, dict(result.bounds)) == (390 + 75, False, "feasible", {})
    assert (edited.states, edited.now, edited.ids, result.objectives) == (PLAN.states, tue(8), PLAN.ids, ("tardiness",))
    assert read_schedules(plan, SHOP)[0][0].states == PLAN.states


@pytest.mark.parametrize("end", [{}, {"end": None}, {"end": on_tuesday(15)}])
def test_the_end_pauses_overnight(plan, end):
    edit_row(plan, "WO-2", 10, start="2027-01-05 13:00", **end)
    edited = hf.read_result(plan).recommended
    assert (row_of(edited, "WO-2").end, edited.tardiness) == (tue(31), 390)


def test_another_machine_brings_its_own_speed_and_time(tmp_path):
    modes = [hf.Mode("Old", 4, 1, "slow"), hf.Mode("New", 1, 9, "fast"), hf.Mode("New", 3, 2, "eco")]
    shop = hf.Instance([hf.Machine("Old"), hf.Machine("New")], [hf.Job("J", [hf.Operation(modes)])])
    result = hf.Result(shop, [hf.Schedule([hf.ScheduledOperation("J", 1, "Old", "slow", 0, 4)])])
    edit(path := hf.write(result, tmp_path / "plan.xlsx")[0], "dispatch", A2="New")
    edited = hf.read_result(path).recommended
    assert (edited.operations[0][2:], edited.energy) == (("New", "eco", 0, 3), 6)


def test_maintenance_may_be_moved_on_its_own_sheet(tmp_path):
    hf.write(hf.Result(worked_shop.SHOP, [worked_shop.SCHEDULE]), path := tmp_path / "plan.xlsx")
    edit(path, "maintenance", C3=24)
    assert hf.read_result(path).recommended.maintenance[1] == (2, "Drill", 24, 27)


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ({"start": on_tuesday(13)}, "RUSH operation 10 (Tue 2027-01-05 13:00 to Tue 2027-01-05 14:00) overlaps WO-1"),
        ({"end": on_tuesday(10)}, "ends at Tue 2027-01-05 09:00, not at Tue 2027-01-05 10:00"),
        ({"machine": "Lathe 1"}, "RUSH operation 10 cannot run on Lathe 1"),
        ({"step": 15}, '"RUSH" has no operation "15"; it has 10'),
        ({}, "RUSH operation 10 is not in the schedule"),
    ],
)
def test_an_edit_that_breaks_the_plan_is_named(plan, capsys, cells, words):
    edit_row(plan, "RUSH", 10, **cells)
    for command in (["explain"], ["report"], ["report", "-o", str(plan.with_name("copy.xlsx"))]):
        assert run([*command, str(plan)]) == 2
        assert words in " ".join(capsys.readouterr().err.split())


def replanned(plan, shop=SHOP):
    return hf.replan(shop, hf.read_result(plan, shop), freeze="1d", method="dispatch", iterations=1, workers=1)


def test_an_edited_plan_is_the_plan_in_force(plan):
    edit_row(plan, "RUSH", 10, start=on_tuesday(12, 15))
    assert row_of(replanned(plan).recommended, "RUSH").start == tue(12, 15)


def test_in_a_plan_in_force_that_clashes_the_edited_row_goes_first(plan):
    edit_row(plan, "RUSH", 10, start=on_tuesday(13, 30))
    with pytest.warns(hf.InputWarning, match="later times for 1 operation"):
        rows = {row[:2]: row[4:] for row in replanned(plan).in_force.operations}
    assert (rows["RUSH", 1], rows["WO-1", 3]) == ((tue(13, 30), tue(30, 30)), (tue(30, 30), tue(31, 30)))


def test_a_deleted_job_is_new_work_but_a_deleted_step_is_refused(plan):
    edit_row(plan, "RUSH", 10)
    with pytest.warns(hf.InputWarning, match='no rows for "RUSH"'):
        assert hf.validate(SHOP, replanned(plan).recommended)
    edit_row(plan, "WO-1", 30)
    with pytest.warns(hf.InputWarning), pytest.raises(hf.InputError, match="WO-1 operation 30 is not in the schedule"):
        replanned(plan)


@pytest.mark.filterwarnings("ignore::hybridfjsp.InputWarning")
@pytest.mark.parametrize("has_its_shop", [True, False])
def test_the_commands_take_a_plan_that_clashes(plan, tmp_path, has_its_shop):
    edit_row(plan, "RUSH", 10, start=on_tuesday(13), end=on_tuesday(14))
    if not has_its_shop:
        without_its_shop(plan)
    shop = str(hf.write(SHOP, tmp_path / "shop.json")[0])
    quick = ["--method", "imod-gwo", "--iterations", "1", "--workers", "1"]
    assert run(["solve", shop, "--warm-start", str(plan), *quick]) == 0
    assert run(["replan", shop, str(plan), *quick]) == 0


@pytest.mark.filterwarnings("ignore::hybridfjsp.InputWarning")
@pytest.mark.parametrize("seed", range(12))
def test_whatever_start_is_typed_the_mended_plan_is_valid_and_nothing_is_sooner(seed):
    shop, chance = random_shop(seed, orders=True, calendar=seed % 2), random.Random(seed)
    for plan in hf.solve(shop, method="imod-gwo", iterations=1, workers=1).front[:1]:
        edited = worked_shop.moved(
            plan, "operations", chance.randrange(shop.operation_count), chance.choice([-3, 1, 4])
        )
        earlier, schedule = mended(shop, hf.Schedule(edited.operations, edited.maintenance))
        assert hf.validate(earlier, schedule)
        assert all(
            new.start > old.start - 1e-9 for new, old in zip(schedule.operations, edited.operations, strict=True)
        )


def test_an_edit_that_does_not_count_is_told(plan):
    edit_row(plan, "RUSH", 10, state="done")
    edit(plan, "jobs", C2=7)
    with pytest.warns(hf.InputWarning) as told:
        assert hf.read_result(plan) == PROVEN
    assert [
        str(each.message).count(heading) for each, heading in zip(told, ('"state"', '"quantity"'), strict=True)
    ] == [1, 1]


def test_a_damaged_hidden_sheet_is_refused(plan):
    edit(plan, HIDDEN, A2="part:AAAA")
    with pytest.raises(hf.InputError, match="is damaged"):
        hf.read_result(plan)


def test_a_plan_without_its_shop_needs_one(plan):
    without_its_shop(plan)
    with pytest.raises(hf.InputError, match="does not carry its shop"):
        hf.read_result(plan)
    late_order = replace(SHOP.jobs[3], name="NEW")
    result = hf.read_result(plan, replace(SHOP, jobs=[*SHOP.jobs[:3], late_order]))
    assert (result.recommended.operations, result.recommended.states) == (PLAN.operations[:5], PLAN.states)
    longer = replace(SHOP.jobs[3], operations=[*SHOP.jobs[3].operations, replace(late_order.operations[0], id="20")])
    with pytest.raises(hf.InputError, match="in doubt"):
        hf.read_result(plan, replace(SHOP, jobs=[*SHOP.jobs[:3], longer]))


@pytest.mark.parametrize(
    ("ids", "typed"),
    [(("0010", "A"), "10 A"), (("20", "10"), "20 10"), (("10", "20"), "1 2"), (("2", "3"), "2 3"), (("2", "3"), "1 2")],
)
def test_a_table_names_operations_by_id_or_by_position(tmp_path, ids, typed):
    steps = [hf.Operation([hf.Mode("M", time)], id=name) for time, name in enumerate(ids, 1)]
    shop, (first, second) = hf.Instance([hf.Machine("M")], [hf.Job("J", steps)]), typed.split()
    (tmp_path / "plan.csv").write_text(f"job,operation,machine,start,end\nJ,{second},M,1,3\nJ,{first},M,0,1\n")
    assert hf.validate(shop, read_schedules(tmp_path / "plan.csv", shop)[0][0])


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_it_survives_being_saved_by_libreoffice(plan, tmp_path):
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", tmp_path / "again", plan]
    subprocess.run(command, check=True, capture_output=True, timeout=120)
    assert hf.read_result(tmp_path / "again" / plan.name) == PROVEN
