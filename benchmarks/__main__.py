"""Runs hybridfjsp and its peers side by side, and writes the tables of docs/performance.md."""

import argparse
import re
from pathlib import Path

import hybridfjsp as hf
from benchmarks import links, plants, quality, replanning
from benchmarks.reference import data_folder
from benchmarks.scale import scale
from benchmarks.setups import setups

PAGE = Path(__file__).parents[1] / "docs" / "performance.md"
TABLES = {
    table.__name__: table
    for table in (
        quality.tiny,
        plants.plants,
        plants.weighted_tardiness,
        plants.large_job_shops,
        replanning.replans,
        links.assembly,
        links.operators,
        links.vehicles,
        links.linked_plant,
        scale,
        quality.parts,
        quality.makespans,
        quality.misses,
        quality.fronts,
        setups,
        quality.peers,
        quality.longer,
    )
}


def markdown(rows: quality.Table) -> str:
    lines = [f"| {' | '.join(map(str, row))} |" for row in rows]
    return "\n".join([lines[0], "|---" * len(rows[0]) + "|", *lines[1:]])


def write_table(name: str, table: str) -> None:
    between_marks = re.compile(rf"(<!-- {name} -->\n).*?(<!-- end -->)", re.DOTALL)
    page = PAGE.read_text(encoding="utf-8")
    PAGE.write_text(between_marks.sub(lambda match: f"{match[1]}{table}\n{match[2]}", page), encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("tables", nargs="*", metavar="TABLE", help=f"only these: {', '.join(TABLES)}")
    parser.add_argument("--quick", action="store_true", help="a few files and one seed; the page is left as it is")
    arguments = parser.parse_args()
    if unknown := set(arguments.tables) - set(TABLES):
        parser.error(f"there is no table {unknown.pop()}; choose from {', '.join(TABLES)}")
    data_folder()
    for method in ("hybrid", "imod-gwo"):  # compilation is not timed
        hf.solve(hf.read("tiny"), method=method, iterations=1)
    for name in arguments.tables or TABLES:
        rows = TABLES[name](quality.Scope(arguments.quick))
        if len(rows) > 1:
            print(f"\n{name}\n{markdown(rows)}", flush=True)
        if not arguments.quick:
            write_table(name, markdown(rows))


main()
