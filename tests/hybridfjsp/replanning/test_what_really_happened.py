"""Hand-worked cases. Dated shops count hours from Monday 06:00."""

from dataclasses import replace
from datetime import datetime

import pytest

import hybridfjsp as hf
from hybridfjsp.models.shop.moves import moved
from tests.hybridfjsp.dated_shops import FRIDAY, NEXT_MONDAY, SHIFT, TUESDAY, WEDNESDAY, dated, down, job, spans

QUICK = {"iterations": 5, "workers": 1}
MACHINES = [hf.Machine(name) for name in ("Saw", "Lathe", "Mill")]


def step(name, machine, time, **more):
    return hf.Operation([hf.Mode(machine, time)], id=name, **more)


def shop_of(*steps, others=(), **more):
    return hf.Instance(MACHINES, [hf.Job("A", steps), *others], **more)


def in_force(shop, *starts):
    """With these starts, job by job, each in its first mode."""
    steps = [(job.name, n, each.modes[0]) for job in shop.jobs for n, each in enumerate(job.operations, 1)]
    rows = [
        hf.ScheduledOperation(name, number, mode.machine, "1", start, start + mode.time)
        for (name, number, mode), start in zip(steps, starts, strict=True)
    ]
    return hf.Result(shop, [hf.Schedule(rows)], objectives=["makespan"])


def replanned(shop, old, now=None, **options):
    new = hf.replan(shop, old, now, **QUICK, **options)
    assert new.instance is shop
    assert hf.validate(shop, new.recommended).violations == ()
    return new


def times(result):
    plan = result.recommended
    return [(row.start, row.end, plan.states.get(row[:2])) for row in plan.operations]


TURNING = [step("10", "Lathe", 60), step("20", "Lathe", 50), step("30", "Mill", 30)]


def without_ids(steps):
    return [replace(each, id=None) for each in steps]


@pytest.mark.parametrize("before", [TURNING, without_ids(TURNING)])
@pytest.mark.parametrize("after", [TURNING[1:], without_ids(TURNING[1:])])
def test_a_finished_step_may_be_left_out(before, after):
    new = replanned(shop_of(*after), in_force(shop_of(*before), 0, 60, 110), 60)
    assert times(new) == [(60, 110, None), (110, 140, None)]
    assert hf.changes(new.in_force, new.recommended)[0].kind == "cancelled"
    assert len(hf.changes(new.in_force, new.recommended)) == 1
    assert moved(new.in_force, new.recommended) == set()


@pytest.mark.parametrize(("before", "after"), [((60, 60), (60,)), ((60, 50), (50, 40)), ((60, 50, 40), (55, 45))])
def test_a_match_that_is_in_doubt_is_refused_unless_progress_tells_the_past(before, after):
    old, new = (shop_of(*(step(None, "Lathe", time) for time in route)) for route in (before, after))
    plan = in_force(old, *(sum(before[:place]) for place in range(len(before))))
    with pytest.raises(hf.InputError, match=r'job "A" have changed.*in doubt.*progress'):
        hf.replan(new, plan, 60)
    with pytest.warns(hf.InputWarning, match="in doubt"):
        assert replanned(replace(new, progress=[]), plan, 60).recommended.makespan == 60 + sum(after)


def test_a_warm_start_is_matched_by_id():
    def either(name, time):
        return hf.Operation([hf.Mode("Saw", time), hf.Mode("Mill", time)], id=name)

    rows = [hf.ScheduledOperation("A", 1, "Saw", "1", 0, 5), hf.ScheduledOperation("A", 2, "Mill", "1", 5, 10)]
    old = hf.Schedule(rows, ids={("A", 1): "10", ("A", 2): "20"})
    shop = shop_of(replace(either("20", 5), release=5))
    assert hf.solve(shop, warm_start=old, **QUICK).recommended.operations[0].machine == "Mill"


