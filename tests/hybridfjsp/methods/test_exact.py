import json
import re
from functools import cache
from itertools import combinations, permutations
from random import Random

import pytest

import hybridfjsp as hf
from hybridfjsp.methods import METHODS
from tests.brute_force import all_points, pareto_front, tiny_shop
from tests.random_shops import POLICIES

BOTH = ("makespan", "energy")


@cache
def enumerated(seed):
    shop = tiny_shop(seed, effort=4_000, trade_off=seed % 4 < 3, policy=POLICIES[seed % 3], setups=seed % 2 == 0)
    return shop, pareto_front(all_points(shop))


def exact(shop, objectives=BOTH, **options):
    return hf.solve(shop, method="exact", objectives=objectives, workers=1, **options)


def points(result):
    return [(schedule.makespan, schedule.energy) for schedule in result.front]


def with_trade_off(count):
    seeds = (seed for seed in range(100) if len(enumerated(seed)[1]) > 1)
    return [enumerated(next(seeds)) for _ in range(count)]


@pytest.mark.parametrize("seed", range(18))
def test_front_and_single_objectives_equal_brute_force(seed):
    shop, front = enumerated(seed)
    result = exact(shop)
    assert (points(result), result.status) == (front, "optimal")
    assert all(schedule.proven and schedule.energy_bound == schedule.energy for schedule in result.front)
    for name, best in zip(BOTH, (front[0][0], front[-1][1]), strict=True):
        alone = exact(shop, name)
        assert (getattr(alone.recommended, name), alone.bounds[name], alone.status) == (best, best, "optimal")


@pytest.mark.parametrize("seed", range(30, 39))
def test_fronts_with_calendars_equal_brute_force(seed):
    shop = tiny_shop(seed, effort=4_000, trade_off=True, calendar=True, setups=seed % 2 == 0)
    objectives = list(combinations(("makespan", "tardiness", "energy"), 2))[seed % 3] if shop.has_due_dates else BOTH
    result, front = exact(shop, objectives), pareto_front(all_points(shop), objectives)
    assert [tuple(getattr(schedule, name) for name in objectives) for schedule in result.front] == front
    assert result.status == ("optimal" if front else "infeasible")


def test_limits_cut_the_front():
    for shop, front in with_trade_off(4):
        for at, (makespan, energy) in list(enumerate(front))[:3]:
            assert points(exact(shop, max_makespan=makespan)) == front[: at + 1]
            assert points(exact(shop, max_energy=energy)) == front[at:]
            assert exact(shop, "energy", max_makespan=makespan + 0.01).recommended.energy == energy
            assert exact(shop, "makespan", max_energy=energy + 0.001).recommended.makespan == makespan


@pytest.mark.parametrize("method", METHODS)
def test_every_method_says_which_limit_cannot_be_met(method):
    for shop, front in with_trade_off(2):
        (fastest, dearest), cheapest = front[0], front[-1][1]
        for limits, words, needed in (
            ({"max_makespan": fastest - 0.01}, "no plan ends by", fastest),
            ({"max_energy": cheapest - 0.001}, "no plan takes", cheapest),
            ({"max_makespan": fastest, "max_energy": dearest - 0.001}, "no plan both", dearest),
        ):
            if min(limits.values()) >= 0:
                result = hf.solve(shop, method=method, objectives=BOTH, iterations=5, workers=1, **limits)
                assert (result.status, result.front) == ("infeasible", ())
                assert result.reason.startswith(words)
                assert float(re.search(r"at least ([\d.]+)", result.reason)[1]) == needed


def tasks_fit(tasks):
    def in_turn(order):
        free = 0
        for task in order:
            if free > task.latest_start:
                return False
            free = max(free, task.earliest_start) + task.duration
        return True

    return any(map(in_turn, permutations(tasks)))


@pytest.mark.parametrize("method", METHODS)
def test_every_method_names_a_minimal_maintenance_conflict(method):
    chance, conflicts = Random(1), 0
    job = hf.Job("J", [hf.Operation([hf.Mode("Lathe", 1)])])
    while conflicts < 5:
        starts = [chance.randint(0, 8) for _ in range(5)]
        tasks = [hf.Maintenance("Lathe", at, at + chance.randint(0, 6), chance.randint(1, 4)) for at in starts]
        if not tasks_fit(tasks):
            conflicts += 1
            result = hf.solve(hf.Instance([hf.Machine("Lathe")], [job], maintenance=tasks), method=method)
            named = [tasks[int(number) - 1] for number in re.findall(r"\d+", result.reason)]
            assert result.status == "infeasible"
            assert not tasks_fit(named)
            assert all(map(tasks_fit, combinations(named, len(named) - 1)))


def test_operations_of_time_zero_cannot_skip_the_first_setup():
    jobs = [hf.Job(name, [hf.Operation([hf.Mode("M", 0)], family="a")]) for name in ("J1", "J2")]
    shop = hf.Instance([hf.Machine("M", idle_power=2)], jobs, setups=[hf.Setup(None, "a", 3)])
    assert points(exact(shop)) == [(3, 6)]


@pytest.mark.parametrize("number", range(1, 7))
def test_published_fronts(data, number):
    front = json.loads((data / "exact" / "fronts.json").read_text())[f"tiny{number}"]
    result = hf.solve(hf.read(data / "exact" / f"tiny{number}.json"), method="exact", time_limit=120)
    assert (points(result), result.status) == ([tuple(point) for point in front], "optimal")


@pytest.mark.parametrize("iterations", [1, 3, 8])
def test_a_run_cut_short_claims_only_what_is_true(data, iterations):
    front = [tuple(point) for point in json.loads((data / "exact" / "fronts.json").read_text())["tiny2"]]
    result = exact(hf.read(data / "exact" / "tiny2.json"), iterations=iterations)
    assert result.front
    assert result.status == "feasible" or points(result) == front
    assert all(point in front for point, each in zip(points(result), result.front, strict=True) if each.proven)
    assert result.bounds["makespan"] <= front[0][0]
    assert result.bounds["energy"] <= front[-1][1]
    for schedule in result.front:
        assert not schedule.proven or (schedule.makespan, schedule.energy) in front
        assert schedule.energy_bound <= min(energy for makespan, energy in front if makespan <= schedule.makespan)


@pytest.mark.parametrize(
    ("file", "makespan"),
    [("classic/sfjs10.txt", 516), ("transport/SFJS10.dat", 531), ("maintenance/kacem4x5-pm.json", 12)],
)
def test_published_optima(data, file, makespan):
    result = exact(hf.read(data / file), "makespan", time_limit=120)
    assert (result.recommended.makespan, result.status) == (makespan, "optimal")
