import json
import re
from pathlib import Path

import hybridfjsp as hf
from hybridfjsp.models.formats.instance_json import instance_from_document, instance_to_document
from hybridfjsp.models.formats.json_text import dump_json, parse_json
from hybridfjsp.models.formats.result_json import result_from_document, result_to_document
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
    manual = (Path(__file__).parents[2] / "docs" / "formats.md").read_text(encoding="utf-8")
    shop = instance_from_document(json.loads(re.search(r"```json(.*?)```", manual, re.DOTALL)[1]))
    front = hf.solve(shop, method="imod-gwo", iterations=5).front
    rest = 2 * 2 + 1.5 * 1 + 4 * 3  # setup, trip and bending
    assert [(plan.makespan, plan.energy) for plan in front] == [(15, 7.5 * 11 + rest), (17.5, 10 * 6 + rest)]
