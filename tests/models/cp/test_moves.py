import random
from itertools import product

import numpy as np
import pytest

import hybridfjsp as hf
from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.bounds.proven import Bounds
from hybridfjsp.models.cp.moves import fewest_moves
from hybridfjsp.models.search import Search
from hybridfjsp.models.shop.moves import moved
from hybridfjsp.models.ticks.places import Places
from hybridfjsp.models.ticks.plan import Goal, Plan
from hybridfjsp.models.ticks.tick_shop import NEVER, Decisions
from hybridfjsp.solving.open_work import OpenWork

LONGEST = 4


def small_work(chance):
    def operation():
        return hf.Operation([hf.Mode(name, chance.randint(0, 2)) for name in chance.choice(["A", "A", "B", "AB"])])

    jobs = [hf.Job("K", [operation(), operation()]), hf.Job("J", [operation()], release=1), hf.Job("L", [operation()])]
    return OpenWork(hf.Instance([hf.Machine("A"), hf.Machine("B")], jobs))


def all_plans(work):
    shop, no_tasks = work.shop, np.zeros(0, np.int64)
    for mode in map(np.array, product(*map(shop.modes_of, range(4)))):
        for start in product(*(range(LONGEST + 1 - time) for time in shop.mode_time[mode])):
            if start[0] <= start[1] and (plan := work.plan(Decisions(mode, np.array(start), no_tasks))):
                yield plan


@pytest.mark.parametrize("seed", range(8))
def test_the_fewest_moves_are_those_of_brute_force(seed):
    chance = random.Random(seed)
    work = small_work(chance)
    shop, plans = work.shop, list(all_plans(work))
    search = Search(shop, [[], []], Goal(), Budget(60), Bounds(shop))
    schedules = [plan.to_schedule(shop) for plan in plans]
    for new in (None, chance.randrange(4)):
        mode = np.array([chance.choice(shop.modes_of(operation)) for operation in range(4)])
        start = np.array([chance.randrange(3) for _ in range(4)])
        rows = Plan(mode, start, np.zeros(0, np.int64), 0, 0, 0).to_schedule(shop).operations
        before = hf.Schedule([row for operation, row in enumerate(rows) if operation != new])
        machine = np.where(np.arange(4) == new, -1, shop.mode_machine[mode])
        former = Places.of(machine, start, shop.ends(mode, start))
        moves = [len(moved(before, schedule)) for schedule in schedules]
        for limit in range(1, LONGEST + 1):
            within = [(count, plan) for count, plan in zip(moves, plans, strict=True) if plan.makespan <= limit]
            hint = within[0][1] if within and seed % 2 else None
            plan, proven = fewest_moves(search, former, (limit, NEVER, NEVER), hint, Budget(60))
            assert proven
            assert plan is None or plan.makespan <= limit
            found = plan and len(moved(before, plan.to_schedule(shop)))
            assert found == min((count for count, _ in within), default=None)
