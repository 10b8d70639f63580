import os
import time
from functools import partial

import pytest
from numba.core import event

from hybridfjsp.heuristics.kernels.side_by_side import load_side_by_side


def note(path, fails_outside=None):
    if fails_outside not in (None, os.getpid()):
        path.with_name("failed").touch()
        raise RuntimeError
    with path.open("a") as file:
        print(os.getpid(), file=file)


def compile_until(path):
    with event.trigger_event("numba:compile"):
        deadline = time.monotonic() + 120
        while not path.exists() and time.monotonic() < deadline:
            time.sleep(0.02)


@pytest.fixture(autouse=True)
def _two_cores(monkeypatch):
    monkeypatch.setattr(os, "cpu_count", lambda: 2)


def test_with_nothing_to_compile_each_loader_runs_once_and_here(tmp_path):
    load_side_by_side([partial(note, tmp_path / name) for name in "ab"])
    assert [(tmp_path / name).read_text().split() for name in "ab"] == [[str(os.getpid())]] * 2


def test_a_helper_takes_the_last_loader_and_this_process_loads_after_it(tmp_path):
    load_side_by_side([partial(compile_until, tmp_path / "last"), partial(note, tmp_path / "last")])
    first, second = map(int, (tmp_path / "last").read_text().split())
    assert first != second == os.getpid()


def test_what_a_helper_fails_at_is_done_here(tmp_path):
    load_side_by_side([partial(compile_until, tmp_path / "failed"), partial(note, tmp_path / "last", os.getpid())])
    assert (tmp_path / "last").read_text().split() == [str(os.getpid())]
