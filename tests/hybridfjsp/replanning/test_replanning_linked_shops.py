"""Re-plans of shops with assembly, people and vehicles, worked out by hand."""

from dataclasses import replace

import pytest

import hybridfjsp as hf
from hybridfjsp.models.shop.schedule import Trip
from hybridfjsp.replanning.mending import mended

pytestmark = pytest.mark.filterwarnings("ignore::hybridfjsp.InputWarning")

QUICK = {"iterations": 3, "workers": 1, "objectives": "makespan"}
FITTER = {"Fitter": 1}
ROADS = {"Store": {"A": 2, "B": 2}, "A": {"Store": 2, "B": 1}, "B": {"Store": 2, "A": 1}}


def job(name, machines, time, **terms):
    return hf.Job(name, [hf.Operation([hf.Mode(machine, time) for machine in machines], **terms)])


def shop_of(*jobs, **terms):
    return hf.Instance([hf.Machine("A"), hf.Machine("B")], jobs, **terms)


def in_force(shop, rows, trips=()):
    operations = [hf.ScheduledOperation(name, 1, machine, "1", start, end) for name, machine, start, end in rows]
    listed = [Trip(name, 1, *way) for name, *way in trips]
    return hf.Result(shop, [hf.Schedule(operations, trips=listed, vehicles=[1] * len(listed))])


def spans(result):
    plan = result.recommended
    assert hf.validate(result.instance, plan)
    return {row.job: (row.machine, row.start, row.end, plan.states.get(row[:2])) for row in plan.operations}


def trips(result):
    return [(trip.job, *trip[2:]) for trip in result.recommended.trips]


def frame_and_press(frame=4, **terms):
    return shop_of(job("Frame", "A", frame), job("Press", "B", 3, after=[hf.After("Frame")]), **terms)


def two_for_one_fitter(first=4, **terms):
    jobs = job("One", "A", first, needs=FITTER), job("Two", "B", 3, needs=FITTER)
    return shop_of(*jobs, resources=[hf.Resource("Fitter", 1)], **terms)


def one_forklift(second=None, **terms):
    forklift = hf.Transport(ROADS, power=1, origin="Store", vehicles=1, empty_power=0.5)
    return shop_of(job("One", "A", 5), second or job("Two", "AB", 5), transport=forklift, **terms)


IN_TURN = [("One", "A", 0, 4), ("Two", "B", 4, 7)]
DELIVERED = [("One", "A", 2, 7), ("Two", "B", 6, 11)], [("One", "Store", "A", 0, 2), ("Two", "Store", "B", 4, 6)]


def test_a_sub_assembly_that_runs_long_pushes_its_assembly():
    old = in_force(frame_and_press(), [("Frame", "A", 0, 4), ("Press", "B", 4, 7)])
    new = hf.replan(frame_and_press(6), old, 5, **QUICK)
    assert spans(new) == {"Frame": ("A", 0, 6, "running"), "Press": ("B", 6, 9, None)}


def test_an_assembly_that_has_started_means_that_its_parts_are_done():
    shop = frame_and_press(now=6, progress=[hf.Actual("Frame", 1, start=0), hf.Actual("Press", 1, start=5)])
    assert spans(hf.solve(shop, **QUICK)) == {"Frame": ("A", 0, 5, "done"), "Press": ("B", 5, 8, "running")}


def test_a_new_part_cannot_go_into_an_assembly_that_is_done():
    old = in_force(shop_of(job("Press", "B", 3)), [("Press", "B", 0, 3)])
    with pytest.raises(hf.InputError, match="Frame operation 1 now comes before Press operation 1"):
        hf.replan(frame_and_press(), old, 5, **QUICK)


@pytest.mark.parametrize(("now", "state"), [(5, None), (8, "running")])
def test_a_step_that_runs_long_keeps_its_fitter_from_the_next(now, state):
    new = hf.replan(two_for_one_fitter(6), in_force(two_for_one_fitter(), IN_TURN), now, **QUICK)
    assert spans(new)["Two"] == ("B", 6, 9, state)


def test_running_work_waits_for_its_fitter_and_keeps_the_unit():
    away = [hf.Period(3, 5, "Fitter")]
    shop = two_for_one_fitter(calendar=away, now=2, progress=[hf.Actual("One", 1, start=0)])
    assert spans(hf.solve(shop, **QUICK)) == {"One": ("A", 0, 6, "running"), "Two": ("B", 6, 9, None)}


