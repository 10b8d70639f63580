"""The paper's three claims against runs of 3 million evaluations, as Markdown: python -m benchmarks.paper_claims

The budget is work and not time, so any computer gets the same tables. A study that is stopped goes on where it was.
"""

import argparse
import sys
from pathlib import Path

import numpy as np
import pandas as pd

import hybridfjsp as hf
from benchmarks.public import classic
from hybridfjsp import experiments
from hybridfjsp.experiments import indicators
from hybridfjsp.experiments.table_text import to_markdown

METHODS = ["imod-gwo", "nsga2", "mo-jaya", "mowpa"]
_PACKS = 3


def extended(name: str) -> hf.Instance:
    return hf.extend(classic(name).shop(), seed=1)


def show(title: str, table: pd.DataFrame) -> None:
    print(f"{title}\n\n{to_markdown(table)}", flush=True)


def comparison(output: Path, evaluations: int, runs: int) -> None:
    shops = [extended(name) for name in ("mk07", "mk03", "mk09")]
    tables = experiments.compare(shops, METHODS, output=output / "compare", evaluations=evaluations, runs=runs).tables
    for indicator in ("hypervolume", "igd"):
        wide = tables["summary"].pivot(index="shop", columns="method", values=indicator)
        show(f"Mean {indicator}:", wide[METHODS].reset_index())
    show("IMOD-GWO against each rival:", tables["tests"].query("method == 'imod-gwo'"))
    matrix = tables["coverage"].pivot_table("c", "method", "other").loc[METHODS, METHODS]
    show("The mean of C(row, column):", matrix.reset_index())
    budget = {"evaluations": _PACKS * evaluations, "runs": min(runs, 2)}
    more = experiments.compare(shops[-1], ["imod-gwo"], output=output / "core-a-pack", **budget).tables["fronts"]
    equal = tables["fronts"][tables["fronts"]["shop"] == shops[-1].name]
    both = pd.concat([equal, more.assign(method="imod-gwo, a core for each pack")])
    show(f"On {shops[-1].name}, with the whole budget for each pack:", _mean_hypervolumes(both))


def _mean_hypervolumes(points: pd.DataFrame) -> pd.DataFrame:
    """Studies scale their fronts each in its own way, so those of two are measured again together."""
    everything = points[["makespan", "energy"]].to_numpy()

    def volume(front: np.ndarray) -> float:
        return indicators.hypervolume(indicators.scaled(front, everything))

    runs = points.groupby(["method", "run"])[["makespan", "energy"]].apply(lambda run: volume(run.to_numpy()))
    return (runs.groupby("method").mean() / volume(everything)).rename("hypervolume").reset_index()


def ablation(output: Path, evaluations: int, runs: int) -> None:
    tables = experiments.ablation(
        extended("mk07"), output=output / "ablation", evaluations=evaluations, runs=runs
    ).tables
    show("Mean hypervolume of the eight variants with each part, and of the eight without:", tables["parts"])
    show("The 16 variants:", tables["ranking"].drop(columns="mean_rank"))


def tuning(output: Path, evaluations: int, runs: int) -> None:
    tables = experiments.tune(extended("mk07"), output=output / "tune", evaluations=evaluations, runs=runs).tables
    show("Ranges of the level means, with Friedman's test:", tables["ranges"])
    show("Level means:", tables["levels"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--output", type=Path, default=Path("paper-claims"), help="for runs, tables and plots")
    parser.add_argument("--evaluations", type=int, default=3_000_000, help="of one run")
    parser.add_argument("--runs", type=int, nargs=3, default=[5, 3, 2], metavar=("COMPARE", "ABLATION", "TUNE"))
    arguments = parser.parse_args()
    claims = {
        "IMOD-GWO beats the three rivals on medium and large shops": comparison,
        "Each of its four parts helps": ablation,
        "a_max is the most sensitive parameter": tuning,
    }
    for (claim, study), runs in zip(claims.items(), arguments.runs, strict=True):
        print(f"## {claim}\n\n{runs} runs of {arguments.evaluations:,} evaluations; the paper has 20 of 600 s.\n")
        study(arguments.output, arguments.evaluations, runs)
    print(f"Runs, tables and plots are in {arguments.output}", file=sys.stderr)


if __name__ == "__main__":
    main()
