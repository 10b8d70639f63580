import json
import re
from pathlib import Path

import pytest

import hybridfjsp as hf
from hybridfjsp.io.json.instance import instance_from_document, instance_to_document
from hybridfjsp.io.json.result import result_from_document, result_to_document
from hybridfjsp.io.json.text import dump_json, parse_json
from tests.random_shops import random_shop


def test_a_shop_survives_json_without_float_noise():
    for shop in [hf.read("demo"), *map(random_shop, range(100))]:
        text = dump_json(instance_to_document(shop))
        assert instance_from_document(parse_json(text)) == shop
        assert not re.search(r"\.\d{5}", text)


def test_a_result_survives_json_without_float_noise():
    for seed in range(10):
        result = hf.solve(random_shop(seed), method="imod-gwo", iterations=2)
        text = dump_json(result_to_document(result))
        assert result_from_document(parse_json(text)) == result
        assert not re.search(r"\.\d{8}", text)


def test_only_machines_and_jobs_are_required():
    jobs = [{"name": "J", "operations": [{"modes": [{"machine": "M", "time": 2}]}]}]
    assert instance_from_document({"machines": [{"name": "M"}], "jobs": jobs}) == hf.Instance(
        [hf.Machine("M", 0)], [hf.Job("J", [hf.Operation([hf.Mode("M", 2, 0, "1")])], 0)]
    )


def test_the_example_in_the_manual_has_the_front_worked_out_by_hand():
    manual = (Path(__file__).parents[4] / "docs" / "formats.md").read_text(encoding="utf-8")
    shop = instance_from_document(json.loads(re.search(r"```json(.*?)```", manual, re.DOTALL)[1]))
    front = hf.solve(shop, method="imod-gwo", iterations=5).front
    rest = 2 * 2 + 1.5 * 1 + 4 * 3  # setup, trip and bending
    assert [(plan.makespan, plan.energy) for plan in front] == [(15, 7.5 * 11 + rest), (17.5, 10 * 6 + rest)]


def document(shop=(), machine=(), job=(), operation=()):
    step = {"modes": [{"machine": "M", "time": 2}], **dict(operation)}
    jobs = [{"name": "J", "operations": [step], **dict(job)}]
    return {"machines": [{"name": "M", **dict(machine)}], "jobs": jobs, **dict(shop)}


@pytest.mark.parametrize(
    ("keys", "version"),
    [
        ({"shop": {"version": 2, "when_closed": "fit", "calendar": []}, "job": {"weight": 1}}, 1),
        ({"shop": {"calendar": [{"from": 1, "to": 2}]}}, 2),
        ({"shop": {"when_closed": "pause"}}, 2),
        ({"machine": {"when_closed": "run_on"}}, 2),
        ({"operation": {"when_closed": "fit"}}, 2),
        ({"job": {"weight": 0}}, 2),
    ],
)
def test_a_shop_and_its_result_are_written_in_the_oldest_version_that_holds_them(keys, version):
    shop = instance_from_document(document(**keys))
    written = result_to_document(hf.Result(shop, []))
    assert (written["version"], written["instance"]["version"]) == (version, version)
    assert bool(re.search("calendar|when_closed|weight", dump_json(written))) == (version == 2)
    assert result_from_document(parse_json(dump_json(written))).instance == shop


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"shop": {"version": 3, "robots": []}}, "format version 3, and this release reads up to 2"),
        ({"operation": {"when_closed": "stop"}}, "operation 1, when_closed: .*'pause'"),
        ({"job": {"weight": -1}}, 'job "J", weight: -1 is negative'),
        ({"shop": {"calendar": [{"from": 2, "to": 1}]}}, "calendar entry 1, to: the period must end after"),
        ({"shop": {"calendar": [{"from": 1, "to": 2, "who": "N"}]}}, 'who: there is no machine "N"'),
        ({"shop": {"calendar": [{"from": 1, "to": 2, "opened": True}]}}, 'did you mean "open"'),
        ({"shop": {"calendar": [{"from": "2027-01-05", "to": "2027-01-05"}]}}, 'set "start"'),
    ],
)
def test_what_cannot_be_planned_is_refused(keys, message):
    with pytest.raises(hf.InputError, match=message):
        instance_from_document(document(**keys))


def test_a_fault_is_found_after_many_sound_modes_and_each_time():
    sound = hf.Mode("M", 1.0, 1.0)
    faulty = [hf.Mode("N", 1.0, 1.0), hf.Mode("M", True, 1.0), hf.Mode("M", 1.0, -1.0), hf.Mode("M", 1.0, 1.0, " ")]
    with pytest.raises(hf.InputError, match="8 problems"):
        hf.Instance([hf.Machine("M")], [hf.Job("J", [hf.Operation([mode]) for mode in [sound] * 3 + faulty * 2])])
