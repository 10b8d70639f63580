"""How close the lower bounds come to the best known schedules: python -m benchmarks.bounds"""

import sys
import time
from statistics import median

import hybridfjsp as hf
from benchmarks.reference import data_folder, known_values, reference_fronts
from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.bounds.energy import EnergyRelaxation
from hybridfjsp.models.bounds.makespan import makespan_bound
from hybridfjsp.models.ticks.tick_shop import TickShop


def tightened(shop: TickShop, makespans: list[int]) -> EnergyRelaxation:
    """In the time that `solve` grants."""
    relaxation = EnergyRelaxation(shop)
    relaxation.tighten(makespans, Budget(0.6 + 0.0004 * shop.operation_count))
    return relaxation


def timed_makespan_bound(shop: TickShop) -> tuple[int, float]:
    began = time.perf_counter()
    return makespan_bound(shop), 1000 * (time.perf_counter() - began)


def report_makespans() -> bool:
    margins = []
    for file, (lower, upper) in known_values().items():
        shop = TickShop(hf.read(data_folder() / file))
        ticks, milliseconds = timed_makespan_bound(shop)
        margins.append(upper - shop.scale.time(ticks))
        print(f"{file}: {shop.scale.time(ticks):g}, known {lower:g} to {upper:g}, {milliseconds:.0f} ms")
    print(f"makespan: {margins.count(0)} of {len(margins)} bounds meet the best known schedule")
    return min(margins) >= 0


def report_energies(folder: str) -> bool:
    gaps = []
    for name, front in reference_fronts(folder).items():
        shop = TickShop(hf.read(data_folder() / folder / f"{name}.json"))
        makespans = [shop.scale.time_limit(makespan) for makespan, _ in front]
        bounds = map(tightened(shop, makespans).energy_at, makespans)
        own = [energy / shop.scale.energy(bound) - 1 for (_, energy), bound in zip(front, bounds, strict=True)]
        print(f"{name}: gap {min(own):.1%} to {max(own):.1%}, median {median(own):.1%}", flush=True)
        gaps += own
    print(f"{folder}: median gap {median(gaps):.2%} over {len(gaps)} points (target 6%)")
    return min(gaps) >= 0


def report_huge() -> None:
    shop = TickShop(hf.read("huge"))
    least, milliseconds = timed_makespan_bound(shop)
    print(f"huge: makespan at least {shop.scale.time(least):g}, {milliseconds:.0f} ms")
    makespans = [round(least * factor) for factor in (1.1, 1.3, 1.6, 2, 3, 4)]
    began, plain = time.perf_counter(), EnergyRelaxation(shop).energy_at(least)
    relaxation = tightened(shop, makespans)
    ratios = ", ".join(f"{relaxation.energy_at(makespan) / plain:.3f}" for makespan in makespans)
    print(f"huge: energy bound over that of the cheapest modes {ratios}, {time.perf_counter() - began:.1f} s")


def main() -> None:
    valid = [report_makespans(), report_energies("exact"), report_energies("extended")]
    report_huge()
    if not all(valid):
        sys.exit("A bound lies above a known schedule.")


if __name__ == "__main__":
    main()
