"""Indicators, rank tests and table formats against cases worked by hand."""

import csv
import io
from itertools import combinations

import numpy as np
import pandas as pd
import pytest

from hybridfjsp.experiments import indicators, orthogonal, rank_tests, table_text, variants
from hybridfjsp.experiments.design import Design, Run, Settings, Shop
from hybridfjsp.experiments.entrants import Entrant
from hybridfjsp.experiments.measures import measure

A = np.array([[0.0, 10], [4, 4], [10, 2]])
B = np.array([[0.0, 10], [4, 7], [7, 5], [10, 0]])
BEST = np.array([[0.0, 10], [4, 4], [10, 0]])


def test_indicators():
    assert indicators.pooled([A, B]).tolist() == BEST.tolist()
    assert (indicators.coverage(A, B), indicators.coverage(B, A), indicators.coverage(A, A)) == (2 / 4, 1 / 3, 0)
    assert [indicators.igd(front, BEST) for front in (A, B)] == pytest.approx([2 / 3, 3 / 3])
    assert [indicators.error_rate(front, BEST) for front in (A, B)] == pytest.approx([1 / 3, 2 / 4])
    assert indicators.response_value(B, BEST) == 2 / 3
    assert indicators.hypervolume(indicators.scaled(A, B)) == pytest.approx(0.4 * 0.1 + 0.6 * 0.7 + 0.1 * 0.9)


def tables_of(fronts, objectives=("makespan", "energy")):
    design = Design(Settings("compare", None, 1, 0, 1), [Shop("s", None, objectives)], [Entrant("a", "a")], 2)
    records = {
        Run(0, ord(name), run): {"shop": "s", "name": name, "run": run, "seed": run, "points": points}
        for (name, run), points in fronts.items()
    }
    return measure(design, records)


def test_avg_rv_pools_each_run_by_itself_and_the_others_pool_all():
    tables = tables_of({("a", 1): A, ("a", 2): [[5, 5]], ("b", 1): B, ("b", 2): [[6, 6]]})
    summary = tables["summary"]
    assert summary["avg_rv"].tolist() == pytest.approx([(2 / 3 + 1) / 2, (2 / 3 + 0) / 2])
    assert summary["er"].tolist() == pytest.approx([(1 / 3 + 1) / 2, (2 / 4 + 1) / 2])
    assert tables["runs"]["hypervolume"][0] == pytest.approx(0.55 / 0.57)
    assert tables["coverage"]["c"].tolist() == pytest.approx([3 / 5, 1 / 3])
    assert tables["pooled"].loc[0, ["makespan", "energy"]].tolist() == [4, 4]


def test_one_objective():
    runs = tables_of({("a", 1): [[40]], ("b", 1): [[50]], ("c", 1): [[45]]}, ("makespan",))["runs"]
    assert runs["hypervolume"].tolist() == pytest.approx([1, 0.1 / 1.1, 0.6 / 1.1])
    assert runs["igd"].tolist() == pytest.approx([0, 1, 0.5])


def test_holm():
    assert rank_tests.holm([0.04, 0.01, 0.03, 0.5]).tolist() == pytest.approx([0.09, 0.04, 0.09, 0.5])


def test_five_runs_above_five_others_have_two_chances_in_252():
    values = {"a": range(10, 15), "b": range(5), "c": range(10, 15)}
    runs = pd.DataFrame(
        [{"shop": "s", "method": name, "hypervolume": v, "igd": -v} for name, own in values.items() for v in own]
    )
    table = rank_tests.tests_by_shop(runs, list(combinations("abc", 2)))
    assert table["p_holm"].tolist() == pytest.approx([3 * 2 / 252, 1, 3 * 2 / 252] * 2)
    assert table["verdict"].tolist() == ["better", "undecided", "worse"] * 2


def test_six_wins_on_six_shops_have_two_chances_in_64():
    rows = [(shop, name, value, -value) for shop in range(6) for name, value in (("a", 2.0 + shop), ("b", 1.0))]
    summary = pd.DataFrame(rows, columns=["shop", "method", "hypervolume", "igd"])
    table = rank_tests.tests_over_shops(summary, [("b", "a")])
    assert table[["wins", "losses", "p_holm", "verdict"]].to_numpy().tolist() == [[0, 6, 2 / 64, "worse"]] * 2


def test_the_array_is_orthogonal_and_finds_a_planted_effect():
    settings = orthogonal.settings_of(None)
    for one, other in combinations(orthogonal.LEVELS, 2):
        assert len({(setting.parameters[one], setting.parameters[other]) for setting in settings}) == 25
    assert [settings[9].parameters[name] for name in orthogonal.LEVELS] == [100, 0.6, 0.6, 0.1]
    rows = [("s", each.name, run, each.parameters["max_avoidance"], 0.5) for each in settings for run in range(5)]
    runs = pd.DataFrame(rows, columns=["shop", "method", "run", "rv", "hypervolume"])
    ranges = orthogonal.tuning_tables(runs, settings)["ranges"]
    assert ranges["range"].tolist() == pytest.approx([0, 0, 0.4, 0, 0, 0, 0, 0])
    assert ranges.loc[ranges["p_holm"] < 0.05, ["parameter", "best_level"]].to_numpy().tolist() == [
        ["max_avoidance", 1]
    ]


def test_the_ablation_finds_planted_effects():
    entrants = variants.variants()
    assert len({tuple(each.parameters.values()) for each in entrants}) == 16
    gain = {each.name: 0.2 * each.parameters["init"] - 0.1 * each.parameters["mut"] for each in entrants}
    rows = [("s", name, run, run + value) for name, value in gain.items() for run in range(9)]
    parts = variants.effects_of_parts(pd.DataFrame(rows, columns=["shop", "method", "run", "hypervolume"]))
    assert parts["gain"].tolist() == pytest.approx([0.2, 0, -0.1, 0])
    assert parts["verdict"].tolist() == ["better", "undecided", "worse", "undecided"]


def test_names_stay_text():
    table = pd.DataFrame({"shop": ["=1+1", "a|b\n<i>*c*", r"[5%_\x]"], "igd": [-0.123456789, np.nan, 1e-9]})
    assert list(csv.reader(io.StringIO(table_text.to_csv(table))))[1] == ["'=1+1", "-0.123456789"]
    assert table_text.to_markdown(table).splitlines()[3] == r"| a\|b \<i\>\*c\* |  |"
    assert table_text.to_latex(table).splitlines()[6] == r"{[}5\%\_\textbackslash{}x{]} & 0.0000 \\"
