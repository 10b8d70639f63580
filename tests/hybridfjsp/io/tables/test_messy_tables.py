import re
import zipfile

import openpyxl
import pandas as pd
import pytest

import hybridfjsp as hf
from tests.hybridfjsp.io.samples import OPERATIONS, ROUTES, edit, read_tables, routes, with_warnings, workbook

MATRIX = "job,operation,M1,M2\nA,1,3,4.5\nA,2,{0},5\nB,1,6,{0}\n"
POWERED = "job,operation,machine,time,power\nA,1,M1,3,1\nA,1,M2,4.5,\nA,2,M2,5,2\nB,1,M1,6,2\n"


@pytest.mark.parametrize(
    "text",
    [
        OPERATIONS.replace(",", ";").replace(".", ","),
        "sep=|\n" + OPERATIONS.replace(",", "|"),
        "Hall (D)\n\nOrder\tSTEP\tWork centre\tDuration\nA\t20\tM2\t5\n\n\t10\tM1\t3\n\t\tM2\t4,5\nB\t10\tM1\t6\n",
        "job,op,machine,time\nA,Op10,M2,5\nB,Op1,M1,6\nA,Op9,M1,3\nA,Op9,M2,4.5\n",
        "job,op,machine,time\nA,20 mill,M2,5\nA,10 saw,M1,3\nA,10 saw,M2,4.5\nB,10 saw,M1,6\n",
        "job,operation,step,machine,time\nA,mill,20,M2,5\nA,saw,10,M1,3\nA,saw,10,M2,4.5\nB,saw,10,M1,6\n",
        "job,task,after,machine,time\nA,01,07,M2,5\nA,07,0,M1,3\nA,07,0,M2,4.5\nB,03,-,M1,6\n",
        "job,op,machine,time\n,-,,min\nA,1,M1,3\nA,1,M2,4.5\nA,2,M2,5\nB,1,M1,6\n",
        MATRIX.format("-"),
        f"```csv\n{OPERATIONS}```\n",
        MATRIX.format("").replace("M1,M2\n", "Processing time (min),\n,,M1,M2\n"),
    ],
)
def test_layouts_give_one_shop(tmp_path, text):
    shop = read_tables(tmp_path, operations=text)
    assert routes(shop) == ROUTES
    assert shop.units.time == ("min" if "min" in text else None)


@pytest.mark.parametrize(
    ("encoding", "name"),
    [("utf-8-sig", "Fräse"), ("utf-16", "车床"), ("utf-16-le", "Fräse"), ("cp1252", "Fräse"), ("gbk", "车床")],
)
def test_encodings(tmp_path, encoding, name):
    (tmp_path / "shop.csv").write_bytes(OPERATIONS.replace("M1", name).encode(encoding))
    shop, warned = with_warnings(hf.read, tmp_path / "shop.csv")
    assert (shop.machines[0].name, "not UTF-8" in warned) == (name, encoding in ("cp1252", "gbk"))


@pytest.mark.parametrize(
    ("sheets", "warning"),
    [
        ({"operations": MATRIX.format(1000)}, '1000 is read as "cannot run"'),
        ({"operations": MATRIX.format(0)}, '0 is read as "cannot run"'),
        ({"operations": POWERED}, r"row 3, column E \(power\): no power is given"),
        ({"operations": OPERATIONS.replace("time", "time,notes")}, r"column E \(notes\) is not used"),
        ({"operations": OPERATIONS + "Total,5,,18.5\n"}, "is read as a caption"),
        ({"operations": MATRIX.format("") + "Total,4,9,9.5\n"}, "is read as a caption"),
        ({"jobs": "job,due (h)\nA,1\nB,2\n"}, r"\(time\) has no unit, and is read in h"),
        ({"transport": ",m1,m2\nM1,0,1\nM2,2,0\nTotal,2,1\n"}, "caption, not as a place"),
        ({"maintenance": ""}, "maintenance.csv is empty"),
        ({"prices": "a,b\n1,2\n"}, 'sheet "prices" is not used'),
    ],
)
def test_a_guess_is_told(tmp_path, sheets, warning):
    with pytest.warns(hf.InputWarning, match=warning):
        assert routes(read_tables(tmp_path, **sheets)) == ROUTES


