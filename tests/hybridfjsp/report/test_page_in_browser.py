from dataclasses import replace

import pytest

import hybridfjsp as hf
from hybridfjsp.io import read_schedules
from hybridfjsp.models.shop.schedule import Trip
from tests.hybridfjsp.report.fronts import EMPTY, FROM_ELSEWHERE, INSTANT, RESULT, WITHOUT_CLOCK, A, B, flow_line
from tests.hybridfjsp.report.pages import OVERLAPPING_OR_CLIPPED_TEXT, downloaded_rows, hover_text, middle
from tests.validation import shift_shop


def test_the_answer_is_on_top_in_words(opened):
    assert opened(RESULT).inner_text("#answer").split("\n") == [
        "The recommended plan takes 8 h (until Mon 2027-01-04 14:00) and uses 36 kWh.",
        "Against the fastest plan, it saves 4 kWh (10.0%) of energy and takes 2 h (33.3%) longer.",
        f"1 job is late: {A} by 3 h.",
        "It uses at most 20% more energy than any plan this fast.",
        "The fastest plan found takes at most 20% longer than the fastest allowed plan, "
        "which cannot end before Mon 2027-01-04 11:00.",
    ]


def test_a_point_or_the_slider_shows_its_schedule_everywhere(opened):
    page = opened(RESULT)
    parts = ["#machines", "#jobs", "#power", "#components", "#machine-energy", "#utilisation", "#table"]
    recommended = [page.inner_html(part) for part in parts]
    page.mouse.click(*middle(page.locator("[data-schedule='3']")))
    assert page.inner_text("#shown") == "Schedule 3 of 3"
    assert all(page.inner_html(part) != before for part, before in zip(parts, recommended, strict=True))
    assert "Tue 2027-01-05 06:00 to Tue 2027-01-05 10:00" in hover_text(page, page.locator("#machines .bar").nth(1))
    page.press("#slider", "ArrowLeft")
    assert [page.inner_html(part) for part in parts] == recommended


def test_names_stay_text_also_in_hover_labels(opened):
    page = opened(RESULT)
    assert hover_text(page, page.locator("#machines .bar").first).startswith(f"{A}, operation 1\nOn Saw at speed slow")
    assert hover_text(page, page.locator("#jobs path.trip")).startswith(f"Trip to {A}, operation 2")
    assert page.inner_text("h1") == page.inner_text("#table td:nth-child(2)") == A
    assert (page.locator("img").count(), page.locator("script").count()) == (0, 2)


def test_maintenance_setups_closed_time_and_lateness_are_drawn(opened):
    page = opened(RESULT)
    page.press("#slider", "End")
    for part, words in {
        "#machines path.maintenance": "May start from Mon 2027-01-04 12:00 to Mon 2027-01-04 13:00",
        "#machines path.setup": "Mon 2027-01-04 06:00 to Mon 2027-01-04 07:00",
        "#machines path.closed": "Mon 2027-01-04 14:00 to Tue 2027-01-05 06:00",
        "#jobs path.due": "late by 3 h",
    }.items():
        assert words in hover_text(page, page.locator(part))
    assert "Tue 5 Jan" in page.text_content("#machines")
    assert "83% busy" in page.text_content("#utilisation")  # 10 of the saw's 12 open hours


@pytest.mark.parametrize("policy", ["between_operations", "from_start", "whole_horizon"])
def test_power_over_time_adds_up_to_the_energy(opened, policy):
    shop = replace(RESULT.instance, idle_policy=policy, base_power=0.5)
    shop = replace(shop, machines=[shop.machines[0], hf.Machine("Drill", 0.25)])
    schedule = replace(RESULT.front[2], energy=None)
    steps = opened(hf.Result(shop, [schedule])).evaluate("powerSteps(view.plan)")
    area = sum(sum(step["powers"]) * (steps[at + 1]["time"] - step["time"]) for at, step in enumerate(steps[:-1]))
    assert area == pytest.approx(hf.validate(shop, schedule).energy)
    assert min(power for step in steps for power in step["powers"]) == 0


def test_the_past_draws_the_power_of_its_setups_and_trips(opened):
    """J's facts overlap at 5-6, and its last took no time. Vehicle 2, which has since been sold, fetched K."""
    steps = [hf.Operation([hf.Mode("A", 2, 3)], setup=setup) for setup in (1, 0, 0)]
    jobs = [hf.Job("J", steps), hf.Job("K", [hf.Operation([hf.Mode(machine, 1)]) for machine in "BA"])]
    times = {"Store": {"A": 0, "B": 1}, "A": {"B": 1, "Store": 1}, "B": {"A": 1, "Store": 1}}
    transport = hf.Transport(times, power=2, origin="Store", vehicles=1, empty_power=5)
    shop = hf.Instance([hf.Machine("A", 1), hf.Machine("B")], jobs, transport=transport, idle_policy="from_start")
    rows = [("J", 1, "A", 3, 6), ("J", 2, "A", 5, 7), ("J", 3, "A", 7, 7), ("K", 1, "B", 1, 2), ("K", 2, "A", 8, 9)]
    schedule = hf.Schedule(
        [hf.ScheduledOperation(*row[:3], "1", *row[3:]) for row in rows],
        trips=[Trip("K", 2, "B", "A", 2, 3)],
        vehicles=[2],
        states={row[:2]: "done" for row in rows},
        now=9,
    )
    drawn = opened(hf.Result(shop, [schedule])).evaluate(
        "Object.values(powerDraws(view.plan)).map((all) => sum(all.map((d) => d.power * (d.end - d.start))))"
    )
    assert drawn == pytest.approx([3 * 6, 2 * 2 + 5, 0, 1, 3, 0])
    assert sum(drawn) == pytest.approx(hf.validate(shop, schedule).energy)