@pytest.mark.parametrize(
    ("now", "expected"),
    [
        (70, [(0, 80, "running"), (80, 110, None)]),
        (90, [(0, 80, "done"), (80, 110, "running")]),
        (200, [(0, 80, "done"), (80, 110, "done")]),
    ],
)
def test_a_step_that_runs_long_pushes_the_next_in_its_job_and_on_its_machine(now, expected):
    def along_the_job(time):
        return shop_of(step("1", "Saw", time), step("2", "Mill", 30))

    def on_the_machine(time):
        return shop_of(step("1", "Saw", time), others=[hf.Job("B", [step("1", "Saw", 30)])])

    for shop in (along_the_job, on_the_machine):
        assert times(replanned(shop(80), in_force(shop(60), 0, 60), now)) == expected


def test_an_outside_step_that_comes_back_late_holds_up_the_next():
    old, new = (shop_of(step("1", "Saw", 10, wait=wait), step("2", "Mill", 30)) for wait in (20, 50))
    assert times(replanned(new, in_force(old, 0, 30), 40)) == [(0, 10, "done"), (60, 90, None)]


def test_a_removed_step_whose_workpiece_is_still_away_is_named():
    old = shop_of(step("10", "Saw", 10, wait=50), step("20", "Mill", 30))
    with pytest.warns(hf.InputWarning, match="until 60; if it does, give A operation 20 that release"):
        replanned(shop_of(step("20", "Mill", 30)), in_force(old, 0, 60), 20)


@pytest.mark.parametrize(
    "edit",
    [
        {"machines": [hf.Machine("Mill", shifts="Mon-Fri 08:00-16:00")]},
        {"machines": [hf.Machine("Saw", shifts=SHIFT)], "jobs": [job("A", 3, machine="Saw")]},
        {"setups": [hf.Setup(None, "A", 2)]},
        {"maintenance": [hf.Maintenance("Mill", 0, FRIDAY, 10)]},
    ],
)
def test_finished_work_is_never_done_again(edit):
    shop = dated(job("A", 3))
    assert times(replanned(replace(shop, **edit), in_force(shop, 0), WEDNESDAY)) == [(0, 3, "done")]


def test_a_started_job_can_be_cancelled_whatever_the_setups():
    shop = shop_of(step(None, "Saw", 1), others=[hf.Job("B", [step(None, "Saw", 3)])], setups=[hf.Setup(None, "B", 2)])
    assert times(replanned(replace(shop, jobs=shop.jobs[1:]), in_force(shop, 0, 1), 2)) == [(1, 4, "running")]


def test_work_on_a_machine_that_has_been_down_since_before_its_start_has_not_happened():
    shop = dated(job("A", 2, release=1))
    with pytest.warns(hf.InputWarning, match="A operation 1 was to be done by Mon 2027-01-04 09:00"):
        new = replanned(replace(shop, maintenance=[down(0, TUESDAY)]), in_force(shop, 1), 5)
    assert times(new) == [(TUESDAY, TUESDAY + 2, None)]


def test_the_start_and_the_unit_may_move_on():
    shop = dated(job("A", 0.3333), job("B", 4, 2), when_closed="pause")
    rows = [("A", 1, 0, 0.3333), ("B", 1, FRIDAY + 5, NEXT_MONDAY + 1), ("B", 2, NEXT_MONDAY + 1, NEXT_MONDAY + 3)]
    plan = hf.Schedule([hf.ScheduledOperation(name, n, "Mill", "1", start, end) for name, n, start, end in rows])
    jobs = [job("A", 20), job("B", 240, 120)]
    later = replace(shop, start=datetime(2027, 1, 11, 6), units=hf.Units("min", "kW"), jobs=jobs)
    new = replanned(later, hf.Result(shop, [plan]), "Mon 06:30")
    assert times(new) == [(-10_080, -10_060, "done"), (-4020, 60, "running"), (60, 180, None)]
    assert hf.changes(new.in_force, new.recommended) == []


