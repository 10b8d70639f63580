"""The command in a process of its own, since signals and standard streams belong to the process."""

import os
import shutil
import signal
import subprocess
import sys
from concurrent.futures import Future
from pathlib import Path

import pytest

import hybridfjsp as hf

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs POSIX signals and /dev/full")

PACKAGE = Path(hf.__file__).parent
QUICK = ["solve", "tiny", "--method", "dispatch"]
# It signals itself at given points: a fixed wait would race with the compiler.
PRELUDE = """
import os, signal
from hybridfjsp.cli import main
from hybridfjsp.io.disk import files
from hybridfjsp.solving import assembling, watching

def after(owner, name, number, when=lambda *_: True):
    former = getattr(owner, name)
    def signalling(*arguments):
        result = former(*arguments)
        if when(*arguments):
            setattr(owner, name, former)
            os.kill(os.getpid(), number)
        return result
    setattr(owner, name, signalling)

def while_searching(number):
    after(watching.Watcher, "_look", number, lambda watcher: watcher.history)

def while_checking(number):
    after(assembling, "checked_schedule", number)

def while_writing(number):
    after(files.Path, "replace", number, lambda _, target: target.name == "result.json")

signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job inherits an ignored one
"""


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def command(arguments, script="", **streams):
    return subprocess.run(
        [sys.executable, "-c", f"{PRELUDE}\n{script}\nmain()", *arguments, "-o", "result.json", "-o", "plan.csv"],
        **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams,
        env=os.environ | {"PYTHONPATH": str(PACKAGE.parent)},
        text=True,
        timeout=300,
    )


def assert_saved():
    result = hf.read_result("result.json")
    assert hf.validate(result.instance, result.recommended)
    assert Path("plan.csv").stat().st_size


@pytest.mark.parametrize(("number", "replans"), [(signal.SIGINT, False), (signal.SIGTERM, True)])
def test_a_signal_saves_the_best_front_so_far_and_further_ones_do_not_lose_it(number, replans):
    arguments = ["solve", "medium"]
    if replans:
        hf.write(hf.solve(hf.read("medium"), method="dispatch"), "first.json")
        arguments = ["replan", "medium", "first.json", "--now", "20"]
    script = f"while_searching({number}); while_checking(signal.SIGINT); while_writing(signal.SIGTERM)"
    done = command([*arguments, "--time-limit", "600"], script)
    assert done.returncode == 128 + number
    assert "Interrupted" in done.stderr
    assert "makespan" in done.stdout.lower()
    assert_saved()


def test_a_first_signal_while_the_files_are_written_lets_them_be_finished():
    assert command(QUICK, "while_writing(signal.SIGTERM)").returncode == 143
    assert_saved()


def test_the_library_takes_no_signal_over_and_keeps_its_front_through_a_second_ctrl_c(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    def second_ctrl_c(future, former=Future.result):
        monkeypatch.setattr(Future, "result", former)
        interrupt()

    def first_ctrl_c(progress):
        if progress.stage == "searching":
            assert signal.getsignal(signal.SIGTERM) == before
            monkeypatch.setattr(Future, "result", second_ctrl_c)
            interrupt()

    before = signal.getsignal(signal.SIGTERM)
    with pytest.raises(hf.Interrupted) as caught:
        hf.solve(hf.read("medium"), time_limit=600, progress=first_ctrl_c)
    assert caught.value.result.front


def test_full_standard_output_is_a_plain_message_and_the_files_are_written():
    with Path("/dev/full").open("w") as full:
        done = command(QUICK, stdout=full)
    assert done.returncode == 2
    assert done.stderr.splitlines()[-1].startswith("Error: standard output: the disk is full")
    assert_saved()


def test_a_closed_pipe_is_quiet():
    reader, writer = os.pipe()
    os.close(reader)
    done = command(QUICK, stdout=writer)
    os.close(writer)
    assert done.returncode == 0
    assert all(line.startswith(("Saved", "Compiling")) for line in done.stderr.splitlines())
    assert_saved()


def test_a_file_that_finds_no_room_leaves_the_former_one_and_costs_no_other():
    Path("report.html").write_text("former")
    no_room = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))"
    done = command([*QUICK, "-o", "report.html", "-o", "figures.pdf"], no_room)
    assert done.returncode == 2
    assert all(f"{name}: the disk is full" in done.stderr for name in ("report.html", "figures.pdf"))
    assert Path("report.html").read_text() == "former"
    assert not list(Path().glob(".*"))
    assert_saved()


def test_a_clone_without_symbolic_links_says_what_to_do():
    Path("hybridfjsp").mkdir()
    for name in ("__init__.py", "__main__.py"):
        shutil.copy(PACKAGE / name, "hybridfjsp")
    Path("hybridfjsp/models").write_text("../models")
    done = subprocess.run([sys.executable, "-ES", "-m", "hybridfjsp"], capture_output=True, text=True)
    assert "pip install -e ." in done.stderr
    assert "Traceback" not in done.stderr
