"""The tables on the makespan of public shops."""

from statistics import fmean

from benchmarks.public import Known, classic, known
from benchmarks.runs import Scope, Table, require_true_bound, run, solve

_SEEDS = 2


def gap(file: Known, makespan: float) -> float:
    return makespan / file.upper - 1


def _ours(file: Known, scope: Scope) -> list[float]:
    return [run("hybrid", file, 10, seed).points[0][0] for seed in scope.seeds(_SEEDS)]


def _files(scope: Scope) -> list[Known]:
    return [classic("mk10"), classic("07a")] if scope.quick else known("classic", "transport", "maintenance")


def makespans(scope: Scope) -> Table:
    rows: Table = [["set", "files", "hybrid: mean gap", "at or under best known", "proven"]]
    rows[0] += ["PyJobShop: mean gap", "files it wins"]
    for family in dict.fromkeys(file.family for file in _files(scope)):
        ours = {file: _ours(file, scope) for file in _files(scope) if file.family == family}
        mean = fmean(gap(file, fmean(values)) for file, values in ours.items())
        reached = sum(max(values) <= file.upper for file, values in ours.items())
        proven = sum(all(run("hybrid", file, 10, seed).optimal for seed in scope.seeds(_SEEDS)) for file in ours)
        rows.append([family, len(ours), f"{mean:.2%}", reached, proven, *_peer(ours)])
    return rows


def _peer(ours: dict[Known, list[float]]) -> list[object]:
    tried = {file: run("PyJobShop", file, 10, 1).points for file in ours if file.folder == "classic"}
    theirs = {file: points[0][0] for file, points in tried.items() if points}
    if not theirs:
        return ["no schedule" if tried else "–", "–"]
    missing = f" (no schedule on {len(tried) - len(theirs)})" if len(theirs) < len(tried) else ""
    wins = sum(value < max(ours[file]) for file, value in theirs.items())
    return [f"{fmean(gap(file, value) for file, value in theirs.items()):.2%}{missing}", wins]


def misses(scope: Scope) -> Table:
    """The files on which some run did not end at the best known makespan."""
    rows: Table = [["file", "best known", "hybrid, by seed"]]
    for file in _files(scope):
        if set(values := _ours(file, scope)) != {file.upper}:
            rows.append([file.file, f"{file.upper:g}", ", ".join(f"{value:g}" for value in values)])
    return rows


def large_job_shops(scope: Scope) -> Table:
    rows: Table = [["file", "operations", "best known", "dispatch", "hybrid"]]
    for file in scope.of(known("large")):
        shop = file.shop()
        results = [solve(shop, "makespan", 10, method=method) for method in ("dispatch", "hybrid")]
        require_true_bound(file.name, results[-1].bounds["makespan"], file.upper)
        gaps = (f"{gap(file, result.recommended.makespan or 0):z.1%}" for result in results)
        rows.append([file.name, f"{shop.operation_count:,}", f"{file.upper:,.0f}", *gaps])
    return rows
