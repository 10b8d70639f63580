"""One workbook, edited as the week goes on, with true times. Every value is worked out by hand."""

import openpyxl

import hybridfjsp as hf
from hybridfjsp.cli import run

SHIFT = "Mon-Fri 06:00-14:00"
ORDERS = ["order", "part", "quantity", "due"]
PROGRESS = ["order", "operation", "machine", "actual start", "actual end", "quantity done"]
MONDAY = {
    "settings": [["setting", "value"], ["start", "2027-05-03 06:00"], ["time_unit", "min"], ["when_closed", "pause"]],
    "machines": [
        ["machine", "work centre", "shifts"],
        ["Saw", None, SHIFT],
        ["Lathe 1", "Turning", SHIFT],
        ["Lathe 2", "Turning", SHIFT],
    ],
    "routings": [
        ["part", "operation", "description", "work centre", "setup", "time per piece"],
        ["Shaft", 10, "Saw", "Saw", 0, 6],
        ["Shaft", 20, "Turn", "Turning", 30, 24],
    ],
    "orders": [ORDERS, ["WO-1", "Shaft", 20, "2027-05-04"], ["WO-2", "Shaft", 80, "2027-05-10"]],
    "maintenance": [
        ["machine", "name", "earliest start", "latest start", "duration"],
        ["Saw", "New blade", "2027-05-05", "2027-05-06", 30],
    ],
}


def planned(sheets, *command, name):
    book = openpyxl.Workbook(write_only=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save("orders.xlsx")
    assert run([command[0], "orders.xlsx", *command[1:], "--iterations", "20", "-o", f"{name}.json"]) == 0
    assert run(["validate", "orders.xlsx", f"{name}.json"]) == 0
    assert run(["report", f"{name}.json", "-o", f"{name}.html"]) == 0
    result = hf.read_result(f"{name}.json")
    plan, text = result.recommended, result.instance.clock.text
    return {
        (row.job, plan.ids[row[:2]]): (row.machine, text(row.start), text(row.end), plan.states.get(row[:2]))
        for row in plan.operations
    }


def test_a_week_with_a_long_step_a_breakdown_and_a_rush_order_rolls_on(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monday = planned(MONDAY, "solve", name="monday")
    assert monday["WO-1", "20"][2] <= "Tue 2027-05-04 14:00"

    # By Tuesday 08:00 WO-1 should have been turned, but only 15 of its 20 pieces are: 2 h are left.
    tuesday = MONDAY | {
        "orders": [*MONDAY["orders"], ["Rush", "Shaft", 5, "2027-05-04 12:30"]],
        "maintenance": [*MONDAY["maintenance"], ["Lathe 2", "Repair", "2027-05-04 07:00", "2027-05-04 07:00", 4260]],
        "progress": [
            PROGRESS,
            ["WO-1", 10, "Saw", "2027-05-03 06:00", "2027-05-03 08:10"],
            ["WO-1", 20, "Lathe 1", "2027-05-03 08:15", None, 15],
            ["WO-2", 10, "Saw", "2027-05-03 08:10"],
        ],
    }
    plan = planned(tuesday, "replan", "monday.json", "--now", "Tue 08:00", name="tuesday")
    assert plan["WO-1", "20"] == ("Lathe 1", "Mon 2027-05-03 08:15", "Tue 2027-05-04 10:00", "running")
    assert plan["WO-2", "10"] == ("Saw", "Mon 2027-05-03 08:10", "Tue 2027-05-04 08:10", "running")
    assert plan["Rush", "20"] == ("Lathe 1", "Tue 2027-05-04 10:30", "Tue 2027-05-04 12:30", None)
    assert plan["WO-2", "20"] == ("Lathe 1", "Tue 2027-05-04 13:00", "Mon 2027-05-10 13:00", None)

    # The start moves on, and the finished orders are gone. WO-2 has had 25 of its 32 h.
    next_monday = tuesday | {
        "settings": [*MONDAY["settings"][::2], MONDAY["settings"][3], ["start", "2027-05-10 06:00"]],
        "orders": [ORDERS, MONDAY["orders"][2], ["WO-3", "Shaft", 10, "2027-05-10 11:00"]],
        "progress": [PROGRESS, ["WO-2", 20, "Lathe 1", "2027-05-04 13:00"]],
    }
    capsys.readouterr()
    plan = planned(next_monday, "replan", "tuesday.json", "--now", "Mon 06:00", "--freeze", "8h", name="next")
    assert plan["WO-2", "10"][-1] == "done"
    assert plan["WO-2", "20"] == ("Lathe 1", "Tue 2027-05-04 13:00", "Mon 2027-05-10 13:00", "running")
    assert plan["WO-3", "20"] == ("Lathe 2", "Mon 2027-05-10 07:00", "Mon 2027-05-10 11:00", None)
    assert "counts as done" in capsys.readouterr().err
