"""What is left of a shop once some work is settled, as a shop of its own with the same three objectives.

Each machine is ready when it is free, and set up for what it ran last. Each job is released where and when its last
settled operation lets it go, and one more job of no length carries the makespan and the tardiness of what is settled.
The calendar, the windows and all fixed downtime stay as they are, so that the rules mean what they mean in the whole.
An operation whose workpiece a vehicle has taken to a machine has only the modes on that machine.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from hybridfjsp.models.basics.errors import InputError
from hybridfjsp.models.basics.numbers import TIME_UNITS, WEIGHT_UNITS, power_units, time_units, weight_units
from hybridfjsp.models.calendar.open_time import FOREVER
from hybridfjsp.models.cp.task_order import MaintenanceConflictError
from hybridfjsp.models.shop.instance import Instance, changed_copy, operation_ids
from hybridfjsp.models.shop.parts import NOTHING, After, Job, Machine, Maintenance, Mode, Operation, Period
from hybridfjsp.models.shop.schedule import Label, Schedule
from hybridfjsp.models.ticks.plan import Plan
from hybridfjsp.models.ticks.tick_shop import Decisions, Ints, Past, TickShop
from hybridfjsp.solving.open_work import OpenWork
from hybridfjsp.solving.settled import (
    Workpiece,
    machine_families,
    machines_free,
    reservations,
    vehicle_stands,
    workpieces,
)
from hybridfjsp.solving.time_step import Limits, scale_within
from hybridfjsp.solving.tours import in_order_of_time, with_tours
from hybridfjsp.validation.rules.checker import check_schedule
from hybridfjsp.validation.rules.figures import switched_on, transport_energy, unused_time
from hybridfjsp.validation.rules.layout import Layout, lay_out, task_label
from hybridfjsp.validation.rules.rows import window_of
from hybridfjsp.validation.rules.verdict import Figures, Violation


class Remainder(OpenWork):
    """`settled` has a `now`, and holds the first operations of some jobs: facts, and any that a re-plan keeps to.

    With an operation it holds all that send it a workpiece. With a trip it holds all that its vehicle makes earlier.
    The marker, which stands for it in the search, is the last operation and has no label. The tasks that stand for the
    units that it holds are number 0.
    """

    def __init__(
        self,
        instance: Instance,
        limits: Limits,
        settled: Schedule,
        more_times: Sequence[float] = (),
        in_force: Schedule | None = None,
    ) -> None:
        self.instance, self._settled = instance, settled
        self._name = "past" + "'" * max(len(name) for name in _all_names(instance))  # longer than any of the user's
        self._layout = lay_out(self.index, settled)
        self._now = self._layout.now or 0
        self._done = Counter(row.job for row in settled.operations)
        self._last = {job: self._layout.runs[job, count] for job, count in self._done.items()}
        self._free = {machine: max(self._now, free) for machine, free in machines_free(self._layout).items()}
        self._pieces, self._stands = workpieces(self._layout), vehicle_stands(self._layout, in_force)
        self._taken_to = {piece.target: piece.ride.target for piece in self._pieces if piece.ride}
        times = [time for row in (*settled.operations, *settled.trips) for time in row[-2:]]
        self._scale = scale_within(
            instance, limits, [self._now / TIME_UNITS, *more_times, *times, *(row.start for row in settled.maintenance)]
        )

        self._require_pins_ahead()
        over = {row.task for row in settled.maintenance}
        tasks = {number: task for number, task in enumerate(instance.maintenance, 1) if number not in over}
        for number, task in tasks.items():
            self._require_room(number, task)
        held = reservations(self._layout, tasks, spare := self._name + "'")
        families = machine_families(self._layout)
        self._machines = [replace(machine, family=families[machine.name]) for machine in instance.machines]
        self._machines += [Machine(spare)] * bool(held)
        self._rows = {machine.name: row for row, machine in enumerate(self._machines)}
        super().__init__(instance, limits, self._open_shop([*map(self._without_held_units, tasks.values()), *held]))
        self.labels = [(job, number + self._done[job]) for job, number in self.shop.operation_labels[:-1]]
        self.task_numbers = [*tasks, *[0] * len(held)]

    def schedule(self, plan: Plan) -> Schedule:
        own, settled = plan.to_schedule(self.shop), self._settled
        tasks = [row._replace(task=number) for row, number in zip(own.maintenance, self.task_numbers, strict=True)]
        rows = [row._replace(operation=row.operation + self._done[row.job]) for row in own.operations[:-1]]
        trips = [trip._replace(operation=trip.operation + self._done[trip.job]) for trip in own.trips]
        place = {job.name: index for index, job in enumerate(self.instance.jobs)}
        whole = replace(
            own,
            ids=operation_ids(self.instance),
            states=settled.states,
            now=settled.now,
            operations=sorted([*settled.operations, *rows], key=lambda row: (place[row.job], row.operation)),
            maintenance=sorted([*settled.maintenance, *(row for row in tasks if row.task)]),
        )
        return with_tours(whole, in_order_of_time([*settled.trips, *trips], [*settled.vehicles, *own.vehicles]))

    def plan(self, decisions: Decisions) -> Plan | None:
        """The marker has only one mode and one start, whatever is decided."""
        mode = np.append(decisions.mode[:-1], len(self.shop.modes) - 1)
        return super().plan(decisions._replace(mode=mode, start=np.append(decisions.start[:-1], self.shop.release[-1])))

    def check(self, schedule: Schedule) -> tuple[list[Violation], Figures | None]:
        layout = lay_out(self.index, schedule)
        return (early, None) if (early := self._begun_too_early(layout)) else check_schedule(layout, schedule)

    def _begun_too_early(self, layout: Layout) -> list[Violation]:
        """The rules allow a setup that is under way now, but only settled work has one."""
        runs = (run for run in layout.runs.values() if run.number > self._done[run.job])
        begins = [(run.label, run.machine, layout.begins[run.job, run.number]) for run in runs]
        tasks = (layout.services[number] for number in self.task_numbers if number)
        begins += [(task.label, task.task.machine, task.start) for task in tasks if not task.fixed]
        return [
            Violation("past", f"{label} begins before {machine} is free for new work")
            for label, machine, begin in begins
            if begin < self._free[machine]
        ]

    def _require_pins_ahead(self) -> None:
        index = self.index
        for label, (_, _, step) in index.operations.items():
            pinned = step.pin.start if step.pin and label not in self._layout.runs else None
            if pinned is not None and (start := time_units(pinned)) < self._now:
                raise InputError(
                    f"{index.name_of(label)} is pinned to {index.at(start)}, but had not started by now, "
                    f"{index.at(self._now)}; move or remove the pin, or enter the operation as progress"
                )

    def _require_room(self, number: int, task: Maintenance) -> None:
        (earliest, latest, duration), periods = window_of(task), self.index.periods_for(task)
        free, at = self._free[task.machine], self.index.at
        if earliest < min(latest, free) and (start := periods.first_fit(free, duration)) > latest:
            until = f"before {at(start)}" if start < FOREVER else "at all"
            raise MaintenanceConflictError(
                f"{task_label(number, task)} on {task.machine} must start by {at(latest)}, but started work, downtime "
                f"or closed time keeps it from starting {until}; widen its window, or remove it if it has been done"
            )

    def _without_held_units(self, task: Maintenance) -> Maintenance:
        """Those of downtime that has begun are among the reservations."""
        return replace(task, needs=NOTHING) if task.needs and time_units(task.latest_start) < self._now else task

    def _open_shop(self, tasks: list[Maintenance]) -> TickShop:
        whole, scale = self.instance, self._scale
        jobs = [self._rest_of(job) for job in whole.jobs if self._done[job.name] < len(job.operations)]
        finished = [job for job in whole.jobs if self._done[job.name] == len(job.operations)]
        makespan = max([0, *(run.leaves for run in self._last.values())])
        marker = Job(
            self._name,
            [Operation([Mode(self._name, 0)])],
            release=makespan / TIME_UNITS,
            due=makespan / TIME_UNITS if any(job.due is not None for job in finished) else None,
            weight=scale.weight_step / WEIGHT_UNITS,
        )
        shop = TickShop(self._with_marker(jobs, marker, tasks), scale, self._past(jobs, makespan))
        # The marker weighs one tick, so it is late by as many as the finished jobs. A due date might not hold them.
        shop.due[-1] -= sum(map(self._tardiness_of, finished)) // (scale.time_step * scale.weight_step)
        for row, job in enumerate(jobs):  # a trip may have begun before time 0, which a shop cannot say
            if (last := self._last.get(job.name)) and last.leaves < 0:
                shop.release[row] = max(last.leaves // scale.time_step, -shop.travel[shop.origin[row]].max())
        return shop

    def _with_marker(self, jobs: list[Job], marker: Job, tasks: list[Maintenance]) -> Instance:
        """The marker has a machine of its own, which keeps no holidays."""
        whole = self.instance
        last = max((period.end for period in whole.calendar), default=0)
        return changed_copy(
            whole,
            machines=[*self._machines, Machine(self._name)],
            jobs=[*jobs, marker],
            calendar=[*whole.calendar, Period(0, last, self._name, open=True)] if last > 0 else whole.calendar,
            maintenance=tasks,
            progress=None,
            now=None,
        )

    def _tardiness_of(self, job: Job) -> int:
        late = 0 if job.due is None else self._last[job.name].leaves - time_units(job.due)
        return weight_units(job.weight) * max(0, late)

    def _rest_of(self, job: Job) -> Job:
        done, last = self._done[job.name], self._last.get(job.name)
        steps = [self._open_step((job.name, number), step) for number, step in enumerate(job.operations, 1)][done:]
        return replace(job, operations=steps, release=max(0, last.leaves) / TIME_UNITS if last else job.release)

    def _open_step(self, label: Label, step: Operation) -> Operation:
        if machine := self._taken_to.get(label):
            step = replace(step, modes=[mode for mode in step.modes if mode.machine == machine])
        if step.after:
            links = (After(job, number - self._done[job]) for job, number in self.index.feeders[label])
            step = replace(step, after=[link for link in links if (link.operation or 0) > 0])
        return step

    def _place(self, name: str | None) -> int:
        """The marker's row of trips is empty, and so serves for a machine that the shop does not have."""
        if name is None or name == self.instance.transport.origin:
            return len(self._rows) + 1
        return self._rows.get(name, len(self._rows))

    def _whereabouts(self, piece: Workpiece) -> tuple[int, int]:
        """Its place, and the tick from which it may leave. Only a fleet cannot have set out with it before now."""
        name, ready = (piece.ride.target, piece.ride.end) if piece.ride else (piece.place, piece.ready)
        return self._place(name), max(ready, self._now - self._head_start) // self._scale.time_step

    @cached_property
    def _head_start(self) -> int:
        return 0 if self.index.fleet else max(self.index.trips.values(), default=0)

    def _outside(self, jobs: list[Job], makespan: int) -> list[tuple[int, int, int]] | None:
        if not (self.index.feeders or self.index.fleet or self.instance.resources):
            return None
        labels = ((job.name, self._done[job.name] + n) for job in jobs for n in range(1, len(job.operations) + 1))
        number = {label: operation for operation, label in enumerate(labels)}
        marker = len(number), len(self._rows), makespan // self._scale.time_step
        return [*((number[piece.target], *self._whereabouts(piece)) for piece in self._pieces), marker]

    def _work_energy(self) -> int:
        """Of all that is settled, with the trips that have set out for open operations."""
        layout, rides = self._layout, (piece.ride for piece in self._pieces if piece.ride)
        return (
            sum(run.time * run.power for run in layout.runs.values())
            + transport_energy(layout)
            + sum(ride.end - ride.start for ride in rides) * power_units(self.instance.transport.power)
            + sum((task.end - task.start) * power_units(task.task.power) for task in layout.services.values())
        )

    def _idling(self, makespan: int, *, work_is_left: bool) -> tuple[int, Ints]:
        """The energy that is spent, and the `standby` of a `Past`."""
        whole, layout = self.instance, self._layout
        energy, standby = 0, np.full(len(self._rows) + 1, -1)
        for row, machine in enumerate(whole.machines):
            free, (on, off) = self._free[machine.name], switched_on(layout, machine.name, makespan)
            if whole.idle_policy == "whole_horizon":
                off = free if work_is_left else min(free, makespan)
            elif whole.idle_policy == "from_start" or layout.runs_on[machine.name]:
                standby[row] = unused_time(layout, machine.name, off, free) // self._scale.time_step
            energy += unused_time(layout, machine.name, on, off) * power_units(machine.idle_power)
        return energy, standby

    def _past(self, jobs: list[Job], makespan: int) -> Past:
        rows, step = self._rows, self._scale.time_step
        idle_energy, standby = self._idling(makespan, work_is_left=bool(jobs))
        own = (piece for piece in self._pieces if piece.sender in (None, (piece.target[0], piece.target[1] - 1)))
        places = {piece.target[0]: self._whereabouts(piece)[0] for piece in own}
        return Past(
            np.array([*(places.get(job.name, len(rows)) for job in jobs), len(rows)]),
            np.array([*(self._free.get(name, self._now) for name in rows), 0]) // step,
            standby,
            self._scale.energy_ticks(self._work_energy() + idle_energy),
            self._outside(jobs, makespan),
            [(self._place(place), free // step) for place, free in self._stands] or None,
        )


def _all_names(shop: Instance) -> set[str]:
    families = (job.family_of(step) for job in shop.jobs for step in job.operations)
    named = (setup.to_family for setup in shop.setups)
    return {
        *shop.transport.times,
        *(m.name for m in shop.machines),
        *(job.name for job in shop.jobs),
        *(pool.name for pool in shop.resources),
        *families,
        *named,
    }
