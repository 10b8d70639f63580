from dataclasses import replace

import pytest

import hybridfjsp as hf
from tests.hybridfjsp.io.tables.order_sheets import converted, read_orders

RESOURCES = "Resource,Capacity,Shifts\nOperator,3,\nCrane,,\nSetter,1,Mon-Fri 07:00-14:00\nWeld & grind,2,\n"
NIGHTS = "Machine,Work centre,Shifts,Setup needs\nSaw,Sawing,,\nL1,Turning,Mon-Fri 22:00-06:00,{}\nL2,Turning,,\n"


def read_needs(folder, needs="Operator", heading="Needs", **sheets):
    routings = f'Part no,Op,Work centre,Run (min/pc),{heading}\nGear,10,L1,4,"{needs}"\nShaft,10,Turning,6,\n'
    return read_orders(folder, **{"routings": routings, "resources": RESOURCES, **sheets})


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("Setter", {"Setter": 1}),
        *(
            (text, {"Operator": 2})
            for text in ("2 Operator", "2 operators", "2x Operator", "Operator (2)", "2×Operator")
        ),
        *((text, {"Operator": 2, "Crane": 1}) for text in ("Operator x2, Crane", "crane + Operator: 2")),
        ("Operator; Operator", {"Operator": 2}),
        ("Weld & grind and Crane", {"Weld & grind": 1, "Crane": 1}),
        ("2 Weld & grind", {"Weld & grind": 2}),
        ("-", {}),
    ],
)
def test_needs_as_planners_write_them(tmp_path, typed, meant):
    shop, _ = read_needs(tmp_path, typed)
    assert [job.operations[0].needs for job in shop.jobs] == [meant, {}]
    assert shop.resources[:2] == (hf.Resource("Operator", 3), hf.Resource("Crane", 1))
    assert converted(shop, tmp_path) == shop


def test_rows_that_differ_give_the_needs_of_modes(tmp_path):
    operations = "order,operation,machine,speed,time,needs\nW1,1,L1,slow,9,Crane\n,,,fast,5,\n,,L2,slow,7,\n"
    shop, told = read_needs(tmp_path, operations=operations)
    step = shop.jobs[0].operations[0]
    assert (step.needs, [mode.needs for mode in step.modes]) == ({}, [{"Crane": 1}, {"Crane": 1}, None])
    assert "where another row of this operation is empty, it needs nothing" in told


def test_a_mode_that_overrides_its_operation_keeps_its_meaning(tmp_path):
    step = hf.Operation([hf.Mode("A", 1), hf.Mode("B", 1, needs={})], needs={"Crane": 1})
    shop = hf.Instance([hf.Machine("A"), hf.Machine("B")], [hf.Job("J", [step])], resources=[hf.Resource("Crane")])
    copy = converted(shop, tmp_path).jobs[0].operations[0]
    assert [copy.needs_in(mode) for mode in copy.modes] == [{"Crane": 1}, {}]
    with pytest.raises(hf.InputError, match="would lose resources, what operations need"):
        hf.write(replace(shop, name="one table"), tmp_path / "shop.csv")


