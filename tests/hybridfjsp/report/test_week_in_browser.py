"""The views of a dated shop, on a laptop's screen."""

import shlex
from dataclasses import replace
from datetime import datetime

import pytest

import hybridfjsp as hf
from hybridfjsp.cli import run
from hybridfjsp.io import read_schedules
from hybridfjsp.models.shop.wording import duration, moment
from tests.hybridfjsp.report.fronts import RESULT
from tests.hybridfjsp.report.pages import OVERLAPPING_OR_CLIPPED_TEXT, downloaded_rows, hover_text, middle
from tests.hybridfjsp.report.tuesday import ELSEWHERE, PLAN, REPLAN, SHOP, TWO_PLANS, tue

LAPTOP = 1366, 768


def column(page, table, heading):
    number = page.locator(f"{table} th").all_text_contents().index(heading) + 1
    return page.locator(f"{table} td:nth-child({number})").all_text_contents()


def test_it_opens_on_the_late_orders_and_the_gantt_chart(opened):
    page = opened(REPLAN, *LAPTOP)
    for part in ("#late-orders", "#machines .chart"):
        box = page.locator(part).bounding_box()
        assert box["y"] + box["height"] < 768
    assert page.locator("#late-orders td").all_text_contents() == [
        *("WO-1", "6 h 30 min", "Wed 2027-01-06", "Shaft", "Acme & Sons", "Thu 2027-01-07 06:30")
    ]
    assert "would have 6 h 30 min less tardiness, by moving 3 operations" in page.inner_text("#answer")
    page.click("#late-orders td")
    assert page.evaluate("view.job") == 0


def test_a_punctual_plan_opens_on_its_answer_alone_and_each_proof_has_its_condition(opened):
    shop = replace(SHOP, jobs=[replace(job, due=tue(100)) for job in SHOP.jobs])
    plan = replace(PLAN, tardiness=0, proven=True)
    page = opened(replace(REPLAN, instance=shop, front=[plan], stats={"time_step": 5}), *LAPTOP)
    assert page.is_hidden("#late")
    assert page.locator("#answer").bounding_box()["width"] == page.locator("header").bounding_box()["width"]
    *before, last = page.locator("#answer li").all_text_contents()
    assert last == "It is proven optimal, among plans with starts on steps of 5 min."
    assert "steps of" not in "".join(before)
    assert "Proofs and bounds hold among plans with starts on steps of 5 min." in page.inner_text(".choice")


def test_names_and_dates_stay_on_one_line_where_room_is_short(opened):
    page = opened(REPLAN, *LAPTOP)
    page.add_style_tag(content="#changes, #answer h2 { width: 1px; }")
    lines = """(element) => {
        const range = document.createRange();
        range.selectNodeContents(element);
        return new Set([...range.getClientRects()].map((box) => box.top)).size;
    }"""
    for place, text in (("#changes", "Lathe 1"), ("#changes", "WO-2"), ("#answer h2", "2027-01-07")):
        assert page.locator(place).get_by_text(text, exact=True).first.evaluate(lines) == 1


def test_a_day_has_labelled_bars_and_filters_the_lists(opened):
    page = opened(REPLAN, *LAPTOP)
    page.click("#day-after")
    assert page.evaluate("view.range") == [tue(6), tue(14)]
    assert {"WO-1·20", "40 × Shaft", "turn", "RUSH·10", "spindle"} <= set(
        page.locator("#machines .bar").all_text_contents()
    )
    assert page.evaluate(OVERLAPPING_OR_CLIPPED_TEXT) == []
    tip = hover_text(page, page.locator("#machines .bar", has_text="WO-1·20"))
    assert tip.startswith("WO-1, operation 20: turn\n40 × Shaft for Acme & Sons\nRunning on Lathe 1")
    assert "Pinned to Lathe 2" in hover_text(page, page.locator("#machines .bar", has_text="WO-3"))
    page.select_option("#day", label="Wed 6 Jan 2027")
    assert (column(page, "#table", "order"), column(page, "#table", "step")) == (["WO-1"], ["30"])
    page.click("#whole")
    assert column(page, "#table", "state") == ["running", "", "", "", "", "", "done"]


def test_only_late_orders(opened):
    page = opened(REPLAN, *LAPTOP)
    assert column(page, "#changes", "change") == [
        "later",
        "new",
        "moved away",
        "moved here",
        "new",
        "cancelled",
        "resequenced",
    ]
    page.check("#only-late")
    assert set(column(page, "#table", "order")) == set(column(page, "#changes", "order")) == {"WO-1"}
    assert "RUSH" not in page.text_content("#jobs")


