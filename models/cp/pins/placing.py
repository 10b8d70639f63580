"""Places the booked work piece by piece: the pins, the maintenance, then each job's earlier steps from its pin back.

All goes as late as it can, which leaves other work the most room. What finds no room goes first in the next attempt.
"""

from typing import NamedTuple

import numpy as np

from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.cp.pins.routes import Departure, Routes
from hybridfjsp.models.cp.pins.timeline import Slot, Timeline
from hybridfjsp.models.ticks.plan import Plan
from hybridfjsp.models.ticks.tick_shop import Decisions

_ATTEMPTS = 60
_MOST_AT_ONE_PIN = 6  # attempts; after them, the order is not what stands in its way
_SHARE = 0.5  # of the budget
_MOST_BRIDGES = 200  # that are tried for one pin


class Stuck(NamedTuple):
    pin: int


def place_all(routes: Routes, task_order: list[list[int]], budget: Budget) -> Decisions | Stuck:
    tasks = [task for order in task_order for task in reversed(order)]
    stuck: list[int] = []
    urgent_tasks: list[int] = []
    share = budget.share(_SHARE)
    for _ in range(_ATTEMPTS):
        attempt = _Attempt(routes)
        if not (failed := attempt.run(list(dict.fromkeys(stuck)), tasks, urgent_tasks)):
            return attempt.decisions()
        stuck[:0] = failed
        urgent_tasks = list(dict.fromkeys([*attempt.lost_tasks, *urgent_tasks]))
        if max(map(stuck.count, failed)) >= _MOST_AT_ONE_PIN or share.seconds_left <= 0:
            break
    return Stuck(max(stuck, key=stuck.count))


def taken_from(routes: Routes, plan: Plan) -> Decisions:
    """The booked work as a plan has it, with each operation there that spares the next one a longer setup."""
    shop, is_booked = routes.shop, np.zeros(routes.shop.operation_count, bool)
    machine = shop.mode_machine[plan.mode]
    order = np.lexsort((shop.family_rank, shop.ends(plan.mode, plan.start), plan.start, machine)).tolist()
    needed = routes.pins
    while needed:
        for operation in needed:
            is_booked[routes.up_to(operation)] = True
        needed, last = [], dict[int, int]()
        for place in np.flatnonzero(is_booked[order]).tolist():
            before, operation, own = order[place - 1], order[place], int(machine[order[place]])
            is_behind = place > 0 and machine[before] == own
            if is_behind and shop.setup(own, last.get(own), operation) > shop.setup(own, before, operation):
                needed.append(before)
            last[own] = operation
    return Decisions(np.where(is_booked, plan.mode, -1), np.where(is_booked, plan.start, -1), plan.task_start)