def test_setups_maintenance_and_the_calendar_name_resources(tmp_path):
    shop, _ = read_needs(
        tmp_path,
        machines="Machine,Work centre,Count,Setup needs\nSaw,,2,Crane\n"
        "L1,Turning,,\nL2,Turning,,2 Operator\n,Turning,,Setter\n",
        maintenance="Machine,Earliest start,Latest start,Duration,Crew\nTurning,0,600,30,Setter\n",
        calendar="Date,Machine,Resource\n2027-01-05,,Setter\n2027-01-06,Crane,\n2027-01-07,L1,Crane\n2027-01-08,,\n",
    )
    setups = {machine.name: machine.setup_needs for machine in shop.machines}
    assert setups == {"Saw 1": {"Crane": 1}, "Saw 2": {"Crane": 1}, "L1": {"Setter": 1}, "L2": {"Operator": 2}}
    assert [(task.machine, task.needs) for task in shop.maintenance] == [("L1", {"Setter": 1}), ("L2", {"Setter": 1})]
    assert [period.who for period in shop.calendar] == ["Setter", "Crane", "L1", "Crane", None]
    assert converted(shop, tmp_path) == shop


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        (
            {"needs": "Seter"},
            r'"routings", row 2, column E \(Needs\): there is no resource "Seter"; did you mean "Setter"',
        ),
        ({"needs": "4 Operator"}, 'row 2, .*4 of "Operator" are needed, but the shop has 3; .* "resources", row 2'),
        ({"needs": "0.5 Operator"}, "row 2, .*units are held whole"),
        ({"needs": "0,5 Operator"}, "row 2, .*units are held whole"),
        ({"resources": None}, 'row 2, .*no resource "Operator"; list it with its capacity in a sheet "resources"'),
        ({"resources": RESOURCES + "Crane,2,\n"}, '"resources", row 6, .*"Crane" is listed twice'),
        ({"resources": RESOURCES + "Saw,2,\n"}, '"resources", row 6, .*"Saw" is a machine too'),
        ({"resources": RESOURCES + "Jig,0,\n"}, '"resources", row 6, .*give a whole number from 1'),
        (
            {"calendar": "date,who\n2027-01-05,Seter\n"},
            'row 2, .*no machine or resource "Seter"; did you mean "Setter"',
        ),
        ({"needs": "Setter", "machines": NIGHTS.format("")}, '"routings", row 2, column E .*never open together'),
        ({"machines": NIGHTS.format("Setter")}, '"machines", row 3, column D .*never open together'),
        (
            {
                "machines": NIGHTS.format(""),
                "maintenance": "machine,earliest start,latest start,duration,needs\nL1,0,9,5,Setter\n",
            },
            '"maintenance", row 2, column E .*never open together',
        ),
    ],
)
def test_faults_name_the_cell_and_the_mend(tmp_path, sheets, message):
    with pytest.raises(hf.InputError, match=message):
        read_needs(tmp_path, **sheets)


def test_a_routing_that_no_order_uses_may_name_other_resources(tmp_path):
    routings = "Part no,Op,Machine,Run (min/pc),Needs\nGear,10,L1,4,\nShaft,10,L1,6,\nSpare,10,L1,1,2 Diver\n"
    shop, told = read_needs(tmp_path, routings=routings)
    assert shop.routings["Spare"][0].ways[0].needs == {"Diver": 2}
    assert "no work needs these, so they change no plan" in told


def test_other_names_for_the_sheet_and_the_column(tmp_path):
    assert read_needs(tmp_path, heading="Operators")[0].jobs[0].operations[0].needs == {"Operator": 1}
    (tmp_path / "resources.csv").unlink()
    shop, _ = read_needs(tmp_path, resources=None, staff="Role,Headcount\nOperator,2\n")
    assert shop.resources == (hf.Resource("Operator", 2),)


def test_a_sheet_of_resources_that_lists_the_machines_is_theirs(tmp_path):
    shop, _ = read_orders(tmp_path, machines=None, resources="Resource,Capacity\nSawing,1\nTurning,2\nL2,1\n")
    assert ([m.name for m in shop.machines], shop.resources) == (["Sawing", "Turning 1", "Turning 2", "L2"], ())


def test_resources_need_no_sheet_of_machines(tmp_path):
    operations = "job,operation,machine,time,needs\nA,1,1,5,Crane\n"
    sheets = dict.fromkeys(("orders", "routings", "machines"))
    shop, _ = read_orders(tmp_path, operations=operations, resources="resource,capacity\nCrane,1\n", **sheets)
    assert (shop.machines, shop.resources) == ((hf.Machine("1"),), (hf.Resource("Crane"),))
