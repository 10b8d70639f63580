import subprocess
import sys
import zipfile

import pandas as pd
import pytest

import hybridfjsp as hf
from benchmarks.reading import write_zip_bomb
from hybridfjsp.models.basics.limits import LIMITS


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("shop.fjs", "1000000000 5\n", "limit of 100,000 operations"),
        ("shop.fjs", "1 1000000000\n1 1 1 1\n", "limit of 2,000 machines"),
        ("shop.json", '{"jobs":' + "[" * 100_000 + "]" * 100_000 + "}", "limit on depth"),
        ("shop.csv", "job,op,machine,time\n" + "".join(f"A,1,M{n},1\n" for n in range(2001)), "2,000 machines"),
        ("shop.csv", "job,op,machine,time\n" + "".join(f"A,{n},M,x\n" for n in range(100_001)), "100,000 operations"),
    ],
    ids=["jobs", "machines", "depth", "table machines", "table operations"],
)
def test_a_limit_is_named(tmp_path, name, text, message):
    (tmp_path / name).write_text(text)
    with pytest.raises(hf.InputError, match=message):
        hf.read(tmp_path / name)


@pytest.mark.parametrize(("megabytes", "message"), [(201, "limit of 200 MB"), (20, "zip bomb")])
def test_a_zip_bomb_is_refused(tmp_path, megabytes, message):
    write_zip_bomb(tmp_path / "shop.xlsx", megabytes)
    with pytest.raises(hf.InputError, match=message):
        hf.read(tmp_path / "shop.xlsx")


def test_xml_entities_are_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "shop.xlsx", "w") as archive:
        archive.writestr("xl/workbook.xml", '<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>')
    with pytest.raises(hf.InputError, match="XML entities"):
        hf.read(tmp_path / "shop.xlsx")


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_operations_are_counted_before_the_other_cells_are_read(tmp_path, monkeypatch, suffix):
    monkeypatch.setitem(LIMITS, "operations", 300)
    path = tmp_path / f"shop{suffix}"

    def save(operations):
        steps = [[None if n else "A", n + 1, machine, 1] for n in range(operations) for machine in ("M1", "M2")]
        table = pd.DataFrame(steps, columns=["job", "step", "machine", "time"])
        (table.to_csv if suffix == ".csv" else table.to_excel)(path, index=False)

    save(300)
    assert hf.read(path).operation_count == 300
    save(400)
    monkeypatch.delattr("hybridfjsp.io.reading.instance_from_sheets")
    with pytest.raises(hf.InputError, match="row 602: 301 operations are past the limit"):
        hf.read(path)


def test_checking_the_outputs_loads_no_solver():
    """Loading them would use up the time in which a shop must be refused."""
    code = "import sys, hybridfjsp.report.saving; sys.exit(bool({'ortools', 'numba', 'networkx'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
