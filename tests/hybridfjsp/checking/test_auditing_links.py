from dataclasses import replace

import pytest

import hybridfjsp as hf
from tests.random_shops import random_shop
from tests.validation.by_trial import decode
from tests.validation.linked_shops import FLEET, MACHINES, step

ALL_LINKS = {"assembly": True, "resources": True, "vehicles": True}
FORKLIFT = hf.Transport({"Store": {"M1": 9, "M2": 9}, "M1": {"M2": 9}, "M2": {"M1": 9}}, origin="Store", vehicles=1)


def test_an_operation_is_put_off_until_directly_after_its_last_feeder():
    jobs = [
        hf.Job("A", [step("Saw", 1, after=[hf.After("B", 1), hf.After("C")]), step("Saw", 1)]),
        hf.Job("B", [step("Mill", 1), step("Mill", 1)]),
        hf.Job("C", [step("Mill", 1)]),
    ]
    steps = hf.Chromosome([0, 1, 0, 2, 1], [0, 0, 1, 1, 1], [0] * 5).steps(hf.Instance(MACHINES, jobs))
    assert [f"{job.name}{number}" for job, number, _ in steps] == ["B1", "C1", "A1", "A2", "B2"]


@pytest.mark.parametrize("seed", range(10))
def test_our_decoder_passes(seed):
    shop = random_shop(seed, orders=seed % 2, calendar=seed % 3 == 0, **ALL_LINKS)
    assert hf.audit(shop, samples=4, seed=seed).finding is None


@pytest.mark.parametrize("form", [lambda schedule: schedule, lambda schedule: schedule.operations])
def test_a_right_decoder_passes_with_its_trips_or_without(form):
    assert (
        hf.audit(random_shop(5, tasks=0, **ALL_LINKS), lambda *given: form(decode(*given)), samples=4).finding is None
    )


def without_assembly(shop):
    return replace(shop, jobs=[replace(j, operations=[replace(o, after=()) for o in j.operations]) for j in shop.jobs])


@pytest.mark.parametrize(
    ("switch", "blind", "rule"),
    [
        ("assembly", without_assembly, "assembly"),
        (
            "resources",
            lambda shop: replace(shop, resources=[replace(r, capacity=99) for r in shop.resources]),
            "resource",
        ),
        ("vehicles", lambda shop: replace(shop, transport=replace(shop.transport, vehicles=None)), "vehicle"),
    ],
)
def test_a_decoder_that_lacks_a_rule_is_shrunk_to_it(switch, blind, rule, tmp_path):
    shop = random_shop(5, jobs=4, tasks=0, **{switch: True})
    shop = replace(shop, transport=FORKLIFT) if switch == "vehicles" else shop
    finding = hf.audit(shop, lambda shop, genes: decode(blind(shop), genes), samples=20).finding
    assert rule in {fault.rule for fault in finding.violations}
    assert finding.instance.operation_count <= 3 < shop.operation_count
    assert hf.read(finding.save(tmp_path / "found") / "shop.json") == finding.instance


def test_trips_and_vehicles_must_pair_up():
    finding = hf.audit(FLEET, lambda *given: replace(decode(*given), vehicles=[1, 1]), samples=1).finding
    assert [fault.rule for fault in finding.violations] == ["output"]