def test_work_that_has_overdrawn_a_pool_leaves_nothing_until_all_of_it_ends():
    shop = two_for_one_fitter(now=2, progress=[hf.Actual("One", 1, start=0), hf.Actual("Two", 1, start=0)])
    shop = replace(shop, jobs=[*shop.jobs, job("Three", "B", 1, needs=FITTER)])
    assert spans(hf.solve(shop, **QUICK))["Three"] == ("B", 4, 5, None)


def test_a_repair_whose_fitter_is_taken_is_named():
    shop = two_for_one_fitter(maintenance=[hf.Maintenance("B", 2, 2, 1, needs=FITTER)])
    new = hf.replan(shop, in_force(two_for_one_fitter(), IN_TURN), 2, **QUICK)
    assert "needs Fitter, but work that has started leaves too few until 4" in new.reason


def test_frozen_work_waits_for_its_fitter():
    new = hf.replan(two_for_one_fitter(6), in_force(two_for_one_fitter(), IN_TURN), 3, freeze=2, **QUICK)
    assert (spans(new)["Two"], new.stats["freeze"]) == (("B", 6, 9, None), 5)


@pytest.mark.parametrize("now", [1, 3, 5, 6, 8])
def test_with_nothing_changed_each_trip_stays_also_while_the_vehicle_drives_empty(now):
    new = hf.replan(one_forklift(), in_force(one_forklift(), *DELIVERED), now, **QUICK)
    assert (trips(new), spans(new)["Two"][:3], new.recommended.energy) == (DELIVERED[1], ("B", 6, 11), 5)


def test_a_workpiece_on_its_way_keeps_its_machine_unless_it_is_pinned_elsewhere():
    old, down = in_force(one_forklift(), *DELIVERED), [hf.Maintenance("B", 5, 5, 20)]
    with pytest.warns(hf.InputWarning, match="Two operation 1 stays on B, which is down"):
        new = hf.replan(one_forklift(maintenance=down), old, 5, **QUICK)
    assert (trips(new), spans(new)["Two"]) == (DELIVERED[1], ("B", 25, 30, None))
    new = hf.replan(one_forklift(job("Two", "AB", 5, pin=hf.Pin("A")), maintenance=down), old, 5, **QUICK)
    assert (trips(new)[1], spans(new)["Two"]) == (("Two", "Store", "A", 7, 9), ("A", 9, 14, None))


def test_a_late_workpiece_pushes_the_next_trip_of_its_vehicle():
    shop = one_forklift()
    late = replace(shop, jobs=[replace(shop.jobs[0], release=1), shop.jobs[1]])
    new = hf.replan(late, in_force(shop, *DELIVERED), 8, **QUICK)
    assert trips(new) == [("One", "Store", "A", 1, 3), ("Two", "Store", "B", 5, 7)]
    assert spans(new) == {"One": ("A", 3, 8, "done"), "Two": ("B", 7, 12, "running")}


def test_with_progress_past_trips_need_no_vehicle_and_no_other_starts_before_now():
    new = hf.solve(one_forklift(now=4, progress=[hf.Actual("One", 1, start=3)]), **QUICK)
    assert (trips(new), new.recommended.energy) == ([("Two", "Store", "B", 4, 6)], 4)


@pytest.mark.parametrize(
    ("shop", "rows", "tour", "last"),
    [
        (frame_and_press(), [("Frame", "A", 2, 6), ("Press", "B", 0, 3)], [], ("B", 6, 9)),
        (two_for_one_fitter(), [("One", "A", 0, 4), ("Two", "B", 1, 4)], [], ("B", 4, 7)),
        (one_forklift(), [("One", "A", 2, 7), ("Two", "A", 3, 8)], DELIVERED[1], ("A", 7, 12)),
        (one_forklift(), [("One", "A", 2, 7), ("Two", "B", 3, 8)], DELIVERED[1], ("B", 6, 11)),
    ],
)
def test_in_a_plan_that_was_edited_by_hand_the_later_work_waits(shop, rows, tour, last):
    _, plan = mended(shop, in_force(shop, rows, tour).recommended)
    assert hf.validate(shop, plan)
    assert (plan.operations[1].machine, *plan.operations[1][4:]) == last


def test_a_warm_start_is_kept_as_it_is_or_else_mended():
    old = in_force(one_forklift(), *DELIVERED)
    assert trips(hf.solve(one_forklift(), warm_start=old, **QUICK)) == DELIVERED[1]
    grown = replace(old.instance, jobs=[job("Press", "A", 1, after=[hf.After("Two")]), *old.instance.jobs])
    assert spans(hf.solve(grown, warm_start=old, **QUICK))["Press"][2] == 12
