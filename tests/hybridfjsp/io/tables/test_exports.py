"""Tables as other systems export them, and those that could be taken for something else."""

import datetime

import pytest

import hybridfjsp as hf
from hybridfjsp.cli import run
from hybridfjsp.io.tables.sheets.left_out import noting_left_out
from tests.hybridfjsp.io.samples import MONDAY, OPERATIONS, ROUTES, read_tables, routes, with_warnings, workbook

BODY = OPERATIONS.partition("\n")[2]
PARTS = "order,part,op,machine,time\nSO1,Gear,10,Saw,10\n,,20,Mill,30\nSO1,Shaft,10,Laser,20\nSO2,Pin,10,Saw,5\n"


@pytest.mark.parametrize(
    "header",
    [
        "Manufacturing Order,Operation,Work Center,Expected Duration",
        "Manufacturing Order,Work Order,Work Center,Expected Duration (minutes)",
        "PRODUCTION_ORDER_NO,OPER_SEQ,WORK_CENTER_CODE,PLANNED_RUN_TIME_MIN",
        "workOrderId,operationNum,resourceName,StdTime",
    ],
)
def test_headings_of_erp_systems(tmp_path, header):
    assert routes(read_tables(tmp_path, operations=f"{header}\n{BODY}")) == ROUTES


@pytest.mark.parametrize(
    "text",
    [
        "job,op,machine,expected duration,time\nA,1,M1,9,3\n",
        "job,op,M1,M2,Standard time\nA,1,3,,9\n",
    ],
)
def test_an_exported_heading_displaces_nothing(tmp_path, text):
    assert routes(with_warnings(read_tables, tmp_path, operations=text)[0]) == {"A": [{"M1": 3}]}


@pytest.mark.parametrize(
    ("heading", "cells", "times", "warning"),
    [
        ("duration (hh:mm)", ("45:00", "0:30"), (2700, 30), ""),
        ("duration [mm:ss]", ("5:00", "15:30"), (5, 15.5), ""),
        ("time_mm:ss", ("1:00:30", "15:30"), (60.5, 15.5), ""),
        ("duration (min)", ("45:00", "15:30"), (45, 15.5), "read as minutes and seconds"),
        ("duration (min)", ("1:30", "0:30"), (90, 30), '"(mm:ss)" in the heading'),
        ("duration (h)", ("45:00", "0:30"), (45, 0.5), "h:mm are converted"),
        ("duration (hh:mm)", ("2", "0:30"), (2, 30), "plain number such as 2 is read in min"),
        ("duration (mm:ss)", (datetime.timedelta(hours=45), datetime.time(15, 30)), (45, 15.5), "as the heading says"),
        ("duration (mm:ss)", (datetime.time(0, 45), datetime.time(0, 15, 30)), (45, 15.5), ""),
    ],
)
def test_times_like_a_clock(tmp_path, heading, cells, times, warning):
    rows = [["job", "op", "machine", heading], *(["A", n, "M", cell] for n, cell in enumerate(cells, 1))]
    shop, warned = with_warnings(hf.read, workbook(tmp_path / "a.xlsx", operations=rows))
    assert routes(shop)["A"] == [{"M": time} for time in times]
    assert warning in warned if warning else not warned


@pytest.mark.parametrize(
    ("keys", "jobs"),
    [
        ("j0101 j0102 j0201", ["j01", "j02"]),
        ("O11 O12 O21", ["O1", "O2"]),
        ("J1O1 J1O2 J10O1", ["J1", "J10"]),
        ("SO-7/10 SO-7/20 SO-8/10", ["SO-7", "SO-8"]),
        ("A_op1 A_op2 B_op1", ["A", "B"]),
    ],
)
def test_job_and_step_in_one_key(tmp_path, keys, jobs):
    for layout in (
        ",M1,M2\n{0},3,4.5\n{1},,5\n{2},6,\n",
        "task,machine,time\n{1},M2,5\n{0},M1,3\n{0},M2,4.5\n{2},M1,6",
    ):
        with pytest.warns(hf.InputWarning, match="is read as step"):
            shop = read_tables(tmp_path, operations=layout.format(*keys.split()))
        assert routes(shop) == dict(zip(jobs, ROUTES.values(), strict=True))


@pytest.mark.parametrize("keys", ["Op-1 Op-2", "O111 O112", "T19 T21", "Op10 Op20"])
def test_other_keys_name_no_job(tmp_path, keys):
    with pytest.raises(hf.InputError, match='no column "job"'):
        read_tables(tmp_path, operations="op,machine,time\n{},M1,3\n{},M1,4\n".format(*keys.split()))


