"""What compilation adds to the first solve."""

import os
import subprocess
import sys
import time
from tempfile import TemporaryDirectory

from benchmarks.runs import Scope, Table


def first_solve(scope: Scope) -> Table:
    rows: Table = [["command", "first", "later", "ratio"]]
    for shop in scope.of(["demo", "plant"], slice(0)):
        with TemporaryDirectory() as empty_cache:
            first, later = (_seconds(shop, empty_cache) for _ in range(2))
        rows.append([f"`hybridfjsp solve {shop}`", f"{first:.1f} s", f"{later:.1f} s", f"{first / later:.1f}"])
    return rows


def _seconds(shop: str, cache: str) -> float:
    command, began = [sys.executable, "-m", "hybridfjsp", "solve", shop], time.perf_counter()
    subprocess.run(command, env=os.environ | {"NUMBA_CACHE_DIR": cache}, capture_output=True, check=True, timeout=600)
    return time.perf_counter() - began
