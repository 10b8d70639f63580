from dataclasses import replace
from functools import partial

import pytest

import hybridfjsp as hf
from hybridfjsp.cli import run
from hybridfjsp.models.shop.links import feeders

ALL = {"assemblies": 3, "operators": 4, "setters": 2, "crew": 1, "vehicles": 3}
SHOP = partial(hf.generate, 12, 10, 3, families=3, due_dates=True)
PLANT = partial(hf.generate_plant, 12, machines=9, breaks=True)


@pytest.mark.parametrize("make", [SHOP, PLANT])
def test_each_option_adds_its_rule_and_keeps_the_routes(make):
    plain, shop = make(seed=3), make(seed=3, **ALL)
    assert [(pool.name, pool.capacity) for pool in shop.resources] == [("Operator", 4), ("Setter", 2), ("Crew", 1)]
    assert [len(parts) for parts in feeders(shop.jobs).values()] == [2, 2, 2]
    assert {tuple(machine.setup_needs.items()) for machine in shop.machines} == {(("Setter", 1),)}
    assert {tuple(task.needs.items()) for task in shop.maintenance} == {(("Crew", 1),)}
    assert shop.transport.vehicles == 3
    assert 0 < shop.transport.empty_power < shop.transport.power
    dues = {job.name: job.due for job in shop.jobs}
    assert all(dues[part] < dues[whole] for (whole, _), parts in feeders(shop.jobs).items() for part, _ in parts)
    for job, before in zip(shop.jobs, plain.jobs, strict=True):
        expected = [replace(step, needs={"Operator": 1}) for step in before.operations]
        assert [replace(step, after=()) for step in job.operations] == expected
    assert (shop.setups, shop) == (plain.setups, make(seed=3, **ALL))


@pytest.mark.parametrize("make", [SHOP, PLANT])
def test_one_crew_can_keep_every_window(make):
    for seed in range(8):
        shop, free = make(seed=seed, crew=1), 0
        for task in sorted(shop.maintenance, key=lambda task: task.earliest_start):
            starts = (
                (max(begin, free, task.earliest_start), end) for begin, end in shop.open_periods(task.machine, 10**5)
            )
            start = next(start for start, end in starts if start + task.duration <= end)
            assert start <= task.latest_start
            free = start + task.duration


@pytest.mark.parametrize(
    ("options", "message"),
    [({"assemblies": 2}, "give at most 1"), ({"setters": 1}, "setters need setups"), ({"crew": -1}, "crew is -1")],
)
def test_faults(options, message):
    with pytest.raises(hf.InputError, match=message):
        hf.generate(5, 3, 2, **options)


def test_the_command_makes_such_a_plant(tmp_path):
    flags = [f"--{name}={count}" for name, count in ALL.items()]
    assert run(["generate", "--plant", "--orders=12", *flags, "-o", str(tmp_path / "plant.xlsx")]) == 0
    shop, expected = hf.read(tmp_path / "plant.xlsx"), hf.generate_plant(12, **ALL)
    assert shop == expected
