"""What a re-plan has moved, as a table."""

from collections import Counter

from rich import box
from rich.table import Table

from hybridfjsp.cli.terminal import results, safe, say
from hybridfjsp.models.numbers import amount
from hybridfjsp.models.result import Result
from hybridfjsp.models.schedule import Schedule, ScheduledOperation
from hybridfjsp.replanning import Change, Row, changes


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
        places = (_place(row, result, with_mode=change.kind != "moved") for row in (change.before, change.after))
        table.add_row(safe(change.label), kind, *map(safe, places))
    results.print(table)


def _kind(change: Change, now: float) -> str:
    return (
        "done again"
        if change.before and change.after and change.before.start < now <= change.after.start
        else change.kind
    )


def _place(row: Row | None, result: Result, *, with_mode: bool) -> str:
    if row is None:
        return ""
    clock = result.instance.clock
    when = clock.text(row.start) if clock else amount(row.start)
    return f"{when}\n{row.machine}, speed {row.speed}" if with_mode and isinstance(row, ScheduledOperation) else when
