import random
from datetime import datetime

import networkx as nx
import pytest

import hybridfjsp as hf
from hybridfjsp import After
from hybridfjsp.models.shop.links import feeders

MODES = [hf.Mode("M", 1)]
STEP = hf.Operation(MODES)
DATED = {"start": datetime(2027, 1, 4), "units": hf.Units("h")}


def shop(after=(), needs=None, machine=None, **parts):
    step = hf.Operation(MODES, after=after, needs=needs or {})
    jobs = [hf.Job("Frame", [STEP, STEP]), hf.Job("Press", [STEP, step, STEP])]
    return hf.Instance([machine or hf.Machine("M")], jobs, **{"resources": [hf.Resource("Setter", 2)], **parts})


def test_links_are_kept_as_whole_numbers():
    checked = shop([After("Frame"), After("Frame", 1.0)], {"Setter": 2.0})
    assert repr(feeders(checked.jobs)) == "{('Press', 2): [('Frame', 2), ('Frame', 1)]}"
    assert repr(checked.jobs[1].operations[1].needs) == "{'Setter': 2}"
    assert shop(needs={"Setter": 0}) == shop()


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"after": [After("Fram")]}, 'job "Press", operation 2, after entry 1: there is no job "Fram"; did you mean'),
        *(({"after": [After("Frame", n)]}, '"Frame" has no such operation; give 1 to 2') for n in (0, 3, -1)),
        *(({"after": [After("Frame", n)]}, "give its position in the job") for n in ("1", 1.5, True, float("nan"))),
        ({"after": [After("Frame"), After("Frame", 2)]}, 'entry 2: operation 2 of "Frame" comes before it already'),
        ({"after": [After("Press", 1)]}, "comes before it already"),
        ({"after": [After("Press", 2)]}, "circle: Press operation 2 waits for Press operation 2;"),
        ({"after": [After("Press")]}, "operation 2, after: this closes a circle"),
        ({"after": "Frame"}, "must be a list of After objects"),
        ({"needs": {"Seter": 1}}, 'there is no resource "Seter"; did you mean "Setter"'),
        ({"needs": {"Setter": 1}, "resources": []}, "add it to the shop's resources"),
        ({"needs": {"Setter": 3}}, '3 of "Setter" are needed, but the shop has 2'),
        *(({"needs": {"Setter": n}}, "give a whole number from 0") for n in (-1, 0.5, "1", None)),
        ({"needs": ["Setter"]}, "must give units by resource"),
        ({"machine": hf.Machine("M", setup_needs={"Setter": 3})}, 'machine "M", setup_needs: 3 of'),
        ({"maintenance": [hf.Maintenance("M", 0, 5, 1, needs={"Crew": 1})]}, 'no resource "Crew"'),
        ({"resources": [hf.Resource("Jig"), hf.Resource("Jig")]}, "two resources share this name"),
        ({"resources": [hf.Resource("M")]}, 'resource "M", name: a machine has this name too'),
        ({"resources": [hf.Resource("Jig", 1, "Mon 6-14")]}, "shifts need the date and time"),
        ({"transport": hf.Transport(vehicles=0)}, "transport, vehicles: .* from 1 to"),
    ],
)
def test_faults(parts, message):
    with pytest.raises(hf.InputError, match=message):
        shop(**parts)


def test_shifts_that_only_touch_are_never_open_together_unless_there_is_overtime():
    parts = {"machine": hf.Machine("M", 0, "Mon 6-14"), "resources": [hf.Resource("Setter", 1, "Mon 14-22")], **DATED}
    with pytest.raises(hf.InputError, match='needs "M" and "Setter", which are never open together'):
        shop(needs={"Setter": 1}, **parts)
    assert shop(needs={"Setter": 1}, calendar=[hf.Period(13, 14, "Setter", True)], **parts).operation_count == 5


def test_a_circle_is_refused_exactly_where_the_graph_has_one():
    labels, verdicts = [(job, number) for job in "ABCD" for number in (1, 2, 3)], set()
    for seed in range(150):
        chance = random.Random(seed)
        arcs = {(a, b) for a, b in (chance.sample(labels, 2) for _ in range(5)) if a[0] != b[0]}
        steps = {b: hf.Operation(MODES, after=[After(*a) for a, to in sorted(arcs) if to == b]) for b in labels}
        jobs = [hf.Job(job, [steps[job, number] for number in (1, 2, 3)]) for job in "ABCD"]
        graph = nx.DiGraph([*arcs, *(((job, n), (job, n + 1)) for job, n in labels if n < 3)])
        verdicts.add(is_sound := nx.is_directed_acyclic_graph(graph))
        if is_sound:
            assert sum(map(len, feeders(hf.Instance([hf.Machine("M")], jobs).jobs).values())) == len(arcs)
            continue
        with pytest.raises(hf.InputError, match="closes a circle") as refusal:
            hf.Instance([hf.Machine("M")], jobs)
        _, job, _, position, _ = refusal.value.problems[0].path
        blamed = "ABCD"[job], position + 1
        assert any(to == blamed and nx.has_path(graph, to, source) for source, to in arcs)
    assert verdicts == {True, False}
