import io
import json
from dataclasses import replace

import pandas as pd
import pytest

import hybridfjsp as hf
from hybridfjsp.cli import run
from hybridfjsp.cli.explain import explain
from hybridfjsp.cli.front_table import show_result
from tests.validation.linked_shops import DRIVEN, FLEET
from tests.validation.worked_shop import ENERGY, SCHEDULE, SHOP

TABLE = "job,operation,machine,start,end\nA,1,Saw,3,7\nA,2,Drill,9,12\nB,1,Saw,10,12\nB,2,Drill,14,15\n"
STATED = replace(SCHEDULE, makespan=15, energy=ENERGY, energy_bound=58)
RESULT = hf.Result(SHOP, [STATED], bounds={"makespan": 13, "energy": 50})


@pytest.fixture
def validated(tmp_path, capsys):
    def validate(content, *options, shop=SHOP):
        hf.write(shop, tmp_path / "shop.json")
        path = tmp_path / ("plan.csv" if isinstance(content, str) else "plan.json")
        path.write_text(content) if isinstance(content, str) else hf.write(content, path)
        status = run(["validate", str(tmp_path / "shop.json"), str(path), *options])
        return status, "".join(capsys.readouterr())

    return validate


@pytest.mark.parametrize(
    ("text", "status", "words"),
    [
        (TABLE, 0, "every task still fits"),
        (TABLE + ",,Saw,7,9\nmaintenance,2,Drill,20,23\n", 0, f"valid, makespan 15, energy {ENERGY}"),
        (TABLE.replace(",", ";").replace("14;15", "14,5;15,5"), 0, "makespan 15.5"),
        (TABLE.replace("3,7", "3,5"), 0, f"energy {ENERGY + 4 + 2}"),
        (TABLE.replace("10,12", "9,11"), 1, "no room for maintenance 1 on Saw"),
        (TABLE + ",1,Saw,7,9\n", 1, "maintenance 2 on Drill is not in the schedule"),
        (TABLE.replace("9,12", "soon,12"), 2, 'row 3, column D (start): "soon"'),
        (TABLE.replace("9,12", "nan,12"), 2, "row 3, column D (start)"),
        (TABLE.replace("machine", "place"), 2, 'no column "machine"'),
        (TABLE.partition("\n")[0], 1, "A operation 1 is not in the schedule"),
    ],
)
def test_tables(validated, text, status, words):
    found, output = validated(text)
    assert found == status
    assert words in output


def test_tours_that_were_found_are_told_and_listed(validated):
    table = hf.Schedule(DRIVEN.operations).to_frame().to_csv(index=False)
    assert "tours were found" in validated(table, shop=FLEET)[1]
    (finding,) = json.loads(validated(table, "--json", shop=FLEET)[1])["schedules"]
    in_turn = sorted(DRIVEN.trips, key=lambda trip: trip.start)
    assert finding["placed_trips"] == [{**trip._asdict(), "vehicle": 1} for trip in in_turn]
    assert "tours were found" not in validated(hf.Result(FLEET, [DRIVEN]), shop=FLEET)[1]


def test_a_data_frame_with_empty_cells():
    frame = pd.read_csv(io.StringIO(TABLE + ",,Saw,7,9\n,,Drill,20,23\n")).assign(speed=[1, 1, 1, 1, None, None])
    finding = hf.validate(SHOP, frame)
    assert (finding.valid, finding.energy, finding.placed_maintenance) == (True, ENERGY, ())


def test_many_valid_schedules_take_two_lines(validated):
    status, output = validated(replace(RESULT, front=[STATED] * 20))
    assert (status, len(output.splitlines())) == (0, 2)
    assert "CP-SAT agree" in output


def test_json_shows_a_skipped_check(validated):
    (finding,) = json.loads(validated(RESULT, "--json", "--time-limit", "0")[1])["schedules"]
    assert [check["valid"] for check in finding["checks"].values()] == [True, True, None]


@pytest.mark.parametrize(
    "result",
    [
        replace(RESULT, bounds={"makespan": 16}),
        replace(RESULT, bounds={"energy": ENERGY + 0.1}),
        replace(RESULT, front=[replace(STATED, energy_bound=ENERGY + 1)]),
        replace(RESULT, front=[replace(STATED, front_bound=ENERGY + 1)]),
    ],
)
def test_a_beaten_bound_is_reported(validated, result):
    status, output = validated(result)
    assert status == 1
    assert "beats a stated bound" in output


@pytest.mark.parametrize(("objectives", "status"), [(("energy", "tardiness"), 1), (("tardiness", "makespan"), 0)])
def test_a_front_bound_is_held_against_the_second_objective(validated, objectives, status):
    found, output = validated(replace(RESULT, front=[replace(STATED, front_bound=15)], objectives=objectives))
    assert found == status
    assert ("with tardiness 2, so its front_bound of 15 is false" in " ".join(output.split())) == bool(status)


def test_explain(tmp_path, capsys):
    hf.write(RESULT, tmp_path / "result.json")
    explain(tmp_path / "result.json", 1)
    output = capsys.readouterr().out
    assert "3 to 12: after the release at 3, Saw does A operation 1, then maintenance 1, then B operation 1" in output
    assert "takes 15: processing 7, transport 2, setups 1, maintenance 2, waiting to begin 3" in output
    assert "Saw holds 60% of the chain, and is busy 67% of the time" in output
    assert "processing: 32 (53%)" in output
    with pytest.raises(hf.InputError, match="give 1 to 1"):
        explain(tmp_path / "result.json", 2)


def test_the_front_table_rounds_gaps_up(capsys):
    show_result(RESULT)
    assert "at most 3.5% more energy than any plan this fast" in capsys.readouterr().out  # 3.45%
    show_result(replace(RESULT, objectives=["makespan"]))
    output = capsys.readouterr().out
    assert "at most 16% longer" in output  # 15.4%
    assert "Status: feasible; not proven optimal" in output


def test_a_shop_without_power_is_given_no_energy(validated):
    shop = hf.Instance([hf.Machine("A")], [hf.Job("J", [hf.Operation([hf.Mode("A", 2)])])])
    assert "valid, makespan 2\n" in validated("job,operation,machine,start,end\nJ,1,A,0,2\n", shop=shop)[1]


def test_figures_have_their_units(validated):
    shop = replace(SHOP, units=hf.Units("min", "kW"))
    output = " ".join(validated(RESULT, shop=shop)[1].split())
    assert "makespan 15 min, energy 60 kW·min (1 kWh), tardiness 2 min" in output
    assert "processing: 32 kW·min (53%)" in str(hf.explain(shop, SCHEDULE))


@pytest.mark.parametrize(
    ("job", "step", "words"),
    [
        ({"release": 10}, {}, "waiting to begin"),
        ({}, {"release": 10}, "waiting for material"),
        ({}, {"pin": hf.Pin(start=10)}, "waiting for a pinned start"),
    ],
)
def test_the_time_before_now_is_no_wait(job, step, words):
    shop = hf.Instance([hf.Machine("A")], [hf.Job("J", [hf.Operation([hf.Mode("A", 2)], **step)], **job)])
    told = str(hf.explain(shop, hf.Schedule([hf.ScheduledOperation("J", 1, "A", "1", 10, 12)], now=7)))
    assert f"takes 12: the past and work under way 7, processing 2, {words} 3." in told
    assert "A holds 40% of the chain" in told
