"""Dispatch rules against orders worked out by hand, and walks against the rule checker and the exact method."""

import pytest

import hybridfjsp as hf
from hybridfjsp.heuristics.local import walker
from tests.random_shops import random_shop


def one_machine():
    """All but the first wait by the time that it is done."""
    rows = (("first", 10, 0, 500, 1), ("A", 5, 4, 12, 1), ("B", 1, 3, 400, 1), ("C", 9, 2, 300, 1), ("D", 4, 1, 13, 9))
    jobs = [hf.Job(name, [hf.Operation([hf.Mode("M", time)])], *rest) for name, time, *rest in rows]
    return hf.Instance([hf.Machine("M")], jobs)


@pytest.mark.parametrize(
    ("rule", "order"), [("edd", "ADCB"), ("spt", "BDAC"), ("fifo", "DCBA"), ("mwkr", "CADB"), ("atcs", "DACB")]
)
def test_a_textbook_rule_gives_its_order(rule, order):
    result = hf.solve(one_machine(), method="dispatch", objectives="tardiness", parameters={"rule": rule})
    assert [row.job for row in sorted(result.recommended.operations, key=lambda row: row.start)] == ["first", *order]


def test_an_unknown_rule_is_named():
    with pytest.raises(hf.InputError, match='no rule "edt"; did you mean "edd"'):
        hf.solve(one_machine(), method="dispatch", parameters={"rule": "edt"})


@pytest.mark.parametrize("pause", [False, True])
def test_hybrid_starts_from_the_best_rule_and_improves_on_it(pause):
    plant = hf.generate_plant(150, pause=pause, weights=True, seed=2)
    options = {"objectives": "tardiness", "iterations": 10}
    edd, best = (hf.solve(plant, method="dispatch", parameters={"rule": rule}, **options) for rule in ("edd", "best"))
    assert hf.solve(plant, **options).recommended.tardiness < best.recommended.tardiness <= edd.recommended.tardiness


@pytest.mark.parametrize("window", [4, 200])
def test_walks_nearly_always_find_the_least_tardiness(monkeypatch, window):
    monkeypatch.setattr(walker, "_LEAST_WINDOW", window)
    monkeypatch.setattr(walker, "_WINDOW_PER_MACHINE", 0)
    shops = (random_shop(seed, jobs=4, calendar=True) for seed in range(40))
    exact = (hf.solve(shop, method="exact", objectives="tardiness") for shop in shops if shop.has_due_dates)
    optima = [result for result in exact if result.status == "optimal" and result.recommended.tardiness]
    options = {"objectives": "tardiness", "iterations": 20, "parameters": {"cp_sat": False}}
    ours = [hf.solve(result.instance, **options).recommended.tardiness for result in optima]
    assert len(optima) >= 15
    assert sum(found > result.recommended.tardiness for found, result in zip(ours, optima, strict=True)) <= 2
