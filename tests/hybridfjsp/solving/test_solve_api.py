from dataclasses import replace

import pytest

import hybridfjsp as hf
from hybridfjsp.heuristics.wolves.imod_gwo import ImodGwo
from hybridfjsp.models.search import Outcome

TINY = hf.read("tiny")


def solve(shop=TINY, **options):
    return hf.solve(shop, method="imod-gwo", **{"iterations": 20} | options)


def points(result):
    return [(schedule.makespan, schedule.energy) for schedule in result.front]


def test_the_front_is_valid_sorted_and_the_same_on_two_workers():
    result = solve(workers=1)
    makespans, energies = zip(*points(result), strict=True)
    assert len(makespans) > 3
    assert list(makespans) == sorted(set(makespans))
    assert list(energies) == sorted(set(energies), reverse=True)
    assert all(hf.validate(TINY, schedule) for schedule in result.front)
    assert result.front == solve(workers=2).front
    assert result.to_frame().query("recommended").makespan.tolist() == [result.recommended.makespan]


def test_weights_move_the_recommendation_and_thinning_keeps_the_ends():
    full = points(solve())
    assert solve(weights=(1, 0)).recommended_index == 0
    assert solve(weights=(0, 1)).recommended_index == len(full) - 1
    assert points(solve(front_size=2)) == [full[0], full[-1]]


def test_limits_and_single_objectives():
    full = points(solve())
    limit = full[len(full) // 2][0]
    assert max(points(solve(max_makespan=limit)))[0] <= limit
    assert len(solve(objectives="energy").front) == 1
    impossible = solve(max_makespan=1)
    assert impossible.status == "infeasible"
    with pytest.raises(hf.NoScheduleError, match="no plan ends by 1"):
        _ = impossible.recommended


def test_conflicting_maintenance_is_named():
    result = solve(replace(TINY, maintenance=[hf.Maintenance("M1", 0, 1, 5)] * 2))
    assert (result.status, result.front) == ("infeasible", ())
    assert "maintenance 1 and 2 on M1" in result.reason


def test_a_faulty_method_does_not_get_past_the_checker(monkeypatch):
    run = ImodGwo.run
    monkeypatch.setattr(
        ImodGwo, "run", lambda *given: Outcome([replace(plan, start=plan.start * 0) for plan in run(*given).plans])
    )
    with pytest.raises(RuntimeError, match="invalid schedule"):
        solve()


def test_a_front_worked_by_hand():
    turn = hf.Operation([hf.Mode("Lathe", time=12, power=3), hf.Mode("Lathe", time=6, power=8.5, speed="fast")])
    mill = hf.Operation([hf.Mode("Mill", time=4, power=5)])
    shop = hf.Instance(
        [hf.Machine("Lathe", idle_power=0.8), hf.Machine("Mill")],
        [hf.Job("Shaft", [turn, mill]), hf.Job("Hub", [mill, turn])],
        maintenance=[hf.Maintenance("Lathe", earliest_start=0, latest_start=5, duration=7)],
    )
    # The lathe is maintained from 0 to 7 and then turns two parts, each fast or slowly.
    assert points(hf.solve(shop)) == [(19, 142), (25, 127), (31, 112)]


def test_every_public_name_exists():
    assert [name for name in hf.__all__ if not hasattr(hf, name)] == []