@pytest.mark.parametrize(
    ("shop", "schedule", "energy", "busy"),
    [
        (shift_shop.shop("fit"), shift_shop.PLANS["fit"], 40, "92% busy"),
        (shift_shop.shop("run_on"), shift_shop.PLANS["run_on"], 53, "100% busy"),
        (shift_shop.TROUBLED, shift_shop.TROUBLED_PLAN, 53, "100% busy"),
    ],
)
def test_closed_time_is_no_work_and_draws_no_idle_power(opened, shop, schedule, energy, busy):
    page = opened(hf.Result(shop, [schedule]))
    steps = page.evaluate("powerSteps(view.plan)")
    area = sum(sum(step["powers"]) * (steps[at + 1]["time"] - step["time"]) for at, step in enumerate(steps[:-1]))
    assert (area, min(power for step in steps for power in step["powers"])) == (energy, 0)
    assert busy in page.text_content("#utilisation")


def test_pauses_holidays_and_weights_are_shown(opened):
    page = opened(hf.Result(shift_shop.TROUBLED, [shift_shop.TROUBLED_PLAN]))
    items = page.evaluate("machineRows(view.plan)[0].items")
    bars = [(item["start"], item["end"]) for item in items if item["kind"] == "operation"]
    assert bars == [(2, 3), (6, 8), (48, 55), (73, 76)]
    assert "Works 10 h and pauses 1 d 19 h" in hover_text(page, page.locator("#machines .bar").first)
    assert "Founders' Day" in page.evaluate("details(calendarOf(0).closed[0], view.plan)")
    assert "B ×4" in page.text_content("#jobs")
    assert "tardiness is 8 d 6 h 7 min 30 s; B, of weight 4, adds 8 d" in page.inner_text("#answer")


def test_endless_downtime_does_not_stretch_the_chart(opened, tmp_path):
    shop = shift_shop.shop("fit", maintenance=[shift_shop.down(30, 70_000_000)])
    page = opened(hf.Result(shop, [shift_shop.plan((2, 7), (26, 29), (30, 70_000_000))]))
    assert page.evaluate("[view.plan.horizon, view.plan.end, data.closed[0].length]") == [29, 30, 6]
    downloaded_rows(page, tmp_path / "plan.csv")
    (schedule,), _ = read_schedules(tmp_path / "plan.csv", shop)
    assert hf.validate(shop, schedule).energy == 40


def test_the_critical_path_and_zoom(opened):
    page = opened(WITHOUT_CLOCK)
    page.check("#critical")
    assert page.locator("#jobs .bar").all_text_contents() == ["Saw", "Drill"]
    assert page.locator("#jobs path.operation[opacity='0.2']").count() == 1
    trip = page.locator("#jobs path.trip")
    hour, (x, y) = trip.bounding_box()["width"], middle(trip)
    page.mouse.move(x - hour, y)
    page.mouse.down()
    page.mouse.move(x + hour, y)
    page.mouse.up()
    assert page.evaluate("view.range") == pytest.approx([4.5, 6.5], abs=0.02)
    assert trip.bounding_box()["width"] == pytest.approx(4 * hour, rel=0.03)
    page.click("#whole")
    assert trip.bounding_box()["width"] == hour


def test_the_download_is_a_valid_schedule_without_formulas(opened, tmp_path):
    rows = downloaded_rows(opened(WITHOUT_CLOCK), tmp_path / "plan.csv")
    assert [row["job"] for row in rows] == [A, f"'{B}", "", A]
    (schedule,), _ = read_schedules(tmp_path / "plan.csv", WITHOUT_CLOCK.instance)
    assert hf.validate(WITHOUT_CLOCK.instance, schedule).energy == 36


def test_the_download_has_the_shops_dates_in_any_time_zone(opened, tmp_path):
    first = downloaded_rows(opened(RESULT), tmp_path / "plan.csv")[0]
    assert (first["start"], first["end"]) == ("2027-01-04 07:00", "2027-01-04 11:00")
    (schedule,), _ = read_schedules(tmp_path / "plan.csv", RESULT.instance)
    assert hf.validate(RESULT.instance, schedule).energy == 36


@pytest.mark.parametrize(
    ("result", "width", "title"),
    [
        (RESULT, 360, "Makespan against energy"),
        (replace(RESULT, objectives=("energy", "tardiness")), 1280, "Tardiness against energy"),
        (replace(RESULT, objectives=("tardiness",), front=RESULT.front[:1], recommended_index=0), 360, "Tardiness"),
        (FROM_ELSEWHERE, 800, "Makespan against energy"),
        (INSTANT, 1280, "Makespan"),
        (flow_line(250, 20), 1280, "Makespan against energy"),
    ],
)
def test_nothing_overlaps_or_is_cut_off(opened, result, width, title):
    page = opened(result, width)
    assert page.inner_text(".choice h2") == title
    assert page.evaluate(OVERLAPPING_OR_CLIPPED_TEXT) == []
    assert page.evaluate("document.documentElement.scrollWidth") == width
    assert "NaN" not in page.inner_html("main")


def test_an_empty_result_tells_why(opened):
    assert f"{A} fits nowhere" in opened(EMPTY).inner_text("#answer")


def test_a_replan_marks_its_time(opened):
    page = opened(replace(RESULT, now=3))
    assert "Re-planned on Mon 2027-01-04 09:00" in page.inner_text("#answer")
    for chart in ("#machines", "#jobs"):
        bar_from_1_to_5 = page.locator(f"{chart} .bar").first
        assert middle(page.locator(f"{chart} path.now"))[0] == pytest.approx(middle(bar_from_1_to_5)[0], abs=2)
    assert opened(RESULT).locator("path.now").count() == 0
