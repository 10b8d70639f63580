from dataclasses import replace

import pytest

import hybridfjsp as hf
from hybridfjsp.cli import run

DAY = 24 * 60


def test_one_seed_gives_one_plant():
    assert hf.generate_plant(20, seed=1) == hf.generate_plant(20, seed=1)
    assert hf.generate_plant(20, seed=1).jobs != hf.generate_plant(20, seed=2).jobs


def test_orders_run_in_cells_at_two_speeds():
    plant = hf.generate_plant(200)
    steps = [step for job in plant.jobs for step in job.operations]
    cells = {frozenset(mode.machine for mode in step.modes) for step in steps}
    assert (len(plant.machines), len(cells), sum(map(len, cells)), len(plant.setups)) == (18, 6, 18, 30)
    assert 4.5 < len(steps) / 200 < 5.5
    for step in steps:
        for normal, fast in zip(step.modes[::2], step.modes[1::2], strict=True):
            assert fast.time < normal.time
            assert fast.time * fast.power > normal.time * normal.power
    assert all(job.due - job.release > sum(step.modes[0].time for step in job.operations) for job in plant.jobs)


@pytest.mark.parametrize(
    ("options", "hours"),
    [
        ({"shifts": 0}, 168),
        ({"shifts": 1}, 40),
        ({}, 80),
        ({"holiday": True}, 64),
        ({"shifts": 3, "breaks": True, "holiday": True}, 4 * 22.5),
    ],
)
def test_the_hours_of_the_first_week(options, hours):
    plant = hf.generate_plant(20, **options)
    assert sum(end - begin for begin, end in plant.open_periods("Saw 1", 7 * DAY)) == hours * 60


def test_only_a_plant_that_pauses_has_operations_longer_than_a_shift():
    def longest(plant):
        return max(mode.time for job in plant.jobs for step in job.operations for mode in step.modes)

    fitting, pausing = (hf.generate_plant(100, shifts=1, breaks=True, pause=pause) for pause in (False, True))
    assert longest(fitting) + max(setup.time for setup in fitting.setups) <= 240
    assert (longest(pausing) > 480, pausing.when_closed) == (True, "pause")


def test_weights_change_nothing_else():
    weighted = hf.generate_plant(40, weights=True)
    assert {job.weight for job in weighted.jobs} == {1, 2, 5}
    assert replace(weighted, jobs=[replace(job, weight=1) for job in weighted.jobs]) == hf.generate_plant(40)


def test_the_smallest_plant():
    assert len(hf.generate_plant(1, machines=1, families=0).machines) == 1


def test_the_command_makes_the_same_plant(tmp_path):
    path = tmp_path / "plant.json"
    assert run(f"generate --plant --orders 20 --shifts 0 --holiday --weights --seed 3 -o {path}".split()) == 0
    assert hf.read(path) == hf.generate_plant(20, shifts=0, holiday=True, weights=True, seed=3)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--holiday", "without --plant"),
        ("--plant --speeds 3", "leave out --speeds"),
        ("--plant tiny", "classic file"),
        ("--plant --shifts 4", "give 0 to 3"),
        ("--plant --shifts 0 --breaks", "breaks are part of shifts"),
        ("--plant --orders 0", "orders is 0"),
    ],
)
def test_options_that_do_not_fit_are_refused(capsys, flags, message):
    assert run(["generate", *flags.split()]) == 2
    assert message in capsys.readouterr().err


@pytest.mark.parametrize("orders", [20, 200])
def test_some_orders_are_late_and_most_are_not(orders):
    plant = hf.generate_plant(orders)
    plan = hf.solve(plant, method="dispatch", objectives="tardiness").recommended
    ends = {row.job: row.end for row in sorted(plan.operations, key=lambda row: row.end)}
    assert 0 < sum(ends[job.name] > job.due for job in plant.jobs) < orders * 0.6
