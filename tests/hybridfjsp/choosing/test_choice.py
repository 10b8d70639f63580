from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import hybridfjsp as hf
from hybridfjsp.choosing.choice import DEFAULT_WEIGHTS
from hybridfjsp.cli import run
from tests.hybridfjsp.report.fronts import EMPTY, FROM_ELSEWHERE, INSTANT, RESULT

THREE = [[0.5, 0.6, 0.8], [0.4, 0.5, 0.7], [0.2, 0.3, 0.5]]
CIRCULAR = [[0.5, 0.9, 0.1], [0.1, 0.5, 0.9], [0.9, 0.1, 0.5]]


@pytest.fixture
def saved(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return str(hf.write(RESULT, "result.json")[0])


def test_the_weights_of_the_paper():
    experts = [[[0.5, entry], [1 - entry, 0.5]] for entry in (0.6, 0.7, 0.4)]
    assert [hf.fuzzy_weights(matrix) for matrix in experts] == [(0.55, 0.45), (0.60, 0.40), (0.45, 0.55)]
    assert [round(weight, 4) for weight in hf.fuzzy_weights(*experts)] == [0.5333, 0.4667]
    assert hf.fuzzy_weights(0.6, 0.7, 0.4) == DEFAULT_WEIGHTS


@pytest.mark.parametrize("kind", [list, np.array, pd.DataFrame])
def test_three_objectives_by_hand(kind):
    """The rows add up to 1.9, 1.6 and 1.0. Each gains 3/2 - 1 and is divided by 3 × 2."""
    assert hf.fuzzy_weights(kind(THREE)) == pytest.approx([2.4 / 6, 2.1 / 6, 1.5 / 6])


def test_an_index_of_exactly_a_tenth_passes():
    assert hf.fuzzy_weights([[0.5, 0.9], [1 - 0.9, 0.5]]) == (0.7, 0.3)


@pytest.mark.parametrize(
    ("judgment", "words"),
    [
        (CIRCULAR, "consistency test, with an index of 0.2667.*row 1, column 2"),  # equal weights: 6 × 0.4 / 9
        ([[0.5, 0.6], [0.6, 0.5]], "add up to 1; make the second 0.4"),
        ([[0.6, 0.6], [0.4, 0.5]], "with itself"),
        ([[0.5, 3], [1 / 3, 0.5]], "row 1, column 2 is"),
        ([0.6, 0.4], "square matrix"),
        (float("nan"), "from 0.1 to 0.9"),
        (THREE, "one size"),
    ],
)
def test_a_bad_judgment_is_named(judgment, words):
    with pytest.raises(hf.InputError, match=f"judgment 2.*{words}"):
        hf.fuzzy_weights(0.6, judgment)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"weights": (0.7, 0.3)}, 1),  # sums 0.3, 0.7 / 11 + 0.18 and 0.7
        ({"weights": (0.7, 0.3), "max_makespan": 8}, 0),  # scaled over the two that remain: 0.3 and 0.7
        ({"weights": np.array([1, 9])}, 2),
        ({"weights": (1, 0), "max_energy": 36}, 1),
        ({"weights": (0, 1), "max_tardiness": 2}, 0),
    ],
)
def test_limits_come_first_and_the_front_is_kept(options, expected):
    assert hf.choose(RESULT, **options) == replace(RESULT, recommended_index=expected)
    assert hf.choose(FROM_ELSEWHERE, **options).recommended.makespan == RESULT.front[expected].makespan


def test_weights_follow_the_order_of_the_objectives():
    assert hf.choose(replace(RESULT, objectives=("energy", "tardiness")), weights=(0.9, 0.1)).recommended.energy == 30


def test_what_cannot_be_chosen():
    with pytest.raises(hf.NoScheduleError, match=r"least energy on the front with an end up to .* 14:00 is 36, past"):
        hf.choose(RESULT, max_makespan=8, max_energy=35)
    with pytest.raises(hf.NoScheduleError, match="fits nowhere"):
        hf.choose(EMPTY)
    for options in ({"weights": "ab"}, {"weights": 1}, {"max_energy": -1}, {"max_tardiness": 0}):
        with pytest.raises(hf.InputError):
            hf.choose(INSTANT, **options)


