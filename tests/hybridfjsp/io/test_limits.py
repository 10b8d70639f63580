import zipfile

import pytest

import hybridfjsp as hf
from benchmarks.reading import write_zip_bomb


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
