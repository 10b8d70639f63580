"""IMOD-GWO's speed, its gain from a second worker, and its fronts: python -m benchmarks.imod_gwo"""

from statistics import fmean, median

import hybridfjsp as hf
from benchmarks.reference import data_folder, hypervolume_ratio, points, reference_fronts


def decodes_per_second(shop: hf.Instance, workers: int) -> float:
    stats = hf.solve(shop, method="imod-gwo", time_limit=2, workers=workers).stats
    return stats["evaluations"] / stats["seconds"]


def main() -> None:
    folder = data_folder() / "extended"
    mk09x = hf.read(folder / "mk09x.json")
    one, two = map(median, zip(*([decodes_per_second(mk09x, n) for n in (1, 2)] for _ in range(3)), strict=True))
    print(f"mk09x: {two:,.0f} decodes/s on 2 workers (target 250,000), {two / one:.2f} times 1 worker (target 1.4)")
    ratios = []
    for name, reference in reference_fronts("extended").items():
        result = hf.solve(hf.read(folder / f"{name}.json"), method="imod-gwo", time_limit=10, seed=1, workers=2)
        ratios.append(hypervolume_ratio(points(result), reference))
        print(f"{name}: hypervolume ratio {ratios[-1]:.3f}", flush=True)
    print(f"mean {fmean(ratios):.3f} (target 0.70)")


if __name__ == "__main__":
    main()
