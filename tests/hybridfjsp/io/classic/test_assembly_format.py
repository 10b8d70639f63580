import random
from itertools import combinations, pairwise

import pytest

import hybridfjsp as hf
from hybridfjsp.io.classic.reading import parse_classic
from hybridfjsp.models.shop.links import feeders
from tests.hybridfjsp.io.samples import with_warnings

DIAMOND = "# forks and joins\n5 4 2\n0 1\n0 2\n1 3\n2 3\n1 0 5\n2 0 3 1 4\n1 1 6\n1 0 2\n1 1 9\n"
WITH_TRIPS = "2 2\n2 1 1 3 1 2 5\n1 1 1 6\n0 2\n3 0\n"


def arcs(shop):
    ids = {(job.name, n): int(step.id) for job in shop.jobs for n, step in enumerate(job.operations, 1)}
    along = [(int(a.id), int(b.id)) for job in shop.jobs for a, b in pairwise(job.operations)]
    return sorted(along + [(ids[a], ids[b]) for b, others in feeders(shop.jobs).items() for a in others])


def test_a_graph_becomes_chains_that_are_named_by_product():
    shop = parse_classic(DIAMOND)
    ids = {job.name: [step.id for step in job.operations] for job in shop.jobs}
    assert ids == {"J1.1": ["0", "1", "3"], "J1.2": ["2"], "J2": ["4"]}
    assert shop.jobs[0].operations[1].modes == (hf.Mode("M1", 3), hf.Mode("M2", 4))
    assert shop.jobs[0].operations[2].after == (hf.After("J1.2"),)
    assert shop.jobs[1].operations[0].after == (hf.After("J1.1", 1),)


def test_any_graph_keeps_exactly_its_arcs():
    for seed in range(60):
        chance = random.Random(seed)
        order = chance.sample(range(size := chance.randint(1, 9)), size)
        given = [pair for pair in combinations(order, 2) if chance.random() < 0.3]
        lines = [f"{size} {len(given)} 2", *(f"{a} {b}" for a, b in given), *["1 0 5"] * size]
        shop = parse_classic("\n".join(lines))
        assert (arcs(shop), shop.operation_count) == (sorted(given), size)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2 3\n1 0 5", "3 0\n1 0 5", "line 6: this arc closes the circle of operations 0, 1, 3, 0"),
        ("0 2\n", "0 7\n", "line 4: there is no operation 7; give 0 to 4"),
        ("5 4 2", "5 3 2", "line 2: 3 is the number of arcs, but the file lists 4 arcs"),
        ("1 1 9\n", "", "line 2: 5 is the number of operations, but the file lists 4 operations"),
        ("2 0 3 1 4", "2 0 3 1", "line 8: this is neither an arc .* nor an operation"),
        ("1 1 6", "1 2 6", "line 9: there is no machine 2; give 0 to 1"),
    ],
)
def test_faults_are_told_by_line(old, new, message):
    with pytest.raises(hf.InputError, match=message):
        parse_classic(DIAMOND.replace(old, new))


def test_classic_text_says_what_it_would_lose(tmp_path):
    with pytest.raises(hf.InputError, match=r"would lose .*assembly"):
        hf.write(parse_classic(DIAMOND), tmp_path / "shop.fjs")
    shop = hf.generate(3, 3, 2, families=2, operators=1, setters=1, crew=1, vehicles=1)
    _, told = with_warnings(hf.write, shop, tmp_path / "shop.fjs", allow_loss=True)
    assert "resources, what operations need, what setups need, what maintenance needs, the vehicles, the power" in told


@pytest.mark.parametrize("name", ["shop.fjs", "shop.json", "shop.xlsx"])
def test_any_file_takes_the_vehicles_as_a_setting(tmp_path, name):
    hf.write(parse_classic(WITH_TRIPS), tmp_path / name)
    transport = hf.read(tmp_path / name, settings={"vehicles": "2", "empty_power": "1,5"}).transport
    assert (transport.vehicles, transport.empty_power, transport.time("M2", "M1")) == (2, 1.5, 3)
    for wrong in ("two", 0, 1.5):
        with pytest.raises(hf.InputError, match="vehicles"):
            hf.read(tmp_path / name, settings={"vehicles": wrong})


def test_settings_of_a_bundled_shop(tmp_path):
    shop, _ = with_warnings(hf.read, "demo", settings={"vehicles": 1, "empty_power": "500 W"})
    assert (shop.transport.vehicles, shop.transport.empty_power) == (1, 0.5)
    hf.write(shop, tmp_path / "shop.json")
    assert hf.read(tmp_path / "shop.json", settings={"vehicles": "unlimited"}).transport.vehicles is None
    assert "no trip times" in with_warnings(hf.read, "plant", settings={"vehicles": 1})[1]
    with pytest.raises(hf.InputError, match='did you mean "vehicles"'):
        hf.read("demo", settings={"vehicels": 2})
    with pytest.raises(hf.InputError, match="time_unit is for tables"):
        hf.read("demo", settings={"time_unit": "h"})
