import pytest

import hybridfjsp as hf
from hybridfjsp.heuristics.plans.decoder import decode_plan
from hybridfjsp.heuristics.wolves.evolution import migrate
from hybridfjsp.heuristics.wolves.imod_gwo import ImodGwo
from hybridfjsp.heuristics.wolves.pack import new_pack, populate
from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.bounds.proven import Bounds
from hybridfjsp.models.search import Search
from hybridfjsp.models.ticks.plan import Goal
from tests.heuristics.chromosomes import assert_valid, prepared

SHOP, ORDER, PACKED = prepared(hf.read("small"))


def run(iterations=20, seed=1, workers=1, **parameters):
    search = Search(SHOP, ORDER, Goal(), Budget(iterations=iterations), Bounds(SHOP), seed, workers)
    return ImodGwo(**{"population": 20} | parameters).run(search)


def front(**options):
    return [(*plan.values, plan.start.tolist()) for plan in Goal().staircase(run(**options).plans)]


def populated(seed):
    pack = new_pack(PACKED, Goal(), 20, seed)
    populate(PACKED, pack, 0.6, 0)
    return pack


def living(pack):
    return [pack.genes[row].tolist() for row in pack.rows[: pack.size]]


def test_a_seed_gives_one_front_on_any_number_of_workers():
    options = {"iterations": 250, "population": 100}  # several slices and migrations
    assert front(workers=1, **options) == front(workers=2, **options) == front(workers=5, **options)
    assert front(seed=1) != front(seed=2)


@pytest.mark.parametrize(
    ("switch", "equivalent"),
    [("init", {"random_share": 1.0}), ("jaya", {"max_avoidance": 0.0}), ("mut", {"mutation_rate": 0.0})],
)
def test_a_switch_takes_out_its_part(switch, equivalent):
    assert front(**{switch: False}) == front(**equivalent) != front()


@pytest.mark.parametrize(("dist", "packs"), [(True, 3), (False, 1)])
def test_each_wolf_of_each_pack_has_two_children_a_generation(dist, packs):
    assert run(iterations=7, dist=dist, mut=False).evaluations == packs * 20 * (1 + 7 * 2)


def test_avoidance_fades_with_the_square_of_the_budget_used():
    def after(method, used):
        pack = populated(1)
        method.advance(PACKED, pack, 5, used)
        return living(pack)

    assert after(ImodGwo(max_avoidance=1.0), 0.5) == after(ImodGwo(max_avoidance=0.75), 0) != after(ImodGwo(), 0)
    assert after(ImodGwo(), 1) == after(ImodGwo(jaya=False), 0)


def test_compiled_generations_keep_wolves_valid_and_improve_the_best():
    pack = populated(1)
    at_first = pack.score[pack.rows[:20]].min(axis=0)
    ImodGwo(mutation_rate=0.5).advance(PACKED, pack, 200, 0)
    assert sorted(pack.rows) == list(range(len(pack.rows)))
    assert (pack.score[pack.rows[:20]].min(axis=0) < at_first).all()
    for row in pack.rows[:20]:
        assert_valid(SHOP, PACKED, pack.genes[row])
        assert decode_plan(PACKED, pack.genes[row]).values[:2] == tuple(pack.score[row])


def test_the_best_of_each_pack_replace_the_worst_of_the_next():
    packs = [populated(seed) for seed in range(3)]
    before = [living(pack) for pack in packs]
    migrate(packs)
    for number, pack in enumerate(packs):
        assert sorted(living(pack)) == sorted([*before[number][:-1], before[number - 1][0]])
