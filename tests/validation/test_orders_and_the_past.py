import random
from dataclasses import replace
from datetime import datetime

import pytest

import hybridfjsp as hf
from hybridfjsp.cli import run
from hybridfjsp.models.shop.parts import Pin
from hybridfjsp.report.critical_chain import critical_chain
from hybridfjsp.validation.rules.layout import ShopIndex, lay_out
from hybridfjsp.validation.three_checks import Checker
from tests.random_shops import random_shop
from tests.validation.worked_shop import changed, moved

SAW, DRILL = [hf.Mode("Saw", 2, 1)], [hf.Mode("Drill", 2, 1)]
SHOP = hf.Instance(
    [hf.Machine("Saw", 1, family="B"), hf.Machine("Drill", 1)],
    [
        hf.Job("A", [hf.Operation(SAW, id="10", setup=1, wait=24), hf.Operation(DRILL, id="20", wait=3)], due=18),
        hf.Job(
            "B",
            [
                hf.Operation(SAW + DRILL, id="10", release=8, pin=Pin("Saw")),
                hf.Operation(DRILL, id="20", pin=Pin(start=12)),
            ],
        ),
    ],
    setups=[hf.Setup("B", "A", 1, "Saw")],
    units=hf.Units("h"),
    start=datetime(2027, 1, 4, 6),
)
ROWS = [("A", 1, "Saw", 2), ("A", 2, "Drill", 28), ("B", 1, "Saw", 8), ("B", 2, "Drill", 12)]
PLAN = hf.Schedule([hf.ScheduledOperation(job, n, machine, "1", start, start + 2) for job, n, machine, start in ROWS])
# A 10 began at once and took twice its time; B 10 began before its material was due, and is still running.
LIVED = replace(
    changed(changed(PLAN, "operations", 0, start=0), "operations", 2, start=3, end=11),
    states={("A", 1): "done", ("B", 1): "running"},
    now=6,
)


def figures(shop, schedule):
    return [(check.makespan, check.energy, check.tardiness) for check in hf.validate(shop, schedule).checks.values()]


def test_figures_worked_on_paper():
    assert figures(SHOP, PLAN) == [(33, 8 + 2 + 4 + 14, 15)] * 3  # processing, setup, and each machine's idling
    assert figures(SHOP, LIVED) == [(33, 8 + 14, 15)] * 3


@pytest.mark.parametrize(
    ("rule", "schedule"),
    [
        ("setup", moved(PLAN, "operations", 0, -1)),
        ("wait", moved(PLAN, "operations", 1, -1)),
        ("release", moved(PLAN, "operations", 2, -1)),
        ("pin", changed(PLAN, "operations", 2, machine="Drill")),
        ("pin", moved(PLAN, "operations", 3, 1)),
        ("pin", moved(PLAN, "operations", 3, -1)),
        ("past", replace(LIVED, now=3)),
    ],
)
def test_each_check_names_the_broken_rule(rule, schedule):
    checks = hf.validate(SHOP, schedule).checks.values()
    assert [{fault.rule for fault in check.violations} for check in checks] == [{rule}] * 3


def test_the_path_runs_through_waits_and_a_pin_has_no_later_start():
    path = hf.critical_path(SHOP, PLAN)
    assert [(step.node, step.waits_for, step.lag) for step in path] == [(("A", 1), "machine", 2), (("A", 2), "job", 24)]
    assert (path.last_wait, path.length) == (3, 33)
    nodes = hf.disjunctive_graph(SHOP, PLAN).nodes
    assert [(nodes["B", n]["head"], nodes["B", n]["latest_start"]) for n in (1, 2)] == [(8, 10), (12, 12)]


def only_b(**changes):
    first, second = SHOP.jobs[1].operations
    shop = replace(SHOP, jobs=[replace(SHOP.jobs[1], operations=[first, replace(second, **changes)], due=1)], setups=())
    return str(hf.explain(shop, hf.Schedule(PLAN.operations[2:])))


