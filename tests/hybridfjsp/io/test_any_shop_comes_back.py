from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
from hypothesis import HealthCheck, Phase, given, settings

import hybridfjsp as hf
from tests.hybridfjsp.io.shop_strategies import ANY_NAME, CELL_NAME, classic_shops, one_table_shops, shops

pytestmark = pytest.mark.filterwarnings("ignore::hybridfjsp.InputWarning")
seeded = settings(
    max_examples=25,
    phases=[Phase.generate],  # shrinking a shop takes minutes
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)


def read_back(shop, name):
    with TemporaryDirectory() as folder:
        hf.write(shop, Path(folder, name))
        return hf.read(Path(folder, name))


@seeded
@given(shops(ANY_NAME))
def test_from_json(shop):
    assert read_back(shop, "shop.json") == shop


@pytest.mark.parametrize("name", ["shop.xlsx", "folder"])
@seeded
@given(shop=shops(CELL_NAME))
def test_from_tables(name, shop):
    assert read_back(shop, name) == shop


@seeded
@given(one_table_shops())
def test_from_one_table(shop):
    assert read_back(shop, "shop.csv") == shop


@seeded
@given(classic_shops())
def test_from_classic_text(shop):
    assert read_back(shop, "shop.fjs") == shop
