from dataclasses import replace

import openpyxl
import pytest

import hybridfjsp as hf
from hybridfjsp.cli import run
from hybridfjsp.io.json.instance import instance_from_document, instance_to_document
from tests.hybridfjsp.io.samples import read_tables, routes, with_warnings
from tests.hybridfjsp.io.tables.order_sheets import DAY, SHEETS, converted, read_orders


def test_an_order_takes_its_parts_routing(tmp_path):
    shop, _ = read_orders(tmp_path)
    assert routes(shop) == {"W1": [{"Saw": 15}, {"L1": 40, "L2": 40}, {"L2": 20}], "W2": [{"L1": 24, "L2": 24}]}
    steps = [(step.id, step.setup, step.wait, step.release) for job in shop.jobs for step in job.operations]
    assert steps == [("10", 5, 0, 0), ("20", 30, 2 * DAY, 0), ("40", 10, 0, 0), ("20", 20, 0, DAY)]
    assert [(job.part, job.quantity, job.customer) for job in shop.jobs] == [("Gear", 10, "Ash"), ("Shaft", 4, "Elm")]
    assert (shop.objectives, shop.when_closed, shop.progress) == (("tardiness",), "pause", None)
    assert list(shop.routings) == ["Gear", "Shaft", "Spare"]
    assert converted(shop, tmp_path) == shop == instance_from_document(instance_to_document(shop))


def test_settings_override_the_defaults_of_orders(tmp_path):
    shop, _ = read_orders(tmp_path, {"objectives": "makespan and energy", "when_closed": "fit", "now": "Tue 7:00"})
    assert (shop.objectives, shop.when_closed, shop.now) == (("makespan", "energy"), "fit", DAY + 60)


def test_plain_jobs_keep_their_defaults_and_their_version(tmp_path):
    shop = read_tables(tmp_path, jobs="job,due\nA,5\nB,6")
    assert (shop.objectives, shop.when_closed, instance_to_document(shop)["version"]) == (None, "fit", 1)


def test_routings_that_name_the_jobs_are_their_operations(tmp_path):
    sheets = {"orders": "part,due\nGear,50\n", "routings": "part,op,machine,time\nGear,1,Saw,7\n"}
    shop, _ = read_orders(tmp_path, **sheets)
    assert (routes(shop), dict(shop.routings), shop.objectives) == ({"Gear": [{"Saw": 7}]}, {}, None)


@pytest.mark.parametrize(
    ("heading", "time"), [("time", 70), ("lot time", 7), ("cycle time", 70), ("min per piece", 70)]
)
def test_the_one_time_of_a_routing(tmp_path, heading, time):
    orders = "Production order,Product,Quantity\nW1,Gear,10\nTotal,,10\n"
    shop, _ = read_orders(tmp_path, orders=orders, routings=f"part,op,machine,{heading}\nGear,1,Saw,7\n")
    assert routes(shop) == {"W1": [{"Saw": time}]}


def test_one_flat_export(tmp_path):
    (path := tmp_path / "export.csv").write_text(
        "order,part,qty,op,work centre,machine,setup (min),time per piece (min),wait (h),due (min)\n"
        "W1,Gear,10,10,Turning,L1,5,2,,900\nW1,Gear,10,20,,,,,3,900\nW1,Gear,8,30,Turning,,,3,,900\n"
        "W2,Pin,2,10,Turning,L2,,1,,\n"
    )
    shop, _ = with_warnings(hf.read, path)
    assert routes(shop) == {"W1": [{"L1": 20}, {"L1": 24, "L2": 24}], "W2": [{"L2": 2}]}
    assert (shop.jobs[0].operations[0].wait, shop.objectives) == (180, ("tardiness",))
    assert converted(shop, tmp_path) == shop


@pytest.mark.parametrize(("heading", "times"), [("cycle time", [200, 300]), ("time", [2, 3])])
def test_a_quantity_beside_the_operations(tmp_path, heading, times):
    text = f"job,op,machine,quantity,{heading},setup time\nA,1,Saw,100,2,15\nA,2,Mill,100,3,30\n"
    shop, warned = with_warnings(read_tables, tmp_path, operations=text)
    assert [(step.modes[0].time, step.setup) for step in shop.jobs[0].operations] == [(times[0], 15), (times[1], 30)]
    assert "is read as the time for" in warned


