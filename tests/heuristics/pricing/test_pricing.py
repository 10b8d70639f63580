from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

import hybridfjsp as hf
from hybridfjsp.heuristics.pricing.bounding import tighten
from hybridfjsp.heuristics.pricing.starts import mode_starts
from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.bounds.proven import Bounds
from hybridfjsp.models.search import Search
from hybridfjsp.models.shop.parts import WHEN_CLOSED
from hybridfjsp.models.ticks.plan import ENERGY, MAKESPAN, OBJECTIVES, TARDINESS, Goal, Plan
from hybridfjsp.models.ticks.tick_shop import TickShop
from tests.brute_force import all_points, pareto_front, tiny_shop
from tests.false_proofs import false_proofs
from tests.random_shops import random_shop


@pytest.mark.parametrize("seed", range(42))
def test_no_bound_rules_out_a_schedule(seed):
    assert false_proofs(seed) == []


def queue(times, **job):
    """Jobs of one operation, which all want machine A."""
    return [hf.Job(f"J{n}", [hf.Operation([hf.Mode("A", time)])], **job) for n, time in enumerate(times)]


def tightened(instance, objectives, *plans):
    shop = TickShop(instance)
    search = Search(shop, [], Goal(objectives), Budget(), Bounds(shop))
    tighten(search, [Plan(None, None, None, *values) for values in plans], Budget(None, 100_000))
    return search.bounds


def test_prices_find_smiths_order():
    """By weight over time, the jobs end at 1, 4, 6 and 11."""
    jobs = [replace(job, weight=w) for job, w in zip(queue([1, 3, 2, 5], due=0), (4, 7, 3, 2), strict=True)]
    instance, least = hf.Instance([hf.Machine("A")], jobs), 4 * 1 + 7 * 4 + 3 * 6 + 2 * 11
    assert tightened(instance, (TARDINESS,), (11, 0, 99)).least(TARDINESS) == least


def test_a_machine_idles_between_a_deadline_and_a_release():
    """To end by 11, the first job is on A from 0 to 1 and the second from 10 to 11."""
    first = hf.Job("first", [hf.Operation([hf.Mode("A", 1)]), hf.Operation([hf.Mode("B", 10)])])
    instance = hf.Instance([hf.Machine("A", 1), hf.Machine("B")], [first, *queue([1], release=10)])
    bounds = tightened(instance, (MAKESPAN, ENERGY), (11, 20, 0))
    assert [bounds.energy(makespan) for makespan in (11, 20)] == [9, 0]


def test_a_machine_idles_until_a_job_returns_however_much_time_there_is():
    """A idles for 10. With prices for time alone, the job would spread over its 20 starts and seem to fill A."""
    steps = [hf.Operation([hf.Mode(machine, time)]) for machine, time in (("A", 1), ("B", 10), ("A", 1))]
    instance = hf.Instance([hf.Machine("A", 1), hf.Machine("B")], [hf.Job("J", steps)])
    assert 8 <= tightened(instance, (MAKESPAN, ENERGY), (31, 20, 0)).energy(31) <= 10


def test_a_changeover_that_cannot_be_avoided_delays_the_queue():
    setups = [hf.Setup(before, after, 2) for before in (None, "J0", "J1") for after in ("J0", "J1") if before != after]
    instance = hf.Instance([hf.Machine("A")], queue([1, 1], due=0), setups=setups)
    assert tightened(instance, (TARDINESS,), (6, 0, 20)).least(TARDINESS) == 3 + 6


@pytest.mark.parametrize("objectives", list(permutations(OBJECTIVES, 2)))
def test_each_point_is_bounded_in_its_second_objective(objectives):
    shops = (tiny_shop(seed, effort=5_000, trade_off=True) for seed in range(50))
    shop = next(s for s in shops if s.has_due_dates and len(pareto_front(all_points(s), objectives)) > 1)
    truth = pareto_front(all_points(shop), objectives)
    rough = hf.solve(shop, objectives=objectives, method="dispatch", iterations=1)
    for schedule in rough.front:
        first = getattr(schedule, objectives[0])
        assert schedule.front_bound <= min(second for value, second in truth if value <= first)
    exact = hf.solve(shop, objectives=objectives, method="exact", iterations=100)
    assert [schedule.front_bound for schedule in exact.front] == [second for _, second in truth]


@pytest.mark.parametrize("seed", range(1, 30, 2))
def test_start_ranges_hold_exactly_the_starts_that_the_calendar_allows(seed):
    shop, horizon = TickShop(random_shop(seed, calendar=True)), 40
    modes = np.arange(len(shop.modes))
    ranges, first, last = mode_starts(shop, modes, np.zeros_like(modes), horizon)
    for mode in modes:
        machine, rule = shop.availability[shop.mode_machine[mode]], WHEN_CLOSED[shop.mode_rule[mode]]
        time = int(shop.mode_time[mode])
        allowed = {
            (t, machine.end(rule, t, time)) for t in range(horizon + 1) if machine.first_start(rule, t, time) == t
        }
        found = {(t, t + span) for low, high, span in ranges[first[mode] : last[mode]] for t in range(low, high + 1)}
        assert found == {(start, end) for start, end in allowed if end <= horizon}
