import ast
import errno
import inspect
import sys
from collections import namedtuple
from importlib import import_module
from pathlib import Path

import numba
import numpy as np
import pytest

from hybridfjsp.heuristics.kernels import compiling
from hybridfjsp.heuristics.kernels.compiling import kernel, on_compilation
from hybridfjsp.heuristics.kernels.fingerprint import fingerprint, type_text
from hybridfjsp.models.ticks import plan

pytestmark = pytest.mark.skipif(numba.config.DISABLE_JIT, reason="the compiler is switched off")

FACTOR = 3


def scaled(number):
    return FACTOR * number + plan.ENERGY


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(compiling, "CACHE_FOLDER", tmp_path)
    return tmp_path


def first_call(number=2):
    """What a new process would get, and whether it would have to compile."""
    compiled = []
    with on_compilation(lambda: compiled.append(True)):
        return kernel(scaled)(number), bool(compiled)


@pytest.mark.parametrize(
    "damaged",
    [
        lambda data: b"",
        lambda data: data[: len(data) // 2],
        lambda data: b"garbage" * 99,
        lambda data: data[:999] + bytes([data[999] ^ 1]) + data[1000:],
    ],
)
def test_a_damaged_file_costs_one_compilation(folder, damaged):
    assert first_call() == (7, True)
    (path,) = folder.iterdir()
    path.write_bytes(damaged(path.read_bytes()))
    assert [first_call(), first_call()] == [(7, True), (7, False)]


def test_a_full_disk_costs_a_compilation_and_leaves_no_file(folder, monkeypatch):
    def write_in_part(path, data):
        path.touch()
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", write_in_part)
    assert first_call() == (7, True)
    assert list(folder.iterdir()) == []


def test_a_folder_that_is_gone_costs_a_compilation(folder):
    folder.rmdir()
    assert first_call() == (7, True)


def test_other_constants_and_types_are_compiled_anew_and_the_former_are_kept(monkeypatch):
    assert [first_call(), first_call(0.5)] == [(7, True), (2.5, True)]
    with monkeypatch.context() as patch:
        patch.setitem(globals(), "FACTOR", 10)
        assert first_call() == (21, True)
        patch.setattr(plan, "ENERGY", 5)
        assert first_call() == (25, True)
    monkeypatch.setattr(plan, "TARDINESS", 9)
    assert [first_call(), first_call(0.5)] == [(7, False), (2.5, False)]


def test_the_order_of_an_arguments_fields_counts():
    pairs = [namedtuple("Pair", fields)(1, 2) for fields in ("head tail", "tail head")]
    assert len({type_text(numba.typeof((pair, 0.5))) for pair in pairs}) == 2


def all_kernels():
    root = Path(compiling.__file__).parents[1]
    for path in sorted(root.glob("*/[!_]*.py")):
        module = import_module(f"hybridfjsp.heuristics.{path.parent.name}.{path.stem}")
        yield from (value.py_func for value in vars(module).values() if numba.extending.is_jitted(value))


def names_read(function, found):
    """By the source, where the fingerprint goes by the bytecode. Returns pairs of a module and a name."""
    for statement in ast.parse(inspect.getsource(function)).body[0].body:
        for name in {node.id for node in ast.walk(statement) if isinstance(node, ast.Name)}:
            is_global = name in function.__globals__ and name not in function.__code__.co_varnames
            if is_global and (function.__module__, name) not in found:
                found.add((function.__module__, name))
                value = inspect.unwrap(function.__globals__[name])
                if inspect.isfunction(value):
                    names_read(value, found)
    return found


def test_nothing_that_a_kernel_reads_is_left_out_of_its_fingerprint(monkeypatch):
    tried = set()
    for function in dict.fromkeys(all_kernels()):
        before = fingerprint(function)
        assert " at 0x" not in before  # an address would differ in each process
        for module, name in names_read(function, set()) - tried:
            value = getattr(sys.modules[module], name)
            # Of any other kind of object, the fingerprint might miss a part.
            assert callable(value) or inspect.ismodule(value) or isinstance(value, int | float | np.generic | tuple)
            with monkeypatch.context() as patch:
                patch.setattr(sys.modules[module], name, "changed")
                assert fingerprint(function) != before, (function.__name__, module, name)
            tried.add((module, name))
    assert {"NEVER", "PAUSE", "WHOLE_HORIZON"} <= {name for _, name in tried}
