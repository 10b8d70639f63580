import json

import pytest

import hybridfjsp as hf
from hybridfjsp.heuristics.kernels.compiling import on_compilation
from hybridfjsp.heuristics.sweep import annealing
from hybridfjsp.heuristics.tabu import stepping as tabu
from hybridfjsp.methods.hybrid import Hybrid
from tests.brute_force import all_points, pareto_front, tiny_shop


def points(result):
    return [(schedule.makespan, schedule.energy) for schedule in result.front]


@pytest.mark.parametrize("seed", range(12))
def test_tiny_fronts_are_those_of_brute_force_and_proven(seed):
    shop = tiny_shop(seed)
    result = hf.solve(shop, objectives="makespan,energy", time_limit=60)
    assert (result.method, result.status) == ("hybrid", "optimal")
    assert points(result) == pareto_front(all_points(shop))


def test_published_tiny_fronts(data):
    for name, front in json.loads((data / "exact" / "fronts.json").read_text()).items():
        result = hf.solve(hf.read(data / "exact" / f"{name}.json"), time_limit=60)
        assert (result.status, points(result)) == ("optimal", [tuple(point) for point in front])


@pytest.mark.parametrize(("name", "makespan"), [("mk03", 204), ("mk08", 523), ("mk09", 307), ("mk14", 694)])
def test_published_makespans_meet_the_bound(data, name, makespan):
    result = hf.solve(hf.read(data / "classic" / f"{name}.txt"), iterations=300)
    assert (result.status, result.recommended.makespan) == ("optimal", makespan)


@pytest.mark.parametrize("objectives", ["makespan", "energy", "makespan,energy"])
def test_a_seed_and_iterations_give_one_result_on_any_number_of_workers(objectives):
    one, two = (hf.solve(hf.read("small"), objectives=objectives, iterations=20, seed=5, workers=n) for n in (1, 2))
    assert one.front == two.front


def test_the_front_dominates_that_of_imod_gwo():
    shop = hf.read("medium")
    ours, theirs = (points(hf.solve(shop, method=method, iterations=100)) for method in ("hybrid", "imod-gwo"))
    assert all(any(a <= makespan and b <= energy for a, b in ours) for makespan, energy in theirs)


def test_limits_aim_the_search():
    shop = hf.read("medium")
    middle = hf.solve(shop, iterations=60).recommended
    frugal = hf.solve(shop, objectives="energy", max_makespan=middle.makespan, iterations=200).recommended
    fast = hf.solve(shop, objectives="makespan", max_energy=middle.energy, iterations=200).recommended
    assert max(frugal.makespan, fast.makespan) <= middle.makespan
    assert max(frugal.energy, fast.energy) <= middle.energy


@pytest.mark.skipif(not hasattr(tabu.tabu_steps, "signatures"), reason="the compiler is switched off")
@pytest.mark.parametrize("objectives", ["makespan", "energy", "makespan,energy", "tardiness", "tardiness,energy"])
@pytest.mark.parametrize("shifts", [0, 2])
def test_nothing_is_left_to_compile_inside_the_time_limit(monkeypatch, objectives, shifts):
    compiled, run = [], Hybrid.run

    def watched_run(method, search):
        with on_compilation(lambda: compiled.append(True)):
            return run(method, search)

    monkeypatch.setattr(Hybrid, "run", watched_run)
    hf.solve(hf.generate_plant(25, shifts=shifts), objectives=objectives, max_makespan=40_000, iterations=5)
    assert compiled == []
    assert (
        max(len(kernel.signatures) for kernel in (tabu.tabu_steps, annealing.anneal)) <= 2
    )  # with calendars, and without


@pytest.mark.parametrize("limits", [{}, {"max_makespan": 1000}])  # without tabu search, and after it
def test_the_fast_end_of_a_small_front_gets_the_bound_of_cp_sat(monkeypatch, limits):
    monkeypatch.setattr(f"hybridfjsp.methods.hybrid._FAST_END_{'PROOF_' * bool(limits)}SHARE", 0.99)
    shop = hf.generate(6, 4, 4, speeds=2, seed=1)
    fastest = hf.solve(shop, method="exact", objectives="makespan", time_limit=60)
    result = hf.solve(shop, time_limit=60, iterations=500, **limits)
    assert result.bounds["makespan"] == result.front[0].makespan == fastest.recommended.makespan
    assert hf.solve(shop, iterations=1).bounds["makespan"] < result.bounds["makespan"]


@pytest.mark.parametrize("idle_power", [0, 1])
def test_work_is_put_off_only_where_that_saves_energy(idle_power):
    """A saw that draws idle power makes its two cuts without a gap. Nothing else gains by waiting."""
    times = {"Long": [("Mill", 20), ("Saw", 1)], "Early": [("Saw", 1)], "Side": [("Drill", 1), ("Mill", 1)]}
    jobs = [hf.Job(name, [hf.Operation([hf.Mode(*step)]) for step in steps]) for name, steps in times.items()]
    shop = hf.Instance([hf.Machine("Mill"), hf.Machine("Saw", idle_power), hf.Machine("Drill")], jobs)
    plan = hf.solve(shop, iterations=5, parameters={"cp_sat": False}).front[0]
    starts = {(row.job, row.machine): row.start for row in plan.operations}
    assert (plan.makespan, starts["Early", "Saw"], starts["Side", "Drill"]) == (21, 19 * idle_power, 0)
