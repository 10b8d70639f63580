import json

import pytest

import hybridfjsp as hf
from tests.hybridfjsp.io.samples import with_warnings

MODES = [{"machine": "M", "time": 1}]


def read(folder, step, **keys):
    jobs = [{"name": "Tür", "operations": [{"modes": MODES}]}, {"name": "7", "operations": [{"modes": MODES}]}]
    jobs.append({"name": "Car", "operations": [{"modes": MODES, **step}]})
    shop = {"machines": [{"name": "M"}], "resources": [{"name": "Kräne", "capacity": "2"}], "jobs": jobs}
    (folder / "shop.json").write_text(json.dumps(shop | keys))
    return hf.read(folder / "shop.json")


@pytest.mark.parametrize(
    ("after", "meant"),
    [
        ("Tür", [hf.After("Tür")]),
        (["Tu\u0308r ", 7], [hf.After("Tür"), hf.After("7")]),
        ({"job": "Tür"}, [hf.After("Tür")]),
        ([{"job": 7, "operation": "1"}], [hf.After("7", 1)]),
        (None, []),
    ],
)
def test_after_as_scripts_write_it(tmp_path, after, meant):
    assert list(read(tmp_path, {"after": after}).jobs[2].operations[0].after) == meant


@pytest.mark.parametrize("needs", [{"Kra\u0308ne ": 2}, {"Kräne": "2"}, {"Kräne": 2.0}, ["Kräne", "Kräne"]])
def test_needs_as_scripts_write_them(tmp_path, needs):
    shop = read(tmp_path, {"needs": needs}, calendar=[{"from": 1, "to": 2, "who": " Kräne"}])
    assert (shop.jobs[2].operations[0].needs, shop.calendar[0].who) == ({"Kräne": 2}, "Kräne")


@pytest.mark.parametrize(
    ("step", "keys", "message"),
    [
        ({"after": [{"job": "7", "operaton": 1}]}, {}, 'job "Car", operation 1, after entry 1: .* mean "operation"'),
        ({"pin": {"machin": "M"}}, {}, 'pin: the key "machin" is not known; did you mean "machine"'),
        ({}, {"resources": [{"name": "Jig", "capacity": 0}]}, 'resource "Jig", capacity: "0" cannot be used'),
        ({}, {"routings": {"P": [{"id": 1, "ways": [{"machine": "M", "need": {}}]}]}}, 'way 1: .* mean "needs"'),
    ],
)
def test_faults_name_their_place(tmp_path, step, keys, message):
    with pytest.raises(hf.InputError, match=message):
        read(tmp_path, step, **keys)


def test_the_shop_in_a_result_does_not_repeat_its_warnings(tmp_path):
    shop, told = with_warnings(read, tmp_path, {}, setups=[{"to": "Steel", "time": 1}])
    hf.write(shop, tmp_path / "saved.json")
    result = {"instance": json.loads((tmp_path / "saved.json").read_text(encoding="utf-8")), "front": []}
    (tmp_path / "result.json").write_text(json.dumps(result))
    assert "Steel" in told
    assert with_warnings(hf.read_result, tmp_path / "result.json")[1] == ""
