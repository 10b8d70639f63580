"""What differs between two schedules."""

from collections import Counter
from dataclasses import replace
from typing import Literal, NamedTuple

from hybridfjsp.models.basics.errors import InputError
from hybridfjsp.models.shop.moves import step_of
from hybridfjsp.models.shop.schedule import Schedule, ScheduledMaintenance, ScheduledOperation

Row = ScheduledOperation | ScheduledMaintenance


class Change(NamedTuple):
    """An operation or a maintenance task. "rerouted" means to another machine or speed, "moved" only in time."""

    label: str
    kind: Literal["new", "cancelled", "rerouted", "moved"]
    before: Row | None
    after: Row | None


def changes(before: Schedule, after: Schedule) -> list[Change]:
    """All that differs between two schedules, in the order of time. Operations are matched by their ids."""
    if not (isinstance(before, Schedule) and isinstance(after, Schedule)):
        raise InputError("changes takes two schedules, such as old.recommended and new.recommended")
    if not before.ids:  # the first release saved none
        had, has = (Counter(row.job for row in plan.operations) for plan in (before, after))
        before = replace(before, ids={at: name for at, name in after.ids.items() if had[at[0]] == has[at[0]]})
    stayed = {row[1:] for row in before.maintenance} & {row[1:] for row in after.maintenance}  # perhaps renumbered
    old, new = _rows(before, stayed), _rows(after, stayed)
    pairs = ((key, old.get(key), new.get(key)) for key in old | new)
    found = [
        _change(_label(key, after if row else before, row or was), was, row)
        for key, was, row in pairs
        if not (was and row and was[2:] == row[2:])
    ]
    return sorted(found, key=lambda change: min(row.start for row in (change.before, change.after) if row))


def _rows(schedule: Schedule, stayed: set[tuple[str, float, float]]) -> dict[str, Row]:
    rows: dict[str, Row] = {" operation ".join(step_of(schedule, row[:2])): row for row in schedule.operations}
    return rows | {
        f"maintenance {row.task} on {row.machine}": row for row in schedule.maintenance if row[1:] not in stayed
    }


def _label(key: str, schedule: Schedule, row: Row | None) -> str:
    if isinstance(row, ScheduledMaintenance) and (name := dict(enumerate(schedule.task_names, 1)).get(row.task)):
        return f"maintenance {row.task} ({name}) on {row.machine}"
    return key


def _change(label: str, before: Row | None, after: Row | None) -> Change:
    if before is None or after is None:
        return Change(label, "new" if before is None else "cancelled", before, after)
    return Change(label, "moved" if before[2:-2] == after[2:-2] else "rerouted", before, after)
