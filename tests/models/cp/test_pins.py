import random
from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest

import hybridfjsp as hf
from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.cp.model import ShopModel
from hybridfjsp.models.cp.pins import Names, PinConflictError, Stuck, book
from hybridfjsp.models.shop.instance import changed_copy
from hybridfjsp.models.shop.parts import Period, Pin
from hybridfjsp.models.shop.schedule import ScheduledOperation
from hybridfjsp.models.ticks.plan import MAKESPAN, NO_LIMITS, Plan
from hybridfjsp.models.ticks.tick_shop import Past, TickShop
from hybridfjsp.solving.open_work import OpenWork
from hybridfjsp.validation.rules.checker import check_rules
from hybridfjsp.validation.rules.layout import ShopIndex, lay_out
from tests.brute_force import all_points, tiny_shop
from tests.random_shops import random_shop

MONDAY = {"start": datetime(2027, 1, 4), "units": hf.Units("h")}


def step(time, at=None, on="M", **extras):
    return hf.Operation([hf.Mode(machine, time) for machine in on], pin=None if at is None else Pin(start=at), **extras)


def shop_of(*routes, shifts=None, family=None, release=0, **parts):
    jobs = [hf.Job(name, route, release=release) for name, route in zip("ABCDEF", routes, strict=False)]
    return hf.Instance([hf.Machine("M", shifts=shifts, family=family), hf.Machine("N")], jobs, **parts)


def booked(instance, given=()):
    """The bookings, once the rule checker has passed them as a schedule of the booked work alone."""
    work = OpenWork(instance)
    order, shop = work.task_order(None, given), work.shop
    mode, start, task_start, trips = shop.bookings
    assert (start[shop.pinned_start >= 0] >= 0).all()
    assert all(list(task_start[tasks]) == sorted(task_start[tasks]) for tasks in order)
    whole = Plan(np.where(mode < 0, shop.mode_first[:-1], mode), start.clip(0), task_start, 0, 0, 0, trips).to_schedule(
        shop
    )
    counts = np.add.reduceat((mode >= 0).astype(int), shop.job_first[:-1]).tolist()
    jobs = [replace(job, operations=job.operations[:n]) for job, n in zip(instance.jobs, counts, strict=True) if n]
    rows = [row for row, chosen in zip(whole.operations, mode, strict=True) if chosen >= 0]
    if not jobs:  # a shop needs one
        jobs, rows = (
            [hf.Job("spare", [hf.Operation([hf.Mode("spare", 0)])])],
            [ScheduledOperation("spare", 1, "spare", "1", 99, 99)],
        )
        instance = changed_copy(
            instance, jobs=jobs, machines=[*instance.machines, hf.Machine("spare")], transport=hf.Transport(), setups=[]
        )
    index = ShopIndex(changed_copy(instance, jobs=jobs))
    assert not check_rules(
        lay_out(index, hf.Schedule(rows, whole.maintenance, trips=whole.trips, vehicles=whole.vehicles))
    )
    return shop.bookings


def holds(instance):
    try:
        booked(instance)
    except PinConflictError:
        return False
    return True


@pytest.mark.parametrize("seed", range(40))
def test_pins_are_refused_only_where_brute_force_finds_no_plan(seed):
    shop = tiny_shop(seed, 2_000, pins=True, orders=seed % 4 > 0, calendar=seed % 3 == 0, setups=seed % 2 == 0)
    assert holds(shop) or not all_points(shop)


def with_planned_pins(instance, chance, horizon):
    shop = TickShop(instance)
    if not (plan := ShopModel(shop, min(horizon, shop.horizon)).minimise(MAKESPAN, NO_LIMITS, Budget(None, 10)).plan):
        pytest.skip("this shop has no short plan")
    starts = dict(zip(shop.operation_labels, shop.scale.times(plan.start), strict=True))
    pinned = chance.sample(sorted(starts), chance.randint(1, len(starts)))

    def pin(label, old):
        return replace(old, pin=replace(old.pin or Pin(), start=starts[label])) if label in pinned else old

    jobs = [
        replace(job, operations=[pin((job.name, n), old) for n, old in enumerate(job.operations, 1)])
        for job in instance.jobs
    ]
    return replace(instance, jobs=jobs), plan.to_schedule(shop)


@pytest.mark.parametrize("seed", range(30))
def test_starts_that_are_pinned_as_a_plan_has_them_always_hold(seed, monkeypatch):
    if seed % 3 < 2:
        monkeypatch.setattr("hybridfjsp.models.cp.pins.place_all", lambda routes, *_: Stuck(routes.pins[0]))
    instance = random_shop(seed, jobs=4, orders=True, calendar=seed % 2, setups=seed % 4 < 3)
    pinned, schedule = with_planned_pins(instance, random.Random(seed), 80)
    booked(pinned, [schedule] * (seed % 3 == 1))


def test_earlier_steps_are_booked_fast_and_late_and_later_ones_not_at_all():
    slow_or_fast = hf.Operation([hf.Mode("N", 5), hf.Mode("N", 2, speed="2")], wait=3)
    shop = shop_of(
        [slow_or_fast, step(1, 20), step(1)], [step(1)], transport=hf.Transport({"N": {"M": 4}, "M": {"N": 4}})
    )
    mode, start, *_ = booked(shop)
    assert (mode.tolist(), start.tolist()) == ([1, 2, -1, -1], [11, 20, -1, -1])


