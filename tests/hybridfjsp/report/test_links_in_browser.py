"""Assembly, resources and vehicles on the page."""

import pytest

from hybridfjsp.io import read_schedules
from tests.hybridfjsp.report import tuesday
from tests.hybridfjsp.report.pages import OVERLAPPING_OR_CLIPPED_TEXT, downloaded_rows, hover_text, middle
from tests.hybridfjsp.report.press_shop import PLAN, RESULT, SHOP, TOURS, tours_of
from tests.hybridfjsp.report.test_week_in_browser import LAPTOP, column


@pytest.fixture
def monday(opened):
    page = opened(RESULT, 1366, 3000)
    page.click("#day-after")
    return page


def spans(page, items):
    return page.evaluate(f"({items}).map(({{ start, end }}) => [start, end])")


def test_work_is_drawn_in_the_time_that_its_people_have(monday):
    assert spans(monday, "view.plan.setups.flatMap(worked)") == [[60, 90], [450, 480], [1500, 1530]]
    assert spans(monday, "worked(view.plan.operations[3])") == [[230, 240], [300, 410]]
    drawn = monday.evaluate(
        "Object.values(powerDraws(view.plan)).map((all) => sum(all.map((d) => d.power * (d.end - d.start))))"
    )
    assert drawn == pytest.approx([3 * 390, 6 * 10 * 2 + 3 * 10 * 0.5, 0, 90, 480, 0])
    assert monday.evaluate(OVERLAPPING_OR_CLIPPED_TEXT) == []


def test_a_pool_shows_its_load_and_its_holders(monday):
    assert spans(monday, "view.plan.resourceRows[1].items.filter(({ kind }) => kind === 'full')") == [
        [160, 180],
        [230, 240],
        [300, 410],
    ]
    full = monday.locator("#resources path.full").bounding_box()
    monday.mouse.move(full["x"] + full["width"] - 20, full["y"] + full["height"] / 2)
    tip = monday.inner_text("#tip")
    assert tip.startswith("Fitter: 2 of 2 in use")
    assert "2 at Bench: Press·10" in tip
    assert "Needs 2 × Fitter" in hover_text(monday, monday.locator("#resources .bar", has_text="Press"))
    loads = monday.evaluate("view.plan.load.slice(3).map(({ name, busy, open }) => [name, busy, open])")
    assert loads == [["Setter (1)", [60, 30], [420, 420]], ["Fitter (2)", [450, 0], [840, 840]]]


def test_an_assembly_names_its_parts_and_picks_them_out(monday):
    bar = monday.locator("#machines .bar", has_text="Press·10").last
    assert "Takes in Frame, Cover\nThe last, Frame, arrives Mon 2027-01-04 09:50" in hover_text(monday, bar)
    monday.mouse.click(*middle(bar))
    assert monday.inner_text("#machines p.followed") == "Press takes in Frame, Cover. Its sub-assembly Frame is late."
    assert monday.evaluate("view.plan.operations.map(isFaded)") == [False] * 4 + [True]
    assert monday.get_attribute("#machines .joins", "d").count("M") == 2
    assert column(monday, "#late-orders", "late sub-assembly") == ["Frame"]
    assert "A sub-assembly is late: Frame for Press." in monday.inner_text("#answer")
    assert column(monday, "#table", "waits for")[-1] == "Frame, Cover"


def test_the_tours_are_listed_and_read_back(opened, tmp_path):
    page = opened(RESULT, *LAPTOP)
    assert spans(page, "view.plan.empties") == [[130, 140], [390, 400], [140, 150]]
    assert column(page, "#tours", "empty from") == ["", "Saw", "Bench", "", "Mill", ""]
    assert page.inner_text("#trip-count") == "6 trips: 1 h loaded, 30 min empty"
    downloaded_rows(page, tmp_path / "plan.csv")
    with page.expect_download() as download:
        page.click("#download-trips")
    assert download.value.suggested_filename == "Press shop-schedule-1-trips.csv"
    download.value.save_as(tmp_path / "plan-trips.csv")
    (schedule,), _ = read_schedules(tmp_path / "plan.csv", SHOP)
    assert (tours_of(schedule), sorted(schedule.operations)) == (TOURS, sorted(PLAN.operations))


def test_other_shops_have_none_of_this(opened):
    page = opened(tuesday.REPLAN, *LAPTOP)
    assert page.locator("#resources, #vehicles, #tours, .join, .joins").count() == 0