@pytest.mark.parametrize(
    ("sheets", "warning"),
    [
        ({"operations": 'job,op,machine,time\nA,1,"M1, M2",3\n'}, "is read as one machine"),
        ({"operations": "job,op,machine,time\nA,1,M1,3\nA,2,m1,3\n"}, "read as two machines"),
        ({"operations": "job,op,M1,M2,Boxes\nA,1,3,,20\nA,2,,4,20\n"}, '"Boxes" are read as machines'),
        ({"operations": "job,op,M1,M2\nA,1,300,999\nA,2,999,4\nA,3,999,4\n"}, "999 is read as a real time"),
        ({"operations": "job,op,machine,time\nA,mill,M1,3\nB,saw,M2,3\nA,saw,M2,3\n"}, "order of the rows"),
        (
            {"operations": "job,op,machine,time\n" + "".join(f"A,{n},M1,0\nA,{n},M2,4\n" for n in range(6))},
            "0 is read as a",
        ),
        ({"setups": "machine,from,to,time\nM1,A,B,1\n,B,A,1\nM2,A,B,2\n,B,A,1\n"}, 'read as "on every machine"'),
    ],
)
def test_a_doubtful_reading_is_told(tmp_path, sheets, warning):
    with pytest.warns(hf.InputWarning, match=warning):
        read_tables(tmp_path, **sheets)


@pytest.mark.parametrize("mark", [-1, 0, 50])
def test_the_setting_names_what_cannot_run(tmp_path, mark):
    for text in (MATRIX.format(mark), f"{OPERATIONS}B,1,M2,{mark}\n"):
        assert routes(read_tables(tmp_path, {"cannot_run": mark}, operations=text)) == ROUTES


def test_both_spellings_of_an_accent_are_one_name(tmp_path):
    shop = read_tables(tmp_path, operations=OPERATIONS.replace("M1", "Fra\u0308se"), machines="name\nFräse\nM2\n")
    assert routes(shop)["B"] == [{"Fräse": 6}]


def test_a_thousands_mark_follows_the_file_or_the_setting(tmp_path):
    text = "job;op;machine;time\nA;1;M1;1.250\n"
    with pytest.raises(hf.InputError, match=r"row 2, column D .* setting decimal"):
        read_tables(tmp_path, operations=text)
    assert routes(read_tables(tmp_path, {"decimal": "point"}, operations=text))["A"] == [{"M1": 1.25}]
    assert routes(read_tables(tmp_path, operations=text + "B;1;M1;2,5\n"))["A"] == [{"M1": 1250}]


@pytest.mark.parametrize(
    "transport",
    [
        "from,to,time (s)\nM1,M2,90\nM2,M1,30\n",
        "Travel times in seconds\n,M1,M2\nM1,0,90\nM2,30,-\n",
        "from/to (s),M1,M2\nM1,0,90\nM2,30,0\n",
        "(s),To\nFrom,M1,M2\nM1,0,90\nM2,30,0\n",
    ],
)
def test_transport_in_another_unit(tmp_path, transport):
    with pytest.warns(hf.InputWarning, match="values in s are converted to min"):
        trips = read_tables(tmp_path, {"time_unit": "min"}, transport=transport).transport
    assert (trips.time("M1", "M2"), trips.time("M2", "M1")) == (1.5, 0.5)


def test_speed_levels_are_given_once_a_machine(tmp_path):
    shop = read_tables(
        tmp_path, machines="machine,idle,level,speed factor,power\nM1,0.5,slow,1,2\n,,fast,2,5\nM2,1,,,3\n"
    )
    modes = hf.Mode("M1", 3, 2, "slow"), hf.Mode("M1", 1.5, 5, "fast"), hf.Mode("M2", 4.5, 3)
    assert (shop.jobs[0].operations[0].modes, shop.machines[0].idle_power) == (modes, 0.5)


@pytest.mark.parametrize(
    ("text", "window"),
    [
        ("machine,earliest start,latest start,duration\nM1,2,5,7\n", (2, 5, 7)),
        ("machine,earliest start,latest end,duration\nM1,2,12,7\n", (2, 5, 7)),
        ("machine,from,to\nM1,2,9\n", (2, 2, 7)),
    ],
)
def test_maintenance_windows(tmp_path, text, window):
    assert read_tables(tmp_path, maintenance=text).maintenance == (hf.Maintenance("M1", *window),)


@pytest.mark.parametrize("text", ["from,to,time\n,steel,1\nsteel,brass,4\n", ",steel,brass\nstart,1,\nsteel,-,4\n"])
def test_setups_as_rows_or_a_matrix(tmp_path, text):
    shop = read_tables(tmp_path, setups=text, jobs="job,family\nA,steel\nB,brass\n")
    assert shop.setups == (hf.Setup(None, "steel", 1), hf.Setup("steel", "brass", 4))


@pytest.mark.parametrize(
    "text",
    [
        "Time unit,,h\nBase power (kW),,2\n",
        "time_unit,base_power\nh,2\n",
        "note,value,key\nx,h,time_unit\n,2,base_power\n",
    ],
)
def test_settings_down_or_across(tmp_path, text):
    shop = read_tables(tmp_path, settings=text)
    assert (shop.units.time, shop.base_power) == ("h", 2)


