"""Work that has not started, but keeps its machine and its turn: what is frozen, and what is being set up."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from hybridfjsp.models.basics.numbers import TIME_UNITS, time_units
from hybridfjsp.models.calendar.open_time import FOREVER
from hybridfjsp.models.shop.instance import when_closed
from hybridfjsp.models.shop.progress import nearest_mode
from hybridfjsp.models.shop.schedule import Label, Schedule, ScheduledOperation
from hybridfjsp.models.shop.stay import Stay
from hybridfjsp.solving.earlier_plan import EarlierPlan
from hybridfjsp.solving.facts import task_row, warn_of_some
from hybridfjsp.validation.rules.layout import Layout, ShopIndex, lay_out


class _Slot(NamedTuple):
    """Where and when an operation is wanted, and when its setup was to begin."""

    start: int
    end: int
    label: Label
    machine: str
    speed: str
    begin: int


def with_kept_work(shop: ShopIndex, past: Schedule, plan: EarlierPlan, planned: Layout, freeze: int) -> Schedule:
    """The past, and without a state all that the plan in force starts within `freeze` of now.

    An operation whose setup is under way is kept too, with all that comes before it, if it can still start on time.
    """
    now, slots = time_units(past.now or 0), _open_slots(past, plan, planned)
    under_way = {slot for slot in slots if 0 <= slot.begin < now <= slot.start}
    frozen = {slot for slot in slots if slot.start < now + freeze} if freeze else set()
    left_open: set[Label] = set()
    while wanted := frozen | _with_all_before(under_way, slots):
        queue = _Queue(shop, past, slots, plan.planned_tasks, {slot.label for slot in under_way})
        queue.keep(wanted, left_open)
        late, passed = {slot for slot in under_way if slot.label not in queue.on_time}, queue.may_be_passed()
        if not (late or passed):
            warn_of_some(queue.long_waits(freeze) if freeze else ())
            return queue.schedule()
        under_way -= late
        left_open |= passed
    return past


def _open_slots(past: Schedule, plan: EarlierPlan, planned: Layout) -> list[_Slot]:
    moment = plan.conversion.moment
    return sorted(
        _Slot(moment(run.start), moment(run.end), label, run.machine, run.speed, moment(planned.begins[old]))
        for old, label in plan.labels.items()
        if label not in past.states and not (run := planned.runs[old]).state
    )


def _with_all_before(chosen: set[_Slot], slots: list[_Slot]) -> set[_Slot]:
    """In their jobs and on their machines."""
    needed, jobs, machines = set(), set(), set()
    for slot in reversed(slots):
        if slot in chosen or slot.label[0] in jobs or slot.machine in machines:
            needed.add(slot)
            jobs.add(slot.label[0])
            machines.add(slot.machine)
    return needed


class _Queue:
    """Puts operations behind the past one by one, each at its planned time or as soon after as it can.

    A pinned start or a maintenance task that an operation would shut out goes first. If it cannot, the operation is
    left to the search, and so is the rest of its job.
    """

    def __init__(
        self, shop: ShopIndex, past: Schedule, slots: list[_Slot], planned_tasks: Mapping[int, int], set_up: set[Label]
    ) -> None:
        self._shop, self._past, self._planned_tasks, self._set_up = shop, past, planned_tasks, set_up
        layout = lay_out(shop, past)
        self._now = layout.now or 0
        self._leaves = {label: (run.machine, run.leaves) for label, run in layout.runs.items()}
        self._family = {m: shop.family_after(m, runs[-1][0] if runs else None) for m, runs in layout.runs_on.items()}
        self._free = {
            machine: max([0, *(run.end for run, _ in runs), *(task.end for task in layout.services_on[machine])])
            for machine, runs in layout.runs_on.items()
        }
        self._free_at_first = dict(self._free)
        self._open_tasks = {
            number: task
            for number, task in sorted(enumerate(shop.instance.maintenance, 1), key=lambda each: each[1].latest_start)
            if task.earliest_start < task.latest_start and number not in layout.services
        }
        self._pinned = self._pinned_slots({slot.label: slot for slot in slots})
        self._hurried = {slot.label for slot in slots if slot.start > self._pinned.get(slot.label, slot).start}
        self._kept: dict[_Slot, tuple[int, int]] = {}  # starts and ends, in the order of each machine
        self._tasks: dict[int, int] = {}
        self._left_open: set[Label] = set()
        self.on_time: set[Label] = set()

    def _pinned_slots(self, slots: Mapping[Label, _Slot]) -> dict[Label, _Slot]:
        pinned = []
        for label, (_, _, step) in self._shop.operations.items():
            if step.pin and step.pin.start is not None and label not in self._leaves:
                start, slot = time_units(step.pin.start), slots.get(label)
                allowed = replace(step, modes=list(filter(step.pin.allows, step.modes)))
                mode = nearest_mode(allowed, slot.machine if slot else None, slot.speed if slot else None)
                pinned.append(_Slot(start, start, label, mode.machine, mode.speed, slot.begin if slot else start))
        return {slot.label: slot for slot in sorted(pinned)}

    def keep(self, wanted: set[_Slot], left_open: set[Label]) -> None:
        """What leads up to an operation that is pinned sooner than it was planned must be free to hurry."""
        self._left_open = left_open
        hurried, until = dict(sorted(self._hurried)), max(slot.start for slot in wanted)
        pinned = [slot for slot in self._pinned.values() if slot.start <= until]
        others = [s for s in wanted if s.label not in self._pinned and s.label[1] > hurried.get(s.label[0], 0)]
        for slot in sorted([*pinned, *others]):
            self._place(slot)

    def schedule(self) -> Schedule:
        last = {slot.machine: start for slot, (start, _) in self._kept.items()}
        rows = [
            ScheduledOperation(*slot.label, slot.machine, slot.speed, start / TIME_UNITS, end / TIME_UNITS)
            for slot, (start, end) in self._kept.items()
        ]
        tasks = (task_row(self._shop.instance, number, start) for number, start in self._tasks.items())
        followed = [row for row in tasks if time_units(row.end) <= last.get(row.machine, -1)]
        return replace(
            self._past,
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

    def _place(self, slot: _Slot) -> bool:
        family, modes, step = self._shop.operations[slot.label]
        mode, arrives = modes.get((slot.machine, slot.speed)), self._arrival(slot)
        if slot.label in self._leaves or slot.label in self._left_open:
            return False
        if mode is None or arrives is None or (step.pin and not step.pin.allows(mode)):
            return False
        for number in sorted(self._tasks_on(slot.machine), key=lambda number: self._planned_tasks.get(number, FOREVER)):
            if self._planned_tasks.get(number, FOREVER) < slot.start:
                self._place_task(number, self._planned_tasks[number])
        while True:
            stay = self._stay(slot, self._family[slot.machine])
            free = max(self._free[slot.machine], slot.begin if slot.label in self._set_up else self._now)
            start = stay.first_start(max(slot.start, arrives, self._now), free)
            if start >= FOREVER or (slot.label in self._pinned and start != slot.start):
                return False
            if (made_room := self._make_room(slot, family, end := stay.end(start))) is None:
                break
            if not made_room:
                return False
        if start == slot.start or self._setup_has_waited(slot, stay, start):
            self.on_time.add(slot.label)
        self._kept[slot] = start, end
        self._leaves[slot.label] = slot.machine, end + time_units(step.wait)
        self._free[slot.machine], self._family[slot.machine] = end, family
        return True

    def _setup_has_waited(self, slot: _Slot, stay: Stay, start: int) -> bool:
        """One that may pause waits through new downtime, unless its operation could go to another machine."""
        machines = {machine for machine, _ in self._shop.operations[slot.label][1]}
        has_begun = stay.machine.work.open_between(slot.begin, self._now) > 0
        is_next = start == stay.first_start(slot.start, slot.begin)
        return stay.rule == "pause" and len(machines) == 1 and has_begun and is_next

    def _arrival(self, slot: _Slot) -> int | None:
        """None while the step before it is open."""
        (job, number), shop = slot.label, self._shop
        leaves = (
            self._leaves.get((job, number - 1)) if number > 1 else (shop.instance.transport.origin, shop.releases[job])
        )
        if leaves is None:
            return None
        trip = shop.trips.get((leaves[0], slot.machine), 0) if leaves[0] else 0
        return max(leaves[1] + trip, time_units(shop.operations[slot.label][2].release))

    def _stay(self, slot: _Slot, after: str | None) -> Stay:
        (family, modes, step), shop = self._shop.operations[slot.label], self._shop
        setup = shop.setup(slot.machine, after, family) + time_units(step.setup)
        rule, time = when_closed(shop.instance, step, slot.machine), time_units(modes[slot.machine, slot.speed].time)
        return Stay(shop.availability[slot.machine], rule, setup, time)

    def _make_room(self, slot: _Slot, family: str, end: int) -> bool | None:
        """Places the first thing that this end would shut out, and says whether it could. None if there is none."""
        for pin in self._pinned.values():
            is_open = pin.machine == slot.machine and pin.label != slot.label and pin.label not in self._leaves
            if is_open and self._stay(pin, family).first_start(pin.start, end) != pin.start:
                return slot.label not in self._pinned and self._place(pin)
        for number in self._tasks_on(slot.machine):
            if self._task_start(number, end) is None:
                return self._place_task(number, 0)
        return None

    def _tasks_on(self, machine: str) -> list[int]:
        return [number for number, task in self._open_tasks.items() if task.machine == machine]

    def _task_start(self, number: int, since: int) -> int | None:
        task = self._open_tasks[number]
        earliest, latest, duration = map(time_units, (task.earliest_start, task.latest_start, task.duration))
        periods = self._shop.availability[task.machine].for_task(earliest, latest, duration)
        start = periods.first_fit(max(earliest, since, self._now, self._free[task.machine]), duration)
        return start if start <= latest else None

    def _place_task(self, number: int, wanted: int) -> bool:
        if (start := self._task_start(number, wanted)) is None:
            return False
        task = self._open_tasks.pop(number)
        self._tasks[number], self._free[task.machine] = start, start + time_units(task.duration)
        return True
