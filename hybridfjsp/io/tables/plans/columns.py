"""What the tables of a plan share: their headings, their due dates, and that no column is empty."""

from collections.abc import Collection, Iterable, Mapping, Sequence

from hybridfjsp.io.tables.cells.dates import dated_due
from hybridfjsp.io.tables.sheets.sheet import Cell, Rows
from hybridfjsp.io.tables.shop.layout import moment_heading, table, with_unit
from hybridfjsp.models.shop.instance import Instance, operation_ids

Record = dict[str, Cell]

_OF_ORDERS = {"job": "order", "operation": "step", "name": "description"}
_MOMENTS = ("start", "end", "due", "completion", "setup start", "earliest start", "latest start", "was", "starts")
_LENGTHS = ("setup", "wait", "working", "paused", "lateness", "weighted tardiness")


def has_orders(shop: Instance) -> bool:
    return bool(operation_ids(shop)) or any(job.part or job.quantity or job.customer for job in shop.jobs)


def headings_of(shop: Instance, fields: Iterable[str]) -> dict[str, str]:
    """A shop that keeps orders gets a planner's words."""
    headings = {name: moment_heading(name, shop) for name in _MOMENTS}
    headings |= {name: with_unit(name, shop.units.time) for name in _LENGTHS}
    headings |= _OF_ORDERS if has_orders(shop) else {}
    return {field: headings.get(field, field) for field in fields}


def filled_table(headings: Mapping[str, str], records: Sequence[Record], kept: Collection[str] = ()) -> Rows:
    """Without the columns that are empty, unless they are `kept` or there is no row at all."""
    fields = [
        field
        for field in headings
        if field in kept or not records or any(record.get(field) is not None for record in records)
    ]
    return table((headings[field] for field in fields), (map(record.get, fields) for record in records))


def due_cell(shop: Instance, due: float | None) -> Cell:
    return dated_due(due, shop.clock)
