import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).parents[1]
LAYERS = ("heuristics", "instances", "models", "validation")


def test_the_wheel_holds_every_source_file_below_one_package(tmp_path):
    """It is built without the symbolic links, as in a clone on Windows."""
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, tmp_path)
    expected = set()
    for folder in ("hybridfjsp", *LAYERS):
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("__pycache__", ".*", *LAYERS))
        files = [path.relative_to(tmp_path).as_posix() for path in (tmp_path / folder).rglob("*") if path.is_file()]
        expected |= {f"hybridfjsp/{file.removeprefix('hybridfjsp/')}" for file in files}
    build = "from setuptools.build_meta import build_wheel; build_wheel('dist')"
    subprocess.run([sys.executable, "-c", build], cwd=tmp_path, check=True)
    with zipfile.ZipFile(next(tmp_path.glob("dist/*.whl"))) as wheel:
        assert {name for name in wheel.namelist() if ".dist-info/" not in name} == expected


def test_help_loads_no_heavy_library():
    script = "import sys; from hybridfjsp.cli import run; run(['--help']); print(*sys.modules)"
    words = subprocess.run([sys.executable, "-c", script], check=True, capture_output=True, text=True).stdout.split()
    assert "solve" in words
    assert not {"numpy", "numba", "ortools", "pandas", "pydantic", "networkx"} & set(words)


def test_a_large_solve_loads_no_library_that_it_does_not_use(tmp_path):
    script = "import sys; from hybridfjsp.cli import run; run(sys.argv[1:]); print(*sys.modules)"
    command = [sys.executable, "-c", script, "solve", "medium", "--iterations", "1", "-o", tmp_path / "result.json"]
    words = subprocess.run(command, check=True, capture_output=True, text=True).stdout.split()
    assert "numba" in words
    assert not {"ortools.sat", "pandas", "networkx", "matplotlib", "openpyxl", "distributed"} & set(words)
