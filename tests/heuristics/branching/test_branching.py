from dataclasses import replace

import pytest

import hybridfjsp as hf
from hybridfjsp.heuristics.branching import window_search, windows
from hybridfjsp.heuristics.branching.windows import branch, can_branch
from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.bounds.proven import Bounds
from hybridfjsp.models.cp.prover import Prover
from hybridfjsp.models.search import Search
from hybridfjsp.models.ticks.plan import Goal
from hybridfjsp.models.ticks.tick_shop import Decisions
from hybridfjsp.solving.open_work import OpenWork
from tests.random_shops import random_shop


def plain_shop(seed):
    """Times of 0, own setups and fixed downtime are taken out; waits, releases, trips and base power stay."""
    shop = random_shop(seed, jobs=4, machines=4, policy="between_operations", setups=False, orders=seed % 2)

    def step(old):
        return replace(old, setup=0, modes=[replace(mode, time=mode.time or 6) for mode in old.modes])

    jobs = [replace(job, operations=list(map(step, job.operations))) for job in shop.jobs]
    tasks = [task for task in shop.maintenance if task.duration and task.earliest_start < task.latest_start]
    return replace(shop, jobs=jobs, maintenance=tasks)


def new_search(shop):
    return Search(shop, [], Goal(), Budget(3600), Bounds(shop), workers=2)


def hold_against_cp_sat(instance, iterations=None):
    """From two points of the front, each a little worse than it is."""
    work = OpenWork(instance)
    truth, search = Prover(new_search(work.shop)).settle([], Budget(60)), new_search(work.shop)
    assert can_branch(search)
    search.bounds.learn((truth[0].makespan - 1, *Goal().limits[1:]))
    ends = [replace(plan, energy=plan.energy + 5) for plan in (truth[0], truth[len(truth) // 2])]
    front = branch(search, ends, Budget(None, iterations) if iterations else search.budget)
    assert not any(search.bounds.proves(plan.values) for plan in truth)
    if iterations is None:
        assert [plan.values[:2] for plan in front] == [plan.values[:2] for plan in truth]
        assert not search.bounds.open_claims(search.goal, front)
        assert all(work.plan(Decisions(p.mode, p.start, p.task_start)).values == p.values for p in front)


@pytest.mark.parametrize("seed", range(24))
def test_the_front_is_that_of_cp_sat(seed, monkeypatch):
    monkeypatch.setattr(windows, "_WIDTH", (0.05, 0.3, 9)[seed % 3])
    if seed % 4 == 3:
        monkeypatch.setattr(window_search, "_WORK_WITHOUT_SAMPLES", 2)
        monkeypatch.setattr(window_search, "_SAMPLED", (2, 2))
    hold_against_cp_sat(plain_shop(seed))


def test_so_is_that_of_a_shop_with_speeds():
    hold_against_cp_sat(hf.generate(3, 3, 2, speeds=2, seed=1))


@pytest.mark.parametrize(("work", "base_power"), [(5, 0), (40, 2)])
def test_a_search_cut_short_claims_nothing_false(work, base_power, monkeypatch):
    monkeypatch.setattr(window_search, "_WORK_PER_ITERATION", work)
    hold_against_cp_sat(replace(hf.generate(3, 2, 2, speeds=2, seed=2), base_power=base_power), iterations=1)