def test_setups_that_differ_by_machine(tmp_path):
    text = "job,op,machine,time,setup\nA,1,M1,10,5\nA,1,M2,10,8\nA,1,M3,10,\n"
    shop, warned = with_warnings(read_tables, tmp_path, operations=text)
    assert (routes(shop), shop.jobs[0].operations[0].setup) == ({"A": [{"M1": 10, "M2": 13, "M3": 10}]}, 5)
    assert "the setup differs by machine" in warned


def test_an_order_with_several_parts_or_with_its_own_operations(tmp_path):
    orders = "order,part,qty\nW1,Gear,1\nW1,Shaft,2\nW2,Gear,3\n"
    shop, _ = read_orders(tmp_path, orders=orders, operations="order,op,machine,lot time\nW2,15,Saw,9\n")
    assert [(job.name, len(job.operations)) for job in shop.jobs] == [("W1 / Gear", 3), ("W1 / Shaft", 1), ("W2", 1)]
    assert converted(shop, tmp_path) == shop


def test_a_work_centre_stands_for_its_machines_in_every_sheet(tmp_path):
    shop, _ = read_orders(
        tmp_path,
        changeovers="work centre,from,to,time\nTurning,Gear,Shaft,20\nL2,Gear,Shaft,25\n",
        maintenance="work centre,from,to,hours,what\nTurning,2027-01-05 06:00,2027-01-05 16:00,2,Oil\n",
        overtime="date,machine\n2027-01-09,Turning\n",
        transport="from,to,time\nSawing,Turning,7\nSaw,L2,9\nTurning,Turning,2\n",
    )
    assert [(setup.machine, setup.time) for setup in shop.setups] == [("L1", 20), ("L2", 25)]
    assert {step.family for step in shop.jobs[0].operations} == {"Gear"}
    assert list(shop.maintenance) == [hf.Maintenance(name, DAY, DAY + 480, 120, 0, "Oil") for name in ("L1", "L2")]
    assert [period.who for period in shop.calendar] == ["L1", "L2"]
    trips = [("Saw", "L1"), ("Saw", "L2"), ("L1", "L2"), ("L1", "L1")]
    assert [shop.transport.time(*trip) for trip in trips] == [7, 9, 2, 0]
    assert converted(shop, tmp_path) == shop


def test_a_count_of_like_machines(tmp_path):
    machines = "machine,count,family\nM1,2,steel\nM2,,\n"
    shop = read_tables(tmp_path, machines=machines)
    assert routes(shop)["B"] == [{"M1 1": 6, "M1 2": 6}]
    assert [(m.work_centre, m.family) for m in shop.machines] == [("M1", "steel"), ("M1", "steel"), (None, None)]


@pytest.mark.parametrize(
    ("priorities", "given", "weights"),
    [
        ("1 2 2", {}, [2, 1, 1]),
        ("10 99 50", {"most_urgent": "highest"}, [1, 3, 2]),
        ("- 1 -", {}, [1, 2, 1]),
        ("low Urgent normal", {}, [1, 3, 2]),
        ("B A B", {}, [1, 2, 1]),
        ("red 1 2", {}, [1, 1, 1]),
    ],
)
def test_priorities_become_weights(tmp_path, priorities, given, weights):
    rows = "".join(f"W{number},Gear,1,{text}\n" for number, text in enumerate(priorities.split()))
    shop, warned = read_orders(tmp_path, given, orders=f"order,part,qty,priority\n{rows}")
    assert ([job.weight for job in shop.jobs], "(priority) is not used" in warned) == (weights, "red" in priorities)
    assert converted(shop, tmp_path) == shop


def test_the_summary_says_how_priorities_were_read(tmp_path, capsys):
    (path := tmp_path / "shop.csv").write_text("job,op,machine,time,due,priority\nA,1,M,3,3,2\nB,1,M,3,3,1\n")
    assert run(["solve", str(path), "--method", "exact", "--setting", "objectives=tardiness"]) == 0
    assert "Priority 1 is read as the most urgent: lateness counts 2× for 1, 1× for 2." in capsys.readouterr().out


def test_typed_numbers_become_ids_unless_they_only_count(tmp_path):
    shop = read_tables(tmp_path, operations="job,op,machine,time\nA,1,M,1\nA,2,M,1\nB,0020,M,1\nB,2,M,1\n")
    assert [[step.id for step in job.operations] for job in shop.jobs] == [[None, None], ["2", "20"]]


def test_a_release_beside_a_later_operation_is_its_own(tmp_path):
    text = "job,op,machine,time,release\nA,1,M,1,5\nA,2,M,1,5\nA,3,M,1,9\nB,1,M,1,\nB,2,M,1,7\n"
    shop, warned = with_warnings(read_tables, tmp_path, operations=text)
    assert [[job.release, *(step.release for step in job.operations)] for job in shop.jobs] == [[5, 0, 0, 9], [0, 0, 7]]
    assert "row 6, column E (release): this holds back only this operation" in warned


