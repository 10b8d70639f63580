"""The fixtures are files of format version 1. Every later release must open them, so they are never rewritten."""

import json
from datetime import datetime
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator

import hybridfjsp as hf
from hybridfjsp.models.formats.schema import SHAPES, json_schema

ROOT = Path(__file__).parents[3]
FIXTURES = {kind: ROOT / "tests" / "fixtures" / f"{kind}-v1.json" for kind in SHAPES}


def load(path):
    return json.loads(path.read_text(encoding="utf-8"))


@pytest.mark.parametrize("kind", SHAPES)
def test_the_committed_schema_is_current(kind):
    mend = f"run: hybridfjsp schema {kind} > docs/schemas/{kind}.json"
    assert load(ROOT / "docs" / "schemas" / f"{kind}.json") == json_schema(kind), mend


@pytest.mark.parametrize("kind", SHAPES)
def test_the_schema_fits_old_and_new_files(tmp_path, kind):
    Draft202012Validator.check_schema(json_schema(kind))
    validator = Draft202012Validator(json_schema(kind))
    hf.write((hf.read if kind == "instance" else hf.read_result)(FIXTURES[kind]), tmp_path / "new.json")
    validator.validate(load(FIXTURES[kind]))
    validator.validate(load(tmp_path / "new.json"))
    assert not validator.is_valid(load(FIXTURES[kind]) | {"version": "one"})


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
