"""The tables on assembly, operators and vehicles."""

from statistics import fmean

from benchmarks.generated import plant
from benchmarks.makespans import gap
from benchmarks.public import known
from benchmarks.runs import Scope, Table, run, solve


def _against_known(folder: str, scope: Scope, peers: tuple[str, ...]) -> Table:
    rows: Table = [["file", "best known", "bound", "hybrid", *peers]]
    gaps = []
    for file in scope.of(known(folder)):
        runs = [run(solver, file, 10, 1) for solver in ("hybrid", *peers)]
        values = [each.points[0][0] if each.points else float("inf") for each in runs]
        gaps += [[gap(file, value) for value in values]] * file.proven
        best = f"{file.upper:g}{', proven' * file.proven}"
        rows.append([file.name, best, *(f"{value:g}" for value in (runs[0].makespan_bound, *values))])
    return [*rows, ["mean gap to the proven", "", "", *(f"{fmean(column):.2%}" for column in zip(*gaps, strict=True))]]


def assembly(scope: Scope) -> Table:
    return _against_known("assembly", scope, ("PyJobShop",))


def operators(scope: Scope) -> Table:
    return _against_known("operators", scope, ("PyJobShop",))


def vehicles(scope: Scope) -> Table:
    return _against_known("vehicles", scope, ())


def linked_plant(scope: Scope) -> Table:
    rows: Table = [["orders", "setters", "dispatch", "hybrid"]]
    for orders, setters in scope.of([(200, 6), (1000, 30)], slice(0)):
        shop = plant(orders, "pause", setters=setters, crew=1, vehicles=3)
        results = (solve(shop, "tardiness", 10, method=method) for method in ("dispatch", "hybrid"))
        rows.append([f"{orders:,}", setters, *(f"{result.recommended.tardiness:,.0f}" for result in results)])
    return rows
