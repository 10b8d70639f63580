"""What is booked on one machine, and where more has room."""

from bisect import bisect_left, bisect_right, insort
from typing import NamedTuple

from hybridfjsp.models.cp.pins.routes import Routes
from hybridfjsp.models.shop.availability import Availability
from hybridfjsp.models.shop.stay import Stay
from hybridfjsp.models.ticks.tick_shop import NEVER

TASK = -1  # in place of a mode


class Slot(NamedTuple):
    start: int
    end: int
    mode: int


class Timeline:
    """Slots in order. Unless it is added leniently, a slot never takes the room of a setup that had it."""

    def __init__(self, routes: Routes, machine: int) -> None:
        self._routes, self._shop, self._machine = routes, routes.shop, machine
        self.slots: list[Slot] = []

    def add(self, slot: Slot) -> None:
        insort(self.slots, slot)

    def is_set_up(self, slot: Slot) -> bool:
        """Whether its setup has room."""
        index = bisect_left(self.slots, slot)
        return self._begin(slot, self._setup(self._mode_before(index), slot.mode), self._free(index)) is not None

    def takes(self, slot: Slot, *, leniently: bool) -> bool:
        """`leniently` counts only the least setups, in the hope that other work will come between."""
        index = bisect_right(self.slots, slot)
        setup = self._routes.least_setup[slot.mode] if leniently else self._setup(self._mode_before(index), slot.mode)
        return (
            self._begin(slot, setup, self._free(index)) is not None
            and slot.end <= self._room_ends(index, slot.mode, leniently=leniently)
            and not self._is_tied(slot, index)
        )

    def last_slot(self, mode: int, earliest: int, most_end: int, *, leniently: bool = False) -> Slot | None:
        return self._last_slot(mode, None, earliest, most_end, leniently)

    def last_slot_of_task(self, task: int) -> Slot | None:
        shop, duration = self._shop, int(self._shop.task_duration[task])
        stay = Stay(Availability(work=shop.task_periods[task]), "fit", 0, duration)
        return self._last_slot(TASK, stay, int(shop.task_earliest[task]), int(shop.task_latest[task]) + duration)

    def _last_slot(
        self, mode: int, task: Stay | None, earliest: int, most_end: int, leniently: bool = False
    ) -> Slot | None:
        for index in range(bisect_right(self.slots, (most_end, NEVER)), -1, -1):
            if index < len(self.slots) and self.slots[index].start < earliest:
                break
            setup = None if task or leniently else self._setup(self._mode_before(index), mode)
            stay, free = task or self._routes.stay(mode, setup), self._free(index)
            ends_by = min(most_end, self._room_ends(index, mode, leniently=leniently))
            if max(earliest, free + stay.setup) + stay.time > ends_by:
                continue
            if (first := stay.first_start(earliest, free)) <= ends_by and stay.end(first) <= ends_by:
                for latest in (ends_by, ends_by - 1):
                    start = stay.last_start(first, latest)
                    if not self._is_tied(slot := Slot(start, stay.end(start), mode), index):
                        return slot
        return None

    def _room_ends(self, index: int, mode: int, *, leniently: bool) -> int:
        """By when a slot before this index must end; -1 if it would leave the next operation no room for its setup."""
        ends = self.slots[index].start if index < len(self.slots) else NEVER
        following = next((n for n in range(index, len(self.slots)) if self.slots[n].mode != TASK), None)
        if following is None or (mode == TASK and following > index):
            return ends
        slot, free = self.slots[following], self._free(following)
        begin = None
        if not leniently:
            begin = self._begin(slot, self._setup(self._mode_before(index) if mode == TASK else mode, slot.mode), free)
        if begin is None and (leniently or mode == TASK):
            begin = self._begin(slot, self._routes.least_setup[slot.mode], free)
        return -1 if begin is None else min(ends, begin)

    def _is_tied(self, slot: Slot, index: int) -> bool:
        """The order of two slots of time 0 at one moment is not free to choose, and setups depend on it."""
        neighbours = self.slots[max(0, index - 1) : index + 1]
        return self._shop.has_setups and any(other[:2] == slot[:2] for other in neighbours)

    def _begin(self, slot: Slot, setup: int, free: int) -> int | None:
        stay = self._routes.stay(slot.mode, setup)
        return stay.begin(slot.start) if stay.first_start(slot.start, free) == slot.start else None

    def _free(self, index: int) -> int:
        return self.slots[index - 1].end if index else int(self._shop.ready[self._machine])

    def _mode_before(self, index: int) -> int | None:
        return next((self.slots[n].mode for n in range(index - 1, -1, -1) if self.slots[n].mode != TASK), None)

    def _setup(self, before: int | None, after: int) -> int:
        """Between two modes."""
        operation = self._shop.mode_operation.item
        return self._shop.setup(self._machine, None if before is None else operation(before), operation(after))
