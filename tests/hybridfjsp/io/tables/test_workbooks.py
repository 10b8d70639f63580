import datetime
import re
import zipfile
from pathlib import Path

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

import hybridfjsp as hf
from tests.hybridfjsp.io.samples import MONDAY, ROUTES, routes, with_warnings, workbook

SAVED = Path(__file__).parent / "workbooks"  # awkward_workbook, as LibreOffice saves it
ROWS = [["job", "op", "machine", "time"], ["A", 1, "M1", 3], ["A", 1, "M2", 4.5], ["A", 2, "M2", 5], ["B", 1, "M1", 6]]


def awkward_workbook(path, formula="=2*3"):
    book = openpyxl.load_workbook(
        workbook(
            path,
            operations=[
                ["job", "op", "M1 (min)", "M2 (min)"],
                [7, 1, 5, None],
                [None, 2, datetime.timedelta(minutes=90), 2],
                ["Fräse  B", 1, formula, "-"],
                ["C", 1, 4, 4],
            ],
            jobs=[["job", "due", None, "release"], ["007", datetime.date(2027, 1, 5)], ["Fräse  B", None, None, 0]],
            settings=[["start", MONDAY]],
        )
    )
    operations, jobs, settings = book.worksheets
    jobs.append(["C", datetime.datetime(2027, 1, 5)])
    jobs["B4"].number_format, jobs["B2"].number_format = "yyyy-mm-dd hh:mm", "yyyy-mm-dd"
    operations["A2"].number_format, operations["D3"].number_format = "000", '0 "h"'
    operations.merge_cells("C2:D2")
    jobs.merge_cells("B2:C3")
    operations.row_dimensions[5].hidden = operations.column_dimensions["D"].hidden = True
    settings.sheet_state = "hidden"
    book.save(path)
    return path


def rewritten(source, *changes):
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(path := source.with_stem("rewritten"), "w") as new:
        for name in old.namelist():
            text = old.read(name).decode("latin-1")
            for part, pattern, replacement in changes:
                text = re.sub(pattern, replacement, text) if part in name else text
            new.writestr(name, text.encode("latin-1"))
    return path


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_every_format_keeps_merged_hidden_and_formatted_cells(tmp_path, suffix):
    path = awkward_workbook(tmp_path / "shop.xlsx", 6) if suffix == "xlsx" else SAVED / f"awkward.{suffix}"
    shop, warned = with_warnings(hf.read, path)
    assert routes(shop) == {
        "007": [{"M1": 5, "M2": 5}, {"M1": 90, "M2": 120}],
        "Fräse  B": [{"M1": 6}],
        "C": [{"M1": 4, "M2": 4}],
    }
    assert (shop.start, [job.due for job in shop.jobs]) == (MONDAY, [42 * 60, 42 * 60, 18 * 60])
    for hidden in ("hidden in row 5", "hidden in column D", '"settings" is hidden'):
        assert hidden in warned


@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_an_error_does_not_mean_that_a_machine_cannot_run(suffix):
    with pytest.raises(hf.InputError, match=r"row 4, column C .* #DIV/0!"):
        with_warnings(hf.read, SAVED / f"error.{suffix}")


@pytest.mark.parametrize(
    "changes",
    [
        [
            ("", "schemas.openxmlformats.org/spreadsheetml/2006", "purl.oclc.org/ooxml/spreadsheetml"),
            ("", "schemas.openxmlformats.org/officeDocument/2006", "purl.oclc.org/ooxml/officeDocument"),
        ],
        [("sheet1", r"<(/?)(?=\w)", r"<\1x:"), ("sheet1", "xmlns=", "xmlns:x=")],
        [("sheet1", r' r="\w+"', "")],
        [("sheet1", r'<c (r="\w+") (t="\w+")', r"<c \2 \1"), ("sheet1", '"', "'"), ("sheet1", "><", ">\n <")],
        [("", "<t>M1</t>", "<r><t>M</t></r><r><t>&#49;_x000D_</t></r><rPh><t>emu</t></rPh>")],
        [("sheet1", "<v>6</v>", "<f>IF(1&lt;2,6)</f><v>6</v>")],
    ],
    ids=["strict", "prefix", "no addresses", "other spelling", "runs and escapes", "formula"],
)
def test_other_programs_spell_a_workbook_otherwise(tmp_path, changes):
    assert routes(hf.read(rewritten(workbook(tmp_path / "a.xlsx", operations=ROWS), *changes))) == ROUTES