def test_hidden_closed_time_takes_no_room(opened):
    page = opened(REPLAN, *LAPTOP)
    page.check("#folded")
    times = [tue(6), tue(14), tue(30), tue(38)]
    opens, closes, opens_again, closes_again = page.evaluate("(times) => times.map(timeScale(1000))", times)
    assert (opens_again, closes_again - opens_again) == pytest.approx((closes, closes - opens))
    assert page.evaluate("(time) => timeScale(1000).invert(timeScale(1000)(time))", tue(31)) == pytest.approx(tue(31))
    assert page.locator("#machines path.closed").count() == 0
    assert page.evaluate(OVERLAPPING_OR_CLIPPED_TEXT) == []


def test_load_by_work_centre_and_day(opened):
    page = opened(REPLAN, *LAPTOP)
    cells = page.locator("#load .bar")
    assert cells.all_text_contents() == ["54%", "19%", "6%"]
    cells.first.scroll_into_view_if_needed()
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    assert hover_text(page, cells.first) == "Turning, Tue 5 Jan\n6.5 h of 12 h\nLathe 1, Lathe 2"
    page.mouse.click(*middle(cells.last))
    assert page.evaluate("view.range") == [tue(30), tue(38)]


def test_the_past_may_lie_before_the_start_and_on_a_machine_that_is_gone(opened):
    page = opened(ELSEWHERE, *LAPTOP)
    for _ in range(2):
        page.click("#zoom-out")
    assert page.evaluate("timeRange()[0]") == -1200
    assert "Done on Old mill\nSun 2027-01-03 10:00 to" in hover_text(
        page, page.locator("#machines path.operation[fill='#b8bec8']")
    )
    assert "NaN" not in page.inner_html("main")


def test_the_download_is_read_back_by_typed_steps(opened, tmp_path):
    downloaded_rows(opened(REPLAN, *LAPTOP), tmp_path / "plan.csv")
    (schedule,), _ = read_schedules(tmp_path / "plan.csv", SHOP)
    assert sorted(schedule.operations) == sorted(PLAN.operations)


def test_moves_are_an_axis(opened):
    page = opened(TWO_PLANS, *LAPTOP)
    assert page.inner_text(".choice h2") == "Tardiness against moves"
    assert (
        "Against the calmest plan, it has 6 h 30 min (100.0%) less tardiness and moves 1 operation more"
        in page.evaluate("data.plans[0].verdict.join()")
    )
    assert page.evaluate(OVERLAPPING_OR_CLIPPED_TEXT) == []


def test_the_command_makes_the_shown_schedule_the_plan_in_force(browser, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    hf.write(RESULT, "my week.json")
    assert run(["report", "my week.json"]) == 0
    page = browser.new_page()
    page.goto((tmp_path / "my week.html").as_uri())
    page.select_option("#schedule", label="Schedule 3")
    assert run(shlex.split(page.inner_text("#command"))[1:]) == 0
    page.close()
    assert hf.read_result("my week-3.json").recommended.makespan == 28
    assert (tmp_path / "my week-3.xlsx").exists()


@pytest.mark.parametrize("start", [datetime(2027, 3, 27, 6), datetime(2027, 10, 30, 6)])
def test_dates_and_days_follow_the_shops_summer_time(opened, start):
    job = hf.Job("A", [hf.Operation([hf.Mode("M", 72)])])
    shop = hf.Instance([hf.Machine("M")], [job], units=hf.Units("h"), start=start, time_zone="Europe/Berlin")
    page = opened(hf.Result(shop, [hf.Schedule([hf.ScheduledOperation("A", 1, "M", "1", 0, 72)])]), *LAPTOP)
    times = [quarter / 4 for quarter in range(72 * 4)] + [0.3333, 1.0001]
    expected = [[moment(shop, time)[:23].split("+")[0].strip(), duration(shop, time)] for time in times]
    assert page.evaluate("(times) => times.map((time) => [moment(time), duration(time)])", times) == expected
    assert page.evaluate("daysOf(view.plan).map((day) => day.end - day.start)") == [
        24,
        23 if start.month == 3 else 25,
        24,
        24,
    ]
    assert page.evaluate(OVERLAPPING_OR_CLIPPED_TEXT) == []


def test_of_very_many_jobs_the_latest_are_drawn(opened):
    jobs = [hf.Job(f"J{n}", [hf.Operation([hf.Mode("Mill", 1)])], due=290) for n in range(300)]
    shop = replace(SHOP, jobs=jobs, now=None, progress=None, maintenance=[])
    rows = [hf.ScheduledOperation(f"J{n}", 1, "Mill", "1", n, n + 1) for n in range(300)]
    page = opened(hf.Result(shop, [hf.Schedule(rows)]), *LAPTOP)
    assert page.locator("#jobs text.late").first.text_content() == "J299"
    page.click("#jobs button")
    assert page.locator("#jobs text.late").first.text_content() == "J290"
