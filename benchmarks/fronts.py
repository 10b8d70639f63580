"""The tables on fronts of makespan and energy, all on generated shops."""

from statistics import fmean, median

from benchmarks.generated import SHOPS, TINY, hypervolume_ratio, reference_front
from benchmarks.runs import Scope, Table, run

_ONLY_G240 = slice(-2, -1)


def ratio(solver: str, name: str, seconds: float, seed: int = 1, without: str = "") -> float:
    return hypervolume_ratio(run(solver, name, seconds, seed, without).points, reference_front(name))


def fronts(scope: Scope) -> Table:
    names, figures = scope.of(["demo", *SHOPS], _ONLY_G240), []
    for name in names:
        runs = [run("hybrid", name, 10, seed) for seed in scope.seeds(2)]
        gaps = [
            energy / least - 1
            for each in runs
            for (_, energy), least in zip(each.points, each.energy_bounds, strict=True)
        ]
        ratios = (fmean(ratio("hybrid", name, seconds, seed) for seed in scope.seeds(2)) for seconds in (1, 10))
        figures.append([*ratios, median(gaps), max(gaps)])
    figures.append([fmean(column) for column in zip(*figures, strict=True)])
    rows = (
        [name, f"{short:.3f}", f"{long:.3f}", f"{usual:.1%}", f"{most:.1%}"]
        for name, (short, long, usual, most) in zip([*names, "mean"], figures, strict=True)
    )
    return [["shop", "1 s", "10 s", "energy over its bound: median", "worst"], *rows]


def peers(scope: Scope) -> Table:
    names, solvers = scope.of(["g240", "g60", "g150"]), ("hybrid", "exact", "imod-gwo", "pymoo")
    rows = ([name, *(f"{ratio(solver, name, 10):.3f}" for solver in solvers)] for name in SHOPS if name in names)
    return [["shop", *solvers], *rows]


def tiny(scope: Scope) -> Table:
    rows: Table = [["shop", "points", "runs with the exact front, proven", "slowest run"]]
    for name in TINY:
        runs, reference = [run("hybrid", name, 10, seed) for seed in scope.seeds(3)], reference_front(name)
        right = sum(each.optimal and each.points == reference for each in runs)
        rows.append([name, len(reference), f"{right} of {len(runs)}", f"{max(each.seconds for each in runs):.1f} s"])
    return rows
