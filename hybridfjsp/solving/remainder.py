"""What is left of a shop after some work has started, as a shop of its own with the same three objectives.

Each machine is blocked until it is free, each job is released where and when its last started operation ends, and
one more job of no length carries the makespan and the tardiness of what is done.
"""

import math
from collections import Counter
from dataclasses import replace

import numpy as np

from hybridfjsp.models.errors import InputError
from hybridfjsp.models.instance import Instance, changed_copy
from hybridfjsp.models.numbers import TIME_UNITS, power_units, show, time_units
from hybridfjsp.models.parts import Job, Machine, Maintenance, Mode, Operation, Setup
from hybridfjsp.models.schedule import Schedule, ScheduledOperation
from hybridfjsp.models.task_order import MaintenanceConflictError
from hybridfjsp.models.ticks import Past, Scale, TickShop
from hybridfjsp.solving.open_work import OpenWork
from hybridfjsp.solving.started_work import InForce, renumbered_maintenance, started_work
from hybridfjsp.validation.figures import compute_figures
from hybridfjsp.validation.layout import Layout, ShopIndex, lay_out
from hybridfjsp.validation.rules import check_rules
from hybridfjsp.validation.verdict import Figures, Violation


class Remainder(OpenWork):
    def __init__(self, instance: Instance, in_force: InForce) -> None:
        self._whole = whole = instance
        self._now = in_force.now
        self._name = "past" + "'" * max(len(name) for name in _all_names(whole))  # longer than any of the user's
        started, self._layout = self._valid_past(in_force)
        self._figures = compute_figures(self._layout)
        self._done = Counter(row.job for row in started.operations)
        self._free = {machine.name: self._free_from(machine.name) for machine in whole.machines}
        starts = [time_units(row.start) for row in started.operations] + [
            time_units(row.start) for row in started.maintenance
        ]
        scale = Scale.of(whole)
        self._scale = replace(scale, time_step=math.gcd(scale.time_step, self._now, *starts))

        over = {row.task for row in started.maintenance}
        tasks = {number: task for number, task in enumerate(whole.maintenance, 1) if number not in over}
        super().__init__(instance, self._open_shop(tasks))
        listed = len(instance.maintenance)
        self.started = replace(started, maintenance=[row for row in started.maintenance if row.task <= listed])
        self.labels = [*((job, number + self._done[job]) for job, number in self.shop.operation_labels[:-1]), None]
        self.task_numbers = [number if number <= listed else None for number in tasks]
        self.task_numbers += [None] * (self.shop.task_count - len(tasks))
        self.in_force = Schedule(in_force.schedule.operations, renumbered_maintenance(instance, in_force))

    def check(self, schedule: Schedule) -> tuple[list[Violation], Figures | None]:
        layout = lay_out(self.index, schedule)
        for machine, runs in layout.runs_on.items():
            for run, setup in runs:
                if run.number > self._done[run.job] and run.start - setup < self._free[machine]:
                    return [Violation("past", f"{run.label} begins before {machine} is free for new work")], None
        return super().check(schedule)

    def _valid_past(self, in_force: InForce) -> tuple[Schedule, Layout]:
        for with_setups in (True, False):
            started = started_work(self._whole, in_force, with_setups=with_setups)
            layout = self._lay_out_alone(started)
            if not (violations := check_rules(layout)):
                return started, layout
        raise InputError(
            f"what has started does not fit the edited shop ({violations[0]}); undo that edit. To cancel a job that "
            "has begun, remove only its operations that have not"
        )

    def _lay_out_alone(self, started: Schedule) -> Layout:
        """As a shop of its own, in which each machine is switched off after its last operation."""
        whole, done = self._whole, Counter(row.job for row in started.operations)
        jobs = [
            replace(job, operations=job.operations[:count], due=job.due if count == len(job.operations) else None)
            for job in whole.jobs
            if (count := done[job.name])
        ]
        shop = changed_copy(
            whole,
            machines=[*whole.machines, Machine(self._name)],
            jobs=[*jobs, self._marker(0, None)],
            idle_policy="from_start" if whole.idle_policy == "whole_horizon" else whole.idle_policy,
            base_power=0,
        )
        operations = [*started.operations, ScheduledOperation(self._name, 1, self._name, "1", 0, 0)]
        layout = lay_out(ShopIndex(shop), Schedule(operations, started.maintenance))
        layout.violations.clear()  # the tasks that are still to come are missing
        return layout

    def _marker(self, release: float, due: float | None) -> Job:
        return Job(self._name, [Operation([Mode(self._name, 0)])], release, due)

    def _last_end(self, machine: str) -> int:
        return max((run.end for run, _ in self._layout.runs_on[machine]), default=0)

    def _free_from(self, machine: str) -> int:
        return max([self._now, self._last_end(machine), *(task.end for task in self._layout.services_on[machine])])

    def _idle_until(self, machine: str, time: int) -> int:
        """Since its last operation."""
        since = min(time, self._last_end(machine))
        served = sum(max(0, min(task.end, time) - max(task.start, since)) for task in self._layout.services_on[machine])
        return time - since - served

    def _open_shop(self, tasks: dict[int, Maintenance]) -> TickShop:
        whole, figures = self._whole, self._figures
        jobs = [self._rest_of(job) for job in whole.jobs if self._done[job.name] < len(job.operations)]
        due = figures.makespan - (figures.tardiness or 0) if figures.tardiness is not None else None
        shop = changed_copy(
            whole,
            machines=[*whole.machines, Machine(self._name)],
            jobs=[*jobs, self._marker(figures.makespan, due)],
            maintenance=[*(self._from_now_on(number, task) for number, task in tasks.items())],
            setups=self._setups(jobs),
        )
        return TickShop(shop, self._scale, self._past(jobs))

    def _rest_of(self, job: Job) -> Job:
        done = self._done[job.name]
        ready = self._layout.runs[job.name, done].end if done else time_units(job.release)
        place = self._layout.runs[job.name, done].machine if done else self._whole.transport.origin
        soonest = min(
            mode.time + self._whole.transport.time(place, mode.machine) for mode in job.operations[done].modes
        )
        if self._now and ready == soonest == 0:  # an instant at time 0 would slip in before its machine's block
            ready = self._scale.time_step
        return replace(job, operations=job.operations[done:], release=ready / TIME_UNITS)

    def _from_now_on(self, number: int, task: Maintenance) -> Maintenance:
        free = self._free[task.machine] / TIME_UNITS
        if task.latest_start < free:
            what = f"maintenance {number}"
            raise MaintenanceConflictError(
                f"{what} on {task.machine} must start by {show(task.latest_start)}, but started work or downtime keeps "
                f"it from starting before {show(free)}; widen its window, or remove it if it has been done"
            )
        return replace(task, earliest_start=max(task.earliest_start, free))

    def _setups(self, jobs: list[Job]) -> list[Setup]:
        """A machine's first setup is now the one from the family that it ran last."""
        if not self._whole.setups:
            return []
        last = {machine: runs[-1][0].family for machine, runs in self._layout.runs_on.items() if runs}
        coming = {(mode.machine, job.family_of(step)) for job in jobs for step in job.operations for mode in step.modes}
        return [
            *(setup for setup in self._whole.setups if setup.from_family is not None or setup.machine not in last),
            *(
                Setup(None, family, self._layout.index.setup(machine, last[machine], family) / TIME_UNITS, machine)
                for machine, family in sorted(coming)
                if machine in last
            ),
        ]

    def _past(self, jobs: list[Job]) -> Past:
        whole, energy = self._whole, self._figures.energy_units
        row_of = {machine.name: row for row, machine in enumerate(whole.machines)}
        here = (self._layout.runs.get((job.name, self._done[job.name])) for job in jobs)
        place = [row_of[run.machine] if run else len(row_of) + 1 for run in here]
        standby = np.full(len(row_of) + 1, -1)
        for row, machine in enumerate(whole.machines):
            free = self._free[machine.name]
            if whole.idle_policy == "whole_horizon":
                until = free if jobs else min(free, time_units(self._figures.makespan))
                energy += self._idle_until(machine.name, until) * power_units(machine.idle_power)
            elif whole.idle_policy == "from_start" or self._layout.runs_on[machine.name]:
                standby[row] = self._idle_until(machine.name, free) // self._scale.time_step
        return Past(
            np.array([*place, len(row_of)]),
            np.array([*self._free.values(), 0]) // self._scale.time_step,
            standby,
            self._scale.energy_ticks(energy),
        )


def _all_names(shop: Instance) -> set[str]:
    families = (job.family_of(step) for job in shop.jobs for step in job.operations)
    named = (setup.to_family for setup in shop.setups)
    return {
        *shop.transport.times,
        *(m.name for m in shop.machines),
        *(job.name for job in shop.jobs),
        *families,
        *named,
    }
