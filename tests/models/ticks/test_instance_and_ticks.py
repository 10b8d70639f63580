import math
import random
import re
from dataclasses import FrozenInstanceError, replace
from itertools import permutations

import pytest

import hybridfjsp as hf
from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.cp.task_order import MaintenanceConflictError, order_tasks
from hybridfjsp.models.shop.parts import Period
from hybridfjsp.models.ticks.tick_shop import TickShop
from tests.brute_calendar import Timetable


def shop_with(*times, power=0, **parts):
    job = hf.Job("J", [hf.Operation([hf.Mode("M", time, power)]) for time in times])
    return hf.Instance([hf.Machine("M")], [job], **parts)


def test_an_instance_does_not_change_with_the_lists_it_was_built_from():
    tasks, times = [hf.Maintenance("M", 0, 1, 1)], {"Store": {"M": 2}}
    shop = shop_with(1, maintenance=tasks, transport=hf.Transport(times, origin="Store"))
    tasks.clear()
    times["Store"]["M"] = 9
    assert (len(shop.maintenance), shop.transport.time("Store", "M")) == (1, 2)
    assert hash(shop) == hash(replace(shop))
    with pytest.raises(FrozenInstanceError):
        shop.name = "other"


def test_all_faults_are_told_at_once():
    with pytest.raises(hf.InputError) as caught:
        shop_with(-1, "2", idle_policy="never")
    assert [problem.place for problem in caught.value.problems] == [
        'job "J", operation 1, mode 1, time',
        'job "J", operation 2, mode 1, time',
        "idle_policy",
    ]


def test_float_noise_is_rounded_silently_and_real_digits_with_a_warning():
    assert shop_with(3 * 2.4) == shop_with(7.2)
    with pytest.warns(hf.InputWarning, match="operation 1, mode 1, time: rounded"):
        assert shop_with(1 / 3) == shop_with(0.3333)


def test_a_missing_trip_is_warned_of():
    job = hf.Job("J", [hf.Operation([hf.Mode(machine, 1)]) for machine in "AB"])
    with pytest.warns(hf.InputWarning, match='from "A" to "B"'):
        hf.Instance([hf.Machine("A"), hf.Machine("B")], [job], transport=hf.Transport({"B": {"A": 1}}))


def test_the_frame_has_a_row_a_mode():
    assert shop_with(2, 3, power=4).to_frame().to_numpy().tolist() == [
        ["J", 1, "M", "1", 2, 4],
        ["J", 2, "M", "1", 3, 4],
    ]


@pytest.mark.parametrize(
    ("time", "power", "kwh"),
    [("min", "kW", 1 / 60), (" Mins.", "kW ", 1 / 60), ("ｈ", "W", 0.001), ("s", "kW", 1 / 3600), ("h", "mW", None)],
)
def test_units_give_kwh_only_where_they_are_known(time, power, kwh):
    assert hf.Units(time, power).kwh_per_energy == kwh


def test_a_tick_is_the_greatest_common_divisor():
    shop = TickShop(shop_with(12, 6, 3, 2.4, power=1.5))
    assert shop.mode_time.tolist() == [20, 10, 5, 4]
    assert (shop.scale.time(12), shop.scale.energy(shop.mode_energy.sum())) == (7.2, 35.1)
    assert [shop.scale.time_limit(limit) for limit in (7.1, 3 * 2.4, 7.7)] == [11, 12, 12]


def test_energy_that_could_overflow_is_refused():
    with pytest.raises(hf.InputError, match="62 bits"):
        TickShop(shop_with(10**10, 0.0001, power=10**6, base_power=0.001))


def in_time(order, shop):
    table, free = Timetable(shop, shop.machines[0]), 0
    table.lay_on(10_000)
    for task in order:
        window = map(int, (task.earliest_start, task.latest_start, task.duration))
        free = next((start for start in table.task_starts(*window) if start >= free), math.inf) + task.duration
    return free < math.inf


def windows(tasks):
    return [task for task in tasks if task.earliest_start < task.latest_start]


def has_order(tasks, calendar):
    shop = shop_with(1, maintenance=tasks, calendar=calendar)
    return any(in_time(order, shop) for order in permutations(windows(tasks)))


def order_or_conflict(shop):
    try:
        return order_tasks(TickShop(shop), Budget(30))[0], []
    except MaintenanceConflictError as conflict:
        return None, [shop.maintenance[int(number) - 1] for number in re.findall(r"\d+", str(conflict))]


@pytest.mark.parametrize(
    ("tasks", "closed", "message"),
    [
        (
            [(0, 9, 9), (2, 2, 20), (3, 3, 1)],
            [],
            "1 on M has no room in its window beside the fixed downtime of maintenance 2;",
        ),
        (
            [(0, 9, 3), (0, 9, 3)],
            [(4, 20)],
            "1 and 2 on M cannot both start in their windows and lie within open time;",
        ),
        ([(0, 1, 3), (0, 1, 3)], [(4, 20)], "1 and 2 on M cannot both start in their windows;"),
    ],
)
def test_a_conflict_names_only_what_is_to_blame(tasks, closed, message):
    maintenance, calendar = [hf.Maintenance("M", *task) for task in tasks], [Period(*span) for span in closed]
    with pytest.raises(MaintenanceConflictError, match=message):
        order_tasks(TickShop(shop_with(1, maintenance=maintenance, calendar=calendar)), Budget(30))


def test_maintenance_gets_an_order_or_a_minimal_conflict():
    conflicts = 0
    for seed in range(120):
        chance = random.Random(seed)
        opens = [chance.randint(0, 10) for _ in range(5)]
        tasks = [hf.Maintenance("M", time, time + chance.randint(0, 7), chance.randint(0, 5)) for time in opens]
        calendar = [Period(closes := chance.randint(0, 12), closes + 3) for _ in range(seed % 2)]
        shop = shop_with(1, maintenance=tasks, calendar=calendar)
        order, conflict = order_or_conflict(shop)
        if conflict:
            conflicts += 1
            assert not has_order(tasks, calendar)
            assert calendar or not has_order(conflict, [])
            assert calendar or all(has_order(conflict[:n] + conflict[n + 1 :], []) for n in range(len(conflict)))
        else:
            assert [tasks[task] for task in sorted(order)] == windows(tasks)
            assert in_time([tasks[task] for task in order], shop)
    assert 10 < conflicts < 110
