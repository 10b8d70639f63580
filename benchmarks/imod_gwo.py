"""IMOD-GWO's speed, and its gain from a second worker: python -m benchmarks.imod_gwo"""

from statistics import median

import hybridfjsp as hf
from benchmarks import generated


def decodes_per_second(workers: int) -> float:
    stats = hf.solve(generated.shop("g240"), method="imod-gwo", time_limit=2, workers=workers).stats
    return stats["evaluations"] / stats["seconds"]


def main() -> None:
    one, two = map(median, zip(*([decodes_per_second(n) for n in (1, 2)] for _ in range(3)), strict=True))
    print(f"g240: {two:,.0f} decodes/s on 2 workers (target 250,000), {two / one:.2f} times 1 worker (target 1.4)")


if __name__ == "__main__":
    main()
