"""The plan in force, played until now on its own clock and in its own shifts.

The times, waits, releases, downtime and holidays that have been entered since count. Nothing starts sooner than
planned. What is late pushes all that waits for its workpiece, its machine, its units or its vehicle.
"""

from typing import NamedTuple

from hybridfjsp.models.basics.errors import InputError
from hybridfjsp.models.basics.numbers import TIME_UNITS, time_units
from hybridfjsp.models.calendar.open_time import FOREVER, OpenTime
from hybridfjsp.models.shop.availability import Availability
from hybridfjsp.models.shop.parts import Operation
from hybridfjsp.models.shop.progress import running_end
from hybridfjsp.models.shop.schedule import Label, Trip
from hybridfjsp.models.shop.senders import all_before, senders_of
from hybridfjsp.replanning.history import History
from hybridfjsp.replanning.slots import label_of, ride_depths
from hybridfjsp.replanning.staffing import StaffedStay
from hybridfjsp.solving.earlier_plan import EarlierPlan
from hybridfjsp.solving.facts import Fact
from hybridfjsp.solving.holdings import Holdings
from hybridfjsp.validation.rules.layout import Layout, Leg, Ride, Run, Service, ShopIndex
from hybridfjsp.validation.rules.rows import window_of

ENTER_PROGRESS = "enter what has really happened as progress"


class _Started(NamedTuple):
    """`end` is on the clock of the plan in force, and FOREVER while it runs."""

    run: Run
    end: int
    fact: Fact


