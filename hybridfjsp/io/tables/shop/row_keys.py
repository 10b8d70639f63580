"""Which job and operation each row of a table is about."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter

from hybridfjsp.io.tables.cells.cell_reader import CellReader
from hybridfjsp.io.tables.cells.notation import NotationError
from hybridfjsp.io.tables.sheets.sheet import Cell, as_text, listed
from hybridfjsp.io.tables.sheets.table import Row, Table
from hybridfjsp.io.tables.sheets.vocabulary import COLUMNS, TOTALS, key_of
from hybridfjsp.io.tables.shop.joint_keys import split_key
from hybridfjsp.io.tables.shop.step_order import step_key
from hybridfjsp.models.basics.errors import quoted, warn
from hybridfjsp.models.basics.limits import LIMITS, require_within_limit

Keyed = tuple[Row, str, str]
PART_MARK = " / "  # between an order and one of its parts


def keyed(table: Table, rows: list[Row], cells: CellReader) -> list[Keyed]:
    """Each row with its job and operation. An empty cell repeats the one above."""
    _require_few_enough(table, rows)
    if not rows:
        return []
    if "operation" not in table.columns:
        warn(f'{table.place()} has no column "operation", so each row is the next operation of its job')
        return list(_as_typed(table, rows, cells))
    if table.columns["job"] == table.columns["operation"]:
        return list(_from_joint_keys(rows, cells))
    return _with_parts_apart(table, list(_as_typed(table, rows, cells)))


def _as_typed(table: Table, rows: list[Row], cells: CellReader) -> Iterator[Keyed]:
    job = key = None
    captions = []
    for row in rows:
        named = cells.name(row, "job", required=job is None)
        if named and (_is_caption(row, named) or (row is rows[-1] and _adds_up(rows, named, cells))):
            captions.append(row)
            job, key = named, None
            continue
        job, key = named or job, key if named in (None, job) else None
        if "operation" in table.columns:
            key = cells.name(row, "operation", required=key is None) or key
        if job and (key or "operation" not in table.columns):
            yield row, job, step_key(key) if key else str(row.number)
    if captions:
        first, *others = captions
        more = f" (likewise in {listed('row', [row.number for row in others])})" if others else ""
        warn(f"{first.place()}: {quoted(as_text(first('job')))} is read as a caption, not as an operation{more}")


def _from_joint_keys(rows: list[Row], cells: CellReader) -> Iterator[Keyed]:
    key = None
    for row in rows:
        key = cells.name(row, "job", required=key is None) or key
        if key and (parts := split_key(key)):
            yield row, parts[0], step_key(parts[1])
        elif key:
            cells.faults.add(row.place("job"), f"{quoted(key)} names no job and step; write it like the others")


def part_columns(table: Table) -> list[int]:
    """Further columns that could name the job, such as "part" beside "order"."""
    spare = [
        i for i in table.spare_columns() if table.title(i) and table.headings[i].key in COLUMNS["operations"]["job"]
    ]
    return sorted([*spare, *([table.columns["part"]] if "part" in table.columns else [])])


def _with_parts_apart(table: Table, rows: list[Keyed]) -> list[Keyed]:
    """Where one step of an order is listed for two parts, these are two jobs, not alternatives."""
    for index in part_columns(table):
        latest: dict[str, str] = {}
        parts, of_step, of_job = [], defaultdict(set), defaultdict(set)
        for row, job, key in rows:
            part = latest[job] = as_text(row(index)) or latest.get(job, "")
            parts.append(part)
            of_step[job, key].add(part)
            of_job[job].add(part)
        if shared := next((job for (job, _), found in of_step.items() if len(found - {""}) > 1), None):
            table.columns[f"part {index}"] = index
            example = quoted(shared + PART_MARK + max(of_job[shared]))
            warn(f"{table.place(None, index)}: {quoted(shared)} has several, so each is a job, such as {example}")
            rows = [
                (row, job + PART_MARK + part if part and len(of_job[job]) > 1 else job, key)
                for (row, job, key), part in zip(rows, parts, strict=True)
            ]
    return rows


def warn_of_repeated_jobs(rows: list[Keyed]) -> None:
    """A step that comes back on another machine is an alternative, unless a second job has the same name."""
    runs = [step for step, _ in groupby(rows, itemgetter(1, 2))]
    if len(set(runs)) == len(runs):
        return
    machines: dict[tuple[str, str], set[Cell]] = {}
    returns: dict[str, tuple[Row, str]] = {}
    previous = None
    for row, job, key in rows:
        if (job, key) != previous and (job, key) in machines and _is_elsewhere(row, machines[job, key]):
            returns.setdefault(job, (row, key))
        previous = job, key
        machines.setdefault(previous, set()).add(row("machine"))
    if returns and not _is_by_machine([as_text(row("machine")) for row, _, _ in rows]):
        job, (row, key) = next(iter(returns.items()))
        more = f" (likewise in {listed('row', [r.number for r, _ in returns.values()][1:])})" * (len(returns) > 1)
        warn(
            f"{row.place('job')}: {quoted(job)} comes up twice, apart, with the operation {quoted(key)}, and the rows "
            f"are read as alternatives, of which one is done; if it is other work, give it another name{more}"
        )


def _is_elsewhere(row: Row, machines: set[Cell]) -> bool:
    return "machine" not in row.table.columns or row("machine") not in machines


def _is_by_machine(names: list[str]) -> bool:
    runs = [name for name, _ in groupby(filter(None, names))]
    return 0 < len(runs) == len(set(runs)) and len(names) >= 1.5 * len(runs)


def _is_caption(row: Row, job: str) -> bool:
    """A heading above a job's rows, or a row of totals."""
    if row("machine") is not None or row("work_centre") is not None:
        return False
    if key_of(job) in TOTALS:
        return row("operation") is None or "machine" in row.table.columns
    return sum(cell is not None for cell in row.cells) == 1


def _adds_up(rows: list[Row], job: str, cells: CellReader) -> bool:
    """Whether the last row of a matrix holds its totals, the total of the operations' numbers among them."""
    if key_of(job) not in TOTALS or len(rows) < 3 or "operation" not in rows[0].table.columns:
        return False
    try:
        *steps, total = (cells.notation.quantity(row("operation") or 0)[0] for row in rows)
    except NotationError:
        return False
    return total == sum(steps) and all(row("job") != job for row in rows[:-1]) and rows[-1]("machine") is None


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
