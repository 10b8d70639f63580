from dataclasses import replace

import pytest

import hybridfjsp as hf
from hybridfjsp.models.shop.schedule import Trip
from hybridfjsp.validation.cp.filling import filled
from hybridfjsp.validation.rules.layout import ShopIndex
from tests.brute_force import all_points, pareto_front
from tests.validation.linked_shops import ASSEMBLED, ASSEMBLY, DRIVEN, FLEET, MACHINES, PEOPLE, STAFFED, plan, step
from tests.validation.worked_shop import changed, moved

WORKED = [
    (ASSEMBLY, ASSEMBLED, (15, 6 + 3, 5)),  # the press makes no trip from the store
    (PEOPLE, STAFFED, (11, 5 + 5 + 2, 5)),  # the mill idles while its operator is away
    (FLEET, DRIVEN, (7, 3 + 4 + 0.5 + 4, 5)),
]


def verdicts(shop, schedule):
    return [{fault.rule for fault in check.violations} for check in hf.validate(shop, schedule).checks.values()]


@pytest.mark.parametrize(("shop", "schedule", "figures"), WORKED)
def test_figures_worked_on_paper(shop, schedule, figures):
    checks = hf.validate(shop, schedule).checks.values()
    assert [(check.makespan, check.energy, check.tardiness) for check in checks] == [figures] * 3


@pytest.mark.parametrize(("shop", "front"), [(ASSEMBLY, [(15, 9)]), (PEOPLE, [(6, 10)]), (FLEET, [(6, 7.5)])])
def test_the_brute_force_gives_the_fronts_worked_on_paper(shop, front):
    assert pareto_front(all_points(shop, max_makespan=15)) == front


@pytest.mark.parametrize(
    ("shop", "schedule", "rule", "words"),
    [
        (ASSEMBLY, moved(ASSEMBLED, "operations", 1, -1), "transport", "of Frame operation 1 arrives from Saw at 13"),
        (ASSEMBLY, moved(ASSEMBLED, "operations", 1, -3), "wait", "the wait after Frame operation 1"),
        (ASSEMBLY, moved(ASSEMBLED, "operations", 1, -4), "assembly", "Frame operation 1, which goes into it"),
        (
            PEOPLE,
            moved(STAFFED, "operations", 0, 1),
            "resource",
            "at 3, 2 of Setter are needed, but the shop has 1: "
            "the setup for A operation 1 (1 to 4) and the setup for B operation 1 (3 to 5)",
        ),
        (PEOPLE, changed(STAFFED, "operations", 1, end=9), "duration", "ends at 11"),
        (PEOPLE, changed(STAFFED, "operations", 1, start=7, end=12), "shift", "Operator is closed from 6 to 8"),
        (FLEET, moved(DRIVEN, "trips", 0, -0.5), "vehicle", "cannot be there before 5: it is free at Mill from 4"),
        (FLEET, moved(DRIVEN, "trips", 2, -1), "trip", "before the workpiece is ready at 2"),
        (FLEET, moved(DRIVEN, "trips", 0, 1), "trip", "after the operation starts at 6"),
        (FLEET, changed(DRIVEN, "trips", 2, end=3), "trip", "lasts 1, but takes 2"),
        (FLEET, replace(DRIVEN, trips=DRIVEN.trips[:2]), "trip", "for A operation 2 is not in the schedule"),
        (FLEET, replace(DRIVEN, vehicles=[2, 1, 1]), "vehicle", "names vehicle 2; give 1"),
        (
            FLEET,
            replace(DRIVEN, trips=[*DRIVEN.trips, Trip("B", 1, "Saw", "Mill", 8, 10)], vehicles=[1] * 4),
            "trip",
            "has no workpiece to carry",
        ),
    ],
)
def test_each_check_names_the_broken_rule(shop, schedule, rule, words):
    assert verdicts(shop, schedule) == [{rule}] * 3
    assert words in hf.validate(shop, schedule).violations[0].message


def test_running_work_holds_its_units_against_open_work_alone():
    jobs = [hf.Job(name, [step(name, 4, needs={"Operator": 1})]) for name in "XYZ"]
    shop = hf.Instance([hf.Machine(name) for name in "XYZ"], jobs, resources=[hf.Resource("Operator")])
    states = {("X", 1): "running", ("Y", 1): "running"}
    lived = plan(("X", 1, "X", 0, 4), ("Y", 1, "Y", 1, 5), ("Z", 1, "Z", 5, 9), states=states, now=2)
    assert verdicts(shop, lived) == [set()] * 3
    assert verdicts(shop, moved(lived, "operations", 2, -1)) == [{"resource"}] * 3


