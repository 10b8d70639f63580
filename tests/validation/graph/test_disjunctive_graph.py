from dataclasses import replace

import networkx as nx
import pytest

import hybridfjsp as hf
from tests.random_shops import random_shop
from tests.validation.worked_shop import SCHEDULE, SHOP, moved


def test_heads_tails_and_slack_worked_on_paper():
    nodes = hf.disjunctive_graph(SHOP, SCHEDULE).nodes
    expected = {
        ("A", 1): (3, 8, 0, 3),
        ("A", 2): (9, 1, 2, 11),
        "maintenance 1": (7, 6, 0, 7),
        ("B", 1): (10, 3, 0, 10),
        ("B", 2): (14, 0, 0, 14),
        "maintenance 2": (20, None, None, 25),
    }
    assert {n: tuple(nodes[n][key] for key in ("head", "tail", "slack", "latest_start")) for n in expected} == expected


def test_a_release_starts_the_path_and_late_maintenance_is_not_on_it():
    path = hf.critical_path(SHOP, SCHEDULE)
    blocks = [[step.node for step in block] for block in path.blocks]
    assert blocks == [[("A", 1), "maintenance 1", ("B", 1)], [("B", 2)]]
    assert [(step.waits_for, step.lag) for step in path] == [("release", 3), ("machine", 0), ("machine", 1), ("job", 2)]
    assert path.length == path.makespan == 15


def test_a_window_starts_the_path():
    shop = replace(SHOP, maintenance=[hf.Maintenance("Saw", 8, 8, 2), SHOP.maintenance[1]])
    schedule = moved(moved(moved(SCHEDULE, "maintenance", 0, 1), "operations", 2, 1), "operations", 3, 1)
    path = hf.critical_path(shop, schedule)
    assert [step.node for step in path] == ["maintenance 1", ("B", 1), ("B", 2)]
    assert (path.steps[0].waits_for, path.length) == ("window", 16)


def test_shifting_right_leaves_the_path():
    schedule = moved(moved(SCHEDULE, "operations", 3, 3), "operations", 1, 5)
    path = hf.critical_path(SHOP, schedule)
    assert [step.head for step in path] == [3, 7, 10, 14]
    assert (path.length, path.makespan) == (15, 18)
    assert "could end at 15" in str(hf.explain(SHOP, schedule))


def crossed(time, second_start):
    def job(name, *machines):
        return hf.Job(name, [hf.Operation([hf.Mode(m, time)], family=f) for m, f in zip(machines, "ba", strict=True)])

    shop = hf.Instance([hf.Machine("X"), hf.Machine("Y")], [job("A", "X", "Y"), job("B", "Y", "X")])
    rows = [("A", 1, "X", time), ("A", 2, "Y", second_start), ("B", 1, "Y", time), ("B", 2, "X", second_start)]
    return shop, hf.Schedule([hf.ScheduledOperation(j, n, m, "1", start, start + time) for j, n, m, start in rows])


def test_a_cycle_is_told_as_its_operations():
    shop, schedule = crossed(1, 0)
    (cycle,) = hf.disjunctive_graph(shop, schedule).graph["cycles"]
    assert cycle == ["B operation 2", "A operation 1", "A operation 2", "B operation 1"]
    assert " -> ".join(cycle) in str(hf.validate(shop, schedule).violations[-1])
    with pytest.raises(hf.InputError, match="cycle"):
        hf.critical_path(shop, schedule)


def test_instants_at_one_moment_make_no_cycle():
    assert all(check.valid for check in hf.validate(*crossed(0, 0)).checks.values())


@pytest.mark.parametrize("seed", range(25))
def test_heads_are_the_longest_of_all_paths(seed):
    shop = random_shop(seed)
    result = hf.solve(shop, method="imod-gwo", iterations=2, workers=1)
    graph, path = hf.disjunctive_graph(shop, result.recommended), hf.critical_path(shop, result.recommended)
    for node, times in list(graph.nodes(data=True))[1:]:
        longest = max(nx.path_weight(graph, way, "weight") for way in nx.all_simple_paths(graph, "start", node))
        assert times["head"] == pytest.approx(longest)
        assert node == "end" or times["head"] <= times["start"] <= times["latest_start"]
    assert sum(step.lag + step.duration for step in path) == pytest.approx(graph.nodes["end"]["head"])
    assert {graph.nodes[step.node]["slack"] for step in path} == {0}
    assert sum(load.critical for load in hf.explain(result).loads) <= path.length + 1e-9