def test_a_stored_zero_counts_unless_the_workbook_awaits_calculation(tmp_path):
    source = workbook(tmp_path / "a.xlsx", operations=ROWS, jobs=[["job", "due"], ["A", "=1-1"], ["B", 2]])
    path = rewritten(source, ("sheet2", r"<v ?/>|<v></v>", "<v>0</v>"), ("workbook", ' fullCalcOnLoad="1"', ""))
    assert [job.due for job in hf.read(path).jobs] == [0, 2]


def test_a_built_in_asian_time_format(tmp_path):
    source = workbook(tmp_path / "a.xlsx", operations=[ROWS[0], ["A", 1, "M1", datetime.time(1, 30)]])
    path = rewritten(source, ("styles", r'<xf numFmtId="[1-9]\d*"', '<xf numFmtId="34"'))
    assert routes(with_warnings(hf.read, path, settings={"time_unit": "min"})[0]) == {"A": [{"M1": 90}]}


@pytest.mark.parametrize("style", ["1904", "written out"])
def test_other_ways_to_store_dates(tmp_path, style):
    book = openpyxl.load_workbook(path := workbook(tmp_path / "a.xlsx", operations=ROWS))
    book.create_sheet("jobs").append(["job", "due"])
    book["jobs"].append(["A", datetime.date(2027, 1, 4)])
    book["jobs"].append(["B", datetime.datetime(2027, 1, 4, 8)])
    book.epoch, book.iso_dates = CALENDAR_MAC_1904 if style == "1904" else book.epoch, style != "1904"
    book.save(path)
    assert [job.due for job in hf.read(path, settings={"start": MONDAY, "time_unit": "h"}).jobs] == [18, 2]


def test_one_far_cell_costs_nothing(tmp_path):
    book = openpyxl.load_workbook(path := workbook(tmp_path / "a.xlsx", operations=ROWS))
    book.active["XFD1048576"] = "stray"
    book.save(path)
    assert routes(with_warnings(hf.read, path)[0]) == ROUTES


def test_repeated_cells_of_an_ods_file_stay_within_the_limit(tmp_path):
    (tmp_path / "a.ods").write_bytes((SAVED / "awkward.ods").read_bytes())
    rows = '<table:table-row table:number-rows-repeated="999999"'
    path = rewritten(tmp_path / "a.ods", ("content", "<table:table-row [^>]*", rows))
    with pytest.raises(hf.InputError, match="past the limit"):
        hf.read(path)


@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_half_a_file_is_refused(tmp_path, suffix):
    (tmp_path / "half").write_bytes((SAVED / f"awkward.{suffix}").read_bytes()[:3000])
    with pytest.raises(hf.InputError, match="not a whole workbook"):
        hf.read(tmp_path / "half")


def test_sectors_of_an_xls_file_that_run_in_a_circle(tmp_path):
    data = bytearray((SAVED / "awkward.xls").read_bytes())
    chain = 512 * (1 + int.from_bytes(data[60:64], "little"))
    data[chain + 4 : chain + 8] = bytes(4)  # the second sector leads back to the first
    (tmp_path / "a.xls").write_bytes(data)
    with pytest.raises(hf.InputError, match="not a whole workbook"):
        hf.read(tmp_path / "a.xls")


@pytest.mark.parametrize("name", ["a\x07b", "a\ufffeb\uffff", "a\rb", "_x0041_", "=\x1b[0m"])
def test_any_name_survives_a_workbook(tmp_path, name):
    shop = hf.Instance([hf.Machine(name)], [hf.Job(name, [hf.Operation([hf.Mode(name, 1)])])])
    hf.write(shop, tmp_path / "a.xlsx")
    assert openpyxl.load_workbook(tmp_path / "a.xlsx")["operations"].max_row == 2
    assert routes(hf.read(tmp_path / "a.xlsx")) == {name: [{name: 1}]}
