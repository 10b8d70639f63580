import random
from dataclasses import replace

import pytest

import hybridfjsp as hf
from hybridfjsp.models.calendar.open_time import OpenTime
from hybridfjsp.models.shop.availability import Availability
from hybridfjsp.models.shop.parts import WHEN_CLOSED
from hybridfjsp.validation.graph.courses import Course
from tests.validation.shift_shop import ENERGY, PLANS, TROUBLED, TROUBLED_PLAN, down, plan, shop

SERVICED = shop("fit", maintenance=[hf.Maintenance("Mill", 10, 60, 2)])
INSTANTS = shop("fit", jobs=[hf.Job(name, [hf.Operation([hf.Mode("Mill", 0)])]) for name in "AB"], setups=())


def figures(finding):
    return [(check.makespan, check.energy, check.tardiness) for check in finding.checks.values()]


@pytest.mark.parametrize(
    ("rule", "makespan", "tardiness"), [("fit", 29, 4.125), ("pause", 49, 86.75), ("run_on", 29, 4.75)]
)
def test_figures_worked_on_paper(rule, makespan, tardiness):
    assert figures(hf.validate(shop(rule), PLANS[rule])) == [(makespan, ENERGY[rule], tardiness)] * 3


def test_a_pause_waits_through_holidays_and_overlapping_downtime():
    assert figures(hf.validate(TROUBLED, TROUBLED_PLAN)) == [(76, 53, 49 / 8 + 48 * 4)] * 3
    assert hf.validate(TROUBLED, replace(TROUBLED_PLAN, maintenance=())).energy == 53


@pytest.mark.parametrize(
    ("instance", "schedule", "rule", "words"),
    [
        (shop("fit"), plan((4, 9), (26, 29)), "shift", "closed from Mon 2027-01-04 14:00 to Tue 2027-01-05 06:00"),
        (shop("fit"), plan((2, 7), (25, 28)), "setup", "would begin at Tue 2027-01-05 05:00"),
        (shop("pause"), plan((2, 12), (30, 49)), "duration", "so ends at Tue 2027-01-05 10:00"),
        (shop("pause"), plan((8, 50), (52, 55)), "shift", "starts at Mon 2027-01-04 14:00, but Mill is closed"),
        (shop("pause"), plan((1, 27), (30, 49)), "setup", "would begin before Mon 2027-01-04 06:00"),
        (shop("run_on"), plan((2, 12), (25, 28)), "setup", "too little time for the setup"),
        (shop("run_on", maintenance=[down(10, 11)]), plan((2, 12), (26, 29), (10, 11)), "overlap", "maintenance 1"),
        (
            shop("pause", maintenance=[hf.Maintenance("Mill", 10, 11, 1)]),
            plan((2, 28), (30, 49), (10, 11)),
            "overlap",
            "A",
        ),
        (SERVICED, plan((2, 7), (26, 29), (10, 12)), "off-shift", "start in open time at Tue 2027-01-05 06:00"),
        (INSTANTS, plan((8, 8), (12, 12)), "off-shift", "B operation 1 takes no time"),
    ],
)
def test_every_check_rejects(instance, schedule, rule, words):
    finding = hf.validate(instance, schedule)
    (violation,) = finding.violations
    assert (violation.rule, words in violation.message) == (rule, True), violation
    assert finding.agree


def test_a_plan_that_is_only_off_shift_is_still_explained_and_drawn(tmp_path):
    for instance, schedule, length in (
        (SERVICED, plan((2, 7), (26, 29), (10, 12)), 29),
        (INSTANTS, plan((8, 8), (12, 12)), 0),
    ):
        assert hf.explain(instance, schedule).path.length == length
        hf.write(hf.Result(instance, [schedule]), tmp_path / "report.html")


@pytest.mark.parametrize(("window", "duration"), [((0, 20), 1), ((7, 9), 9)])
def test_unlisted_maintenance_saves_idle_energy_only_in_open_time(window, duration):
    instance = shop("fit", maintenance=[hf.Maintenance("Mill", *window, duration)])
    finding = hf.validate(instance, PLANS["fit"])
    assert (finding.placed_maintenance[0].start, finding.energy) == (7, 38)


def test_maintenance_without_room_leaves_the_pauses_valid():
    instance = replace(TROUBLED, maintenance=[*TROUBLED.maintenance, hf.Maintenance("Mill", 48, 50, 1)])
    (violation,) = hf.validate(instance, replace(TROUBLED_PLAN, maintenance=())).violations
    assert "no room for maintenance 3" in violation.message


def test_heads_and_slack_follow_the_shifts():
    nodes = hf.disjunctive_graph(shop("fit"), plan((3, 8), (50, 53))).nodes
    assert list(nodes) == ["start", ("A", 1), ("B", 1), "end"]
    times = [tuple(nodes[job, 1][key] for key in ("head", "tail", "slack", "latest_start")) for job in "AB"]
    assert times == [(2, 21, 1, 27), (26, 0, 0, 50)]


def test_the_critical_path_tells_waits_and_pauses():
    path = hf.critical_path(TROUBLED, TROUBLED_PLAN)
    assert [(step.lag, step.delay, step.duration, step.pause) for step in path] == [(2, 0, 10, 43), (2, 16, 3, 0)]
    assert path.length == 76


def test_closed_time_is_never_explained_as_work():
    told = str(hf.explain(TROUBLED, TROUBLED_PLAN))
    assert "The work waits 16 h for open time and pauses for 1 d 19 h, over Founders' Day." in told
    assert "takes 3 d 4 h: processing 13 h, setups 4 h, waiting for open time 2 d 11 h" in told
    assert "Weighted tardiness: 8 d 6 h 7 min 30 s\n  B ends at Thu 2027-01-07 10:00, 2 d late" in told
    assert "late for Tue 2027-01-05 10:00 at weight 4" in told
    unattended = hf.explain(shop("run_on"), PLANS["run_on"])
    assert unattended.loads == (("Mill", 17, 13, 13),)
    assert "runs on unattended for 4 h" in str(unattended)
    repaired = hf.explain(shop("fit", maintenance=[down(7, 25)]), plan((2, 7), (27, 30), (7, 25)))
    assert "maintenance 2 h, waiting for open time 16 h" in str(repaired)
    assert repaired.loads[0][2:] == (12, 12)


@pytest.mark.parametrize("seed", range(60))
def test_the_latest_start_is_the_last_of_all_that_end_in_time(seed):
    chance = random.Random(seed)
    opened = OpenTime.weekly([(1, 6), (8, 15)], 20)
    downtime = [(start := chance.randrange(50), start + chance.randrange(5)) for _ in range(3)]
    machine = Availability(opened, Availability().up.without(downtime), opened.without(downtime))
    course = Course(machine, WHEN_CLOSED[seed % 3], chance.randrange(3), chance.randrange(5))
    starts = [start for start in range(70) if course.earliest(start) == start]
    for limit in range(course.end(starts[0]), 70):
        assert course.latest(limit) == max(start for start in starts if course.end(start) <= limit)
