"""JSON as scripts, databases and editors write it."""

import json
from unicodedata import normalize

import pytest

import hybridfjsp as hf
from hybridfjsp.io import read_schedules
from hybridfjsp.io.json.instance import instance_from_document, instance_to_document
from hybridfjsp.io.json.result import result_from_document, result_to_document
from tests.hybridfjsp.io.json.test_json_formats import document

MILL, LOOSE_MILL = "Fräse", normalize("NFD", " Fräse\xa0")
SHOP = hf.Instance(
    [hf.Machine(MILL, 1.5), hf.Machine("Saw")],
    [hf.Job("Tür", [hf.Operation([hf.Mode(MILL, 2.5, 3, "zügig")], family="grün")], 1, -4, 2)],
    transport=hf.Transport({"Store": {MILL: 1}, MILL: {"Saw": 2}}, 1, "Store"),
    maintenance=[hf.Maintenance(MILL, 10, 20, 5)],
    setups=[hf.Setup("grün", "grün", 1, MILL)],
    calendar=[hf.Period(50, 60, MILL)],
)
PLAN = hf.Schedule(
    [hf.ScheduledOperation("Tür", 1, MILL, "zügig", 2, 4.5)], [hf.ScheduledMaintenance(1, MILL, 10, 15)], makespan=4.5
)
RESULT = hf.Result(SHOP, [PLAN], seed=7, bounds={"makespan": 4.5}, history=[(1, 2, 3, 4)])


def changed(node, change):
    if isinstance(node, dict):
        return {key: changed(value, change) for key, value in node.items()}
    return [changed(value, change) for value in node] if isinstance(node, list | tuple) else change(node)


@pytest.mark.parametrize("spell", [str, float, lambda number: f" {number} ".replace(".", ",")])
def test_numbers_may_be_quoted_or_all_floats(spell):
    written = changed(result_to_document(RESULT), lambda value: spell(value) if type(value) in (int, float) else value)
    assert result_from_document(written) == RESULT


def test_null_stands_for_a_key_that_is_left_out():
    nulls = {
        "shop": ["format", "version", "name", "units", "idle_policy", "base_power", "transport", "setups", "calendar"],
        "machine": ["idle_power", "shifts"],
        "job": ["release", "due", "weight"],
        "operation": ["name", "family"],
    }
    shop = instance_from_document(document(**{part: dict.fromkeys(keys) for part, keys in nulls.items()}))
    assert shop == instance_from_document(document(job={"due": ""})) == instance_from_document(document())
    written = json.loads(json.dumps(result_to_document(RESULT))) | dict.fromkeys(["method", "stats", "objectives"])
    written["front"][0] |= dict.fromkeys(["trips", "proven", "energy_components"])
    written["bounds"]["energy"] = None
    assert result_from_document(written) == RESULT


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"job": {"operations": None}}, 'job "J": the key "operations" is missing'),
        ({"job": {"weight": "1,200"}}, 'weight: "1,200" cannot be used'),
        ({"job": {"weight": "nan"}}, 'weight: "nan" cannot be used'),
        ({"shop": {"version": "3"}}, "format version 3,"),
        ({"shop": {"start": "2027-01-04", "units": {"time": "h"}}, "job": {"due": "15.01"}}, '"15.01" is not a date'),
        (
            {"shop": {"start": "2027-01-04", "units": {"time": "h"}}, "job": {"release": "2027-01-05", "due": "46402"}},
            '"46402" is not a date',
        ),
        ({"shop": {"transport": {"times": {"M": {"M": 0, "M ": 1}}}}}, 'there is no machine "M "'),
    ],
)
def test_what_has_no_one_meaning_is_refused(keys, message):
    with pytest.raises(hf.InputError, match=message):
        instance_from_document(document(**keys))


def test_a_name_may_be_spelled_another_way_in_any_one_place():
    written = instance_to_document(SHOP)
    del written["format"]
    text = json.dumps(written, ensure_ascii=False)
    for name, loose in {MILL: LOOSE_MILL, "grün": normalize("NFD", "grün "), "Store": "Store "}.items():
        pieces = text.split(name)
        for at in range(1, len(pieces)):
            edited = name.join(pieces[:at]) + loose + name.join(pieces[at:])
            assert instance_from_document(json.loads(edited)) == SHOP


def test_a_schedule_takes_the_spelling_of_its_shop(tmp_path):
    front = changed(result_to_document(RESULT)["front"], lambda v: normalize("NFD", v + " ") if type(v) is str else v)
    (tmp_path / "plan.json").write_text(json.dumps({"front": front, "bounds": {"makespan": "4.5"}}))
    assert read_schedules(tmp_path / "plan.json", SHOP) == ([PLAN], ({"makespan": 4.5}, ()))


def test_saved_names_are_kept_exactly():
    steps = [hf.Operation([hf.Mode(name, 1)], family=name) for name in (MILL, LOOSE_MILL)]
    with pytest.warns(hf.InputWarning, match="no operation belongs"):
        shop = hf.Instance(
            [hf.Machine(MILL), hf.Machine(LOOSE_MILL), hf.Machine("Saw ")],
            [hf.Job("A", steps), hf.Job("A ", steps)],
            setups=[hf.Setup(None, MILL + " ", 1)],
        )
    with pytest.warns(hf.InputWarning) as caught:
        assert instance_from_document(instance_to_document(shop)) == shop
    assert sum("count as two" in str(warning.message) for warning in caught) == 3


def test_one_mistake_in_a_hundred_places_is_told_once():
    steps = [{"modes": [{"machine": "M", "time": f"{number} min"}]} for number in range(100)]
    with pytest.raises(hf.InputError) as caught:
        instance_from_document(document(job={"operations": steps}))
    assert str(caught.value) == (
        'job "J", operation 1, mode 1, time: "0 min" cannot be used here; give a number, such as 1200.5 '
        '(likewise in 99 more places, up to job "J", operation 100, mode 1, time)'
    )
    jobs = [hf.Job(f"J{number}", [hf.Operation([hf.Mode("Sav", -1 - number)])]) for number in range(100)]
    with pytest.raises(hf.InputError, match=r'^2 problems\n.*did you mean "Saw".*\n.*-1 is negative.*99 more.*$'):
        hf.Instance([hf.Machine("Saw")], jobs)


def test_half_a_unicode_character_never_reaches_a_saved_file(tmp_path):
    hf.write(instance_from_document(document(shop={"name": "Fr\udce4se"})), tmp_path / "shop.json")
    assert hf.read(tmp_path / "shop.json").name == "Fr?se"
    with pytest.raises(hf.InputError, match="units, power: holds half"):
        instance_from_document(document(shop={"units": {"power": "\ud800"}}))
