"""The tables on plants, weighted tardiness and large job shops."""

from statistics import fmean

import hybridfjsp as hf
from benchmarks.quality import Scope, Table
from benchmarks.reference import data_folder, known_values
from benchmarks.runs import WORKERS

LONG_OPERATIONS = {"pause": True, "breaks": True, "holiday": True, "weights": True}


def solve(shop: hf.Instance, objective: str, seconds: float, seed: int = 1, **options: object) -> hf.Result:
    return hf.solve(shop, objectives=objective, time_limit=seconds, seed=seed, workers=WORKERS, **options)


def plants(scope: Scope) -> Table:
    header = ["orders", "operations", "EDD", "ATCS", "dispatch", "hybrid, 1 s", "hybrid, 10 s", "bound", "first plan"]
    rows: Table = [[*header]]
    sizes = [(60, "fit"), (60, "pause"), (200, "fit"), (200, "pause"), (1000, "fit"), (1000, "pause"), (10_000, "fit")]
    for orders, kind in sizes[2:4] if scope.quick else sizes:
        shop = hf.generate_plant(orders, seed=1, **LONG_OPERATIONS if kind == "pause" else {})
        rules = ({"method": "dispatch", "parameters": {"rule": rule}} for rule in ("edd", "atcs", "best"))
        results = [solve(shop, "tardiness", 10, **options) for options in rules]
        results += [solve(shop, "tardiness", seconds) for seconds in (1, 10)]
        values = [*(result.recommended.tardiness for result in results), results[-1].bounds["tardiness"]]
        figures = (f"{value:,.0f}" for value in (shop.operation_count, *values))
        rows.append([f"{orders:,}, {kind}", *figures, f"{results[-1].history[0][0]:.2f} s"])
    return rows


def weighted_tardiness(scope: Scope) -> Table:
    rows: Table = [["file", "published", "hybrid, by seed", "mean gap"]]
    gaps = []
    for file, (lower, upper) in list(known_values("tardiness").items())[: 1 if scope.quick else None]:
        shop = hf.read(data_folder() / "tardiness" / file)
        values = [solve(shop, "tardiness", 10, seed).recommended.tardiness or 0 for seed in scope.seeds]
        gaps.append(fmean(values) / upper - 1)
        published = f"{upper:g}{', proven' if lower == upper else ''}"
        rows.append([file, published, ", ".join(f"{value:g}" for value in values), f"{gaps[-1]:.1%}"])
    return [*rows, ["mean", "", "", f"{fmean(gaps):.1%}"]]


def large_job_shops(scope: Scope) -> Table:
    rows: Table = [["file", "operations", "best known", "dispatch", "hybrid"]]
    for file, (_, upper) in list(known_values("large").items())[: 1 if scope.quick else None]:
        shop = hf.read(data_folder() / "large" / file)
        by_rule = solve(shop, "makespan", 10, method="dispatch").recommended.makespan or 0
        ours = fmean(solve(shop, "makespan", 10, seed).recommended.makespan or 0 for seed in scope.seeds)
        rows.append(
            [file, f"{shop.operation_count:,}", f"{upper:,.0f}", *(f"{x / upper - 1:.1%}" for x in (by_rule, ours))]
        )
    return rows
