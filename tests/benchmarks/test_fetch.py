import io
import subprocess
import zipfile

import pytest

import hybridfjsp as hf
from benchmarks import __main__ as tables
from benchmarks import generated
from benchmarks.fetch import SOURCES, Source, fetch
from benchmarks.public import Known, digest_of, known
from benchmarks.runs import Scope

FLEXIBLE = "2 2\n1 2 0 3 1 4\n1 1 1 5\n"
JOB_SHOP = "# five jobs\n5 2\n0 3 1 4\n1 5 0 5\n0 1 1 1\n1 2 0 9\n0 6 1 7\n"
WITH_TASKS = "title\n1\n2\n2\n1 0\nT F\nT T\n3 50\n4 5\n2\n3\n9\n"


def git(folder, *arguments):
    command = ["git", "-C", folder, "-c", "user.name=test", "-c", "user.email=test@example.invalid", *arguments]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout.strip()


@pytest.fixture
def sources(tmp_path):
    """The pinned commit is not the last one, which has spoilt a file."""
    (sets := tmp_path / "origin" / "sets" / "deep").mkdir(parents=True)
    with zipfile.ZipFile(zipped := io.BytesIO(), "w") as archive:
        archive.writestr("inner.txt", FLEXIBLE)
    (sets / "packed.zip").write_bytes(zipped.getvalue())
    for name, text in {"Plain.txt": FLEXIBLE, "js": JOB_SHOP, "problem1x2.in": WITH_TASKS}.items():
        (sets / name).write_text(text)
    origin = tmp_path / "origin"
    git(origin, "init")
    git(origin, "config", "uploadpack.allowFilter", "true")
    git(origin, "add", ".")
    git(origin, "commit", "-m", "first")
    pinned = git(origin, "rev-parse", "HEAD")
    (sets / "Plain.txt").write_text(FLEXIBLE.replace("5", "6"))
    git(origin, "commit", "-am", "second")
    here = Source(origin.as_uri(), pinned, "sets", (".txt", ".zip", ".in", ""))
    return {"here": here, "gone": here._replace(url=(tmp_path / "gone").as_uri())}


def row(file, shop, source="here"):
    return Known(file, "", source, digest_of(shop), 0, 0, "")


def shop_of(*jobs, **parts):
    return hf.Instance([hf.Machine("M1"), hf.Machine("M2")], jobs, **parts)


def step(needs=None, **times):
    return hf.Operation([hf.Mode(machine, time) for machine, time in times.items()], needs=needs or {})


SMALL = shop_of(hf.Job("J1", [step(M1=3, M2=4)]), hf.Job("J2", [step(M2=5)]))


def test_files_come_from_the_pinned_commit_byte_for_byte(sources, tmp_path):
    assert fetch([row("classic/plain.txt", SMALL), row("large/packed.txt", SMALL)], tmp_path / "data", sources) == []
    assert [path.read_text() for path in (tmp_path / "data").glob("*/*")] == [FLEXIBLE, FLEXIBLE]


def test_due_dates_operators_and_maintenance_are_added_to_their_originals(sources, tmp_path):
    routes = [[("M1", 3), ("M2", 4)], [("M2", 5), ("M1", 5)], [("M1", 1), ("M2", 1)], [("M2", 2), ("M1", 9)]]
    routes = [[step(**{machine: time}) for machine, time in route] for route in [*routes, [("M1", 6), ("M2", 7)]]]
    dated = zip("ABCDE", routes, (9, 13, 2, 14, 16), (4, 2, 2, 2, 1), strict=True)
    late = shop_of(*(hf.Job(name, route, due=due, weight=weight) for name, route, due, weight in dated))
    attended = shop_of(*map(hf.Job, "ABCDE", routes), resources=[hf.Resource("Operator", 3)])
    served = shop_of(hf.Job("J1", [step(M1=3), step(M1=4, M2=5)]), maintenance=[hf.Maintenance("M1", 1, 7, 2)])
    shops = {"tardiness/js.json": late, "operators/js-3.json": attended, "maintenance/kacem1x2-pm.json": served}
    assert fetch([row(*pair) for pair in shops.items()], tmp_path / "data", sources) == []
    jobs = hf.read(tmp_path / "data" / "operators" / "js-3.json").jobs
    assert all(dict(each.needs) == {"Operator": 1} for job in jobs for each in job.operations)


def test_a_fault_is_named_and_costs_no_other_file(sources, tmp_path):
    other = shop_of(hf.Job("J1", [step(M1=1)]))
    files = [row("a/plain.txt", other), row("a/none.txt", SMALL), row("b/plain.txt", SMALL, "gone")]
    wrong, absent, gone = fetch([*files, row("c/plain.txt", SMALL)], tmp_path / "data", sources)
    assert wrong == "a/plain.txt: the repository's file is not the shop of the published values"
    assert "has no none.txt below sets" in absent
    assert gone.startswith(f"git did not get {sources['gone'].url}")
    assert [path.parent.name for path in (tmp_path / "data").glob("*/*")] == ["c"]


def test_without_the_public_files_a_table_says_how_to_get_them(tmp_path, monkeypatch):
    monkeypatch.setenv("HYBRIDFJSP_DATA", str(tmp_path))
    assert tables.measure("vehicles", Scope(quick=True)) == "python -m benchmarks.fetch"


def test_every_table_has_its_place_on_the_page():
    page = tables.PAGE.read_text(encoding="utf-8")
    assert [name for name in tables.TABLES if f"<!-- {name} -->" not in page] == []


def test_every_public_file_has_a_source():
    assert {file.source for file in known()} == set(SOURCES)


@pytest.mark.parametrize("name", ["demo", *generated.SHOPS, *generated.TINY])
def test_the_generator_still_makes_the_shops_of_the_reference_fronts(name):
    assert len(generated.reference_front(name)) > 1
