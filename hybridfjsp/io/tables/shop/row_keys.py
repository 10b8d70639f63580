"""Which job and operation each row of a table is about."""

from collections.abc import Iterator

from hybridfjsp.io.tables.cells.cell_reader import CellReader
from hybridfjsp.io.tables.sheets.table import Row, Table
from hybridfjsp.io.tables.sheets.vocabulary import TOTALS, key_of
from hybridfjsp.io.tables.shop.step_order import step_key
from hybridfjsp.models.basics.errors import quoted, warn
from hybridfjsp.models.basics.limits import LIMITS, require_within_limit


def keyed(table: Table, rows: list[Row], cells: CellReader) -> Iterator[tuple[Row, str, str]]:
    """Each row with its job and operation. An empty cell repeats the one above."""
    job = key = None
    _require_few_enough(table, rows)
    if "operation" not in table.columns:
        warn(f'{table.place()} has no column "operation", so each row is the next operation of its job')
    for row in rows:
        named = cells.name(row, "job", required=job is None)
        if named and _is_caption(row, named):
            warn(f"{row.place()}: {quoted(named)} is read as a caption, not as an operation")
            job, key = named, None
            continue
        job, key = named or job, key if named in (None, job) else None
        if "operation" in table.columns:
            key = cells.name(row, "operation", required=key is None) or key
        if job and (key or "operation" not in table.columns):
            yield row, job, step_key(key) if key else str(row.number)


def _is_caption(row: Row, job: str) -> bool:
    """A heading above a job's rows, or a row of totals."""
    if row("machine") is not None:
        return False
    if key_of(job) in TOTALS:
        return row("operation") is None or "machine" in row.table.columns
    return sum(cell is not None for cell in row.cells) == 1


def _require_few_enough(table: Table, rows: list[Row]) -> None:
    """A count at a glance, since reading a shop that is past the limits would itself take many seconds."""
    if len(rows) <= LIMITS["operations"]:
        return
    job, steps, is_keyed = None, set(), "operation" in table.columns
    for row in rows:
        job = row("job") or job
        if (step := row("operation") if is_keyed else row.number) is not None:
            steps.add((job, step))
        if len(steps) > LIMITS["operations"]:
            require_within_limit("operations", len(steps), row.place())
