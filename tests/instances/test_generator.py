import hashlib
import json

import pytest

import hybridfjsp as hf
from hybridfjsp.io.classic.reading import parse_classic
from hybridfjsp.io.json.instance import instance_to_document
from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.cp.task_order import order_tasks
from hybridfjsp.models.ticks.tick_shop import TickShop


@pytest.mark.parametrize(
    ("name", "size", "fingerprint"),
    [
        ("demo", (8, 28, 7), "3f032400e3ca"),
        ("tiny", (3, 6, 3), "afafdfcbd2c6"),
        ("small", (10, 50, 6), "d4dd861b421c"),
        ("medium", (20, 200, 10), "b0ce2d9c9482"),
        ("large", (50, 500, 20), "61b05c541d2d"),
        ("huge", (250, 5000, 50), "d67ad5c0d382"),
    ],
)
def test_bundled_shops_never_change(name, size, fingerprint):
    """Figures measured on them would lose their meaning."""
    shop = hf.read(name)
    assert (len(shop.jobs), shop.operation_count, len(shop.machines)) == size
    assert hashlib.sha256(json.dumps(instance_to_document(shop)).encode()).hexdigest()[:12] == fingerprint


def test_the_seed_decides_the_shop():
    assert hf.generate(4, 3, 2, seed=1) == hf.generate(4, 3, 2, seed=1)
    assert hf.generate(4, 3, 2, seed=1).jobs != hf.generate(4, 3, 2, seed=2).jobs


@pytest.mark.parametrize(("machines", "maintained"), [(1, 1), (10, 3), (20, 6)])
def test_three_machines_in_ten_get_maintenance_that_can_be_done(machines, maintained):
    for seed in range(20):
        shop = hf.generate(1 + seed % 4, machines, 1 + seed % 3, seed=seed)
        assert sum(map(bool, order_tasks(TickShop(shop), Budget(30)))) == maintained


def test_extending_keeps_routes_and_trips_and_makes_speed_cost_energy():
    classic = parse_classic("1 2 1\n1 1 2 12\n0 2\n3 0\n")
    levels = set()
    for seed in range(20):
        shop = hf.extend(classic, seed=seed)
        modes = shop.jobs[0].operations[0].modes
        assert [(mode.machine, mode.time) for mode in modes] == [("M2", time) for time in (12, 6, 3, 2.4)[: len(modes)]]
        energies = [mode.time * mode.power for mode in modes]
        assert energies == sorted(set(energies))
        assert shop.transport.times == classic.transport.times
        levels.add(len(modes))
    assert levels == {2, 3, 4}


def test_extending_never_overwrites_powers():
    with pytest.raises(hf.InputError, match="would be lost"):
        hf.extend(hf.read("demo"))
