"""What a column of an order's steps means, where that depends on the other sheets or on what it holds."""

from collections.abc import Mapping

from hybridfjsp.io.tables.sheets.column_words import LOT_TIME
from hybridfjsp.io.tables.sheets.table import Table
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
    has_quantities = any(row("quantity") is not None for t in tables.values() if "quantity" in t.columns for row in t)
    for kind in ("operations", "routings") if has_quantities else ():
        if kind in tables:
            _settle_time(tables[kind])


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
