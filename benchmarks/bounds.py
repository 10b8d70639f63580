"""How close the lower bounds come to the best known schedules: python -m benchmarks.bounds [TABLE ...]

Each table is printed, and the run fails if a bound passes a known schedule.
"""

import argparse
import sys
from collections.abc import Iterator
from statistics import fmean, median

import hybridfjsp as hf
from benchmarks.reference import data_folder, known_values, reference_fronts
from benchmarks.runs import WORKERS
from hybridfjsp.heuristics.pricing.bounding import tighten
from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.bounds.proven import Bounds
from hybridfjsp.models.search import Search
from hybridfjsp.models.ticks.plan import MAKESPAN, Goal, Plan
from hybridfjsp.models.ticks.tick_shop import TickShop
from tests.false_proofs import false_proofs

_TINY_SHOPS = 2_000
_MICROSECONDS_FOR_MAKESPAN = 300_000  # as in a solve of 10 s
_LONG_OPERATIONS = {"pause": True, "breaks": True, "holiday": True, "weights": True}
_PLANTS = {"fit": {}, "pause": _LONG_OPERATIONS, "open": {"shifts": 0}}


def _require(holds: bool, name: str) -> None:
    if not holds:
        sys.exit(f"A bound of {name} lies above a known schedule.")


def _solve(shop: hf.Instance, objectives: str) -> hf.Result:
    return hf.solve(shop, objectives=objectives, seed=1, workers=WORKERS)


def tiny() -> Iterator[str]:
    for seed in range(_TINY_SHOPS):
        _require(not false_proofs(seed, steps=20), f"tiny shop {seed}")
    yield f"no bound rules out any schedule of {_TINY_SHOPS:,} shops"


def makespan() -> Iterator[str]:
    shares = []
    for file, (_, upper) in known_values().items():
        shop = TickShop(hf.read(data_folder() / file))
        search, best = Search(shop, [], Goal((MAKESPAN,)), Budget(), Bounds(shop)), shop.scale.time_limit(upper)
        before, nothing = search.bounds.least(MAKESPAN), shop.release[:0]
        # One past the best known, so that a false proof has room to show.
        tighten(search, [Plan(nothing, nothing, nothing, best + 1, 0, 0)], Budget(None, _MICROSECONDS_FOR_MAKESPAN))
        shares.append((least := search.bounds.least(MAKESPAN)) / best)
        _require(least <= best, file)
        yield f"{file}: {shop.scale.time(before):g} at once, {shop.scale.time(least):g} with prices, known {upper:g}"
    yield f"mean {fmean(shares):.1%}; {shares.count(1)} of {len(shares)} bounds meet the best known schedule"


def _energy_gaps(name: str, shop: hf.Instance, known: list[list[float]]) -> list[float]:
    front = _solve(shop, "makespan,energy").front
    bounds = [(schedule.makespan or 0, schedule.energy_bound or 0) for schedule in front]
    _require(all(least <= energy + 1e-6 for cap, least in bounds for time, energy in known if time <= cap), name)
    return [(schedule.energy or 0) / least - 1 for schedule, (_, least) in zip(front, bounds, strict=True)]


def demo() -> Iterator[str]:
    gaps = _energy_gaps("demo", hf.read("demo"), [])
    yield f"median gap {median(gaps):.2%}, widest {max(gaps):.2%}"


def energy() -> Iterator[str]:
    medians = []
    for name, known in reference_fronts("extended").items():
        gaps = _energy_gaps(name, hf.read(data_folder() / "extended" / f"{name}.json"), known)
        medians.append(median(gaps))
        yield f"{name}: gap {min(gaps):.1%} to {max(gaps):.1%}, median {medians[-1]:.1%}"
    yield f"mean of the medians {fmean(medians):.2%}"


def tardiness() -> Iterator[str]:
    shares = []
    for file, (_, upper) in known_values("tardiness").items():
        shares.append(_solve(hf.read(data_folder() / "tardiness" / file), "tardiness").bounds["tardiness"] / upper)
        _require(shares[-1] <= 1, file)
        yield f"{file}: {shares[-1]:.1%} of the best known"
    yield f"mean {fmean(shares):.1%}"


def plants() -> Iterator[str]:
    shares, sizes = [], [(60, "fit"), (60, "pause"), (200, "fit"), (200, "pause"), (200, "open")]
    for orders, kind in sizes:
        result = _solve(hf.generate_plant(orders, seed=1, **_PLANTS[kind]), "tardiness")
        late = result.recommended.tardiness
        shares.append(result.bounds["tardiness"] / late if late else 1)
        yield f"{kind}-{orders}: {shares[-1]:.1%} of the plan's {late:,.0f}"
    yield f"mean {fmean(shares):.1%}"


def main() -> None:
    tables = {table.__name__: table for table in (tiny, demo, plants, makespan, energy, tardiness)}
    parser = argparse.ArgumentParser(prog="python -m benchmarks.bounds", description=__doc__)
    parser.add_argument("tables", nargs="*", metavar="TABLE", help=f"only these: {', '.join(tables)}")
    names = parser.parse_args().tables or list(tables)
    if unknown := set(names) - set(tables):
        parser.error(f"there is no table {unknown.pop()}; choose from {', '.join(tables)}")
    for name in names:
        for line in tables[name]():
            print(f"{name}: {line}", flush=True)


if __name__ == "__main__":
    main()
