"""The table on large shops. Each is solved in a process of its own, so that its time and memory can be measured."""

import atexit
import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import hybridfjsp as hf
from benchmarks.runs import Scope, Table
from hybridfjsp.cli import main as command_line
from hybridfjsp.heuristics.plans.decoder import GENE, decode, new_timetable
from hybridfjsp.heuristics.plans.packed import pack_shop
from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.cp.task_order import order_tasks
from hybridfjsp.models.ticks.tick_shop import TickShop

_SIZES = ((50, 20, 10, 10), (250, 50, 20, 20), (2500, 50, 20, 20))  # jobs, machines, operations a job, seconds


def scale(scope: Scope) -> Table:
    header = [
        "operations",
        "limit",
        "whole process",
        "first schedule",
        "schedules",
        "peak memory",
        "decoding, an operation",
    ]
    rows: Table = [[*header]]
    for jobs, machines, operations, seconds in scope.of(_SIZES):
        shop = hf.generate(jobs, machines, operations, seed=1)
        with tempfile.TemporaryDirectory() as folder:
            source, target = Path(folder, "shop.json"), Path(folder, "result.json")
            hf.write(shop, source)
            command = [sys.executable, "-m", __spec__.name, "solve", source, f"--time-limit={seconds}", "-o", target]
            began = time.perf_counter()
            output = subprocess.run(command, capture_output=True, text=True, check=True, timeout=600).stdout
            took, result = time.perf_counter() - began, json.loads(target.read_text())
        first, memory = f"{result['history'][0][0]:.2f} s", f"{int(output.split()[-1]) / 1024:,.0f} MB"
        decoding = f"{_seconds_per_decode(shop) / shop.operation_count * 1e9:.0f} ns"
        rows.append(
            [
                f"{shop.operation_count:,}",
                f"{seconds} s",
                f"{took:.1f} s",
                first,
                len(result["front"]),
                memory,
                decoding,
            ]
        )
    return rows


def _seconds_per_decode(instance: hf.Instance) -> float:
    shop = TickShop(instance)
    packed = pack_shop(shop, order_tasks(shop, Budget(10)))
    timetable, chance, times = new_timetable(packed), np.random.default_rng(1), []
    for _ in range(31):
        layers = [chance.permutation(shop.operation_job), packed.first_option[:-1], np.zeros(shop.operation_count)]
        chromosome = np.array(layers, GENE)
        began = time.perf_counter()
        decode(packed, chromosome, timetable)
        times.append(time.perf_counter() - began)
    return float(np.median(times))


def _peak_kilobytes() -> int:
    """Linux's own count where there is one: ru_maxrss carries over the peak of the parent process."""
    status = Path("/proc/self/status")
    if status.exists():
        return int(status.read_text().partition("VmHWM:")[2].split()[0])
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024


if __name__ == "__main__":
    atexit.register(lambda: print(_peak_kilobytes()))
    command_line()
