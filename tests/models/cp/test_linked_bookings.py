import random

import pytest

import hybridfjsp as hf
from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.cp.model import ShopModel
from hybridfjsp.models.cp.pins import Stuck
from hybridfjsp.models.cp.task_order import MaintenanceConflictError
from hybridfjsp.models.shop.parts import After, Period, Resource
from hybridfjsp.models.ticks.plan import MAKESPAN, NO_LIMITS
from hybridfjsp.models.ticks.tick_shop import Decisions
from hybridfjsp.solving.open_work import OpenWork
from hybridfjsp.solving.remainder import Remainder
from tests.brute_force import all_points
from tests.models.cp.test_links import kinds_of, mixed_shop
from tests.models.cp.test_pins import booked, holds, shop_of, step, with_planned_pins
from tests.random_shops import random_shop

CREW = {"resources": [Resource("Crew", 1)]}
NEEDS = {"needs": {"Crew": 1}}


def stuck(routes, *_):
    return Stuck(routes.pins[0])


@pytest.mark.parametrize("seed", range(14))
def test_pins_are_refused_only_where_brute_force_finds_no_plan(seed):
    shop = mixed_shop(seed, 1_000, pins=True)
    assert holds(shop) or not all_points(shop)


def pinned_as_planned(seed):
    return with_planned_pins(random_shop(seed, jobs=4, **kinds_of(seed) | {"pins": False}), random.Random(seed), 60)


@pytest.mark.parametrize("seed", range(14))
def test_starts_that_are_pinned_as_a_plan_has_them_always_hold(seed, monkeypatch):
    instance, schedule = pinned_as_planned(seed)
    booked(instance)
    monkeypatch.setattr("hybridfjsp.models.cp.pins.place_all", stuck)
    booked(instance, [schedule] * (seed % 3 == 0))


def rest_from(now, instance, schedule):
    """With the schedule as its plan, unless a setup is under way."""
    rows = [row for row in schedule.operations if row.start < now]
    tours = [each for each in zip(schedule.trips, schedule.vehicles, strict=True) if each[0].start < now]
    tasks = zip(schedule.maintenance, instance.maintenance, strict=True)
    settled = hf.Schedule(
        rows,
        [row for row, task in tasks if row.start < now and task.earliest_start < task.latest_start],
        trips=[trip for trip, _ in tours],
        vehicles=[vehicle for _, vehicle in tours],
        states={row[:2]: "done" if row.end <= now else "running" for row in rows},
        now=now,
    )
    work = Remainder(instance, (None, None, None), settled, in_force=schedule)
    return work, work.plan(work.decisions(schedule))


