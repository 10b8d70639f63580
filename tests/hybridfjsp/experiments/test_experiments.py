import json
import subprocess
import sys
import threading
import time
from dataclasses import replace
from pathlib import Path

import pytest

import hybridfjsp as hf
from hybridfjsp import experiments
from hybridfjsp.cli import run
from hybridfjsp.experiments import plots

SHOP = hf.read("demo")
PLAN = hf.solve(SHOP, method="nsga2", iterations=1).recommended
SAVE_PLOTS = plots.save_plots


@pytest.fixture(autouse=True)
def _in_an_empty_folder_without_plots(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(plots, "save_plots", lambda *_: None)


def compare(methods=("nsga2",), shops=SHOP, **options):
    return experiments.compare(shops, methods, **{"runs": 2, "iterations": 3, "output": "study"} | options)


def saved_runs():
    return {path.name: path.stat().st_mtime_ns for path in Path("study/runs").glob("[!.]*")}


def test_a_run_is_that_of_solve_and_is_saved_with_its_seed_parameters_and_versions():
    compare(seed=5)
    record = json.loads(next(Path("study/runs").glob("demo_nsga2_2_*")).read_text())
    front = hf.solve(SHOP, method="nsga2", iterations=3, seed=6).front
    assert record["points"] == [[schedule.makespan, schedule.energy] for schedule in front]
    assert (record["seed"], record["parameters"]["population"]) == (6, 100)
    assert record["versions"]["hybridfjsp"] == hf.__version__


def test_a_killed_study_goes_on_to_the_tables_of_an_unbroken_one():
    command = ["experiment", "compare", "demo", "--method", "nsga2,mowpa", "--runs", "6", "--iterations", "60", "-o"]
    source = f"import sys; sys.path[:] = {sys.path!r}; from hybridfjsp.cli import main; main()"
    with subprocess.Popen([sys.executable, "-c", source, *command, "study"], stderr=subprocess.DEVNULL) as process:
        while not saved_runs() and process.poll() is None:
            time.sleep(0.002)
        process.kill()
    before = saved_runs()
    assert before
    assert run([*command, "study"]) == run([*command, "unbroken", "--workers", "1"]) == 0
    assert before.items() <= saved_runs().items()
    tables = [path.name for path in Path("unbroken").glob("*.*")]
    assert {"summary.csv", "tests.md", "ranking.tex"} <= set(tables)
    assert all(Path("study", name).read_bytes() == Path("unbroken", name).read_bytes() for name in tables)


def test_ctrl_c_keeps_the_finished_runs():
    def press(progress):
        if progress.done == 2:
            assert progress.seconds_left > 0
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        compare(runs=5, workers=1, progress=press)
    assert len(saved_runs()) == 2


def test_other_settings_are_refused_and_a_changed_shop_or_method_is_kept_apart():
    first = compare()
    for change in ({"iterations": 4}, {"seed": 1}, {"time_limit": 1}, {"threads": 2}):
        with pytest.raises(hf.InputError, match=f"has {next(iter(change))} .* name another folder"):
            compare(**change)
    assert not compare(shops=replace(SHOP, base_power=9)).tables["fronts"].equals(first.tables["fronts"])
    assert not compare({"nsga2": "mowpa"}).tables["fronts"].equals(first.tables["fronts"])
    before = saved_runs()
    assert compare().tables["runs"].equals(first.tables["runs"])
    assert len(compare(runs=3).tables["runs"]) == 3
    assert (len(before), len(saved_runs().items() - before.items())) == (6, 1)


def test_a_foreign_folder_is_left_alone_and_a_damaged_run_is_done_again():
    first = compare()
    with pytest.raises(hf.InputError, match="name a new or empty one"):
        compare(output=".")
    next(Path("study/runs").iterdir()).write_text('{"points": [[1]]')
    with pytest.warns(hf.InputWarning, match="damaged"):
        assert compare().tables["runs"].equals(first.tables["runs"])


def test_own_methods_count_only_with_valid_schedules_and_failures_sink_nothing():
    crammed = [row._replace(start=0, end=row.end - row.start) for row in PLAN.operations]
    methods = {
        "table": lambda instance: PLAN.to_frame(),
        "generator": lambda instance, seed: (PLAN for _ in range(2)),
        "overlaps": lambda instance: hf.Schedule(crammed, PLAN.maintenance),
        "boasts": lambda instance: replace(PLAN, makespan=1),
        "numbers": lambda instance: [(1, 2)],
        "nothing": lambda instance: None,
        "exits": lambda instance: sys.exit(3),
    }
    tables = compare(methods, shops=[SHOP, replace(SHOP, name="twin")], runs=1).tables
    assert set(tables["fronts"]["method"]) == {"table", "generator"}
    assert set(tables["fronts"]["makespan"]) == {PLAN.makespan}
    errors = dict(zip(tables["failures"]["method"], tables["failures"]["error"], strict=True))
    words = {"overlaps": "invalid", "boasts": "states 1", "numbers": "a tuple", "nothing": "no schedule", "exits": "3"}
    assert all(word in errors[name] for name, word in words.items())
    assert tables["ranking"]["method"][:2].isin(["table", "generator"]).all()


def test_an_own_method_has_its_process_to_itself():
    alone, overlaps = threading.Lock(), []

    def method(instance):
        overlaps.append(alone.locked())
        with alone:
            time.sleep(0.02)
        return PLAN

    compare([method], runs=4, workers=4)
    assert overlaps == [False] * 4


def test_a_timed_study_uses_no_more_workers_than_cores():
    with pytest.warns(hf.InputWarning, match="one a core"):
        compare(time_limit=5, workers=256, runs=1)


def test_the_command_reports_a_failure_and_tries_it_again_once_the_file_is_mended(capsys):
    command = ["experiment", "compare", "demo", "--method", "rival.py:solve", "--runs", "1", "--iterations", "1"]
    Path("rival.py").write_text("def solve(instance):\n    print('chatter')\n    return 1 / 0\n")
    assert run(command) == 1
    out, messages = capsys.readouterr()
    assert ("chatter" in out, "rival.py:solve on demo, run 1: ZeroDivisionError" in messages) == (False, True)
    Path("rival.py").write_text(
        "import hybridfjsp as hf\ndef solve(shop, **o): return hf.solve(shop, method='nsga2', **o)"
    )
    assert run(command) == 0
    assert "rival.py:solve" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("words", "mend"),
    [
        (["compare", "demo", "--method", "nsga"], 'did you mean "nsga2"'),
        (["compare", "demo", "--method", "os:getcwd"], "must take the instance"),
        (["compare", "demo", "demo"], "given twice"),
        (["compare", "demo", "--runs", "0"], "1 or more"),
        (["compare", "demo", "--threads", "3", "--workers", "1"], "give it fewer"),
        (["tune", "demo", "--levels", "population=1,2"], "five different ones"),
        (["tune", "demo", "--levels", "mutation_rate=0,1,2,3,4"], "from 0 to 1"),
        (["tune", "demo", "--levels", "size=a"], "five numbers"),
    ],
)
def test_bad_input_is_refused_before_a_folder_is_made(words, mend, capsys):
    assert run(["experiment", *words]) == 2
    assert mend in capsys.readouterr().err
    assert not list(Path().iterdir())


