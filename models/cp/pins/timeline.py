"""What is booked on one machine, and where more has room."""

from bisect import bisect_left, bisect_right, insort
from itertools import islice
from typing import NamedTuple

from hybridfjsp.models.cp.pins.loads import Loads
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
    """Slots in order. Unless it is added leniently, a slot never takes the room of a setup that had it.

    All machines share the `loads`, in which each operation holds its setters for the setup that it has at present.
    """

    def __init__(self, routes: Routes, machine: int, loads: Loads) -> None:
        self._routes, self._shop, self._machine, self._loads = routes, routes.shop, machine, loads
        self._setters = loads.of_setup[machine]
        self._begins: dict[Slot, int] = {}  # since when the setters are held
        self.slots: list[Slot] = []

    def add(self, slot: Slot) -> None:
        insort(self.slots, slot)
        self._loads.hold(self._loads.of_mode[slot.mode], slot.start, slot.end)
        self._hold_setters(slot)

    def remove(self, slot: Slot) -> None:
        self.slots.remove(slot)
        self._loads.hold(self._loads.of_mode[slot.mode], slot.start, slot.end, -1)
        self._loads.hold(self._setters, self._begins.pop(slot, slot.start), slot.start, -1)
        self._hold_setters(slot)

    def _hold_setters(self, changed: Slot) -> None:
        """Anew, for the two operations from this slot on."""
        indices = range(bisect_left(self.slots, changed), len(self.slots)) if self._setters else ()
        for index in islice((index for index in indices if self.slots[index].mode != TASK), 2):
            slot, free = self.slots[index], self._free(index)
            self._loads.hold(self._setters, self._begins.get(slot, slot.start), slot.start, -1)
            begin = self._begin(slot, self._setup(self._mode_before(index), slot.mode), free)
            self._begins[slot] = slot.start if begin is None else begin
            self._loads.hold(self._setters, self._begins[slot], slot.start)

    def serve(self, task: int) -> int | None:
        """Adds a task as late as it has room, and returns its start."""
        shop, duration, needs = self._shop, int(self._shop.task_duration[task]), self._loads.of_task[task]
        stay = Stay(Availability(work=shop.task_periods[task]), "fit", 0, duration)
        window = int(shop.task_earliest[task]), int(shop.task_latest[task]) + duration
        if (slot := self._last_slot(TASK, stay, needs, *window)) is None:
            return None
        insort(self.slots, slot)
        self._loads.hold(needs, slot.start, slot.end)
        return slot.start

    def is_set_up(self, slot: Slot) -> bool:
        """Whether its setup has room."""
        index = bisect_left(self.slots, slot)
        return self._begin(slot, self._setup(self._mode_before(index), slot.mode), self._free(index)) is not None

    def takes(self, slot: Slot, *, leniently: bool) -> bool:
        """`leniently` counts only the least setups, in the hope that other work will come between."""
        index = bisect_right(self.slots, slot)
        setup = self._routes.least_setup[slot.mode] if leniently else self._setup(self._mode_before(index), slot.mode)
        return (
            (begin := self._begin(slot, setup, self._free(index))) is not None
            and self._loads.has_room(self._setters, begin, slot.start)
            and self._loads.has_room(self._loads.of_mode[slot.mode], slot.start, slot.end)
            and slot.end <= self._room_ends(index, slot.mode, leniently=leniently)
            and not self._is_tied(slot, index)
        )

    def last_slot(self, mode: int, earliest: int, most_end: int, *, leniently: bool = False) -> Slot | None:
        return self._last_slot(mode, None, self._loads.of_mode[mode], earliest, most_end, leniently)

    def _last_slot(
        self, mode: int, task: Stay | None, needs: int, earliest: int, most_end: int, leniently: bool = False
    ) -> Slot | None:
        for index in range(bisect_right(self.slots, (most_end, NEVER)), -1, -1):
            if index < len(self.slots) and self.slots[index].start < earliest:
                break
            setup = None if task or leniently else self._setup(self._mode_before(index), mode)
            stay, free = task or self._routes.stay(mode, setup), self._free(index)
            ends_by = min(most_end, self._room_ends(index, mode, leniently=leniently))
            if max(earliest, free + stay.setup) + stay.time > ends_by:
                continue
            first = stay.first_start(earliest, free)
            while first <= ends_by and stay.end(first) <= ends_by:
                start = stay.last_start(first, ends_by)
                slot = Slot(start, stay.end(start), mode)
                ends_by = self._units_free_until(slot, stay, needs)
                if ends_by == slot.end and not self._is_tied(slot, index):
                    return slot
                ends_by = min(ends_by, slot.end - 1)
        return None

    def _units_free_until(self, slot: Slot, stay: Stay, needs: int) -> int:
        """Its end if it has its units and its setters; else by when an earlier slot must end."""
        end = self._loads.room_ends(needs, slot.start, slot.end, stay.time)
        if self._setters and stay.setup:
            start = self._loads.room_ends(self._setters, stay.begin(slot.start), slot.start, stay.setup)
            end = min(end, slot.end - 1, stay.end(max(0, start))) if start < slot.start else end
        return end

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
        if begin is None or not self._loads.has_room(self._setters, begin, self._begins.get(slot, slot.start)):
            return -1
        return min(ends, begin)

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