def test_explain_speaks_of_waits_material_and_pins():
    told = str(hf.explain(SHOP, PLAN))
    assert "Why it takes 1 d 9 h, until Tue 2027-01-05 15:00" in told
    assert "A operation 20 (its workpiece first cools or is at an outside step until Tue 2027-01-05 10:00)" in told
    assert "processing 4 h, setups 2 h, cooling and outside steps 1 d 3 h" in told
    assert "15 h late for Mon 2027-01-04; after operation 10 it cools" in told
    assert "B operation 20 (it is pinned to Mon 2027-01-04 18:00)" in only_b()
    assert "B operation 10 (it waits for material until Mon 2027-01-04 14:00)" in only_b(pin=None)


def test_explain_and_validate_take_the_past_as_it_is(tmp_path, capsys):
    told = str(hf.explain(SHOP, LIVED))
    assert "Saw does A operation 10 (already started)" in told
    assert "the past and work under way 4 h, processing 2 h, cooling and outside steps 1 d 3 h" in told
    hf.write(hf.Result(SHOP, [LIVED], now=6), path := tmp_path / "result.json")
    assert run(["validate", str(path), str(path)]) == 0
    assert "2 rows of done or running work" in capsys.readouterr().out


def test_unlisted_maintenance_may_have_been_done_beside_a_fact():
    shop = replace(SHOP, maintenance=[hf.Maintenance("Saw", 1, 2, 1)])
    assert hf.validate(shop, LIVED)
    assert not hf.validate(shop, PLAN)


def solved(seed):
    for attempt in range(seed, 10**6, 1000):
        shop = random_shop(attempt, orders=True, pins=seed % 3 == 0, calendar=seed % 2 == 0)
        if front := hf.solve(shop, method="imod-gwo", iterations=1, workers=1).front:
            return shop, hf.Schedule(front[0].operations, front[0].maintenance)
    raise AssertionError


def with_a_past(schedule, chance):
    """What starts before some moment is fact, and began sooner or on another machine than planned."""
    now = chance.choice([time for row in schedule.operations for time in (row.start, row.end, row.start + 0.5)])
    rows, states = list(schedule.operations), {}
    for at, row in enumerate(rows):
        if row.start < now:
            states[row[:2]] = "done" if row.end <= now else "running"
            machine = chance.choice([row.machine] * 8 + ["M1", "Scrapped"])
            rows[at] = row._replace(start=row.start - chance.choice([0, 0, 1, 7]), machine=machine)
    return replace(schedule, operations=rows, states=states, now=now)


def mutated(schedule, chance):
    part = chance.choice(["operations", "operations", "maintenance"] if schedule.maintenance else ["operations"])
    index = chance.randrange(len(getattr(schedule, part)))
    if part == "operations" and chance.random() < 0.2:
        return changed(schedule, part, index, speed=chance.choice("12"))
    return moved(schedule, part, index, chance.choice([-2.4, -1, -0.5, 0.01, 1, 2.4, 7]))


@pytest.mark.parametrize("seed", range(24))
def test_the_checks_agree_with_all_rules_together(seed):
    (shop, schedule), chance = solved(seed), random.Random(seed)
    checker = Checker(shop)
    assert checker.validate(schedule)
    for valid in (schedule, with_a_past(schedule, chance), with_a_past(schedule, chance)):
        for trial in (valid, mutated(valid, chance), mutated(valid, chance)):
            finding = checker.validate(trial)
            assert finding.agree, finding.checks
            assert not finding.skipped
            if finding:
                path = hf.critical_path(shop, trial)
                assert critical_chain(lay_out(ShopIndex(shop), trial)) == ({step.node for step in path}, path.length)
                parts = sum(step.lag + step.delay + step.duration + step.pause for step in path)
                assert parts + path.last_wait == pytest.approx(path.length)
                assert hf.explain(shop, trial).figures.makespan == finding.makespan >= path.length