@pytest.mark.parametrize("by_solver", [False, True])
def test_other_work_is_booked_where_only_that_spares_a_pin_its_setup(by_solver, monkeypatch):
    """The pin is at the opening on Tuesday, and its setup may not lie in the night."""
    if by_solver:
        monkeypatch.setattr("hybridfjsp.models.cp.pins.placing._MOST_BRIDGES", 0)
    routes = [step(1, 30, family="b")], [step(2, on="N"), step(3, family="b")]
    parts = {"shifts": "Mon-Fri 06:00-14:00", "family": "a", "setups": [hf.Setup("a", "b", 2)]}
    start = booked(shop_of(*routes, [step(1, family="a")], **parts, **MONDAY)).start
    assert start[0] == 30
    assert 8 <= start[2] <= 11


def test_a_detour_through_another_family_may_be_the_only_way():
    routes = [step(1, 0, family="a")], [step(1, 3, family="b")], [step(2, family="c")]
    assert booked(shop_of(*routes, setups=[hf.Setup("a", "b", 9)])).start.tolist() == [0, 3, 1]


SHIFTS = {"shifts": "Mon-Fri 06:00-14:00", **MONDAY}


@pytest.mark.parametrize(
    ("shop", "words"),
    [
        (
            shop_of([step(2, 15, id="20")], **SHIFTS),
            "A operation 20 cannot start at its pin, Mon 2027-01-04 15:00: M is closed then; "
            "pin it to Tue 2027-01-05 06:00, the next start with room, or remove the pin",
        ),
        (shop_of([step(2, 13)], **SHIFTS), "it takes 2 h on M, which closes at Mon 2027-01-04 14:00"),
        (shop_of([step(2, 30, setup=1)], **SHIFTS), "M is not open for its setup of 1 h before then; pin it to Tue"),
        (shop_of([step(2, 1, setup=3)]), "M is free only from 0, too late for its setup of 3; pin it to 3"),
        (
            shop_of(
                [step(3, 4)], maintenance=[hf.Maintenance("M", 1, 1, 1), hf.Maintenance("M", 6, 6, 2, name="Belt")]
            ),
            'M is down for maintenance "Belt" from 6 to 8, which leaves no room for it; pin it to 8',
        ),
        (shop_of([step(1, 4, release=5)]), "its own release is 5"),
        (shop_of([step(1, 4)], release=6), "its job is released at 6; pin it to 6"),
        (shop_of([step(3, wait=2), step(1, 4)]), "after its earlier steps it reaches M at 5 at the earliest"),
        (shop_of([step(3, 2), step(1, 4)]), "after A operation 1, pinned to 2, it reaches M at 5"),
        (
            shop_of([step(3, 2)], [step(1, 9)], [step(1, 4)]),
            "the pins of A operation 1 at 2 and C operation 1 at 4 cannot both hold: there is no room on M for "
            "these operations; move or remove a pin",
        ),
        (shop_of(*[[step(2, 1, on="MN")]] * 3), "cannot all hold: there is no room on M and N for these operations;"),
        (
            shop_of([step(1, 0)], [step(1, 3)], [step(2)], setups=[hf.Setup("A", "B", 3), hf.Setup("C", "B", 1)]),
            "no room on M for these operations and their setups;",
        ),
        (
            shop_of([step(1, 0)], [step(1, 3)], [step(1, release=9)], setups=[hf.Setup("A", "B", 3)]),
            "A operation 1 at 0 and B operation 1 at 3 cannot both hold",
        ),
        (
            shop_of([step(3), step(1, 4, on="N")], [step(2, 1)]),
            "no room on M and N for these operations and their earlier steps;",
        ),
        (
            shop_of([step(4, 2)], maintenance=[hf.Maintenance("M", 8, 9, 1), hf.Maintenance("M", 1, 5, 2)]),
            "the pin of A operation 1 at 2 cannot hold: there is no room on M for it and maintenance 2 "
            "(2, to start between 1 and 5); move or remove a pin, or widen a window",
        ),
    ],
)
def test_a_pin_that_cannot_hold_is_named_with_what_stands_in_its_way(shop, words):
    with pytest.raises(PinConflictError) as conflict:
        OpenWork(shop).task_order()
    assert words in str(conflict.value)


def test_solve_calls_such_a_shop_infeasible():
    result = hf.solve(shop_of([step(3, 2)], [step(1, 4)]), iterations=1)
    assert result.status == "infeasible"
    assert "cannot both hold" in result.reason


def test_started_work_stands_in_the_way_and_the_solver_books_around_it(monkeypatch):
    monkeypatch.setattr("hybridfjsp.models.cp.pins.place_all", lambda routes, *_: Stuck(routes.pins[0]))
    instance = shop_of([step(2), step(1, 9)], [step(0, on="N")])

    def starts(ready):
        shop = TickShop(instance, past=Past(np.array([2, 2]), np.array([ready, 0]), np.array([-1, -1]), 0))
        return book(shop, [[], []], Budget(60), Names(instance, shop.operation_labels, [])).start.tolist()

    assert starts(7) == [7, 9, -1]
    with pytest.raises(PinConflictError, match="M is free for new work only from 10"):
        starts(10)


def test_a_holiday_moves_the_earlier_steps_before_it():
    assert booked(shop_of([step(3), step(1, 12, on="N")], calendar=[Period(6, 10, "M")])).start.tolist() == [3, 12]
