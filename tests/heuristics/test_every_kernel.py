"""Each method on shops so small that the kernels can also run as plain Python. All three checks judge the plans."""

import os
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest

import hybridfjsp as hf
from hybridfjsp.heuristics.branching import window_search, windows
from hybridfjsp.heuristics.kernels.compiling import kernel
from hybridfjsp.heuristics.local import effort, front_search, makespan_search, walk_search, walker
from hybridfjsp.heuristics.pricing import bounding, climbing
from hybridfjsp.replanning import calming
from hybridfjsp.solving import assembling, bounding_time
from tests.false_proofs import false_proofs
from tests.heuristics.branching.test_branching import hold_against_cp_sat, plain_shop
from tests.random_shops import POLICIES, random_shop


@pytest.fixture(autouse=True)
def _no_time_for_prices(monkeypatch):
    monkeypatch.setattr(bounding_time, "_LEAST_MICROSECONDS", 1)


def awkward_shop(seed):
    calendar = seed >= 3
    shops = (
        random_shop(
            100 * seed + n, 5, 3, 3, 5, POLICIES[seed % 3], setups=seed % 2, calendar=calendar, orders=seed in (1, 2, 5)
        )
        for n in range(100)
    )
    return next(shop for shop in shops if shop.operation_count >= 8 and len(shop.machines) > 1 and shop.has_due_dates)


def assert_valid(shop, result):
    assert result.front
    assert all(hf.validate(shop, schedule) for schedule in (result.front[0], result.front[-1]))


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("objectives", ["makespan", "makespan,energy", "tardiness,energy", "makespan,tardiness"])
def test_local_search(monkeypatch, seed, objectives):
    monkeypatch.setattr(effort, "SWEEPS_PER_ITERATION", 10)
    monkeypatch.setattr(front_search, "_LEAST_NODES_PER_RUN", 100)
    monkeypatch.setattr(makespan_search, "_PATIENCE_PER_NODE", (1, 1))
    monkeypatch.setattr(walk_search, "_LEAST_MOVES_PER_PASS", 20)
    monkeypatch.setattr(walker, "_LEAST_WINDOW", 2 + 20 * (seed % 2))
    monkeypatch.setattr(walker, "_WINDOW_PER_MACHINE", 1)
    shop = awkward_shop(seed)
    assert_valid(shop, hf.solve(shop, objectives=objectives, iterations=5, parameters={"cp_sat": False}))


def test_walks_with_queues_and_runs_of_one_family():
    plant = hf.generate_plant(10, machines=3, families=2, pause=True, seed=1)
    plant = replace(plant, jobs=[replace(job, due=job.release) for job in plant.jobs])
    walked, by_rule = (
        hf.solve(plant, objectives="tardiness", iterations=2, **options)
        for options in ({"parameters": {"cp_sat": False}}, {"method": "dispatch"})
    )
    assert hf.validate(plant, walked.recommended)
    assert walked.recommended.tardiness < by_rule.recommended.tardiness


@pytest.mark.parametrize(("seed", "method"), list(enumerate(["imod-gwo", "mo-jaya", "mowpa", "nsga2"])))
def test_population_methods(seed, method):
    shop, options = awkward_shop(seed), {"method": method, "iterations": 8, "parameters": {"population": 10}}
    first = hf.solve(shop, **options)
    assert_valid(shop, hf.solve(shop, warm_start=first, max_makespan=first.recommended.makespan, **options))


def with_pins_that_hold(shop, every):
    """Pinned to the starts of a plan that is in no hurry."""
    plan = hf.solve(shop, method="dispatch", objectives="energy", iterations=1).recommended
    pins = {row[:2]: hf.Pin(start=row.start) for row in plan.operations[1::every]}
    jobs = [
        replace(job, operations=[replace(op, pin=pins.get((job.name, n))) for n, op in enumerate(job.operations, 1)])
        for job in shop.jobs
    ]
    return replace(shop, jobs=jobs)


@pytest.mark.parametrize("seed", [0, 1, 4, 5])
@pytest.mark.parametrize("method", ["hybrid", "dispatch", "nsga2"])
def test_searches_keep_pinned_starts(monkeypatch, seed, method):
    monkeypatch.setattr(effort, "SWEEPS_PER_ITERATION", 10)
    monkeypatch.setattr(front_search, "_LEAST_NODES_PER_RUN", 100)
    monkeypatch.setattr(walk_search, "_LEAST_MOVES_PER_PASS", 20)
    monkeypatch.setattr(assembling, "look_again", lambda *_: [])  # so that CP-SAT cannot step in
    shop = with_pins_that_hold(awkward_shop(seed), 4)
    parameters = {"hybrid": {"cp_sat": False}, "nsga2": {"population": 4}}.get(method)
    objectives = "makespan,energy" if seed % 2 else "tardiness"
    assert_valid(shop, hf.solve(shop, method=method, objectives=objectives, iterations=3, parameters=parameters))


