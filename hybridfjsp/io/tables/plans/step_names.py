"""Which operation a row of a plan means: the one with that id, at that position, or of that name."""

from collections.abc import Sequence

from hybridfjsp.io.tables.cells.cell_reader import CellReader
from hybridfjsp.io.tables.sheets.sheet import as_text, trimmed
from hybridfjsp.io.tables.sheets.table import Row
from hybridfjsp.models.basics.errors import quoted
from hybridfjsp.models.shop.parts import Job

_MOST_LISTED = 12


def operation_numbers(job: Job | None, rows: Sequence[Row], cells: CellReader, *, by_id: bool) -> list[int | None]:
    """For all rows of one job, since "2" may be an id or a position. None where a fault is reported.

    Unless `by_id` settles it, the reading that fits more rows is taken. A column "id" goes first if it fits, and
    beside one they are positions.
    """
    steps = job.operations if job else ()
    ids = {_spelling(step.id or str(number)): number for number, step in enumerate(steps, 1)}
    id_column = next((index for index, heading in enumerate(rows[0].table.headings) if heading.key == "id"), None)
    beside = [as_text(row(id_column)) if id_column is not None and row.table is rows[0].table else "" for row in rows]
    has_ids = any(step.id for step in steps)
    are_beside = has_ids and all(beside) and (by_id or all(_spelling(text) in ids for text in beside))
    typed = beside if are_beside else [cells.name(row, "operation") or "" for row in rows]
    as_ids = sum(_spelling(text) in ids for text in typed)
    as_positions = sum(text.isdecimal() and len(text) < 9 and 0 < int(text) <= len(steps) for text in typed)
    fits = as_ids > as_positions or (as_ids == as_positions and id_column is None)
    are_ids = are_beside or (has_ids and (fits or (by_id and id_column is None)))
    exact = {step.id: number for number, step in enumerate(steps, 1)}

    def number_of(row: Row, text: str) -> int | None:
        if are_ids and _spelling(text) in ids:
            return exact.get(text) or ids[_spelling(text)]
        named = [number for number, step in enumerate(steps, 1) if step.name == text]
        if len(named) == 1 and not text.isdecimal():
            return named[0]
        if job is None and as_text(row("operation")) and not text.isdecimal():
            return 1  # the checks tell of the job
        if not (job and are_ids and text):
            return cells.count(row, "operation")
        known = ", ".join(job.step_name(number) for number in range(1, min(len(steps), _MOST_LISTED) + 1))
        more = " and more" * (len(steps) > _MOST_LISTED)
        cells.faults.add(
            row.place("operation"), f"{quoted(job.name)} has no operation {quoted(text)}; it has {known}{more}"
        )
        return None

    numbers = list(map(number_of, rows, typed))
    listed = sorted({number for number in numbers if number})
    if not are_ids and listed and len(listed) == len(steps) and listed[0] > 1:  # such as 10, 20, 30
        ranks = {number: rank for rank, number in enumerate(listed, 1)}
        return [number and ranks[number] for number in numbers]
    return numbers


def _spelling(name: str) -> str:
    """A spreadsheet drops the zeros of 0010."""
    plain = trimmed(name) or ""
    return plain.lstrip("0") or "0" if plain.isdecimal() else plain
