"""What is said of an order as a whole, in its own row or beside its steps."""

import re
from dataclasses import dataclass, field

from hybridfjsp.io.tables.cells.cell_reader import CellReader
from hybridfjsp.io.tables.cells.notation import is_nothing
from hybridfjsp.io.tables.sheets.table import Row
from hybridfjsp.io.tables.shop.machine_sheets import MachinePark

_PIECES = re.compile(r"(.*\d)\s*(?:pcs?|pieces?|ea|each|units?|stk?|stück)\.?", re.IGNORECASE)


@dataclass
class Terms:
    numbers: dict[str, float] = field(default_factory=dict)  # release, due, weight, quantity
    labels: dict[str, str] = field(default_factory=dict)  # part, customer, priority, family

    def read(self, row: Row, park: MachinePark) -> None:
        """Beside a step, the release, the quantity and the family may be that step's own."""
        cells, columns, is_own_row = park.cells, row.table.columns, row.table.kind == "jobs"
        if "due" in columns:
            self._note("due", park.moments.read(row, "due", signed=True, end_of_day=True), row, cells)
        if "weight" in columns:
            self._note("weight", cells.number(row, "weight"), row, cells)
        if is_own_row:
            self._note("release", park.moments.read(row, "release"), row, cells)
        if "quantity" in columns and (quantity := read_pieces(row, "quantity", cells)) is not None:
            self.numbers["quantity"] = quantity if is_own_row else self.numbers.get("quantity", quantity)
        for label in ("part", "customer", "priority", *["family"] * is_own_row):
            text = cells.name(row, label) if label in columns else None
            if text and not (label == "priority" and is_nothing(text)):
                self.labels[label] = text if is_own_row else self.labels.get(label, text)

    def _note(self, column: str, value: float | None, row: Row, cells: CellReader) -> None:
        if value is not None and self.numbers.setdefault(column, value) != value:
            cells.faults.add(row.place(column), f"this job has another {column} in an earlier row; give one")


def read_pieces(row: Row, column: str, cells: CellReader) -> float | None:
    if isinstance(cell := row(column), str) and (counted := _PIECES.fullmatch(cell)):
        row = row._replace(cells=[counted[1] if other is cell else other for other in row.cells])
    return cells.number(row, column)
