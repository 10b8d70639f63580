"""Places the booked work piece by piece: the pins, the maintenance, then all that feeds each pin, from the pin back.

All goes as late as it can, which leaves other work the most room. What finds no room goes first in the next attempt.
"""

from typing import NamedTuple

import numpy as np

from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.cp.pins.loads import Loads
from hybridfjsp.models.cp.pins.rides import Rides
from hybridfjsp.models.cp.pins.routes import Departure, Routes
from hybridfjsp.models.cp.pins.timeline import Slot, Timeline
from hybridfjsp.models.ticks.links import OUTSIDE
from hybridfjsp.models.ticks.tick_shop import Decisions

_ATTEMPTS = 60
_MOST_AT_ONE_PIN = 6  # attempts; after them, the order is not what stands in its way
_SHARE = 0.5  # of the budget
_MOST_BRIDGES = 200  # that are tried for one pin


class Stuck(NamedTuple):
    pin: int


def place_all(routes: Routes, tasks: list[int], budget: Budget) -> Decisions | Stuck:
    """`tasks` are those with a window, in an order in which all of them find room without pins."""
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


class _Attempt:
    def __init__(self, routes: Routes) -> None:
        self._routes, self._shop = routes, routes.shop
        self._loads, self._rides = Loads(self._shop), Rides(self._shop)
        self._loads.hold_downtime(range(self._shop.task_count))
        self._lines = [Timeline(routes, machine, self._loads) for machine in range(self._shop.machine_count)]
        self._slots: dict[int, Slot] = {}
        self._departures: dict[int, list[Departure]] = {}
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
        if not unready and (short := self._loads.overdrawn_at()) is not None:
            return [min(routes.pins, key=lambda pin: (start(pin) < short, abs(start(pin) - short)))]
        return list(map(self._pin_behind, unready))

    def _pin_behind(self, operation: int) -> int:
        """The last of its job, or of one that it feeds."""
        routes = self._routes
        while operation > (pins := routes.pins_of.get(routes.job(operation), [-1]))[-1]:
            operation = next(leg.target for leg in routes.legs_from[operation] if leg.target in routes.booked)
        return pins[-1]

    def decisions(self) -> Decisions:
        mode, start = np.full((2, self._shop.operation_count), -1)
        for operation, slot in self._slots.items():
            mode[operation], start[operation] = slot.mode, slot.start
        return Decisions(mode, start, self._task_start, self._rides.trips(len(self._routes.legs)))

    def _line(self, mode: int) -> Timeline:
        return self._lines[int(self._shop.mode_machine[mode])]

    def _add(self, operation: int, slot: Slot) -> None:
        self._slots[operation] = slot
        self._departures[operation] = [self._routes.departure(slot.mode, slot.start)]
        self._line(slot.mode).add(slot)

    def _remove(self, operation: int) -> None:
        slot = self._slots.pop(operation)
        del self._departures[operation]
        self._line(slot.mode).remove(slot)

    def _mark(self) -> tuple[int, int]:
        return len(self._slots), len(self._rides)

    def _back_to(self, mark: tuple[int, int]) -> None:
        while len(self._slots) > mark[0]:
            self._remove(next(reversed(self._slots)))
        self._rides.keep_first(mark[1])

    def _is_set_up(self, operation: int) -> bool:
        return self._line(self._slots[operation].mode).is_set_up(self._slots[operation])

    def _earliest(self, operation: int) -> dict[int, int]:
        """By mode, of it and the open steps that feed it."""
        return self._routes.earliest(self._routes.up_to(operation, without=self._slots), self._departures)[0]

    def _place_pin(self, pin: int) -> bool:
        routes, shop, start = self._routes, self._shop, int(self._shop.pinned_start[pin])
        modes = list(shop.modes_of(pin))
        if len(modes) > 1:
            reached = self._earliest(pin)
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
        placed = self._departures | {pin: [routes.departure(mode, int(self._shop.pinned_start[pin]))]}
        reached, _ = routes.earliest(routes.up_to(following, without=placed), placed)
        return not reached.keys().isdisjoint(self._shop.modes_of(following))

    def _place_task(self, task: int) -> bool:
        if (start := self._lines[self._shop.task_machine[task]].serve(task)) is not None:
            self._task_start[task] = start
        return start is not None

    def _pin_nearest(self, task: int) -> int:
        shop = self._shop

        def distance(pin: int) -> tuple[bool, int]:
            slot = self._slots[pin]
            gap = max(slot.start - shop.task_latest[task], shop.task_earliest[task] - slot.end)
            return shop.mode_machine[slot.mode] != shop.task_machine[task], gap

        return min(self._routes.pins, key=distance)

    def _lead_up_to(self, target: int, *, leniently: bool = False) -> bool:
        """Places the open steps that feed an operation with a slot, and those that they feed; all of them or none."""
        routes, mark, slot = self._routes, self._mark(), self._slots[target]
        steps = routes.up_to(target, without=self._slots, onward=routes.booked)
        earliest, _ = routes.earliest(steps, self._departures)
        placed = (self._place_step(step, earliest, leniently) for step in reversed(steps) if step != target)
        if earliest.get(slot.mode, slot.start + 1) <= slot.start and self._fetch(target) and all(placed):
            return True
        self._back_to(mark)
        return False

    def _place_step(self, operation: int, earliest: dict[int, int], leniently: bool) -> bool:
        mark, slots = self._mark(), []
        for mode in filter(earliest.__contains__, self._shop.modes_of(operation)):
            ends_by = self._send(operation, mode) - int(self._shop.wait[operation])
            slots.append(self._line(mode).last_slot(mode, earliest[mode], ends_by, leniently=leniently))
            self._back_to(mark)
        for slot in sorted(
            filter(None, slots), key=lambda each: (earliest[each.mode] - each.start, each.end - each.start)
        ):
            self._send(operation, slot.mode)
            self._add(operation, slot)
            if self._fetch(operation):
                return True
            self._back_to(mark)
        return False

    def _send(self, operation: int, mode: int) -> int:
        """Books the trips to the placed steps that it feeds. Returns when its workpieces must leave."""
        machine, legs = self._shop.mode_machine.item, self._routes.legs_from[operation]
        fed = [(leg.number, self._slots[leg.target]) for leg in legs if leg.target in self._slots]
        return min(self._rides.book(leg, machine(mode), machine(slot.mode), slot.start) for leg, slot in fed)

    def _fetch(self, operation: int) -> bool:
        """Books the trips from outside and from placed steps. False if one would have to leave too soon."""
        slot, pieces = self._slots[operation], []
        for leg in self._routes.legs_into[operation]:
            ways = [(leg.place, leg.ready)] if leg.source == OUTSIDE else self._departures.get(leg.source, [])
            pieces += [(ready, leg.number, place) for place, ready in ways]
        machine = int(self._shop.mode_machine[slot.mode])
        return all(
            self._rides.book(leg, place, machine, slot.start) >= ready for ready, leg, place in sorted(pieces)[::-1]
        )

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
            earliest = self._earliest(operation).get(mode)
            if earliest is None or not (bridge := line.last_slot(mode, earliest, slot.start)):
                continue
            mark = self._mark()
            self._add(operation, bridge)
            if self._is_set_up(target) and self._lead_up_to(operation) and self._is_set_up(target):
                return True
            self._back_to(mark)
        return False
