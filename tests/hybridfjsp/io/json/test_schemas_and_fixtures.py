"""The fixtures are files of each format version. Every later release must open them, so they are never rewritten."""

import json
from datetime import datetime
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator

import hybridfjsp as hf
from hybridfjsp.io.json.schema import SHAPES, json_schema

ROOT = Path(__file__).parents[4]
FIXTURES = {kind: ROOT / "tests" / "fixtures" / f"{kind}-v1.json" for kind in SHAPES}
SECOND = {kind: path.with_stem(f"{kind}-v2") for kind, path in FIXTURES.items()}
LINKED = {kind: path.with_stem(f"{kind}-v2-links") for kind, path in FIXTURES.items()}


def load(path):
    return json.loads(path.read_text(encoding="utf-8"))


@pytest.mark.parametrize("kind", SHAPES)
def test_the_committed_schema_is_current(kind):
    mend = f"run: hybridfjsp schema {kind} > docs/schemas/{kind}.json"
    assert load(ROOT / "docs" / "schemas" / f"{kind}.json") == json_schema(kind), mend


@pytest.mark.parametrize("fixtures", [FIXTURES, SECOND, LINKED])
@pytest.mark.parametrize("kind", SHAPES)
def test_the_schema_fits_old_and_new_files(tmp_path, kind, fixtures):
    Draft202012Validator.check_schema(json_schema(kind))
    validator = Draft202012Validator(json_schema(kind))
    hf.write((hf.read if kind == "instance" else hf.read_result)(fixtures[kind]), tmp_path / "new.json")
    validator.validate(load(fixtures[kind]))
    validator.validate(load(tmp_path / "new.json"))
    assert not validator.is_valid(load(fixtures[kind]) | {"version": "one"})


def test_the_first_instance_still_opens():
    shop = hf.read(FIXTURES["instance"])
    assert (shop.start, shop.weeks, shop.units) == (datetime(2027, 1, 4, 6), 1, hf.Units("min", "kW"))
    assert (shop.idle_policy, shop.base_power) == ("from_start", 0.25)
    assert shop.machines == (hf.Machine("Lathe", 0.8, "Mon-Fri 06:00-14:00"), hf.Machine("Fräse", 1.1))
    assert [(job.name, job.release, job.due) for job in shop.jobs] == [("Shaft", 0, 20), ("007", 5, 30)]
    modes = hf.Mode("Lathe", 12, 3, "slow"), hf.Mode("Lathe", 6, 8.5, "fast")
    assert shop.jobs[0].operations[0] == hf.Operation(modes, "turn", "steel")
    assert (shop.transport.origin, shop.transport.power, shop.transport.time("Fräse", "Lathe")) == ("Store", 1.5, 3)
    assert shop.maintenance == (hf.Maintenance("Lathe", 10, 45, 7, 0.5),)
    assert shop.setups == (hf.Setup("steel", "brass", 4, "Lathe"), hf.Setup(None, "steel", 1))


def test_the_first_result_still_opens_and_holds():
    result = hf.read_result(FIXTURES["result"])
    assert result.instance == hf.read(FIXTURES["instance"])
    stated = [(schedule["makespan"], schedule["energy"]) for schedule in load(FIXTURES["result"])["front"]]
    findings = [hf.validate(result.instance, schedule) for schedule in result.front]
    assert all(findings)
    assert [(finding.makespan, finding.energy) for finding in findings] == stated


def test_the_second_instance_still_opens():
    shop = hf.read(SECOND["instance"])
    assert shop.calendar == (hf.Period(18, 42, name="Stocktaking"), hf.Period(80, 84, "Bench", open=True))
    assert [part.when_closed for part in (shop, *shop.machines)] == ["pause", None, "run_on", None]
    assert (shop.jobs[0].weight, shop.jobs[0].operations[2].when_closed) == (2.5, "fit")
    assert (shop.open_periods("Mill", 60), shop.open_periods("Bench", 999)) == ([(0, 8), (48, 56)], [(80, 84)])


def test_the_second_result_still_opens_and_holds():
    """The mill pauses over Tuesday, the oven runs on into the night, and the bench waits for its overtime."""
    result = hf.read_result(SECOND["result"])
    assert result.instance == hf.read(SECOND["instance"])
    finding = hf.validate(result.instance, result.recommended)
    assert finding
    assert (finding.makespan, finding.energy, finding.tardiness) == (81, 10 * 4 + 12 * 9, 2.5 * 3)


def test_the_instance_with_assembly_people_and_vehicles_still_opens():
    shop = hf.read(LINKED["instance"])
    frame, shaft, press = shop.jobs
    assert shop.resources == (hf.Resource("Setter", 1, "Mon-Fri 07:00-14:00"), hf.Resource("Operator", 2))
    assert [step.after for step in press.operations] == [(hf.After("Frame"),), (hf.After("Shaft", 1),)]
    assert [frame.operations[0].needs_in(mode) for mode in frame.operations[0].modes] == [{"Operator": 2}, {}]
    assert (shop.machines[0].setup_needs, shop.maintenance[0].needs) == ({"Setter": 1}, {"Setter": 1})
    assert (shop.transport.vehicles, shop.transport.empty_power) == (1, 0.5)
    assert shop.routings[shaft.part][0].ways[0].needs == shaft.operations[0].needs == {"Operator": 1}
    assert shop.open_periods("Setter", 600) == [(120, 480)]


def test_the_result_with_assembly_people_and_vehicles_still_opens_and_holds():
    """The shaft's setup waits for the setter's training, and the vehicle drives empty from the bench to the mill."""
    result = hf.read_result(LINKED["result"])
    assert result.instance == hf.read(LINKED["instance"])
    assert list(result.recommended.vehicles) == [1, 1]
    finding = hf.validate(result.instance, result.recommended)
    assert finding
    processing, setup, trips = 100 * 3 + 30 * 4, 20 * 1, 2 * 10 * 2 + 10 * 0.5
    assert (finding.makespan, finding.energy, finding.tardiness) == (210, processing + setup + trips, 2 * 10)