def linked_shop(seed):
    rules = {"orders": True, "assembly": True, "resources": True, "vehicles": seed != 1, "calendar": True}
    for number in range(1000 * seed, 1000 * seed + 1000):
        with suppress(hf.InputError):
            shop = random_shop(number, 5, 3, 3, 5, POLICIES[seed % 3], setups=True, **rules)
            fits = shop.operation_count >= 8 and len(shop.machines) > 1 and shop.has_due_dates and shop.maintenance
            if fits and (shop.transport.vehicles or 2) > 1 and hf.solve(shop, method="dispatch", iterations=1).front:
                return shop
    raise LookupError(seed)


@pytest.mark.parametrize("seed", range(4))
def test_searches_take_assembly_pools_and_vehicles(monkeypatch, seed):
    monkeypatch.setattr(effort, "SWEEPS_PER_ITERATION", 12)
    monkeypatch.setattr(walk_search, "_LEAST_MOVES_PER_PASS", 20)
    monkeypatch.setattr(assembling, "look_again", lambda *_: [])
    shop, alone = linked_shop(seed), {"parameters": {"cp_sat": False}, "iterations": 10}
    shop = with_pins_that_hold(shop, 7) if seed == 3 else shop
    first = hf.solve(shop, objectives="makespan,energy" if seed % 2 == 0 else "tardiness,energy", **alone)
    assert_valid(shop, first)
    monkeypatch.setattr(calming, "_PROVABLE", 0)
    assert_valid(shop, hf.replan(shop, first, 0, objectives="energy,moves", **alone))
    assert_valid(shop, hf.solve(shop, method="nsga2", iterations=3, parameters={"population": 8}))


def test_calm_walks_buy_less_tardiness_with_each_move(monkeypatch):
    monkeypatch.setattr(effort, "SWEEPS_PER_ITERATION", 60)
    monkeypatch.setattr(walker, "_LEAST_WINDOW", 20)
    plant = hf.generate_plant(10, machines=3, families=2, pause=True, seed=1)
    plant = replace(plant, jobs=[replace(job, due=job.release) for job in plant.jobs])
    first = hf.solve(plant, method="dispatch", objectives="tardiness", parameters={"rule": "mwkr"})
    front = hf.replan(plant, first, 0, method="dispatch", objectives="moves,tardiness", iterations=4).front
    assert (front[0].moves, len(front) > 2) == (0, True)
    assert all(hf.validate(plant, schedule) for schedule in front)


@pytest.mark.parametrize("shop", [hf.generate(2, 2, 2, speeds=2, seed=1), plain_shop(1), plain_shop(5)])
def test_branch_and_bound(monkeypatch, shop):
    monkeypatch.setattr(windows, "_WIDTH", 9)
    monkeypatch.setattr(window_search, "_WORK_WITHOUT_SAMPLES", 2)
    monkeypatch.setattr(window_search, "_SAMPLED", (2, 2))
    hold_against_cp_sat(shop)


def _past_the_end(items):
    return items[len(items)]


@pytest.mark.skipif(not os.environ.get("NUMBA_BOUNDSCHECK"), reason="only where NUMBA_BOUNDSCHECK is set")
def test_bounds_checks_take_effect_in_kernels():
    with pytest.raises(IndexError):
        kernel(_past_the_end)(np.zeros(3))


@pytest.mark.parametrize(
    ("seed", "objectives"),
    [(0, "makespan,energy"), (1, "makespan,tardiness"), (2, "tardiness,energy"), (3, "energy")],
)
def test_priced_bounds(monkeypatch, seed, objectives):
    """`solve` refuses a result in which a bound passes a plan."""
    monkeypatch.setattr(bounding_time, "_LEAST_MICROSECONDS", 50_000)
    monkeypatch.setattr(climbing, "_MOST_STEPS", 2)
    monkeypatch.setattr(bounding, "_MOST_SLOPES", 2)
    shop = awkward_shop(seed)
    assert_valid(shop, hf.solve(shop, objectives=objectives, method="dispatch", iterations=1))


@pytest.mark.parametrize("seed", [3, 5, 9])
def test_prices_prove_nothing_false(seed):
    assert false_proofs(seed, steps=4) == []