@pytest.mark.parametrize(
    ("study", "rows", "plot"), [(experiments.ablation, 16, "parts"), (experiments.tune, 25, "levels")]
)
def test_ablation_and_tune_draw_their_plots_whatever_the_shop_is_called(study, rows, plot, monkeypatch):
    monkeypatch.setattr(plots, "save_plots", SAVE_PLOTS)
    done = study(replace(SHOP, name="../$\\bad{$ 车间\x1b\uffff"), runs=1, iterations=1, output="study")
    assert not set("\x1b\uffff") & set(Path("study", "summary.tex").read_text(encoding="utf-8"))
    assert len(done.tables["summary"]) == len(saved_runs()) == rows
    assert Path("study", f"{plot}.png").read_bytes().startswith(b"\x89PNG")
    assert Path("study", f"{plot}.tex").exists()


def test_audit_takes_settings(capsys):
    Path("shop.csv").write_text("job,operation,machine,time\nJ,1,M,3\n")
    assert run(["audit", "shop.csv", "--samples", "1", "--setting", "time_unit=min"]) == 0
    assert run(["audit", "shop.csv", "--setting", "time_unit"]) == 2
    assert "NAME=VALUE" in capsys.readouterr().err


def test_a_budget_of_evaluations_is_the_same_work_for_every_method_on_any_number_of_threads():
    methods, budget = ["imod-gwo", "nsga2"], {"iterations": None, "evaluations": 100_000, "runs": 1}
    one, three = (compare(methods, output=f"on-{n}", threads=n, workers=3, **budget).tables for n in (1, 3))
    assert one["runs"]["evaluations"].between(100_000, 160_000).all()
    assert one["fronts"].equals(three["fronts"])


@pytest.mark.parametrize("method", ["hybrid", lambda shop, **options: PLAN])
def test_a_method_that_counts_no_evaluations_is_refused_such_a_budget(method):
    with pytest.raises(hf.InputError, match="cannot keep to a number of evaluations"):
        compare([method], evaluations=1000)
