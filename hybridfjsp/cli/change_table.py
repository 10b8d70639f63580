"""What a re-plan has changed, machine by machine."""

from rich import box
from rich.table import Table

from hybridfjsp.cli.terminal import results, safe, say
from hybridfjsp.models.shop.machine_changes import changes_in_words, machine_changes, most_telling
from hybridfjsp.models.shop.result import Result
from hybridfjsp.models.shop.schedule import Schedule
from hybridfjsp.models.shop.wording import moment

_MOST_ROWS = 30


def show_changes(in_force: Schedule, result: Result) -> None:
    shop = result.instance
    listed = machine_changes(shop, in_force, result.recommended, result.now or 0)
    if not listed:
        say("\nNothing moves: all open work keeps its machine and its turn, and no time shifts far.", "bold")
        return
    say(f"\nAgainst the plan in force: {changes_in_words(listed)}", "bold")
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for heading in ("machine", "work", "change", "starts"):
        table.add_column(heading, overflow="fold")
    shown, machine = most_telling(listed, _MOST_ROWS), None
    for change in shown:
        work = f"{change.job} · {change.step}" if change.job else change.name or ""
        what = change.note if change.is_shift else ", ".join(filter(None, (change.kind, change.note)))
        start = "" if change.start is None else moment(shop, change.start)
        table.add_row(*map(safe, ("" if change.machine == machine else change.machine, work, what or "", start)))
        machine = change.machine
    results.print(table)
    if len(shown) < len(listed):
        say(f"{len(listed) - len(shown):,} more rows are in the plan's workbook (.xlsx), on the sheet changes.")
