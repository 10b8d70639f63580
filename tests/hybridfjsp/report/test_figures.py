from dataclasses import replace
from xml.dom import minidom

import matplotlib as mpl
import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text

import hybridfjsp as hf
from hybridfjsp.report.figures import lettering
from hybridfjsp.report.saving import write_figure
from tests.hybridfjsp.report import press_shop
from tests.hybridfjsp.report.fronts import EMPTY, FROM_ELSEWHERE, INSTANT, RESULT, SHOP, B, flow_line
from tests.hybridfjsp.report.tuesday import ELSEWHERE, TWO_PLANS
from tests.validation.shift_shop import TROUBLED, TROUBLED_PLAN


@pytest.fixture
def ax():
    return Figure((11, 4), layout="constrained").add_subplot()


def line(ax, label):
    (found,) = [line for line in ax.lines if line.get_label() == label]
    return found.get_xydata().tolist()


def keys(ax):
    return {text.get_text() for text in ax.get_legend().get_texts()}


def named(name):
    shop = hf.Instance([hf.Machine(name)], [hf.Job(name, [hf.Operation([hf.Mode(name, 1)])])], units=hf.Units(name))
    return hf.Result(replace(shop, name=name), [hf.Schedule([hf.ScheduledOperation(name, 1, name, "1", 0, 1)])])


def test_the_front_and_its_bounds(ax):
    assert hf.plot_front(RESULT, ax=ax) is ax
    assert [line(ax, label) for label in ("proven optimal", "recommended", "schedule")] == [
        [[6, 40]],
        [[8, 36]],
        [[28, 30]],
    ]
    assert line(ax, "lower bound on energy") == [[5, 40], [6, 40], [8, 30], [28, 25]]


def test_a_bound_on_the_quantity_across_reaches_down(ax):
    front = [replace(RESULT.front[0], front_bound=5.5), replace(RESULT.front[1], front_bound=5)]
    hf.plot_front(replace(RESULT, front=front, objectives=("tardiness", "makespan")), ax=ax)
    assert line(ax, "lower bound on makespan") == [[5.5, 1], [5.5, 1], [5, 3]]


def test_a_front_without_figures_on_other_axes(ax):
    hf.plot_front(replace(FROM_ELSEWHERE, objectives=("tardiness", "makespan")), ax=ax)
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("Makespan (h)", "Tardiness (h)")
    assert line(ax, "schedule") == [[8, 3], [6, 1]]


def test_bars_lie_at_their_times_and_the_faster_is_taller(ax):
    hf.plot_gantt(RESULT, ax=ax)
    (bars,) = [collection for collection in ax.collections if collection.get_gid() == "operations"]
    boxes = [path.get_extents() for path in bars.get_paths()]
    assert [(box.x0, box.x1, round(box.y0 + box.height / 2)) for box in boxes] == [(1, 5, 0), (6, 8, 1), (5, 7, 0)]
    assert boxes[2].height > boxes[0].height


@pytest.mark.parametrize(
    ("by", "expected"),
    [("machine", {"maintenance", "its window to start", "setup", "closed"}), ("job", {"trip", "due", "late"})],
)
def test_each_chart_has_its_marks_and_dates_and_a_whole_legend(ax, by, expected):
    hf.plot_gantt(SHOP, RESULT.front[2], by=by, critical=True, ax=ax).figure.draw_without_rendering()
    assert keys(ax) >= {*expected, "critical path", "speed slow"}
    assert {label.get_text(): label.get_position()[0] for label in ax.get_xticklabels()}["Tue 05 Jan"] == 18
    assert all(ax.figure.bbox.contains(*corner) for corner in ax.get_legend().get_window_extent().corners())


def test_the_graph_has_every_task_and_points_to_the_right(ax):
    hf.plot_graph(RESULT, ax=ax)
    assert sorted(text.get_text() for text in ax.texts) == ["1", "1", "1", "2", "end", "start"]
    assert all(start[0] < end[0] for start, end in (arrow._posA_posB for arrow in ax.patches))
    assert B in [text.get_text() for text in ax.findobj(Text)]


@pytest.mark.parametrize("name", ["$x^2$", r"_$\frac$"])
def test_dollar_signs_stay_text(tmp_path, name):
    with mpl.rc_context({"svg.fonttype": "none"}):
        (path,) = hf.write(named(name), tmp_path / "sheet.svg")
    picture = path.read_text()
    assert picture.count(f">{name}</text>") == 7  # three rows, three keys and a bar
    assert "<tspan" not in picture  # which is how mathematics is set


@pytest.mark.parametrize("suffix", [".svg", ".pdf", ".html"])
def test_control_characters_in_names_and_units_leave_a_file_readable(tmp_path, suffix):
    odd = "\x00\x08\x1b\x7f\ufffe\uffff"
    machine, job, speed = (f"{letter}{odd}x" for letter in "MJS")
    jobs = [hf.Job(job, [hf.Operation([hf.Mode(machine, 2, 1, speed), hf.Mode(machine, 3, 1)])], due=1)]
    shop = hf.Instance([hf.Machine(machine)], jobs, name=f"a{odd}b", units=hf.Units(f"t{odd}t", f"p{odd}p"))
    plan = hf.Schedule([hf.ScheduledOperation(job, 1, machine, speed, 0, 2)])
    (path,) = hf.write(hf.Result(shop, [plan]), tmp_path / f"plan{suffix}")  # a missing letter would be a warning
    if suffix == ".pdf":
        assert path.read_bytes().rstrip().endswith(b"%%EOF")
    else:
        assert not set(odd) & set(path.read_text(encoding="utf-8"))
    if suffix == ".svg":
        assert minidom.parse(str(path)).documentElement.tagName == "svg"


