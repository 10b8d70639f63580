"""What the tests of the decoder and the operators share."""

import numpy as np

from hybridfjsp.heuristics.plans.decoder import GENE, MA, OS, SS
from hybridfjsp.heuristics.plans.packed import pack_shop
from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.cp.task_order import order_tasks
from hybridfjsp.models.ticks.tick_shop import TickShop


def prepared(instance):
    """The shop in ticks, the order of its maintenance, and its packed arrays."""
    shop = TickShop(instance)
    order = order_tasks(shop, Budget(30))
    return shop, order, pack_shop(shop, order)


def random_chromosome(shop, packed, chance):
    wolf = np.zeros((3, shop.operation_count), GENE)
    wolf[OS] = chance.sample(shop.operation_job.tolist(), shop.operation_count)
    for operation in range(shop.operation_count):
        mode = chance.choice(shop.modes_of(operation))
        option = np.searchsorted(packed.option_first_mode, mode, "right") - 1
        wolf[MA, operation], wolf[SS, operation] = option, mode - packed.option_first_mode[option]
    return wolf


def modes_of(packed, wolf):
    return (packed.option_first_mode[wolf[MA]] + wolf[SS]).tolist()


def assert_valid(shop, packed, wolf):
    assert sorted(wolf[OS]) == shop.operation_job.tolist()
    for operation, mode in enumerate(modes_of(packed, wolf)):
        assert mode in shop.modes_of(operation)
        assert mode < packed.option_first_mode[wolf[MA, operation] + 1]
