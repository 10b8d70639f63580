"""The tables on tardiness: generated plants, and public job shops."""

from statistics import fmean

from benchmarks.generated import plant
from benchmarks.public import known
from benchmarks.runs import Scope, Table, require_true_bound, solve

_PLANTS = [(200, "fit"), (200, "pause"), (1000, "fit"), (1000, "pause"), (10_000, "fit")]


def plants(scope: Scope) -> Table:
    header = ["orders", "operations", "EDD", "ATCS", "dispatch", "hybrid, 1 s", "hybrid, 10 s", "bound", "first plan"]
    rows: Table = [[*header]]
    for orders, kind in scope.of(_PLANTS, slice(1, 2)):
        shop = plant(orders, kind)
        rules = ({"method": "dispatch", "parameters": {"rule": rule}} for rule in ("edd", "atcs", "best"))
        results = [solve(shop, "tardiness", 10, **options) for options in rules]
        results += [solve(shop, "tardiness", seconds) for seconds in (1, 10)]
        values = [*(result.recommended.tardiness for result in results), results[-1].bounds["tardiness"]]
        figures = (f"{value:,.0f}" for value in (shop.operation_count, *values))
        rows.append([f"{orders:,}, {kind}", *figures, f"{results[-1].history[0][0]:.2f} s"])
    return rows


def weighted_tardiness(scope: Scope) -> Table:
    rows: Table = [["file", "published", "hybrid", "gap", "bound, of the published"]]
    gaps, shares = [], []
    for file in scope.of(known("tardiness")):
        result = solve(file.shop(), "tardiness", 10)
        value, bound = result.recommended.tardiness or 0, result.bounds["tardiness"]
        require_true_bound(file.name, bound, file.upper)
        gaps.append(value / file.upper - 1)
        shares.append(bound / file.upper)
        published = f"{file.upper:g}{', proven' * file.proven}"
        rows.append([file.name, published, f"{value:g}", f"{gaps[-1]:.1%}", f"{shares[-1]:.0%}"])
    return [*rows, ["mean", "", "", f"{fmean(gaps):.1%}", f"{fmean(shares):.0%}"]]