def test_choosing_again_from_a_file(saved, capsys):
    Path("experts.csv").write_text("# planning\n0.5,0.1\n0.9,0.5\n\n0,5;0,2\n0,8;0,5\n0.3\n")
    assert run(["choose", saved, "--judgment", "experts.csv", "-o", "again.json", "--report", "again.html"]) == 0
    assert "0.3500 and 0.6500" in capsys.readouterr().err
    assert hf.read_result("again.json").recommended_index == 2
    assert "takes 1 d 4 h" in Path("again.html").read_text()
    assert run(["choose", saved, "--max-makespan", "5"]) == 1


def test_the_report_command(saved):
    assert run(["report", saved, "--schedule", "1"]) == 0
    assert "It is the fastest plan found. Against the plan of least energy" in Path("result.html").read_text()
    assert run(["report", saved, "--figure", "front", "-o", "front.PDF"]) == 0
    assert Path("front.PDF").read_bytes().startswith(b"%PDF")


def test_the_plan_of_another_solver_gets_its_figures(saved):
    hf.write(FROM_ELSEWHERE, "plan.csv")
    assert list(pd.read_csv("plan-front.csv")["kWh"]) == [30, 36, 40]
    assert [len(pd.read_csv(f"plan-{name}.csv")) for name in ("trips", "maintenance")] == [1, 1]


def test_solve_writes_a_report(saved):
    assert run(["solve", "tiny", "--method", "imod-gwo", "--iterations", "1", "--report", "tiny.html"]) == 0
    assert "The recommended plan takes" in Path("tiny.html").read_text()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("solve demo --report nowhere/plan.html", "does not exist"),
        ("solve demo --report plan.txt", "end the name in .html"),
        ("solve demo --output plan.jpg", ".png, .svg, .pdf"),
        ("solve demo --judgment 0.6 --weights 1,1", "give one of them"),
        ("choose result.json --judgment 0.5,0.9,0.1;0.1,0.5,0.9;0.9,0.1,0.5", "consistency test"),
        ("choose result.json --judgment 0.5,0.6,0.8;0.4,0.5,0.7;0.2,0.3,0.5", "a front has two"),
        ("choose result.json --judgment experts.txt", "no such file"),
        ("choose result.json --judgment result.json", "line 1"),
        ("choose result.json -o result.json", "own input"),
        ("report result.json --schedule 4", "1 to 3"),
        ("report result.json --figure machine -o a.png", 'did you mean "machines"'),
        ("report result.json --figure front", "a figure is a picture"),
    ],
)
def test_refusals_come_before_any_work(saved, capsys, arguments, words):
    assert run(arguments.split()) == 2
    out, message = capsys.readouterr()
    assert (out, words in message, list(Path().iterdir())) == ("", True, [Path(saved)])


def test_a_judgment_with_a_decimal_comma(saved, capsys):
    assert run(["choose", saved, "--judgment", "0,6"]) == 0
    assert "0.5500 and 0.4500" in capsys.readouterr().err


def test_a_file_that_cannot_be_written_does_not_cost_the_others(saved, capsys, monkeypatch):
    def replace_all_but_the_workbook(partial, target, former=Path.replace):
        if target.suffix == ".xlsx":
            raise PermissionError(13, "It is open in another program")
        return former(partial, target)

    monkeypatch.setattr(Path, "replace", replace_all_but_the_workbook)
    assert run(["choose", saved, "-o", "plan.xlsx", "-o", "plan.html"]) == 2
    assert (Path("plan.xlsx").exists(), Path("plan.html").exists()) == (False, True)
    told = capsys.readouterr().err
    assert ("Saved plan.html" in told, "plan.xlsx: It is open" in told) == (True, True)
