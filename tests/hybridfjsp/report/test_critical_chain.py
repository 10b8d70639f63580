import pytest

import hybridfjsp as hf
from hybridfjsp.report.critical_chain import critical_chain
from hybridfjsp.report.scene import front_scenes
from tests.hybridfjsp.report.fronts import RESULT
from tests.random_shops import random_shop
from tests.validation.shift_shop import PLANS, TROUBLED, TROUBLED_PLAN, shop


def assert_same_as_the_graph(result):
    assert result.front
    for scene in front_scenes(result):
        path = hf.critical_path(result.instance, scene.schedule)
        assert critical_chain(scene.layout) == ({step.node for step in path}, path.length)


@pytest.mark.parametrize("seed", range(40))
def test_it_is_the_critical_path_of_the_graph(seed):
    instance = random_shop(seed, jobs=6, operations=4, longest=1 + seed % 5)
    assert_same_as_the_graph(hf.solve(instance, method="nsga2", iterations=1, workers=1))


def test_it_passes_through_closed_time():
    assert_same_as_the_graph(RESULT)
    for instance, schedule in [(TROUBLED, TROUBLED_PLAN), *((shop(rule), plan) for rule, plan in PLANS.items())]:
        assert_same_as_the_graph(hf.Result(instance, [schedule]))
