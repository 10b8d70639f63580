"""Runs hybridfjsp and its peers side by side, and writes the tables of docs/performance.md."""

import argparse
import re
from collections import defaultdict
from pathlib import Path

from benchmarks import fronts, links, makespans, plants
from benchmarks.first_solve import first_solve
from benchmarks.parts import parts
from benchmarks.public import HOW_TO_FETCH, MissingFileError
from benchmarks.replanning import replans
from benchmarks.runs import Scope, Table
from benchmarks.scale import scale
from benchmarks.setups import setups

PAGE = Path(__file__).parents[1] / "docs" / "performance.md"
_GENERATED = (fronts.fronts, fronts.tiny, plants.plants, replans, links.linked_plant, scale, first_solve)
_BESIDE_PEERS = (fronts.peers, setups)
_PUBLIC = (
    makespans.makespans,
    makespans.misses,
    makespans.large_job_shops,
    plants.weighted_tardiness,
    links.assembly,
    links.operators,
    links.vehicles,
    parts,
)
TABLES = {table.__name__: table for table in (*_GENERATED, *_BESIDE_PEERS, *_PUBLIC)}
_PEERS = ("pyjobshop", "pymoo")
_HOW_TO_INSTALL = 'pip install -e ".[benchmark]"'


def markdown(rows: Table) -> str:
    lines = [f"| {' | '.join(map(str, row))} |" for row in rows]
    return "\n".join([lines[0], "|---" * len(rows[0]) + "|", *lines[1:]])


def write_table(name: str, table: str) -> None:
    between_marks = re.compile(rf"(<!-- {name} -->\n).*?(<!-- end -->)", re.DOTALL)
    page = PAGE.read_text(encoding="utf-8")
    PAGE.write_text(between_marks.sub(lambda match: f"{match[1]}{table}\n{match[2]}", page), encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("tables", nargs="*", metavar="TABLE", help=f"only these: {', '.join(TABLES)}")
    parser.add_argument("--quick", action="store_true", help="a few shops and one seed; the page is left as it is")
    arguments = parser.parse_args()
    if unknown := set(arguments.tables) - set(TABLES):
        parser.error(f"there is no table {unknown.pop()}; choose from {', '.join(TABLES)}")
    skipped = defaultdict[str, list[str]](list)
    for name in arguments.tables or TABLES:
        if mend := measure(name, Scope(arguments.quick)):
            skipped[mend].append(name)
    for mend, names in skipped.items():
        print(f"\nLeft out: {', '.join(names)}. For these, first run: {mend}")
    if arguments.quick:
        print("\nThis was a sample. Without --quick, every table is measured in full.")


def measure(name: str, scope: Scope) -> str | None:
    """Prints a table, or returns the command that gets what it lacks."""
    try:
        rows = TABLES[name](scope)
    except MissingFileError:
        return HOW_TO_FETCH
    except ModuleNotFoundError as error:
        if error.name not in _PEERS:
            raise
        return _HOW_TO_INSTALL
    if len(rows) > 1:
        print(f"\n{name}\n{markdown(rows)}", flush=True)
    if not scope.quick:
        write_table(name, markdown(rows))
    return None


if __name__ == "__main__":
    main()
