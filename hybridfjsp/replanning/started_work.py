"""The past of a shop that keeps no progress: the plan in force has happened, as far as the edits allow.

It is replayed on its own clock and in its own shifts, with the times, waits, releases, downtime and holidays that have
been entered since. Nothing starts sooner than planned.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from hybridfjsp.models.basics.errors import InputError
from hybridfjsp.models.basics.numbers import TIME_UNITS, time_units
from hybridfjsp.models.calendar.open_time import FOREVER, OpenTime
from hybridfjsp.models.shop.availability import Availability, availabilities
from hybridfjsp.models.shop.instance import when_closed
from hybridfjsp.models.shop.parts import Maintenance, Operation
from hybridfjsp.models.shop.progress import going_on, running_end
from hybridfjsp.models.shop.schedule import Label, Schedule
from hybridfjsp.models.shop.stay import Stay
from hybridfjsp.solving.earlier_plan import EarlierPlan
from hybridfjsp.solving.facts import Fact, past_of, warn_of_some
from hybridfjsp.validation.rules.layout import Layout, Run, Service, ShopIndex

_ENTER_PROGRESS = "enter what has really happened as progress"


class _Started(NamedTuple):
    """`end` is on the clock of the plan in force, and FOREVER while it runs."""

    run: Run
    end: int
    fact: Fact


def assumed_past(shop: ShopIndex, now: int, plan: EarlierPlan, planned: Layout) -> Schedule:
    """`shop` is the edited one, and `planned` the plan in force in the shop that it was made for."""
    replay = _Replay(shop, now, plan, planned)
    replay.play()
    for notes in (replay.pauses(), replay.missed(), replay.forgotten()):
        warn_of_some(notes)
    return past_of(shop.instance, now, [each.fact for each in replay.started.values()], replay.tasks)


class _Replay:
    def __init__(self, shop: ShopIndex, now: int, plan: EarlierPlan, planned: Layout) -> None:
        self._shop, self._plan, self._planned = shop, plan, planned
        self._forth, self._back = plan.conversion, plan.conversion.back
        self._new_now, self._now = now, self._back.moment(now)
        self._known_until = min(self._now, planned.now or 0)
        self._old_labels = {new: old for old, new in plan.labels.items()}
        self._history = self._availability()
        self._late_until: dict[str, int] = {}  # by machine, where its work has ended later than planned
        self.started: dict[Label, _Started] = {}
        self.tasks: dict[int, int] = {}

    def play(self) -> None:
        runs = [run for run in self._planned.runs.values() if run[3:5] in self._plan.labels]
        setups = {run[3:5]: setup for listed in self._planned.runs_on.values() for run, setup in listed}
        for run in sorted((run for run in runs if run.state), key=lambda run: run.number):
            self._play_operation(run, 0)
        rest: list[Run | Service] = [*(run for run in runs if not run.state), *self._planned.services.values()]
        for each in sorted(rest, key=lambda each: (each.start, each.end, each.number)):
            if isinstance(each, Service):
                self._play_task(each)
            else:
                self._play_operation(each, setups[each.job, each.number])

    def _availability(self) -> Mapping[str, Availability]:
        """Downtime that overlaps an old entry replaces it, but for what the shop's new start has cut off."""
        old, new, time = self._planned.index.instance, self._shop.instance, self._back.time
        machines, begins = self._planned.index.availability, self._back.moment(0)
        periods = (replace(period, start=time(period.start), end=time(period.end)) for period in new.calendar)
        known = {(period.start, period.end, period.who, period.open) for period in old.calendar}
        added = [p for p in periods if (p.start, p.end, p.who, p.open) not in known and p.who in (None, *machines)]
        spans = []
        for machine in machines:
            entered = [
                (self._back.moment(d.start), self._back.moment(d.end)) for d in self._shop.downtime.get(machine, ())
            ]
            entered = [(start, end) for start, end in entered if start < end]
            spans += [(machine, max(0, start), end) for start, end in entered if start < self._now]
            for start, end, *_ in self._planned.index.downtime.get(machine, ()):
                is_edited = any(start < until and since < end for since, until in entered)
                spans.append((machine, start, min(end, begins) if is_edited else end))
        downtime = [
            Maintenance(machine, start / TIME_UNITS, start / TIME_UNITS, (end - start) / TIME_UNITS)
            for machine, start, end in spans
            if start < end
        ]
        return availabilities(old.machines, [*old.calendar, *added], downtime, old.clock)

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
        machine, free = self._history[task.machine], self._late_until.get(task.machine, 0)
        duration = self._edited(service.end - start, task.duration)
        if not service.past and (free > start or not machine.up.holds(start, start + min(1, duration))):
            window = map(time_units, (service.task.earliest_start, service.task.latest_start, service.task.duration))
            start = machine.for_task(*window).first_fit(min(FOREVER, max(start, free)), duration)
        if start < self._now and (begun := self._forth.moment(start)) <= time_units(task.latest_start):
            self.tasks[number] = begun
            self._hold(task.machine, start + duration, service.end)

    def _play_operation(self, run: Run, setup: int) -> None:
        job, number = self._plan.labels[run.job, run.number]
        before = self.started.get((job, number - 1))
        if number > 1 and before is None:
            self._require_order(run, (job, number - 1))
        elif before and before.end > self._now:
            return
        elif run.state == "done" and run.end <= self._now:
            self._record(run, run.start, run.end)
        elif run.state and (run.start < self._now or self._now == self._planned.now):
            since = max(run.start, self._known_until)
            left = _going_on(run, self._planned.index.availability).open_between(since, run.end)
            self._work(run, run.start, since, left)
        elif not run.state and (ready := self._ready(run, before)) < self._now:
            if (start := self._start(run, setup, ready)) < self._now:
                self._work(run, start, start, run.time)
            else:
                self._late_until[run.machine] = FOREVER  # all behind it in the queue waits too

    def _require_order(self, run: Run, earlier: Label) -> None:
        """A step that is new, or was planned for later, cannot be put before one that is over."""
        old = self._old_labels.get(earlier)
        if (old is None or old[1] > run.number) and run.start < self._now and (run.state or run.end <= self._now):
            job = next(job for job in self._shop.instance.jobs if job.name == run.job)
            first, second = job.step_name(earlier[1]), job.step_name(earlier[1] + 1)
            raise InputError(
                f"{job.name} operation {first} now comes before operation {second}, which the plan in force began "
                f"at {self._shop.at(self._forth.moment(run.start))}; if it is still to be done, put it after the "
                f"steps that have started, or else {_ENTER_PROGRESS}"
            )

    def _ready(self, run: Run, before: _Started | None) -> int:
        """As planned, unless its workpiece or its material has come later."""
        ready, step = run.start, self._step(run)
        release = max(time_units(step.release), 0 if before else self._shop.releases[run.job])
        if release > max(0, self._forth.moment(run.start)):
            ready = self._back.moment(release)
        if before:
            leaves = before.end + self._edited(before.run.leaves - before.run.end, self._step(before.run).wait)
            if leaves > before.run.leaves:
                ready = max(ready, leaves + self._planned.index.trips.get((before.run.machine, run.machine), 0))
        return ready

    def _start(self, run: Run, setup: int, ready: int) -> int:
        """What could begin on time has begun, whatever then cut it short."""
        free = max(self._late_until.get(run.machine, 0), self._planned.begins[run.job, run.number])
        if free >= FOREVER:
            return FOREVER
        stay = Stay(self._history[run.machine], run.rule, setup, run.time)
        on_time = stay._replace(rule="pause", time=min(1, run.time)).first_start(ready, free) == run.start
        return run.start if on_time else stay.first_start(ready, free)

    def _work(self, run: Run, start: int, since: int, left: int) -> None:
        """It was planned to need `left` from `since` on."""
        mode = self._shop.operations[self._plan.labels[run.job, run.number]][1].get((run.machine, run.speed))
        if mode and (run.machine, run.speed) in self._planned.index.operations[run.job, run.number][1]:
            left += self._edited(run.time, mode.time) - run.time
        opened = _going_on(run, self._history)
        if (remaining := left - opened.open_between(since, self._now)) <= 0:
            self._record(run, start, opened.first_moment(opened.passed(since) + left) if left > 0 else since)
            return
        shop, now = self._shop.instance, self._new_now
        if (end := running_end(shop, self._step(run), run.machine, now, self._forth.length(remaining))) < FOREVER:
            self._record(run, start, FOREVER, end)

    def _record(self, run: Run, start: int, end: int, runs_until: int | None = None) -> None:
        label, now = self._plan.labels[run.job, run.number], self._new_now
        begun = label, run.machine, run.speed, min(now, self._forth.moment(start))
        if runs_until is None:
            self.started[label] = _Started(run, end, Fact(*begun, min(now, self._forth.moment(end)), "done"))
        else:
            self.started[label] = _Started(run, end, Fact(*begun, runs_until, "running"))
        self._hold(run.machine, end, run.end)

    def _hold(self, machine: str, end: int, planned_end: int) -> None:
        if end > planned_end:
            self._late_until[machine] = max(self._late_until.get(machine, 0), end)

    def pauses(self) -> Iterator[str]:
        shop, at, now = self._shop.instance, self._shop.at, self._new_now
        for run, _, fact in self.started.values():
            opened = going_on(shop, self._step(run), run.machine)
            stop = next(opened.closed_between(now, fact.end), None) if fact.state == "running" else None
            if stop is None or when_closed(shop, self._step(run), run.machine) == "pause":
                continue
            is_down = not self._shop.availability[run.machine].up.holds(*stop)
            why = f"{run.machine} is down from" if is_down else f"the shift on {run.machine} ends at"
            yield (
                f"{self._shop.name_of(fact.label)} is running, and {why} {at(stop[0])}; it waits until {at(stop[1])} "
                f"and ends at {at(fact.end)}. If it goes otherwise, {'' if is_down else 'add overtime or '}"
                f"{_ENTER_PROGRESS}"
            )

    def missed(self) -> Iterator[str]:
        for old, label in self._plan.labels.items():
            if (run := self._planned.runs[old]).start < self._now >= run.end and label not in self.started:
                yield (
                    f"{self._shop.name_of(label)} was to be done by {self._shop.at(self._forth.moment(run.end))}, but "
                    f"by the edits it cannot have started, so it is planned anew; if it has, {_ENTER_PROGRESS}"
                )

    def forgotten(self) -> Iterator[str]:
        """A removed step that has started no longer holds up the next, though its workpiece may not be there yet."""
        for (job, number), label in self._plan.labels.items():
            gone = self._planned.runs.get((job, number - 1))
            if gone is None or (job, number - 1) in self._plan.labels or label in self.started:
                continue
            back = self._forth.moment(gone.leaves)
            released = max(time_units(self._step(self._planned.runs[job, number]).release), self._shop.releases[job])
            if gone.start < self._now and back > max(self._new_now, released):
                yield (
                    f"{gone.label} is gone from the shop, but was to keep its workpiece until {self._shop.at(back)}; "
                    f"if it does, give {self._shop.name_of(label)} that release"
                )


def _going_on(run: Run, machines: Mapping[str, Availability]) -> OpenTime:
    machine = machines.get(run.machine, Availability())
    return machine.up if run.rule == "run_on" else machine.work
