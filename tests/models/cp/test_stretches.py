from dataclasses import replace

import pytest

import hybridfjsp as hf
from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.bounds.proven import Bounds
from hybridfjsp.models.cp.prover import Prover
from hybridfjsp.models.cp.stretches import Stretches
from hybridfjsp.models.search import Search
from hybridfjsp.models.ticks.plan import ENERGY, MAKESPAN, TARDINESS, Goal
from hybridfjsp.models.ticks.tick_shop import TickShop
from tests.random_shops import POLICIES


def new_search(shop, goal):
    return Search(shop, [], goal, Budget(60), Bounds(shop), workers=2)


@pytest.mark.parametrize("seed", range(3))
def test_stretches_fill_and_prove_the_front_that_single_questions_give(seed, monkeypatch):
    """From its two ends and some points just above it."""
    for name in ("_GAPS_TO_FILL", "_GAPS_TO_PROVE"):
        monkeypatch.setattr(f"hybridfjsp.models.cp.stretches.{name}", 1 + seed)
    goal = Goal((TARDINESS if seed % 2 else MAKESPAN, ENERGY))
    instance = hf.generate(3, 2, 2, speeds=2, due_dates=True, seed=seed)
    jobs = [replace(job, due=job.due // 2) for job in instance.jobs]
    shop = TickShop(replace(instance, jobs=jobs, idle_policy=POLICIES[seed % 3]))
    truth = Prover(new_search(shop, goal)).settle([], Budget(60))
    assert len(truth) > 3
    search = new_search(shop, goal)
    poor = [replace(plan, energy=plan.energy + 1) for plan in truth[1:-1:3]]
    front = Stretches(search, [truth[0], truth[-1], *poor]).settle(search.budget)
    assert list(map(goal.point, front)) == list(map(goal.point, truth))
    assert all(search.bounds.is_optimal(goal, plan) for plan in front[1:-1])
    assert not any(search.bounds.proves(plan.values) for plan in truth)
