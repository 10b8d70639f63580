"""The paper's three claims against scaled-down runs, as Markdown: python -m benchmarks.paper_claims

The default budget takes about 9 minutes on 2 idle cores. A study that is stopped goes on where it was.
"""

import argparse
import sys
from pathlib import Path

import pandas as pd

import hybridfjsp as hf
from benchmarks.reference import data_folder
from hybridfjsp import experiments
from hybridfjsp.experiments import rank_tests
from hybridfjsp.experiments.table_text import to_markdown

RIVALS = ["nsga2", "mo-jaya", "mowpa"]
METHODS = ["imod-gwo", *RIVALS, "hybrid"]
MEDIUM = 100  # operations; the paper does not say where small ends


def show(title: str, table: pd.DataFrame) -> None:
    print(f"{title}\n\n{to_markdown(table)}", flush=True)


def comparison(shops: list[hf.Instance], budget: dict) -> None:
    tables = experiments.compare(shops, METHODS, **budget).tables
    summary, sizes = tables["summary"], {shop.name: shop.operation_count for shop in shops}
    wide = summary.pivot(index="shop", columns="method", values="hypervolume")[METHODS].reset_index()
    wide.insert(1, "operations", wide["shop"].map(sizes))
    show("Mean hypervolume, as a share of the pooled front's:", wide)
    show("All shops:", tables["ranking"])
    larger = summary[summary["shop"].map(sizes) >= MEDIUM]
    if len(larger):
        pairs = [("imod-gwo", other) for other in METHODS[1:]]
        title = f"On the {larger['shop'].nunique()} shops of {MEDIUM} operations or more"
        show(f"{title}, Wilcoxon's test on the shops' means:", rank_tests.tests_over_shops(larger, pairs))
        covered = tables["coverage"][tables["coverage"]["shop"].isin(larger["shop"])]
        matrix = covered.pivot_table("c", "method", "other").loc[METHODS, METHODS].reset_index()
        show(f"{title}, the mean of C(row, column):", matrix)
    if len(tables["failures"]):
        show("Failed runs:", tables["failures"])


def ablation(shop: hf.Instance, budget: dict) -> None:
    tables = experiments.ablation(shop, **budget).tables
    show("Mean hypervolume of the eight variants with each part, and of the eight without:", tables["parts"])
    tests = tables["tests"].query("indicator == 'hypervolume'")[["other", "p_holm", "verdict"]]
    tests.columns = ["method", "p_holm", "IMOD-GWO is"]
    show("The 16 variants:", tables["ranking"].drop(columns="mean_rank").merge(tests, on="method", how="left"))


def tuning(shop: hf.Instance, budget: dict) -> None:
    tables = experiments.tune(shop, **budget).tables
    show("Ranges of the level means, with Friedman's test:", tables["ranges"])
    show("Level means:", tables["levels"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--output", type=Path, default=Path("paper-claims"), help="for runs, tables and plots")
    parser.add_argument("--seconds", type=float, default=1.3, help="of one run")
    parser.add_argument("--runs", type=int, nargs=3, default=[4, 8, 6], metavar=("COMPARE", "ABLATION", "TUNE"))
    parser.add_argument("--shops", type=int, default=15, help="how many to compare on, from the last")
    arguments = parser.parse_args()
    folder = data_folder() / "extended"
    shops, mk09x = [hf.read(path) for path in sorted(folder.glob("mk*.json"))], hf.read(folder / "mk09x.json")
    claims = [
        ("IMOD-GWO beats the three rivals on medium and large shops", comparison, shops[-arguments.shops :]),
        ("Each of its four parts helps", ablation, mk09x),
        ("a_max is the most sensitive parameter", tuning, mk09x),
    ]
    for (claim, study, subject), runs in zip(claims, arguments.runs, strict=True):
        print(f"## {claim}\n\n{runs} runs of {arguments.seconds:g} s on one thread; the paper has 20 of 600 s.\n")
        study(subject, {"runs": runs, "time_limit": arguments.seconds, "output": arguments.output / study.__name__})
    print(f"Runs, tables and plots are in {arguments.output}", file=sys.stderr)


if __name__ == "__main__":
    main()
