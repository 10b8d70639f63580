"""Time to a proven front: python -m benchmarks.exact_fronts [--operations N ...] [--seeds N ...] [--workers N]"""

import argparse
import sys
import time

import hybridfjsp as hf

SECONDS = {12: 30, 16: 30, 20: 120}  # by the number of operations
MACHINES = STEPS = 4


def timed(shop: hf.Instance, objectives: str, seconds: float, workers: int) -> bool:
    began, worked = time.perf_counter(), time.process_time()
    result = hf.solve(
        shop, method="exact", objectives=objectives, time_limit=seconds, workers=workers, front_size=10**4
    )
    proven = sum(schedule.proven for schedule in result.front)
    print(
        f"{shop.name:14} {objectives:16} {result.status:9} {proven:4} of {len(result.front):4} points proven "
        f"{time.perf_counter() - began:6.1f} s, {time.process_time() - worked:6.1f} s of CPU",
        flush=True,
    )
    return result.status == "optimal"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--operations", type=int, nargs="*", choices=SECONDS, default=[*SECONDS])
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3, 4, 5])
    parser.add_argument("--workers", type=int, default=2)
    arguments = parser.parse_args()
    hf.solve(hf.read("tiny"), method="exact", iterations=1)  # compilation is not timed
    met = [timed(hf.read("demo"), "makespan", 30, arguments.workers)]
    for size in arguments.operations:
        shops = (hf.generate(size // STEPS, MACHINES, STEPS, seed=seed) for seed in arguments.seeds)
        complete = sum(timed(shop, "makespan,energy", SECONDS[size], arguments.workers) for shop in shops)
        print(f"{size} operations: {complete} of {len(arguments.seeds)} fronts proven in {SECONDS[size]} s")
        met.append(complete >= 0.8 * len(arguments.seeds))
    sys.exit(not all(met))


if __name__ == "__main__":
    main()
