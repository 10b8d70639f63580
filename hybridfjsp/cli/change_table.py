"""What a re-plan has moved, as a table."""

from collections import Counter

from rich import box
from rich.table import Table

from hybridfjsp.cli.terminal import results, safe, say
from hybridfjsp.models.basics.numbers import amount
from hybridfjsp.models.shop.result import Result
from hybridfjsp.models.shop.schedule import Schedule, ScheduledOperation
from hybridfjsp.replanning.changes import Change, Row, changes

_NEW_END = "new end"


def show_changes(in_force: Schedule, result: Result) -> None:
    listed = changes(in_force, result.recommended)
    if not listed:
        say("\nNothing moves: the recommended schedule is the plan in force.", "bold")
        return
    kinds = [_kind(change, result.now or 0) for change in listed]
    say(
        f"\nAgainst the plan in force: {', '.join(f'{count} {kind}' for kind, count in Counter(kinds).items())}", "bold"
    )
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for heading in ("", "change", "was", "is"):
        table.add_column(heading, overflow="fold")
    for change, kind in zip(listed, kinds, strict=True):
        places = (
            _place(row, result, by_end=kind == _NEW_END, with_mode=change.kind != "moved")
            for row in (change.before, change.after)
        )
        table.add_row(safe(change.label), kind, *map(safe, places))
    results.print(table)


def _kind(change: Change, now: float) -> str:
    before, after = change.before, change.after
    if before and after and before.start < now <= after.start:
        return "done again"
    return _NEW_END if before and after and before[:-1] == after[:-1] else change.kind


def _place(row: Row | None, result: Result, *, by_end: bool, with_mode: bool) -> str:
    if row is None:
        return ""
    clock, time = result.instance.clock, row.end if by_end else row.start
    when = clock.text(time) if clock else amount(time)
    return f"{when}\n{row.machine}, speed {row.speed}" if with_mode and isinstance(row, ScheduledOperation) else when
