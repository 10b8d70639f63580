"""What each part of `hybrid` is worth, on the work that it is meant for."""

from statistics import fmean, geometric_mean

import hybridfjsp as hf
from benchmarks.fronts import ratio
from benchmarks.generated import TINY
from benchmarks.makespans import gap
from benchmarks.public import classic
from benchmarks.runs import Scope, Table, run, solve

_SECONDS = 3
_SHOPS = ("g150", "g240", "g300")
_HARD_FILES = ("mk06", "mk10", "07a", "13a", "18a", "sm04_1", "lar04_1")


def _hypervolume(without: str) -> str:
    return f"{fmean(ratio('hybrid', name, _SECONDS, 1, without) for name in _SHOPS):.3f}"


def _fast_end(without: str) -> str:
    return f"{geometric_mean(run('hybrid', name, _SECONDS, 1, without).points[0][0] for name in _SHOPS):.1f}"


def _hard_files(without: str) -> str:
    files = map(classic, _HARD_FILES)
    return f"{fmean(gap(file, run('hybrid', file, _SECONDS, 1, without).points[0][0]) for file in files):.2%}"


def _large_shops(without: str) -> str:
    shops = (hf.generate(250, 50, 20, speeds=1, flexibility=6, seed=seed) for seed in (1, 2))
    results = (solve(shop, "makespan", _SECONDS, parameters={"packing": not without}) for shop in shops)
    return f"{fmean(result.recommended.makespan or 0 for result in results):.1f}"


def _proofs(without: str) -> str:
    return str(sum(run("hybrid", name, _SECONDS, 1, without).optimal for name in TINY))


_MEASURES = (
    ("crossover", f"gap on {len(_HARD_FILES)} hard classic files", _hard_files),
    ("deep_runs", f"hypervolume ratio on {', '.join(_SHOPS)}", _hypervolume),
    ("slides", "the same", _hypervolume),
    ("tabu", "makespan of the fastest point, the same shops", _fast_end),
    ("packing", "makespan of 2 generated shops of 5,000 operations", _large_shops),
    ("cp_sat", "tiny fronts proven", _proofs),
)


def parts(scope: Scope) -> Table:
    rows = ([part, subject, measure(""), measure(part)] for part, subject, measure in scope.of(_MEASURES, slice(0)))
    return [["switched off", "measured on", "with it", "without it"], *rows]