def test_all_faults_come_in_one_go(tmp_path):
    with pytest.raises(hf.InputError) as error:
        read_tables(
            tmp_path,
            operations="job,op,machine,time\nA,1,Lahte,3\nA,2,Mill,soon\nA,3,Mill,-1\n",
            machines="machine\nLathe\nMill\n",
            maintenance="machine,earliest start,latest end\nMill,0,90\n",
            trasnport="from,to,time\nLathe,Mill,1\n",
        )
    assert len(error.value.problems) == 5
    for expected in (
        r'"operations", row 2, column C .* did you mean "Lathe"',
        r'row 3, column D .* "soon" is not a number',
        r"row 4, column D .* negative",
        r'"maintenance", row 1: there is no column "duration"',
        r'"trasnport": .* did you mean "transport"',
    ):
        assert re.search(expected, str(error.value))


def test_one_file_of_a_folder_warns_of_the_others(tmp_path):
    read_tables(tmp_path, jobs="job,due\nA,1\nB,2\n")
    with pytest.warns(hf.InputWarning, match=r"not jobs\.csv"):
        hf.read(tmp_path / "operations.csv")


def test_merged_cells_and_formatted_names(tmp_path):
    rows = [["job", "op", "machine", "time"], [7, 1, "NA", 3], [None, 2, "NA", None]]
    book = openpyxl.load_workbook(path := workbook(tmp_path / "shop.xlsx", Sheet1=rows))
    book.active["A2"].number_format = "000"
    book.active.merge_cells("D2:D3")
    book.save(path)
    assert routes(hf.read(path)) == {"007": [{"NA": 3}, {"NA": 3}]}


@pytest.mark.parametrize(("stored", "time"), [("<v>6</v>", 6), ("<v>0</v>", None), ("", None)])
def test_formulas_count_by_their_stored_values(tmp_path, stored, time):
    source = workbook(tmp_path / "a.xlsx", operations=[["job", "op", "M1", "M2"], ["A", 1, "=2*3", 4]])
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(path := tmp_path / "b.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name, re.sub(r"</f>(<v ?/>|<v></v>)", f"</f>{stored}", old.read(name).decode()))
    if time:
        assert routes(hf.read(path)) == {"A": [{"M1": time, "M2": 4}]}
    else:
        with pytest.raises(hf.InputError, match=r"row 2, column C .* no stored value"):
            hf.read(path)


def test_an_error_in_a_cell_is_not_taken_for_empty(tmp_path):
    hf.write(hf.read("tiny"), path := tmp_path / "shop.xlsx")
    edit(path, "operations", H2="#DIV/0!")
    edit(path, "settings", B2="#REF!")
    with pytest.raises(hf.InputError, match=r"(?s)column B .*#REF!.*row 2, column H .*#DIV/0!"):
        hf.read(path)


def test_frames():
    times = pd.DataFrame({"job": ["A", "A"], "operation": [1.0, 2.0], 1: [3, None], 2: [float("inf"), 5]})
    shop = hf.read({"operations": times, "transport": pd.DataFrame([[0, 2], [1, 0]], index=[1, 2], columns=[1, 2])})
    assert (routes(shop), shop.transport.time("1", "2")) == ({"A": [{"1": 3}, {"2": 5}]}, 2)


@pytest.mark.filterwarnings("ignore:Data Validation")
def test_the_public_long_workbook(data):
    path = data / "tables" / "long_workbook.xlsx"
    shop, warned = with_warnings(hf.read, path)
    tasks, jobs = pd.read_excel(path, "tasks"), pd.read_excel(path, "jobs")
    expected = [{str(machine): time} for machine, time in zip(tasks["Machine ID"], tasks["Task Runtime"], strict=True)]
    assert [step for route in routes(shop).values() for step in route] == expected
    assert [job.due for job in shop.jobs] == list(jobs["Job Due Date"])
    assert '"Sheet1" is not used' in warned


def test_the_public_matrix_workbook_is_read_whole_once_renamed_as_told(data, tmp_path):
    path = data / "tables" / "matrix_workbook.xlsx"
    assert '"Other power" is not used; did you mean "machines"? Rename' in with_warnings(hf.read, path)[1]
    book = openpyxl.load_workbook(path)
    book["Other power"].title = "machines"
    book.save(tmp_path / "renamed.xlsx")
    shop, warned = with_warnings(hf.read, tmp_path / "renamed.xlsx")
    assert shop.jobs[0].operations[0].modes == (hf.Mode("M1", 16, 8), hf.Mode("M3", 12, 12))
    assert ([m.idle_power for m in shop.machines], shop.transport.time("LU", "M2")) == ([0.6, 0.9, 1.2, 1.2], 5)
    assert "row 3 (P_aux) is not used" in warned
