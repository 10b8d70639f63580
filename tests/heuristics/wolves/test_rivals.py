import pytest

import hybridfjsp as hf
from hybridfjsp.heuristics.plans.decoder import decode_plan
from hybridfjsp.heuristics.wolves.migration import restored, state_of
from hybridfjsp.heuristics.wolves.pack import new_pack, populate
from hybridfjsp.methods import make_method
from hybridfjsp.models.ticks.plan import Goal
from tests.heuristics.chromosomes import assert_valid, prepared
from tests.random_shops import random_shop

SHOP, ORDER, PACKED = prepared(hf.read("small"))
RIVALS = ["nsga2", "mo-jaya", "mowpa"]


def populated(size):
    pack = new_pack(PACKED, Goal(), size, 1)
    populate(PACKED, pack, 1.0, 0)
    return pack


@pytest.mark.parametrize("size", [5, 20])
@pytest.mark.parametrize("name", RIVALS)
def test_generations_keep_wolves_valid_and_improve_the_best(name, size):
    pack = populated(size)
    at_first = pack.score[pack.rows[:size]].min(axis=0)
    make_method(name, {}).advance(PACKED, pack, 100, 0)
    assert sorted(pack.rows) == list(range(len(pack.rows)))
    assert (pack.score[pack.rows[:size]].min(axis=0) < at_first).all()
    for row in pack.rows[:size]:
        assert_valid(SHOP, PACKED, pack.genes[row])
        assert decode_plan(PACKED, pack.genes[row]).values[:2] == tuple(pack.score[row])


# Of 20 wolves in MOWPA: 4 scouts try 4 ways, 16 are summoned and have 2 children, 20 besiege, 2 are renewed.
@pytest.mark.parametrize(("name", "each"), [("nsga2", 20), ("mo-jaya", 40), ("mowpa", 16 + 32 + 20 + 2)])
def test_a_rival_has_one_population(name, each):
    result = hf.solve(random_shop(1), method=name, iterations=7, parameters={"population": 20})
    assert result.stats["evaluations"] == 20 + 7 * each


@pytest.mark.parametrize("name", RIVALS)
@pytest.mark.parametrize("objectives", ["tardiness", "energy,tardiness", "makespan"])
def test_any_objectives_with_setups_due_dates_and_a_limit(name, objectives):
    shop = next(s for s in (random_shop(n, jobs=5, setups=True) for n in range(50)) if s.has_due_dates and s.jobs[3:])
    limit = hf.solve(shop, method=name, iterations=20).front[0].makespan * 1.2
    result = hf.solve(shop, method=name, objectives=objectives, max_makespan=limit, iterations=20)
    assert result.recommended.makespan <= limit
    assert hf.validate(shop, result.recommended)


def test_nsga2_spends_no_evaluation_on_a_copy_of_a_parent():
    pack = populated(20)
    make_method("nsga2", {"crossover_rate": 0.5, "mutation_rate": 0.0}).advance(PACKED, pack, 1, 0)
    assert len({pack.genes[row].tobytes() for row in pack.rows[:40]}) == 40


@pytest.mark.parametrize("name", [*RIVALS, "imod-gwo"])
def test_a_pack_that_has_travelled_goes_on_as_if_it_had_stayed(name):
    method, stayed = make_method(name, {}), populated(20)
    method.advance(PACKED, stayed, 10, 0)
    travelled = restored(PACKED, Goal(), state_of(stayed))
    for pack in (stayed, travelled):
        method.advance(PACKED, pack, 10, 0)
    one, other = state_of(stayed), state_of(travelled)
    assert one.living.genes.tolist() == other.living.genes.tolist()
    assert one.archive.genes.tolist() == other.archive.genes.tolist()
    assert (one.random, one.least, one.evaluations) == (other.random, other.least, other.evaluations)