@pytest.mark.parametrize("seed", range(7))
def test_the_rest_of_a_plan_under_way_is_in_the_model_and_keeps_its_pins(seed, monkeypatch):
    instance, schedule = pinned_as_planned(seed)
    moments = sorted({time for row in schedule.operations for time in row[4:]})
    rests = (rest_from(now, instance, schedule) for now in [*moments[len(moments) // 2 :: -1], 0])
    work, known = next(rest for rest in rests if rest[1])
    model = ShopModel(work.shop, known.makespan)
    assert model.evaluate(known.mode, known.start, known.task_start, Budget(60), (), known.trips).values == known.values
    plan = model.minimise(MAKESPAN, NO_LIMITS, Budget(None, 10), known).plan
    assert work.plan(Decisions(plan.mode, plan.start, plan.task_start, plan.trips)).values == plan.values
    monkeypatch.setattr("hybridfjsp.models.cp.pins.place_all", stuck)
    work.task_order()
    pinned = work.shop.pinned_start >= 0
    assert not pinned.any() or (work.shop.bookings.start == work.shop.pinned_start)[pinned].all()


def test_all_that_feeds_a_pin_is_booked_late_and_shares_one_vehicle():
    parts = [step(2, on="N")], [step(3, on="N")], [step(1, 20, after=[After("A"), After("B")])], [step(1)]
    _, start, _, trips = booked(shop_of(*parts, transport=hf.Transport({"N": {"M": 4}, "M": {"N": 1}}, vehicles=1)))
    assert sorted(trips.start[trips.vehicle == 0]) == [11, 16]
    assert start.tolist() in ([9, 13, 20, -1], [14, 8, 20, -1])


def test_another_trip_is_booked_where_only_its_short_cut_brings_the_vehicle_in_time():
    times = {"Store": {"M": 9, "N": 1}, "N": {"M": 1, "Store": 1}, "M": {"N": 1, "Store": 9}}
    routes = (
        [step(1, 1, on="N"), step(1, 3), step(0, 4)],
        [step(1, 7, on="N")],
        [step(1, after=[After("A", 2)], on="N")],
    )
    assert booked(shop_of(*routes, transport=hf.Transport(times, origin="Store", vehicles=1))).start[-1] >= 0


def test_one_crew_gets_hundreds_of_tasks_in_turn_and_late():
    tasks = [hf.Maintenance("MN"[n % 2], max(0, 3 * n - 40), 3 * n, 3, **NEEDS) for n in range(1, 400)]
    assert booked(shop_of([step(1)], maintenance=tasks, **CREW)).task_start.tolist() == list(range(3, 1200, 3))


def test_the_solver_times_a_crew_where_placing_fails(monkeypatch):
    monkeypatch.setattr("hybridfjsp.models.cp.pins.crews._ATTEMPTS", 0)
    tasks = [hf.Maintenance("M", 0, 9, 4, **NEEDS), hf.Maintenance("N", 5, 6, 4, **NEEDS)]
    tasks += [hf.Maintenance("N", 11, 11, 1, **NEEDS)]
    starts = booked(shop_of([step(1)], maintenance=tasks, **CREW)).task_start.tolist()
    assert starts == [2, 6, 11]


def maintained(*tasks, **parts):
    return shop_of([step(1)], maintenance=[hf.Maintenance(*task, **NEEDS) for task in tasks], **CREW, **parts)


@pytest.mark.parametrize(
    ("shop", "words"),
    [
        (
            maintained(("M", 0, 2, 4), ("M", 0, 20, 1), ("N", 1, 3, 4)),
            "maintenance 1 on M (4, to start between 0 and 2) and maintenance 3 on N (4, to start between 1 and 3) "
            "cannot both be done in time with only 1 of Crew; widen a window, shorten a task, or raise a capacity",
        ),
        (
            maintained(("M", 2, 2, 4), ("N", 3, 3, 4)),
            "maintenance 1 on M (4, from 2) and maintenance 2 on N (4, from 3)",
        ),
        (
            maintained(("M", 0, 9, 3), ("M", 0, 9, 3), calendar=[Period(4, 20, "Crew")]),
            "maintenance 1 and 2 on M cannot both start in their windows and lie within open time;",
        ),
        (
            shop_of([step(3, 2, **NEEDS)], [step(1, 4, on="N", **NEEDS)], **CREW),
            "cannot both hold: with only 1 of Crew, there is no room on M and N for these operations; "
            "move or remove a pin, or raise a capacity",
        ),
        (
            shop_of([step(3, 2, **NEEDS)], calendar=[Period(4, 6, "Crew")], **CREW),
            "the hours of Crew leave no room for it then; pin it to 6",
        ),
        (
            shop_of([step(5, on="N")], [step(1, 4, after=[After("A")])]),
            "the workpiece of A operation 1 reaches M at 5 at the earliest; pin it to 5",
        ),
        (
            shop_of(
                [step(1, 3)],
                [step(1, 4, on="N")],
                transport=hf.Transport({"Store": {"M": 3, "N": 3}}, origin="Store", vehicles=1),
            ),
            "with only 1 vehicle, there is no room on M and N for these operations and their trips; "
            "move or remove a pin, or add a vehicle",
        ),
    ],
)
def test_what_people_or_vehicles_cannot_serve_is_named(shop, words):
    with pytest.raises(MaintenanceConflictError) as conflict:
        OpenWork(shop).task_order()
    assert words in str(conflict.value)
