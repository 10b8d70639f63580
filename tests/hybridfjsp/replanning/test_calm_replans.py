"""Which moves a re-plan makes. One machine, so that every order can be tried."""

import random
from dataclasses import replace
from itertools import accumulate, pairwise, permutations
from types import SimpleNamespace

import pytest

import hybridfjsp as hf
from hybridfjsp.models.basics import budget
from hybridfjsp.replanning.fronts import with_recommended
from hybridfjsp.replanning.replanned_work import ReplannedWork


def one_machine(times, dues):
    jobs = [hf.Job(f"J{n}", [hf.Operation([hf.Mode("M", t)])], due=dues[n]) for n, t in enumerate(times)]
    return hf.Instance([hf.Machine("M")], jobs)


def as_listed(shop):
    times = [job.operations[0].modes[0].time for job in shop.jobs]
    spans = pairwise([0, *accumulate(times)])
    rows = [hf.ScheduledOperation(job.name, 1, "M", "1", *span) for job, span in zip(shop.jobs, spans, strict=True)]
    return hf.Result(shop, [hf.Schedule(rows)], objectives=["tardiness"])


@pytest.mark.parametrize("seed", range(5))
def test_the_front_against_moves_is_that_of_trying_every_order(seed):
    chance = random.Random(seed)
    times, dues = ([chance.randint(1, most) for _ in range(6)] for most in (9, 20))
    points = set()
    for order in permutations(range(6)):
        ends = accumulate(times[job] for job in order)
        late = sum(max(0, end - dues[job]) for job, end in zip(order, ends, strict=True))
        points.add((late, sum(before != job - 1 for before, job in pairwise((-1, *order)))))
    front = sorted(p for p in points if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in points))
    shop = one_machine(times, dues)
    result = hf.replan(shop, as_listed(shop), 0, objectives="tardiness,moves", time_limit=60)
    assert [(schedule.tardiness, schedule.moves) for schedule in result.front] == front
    assert result.status == "optimal"


def test_a_small_gain_moves_nothing_but_is_told():
    shop = one_machine([101, 100, 100], [0, 0, 0])
    calm, free = (hf.replan(shop, as_listed(shop), 0, free=free, iterations=20) for free in (False, True))
    assert (calm.recommended.tardiness, calm.recommended.moves, calm.status) == (603, 0, "feasible")
    assert not calm.recommended.proven
    assert (calm.stats["free_tardiness"], calm.stats["free_moves"]) == (601, 2)
    assert (free.recommended.tardiness, free.recommended.moves, free.status) == (601, 2, "optimal")


@pytest.mark.parametrize(("stage", "free"), [("steadied", True), ("_with_calm_plan", False)])
def test_the_seconds_count_what_follows_the_search(monkeypatch, stage, free):
    clock, run_stage = SimpleNamespace(monotonic=lambda: 0), getattr(ReplannedWork, stage)

    def taking_seven_seconds(*arguments):
        clock.monotonic = lambda: 7
        return run_stage(*arguments)

    monkeypatch.setattr(budget, "time", clock)
    monkeypatch.setattr(ReplannedWork, stage, taking_seven_seconds)
    shop = one_machine([9, 1], [0, 0])
    assert hf.replan(shop, as_listed(shop), 0, free=free, iterations=5).stats["seconds"] == 7


def test_a_clear_gain_is_taken():
    shop = one_machine([100, 1, 1], [200, 0, 0])
    assert hf.replan(shop, as_listed(shop), 0, iterations=20).recommended.tardiness == 3


def test_moves_alone_put_a_rush_order_last():
    shop = one_machine([5, 5], [10, 10])
    rushed = one_machine([5, 5, 1], [10, 10, 0])
    (schedule,) = hf.replan(rushed, as_listed(shop), 0, objectives="moves", iterations=20).front
    assert (schedule.moves, schedule.operations[-1].start) == (0, 10)


