"""The paper's tuning: four parameters of IMOD-GWO at five levels, in 25 settings."""

from collections.abc import Mapping, Sequence

import pandas as pd

from hybridfjsp.experiments.entrants import Entrant, built_in
from hybridfjsp.experiments.measures import Tables
from hybridfjsp.experiments.rank_tests import friedman, holm
from hybridfjsp.models.basics.errors import InputError, quoted, suggestion

Levels = Mapping[str, Sequence[float]]

# The paper's levels are not open to us. With these, setting 10 is the one it recommends, as it is there.
LEVELS: Levels = {
    "population": (50, 100, 150, 200, 250),
    "random_share": (0.2, 0.3, 0.4, 0.5, 0.6),
    "max_avoidance": (0.6, 0.7, 0.8, 0.9, 1.0),
    "mutation_rate": (0.01, 0.1, 0.2, 0.3, 0.4),
}
# The first four columns of the standard L25: any two of them hold every pair of levels once.
L25 = [(a, b, (a + b) % 5, (2 * a + b) % 5) for a in range(5) for b in range(5)]

_RESPONSES = {"avg_rv": "rv", "hypervolume": "hypervolume"}  # each is the mean of a column of the runs


def settings_of(levels: Levels | None) -> list[Entrant]:
    for name, values in (levels or {}).items():
        if name not in LEVELS:
            raise InputError(f"{quoted(name)} is not a parameter that is tuned; {suggestion(name, LEVELS)}")
        if not isinstance(values, Sequence) or not len(set(values)) == len(values) == 5:
            example = ",".join(map(str, LEVELS[name]))
            raise InputError(f"the levels of {name} are {quoted(values)}; give five different ones, such as {example}")
    chosen = {**LEVELS, **(levels or {})}
    return [
        built_in(f"setting {number}", "imod-gwo", {name: chosen[name][i] for name, i in zip(LEVELS, row, strict=True)})
        for number, row in enumerate(L25, 1)
    ]


def tuning_tables(runs: pd.DataFrame, entrants: Sequence[Entrant]) -> Tables:
    array = pd.DataFrame([{"method": each.name} | {n: each.parameters[n] for n in LEVELS} for each in entrants])
    joined = runs.merge(array, on="method")
    means = {response: (column, "mean") for response, column in _RESPONSES.items()}
    by_level = [joined.groupby(name).agg(**means).rename_axis("level").reset_index() for name in LEVELS]
    levels = pd.concat(by_level, keys=list(LEVELS), names=["parameter"]).reset_index("parameter")
    return {
        "settings": array.merge(joined.groupby("method").agg(**means).reset_index(), on="method"),
        "levels": levels.reset_index(drop=True),
        "ranges": pd.concat([_ranges(joined, response) for response in _RESPONSES], ignore_index=True),
    }


def _ranges(runs: pd.DataFrame, response: str) -> pd.DataFrame:
    """A parameter's range is its best level's mean less its worst's. In the test, the runs of a seed are a block."""
    rows, column = [], _RESPONSES[response]
    for name in LEVELS:
        means = runs.groupby(name)[column].mean()
        p = friedman(runs.pivot_table(column, ["shop", "run"], name))
        rows.append((response, name, means.idxmax(), means.max() - means.min(), p))
    table = pd.DataFrame(rows, columns=["response", "parameter", "best_level", "range", "p"])
    table.insert(4, "rank", table["range"].rank(ascending=False, method="min").astype(int))
    return table.assign(p_holm=holm(table["p"]))