def test_a_tour_counts_from_its_last_past_trip():
    lived = replace(DRIVEN, states={("A", 1): "done"}, now=3)
    assert verdicts(FLEET, changed(lived, "trips", 1, end=3)) == [set()] * 3
    assert verdicts(FLEET, replace(lived, vehicles=[1, 0, 1])) == [set()] * 3
    assert verdicts(FLEET, replace(lived, trips=lived.trips[::2], vehicles=[1, 1])) == [set()] * 3
    assert verdicts(FLEET, moved(lived, "trips", 0, -1)) == [{"vehicle"}] * 3


def test_tours_are_found_or_the_trips_that_clash_are_named():
    finding = hf.validate(FLEET, replace(DRIVEN, vehicles=(), energy=11.5))
    assert finding
    assert finding.placed_trips == tuple((trip, 1) for trip in sorted(DRIVEN.trips, key=lambda trip: trip.start))
    assert not hf.validate(FLEET, replace(DRIVEN, vehicles=(), energy=11))
    (fault,) = hf.validate(FLEET, moved(hf.Schedule(DRIVEN.operations), "operations", 2, -3)).violations
    assert fault.rule == "vehicle"
    assert "1 vehicle cannot make all these trips in time" in fault.message
    assert "from Saw to Mill for A operation 2 (ready at 2, needed at 4)" in fault.message


def test_unlisted_maintenance_shares_its_crew():
    def placed(latest):
        tasks = [hf.Maintenance(machine.name, 0, latest, 2, needs={"Crew": 1}) for machine in MACHINES]
        shop = hf.Instance(
            MACHINES, [hf.Job("A", [step("Saw", 1)])], maintenance=tasks, resources=[hf.Resource("Crew")]
        )
        return hf.validate(shop, plan(("A", 1, "Saw", 0, 1)))

    assert [task.start for task in placed(2).placed_maintenance] == [2, 0]
    assert "no room for all of maintenance 1 and 2 on Saw and Mill with Crew" in placed(1).violations[0].message


def test_the_path_runs_through_feeders_setters_and_vehicles():
    def steps(shop, schedule):
        return [(each.node, each.kind, each.waits_for, each.lag) for each in hf.critical_path(shop, schedule)]

    assert steps(ASSEMBLY, ASSEMBLED)[1] == (("Press", 1), "operation", "feeder", 3)
    assert steps(PEOPLE, STAFFED) == [(("A", 1), "setup", "machine", 3), (("B", 1), "operation", "resource", 2)]
    assert steps(FLEET, DRIVEN)[2:] == [
        ("trip 3", "trip", "job", 0),
        ("trip 1", "trip", "vehicle", 1),
        (("B", 1), "operation", "trip", 0),
    ]
    graph = hf.disjunctive_graph(PEOPLE, STAFFED)
    assert graph.edges[("A", 1), ("B", 1)] == {"kind": "resource", "lag": 2, "weight": 2, "pool": "Setter"}
    assert graph.nodes["A", 1]["latest_start"] == 3


def test_explain_names_the_feeder_the_setter_and_the_vehicle():
    told = str(hf.explain(ASSEMBLY, ASSEMBLED))
    assert "operation 1 waits for Frame operation 1, which goes into it and is ready at 11" in told
    assert "as for Frame, operation 1 waits for material until 6" in told
    told = str(hf.explain(PEOPLE, STAFFED))
    assert "The setup for B operation 1 waits for Setter (busy with the setup for A operation 1 on Saw)" in told
    assert "is 5 for Setter (busy with" in told
    told = str(hf.explain(FLEET, DRIVEN))
    assert "B operation 1 waits for vehicle 1 (busy with the trip for A operation 2)" in told
    assert "The fleet of 1 drives 71% of the time, 20% of that empty" in told
    assert "operation 1 waits for vehicle 1 until 5" in told


def test_work_that_swaps_units_at_one_moment_makes_no_cycle():
    machines = [hf.Machine("Saw", setup_needs={"P": 1}), hf.Machine("Mill", setup_needs={"Q": 1})]
    jobs = [hf.Job(name, [step(name, 1, setup=1, needs={pool: 1})]) for name, pool in (("Saw", "Q"), ("Mill", "P"))]
    shop = hf.Instance(machines, jobs, resources=[hf.Resource("P"), hf.Resource("Q")])
    assert verdicts(shop, plan(("Saw", 1, "Saw", 1, 2), ("Mill", 1, "Mill", 1, 2))) == [set()] * 3


def test_a_long_schedule_gets_tours_or_its_one_clash():
    def found(starts):
        shop = replace(FLEET, jobs=[hf.Job(f"J{n}", [step("Saw", 1)]) for n in range(len(starts))])
        return filled(ShopIndex(shop), plan(*((f"J{n}", 1, "Saw", at, at + 1) for n, at in enumerate(starts))))

    starts = list(range(1, 240, 2))  # the vehicle takes 2 to the saw and back
    assert [trip.end for trip in found(starts).schedule.trips] == starts
    (fault,) = found([1, 2, *starts[2:]]).unrouted
    assert [name in fault.message for name in ("J0 ", "J1 ", "J2 ")] == [True, True, False]
