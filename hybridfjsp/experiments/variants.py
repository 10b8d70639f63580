"""The paper's ablation: IMOD-GWO with every choice of its four parts."""

from itertools import combinations

import pandas as pd

from hybridfjsp.experiments.entrants import Entrant, built_in
from hybridfjsp.experiments.rank_tests import holm, signed_rank, verdicts

PARTS = ("init", "jaya", "mut", "dist")
WHOLE = "IMOD-GWO"


def variants() -> list[Entrant]:
    """Named as in the paper: GWO has no part, GWO-IM has init and mut."""
    entrants = []
    for count in range(len(PARTS) + 1):
        for present in combinations(PARTS, count):
            initials = "".join(part[0].upper() for part in present)
            name = WHOLE if present == PARTS else f"GWO-{initials}".rstrip("-")
            entrants.append(built_in(name, "imod-gwo", {part: part in present for part in PARTS}))
    return entrants


def effects_of_parts(runs: pd.DataFrame) -> pd.DataFrame:
    """The eight variants with a part against the eight without. Runs of one seed are alike, so they are one sample."""
    entrants, rows = variants(), []
    blocks = runs.pivot_table("hypervolume", ["shop", "run"], "method", dropna=False).dropna()
    for part in PARTS:
        having = [entrant.name for entrant in entrants if entrant.parameters[part]]
        present, absent = blocks[having].mean(axis=1), blocks.drop(columns=having).mean(axis=1)
        rows.append((part, present.mean(), absent.mean(), (present - absent).mean(), signed_rank(present - absent)))
    table = pd.DataFrame(rows, columns=["part", "with", "without", "gain", "p"])
    table["p_holm"] = holm(table["p"])
    return table.assign(verdict=verdicts(table["gain"], table["p_holm"]))
