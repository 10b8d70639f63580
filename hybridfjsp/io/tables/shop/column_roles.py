"""What a column of an order's steps means, where that depends on the other sheets or on what it holds."""

import re
from collections.abc import Mapping

from hybridfjsp.io.tables.cells.lists import Names
from hybridfjsp.io.tables.cells.notation import is_nothing
from hybridfjsp.io.tables.sheets.column_words import LOT_TIME, MAYBE_NEEDS, MAYBE_SETUP_NEEDS
from hybridfjsp.io.tables.sheets.sheet import as_text
from hybridfjsp.io.tables.sheets.table import Table
from hybridfjsp.io.tables.shop.step_order import by_predecessor, step_key
from hybridfjsp.io.tables.shop.time_matrix import holds_only_words
from hybridfjsp.models.basics.errors import warn

_NUMBERS = ("setup", "wait", "quantity", "count")
_MOST_AS_CAPACITY = 20  # a larger one is minutes, pieces or per cent


def settle_columns(tables: Mapping[str, Table]) -> None:
    for table in tables.values():
        for field in _NUMBERS:
            if field in table.columns and holds_only_words(table, table.columns[field]):
                del table.columns[field]
    if "machines" in tables:
        _settle_capacity(tables["machines"])
    if "operations" in tables:
        _settle_after(tables["operations"])
    has_quantities = any(row("quantity") is not None for t in tables.values() if "quantity" in t.columns for row in t)
    for kind in ("operations", "routings") if has_quantities else ():
        if kind in tables:
            _settle_time(tables[kind])


def _settle_after(table: Table) -> None:
    """Beside a step, "after" names the step before it, or else the orders that go into it."""
    index = table.columns.get("predecessor")
    if index is None or table.headings[index].key != "after" or "after" in table.columns:
        return
    job, step, before = "", "", dict[str, dict[str, str]]()
    for row in table:
        job, step = as_text(row("job")) or job, step_key(as_text(row("operation"))) or step
        steps = before.setdefault(job, {})
        steps[step] = steps.get(step) or ("" if is_nothing(row(index)) else step_key(as_text(row(index))))
    named = [(typed, steps) for steps in before.values() for typed in steps.values() if typed not in ("", "0", "-1")]
    jobs, own = set(map(step_key, before)), sum(typed in steps for typed, steps in named)
    are_chains = all(len(by_predecessor({k: v or None for k, v in s.items()})) == len(s) for s in before.values())
    if named and not are_chains and (2 * own < len(named) or all(typed in jobs for typed, _ in named)):
        table.columns["after"] = table.columns.pop("predecessor")


def find_needs(tables: Mapping[str, Table], resources: Names) -> None:
    """A column such as "Operator" or "Crew" holds the needs if it names resources."""
    for kind in ("operations", "routings", "maintenance", "machines"):
        field, words = ("setup_needs", MAYBE_SETUP_NEEDS) if kind == "machines" else ("needs", MAYBE_NEEDS)
        if (table := tables.get(kind)) and field not in table.columns:
            for index in (i for i in table.spare_columns() if table.title(i) and table.headings[i].key in words):
                texts = {as_text(row(index)) for row in table}
                if any(resources.find(word) for text in texts for word in (text, *re.split(r"[\s,;]+", text))):
                    table.columns.setdefault(field, index)


def _settle_capacity(table: Table) -> None:
    if "count" in table.columns and table.headings[table.columns["count"]].key in ("capacity", "kapazität"):
        counts = {str(number) for number in range(1, _MOST_AS_CAPACITY + 1)}
        is_count = all(row("count") is None or str(row("count")).removesuffix(".0") in counts for row in table)
        if table.headings[table.columns["count"]].unit or not is_count:
            del table.columns["count"]


def _settle_time(table: Table) -> None:
    """A routing knows no lot, so its only time is that of a piece. An order's own row is about the whole lot."""
    if "time" not in table.columns or "time_per_piece" in table.columns or not table.body:
        return
    key, place = table.headings[table.columns["time"]].key, table.place(None, "time")
    if key in LOT_TIME:
        return
    if key == "cycletime" or table.kind == "routings":
        table.columns["time_per_piece"] = table.columns.pop("time")
        warn(f'{place} is read as the time for one piece; if it is for the whole lot, rename it to "lot time"')
    else:
        warn(f'{place} is read as the time for the whole lot; if it is for one piece, rename it to "time per piece"')
