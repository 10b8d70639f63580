"""Follows every example of the README and the manual, each page in an empty folder."""

import re
from contextlib import chdir
from datetime import datetime

import openpyxl
import pytest

import hybridfjsp as hf
from benchmarks.manual import DOCS, examples, follow

PAGES = {page.name: page for page in [DOCS.parent / "README.md", *sorted(DOCS.glob("*.md"))]}
TUTORIAL = "planning-a-week.md"
RUSH_ORDER = "WO-729"


def follow_with_short_searches(name, folder):
    with pytest.MonkeyPatch.context() as patch, chdir(folder):
        patch.setattr(
            "hybridfjsp.solving.request.checked_time_limit", lambda s, n: None if n and not s else min(s or 1, 0.3)
        )
        follow(PAGES[name])


@pytest.mark.parametrize("name", [name for name, page in PAGES.items() if examples(page) and name != TUTORIAL])
def test_the_examples_run(name, tmp_path):
    follow_with_short_searches(name, tmp_path)


@pytest.fixture(scope="module")
def week(tmp_path_factory):
    """The folder in which the tutorial was followed."""
    folder = tmp_path_factory.mktemp("week")
    follow_with_short_searches(TUTORIAL, folder)
    return folder


def plan(week, name):
    return hf.read_result(week / f"{name}.xlsx").recommended


def march(day, hour=0, minute=0):
    return (datetime(2027, 3, day, hour, minute) - datetime(2027, 3, 1, 6)).total_seconds() / 60


def begun(schedule, now):
    return {row[:5] for row in schedule.operations if row.start < now}


def test_the_tutorial_keeps_its_holiday_and_its_overtime(week):
    monday = hf.read_result(week / "monday.xlsx")
    weekend = [span for span in monday.instance.open_periods("Grinder", until=march(9)) if span[0] >= march(6)]
    assert weekend == [(march(6, 6), march(6, 12))]
    assert [row for row in monday.recommended.operations if march(8) <= row.start < march(9)] == []


def test_the_tutorial_plans_around_its_breakdown(week):
    broken, repaired, new = march(2, 9), march(2, 13), plan(week, "breakdown")
    assert begun(new, broken) == begun(plan(week, "monday"), broken)
    assert ("Lathe 1", broken, repaired) in [task[1:] for task in new.maintenance]
    on_the_lathe = [time for row in new.operations if row.machine == "Lathe 1" for time in (row.start, row.end)]
    assert [time for time in on_the_lathe if broken < time < repaired] == []


def test_the_tutorial_lists_its_rush_order_as_new_work(week):
    now, new = march(2, 11), plan(week, "rush")
    assert begun(new, now) == begun(plan(week, "breakdown"), now)
    assert next(job.due for job in hf.read(week / "rush.xlsx").jobs if job.name == RUSH_ORDER) == march(5)
    book = openpyxl.load_workbook(week / "rush.xlsx")
    assert sum(RUSH_ORDER in row for row in book["dispatch"].values) == 4
    assert sum(RUSH_ORDER in row and "new" in row for row in book["changes"].values) == 4


def test_the_tutorial_keeps_its_pin_and_its_frozen_work(week):
    machines = {row[:2]: row.machine for row in plan(week, "pinned").operations}
    frozen = {row[:2]: row.machine for row in plan(week, "breakdown").operations if row.start < march(2, 13)}
    assert machines[RUSH_ORDER, 2] == "Lathe 2"
    assert frozen.items() <= machines.items()


def test_the_tutorial_takes_its_progress_as_the_whole_past(week):
    actual = plan(week, "actual")
    steps_done = {"WO-701": 3, "WO-702": 2, "WO-703": 1, "WO-704": 3, RUSH_ORDER: 1}
    done = {(order, step): "done" for order, count in steps_done.items() for step in range(1, count + 1)}
    assert dict(actual.states) == done | {("WO-702", 3): "running", ("WO-703", 2): "running"}
    ends = {row[:2]: row.end for row in actual.operations}
    assert ends["WO-703", 2] == march(2, 14, 45)
    assert ends["WO-702", 3] == march(2, 14) + 25 * 11 + 30  # the pieces that are left, and the evening's break


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL | re.MULTILINE)


def anchors(page):
    """As GitHub makes them."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def leads_somewhere(page, link):
    path, _, anchor = link.partition("#")
    target = page.parent / path if path else page
    return target.exists() and (not anchor or anchor in anchors(target))


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_somewhere(name):
    links = re.findall(r"\]\((?!https?:)([^)]+)", prose(PAGES[name]))
    assert [link for link in links if not leads_somewhere(PAGES[name], link)] == []
