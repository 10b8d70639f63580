"""Work that has not started, but keeps its machine and its turn: what is frozen, and what is being set up."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from hybridfjsp.models.basics.numbers import TIME_UNITS, time_units
from hybridfjsp.models.calendar.open_time import FOREVER
from hybridfjsp.models.shop.instance import when_closed
from hybridfjsp.models.shop.progress import nearest_mode
from hybridfjsp.models.shop.schedule import Label, Schedule, ScheduledOperation
from hybridfjsp.models.shop.senders import Senders, all_before, senders_of
from hybridfjsp.models.shop.stay import Stay
from hybridfjsp.replanning.driving import Driver, may_go_to
from hybridfjsp.replanning.slots import Errand, Slot, in_turn, open_slots, with_all_before
from hybridfjsp.replanning.staffing import StaffedStay, hold_downtime
from hybridfjsp.solving.earlier_plan import EarlierPlan
from hybridfjsp.solving.facts import task_row, warn_of_some
from hybridfjsp.solving.holdings import Holdings
from hybridfjsp.solving.settled import Workpiece, machine_families, machines_free
from hybridfjsp.validation.rules.layout import Layout, ShopIndex, lay_out
from hybridfjsp.validation.rules.rows import window_of


def with_kept_work(shop: ShopIndex, past: Schedule, plan: EarlierPlan, planned: Layout, freeze: int) -> Schedule:
    """The past, and without a state all that the plan in force starts within `freeze` of now.

    An operation whose setup is under way is kept too, with all that comes before it, if it can still start on time.
    """
    now, senders = time_units(past.now or 0), senders_of(shop.instance.jobs)
    slots = open_slots(past, plan, planned, senders)
    under_way = {slot for slot in slots if isinstance(slot, Slot) and 0 <= slot.begin < now <= slot.start}
    frozen = {slot for slot in slots if slot.start < now + freeze} if freeze else set()
    left_open: set[Label] = set()
    while wanted := frozen | with_all_before({*under_way}, slots, senders):
        queue = _Queue(shop, past, plan, {slot.label: slot for slot in slots if isinstance(slot, Slot)}, senders)
        queue.keep(wanted, {slot.label for slot in under_way}, left_open)
        late, passed = {slot for slot in under_way if slot.label not in queue.on_time}, queue.may_be_passed()
        if not (late or passed):
            warn_of_some(queue.long_waits(freeze) if freeze else ())
            return queue.schedule()
        under_way -= late
        left_open |= passed
    return past


class _Queue:
    """Puts operations and trips behind the past one by one, each at its planned time or as soon after as it can.

    A pinned start or a maintenance task that an operation would shut out goes first. If it cannot, the operation is
    left to the search, and so is all that waits for it.
    """

    def __init__(
        self, shop: ShopIndex, past: Schedule, plan: EarlierPlan, slots: Mapping[Label, Slot], senders: Senders
    ) -> None:
        self._shop, self._past, self._planned_tasks, self._senders = shop, past, plan.planned_tasks, senders
        layout = lay_out(shop, past)
        self._now = layout.now or 0
        self._driver, self._holdings = Driver(layout, plan.schedule), Holdings.of(layout)
        hold_downtime(self._holdings, layout)
        self._leaves = {label: (run.machine, run.leaves) for label, run in layout.runs.items()}
        self._free, self._family = machines_free(layout), machine_families(layout)
        self._free_at_first = dict(self._free)
        self._open_tasks = {
            number: task
            for number, task in sorted(enumerate(shop.instance.maintenance, 1), key=lambda each: each[1].latest_start)
            if task.earliest_start < task.latest_start and number not in layout.services
        }
        self._pinned = self._pinned_slots(slots)
        hurried = {label for label, slot in slots.items() if slot.start > self._pinned.get(label, slot).start}
        self._hurried = hurried | all_before(senders, hurried)
        self._kept: dict[Slot, tuple[int, int]] = {}  # starts and ends, in the order of each machine
        self._tasks: dict[int, int] = {}
        self._set_up: set[Label] = set()
        self._left_open: set[Label] = set()
        self.on_time: set[Label] = set()

    def _pinned_slots(self, slots: Mapping[Label, Slot]) -> dict[Label, Slot]:
        pinned, depth = [], self._shop.depths
        for label, (_, _, step) in self._shop.operations.items():
            if step.pin and step.pin.start is not None and label not in self._leaves:
                start, slot = time_units(step.pin.start), slots.get(label)
                allowed = replace(step, modes=list(filter(step.pin.allows, step.modes)))
                mode = nearest_mode(allowed, slot.machine if slot else None, slot.speed if slot else None)
                begin = slot.begin if slot else start
                pinned.append(Slot(start, start, depth[label], label, mode.machine, mode.speed, begin))
        return {slot.label: slot for slot in sorted(pinned)}

    def keep(self, wanted: set[Slot | Errand], set_up: set[Label], left_open: set[Label]) -> None:
        """What leads up to an operation that is pinned sooner than it was planned must be free to hurry."""
        self._set_up, self._left_open, until = set_up, left_open, max(slot.start for slot in wanted)
        pinned = [slot for slot in self._pinned.values() if slot.start <= until]
        others = (slot for slot in wanted if isinstance(slot, Errand) or slot.label not in self._pinned)
        for slot in in_turn([*pinned, *(slot for slot in others if slot.label not in self._hurried)]):
            if isinstance(slot, Slot):
                self._place(slot)
            elif (piece := self._piece(slot.label, slot.sender)) and may_go_to(
                self._shop, slot.label, slot.machine, self._now
            ):
                self._driver.bring(piece, slot.machine, slot.start, slot.vehicle)

    def schedule(self) -> Schedule:
        last = {slot.machine: start for slot, (start, _) in self._kept.items()}
        rows = [
            ScheduledOperation(*slot.label, slot.machine, slot.speed, start / TIME_UNITS, end / TIME_UNITS)
            for slot, (start, end) in self._kept.items()
        ]
        tasks = (task_row(self._shop.instance, number, start) for number, start in self._tasks.items())
        followed = [row for row in tasks if time_units(row.end) <= last.get(row.machine, -1)]
        return replace(
            self._driver.with_trips(self._past),
            operations=[*self._past.operations, *rows],
            maintenance=[*self._past.maintenance, *followed],
        )

    def long_waits(self, freeze: int) -> Iterator[str]:
        shop, told, ends = self._shop, set(), dict(self._free_at_first)
        for slot, (start, end) in self._kept.items():
            idles = shop.availability[slot.machine].work.open_between(max(ends[slot.machine], self._now), start)
            ends[slot.machine] = end
            if start > slot.start and idles > freeze and slot.machine not in told:
                told.add(slot.machine)
                yield (
                    f"{shop.name_of(slot.label)} is frozen, but cannot start before {shop.at(start)}, and no other "
                    f"work may pass it on {slot.machine}; to free the machine, freeze less"
                )

    def may_be_passed(self) -> set[Label]:
        """Of two operations of time 0 at one moment, the family decides which is first, and so their setups."""
        passed, behind = set(), dict[tuple[str, int], list[Label]]()
        for slot, (start, end) in reversed(self._kept.items()) if self._shop.has_setups else ():
            if start == end:
                rivals = behind.setdefault((slot.machine, start), [])
                rivals += self._open_instants(slot.machine, start) if self._free[slot.machine] == start else []
                if any(self._turn(rival) < self._turn(slot.label) for rival in rivals):
                    passed.add(slot.label)
                rivals.append(slot.label)
        return passed

    def _turn(self, label: Label) -> tuple[str, Label]:
        return self._shop.operations[label][0], label

    def _open_instants(self, machine: str, time: int) -> Iterator[Label]:
        """That might stand on this machine at this time, straight after its last operation."""
        for job in self._shop.instance.jobs:
            ready = max(self._now, time_units(job.release) * ((job.name, 1) not in self._leaves))
            for number, step in enumerate(job.operations, 1):
                if (job.name, number) not in self._leaves and ready <= time:
                    needs_setup = step.setup or self._shop.setup(machine, self._family[machine], job.family_of(step))
                    if not needs_setup and any(mode.machine == machine and not mode.time for mode in step.modes):
                        yield job.name, number
                    ready += time_units(min(mode.time for mode in step.modes) + step.wait)

    def _place(self, slot: Slot) -> bool:
        family, modes, step = self._shop.operations[slot.label]
        mode = modes.get((slot.machine, slot.speed))
        if slot.label in self._leaves or slot.label in self._left_open:
            return False
        if mode is None or (step.pin and not step.pin.allows(mode)) or (arrives := self._arrival(slot)) is None:
            return False
        self._place_tasks_planned_before(slot)
        if (start := self._make_room(slot, max(slot.start, arrives, self._now))) is None:
            return False
        staffed = self._staffed(slot, self._family[slot.machine])
        end = staffed.stay.end(start)
        if start == slot.start or self._setup_has_waited(slot, staffed.stay, start):
            self.on_time.add(slot.label)
        self._kept[slot] = start, end
        staffed.hold(self._holdings, start)
        self._leaves[slot.label] = slot.machine, end + time_units(step.wait)
        self._free[slot.machine], self._family[slot.machine] = end, family
        return True

    def _setup_has_waited(self, slot: Slot, stay: Stay, start: int) -> bool:
        """One that may pause waits through new downtime, unless its operation could go to another machine."""
        machines = {machine for machine, _ in self._shop.operations[slot.label][1]}
        has_begun = (stay.setters or stay.machine).work.open_between(slot.begin, self._now) > 0
        is_next = start == stay.first_start(slot.start, slot.begin)
        return stay.rule == "pause" and len(machines) == 1 and has_begun and is_next

    def _piece(self, label: Label, sender: Label | None) -> Workpiece | None:
        """None while its sender is open."""
        if sender is None:
            return Workpiece(label, None, self._shop.instance.transport.origin, self._shop.releases[label[0]])
        return Workpiece(label, sender, *self._leaves[sender]) if sender in self._leaves else None

    def _arrival(self, slot: Slot) -> int | None:
        """Of its material and its last workpiece, for which it sends a vehicle if none has gone."""
        (job, number), shop = slot.label, self._shop
        pieces = [self._piece(slot.label, sender) for sender in self._senders[slot.label]]
        pieces = pieces or [self._piece(slot.label, None)]
        if None in pieces or not may_go_to(shop, slot.label, slot.machine, self._now):
            return None
        released = max(time_units(shop.operations[slot.label][2].release), shop.releases[job] * (number == 1))
        return max(released, *(self._driver.bring(piece, slot.machine) for piece in pieces if piece))

    def _staffed(self, slot: Slot, after: str | None) -> StaffedStay:
        (family, modes, step), shop, machine = self._shop.operations[slot.label], self._shop, slot.machine
        setup = shop.setup(machine, after, family) + time_units(step.setup)
        rule, mode = when_closed(shop.instance, step, machine), modes[machine, slot.speed]
        needs, setters = step.needs_in(mode), shop.setters[machine]
        return StaffedStay.of(shop, machine, rule, setup, time_units(mode.time), needs=needs, setup_needs=setters)

    def _make_room(self, slot: Slot, ready: int) -> int | None:
        """Places what the operation would shut out, and returns its start behind that. None if there is no room."""
        while True:
            staffed = self._staffed(slot, self._family[slot.machine])
            free = max(self._free[slot.machine], slot.begin if slot.label in self._set_up else self._now)
            start = staffed.first_start(self._holdings, ready, free)
            if start >= FOREVER or (slot.label in self._pinned and start != slot.start):
                return None
            end = staffed.stay.end(start)
            if pin := self._pin_shut_out(slot, end):
                is_placed = slot.label not in self._pinned and self._place(pin)
            elif task := next((n for n in self._tasks_on(slot.machine) if self._task_start(n, end) is None), None):
                is_placed = self._place_task(task, 0)
            else:
                return start
            if not is_placed:
                return None

    def _pin_shut_out(self, slot: Slot, end: int) -> Slot | None:
        family = self._shop.operations[slot.label][0]
        for pin in self._pinned.values():
            is_open = pin.machine == slot.machine and pin.label != slot.label and pin.label not in self._leaves
            if is_open and self._staffed(pin, family).stay.first_start(pin.start, end) != pin.start:
                return pin
        return None

    def _place_tasks_planned_before(self, slot: Slot) -> None:
        planned = self._planned_tasks
        earlier = (number for number in self._tasks_on(slot.machine) if planned.get(number, FOREVER) < slot.start)
        for number in sorted(earlier, key=planned.__getitem__):
            self._place_task(number, planned[number])

    def _tasks_on(self, machine: str) -> list[int]:
        return [number for number, task in self._open_tasks.items() if task.machine == machine]

    def _task_start(self, number: int, since: int) -> int | None:
        task = self._open_tasks[number]
        earliest, latest, duration = window_of(task)
        periods = self._shop.periods_for(task)
        start = periods.first_fit(max(earliest, since, self._now, self._free[task.machine]), duration)
        while start <= latest and (until := self._holdings.short_until(start, start + duration, task.needs)):
            start = periods.first_fit(until, duration)
        return start if start <= latest else None

    def _place_task(self, number: int, wanted: int) -> bool:
        if (start := self._task_start(number, wanted)) is None:
            return False
        task = self._open_tasks.pop(number)
        self._tasks[number], self._free[task.machine] = start, start + time_units(task.duration)
        self._holdings.hold(start, self._free[task.machine], task.needs)
        return True
