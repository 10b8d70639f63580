"""Time to a proven makespan, beside PyJobShop: python -m benchmarks.proofs [--seconds S] [--workers N] [NAME ...]"""

import argparse
import sys
import time
from collections import Counter

import hybridfjsp as hf
from benchmarks import pyjobshop_peer
from benchmarks.public import known

_HARD = ("mfjs09", "mfjs10", "k4")
_EASY = ("mk01", "mk03", "mk04", "mk08")


def exact(shop: hf.Instance, seconds: float, workers: int, seed: int) -> tuple[hf.Schedule | None, bool]:
    result = hf.solve(shop, method="exact", objectives="makespan", time_limit=seconds, workers=workers, seed=seed)
    return next(iter(result.front), None), result.status == "optimal"


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="only the files whose path holds one of these")
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--seed", type=int, default=1)
    return parser.parse_args()


def main() -> None:
    arguments = parse_arguments()
    files = [file for file in known("classic") if file.name in _EASY or file.family == "Fattahi, Kacem"]
    files = [file for file in files + known("maintenance", "transport") if file.proven and file.name not in _HARD]
    solvers = {"exact": exact, "PyJobShop": pyjobshop_peer.solve}
    for solve in solvers.values():  # imports and compilation are not timed
        solve(files[0].shop(), 10, arguments.workers, 0)
    totals: Counter[tuple[str, str]] = Counter()
    misses = []
    for file in (file for file in files if any(name in file.file for name in arguments.names or [""])):
        shop, line = file.shop(), f"{file.file:32} known {file.upper:<6g}"
        for name in solvers if file.folder == "classic" else ["exact"]:
            began = time.perf_counter()
            schedule, optimal = solvers[name](shop, arguments.seconds, arguments.workers, arguments.seed)
            seconds = time.perf_counter() - began
            totals[file.folder, name] += seconds
            makespan = schedule and hf.validate(shop, schedule).makespan
            line += f" | {name} {makespan!s:>6} {'proven' if optimal else 'open  '} {seconds:6.2f} s"
            if not optimal or makespan != file.upper:
                misses.append((name, file.file))
        print(line, flush=True)
    for (folder, name), seconds in totals.items():
        print(f"{folder}, {name}: {seconds:.1f} s in all")
    for name, file in misses:
        print(f"{name} did not prove the known value of {file}")
    sys.exit(any(name == "exact" for name, _ in misses))


if __name__ == "__main__":
    main()