@pytest.mark.parametrize(
    ("jobs", "dues"),
    [("order,due\nSO1,7\nSO2,8\n", [7, 7, 8]), ("order,part,due\nSO1,Gear,6\nSO1,Shaft,7\nSO2,Pin,8\n", [6, 7, 8])],
)
def test_two_parts_of_one_order_are_both_made(tmp_path, jobs, dues):
    shop, warned = with_warnings(read_tables, tmp_path, operations=PARTS, jobs=jobs)
    assert routes(shop) == {
        "SO1 / Gear": [{"Saw": 10}, {"Mill": 30}],
        "SO1 / Shaft": [{"Laser": 20}],
        "SO2": [{"Saw": 5}],
    }
    assert [job.due for job in shop.jobs] == dues
    assert "each is a job" in warned
    assert "not used" not in warned


@pytest.mark.parametrize(
    "text",
    [
        "job,op,machine,time\nA,1,Saw,1\nA,2,Mill,3\nB,1,Press,5\nA,1,Laser,2\nA,2,Lathe,6\n",
        "job,op,M1,M2\nA,1,1,\nA,2,3,\nB,1,5,\nA,1,,2\n",
    ],
)
def test_one_name_for_two_orders_is_told(tmp_path, text):
    with pytest.warns(hf.InputWarning, match='row 5, .* "A" comes up twice, apart'):
        read_tables(tmp_path, operations=text)


def test_rows_grouped_by_machine_are_alternatives(tmp_path):
    text = "job,op,machine,time\nA,1,M1,3\nB,1,M1,6\nA,1,M2,4.5\nA,2,M2,5\n"
    assert routes(read_tables(tmp_path, operations=text)) == ROUTES


@pytest.mark.parametrize("both", ["[M1 M2]", "\"['M1', 'M2']\"", "{M1;M2}"])
def test_a_list_of_machines(tmp_path, both):
    shop = read_tables(tmp_path, operations=f"job,op,machine,time\nA,1,{both},10\nB,1,[M1],10\nC,1,M2,10\n")
    assert routes(shop) == {"A": [{"M1": 10, "M2": 10}], "B": [{"M1": 10}], "C": [{"M2": 10}]}


@pytest.mark.parametrize(("due", "is_doubtful"), [("15.01", True), ("5.1", True), ("46402", True), ("480", False)])
def test_a_number_like_a_date_among_dates(tmp_path, due, is_doubtful):
    settings = {"start": MONDAY, "time_unit": "min"}
    _, warned = with_warnings(read_tables, tmp_path, settings, jobs=f"job;due\nA;{due}\nB;20.01.2027\n")
    assert (f"{due} is read as the time since the start" in warned) == is_doubtful


@pytest.mark.parametrize(
    "text",
    [
        "no,from,M1,M2\n1,M1,0,2\n2,M2,1,0\n",
        ",,To,\n,,M1,M2\nFrom,M1,0,2\n,M2,1,0\n",
        "hall,,M1,M2\nNorth,M1,0,2\nNorth,M2,1,0\n",
        "M1,M2,from\n0,2,M1\n1,0,M2\n",
    ],
)
def test_the_labels_of_a_matrix_need_not_come_first(tmp_path, text):
    trips = read_tables(tmp_path, transport=text).transport
    assert (trips.time("M1", "M2"), trips.time("M2", "M1")) == (2, 1)


@pytest.mark.parametrize("time", ["soon", "{} pcs"])
def test_one_mistake_in_many_rows_is_one_message(tmp_path, time):
    rows = "".join(f"A,{n},M1,{time.format(n)}\n" for n in range(100))
    with pytest.raises(hf.InputError, match=r"row 2, .*likewise in rows 3, 4, 5, 6, 7 and 94 more") as error:
        read_tables(tmp_path, operations=f"job,op,machine,time\n{rows}")
    assert len(error.value.problems) == 1


def test_what_bears_on_the_plan_is_noted(tmp_path):
    sheets = {
        "operations": "job,op,machine,time,Scrap,teardown (min),buyer\nA,1,M1,3,100,15,Smith\n",
        "machines": "machine,capacity,maker\nM1,480,Acme\n",
        "Other power": "what,kW\nlight,2\n",
        "# notes": "a,b\n",
    }

    def read():
        with noting_left_out() as left_out:
            read_tables(tmp_path, **sheets)
        return left_out

    left_out, warned = with_warnings(read)
    assert set(left_out) == {'sheet "Other power"', 'column "Scrap"', 'column "teardown (min)"', 'column "capacity"'}
    assert len(warned.splitlines()) == 7


def test_the_summary_names_it_beside_the_claim(tmp_path, capsys):
    (shop := tmp_path / "shop.csv").write_text("job,op,machine,time,overlap\nA,1,M1,3,100\n")
    options, plan = ["--method", "exact", "--objectives", "makespan"], str(tmp_path / "plan.json")
    for command in (["solve", str(shop), "--output", plan], ["replan", str(shop), plan, "--now", "0"]):
        assert run([*command, *options]) == 0
        summary, messages = capsys.readouterr()
        assert 'no plan is better.\nNot used: column "overlap".' in summary
        assert "(overlap) is not used" in messages