def test_last_weeks_service_is_not_taken_for_this_weeks():
    shop = dated(job("A", 3), maintenance=[hf.Maintenance("Mill", 0, FRIDAY, 2)])
    new = replanned(replace(shop, start=datetime(2027, 1, 11, 6)), hf.solve(shop, **QUICK), 1)
    assert new.recommended.maintenance[0].start >= 1


@pytest.mark.parametrize(
    ("actual", "end"),
    [
        ({"start": 1, "remaining_time": 1, "quantity_done": 1}, TUESDAY + 2),
        ({"start": 1, "quantity_done": 6}, TUESDAY + 5),
        ({"start": 3}, TUESDAY + 5),
        ({"start": "2027-01-01 13:30"}, TUESDAY + 1.5),
    ],
)
def test_a_running_step_needs_its_remaining_time_or_its_share_or_what_open_time_has_left(actual, end):
    progress = [hf.Actual("A", 1, **actual)]
    shop = dated(job("A", 10, quantity=10), job("B", 1), when_closed="pause", progress=progress, now=TUESDAY + 1)
    result = hf.solve(shop, objectives="makespan", **QUICK)
    assert (times(result)[0][1:], times(result)[1]) == ((end, "running"), (end, end + 1, None))
    assert (result.status, result.now, hf.validate(shop, result.recommended).valid) == ("optimal", TUESDAY + 1, True)


def test_progress_overrides_the_plan_in_force():
    shop = shop_of(*TURNING, others=[hf.Job("B", [step("10", "Saw", 5)])])
    edited = replace(shop, progress=[hf.Actual("A", 2, "Saw", start=70, remaining_time=20)], now=100)
    new = replanned(edited, in_force(shop, 0, 60, 110, 0))
    assert times(new) == [(0, 60, "done"), (70, 120, "running"), (120, 150, None), (120, 125, None)]


def test_open_work_takes_the_family_the_wait_and_the_trip_that_done_work_left():
    steps = step("1", "Saw", 5, wait=4), step("2", "Mill", 5, family="brass", setup=1)
    shop = shop_of(
        *steps,
        others=[hf.Job("B", [step("1", "Mill", 5, family="steel")])],
        transport=hf.Transport({"Saw": {"Mill": 9}}),
        progress=[hf.Actual("A", 1, start=-12, end=-7), hf.Actual("B", 1, start=-5, end=-1)],
        now=0,
    )
    assert spans(hf.solve(shop, **QUICK).recommended)["A", 2] == (6, 11)
    shop = replace(shop, setups=[hf.Setup("steel", "brass", 7)])
    assert spans(hf.solve(shop, **QUICK).recommended)["A", 2] == (8, 13)
    shop = replace(shop, machines=[*MACHINES[:2], hf.Machine("Mill", family="brass")])
    assert spans(hf.solve(shop, **QUICK).recommended)["A", 2] == (6, 11)


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        ({"progress": [hf.Actual("A", 1, start=0)]}, 'give it the setting "now"'),
        ({"progress": [hf.Actual("A", 1, start=0, end=9)], "now": 5}, "A operation 10 ended at 9, but now is only 5"),
        ({"progress": [hf.Actual("A", 1, start=0), hf.Actual("A", 1, start=1)], "now": 5}, "listed twice"),
        ({"jobs": [hf.Job("A", [step("10", "Saw", 1, pin=hf.Pin(start=2))])], "now": 5}, "move or remove the pin"),
    ],
)
def test_progress_that_cannot_be_used_is_named(edit, message):
    with pytest.raises(hf.InputError, match=message):
        hf.solve(replace(shop_of(*TURNING), **edit))


def test_a_pin_on_done_work_is_moot_and_a_window_that_has_passed_blocks_nothing():
    steps = step("10", "Saw", 1, pin=hf.Pin(start=-3)), step("20", "Saw", 1)
    shop = shop_of(*steps, progress=[hf.Actual("A", 1, end=1)], now=9, maintenance=[hf.Maintenance("Saw", 2, 4, 1)])
    with pytest.warns(hf.InputWarning, match="had to start by 4, so it is taken to have begun at 2"):
        assert times(hf.solve(shop, **QUICK)) == [(0, 1, "done"), (9, 10, None)]


