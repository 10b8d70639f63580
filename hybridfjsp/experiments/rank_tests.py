"""Whether differences are more than chance. All tests are two-sided, and corrected by Holm's method."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import scipy  # loads scipy.stats only when it is used, which spares a cluster's workers
from numpy.typing import ArrayLike, NDArray

LEVEL = 0.05
Pairs = Sequence[tuple[str, str]]

_TESTED = {"hypervolume": 1, "igd": -1}  # the sign of a gain
_DIGITS = 12  # past them, a difference is rounding and must not break a tie


def holm(p_values: ArrayLike) -> NDArray[np.float64]:
    values = np.asarray(p_values, float)
    order, corrected = np.argsort(values), np.empty_like(values)
    corrected[order] = np.minimum(1, np.maximum.accumulate(values[order] * np.arange(len(values), 0, -1)))
    return corrected


def signed_rank(differences: ArrayLike) -> float:
    """The p of Wilcoxon's test."""
    values = np.round(np.asarray(differences, float), _DIGITS)
    values = values[values != 0]
    return float(scipy.stats.wilcoxon(values).pvalue) if len(values) else 1.0


def friedman(blocks: pd.DataFrame) -> float:
    """The p that the columns are alike; a row is a block."""
    values = blocks.dropna().round(_DIGITS).to_numpy()
    if len(values) < 2 or not np.ptp(values, axis=1).any():
        return 1.0
    if values.shape[1] == 2:
        return signed_rank(values[:, 0] - values[:, 1])
    return float(scipy.stats.friedmanchisquare(*values.T).pvalue)


def verdicts(gains: "pd.Series[float]", p_holm: "pd.Series[float]") -> NDArray[np.str_]:
    return np.where(p_holm > LEVEL, "undecided", np.where(gains > 0, "better", "worse"))


def tests_by_shop(runs: pd.DataFrame, pairs: Pairs) -> pd.DataFrame:
    """Mann-Whitney on each pair's runs. A family is the pairs of one shop and one indicator."""
    rows = []
    for shop, own in runs.dropna(subset="hypervolume").groupby("shop", sort=False):
        for indicator, sign in _TESTED.items():
            gains = {name: sign * values.round(_DIGITS) for name, values in own.groupby("method")[indicator]}
            for one, other in pairs:
                if one in gains and other in gains:
                    test = scipy.stats.mannwhitneyu(gains[one], gains[other])
                    a12 = test.statistic / (len(gains[one]) * len(gains[other]))
                    rows.append((shop, indicator, one, other, a12, np.nan_to_num(test.pvalue, nan=1.0)))
    table = pd.DataFrame(rows, columns=["shop", "indicator", "method", "other", "a12", "p"])
    return _corrected(table, ["shop", "indicator"], table["a12"] - 0.5)


def tests_over_shops(summary: pd.DataFrame, pairs: Pairs) -> pd.DataFrame:
    """Wilcoxon on each pair's means, paired by shop. A family is the pairs of one indicator."""
    rows, leads = [], []
    for indicator, sign in _TESTED.items():
        means = sign * summary.pivot_table(indicator, "shop", "method", dropna=False)
        for one, other in pairs:
            gains = (means[one] - means[other]).dropna().round(_DIGITS)
            rows.append((indicator, one, other, int((gains > 0).sum()), int((gains < 0).sum()), signed_rank(gains)))
            leads.append(float((gains.abs().rank() * np.sign(gains)).sum()))
    table = pd.DataFrame(rows, columns=["indicator", "method", "other", "wins", "losses", "p"])
    return _corrected(table, ["indicator"], pd.Series(leads, dtype=float))


def ranking(summary: pd.DataFrame) -> pd.DataFrame:
    """Means over shops, best first. A method without a result on a shop ranks last there."""
    by_shop = summary["hypervolume"].round(_DIGITS).groupby(summary["shop"])
    ranked = summary.assign(mean_rank=by_shop.rank(ascending=False, na_option="bottom"))
    means = ranked.groupby("method", sort=False)[["mean_rank", "hypervolume", "igd", "er", "avg_rv"]].mean()
    return means.sort_values("mean_rank", kind="stable").reset_index()


def _corrected(table: pd.DataFrame, family: list[Any], gains: "pd.Series[float]") -> pd.DataFrame:
    p_holm = table.groupby(family)["p"].transform(holm).astype(float)
    return table.assign(p_holm=p_holm, verdict=verdicts(gains, p_holm))