def test_pins_of_an_order_that_takes_a_routing(tmp_path):
    pins = "order,operation,machine,start,release\nW1,20,L1,2027-01-04 08:00,\nW1,10,Sawing,,2027-01-04 06:30\n"
    shop, _ = read_orders(tmp_path, pins=pins)
    steps = shop.jobs[0].operations
    assert ([step.pin for step in steps], steps[0].release) == ([hf.Pin("Saw"), hf.Pin("L1", start=120), None], 30)
    assert converted(shop, tmp_path) == shop


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        ({"orders": "order,part,qty\nW1,Gaer,1\n"}, r'row 2, column B \(part\): .* "Gaer"; did you mean "Gear"'),
        ({"orders": "order,part,qty\nW1,Gear,\n"}, r"row 2, column C \(qty\): a time per piece needs a quantity"),
        ({"orders": "order,part,qty\nW1,Gear,many\nW2,Gear,1\n"}, r'^[^\n]*"many" is not a number; give a number$'),
        ({"orders": "order,part,qty\nW1,Spare,1\n"}, r'"routings", row 8, .* no machine or work centre "Broaching"'),
        ({"orders": "order,part,qty\nW1,Gear,1\nW1,Gear,2\n"}, "is listed twice"),
        ({"pins": "order,operation,machine\nW1,25,L1\n"}, 'no operation "25", only 10, 20, 30, 40'),
        ({"pins": "order,operation,machine\nW1,40,L1\n"}, 'cannot run so; give one of "L2"'),
        ({"pins": "order,operation,start\nW1,30,5\n"}, "an outside step has no machine"),
        ({"settings": SHEETS["settings"] + "objectives,lateness\n"}, r"row 4, .*no objective"),
    ],
)
def test_faults_name_their_cell(tmp_path, sheets, message):
    with pytest.raises(hf.InputError, match=message):
        read_orders(tmp_path, **sheets)


def test_the_plant_is_a_workbook_to_type_over(tmp_path):
    plant = hf.read("plant")
    hf.write(plant, path := tmp_path / "plant.xlsx")
    book = openpyxl.load_workbook(path)
    assert book.sheetnames[:3] == ["orders", "routings", "machines"]
    assert [book[name].max_row for name in ("orders", "operations", "progress", "pins")] == [29, 1, 1, 1]
    assert book["orders"]["F2"].value.strftime("%a") == "Tue"  # not Wednesday 00:00
    assert hf.read(path) == plant


def test_a_job_that_was_changed_gets_its_own_rows(tmp_path):
    shop, _ = read_orders(tmp_path)
    shop = replace(shop, jobs=[replace(shop.jobs[0], operations=shop.jobs[0].operations[1:]), shop.jobs[1]])
    assert converted(shop, tmp_path) == shop


def test_json_mends_the_new_dates_and_names():
    step = {
        "release": "5",
        "pin": {"machine": "M ", "start": "2027-01-04 07:00"},
        "modes": [{"machine": "M", "time": 1}],
    }
    shop = instance_from_document(
        {
            "start": "2027-01-04 06:00",
            "units": {"time": "min"},
            "now": "30",
            "machines": [{"name": "M"}],
            "jobs": [{"name": "A", "operations": [step]}],
            "progress": [{"job": " A", "operation": "1", "machine": " M", "start": "2,5", "end": ""}],
        }
    )
    read = shop.jobs[0].operations[0]
    assert (read.release, read.pin, shop.now) == (5, hf.Pin("M", start=60), 30)
    assert shop.progress == (hf.Actual("A", 1, "M", 2.5),)


def test_work_that_fits_no_shift_pauses_unless_a_rule_is_given(tmp_path):
    sheets = {"operations": "job,op,machine,time\nA,1,Saw,360\nB,1,Saw,60", "machines": "machine,shifts\nSaw,Mon 8-12"}
    given = {"start": "2027-01-04 06:00", "time_unit": "min"}
    shop, warned = with_warnings(read_tables, tmp_path, given, **sheets)
    assert ([job.operations[0].when_closed for job in shop.jobs], "so it pauses" in warned) == (["pause", None], True)
    with pytest.raises(hf.InputError, match="fits in no shift"):
        read_tables(tmp_path, given | {"when_closed": "fit"}, **sheets)
