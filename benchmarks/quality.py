"""The tables on fronts and makespans. Each function gives rows, the first of them the header."""

from dataclasses import dataclass
from statistics import fmean, geometric_mean, median

import hybridfjsp as hf
from benchmarks.reference import hypervolume_ratio, known_values, reference_fronts
from benchmarks.runs import WORKERS, Run, run

Table = list[list[object]]

_SAMPLE = ("mk01x", "mk06x", "mk09x", "mk15x")
_FAMILIES = {
    "Brandimarte": "classic/mk",
    "Dauzère": tuple(f"classic/{digit}" for digit in "01"),
    "Behnke": ("classic/sm", "classic/med", "classic/lar"),
    "Fattahi, Kacem": ("classic/sfjs", "classic/mfjs", "classic/k"),
    "transport": "transport/",
    "maintenance": "maintenance/",
}


@dataclass(frozen=True)
class Scope:
    """Quick mode keeps the time limits, so that its figures can be held against the full ones, but runs few files."""

    quick: bool

    @property
    def seeds(self) -> tuple[int, ...]:
        return (1,) if self.quick else (1, 2, 3)


def _ratio(solver: str, name: str, seconds: float, seeds: tuple[int, ...], without: str = "") -> float:
    reference = reference_fronts("extended")[name]
    runs = (run(solver, f"extended/{name}.json", seconds, seed, without) for seed in seeds)
    return fmean(hypervolume_ratio(each.points, reference) for each in runs)


def _gap(file: str, runs: list[Run]) -> float:
    return 100 * (fmean(each.points[0][0] for each in runs) / known_values()[file][1] - 1)


def fronts(scope: Scope) -> Table:
    names = ["mk09x"] if scope.quick else list(reference_fronts("extended"))
    ratios = [[_ratio("hybrid", name, seconds, scope.seeds) for seconds in (1, 10)] for name in names]
    gaps = [median(run("hybrid", f"extended/{name}.json", 10, 1, "").energy_gaps) for name in names]
    rows: Table = [
        [name, *(f"{x:.3f}" for x in pair), f"{gap:.1%}"] for name, pair, gap in zip(names, ratios, gaps, strict=True)
    ]
    means = (f"{fmean(column):.3f}" for column in zip(*ratios, strict=True))
    return [["shop", "1 s", "10 s", "median energy over its bound"], *rows, ["mean", *means, f"{fmean(gaps):.1%}"]]


def peers(scope: Scope) -> Table:
    names = ["mk09x"] if scope.quick else _SAMPLE
    solvers = ("hybrid", "exact", "imod-gwo", "pymoo")
    return [["shop", *solvers], *([name, *(f"{_ratio(s, name, 10, (1,)):.3f}" for s in solvers)] for name in names)]


def longer(scope: Scope) -> Table:
    names = () if scope.quick else ("mk06x", "mk15x")
    rows = ([name, *(f"{_ratio('hybrid', name, seconds, (1,)):.3f}" for seconds in (1, 10, 60))] for name in names)
    return [["shop", "1 s", "10 s", "60 s"], *rows]


def tiny(scope: Scope) -> Table:
    rows: Table = [["shop", "points", "runs with the exact front, proven", "slowest run"]]
    for name, reference in reference_fronts("exact").items():
        runs = [run("hybrid", f"exact/{name}.json", 10, seed, "") for seed in scope.seeds]
        right = sum(each.optimal and each.points == reference for each in runs)
        rows.append([name, len(reference), f"{right} of {len(runs)}", f"{max(each.seconds for each in runs):.1f} s"])
    return rows