def test_a_window_that_ended_before_the_start_and_done_work_that_fits_no_shift_block_nothing():
    over = hf.Maintenance("Mill", "2027-01-01", "2027-01-02", 1)
    with pytest.warns(hf.InputWarning, match="before the plan's start, so it counts as done"):
        shop = dated(job("A", 12, 1), maintenance=[over], progress=[hf.Actual("A", 1, start=-12, end=0)], now=0)
    plan = hf.solve(shop, **QUICK).recommended
    assert (plan.makespan, hf.validate(shop, plan).violations) == (1, ())


def test_a_setup_under_way_does_not_tie_an_operation_to_a_machine_that_has_broken_down():
    shop = shop_of(hf.Operation([hf.Mode("Saw", 5), hf.Mode("Mill", 5)], setup=3), when_closed="pause")
    assert times(replanned(shop, in_force(shop, 3), 2)) == [(3, 8, None)]
    assert times(replanned(replace(shop, maintenance=[down(2, 50, "Saw")]), in_force(shop, 3), 2)) == [(5, 10, None)]


QUEUE = hf.Instance(MACHINES, [hf.Job(name, [step("10", "Saw", 2)]) for name in "ABCD"], units=hf.Units("h"))
RUSH = hf.Job("Rush", [step("10", "Saw", 1)], due=0)


def starts(shop, **options):
    new = replanned(shop, in_force(QUEUE, 0, 2, 4, 6), 1, objectives="tardiness", **options)
    return [start for start, *_ in times(new)], new


def test_a_freeze_keeps_the_order_of_what_starts_soon():
    shop = replace(QUEUE, jobs=[*QUEUE.jobs, RUSH])
    assert starts(shop)[0][-1] == 2
    found, new = starts(shop, freeze="4h")
    assert (found, new.stats["freeze"], dict(new.recommended.states)) == ([0, 2, 4, 7, 6], 5, {("A", 1): "running"})
    assert starts(replace(shop, maintenance=[down(3, 2, "Saw")]), freeze=4)[0][:3] == [0, 5, 7]


def test_pins_and_maintenance_windows_win_over_a_freeze():
    pinned = replace(RUSH, operations=[step("10", "Saw", 1, pin=hf.Pin(start=4))])
    assert starts(replace(QUEUE, jobs=[*QUEUE.jobs, pinned]), freeze=9)[0] == [0, 2, 5, 7, 4]
    serviced = replace(QUEUE, jobs=[*QUEUE.jobs, RUSH], maintenance=[hf.Maintenance("Saw", 3, 5, 1)])
    assert starts(serviced, freeze=9)[0] == [0, 2, 5, 7, 9]


def test_frozen_work_that_keeps_its_machine_waiting_is_named():
    old, new = (shop_of(step("1", "Saw", time), step("2", "Mill", 1)) for time in (2, 20))
    with pytest.warns(hf.InputWarning, match="A operation 2 is frozen, but cannot start before 20"):
        replanned(new, in_force(old, 0, 2), 1, freeze=4)


def test_an_instant_at_time_0_whose_other_mode_is_far_away_starts_now():
    instant = hf.Operation([hf.Mode("Saw", 0), hf.Mode("Mill", 1)])
    transport = hf.Transport({"Store": {"Saw": 0, "Mill": 5, "Lathe": 0}}, origin="Store")
    shop = shop_of(step(None, "Lathe", 2), transport=transport)
    new = replanned(replace(shop, jobs=[*shop.jobs, hf.Job("B", [instant])]), in_force(shop, 0), 2, method="exact")
    assert (new.status, new.recommended.makespan) == ("optimal", 2)
