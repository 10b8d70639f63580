"""Rows that are about one step of an order, as in the sheets `pins` and `progress`."""

from collections.abc import Iterator
from typing import NamedTuple

from hybridfjsp.io.tables.cells.cell_reader import CellReader
from hybridfjsp.io.tables.sheets.table import Row, Table
from hybridfjsp.io.tables.shop.order_book import Order, OrderBook
from hybridfjsp.models.basics.errors import quoted


class StepRow(NamedTuple):
    """`job` and `step` are as typed where `order` and `place` are None, since the shop has no such thing."""

    row: Row
    job: str
    step: str
    order: Order | None
    place: int | None  # in the routing, from 0

    def why_unknown(self) -> str:
        if self.order is None:
            return f"there is no order {quoted(self.job)}"
        steps = ", ".join(step.id for step in self.order.steps[:20])
        return f"{quoted(self.job)} has no operation {quoted(self.step)}, only {steps}"


def step_rows(table: Table, book: OrderBook, cells: CellReader) -> Iterator[StepRow]:
    """An empty order repeats the one above."""
    typed = None
    for row in table if table.body and table.require("job", "operation") else ():
        typed = cells.name(row, "job", required=typed is None) or typed
        step = cells.name(row, "operation", required=True)
        names = book.named(typed, [cells.name(row, "part")])
        if len(names) > 1:
            message = f"{quoted(typed)} has several parts; name one, as in {quoted(names[0])}"
            cells.faults.add(row.place("job"), message)
        elif typed and step:
            order = book.orders.get(names[0]) if names else None
            yield StepRow(row, names[0] if names else typed, step, order, order.find(step) if order else None)