class _Attempt:
    def __init__(self, routes: Routes) -> None:
        self._routes, self._shop = routes, routes.shop
        self._lines = [Timeline(routes, machine) for machine in range(self._shop.machine_count)]
        self._slots: dict[int, Slot] = {}
        self._task_start = self._shop.task_earliest.copy()
        self.lost_tasks: list[int] = []

    def run(self, urgent: list[int], tasks: list[int], urgent_tasks: list[int]) -> list[int]:
        """The pins that found no room, or whose earlier steps did not, or that are nearest to a task without."""
        routes, start = self._routes, self._shop.pinned_start.item
        first = list(dict.fromkeys(pin for each in urgent for pin in routes.pins_of[routes.job(each)]))
        rest = sorted(set(routes.pins).difference(first), key=lambda pin: (start(pin), pin))
        if failed := [pin for pin in first + rest if not self._place_pin(pin)]:
            return failed
        self.lost_tasks = [task for task in urgent_tasks if not self._place_task(task)]
        failed = [pin for pin in first if not (self._lead_up_to(pin) or self._lead_up_to(pin, leniently=True))]
        self.lost_tasks += [task for task in tasks if task not in urgent_tasks and not self._place_task(task)]
        failed += [pin for pin in rest if not self._lead_up_to(pin)]
        failed += map(self._pin_nearest, self.lost_tasks)
        if failed:
            return failed
        unready = [each for each in list(self._slots) if not (self._is_set_up(each) or self._bridge(each))]
        return [routes.pins_of[routes.job(operation)][-1] for operation in unready]

    def decisions(self) -> Decisions:
        mode, start = np.full((2, self._shop.operation_count), -1)
        for operation, slot in self._slots.items():
            mode[operation], start[operation] = slot.mode, slot.start
        return Decisions(mode, start, self._task_start)

    def _line(self, mode: int) -> Timeline:
        return self._lines[int(self._shop.mode_machine[mode])]

    def _add(self, operation: int, slot: Slot) -> None:
        self._slots[operation] = slot
        self._line(slot.mode).add(slot)

    def _remove(self, operation: int) -> None:
        slot = self._slots.pop(operation)
        self._line(slot.mode).slots.remove(slot)

    def _is_set_up(self, operation: int) -> bool:
        return self._line(self._slots[operation].mode).is_set_up(self._slots[operation])

    def _open_steps(self, operation: int) -> tuple[range, Departure]:
        """Up to this one, since the last of its job that has been placed."""
        routes, steps = self._routes, self._routes.up_to(operation)
        last = next((step for step in reversed(steps[:-1]) if step in self._slots), None)
        if last is None:
            return steps, routes.release(routes.job(operation))
        return range(last + 1, steps.stop), routes.departure(self._slots[last].mode, self._slots[last].start)

    def _place_pin(self, pin: int) -> bool:
        routes, shop, start = self._routes, self._shop, int(self._shop.pinned_start[pin])
        modes = list(shop.modes_of(pin))
        if len(modes) > 1:
            reached = routes.earliest(*self._open_steps(pin))
            modes = [mode for mode in modes if mode in reached and self._reaches_next_pin(pin, mode)]
        slots = sorted(Slot(start, routes.stay(mode).end(start), mode) for mode in modes)
        for leniently in (False, True):
            for slot in slots:
                if self._line(slot.mode).takes(slot, leniently=leniently):
                    self._add(pin, slot)
                    return True
        return False

    def _reaches_next_pin(self, pin: int, mode: int) -> bool:
        routes = self._routes
        following = next((other for other in routes.pins_of[routes.job(pin)] if other > pin), None)
        if following is None:
            return True
        departure = routes.departure(mode, int(self._shop.pinned_start[pin]))
        reached = routes.earliest(range(pin + 1, following + 1), departure)
        return not reached.keys().isdisjoint(self._shop.modes_of(following))

    def _place_task(self, task: int) -> bool:
        line = self._lines[self._shop.task_machine[task]]
        if slot := line.last_slot_of_task(task):
            line.add(slot)
            self._task_start[task] = slot.start
        return slot is not None

    def _pin_nearest(self, task: int) -> int:
        shop = self._shop

        def distance(pin: int) -> tuple[bool, int]:
            slot = self._slots[pin]
            gap = max(slot.start - shop.task_latest[task], shop.task_earliest[task] - slot.end)
            return shop.mode_machine[slot.mode] != shop.task_machine[task], gap

        return min(self._routes.pins, key=distance)

    def _lead_up_to(self, target: int, *, leniently: bool = False) -> bool:
        """Places the open steps before an operation that has its slot; all of them or none."""
        shop, (steps, departure) = self._shop, self._open_steps(target)
        earliest, after = self._routes.earliest(steps, departure), self._slots[target]
        if earliest.get(after.mode, after.start + 1) > after.start:
            return False
        for operation in reversed(steps[:-1]):
            ends_by = after.start - shop.wait[operation] - shop.travel[:, shop.mode_machine[after.mode]]
            slots = (
                self._line(mode).last_slot(
                    mode, earliest[mode], int(ends_by[shop.mode_machine[mode]]), leniently=leniently
                )
                for mode in shop.modes_of(operation)
                if mode in earliest
            )
            if not (found := [slot for slot in slots if slot]):
                for placed in range(operation + 1, target):
                    self._remove(placed)
                return False
            after = max(found, key=lambda slot: (slot.start - earliest[slot.mode], slot.start - slot.end))
            self._add(operation, after)
        return True

    def _bridge(self, target: int) -> bool:
        """Books another operation directly before this one, of a family after which its setup has room."""
        shop, slot = self._shop, self._slots[target]
        line, machine = self._line(slot.mode), shop.mode_machine[slot.mode]
        modes = np.flatnonzero(shop.mode_machine == machine)
        operations = shop.mode_operation[modes]
        changeover = shop.setup_time[shop.setup_table[machine], shop.family[operations], shop.family[target]]
        position = operations - shop.job_first[shop.operation_job[operations]]
        ranked = modes[np.lexsort((shop.mode_time[modes], position, changeover))].tolist()
        for mode in [mode for mode in ranked if shop.mode_operation[mode] not in self._slots][:_MOST_BRIDGES]:
            operation = int(shop.mode_operation[mode])
            earliest = self._routes.earliest(*self._open_steps(operation)).get(mode)
            if earliest is None or not (bridge := line.last_slot(mode, earliest, slot.start)):
                continue
            steps, _ = self._open_steps(operation)
            self._add(operation, bridge)
            if self._is_set_up(target) and self._lead_up_to(operation) and self._is_set_up(target):
                return True
            for step in steps:
                if step in self._slots:
                    self._remove(step)
        return False
