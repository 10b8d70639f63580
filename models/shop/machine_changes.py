"""What a re-plan means for each machine: work that is new, gone or moved, and large shifts in time."""

from collections import Counter
from collections.abc import Iterator, Sequence
from statistics import fmean
from typing import Literal, NamedTuple

from hybridfjsp.models.basics.numbers import TIME_UNITS, time_units
from hybridfjsp.models.shop.changes import Change, Row, changes
from hybridfjsp.models.shop.instance import Instance
from hybridfjsp.models.shop.moves import moved, step_of
from hybridfjsp.models.shop.schedule import Label, Schedule, ScheduledOperation
from hybridfjsp.models.shop.wording import duration

Kind = Literal["new", "cancelled", "moved here", "moved away", "resequenced", "other speed", "later", "earlier"]

_LEAST_SHIFT = 30 * 60  # seconds
_LEAST_SHARE = 0.25  # of the mean operation, in a shop whose unit of time is not known


class MachineChange(NamedTuple):
    """Work that changes its machine is listed at both. Maintenance has no `job` and `step`."""

    machine: str
    kind: Kind
    job: str | None
    step: str | None
    name: str | None
    was: float | None
    start: float | None
    note: str | None = None

    @property
    def is_shift(self) -> bool:
        return self.kind in ("later", "earlier")


def machine_changes(instance: Instance, before: Schedule, after: Schedule, now: float) -> list[MachineChange]:
    """In the order of the shop's machines, and then of time. What is past at `now` is no change."""
    comparison = _Comparison(instance, before, after, now)
    found = [entry for change in changes(before, after) for entry in comparison.entries(change)]
    found += comparison.resequenced()
    order = {machine.name: at for at, machine in enumerate(instance.machines)}
    return sorted(
        found, key=lambda c: (order.get(c.machine, len(order)), c.machine, (c.was or 0) if c.start is None else c.start)
    )


def changes_in_words(listed: Sequence[MachineChange]) -> str:
    """Such as "2 new, 3 on another machine, 14 later"."""
    counts = Counter(change.kind for change in listed if change.kind != "moved away")
    names = {"moved here": "on another machine", "other speed": "at another speed"}
    return ", ".join(f"{count:,} {names.get(kind, kind)}" for kind, count in counts.most_common())


def most_telling(listed: Sequence[MachineChange], most: int) -> list[MachineChange]:
    """Where there is no room for all, the smallest shifts in time are left out first."""

    def rank(at: int) -> tuple[bool, float]:
        start, was = listed[at].start or 0, listed[at].was or 0
        return (True, -abs(start - was)) if listed[at].is_shift else (False, start)

    return [listed[at] for at in sorted(sorted(range(len(listed)), key=rank)[:most])]


class _Comparison:
    def __init__(self, instance: Instance, before: Schedule, after: Schedule, now: float) -> None:
        self._instance, self._before, self._after, self._now = instance, before, after, now
        self._jobs = {job.name: job for job in instance.jobs}
        self._old = {step_of(before, row[:2]): row for row in before.operations}
        self._moved = moved(before, after)
        seconds = instance.units.seconds_per_time
        lengths = (row.end - row.start for row in after.operations)
        self._least = _LEAST_SHIFT / seconds if seconds else _LEAST_SHARE * fmean(lengths)

    def entries(self, change: Change) -> Iterator[MachineChange]:
        old, new = change.before, change.after
        state = self._after.states.get(new[:2]) if isinstance(new, ScheduledOperation) else None
        if new is None:
            if old and old.end > self._now:  # a finished order may be left out of the shop
                yield self._entry("cancelled", old, None)
        elif state == "done" or new.end < self._now:
            return
        elif old is None:
            yield self._entry("new", None, new)
        elif old.machine != new.machine:
            yield self._entry("moved here", old, new, f"from {old.machine}")
            yield self._entry("moved away", old, new, f"to {new.machine}")._replace(machine=old.machine)
        elif isinstance(new, ScheduledOperation) and new[:2] in self._moved:
            return
        elif change.kind == "rerouted":
            yield self._entry("other speed", old, new, self._speed(old, new))
        else:
            yield from self._shift(old, new)

    def resequenced(self) -> Iterator[MachineChange]:
        """These need not differ in time at all: it is enough that the work before them has gone elsewhere."""
        last: dict[str, Label] = {}
        open_work = (row for row in self._after.operations if row[:2] not in self._after.states)
        for row in sorted(open_work, key=lambda row: (row.start, row.end, row[:2])):
            old = self._old[step_of(self._after, row[:2])] if row[:2] in self._moved else None
            if old and old.machine == row.machine:
                ahead = last.get(row.machine)
                place = f"now after {' · '.join(step_of(self._after, ahead))}" if ahead else "now first"
                shift = next((change.note for change in self._shift(old, row)), None)
                details = filter(None, (place, self._speed(old, row), shift))
                yield self._entry("resequenced", old, row, ", ".join(details))
            last[row.machine] = row[:2]

    def _speed(self, old: Row, new: Row) -> str | None:
        was, speed = getattr(old, "speed", None), getattr(new, "speed", None)
        return None if was == speed else f"speed {speed}, was {was}"

    def _shift(self, old: Row, new: Row) -> Iterator[MachineChange]:
        for words, was, time in (("{} {}", old.start, new.start), ("ends {} {}", old.end, new.end)):
            shift = (time_units(time) - time_units(was)) / TIME_UNITS
            if shift and abs(shift) >= self._least:
                kind: Kind = "later" if shift > 0 else "earlier"
                yield self._entry(
                    kind, old, new, words.format(duration(self._instance, self._in_minutes(abs(shift))), kind)
                )
                return

    def _in_minutes(self, length: float) -> float:
        clock = self._instance.clock
        return round(length * clock.seconds / 60) * 60 / clock.seconds if clock else length

    def _entry(self, kind: Kind, old: Row | None, new: Row | None, note: str | None = None) -> MachineChange:
        row, times = new or old, (old.start if old else None, new.start if new else None)
        assert row is not None
        if not isinstance(row, ScheduledOperation):
            name = self._instance.maintenance[row.task - 1].name if new else None
            return MachineChange(
                row.machine, kind, None, None, f"maintenance: {name}" if name else "maintenance", *times, note
            )
        name = self._jobs[row.job].operations[row.operation - 1].name if new else None
        return MachineChange(
            row.machine, kind, *step_of(self._after if new else self._before, row[:2]), name, *times, note
        )
