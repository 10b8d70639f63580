"""The tables on assembly, operators and vehicles."""

from statistics import fmean

import hybridfjsp as hf
from benchmarks.plants import LONG_OPERATIONS, solve
from benchmarks.quality import Scope, Table
from benchmarks.reference import data_folder, known_values
from benchmarks.runs import WORKERS


def _against_known(folder: str, scope: Scope, vehicles: int | None = None) -> Table:
    from benchmarks import pyjobshop_peer

    rows: Table = [["file", "best known", "hybrid", "bound", *["PyJobShop"] * (not vehicles)]]
    gaps = []
    for file, (lower, upper) in list(known_values(folder).items())[: 1 if scope.quick else None]:
        shop = hf.read(data_folder() / folder / file, settings={"vehicles": vehicles} if vehicles else None)
        result = solve(shop, "makespan", 10)
        makespan, bound = result.recommended.makespan or 0, result.bounds["makespan"]
        if bound > upper:
            raise RuntimeError(f"{file}: the bound {bound} is above a known makespan")
        gaps += [makespan / upper - 1] * (lower == upper)
        rows.append([file.split(".")[0], f"{upper:g}{', proven' * (lower == upper)}", f"{makespan:g}", f"{bound:g}"])
        if not vehicles:
            theirs, _ = pyjobshop_peer.solve(shop, 10, WORKERS, 1)
            rows[-1].append(f"{theirs.makespan:g}" if theirs else "none")
    return [*rows, ["mean gap to the proven", "", f"{fmean(gaps):.2%}", *[""] * (len(rows[0]) - 3)]]


def assembly(scope: Scope) -> Table:
    return _against_known("assembly", scope)


def operators(scope: Scope) -> Table:
    return _against_known("operators", scope)


def vehicles(scope: Scope) -> Table:
    return _against_known("vehicles", scope, vehicles=2)


def linked_plant(scope: Scope) -> Table:
    rows: Table = [["orders", "dispatch", "hybrid"]]
    for orders in (200,) if scope.quick else (60, 200, 1000):
        shop = hf.generate_plant(orders, seed=1, setters=max(2, orders // 30), crew=1, vehicles=3, **LONG_OPERATIONS)
        results = (solve(shop, "tardiness", 10, method=method) for method in ("dispatch", "hybrid"))
        rows.append([f"{orders:,}", *(f"{result.recommended.tardiness:,.0f}" for result in results)])
    return rows
