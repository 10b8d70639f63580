"""Runs every `sh` and `python` example of the README and the manual, each page in an empty folder."""

import re
import shlex
from pathlib import Path

import pytest

import hybridfjsp as hf
from hybridfjsp.cli import run

ROOT = Path(__file__).parents[1]
PAGES = {page.name: page for page in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]}
# These set up an environment or start other programs; .ci/run, the benchmarks and the cluster tests cover them.
NOT_OURS = ("python3 -m venv", "source ", "pip ", "export ", "python -m benchmarks", ".ci/run")


def examples(page):
    return re.findall(r"^```(sh|python)\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


def run_page(page):
    names = {"__name__": "example"}
    for language, code in examples(page):
        if language == "python":
            if saved_as := re.match(r"# (\w+\.py)\n", code):
                Path(saved_as[1]).write_text(code, encoding="utf-8")
            else:
                exec(compile(code, page.name, "exec"), names)
            continue
        for line in code.replace("\\\n", " ").splitlines():
            if line.strip() and not line.startswith(NOT_OURS):
                program, *arguments = shlex.split(line, comments=True)
                expected = int(status[1]) if (status := re.search(r"# exits with (\d)", line)) else 0
                assert (program, run(arguments)) == ("hybridfjsp", expected), line


@pytest.fixture(autouse=True)
def empty_folder_and_short_searches(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(
        "hybridfjsp.solving.request.checked_time_limit", lambda s, n: None if n and not s else min(s or 1, 0.3)
    )


@pytest.mark.parametrize(
    "name", [name for name, page in PAGES.items() if examples(page) and name != "planning-a-week.md"]
)
def test_the_examples_run(name):
    run_page(PAGES[name])


def test_the_walk_through_ends_with_dispatch_lists_around_the_breakdown(capsys):
    import openpyxl

    run_page(PAGES["planning-a-week.md"])
    old, new = (hf.read_result(f"{day}.json").recommended for day in ("monday", "tuesday"))
    now, repaired, holiday = 27 * 60, 31 * 60, (7 * 24 - 6) * 60
    assert {row[:5] for row in new.operations if row.start < now} == {r[:5] for r in old.operations if r.start < now}
    on_the_lathe = [time for row in new.operations if row.machine == "Lathe 1" for time in (row.start, row.end)]
    assert not any(now < time < repaired for time in on_the_lathe)
    assert not any(holiday <= row.start < holiday + 24 * 60 for row in (*old.operations, *new.operations))
    assert "Against the plan in force" in capsys.readouterr().out
    listed = {cell for row in openpyxl.load_workbook("tuesday.xlsx")["dispatch"].values for cell in row}
    assert {"WO-729", "Lathe 1"} <= listed
    assert dict(hf.read_result("actual.json").recommended.states) == {("WO-701", 1): "done", ("WO-701", 2): "running"}


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_somewhere(name):
    links = re.findall(r"\]\((?!https?:)([^)#]+)", PAGES[name].read_text(encoding="utf-8"))
    assert [link for link in links if not (PAGES[name].parent / link).exists()] == []