def makespans(scope: Scope) -> Table:
    header = [
        "set",
        "files",
        "hybrid: mean gap",
        "at or under best known",
        "proven",
        "PyJobShop: mean gap",
        "files it wins",
    ]
    rows: Table = [[*header]]
    for family, files in _files(scope).items():
        ours = {file: [run("hybrid", file, 10, seed, "") for seed in scope.seeds] for file in files}
        theirs = {file: run("PyJobShop", file, 10, 1, "") for file in files if file.startswith("classic/")}
        found = [file for file in theirs if theirs[file].points]
        missing = f" (no schedule on {len(theirs) - len(found)})" if len(found) < len(theirs) else ""
        rows.append(
            [
                family,
                len(files),
                f"{fmean(_gap(file, runs) for file, runs in ours.items()):.2f}%",
                sum(all(_gap(file, [each]) <= 0 for each in runs) for file, runs in ours.items()),
                sum(all(each.optimal for each in runs) for runs in ours.values()),
                f"{fmean(_gap(file, [theirs[file]]) for file in found):.2f}%{missing}" if found else "–",
                sum(theirs[f].points[0][0] < max(each.points[0][0] for each in ours[f]) for f in found)
                if found
                else "–",
            ]
        )
    return rows


def misses(scope: Scope) -> Table:
    """The files on which some run did not end at the best known makespan."""
    rows: Table = [["file", "best known", "hybrid, by seed"]]
    for file in (file for files in _files(scope).values() for file in files):
        values = [run("hybrid", file, 10, seed, "").points[0][0] for seed in scope.seeds]
        if set(values) != {known_values()[file][1]}:
            rows.append([file, f"{known_values()[file][1]:g}", ", ".join(f"{value:g}" for value in values)])
    return rows


def _files(scope: Scope) -> dict[str, list[str]]:
    known = ["classic/mk10.txt", "classic/07a.txt"] if scope.quick else list(known_values())
    files = {family: [file for file in known if file.startswith(prefix)] for family, prefix in _FAMILIES.items()}
    return {family: listed for family, listed in files.items() if listed}


def parts(scope: Scope) -> Table:
    """Each part on the work that it is meant for."""
    rows: Table = [["switched off", "measured on", "with it", "without it"]]
    if scope.quick:
        return rows
    names = ("mk06x", "mk09x", "mk10x", "mk13x")
    for part in ("deep_runs", "slides"):
        means = (fmean(_ratio("hybrid", name, 5, (1,), without) for name in names) for without in ("", part))
        rows.append([part, f"hypervolume ratio, {len(names)} extended shops, 5 s", *(f"{mean:.3f}" for mean in means)])
    fastest = (
        geometric_mean(run("hybrid", f"extended/{name}.json", 5, 1, without).points[0][0] for name in names)
        for without in ("", "tabu")
    )
    rows.append(["tabu", "makespan of the fastest point, the same shops", *(f"{mean:.1f}" for mean in fastest)])
    files = [f"classic/{name}.txt" for name in ("mk06", "mk10", "07a", "13a", "18a", "sm04_1", "lar04_1")]
    means = (fmean(_gap(file, [run("hybrid", file, 3, 1, without)]) for file in files) for without in ("", "crossover"))
    rows.append(["crossover", f"gap on {len(files)} hard classic files, 3 s", *(f"{mean:.2f}%" for mean in means)])
    rows.append(
        ["packing", "makespan, 3 generated shops of 5,000 operations, 5 s", *map(_on_large_shops, (True, False))]
    )
    files = [f"exact/{name}.json" for name in reference_fronts("exact")]
    proven = (sum(run("hybrid", file, 2, 1, without).optimal for file in files) for without in ("", "cp_sat"))
    return [*rows, ["cp_sat", "tiny fronts proven, 2 s", *proven]]


def _on_large_shops(packing: bool) -> str:
    shops = (hf.generate(250, 50, 20, speeds=1, flexibility=6, seed=seed) for seed in (1, 2, 3))
    options = {"objectives": "makespan", "time_limit": 5, "workers": WORKERS, "parameters": {"packing": packing}}
    return f"{fmean(hf.solve(shop, **options).recommended.makespan or 0 for shop in shops):.1f}"