@pytest.mark.parametrize(("size", "ends"), [(1, [3]), (2, [1, 3]), (3, [1, 3, 4]), (4, [1, 2, 3, 4])])
def test_the_calm_plan_counts_towards_the_front_size(size, ends):
    first, second, calm, last = (hf.Schedule([], makespan=end, energy=10 - end) for end in (1, 2, 3, 4))
    result = with_recommended(hf.Result(one_machine([1], [0]), [first, second, last]), calm, size)
    assert ([schedule.makespan for schedule in result.front], result.recommended) == (ends, calm)


@pytest.mark.parametrize("weights", [None, (0.9, 0.1)])
def test_a_thinned_front_against_moves_keeps_the_recommended_plan(weights):
    shop = one_machine([1000, *[1] * 44], [2000, *[44] * 44])  # too large for proofs
    options = {"objectives": "tardiness,moves", "method": "dispatch", "iterations": 2, "workers": 1}
    (schedule,) = hf.replan(shop, as_listed(shop), 0, front_size=1, weights=weights, **options).front
    assert schedule.tardiness == 0


@pytest.mark.parametrize(("objectives", "moves"), [("tardiness,moves", 2), ("moves,tardiness", 0)])
def test_weights_are_in_the_order_of_the_objectives_also_with_moves(objectives, moves):
    shop = one_machine([100, 1], [200, 0])
    result = hf.replan(shop, as_listed(shop), 0, objectives=objectives, weights=(0.9, 0.1), iterations=5)
    assert result.recommended.moves == moves


def test_only_a_replan_counts_moves():
    shop = one_machine([1], [0])
    with pytest.raises(hf.InputError, match="only replan"):
        hf.solve(shop, objectives="tardiness,moves")
    assert hf.solve(replace(shop, objectives="tardiness,moves"), iterations=1).objectives == ("tardiness",)


@pytest.mark.parametrize("objectives", ["tardiness", "makespan,energy", "tardiness,energy"])
def test_an_unchanged_plant_keeps_every_start(objectives):
    plant = hf.generate_plant(20, machines=5, pause=True, seed=3)
    first = hf.solve(plant, objectives=objectives, iterations=60)
    again = hf.replan(plant, first, 1500, iterations=10, seed=1, front_size=2)
    assert again.recommended.operations == first.recommended.operations
    assert again.recommended.moves == 0


@pytest.mark.parametrize("objectives", ["tardiness", "tardiness,energy"])  # nothing draws power
def test_work_does_not_wait_at_a_broken_machine_just_because_it_is_not_due(objectives):
    step = hf.Operation([hf.Mode("A", 10), hf.Mode("B", 11)])
    shop = hf.Instance([hf.Machine("A"), hf.Machine("B")], [hf.Job("J", [step], release=5, due=1000)])
    first = hf.solve(shop, objectives=objectives, iterations=5)
    broken = replace(shop, maintenance=[hf.Maintenance("A", 0, 0, 500)])
    plan = hf.replan(broken, first, 0, iterations=5).recommended
    assert (first.recommended.operations[0].machine, plan.operations[0].machine, plan.makespan) == ("A", "B", 16)


def test_a_proof_that_gets_nowhere_ends_with_its_iterations(monkeypatch):
    asked = []

    def no_better(search, former, limits, hint, budget):
        asked.append(hint or asked[-1])
        return asked[-1], True

    monkeypatch.setattr("hybridfjsp.models.cp.moves.fewest_moves", no_better)
    monkeypatch.setattr("hybridfjsp.models.bounds.proven.Bounds.proves", lambda *_: False)
    shop = one_machine([5, 1, 1], [20, 1, 2])
    result = hf.replan(shop, as_listed(shop), 0, objectives="tardiness,moves", method="dispatch", iterations=2)
    assert (len(asked), result.status) == (5, "feasible")


@pytest.mark.parametrize("objectives", ["tardiness,energy", "energy,tardiness"])
def test_two_weights_still_serve_where_nothing_draws_power(objectives, tmp_path):
    shop, options = one_machine([3, 1], [9, 0]), {"objectives": objectives, "weights": (0.3, 0.7), "iterations": 2}
    result = hf.replan(shop, hf.solve(shop, **options), 0, **options)
    hf.write(result, tmp_path / "report.html")
    assert (result.status, result.recommended.tardiness, len(result.objectives)) == ("optimal", 1, 2)