def test_chinese_names_find_a_font(tmp_path, recwarn):
    if not any("CJK" in font for font in lettering.literal()["fontfamily"]):
        pytest.skip("no Noto CJK font is installed")
    write_figure(named("驱动轴"), tmp_path / "jobs.pdf", "jobs")
    assert (list(recwarn), b"CJK" in (tmp_path / "jobs.pdf").read_bytes()) == ([], True)


def test_letters_without_a_font_give_one_warning(tmp_path, monkeypatch):
    monkeypatch.setattr(lettering, "_installed_fallbacks", list)
    with pytest.warns(hf.InputWarning, match="no installed font") as caught:
        write_figure(named("驱动轴"), tmp_path / "jobs.png", "jobs")
    assert len(caught) == 1


@pytest.mark.parametrize(("result", "figure"), [(INSTANT, None), (flow_line(30, 10), "graph")])
def test_the_smallest_and_a_large_shop(tmp_path, recwarn, result, figure):
    (path,) = write_figure(result, tmp_path / "sheet.png", figure)
    assert (path.read_bytes()[1:4], list(recwarn)) == (b"PNG", [])


def test_what_cannot_be_drawn_is_refused_and_leaves_no_file(tmp_path, ax):
    with pytest.raises(hf.NoScheduleError, match="fits nowhere"):
        hf.write(EMPTY, tmp_path / "sheet.png")
    broken = replace(RESULT, front=[RESULT.front[0], hf.Schedule(RESULT.front[1].operations[1:])])
    with pytest.raises(hf.InputError, match="schedule 2 is invalid"):
        hf.write(broken, tmp_path / "report.html")
    with pytest.raises(hf.InputError, match="a shop and a schedule"):
        hf.plot_gantt(SHOP, ax=ax)
    assert list(tmp_path.iterdir()) == []


def test_a_false_figure_is_not_repeated(tmp_path):
    boastful = hf.Result(SHOP, [replace(RESULT.front[0], energy=1)])
    with pytest.warns(hf.InputWarning, match="the true ones are shown"):
        (path,) = hf.write(boastful, tmp_path / "report.html")
    assert "uses 40 kWh" in path.read_text()
    assert "It is proven" not in path.read_text()


@pytest.mark.parametrize("by", ["machine", "job"])
def test_a_replan_marks_its_time(ax, by):
    hf.plot_gantt(replace(RESULT, now=2.5), by=by, ax=ax)
    assert ([time for time, _ in line(ax, "re-planned")], "now" in keys(ax)) == ([2.5, 2.5], True)


def test_a_paused_operation_is_drawn_only_where_it_works():
    ax = hf.plot_gantt(TROUBLED, TROUBLED_PLAN, ax=Figure().subplots())
    (bars,) = (collection for collection in ax.collections if collection.get_gid() == "operations")
    assert [tuple(path.vertices[:2, 0]) for path in bars.get_paths()] == [(2, 3), (6, 8), (48, 55), (73, 76)]


def test_the_past_pins_waits_and_typed_steps_are_drawn(ax):
    hf.plot_gantt(ELSEWHERE, by="job", ax=ax)
    assert keys(ax) >= {"running", "pinned", "wait", "now", "Old mill"}
    ax.clear()
    hf.plot_gantt(ELSEWHERE, ax=ax)
    assert [label.get_text() for label in ax.get_yticklabels()] == ["Lathe 1", "Lathe 2", "Mill", "Old mill"]
    assert "WO-1·20" in {text.get_text() for text in ax.findobj(lettering.BarLabel)}


def test_moves_are_an_axis_and_long_times_are_hours(ax):
    hf.plot_front(TWO_PLANS, ax=ax)
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("Tardiness (h)", "Moves")
    assert (line(ax, "recommended"), line(ax, "schedule")) == ([[0, 3]], [[6.5, 2]])


def spans_of(ax, gid):
    (bars,) = (bars for bars in ax.collections if bars.get_gid() == gid)
    return [(path.vertices[0][0], path.vertices[1][0]) for path in bars.get_paths()]


def test_pools_show_when_they_are_full_and_work_pauses_with_its_people():
    ax = hf.plot_gantt(press_shop.RESULT, by="resource", ax=Figure().add_subplot())
    assert [label.get_text() for label in ax.get_yticklabels()] == ["Setter (1)", "Fitter (2)", "held by", ""]
    assert spans_of(ax, "all in use") == [(160, 180), (230, 240), (300, 410)]
    assert sorted(spans_of(ax, "operations")) == [(10, 130), (160, 220), (230, 240), (300, 410)]


def test_vehicles_show_loaded_and_empty_trips():
    ax = hf.plot_gantt(press_shop.RESULT, by="vehicle", ax=Figure().add_subplot())
    assert spans_of(ax, "loaded") == [trip[-2:] for trip in press_shop.TOURS]
    assert spans_of(ax, "empty") == [(130, 140), (390, 400), (140, 150)]
    with pytest.raises(hf.InputError, match="no vehicles"):
        hf.plot_gantt(RESULT, by="vehicle")
