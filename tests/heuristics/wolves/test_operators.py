import random
from itertools import combinations

import numpy as np
import pytest

import hybridfjsp as hf
from hybridfjsp.heuristics.kernels.randomness import new_random
from hybridfjsp.heuristics.plans.decoder import MA, OS, SS
from hybridfjsp.heuristics.wolves import operators
from tests.heuristics.chromosomes import assert_valid, modes_of, prepared, random_chromosome
from tests.random_shops import random_shop


class Case:
    def __init__(self, seed, instance):
        self.shop, _, self.packed = prepared(instance)
        chance = random.Random(seed)
        self.one, self.other = (random_chromosome(self.shop, self.packed, chance) for _ in range(2))
        self.random = new_random(seed)
        self.size = self.shop.operation_count
        self.jobs, self.load = np.zeros(self.shop.job_count, int), np.zeros(self.shop.machine_count, int)
        self.segments = [slice(*cuts) for cuts in combinations(range(self.size + 1), 2)]

    def has_least(self, cost, wolf):
        """By operation."""
        modes = modes_of(self.packed, wolf)
        return [cost[mode] == min(cost[self.shop.modes_of(operation)]) for operation, mode in enumerate(modes)]


@pytest.fixture
def cases():
    return [Case(seed, random_shop(seed, jobs=5, operations=4, tasks=0)) for seed in range(80)]


def test_a_random_start_is_valid_and_reaches_every_mode_and_order():
    case = Case(0, hf.generate(2, 3, 2, seed=1))
    modes, orders = set(), set()
    for _ in range(200):
        operators.random_sequence(case.packed, case.random, case.one)
        operators.random_selection(case.packed, case.random, case.one)
        assert_valid(case.shop, case.packed, case.one)
        modes.update(modes_of(case.packed, case.one))
        orders.add(tuple(case.one[OS]))
    assert (len(modes), len(orders)) == (len(case.shop.modes), 6)


def test_global_selection_weighs_the_machines_load_against_energy(cases):
    for case in cases:
        shop = case.shop
        thrift = operators.global_selection(case.packed, case.random, case.one, case.jobs, case.load)
        assert_valid(shop, case.packed, case.one)
        assert sorted(case.jobs) == list(range(shop.job_count))
        modes, load = modes_of(case.packed, case.one), np.zeros_like(case.load)
        for operation in (operation for job in case.jobs for operation in shop.routes[job]):
            totals = {mode: load[shop.mode_machine[mode]] + shop.mode_time[mode] for mode in shop.modes_of(operation)}
            costs = {mode: (1 - thrift) * time + thrift * shop.mode_energy[mode] for mode, time in totals.items()}
            assert costs[modes[operation]] == min(costs.values())
            load[shop.mode_machine[modes[operation]]] = totals[modes[operation]]


def test_local_selection_takes_least_time_or_least_energy_throughout(cases):
    kinds = set()
    for case in cases:
        operators.local_selection(case.packed, case.random, case.one, case.load)
        assert_valid(case.shop, case.packed, case.one)
        kinds.add(tuple(all(case.has_least(cost, case.one)) for cost in (case.shop.mode_time, case.shop.mode_energy)))
    assert kinds - {(True, True)} == {(True, False), (False, True)}


def refilled(keeper, donor, kept):
    others = (job for job in donor if not kept[job])
    return [job if kept[job] else next(others) for job in keeper]


def test_crossover_is_pox_on_the_sequence_and_two_point_on_the_modes(cases):
    mixed = 0
    for case in cases:
        children = np.zeros_like(case.one), np.zeros_like(case.one)
        operators.cross(case.random, case.one, case.other, *children, case.jobs, np.zeros(case.size + 1, int))
        for child, keeper, donor in zip(children, (case.one, case.other), (case.other, case.one), strict=True):
            assert_valid(case.shop, case.packed, child)
            assert child[OS].tolist() == refilled(keeper[OS], donor[OS], case.jobs)
            mixed += all((child[layer] != parent[layer]).any() for parent in (keeper, donor) for layer in (OS, MA))
        assert any(np.array_equal(np.array(children)[:, MA:], swapped(case, cut)) for cut in case.segments)
    assert mixed > 10


def swapped(case, segment):
    parents = np.array([case.one[MA:], case.other[MA:]])
    parents[:, :, segment] = parents[::-1, :, segment].copy()
    return parents


def test_avoidance_reverses_the_worst_order_and_leaves_the_worst_modes(cases):
    for case in cases:
        for before in (case.one, case.other):
            wolf, worst = before.copy(), case.other
            operators.avoid(case.packed, case.random, wolf, worst, case.jobs)
            assert_valid(case.shop, case.packed, wolf)
            assert wolf[OS].tolist() == refilled(before[OS], worst[OS][::-1], case.jobs)
            unlike = (before[MA:] != worst[MA:]).all(axis=0)
            assert (wolf[MA:, unlike] == before[MA:, unlike]).all()
            apart = ((wolf[MA] != worst[MA]) | (np.diff(case.packed.first_option) == 1)) & (
                (wolf[SS] != worst[SS]) | (np.diff(case.packed.option_first_mode)[wolf[MA]] == 1)
            )
            changed = (wolf[MA:] != before[MA:]).any(axis=0)
            assert any(apart[cut].all() and changed[cut].sum() == changed.sum() for cut in case.segments)


def test_mutation_reverses_a_segment_and_speeds_up_a_few_operations(cases):
    reordered = hastened = 0
    for case in cases:
        wolf, old = case.one.copy(), case.one[OS].tolist()
        operators.mutate(case.packed, case.random, wolf, case.load)
        assert_valid(case.shop, case.packed, wolf)
        assert wolf[OS].tolist() in [old[: cut.start] + old[cut][::-1] + old[cut.stop :] for cut in case.segments]
        changed = (wolf[MA:] != case.one[MA:]).any(axis=0)
        assert changed.sum() <= 3
        assert np.array(case.has_least(case.shop.mode_time, wolf))[changed].all()
        reordered += wolf[OS].tolist() != old
        hastened += changed.any()
    assert min(reordered, hastened) > 20
