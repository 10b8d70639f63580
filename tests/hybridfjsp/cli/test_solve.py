import json
import sys

import pytest

import hybridfjsp as hf
from hybridfjsp.cli import run

QUICK = ["--method", "imod-gwo", "--iterations", "5"]
SHOP = """{"machines": [{"name": "Lathe"}, {"name": "Mill"}],
"jobs": [{"name": "Shaft", "operations": [{"modes": [{"machine": "Lathe", "time": 12}]}]}],
"maintenance": [{"machine": "Mill", "earliest_start": 3, "latest_start": 5, "duration": 1}]}"""
MODE = 'job "Shaft", operation 1, mode 1'


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def refusal(capsys, *arguments):
    assert run(list(arguments)) == 2
    out, message = capsys.readouterr()
    assert (out, message.count("\n")) == ("", 1)
    return message


def test_solve_shows_the_front_and_saves_a_valid_result(capsys):
    assert run(["solve", "demo", *QUICK, "--output", "result.json"]) == 0
    table, best = capsys.readouterr().out, hf.read_result("result.json").recommended
    (marked,) = [line for line in table.splitlines() if "<- recommended" in line]
    assert f"{best.energy / 60:,.2f}" in marked
    assert "kWh" in table
    assert run(["validate", "demo", "result.json"]) == 0


@pytest.mark.parametrize(
    ("text", "place", "mend"),
    [
        (None, "no such file", "use one of"),
        (" \n", "the file is empty", "save or copy it again"),
        (f"```json\n{SHOP}\n```", "line 1", "remove the text around it"),
        (f"// my shop\n{SHOP}", "line 1", "no comments"),
        (SHOP.replace("12", "12,"), "line 2", "remove the comma"),
        (SHOP[:90], "line 2", "cut off"),
        (SHOP.replace('"machine": "Lathe"', '"machine": "Lahte"'), MODE, 'did you mean "Lathe"?'),
        (SHOP.replace("12", "-12"), MODE, "give 0 or more"),
        (SHOP.replace("12", "NaN"), MODE, "give a finite number"),
        (SHOP.replace("12", '"12 min"'), MODE, "give a number"),
        (SHOP.replace("12", '12, "powr": 1'), MODE, 'did you mean "power"?'),
        (SHOP.replace("12", '12, "time": 1'), '"time" is given twice', "keep one"),
        (SHOP.replace("Mill", "Lathe"), "machines 1 and 2", "rename one"),
        (SHOP.replace(": 5", ": 2"), "maintenance 1, latest_start", "swap or correct"),
        (SHOP.replace('{"machine": "Lathe", "time": 12}', ""), 'job "Shaft", operation 1, modes', "add one"),
        ('{"version": 3}', "version 3", "upgrade"),
    ],
)
def test_a_bad_file_gets_one_message_with_file_place_and_mend(tmp_path, capsys, text, place, mend):
    if text is not None:
        (tmp_path / "shop.json").write_text(text)
    message = refusal(capsys, "solve", "shop.json", *QUICK)
    assert message.startswith("Error: shop.json: ")
    assert place in message
    assert mend in message


@pytest.mark.parametrize(
    ("option", "value", "words"),
    [
        ("--method", "imodgwo", 'did you mean "imod-gwo"?'),
        ("--time-limit", "nan", "give a finite number"),
        ("--workers", "0", "1 or more"),
        ("--weights", "a,b", "two numbers"),
        ("--parameter", "mutation_rate=2", "from 0 to 1"),
    ],
)
def test_a_bad_option_is_refused(capsys, option, value, words):
    assert words in refusal(capsys, "solve", "tiny", *QUICK, option, value)


@pytest.mark.parametrize(
    "output", ["missing/result.json", "folder.json", "result.doc", "shop.json", "x" * 300 + ".json"]
)
def test_an_unusable_output_is_refused_before_the_search(tmp_path, capsys, monkeypatch, output):
    (tmp_path / "folder.json").mkdir()
    (tmp_path / "shop.json").write_text(SHOP)
    monkeypatch.setattr("hybridfjsp.solving.solve", lambda *_, **__: pytest.fail("the search began"))
    assert output in refusal(capsys, "solve", "shop.json", *QUICK, "--output", output)


def test_names_reach_the_terminal_as_text(tmp_path, capsys):
    (tmp_path / "shop.json").write_text(json.dumps(json.loads(SHOP) | {"name": "[red]\x1b[2J"}))
    assert run(["solve", "shop.json", *QUICK]) == 0
    assert capsys.readouterr().out.startswith("[red]\\x1b[2J")


def test_generate_makes_and_extends_shops(tmp_path, capsys):
    assert run(["generate", "--jobs", "3", "--machines", "2", "--seed", "4", "--output", "made.json"]) == 0
    assert hf.read("made.json") == hf.generate(3, 2, 5, seed=4)
    (tmp_path / "classic.txt").write_text("1 1\n1 1 1 12\n")
    assert run(["generate", "classic.txt"]) == 0
    (tmp_path / "extended.json").write_text(capsys.readouterr().out)
    assert hf.read("extended.json") == hf.extend(hf.read("classic.txt"))
    assert "leave out --jobs" in refusal(capsys, "generate", "classic.txt", "--jobs", "3")
    assert "give 1 or more" in refusal(capsys, "generate", "--jobs", "0")


def test_generate_prints_utf8_on_any_console(tmp_path, monkeypatch):
    (tmp_path / "shop.json").write_text(SHOP.replace("Mill", "Fräse"), encoding="utf-8")
    with (tmp_path / "extended.json").open("w", encoding="ascii", errors="backslashreplace") as console:
        monkeypatch.setattr(sys, "stdout", console)
        assert run(["generate", "shop.json"]) == 0
    assert hf.read("extended.json").machines[1].name == "Fräse"
