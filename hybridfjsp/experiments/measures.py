"""The tables that every study has: its runs, their fronts, and the indicators."""

from collections.abc import Iterator, Mapping
from itertools import permutations
from typing import Any

import numpy as np
import pandas as pd

from hybridfjsp.choosing.choice import DEFAULT_WEIGHTS
from hybridfjsp.experiments import indicators
from hybridfjsp.experiments.design import Design, Run, Shop
from hybridfjsp.experiments.indicators import Front
from hybridfjsp.experiments.one_run import Record

Row = dict[str, Any]
Tables = dict[str, pd.DataFrame]


class _Contest:
    """The runs on one shop that did not fail, by method and number."""

    def __init__(self, shop: Shop, records: list[Record]) -> None:
        self.shop = shop
        self.fronts = {(r["name"], r["run"]): np.array(r["points"], float) for r in records if "error" not in r}
        self.by_method, self._by_number = self._pooled_by(0), self._pooled_by(1)
        if self.fronts:
            self._everything = np.concatenate(list(self.fronts.values()))
            self._best = indicators.pooled([self._everything])

    def _pooled_by(self, part: int) -> dict[Any, Front]:
        groups: dict[Any, list[Front]] = {}
        for key, front in self.fronts.items():
            groups.setdefault(key[part], []).append(front)
        return {key: indicators.pooled(fronts) for key, fronts in groups.items()}

    def measure(self, front: Front) -> Row:
        ours, best = (indicators.scaled(points, self._everything) for points in (front, self._best))
        return {
            "hypervolume": indicators.hypervolume(ours) / indicators.hypervolume(best),
            "igd": indicators.igd(ours, best),
            "er": indicators.error_rate(front, self._best),
        }

    def run_row(self, record: Record) -> Row:
        row = {"shop": self.shop.name, "method": record["name"], "run": record["run"], "seed": record["seed"]}
        if "error" in record:
            return row
        front = self.fronts[record["name"], record["run"]]
        share = indicators.response_value(front, self._by_number[record["run"]])
        effort = {"evaluations": record.get("evaluations")}
        return row | effort | {"points": len(front), **self.measure(front), "rv": share}

    def pooled_rows(self) -> Iterator[Row]:
        """With the point that the paper's weights choose."""
        for method, front in self.by_method.items():
            sums = indicators.scaled(front, front) @ np.array(DEFAULT_WEIGHTS[: front.shape[1]])
            chosen = dict(zip(self.shop.objectives, front[sums.argmin()], strict=True))
            yield {"shop": self.shop.name, "method": method, "points": len(front), **self.measure(front), **chosen}

    def coverage_rows(self) -> Iterator[Row]:
        for one, other in permutations(self.by_method, 2):
            share = indicators.coverage(self.by_method[one], self.by_method[other])
            yield {"shop": self.shop.name, "method": one, "other": other, "c": share}

    def point_rows(self) -> Iterator[Row]:
        for (method, number), front in self.fronts.items():
            for point in front.tolist():
                values = dict(zip(self.shop.objectives, point, strict=True))
                yield {"shop": self.shop.name, "method": method, "run": number, **values}


def measure(design: Design, records: Mapping[Run, Record]) -> Tables:
    """No table holds seconds, so a budget of iterations gives the same tables on any machine."""
    by_shop = [[record for run, record in records.items() if run.shop == shop] for shop in range(len(design.shops))]
    contests = list(map(_Contest, design.shops, by_shop))
    rows = [contest.run_row(record) for contest, own in zip(contests, by_shop, strict=True) for record in own]
    columns = ["shop", "method", "run", "seed", "evaluations", "points", "hypervolume", "igd", "er", "rv"]
    kinds = dict.fromkeys(columns[4:6], "Int64") | dict.fromkeys(columns[6:], "float64")
    runs = pd.DataFrame(rows, columns=columns).astype(kinds)
    failures = [(r["shop"], r["name"], r["run"], r["seed"], r["error"]) for r in records.values() if "error" in r]
    covered = [row for contest in contests for row in contest.coverage_rows()]
    return {
        "runs": runs,
        "fronts": pd.DataFrame([row for contest in contests for row in contest.point_rows()]),
        "summary": _summary(runs),
        "pooled": pd.DataFrame([row for contest in contests for row in contest.pooled_rows()]),
        "coverage": pd.DataFrame(covered, columns=["shop", "method", "other", "c"]),
        "failures": pd.DataFrame(failures, columns=[*columns[:4], "error"]),
    }


def _summary(runs: pd.DataFrame) -> pd.DataFrame:
    groups = runs.assign(failed=runs["hypervolume"].isna()).groupby(["shop", "method"], sort=False)
    return groups.agg(
        runs=("hypervolume", "count"),
        failed=("failed", "sum"),
        hypervolume=("hypervolume", "mean"),
        hypervolume_sd=("hypervolume", "std"),
        igd=("igd", "mean"),
        er=("er", "mean"),
        avg_rv=("rv", "mean"),
    ).reset_index()