class Replay:
    """`shop` is the edited one, and `planned` the plan in force in the shop that it was made for."""

    def __init__(self, shop: ShopIndex, now: int, plan: EarlierPlan, planned: Layout) -> None:
        self._shop, self._plan, self._planned = shop, plan, planned
        self._forth, self._back = plan.conversion, plan.conversion.back
        self._new_now, self._now = now, self._back.moment(now)
        self._known_until = min(self._now, planned.now or 0)
        self._old_labels = {new: old for old, new in plan.labels.items()}
        self._history = History(shop, planned.index, self._back, self._now)
        self._senders, self._old_senders = senders_of(shop.instance.jobs), senders_of(planned.index.instance.jobs)
        self._legs: dict[Label, list[Leg]] = {}
        for leg in planned.legs:
            self._legs.setdefault(label_of(leg.run), []).append(leg)
        self._holdings = Holdings(planned.index.instance.resources, self._known_until)
        for down in (down for listed in shop.downtime.values() for down in listed if down.start < now):
            self._holdings.hold(self._back.moment(down.start), self._back.moment(down.end), down.task.needs)
        self._stands: dict[int, tuple[str, int]] = {}  # by vehicle: where its last trip has ended, and when
        self._arrivals: dict[int, int] = {}  # by the position of a trip that has begun, like `_trips`
        self._trips: dict[int, tuple[Trip, int]] = {}
        self._late_until: dict[str, int] = {}  # by machine, where its work has ended later than planned
        self._started: dict[Label, _Started] = {}
        self.tasks: dict[int, int] = {}

    def play(self) -> None:
        runs = [run for run in self._planned.runs.values() if label_of(run) in self._plan.labels]
        setups = {label_of(run): setup for listed in self._planned.runs_on.values() for run, setup in listed}
        depth = self._planned.index.depths
        for run in sorted((run for run in runs if run.state), key=lambda run: depth[label_of(run)]):
            self._play_operation(run, 0)
        rest: list[tuple[float, Run | Service | Ride]] = [(depth[label_of(run)], run) for run in runs if not run.state]
        rest += [(service.number, service) for service in self._planned.services.values()]
        rest += [(turn, self._planned.rides[at]) for at, turn in ride_depths(self._planned).items()]
        for _, each in sorted(rest, key=lambda turn: (turn[1].start, turn[1].end, turn[0])):
            if isinstance(each, Service):
                self._play_task(each)
            elif isinstance(each, Ride):
                self._play_trip(each)
            else:
                self._play_operation(each, setups[each.job, each.number])

    def facts(self) -> dict[Label, Fact]:
        return {label: each.fact for label, each in self._started.items()}

    def begun_trips(self) -> list[tuple[Trip, int]]:
        """Each with its vehicle, in the order of the plan in force."""
        return [self._trips[position] for position in sorted(self._trips)]

    def _edited(self, old: int, new: float) -> int:
        """A length of the edited shop in the old unit. What differs only by rounding has not been edited."""
        return old if self._forth.length(old) == time_units(new) else self._back.length(time_units(new))

    def _step(self, run: Run) -> Operation:
        return self._shop.operations[self._plan.labels[run.job, run.number]][2]

    def _play_task(self, service: Service) -> None:
        number = self._plan.tasks.get(service.number)
        if service.fixed or number is None or number not in self._plan.planned_tasks:
            return
        task, start = self._shop.instance.maintenance[number - 1], service.start
        needs, duration = service.task.needs, self._edited(service.end - start, task.duration)
        machine, free = self._history.available(task.machine, needs), self._late_until.get(task.machine, 0)
        periods = machine.for_task(*window_of(service.task))
        if not service.past and (free > start or not machine.up.holds(start, start + min(1, duration))):
            start = periods.first_fit(min(FOREVER, max(start, free)), duration)
        while not service.past and start < self._now:
            if not (until := self._holdings.short_until(start, start + duration, needs)):
                break
            start = periods.first_fit(until, duration)
        if start < self._now and (begun := self._forth.moment(start)) <= time_units(task.latest_start):
            self.tasks[number] = begun
            self._hold(task.machine, start + duration, service.end)
            self._holdings.hold(start, start + duration, needs)

    def _play_trip(self, ride: Ride) -> None:
        """A vehicle passes over a workpiece that is not ready by now."""
        start, label = ride.start, self._plan.labels.get(label_of(ride))
        if not ride.past:
            leg = next(leg for leg in self._legs[label_of(ride)] if leg.ride == ride)
            if label and (start := max(start, self._leaves(leg, label, start))) >= self._now:
                return
            place, free = self._stands.get(ride.vehicle, (self._planned.index.instance.transport.origin, 0))
            start = max(start, free + self._planned.index.travel(place, ride.source))
        self._stands[ride.vehicle] = ride.target, (end := start + ride.end - ride.start)
        if label and (start < self._now or (ride.past and label in self._started)):
            times = (self._forth.moment(time) / TIME_UNITS for time in (start, end))
            self._arrivals[ride.position] = end
            self._trips[ride.position] = Trip(*label, ride.source, ride.target, *times), ride.vehicle

    def _play_operation(self, run: Run, setup: int) -> None:
        label = self._plan.labels[run.job, run.number]
        if unfinished := [each for each in self._senders[label] if not self._is_done(each)]:
            for sender in unfinished:
                self._require_order(run, label, sender)
        elif run.state == "done" and run.end <= self._now:
            self._record(run, run.start, run.end)
        elif run.state and (run.start < self._now or self._now == self._planned.now):
            since = max(run.start, self._known_until)
            left = _going_on(run, self._hours_planned(run)).open_between(since, run.end)
            self._work(run, run.start, since, left)
        elif not run.state and (ready := self._ready(run, label)) < self._now:
            staffed = self._staffed(run, setup)
            if (start := self._start(run, staffed, ready)) < self._now:
                self._work(run, start, start, run.time)
                self._holdings.hold(staffed.stay.begin(start), start, staffed.setup_needs)
            else:
                self._late_until[run.machine] = FOREVER  # all behind it in the queue waits too

    def _hours_planned(self, run: Run) -> Availability:
        index = self._planned.index
        return index.available(run.machine, run.needs) if run.machine in index.availability else Availability()

    def _is_done(self, label: Label) -> bool:
        return label in self._started and self._started[label].end <= self._now

    def _require_order(self, run: Run, label: Label, sender: Label) -> None:
        """A step that is new, or was planned for later, cannot be put before one that is over."""
        old, name_of = self._old_labels.get(sender), self._shop.name_of
        is_over = run.start < self._now and (run.state or run.end <= self._now)
        if (
            is_over
            and old not in self._old_senders[label_of(run)]
            and old not in all_before(self._old_senders, [label_of(run)])
        ):
            later = name_of(label).removeprefix(f"{sender[0]} " * (sender[0] == label[0]))
            raise InputError(
                f"{name_of(sender)} now comes before {later}, which the plan in force began "
                f"at {self._shop.at(self._forth.moment(run.start))}; if it is still to be done, put it after the "
                f"steps that have started, or else {ENTER_PROGRESS}"
            )

    def _leaves(self, leg: Leg, label: Label, planned: int) -> int:
        """When the workpiece is ready, if that may be later than planned; else 0."""
        if leg.feeder is None:
            return self._released(self._shop.releases[label[0]], planned)
        sender = self._plan.labels.get(label_of(leg.feeder))
        return self._sent(sender) if sender in self._senders[label] and sender else 0

    def _released(self, release: int, planned: int) -> int:
        return self._back.moment(release) if release > max(0, self._forth.moment(planned)) else 0

    def _sent(self, sender: Label) -> int:
        if not self._is_done(sender):
            return FOREVER
        run, end, _ = self._started[sender]
        leaves = end + self._edited(run.leaves - run.end, self._step(run).wait)
        return leaves if leaves > run.leaves else 0

    def _ready(self, run: Run, label: Label) -> int:
        """As planned, unless a workpiece or its material has come later."""
        release = max(time_units(self._step(run).release), self._shop.releases[label[0]] * (label[1] == 1))
        times = [run.start, self._released(release, run.start)]
        for sender in self._senders[label]:
            if leaves := self._sent(sender):
                times.append(leaves + self._planned.index.travel(self._started[sender].run.machine, run.machine))
        rides = (leg.ride for leg in self._legs[label_of(run)] if leg.ride)
        return max([*times, *(self._arrivals.get(ride.position, FOREVER) for ride in rides)])

    def _time(self, run: Run) -> int:
        mode = self._shop.operations[self._plan.labels[run.job, run.number]][1].get((run.machine, run.speed))
        is_listed = (run.machine, run.speed) in self._planned.index.operations[run.job, run.number][1]
        return self._edited(run.time, mode.time) if mode and is_listed else run.time

    def _staffed(self, run: Run, setup: int) -> StaffedStay:
        hours, setters = self._history, self._planned.index.setters[run.machine]
        return StaffedStay.of(hours, run.machine, run.rule, setup, run.time, needs=run.needs, setup_needs=setters)

    def _start(self, run: Run, staffed: StaffedStay, ready: int) -> int:
        """What could begin on time has begun, whatever then cut it short."""
        free = max(self._late_until.get(run.machine, 0), self._planned.begins[run.job, run.number])
        if free >= FOREVER:
            return FOREVER
        begins = staffed._replace(stay=staffed.stay._replace(rule="pause", time=min(1, run.time)))
        start = run.start
        if begins.first_start(self._holdings, ready, free) != start:
            start = staffed.first_start(self._holdings, ready, free)
        opened = _going_on(run, staffed.stay.machine)
        while run.needs and start < self._now:  # work that was planned sooner may have been pushed into its way
            end = opened.first_moment(opened.passed(start) + self._time(run))
            if not (until := self._holdings.short_until(start, min(end, self._now), run.needs)):
                break
            start = staffed.first_start(self._holdings, until, free)
        return start

    def _work(self, run: Run, start: int, since: int, left: int) -> None:
        """It was planned to need `left` from `since` on."""
        left += self._time(run) - run.time
        opened = _going_on(run, self._history.available(run.machine, run.needs))
        if (remaining := left - opened.open_between(since, self._now)) <= 0:
            self._record(run, start, opened.first_moment(opened.passed(since) + left) if left > 0 else since)
            return
        shop, now, remaining = self._shop.instance, self._new_now, self._forth.length(remaining)
        if (end := running_end(shop, self._step(run), run.machine, run.speed, now, remaining)) < FOREVER:
            self._record(run, start, FOREVER, end)

    def _record(self, run: Run, start: int, end: int, runs_until: int | None = None) -> None:
        label, now = self._plan.labels[run.job, run.number], self._new_now
        begun = label, run.machine, run.speed, min(now, self._forth.moment(start))
        if runs_until is None:
            self._started[label] = _Started(run, end, Fact(*begun, min(now, self._forth.moment(end)), "done"))
        else:
            self._started[label] = _Started(run, end, Fact(*begun, runs_until, "running"))
        self._hold(run.machine, end, run.end)
        self._holdings.hold(start, end, run.needs)

    def _hold(self, machine: str, end: int, planned_end: int) -> None:
        if end > planned_end:
            self._late_until[machine] = max(self._late_until.get(machine, 0), end)


def _going_on(run: Run, hours: Availability) -> OpenTime:
    return hours.up if run.rule == "run_on" else hours.work
