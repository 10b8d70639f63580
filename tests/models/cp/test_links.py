import pytest

from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.cp.model import ShopModel
from hybridfjsp.models.ticks.plan import ENERGY, MAKESPAN, NO_LIMITS, with_limit
from hybridfjsp.models.ticks.tick_shop import NEVER, Decisions
from hybridfjsp.solving.open_work import OpenWork
from tests.brute_force import all_points, pareto_front, tiny_shop

LINKS = ("assembly", "resources", "vehicles")


def kinds_of(seed):
    """Each seed has some kinds of link, and some of the other rules."""
    links = {name: bool((seed % 7 + 1) >> bit & 1) for bit, name in enumerate(LINKS)}
    return links | {"calendar": seed % 2 == 0, "orders": seed % 3 == 0, "pins": seed % 5 == 0, "setups": seed % 4 < 2}


def mixed_shop(seed, effort=3_000, **options):
    return tiny_shop(seed, effort, **kinds_of(seed) | options)


def front_of(work, horizon):
    """From the slow end on, without any bounds. Each plan passes the rule checker with its figures."""
    model, limits, front = ShopModel(work.shop, horizon), NO_LIMITS, []
    while frugal := model.minimise(ENERGY, limits, Budget(60)).plan:
        plan = model.minimise(MAKESPAN, with_limit(limits, ENERGY, frugal.energy), Budget(60), frugal).plan
        assert work.plan(Decisions(plan.mode, plan.start, plan.task_start, plan.trips)).values == plan.values
        front.insert(0, work.shop.scale.values(plan.values)[:2])
        limits = (plan.makespan - 1, NEVER, NEVER)
    return front


@pytest.mark.parametrize("seed", [*range(14), 62, 90])
def test_the_model_has_the_front_of_brute_force(seed):
    shop = mixed_shop(seed, max_makespan=12)
    work = OpenWork(shop)
    assert front_of(work, work.shop.scale.time_limit(12)) == pareto_front(all_points(shop, max_makespan=12))
