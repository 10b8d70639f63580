"""What is left of a shop after some work has started, as a shop of its own with the same three objectives.

Each machine is ready when it is free, each job is released where and when its last started operation ends, and one
more job of no length carries the makespan and the tardiness of what is done. The calendar, the windows and all fixed
downtime stay as they are, so that the rules mean what they mean in the whole shop.
"""

from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np

from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.basics.errors import InputError
from hybridfjsp.models.basics.numbers import TIME_UNITS, WEIGHT_UNITS, power_units, time_units, weight_units
from hybridfjsp.models.calendar.open_time import FOREVER
from hybridfjsp.models.cp.task_order import MaintenanceConflictError
from hybridfjsp.models.search import Search
from hybridfjsp.models.shop.instance import Instance, changed_copy
from hybridfjsp.models.shop.parts import Job, Machine, Maintenance, Mode, Operation, Period, Setup
from hybridfjsp.models.shop.schedule import Schedule, ScheduledOperation
from hybridfjsp.models.ticks.plan import Plan
from hybridfjsp.models.ticks.tick_shop import Past, TickShop
from hybridfjsp.replanning.started_work import InForce, renumbered_maintenance, started_work
from hybridfjsp.replanning.steadying import Steadier
from hybridfjsp.solving.open_work import OpenWork
from hybridfjsp.solving.time_step import Limits, scale_within
from hybridfjsp.validation.rules.checker import check_rules, check_schedule
from hybridfjsp.validation.rules.figures import compute_figures
from hybridfjsp.validation.rules.layout import Layout, ShopIndex, lay_out
from hybridfjsp.validation.rules.verdict import Figures, Violation

_STEADYING_ITERATIONS = 300


class Remainder(OpenWork):
    steadying_share = 0.15

    def __init__(self, instance: Instance, limits: Limits, in_force: InForce) -> None:
        self.instance = instance
        self._now = in_force.now
        self._name = "past" + "'" * max(len(name) for name in _all_names(instance))  # longer than any of the user's
        started, self._layout = self._valid_past(in_force)
        self._figures = compute_figures(self._layout)
        self._done = Counter(row.job for row in started.operations)
        self._free = {machine.name: self._free_from(machine.name) for machine in instance.machines}
        starts = [row.start for row in started.operations] + [row.start for row in started.maintenance]
        self._scale = scale_within(instance, limits, [self._now / TIME_UNITS, *starts])

        over = {row.task for row in started.maintenance}
        tasks = {number: task for number, task in enumerate(instance.maintenance, 1) if number not in over}
        for number, task in tasks.items():
            self._require_room(number, task)
        super().__init__(instance, limits, self._open_shop(list(tasks.values())))
        self.started = started
        self.labels = [(job, number + self._done[job]) for job, number in self.shop.operation_labels[:-1]]
        self.task_numbers = list(tasks)
        self.in_force = [Schedule(in_force.schedule.operations, renumbered_maintenance(instance, in_force))]

    def _begun_too_early(self, layout: Layout) -> list[Violation]:
        runs = (run for run in layout.runs.values() if run.number > self._done[run.job])
        begins = [(run.label, run.machine, layout.begins[run.job, run.number]) for run in runs]
        tasks = (layout.services[number] for number in self.task_numbers)
        begins += [(t.label, self.instance.maintenance[t.number - 1].machine, t.start) for t in tasks if not t.fixed]
        return [
            Violation("past", f"{label} begins before {machine} is free for new work")
            for label, machine, begin in begins
            if begin < self._free[machine]
        ]

    def steadied(self, search: Search, plans: list[Plan], time_limit: float | None) -> list[Plan]:
        seconds = time_limit and time_limit * self.steadying_share
        budget = Budget(seconds, None if seconds else _STEADYING_ITERATIONS, search.budget.cancelled)
        return Steadier(self, search).steadied(plans, budget)

    def check(self, schedule: Schedule) -> tuple[list[Violation], Figures | None]:
        layout = lay_out(self.index, schedule)
        return (early, None) if (early := self._begun_too_early(layout)) else check_schedule(layout, schedule)

    def _valid_past(self, in_force: InForce) -> tuple[Schedule, Layout]:
        for with_setups in (True, False):
            started = started_work(self.index, in_force, with_setups=with_setups)
            layout = self._lay_out_alone(started)
            if not (violations := check_rules(layout)):
                return started, layout
        raise InputError(
            f"what has started does not fit the edited shop ({violations[0]}); undo that edit. To cancel a job that "
            "has begun, remove only its operations that have not"
        )

    def _lay_out_alone(self, started: Schedule) -> Layout:
        """As a shop of its own, in which each machine is switched off after its last operation."""
        whole, done = self.instance, Counter(row.job for row in started.operations)
        jobs = [replace(job, operations=job.operations[:count]) for job in whole.jobs if (count := done[job.name])]
        shop = self._with_marker(
            jobs,
            Job(self._name, [Operation([Mode(self._name, 0)])]),
            idle_policy="from_start" if whole.idle_policy == "whole_horizon" else whole.idle_policy,
            base_power=0,
        )
        operations = [*started.operations, ScheduledOperation(self._name, 1, self._name, "1", 0, 0)]
        layout = lay_out(ShopIndex(shop), Schedule(operations, started.maintenance))
        layout.violations.clear()  # the other tasks are missing: the open shop has them, and counts their energy
        return layout

    def _with_marker(self, jobs: list[Job], marker: Job, **changes: Any) -> Instance:
        """The marker has a machine of its own, which keeps no holidays."""
        whole = self.instance
        last = max((period.end for period in whole.calendar), default=0)
        calendar = [*whole.calendar, Period(0, last, self._name, open=True)] if last > 0 else whole.calendar
        machines = [*whole.machines, Machine(self._name)]
        return changed_copy(whole, machines=machines, jobs=[*jobs, marker], calendar=calendar, **changes)

    def _last_end(self, machine: str) -> int:
        return max((run.end for run, _ in self._layout.runs_on[machine]), default=0)

    def _free_from(self, machine: str) -> int:
        return max([self._now, self._last_end(machine), *(task.end for task in self._layout.services_on[machine])])

    def _idle_until(self, machine: str, time: int) -> int:
        """Since its last operation."""
        since, work = self._last_end(machine), self.index.availability[machine].work
        tasks = self._layout.services_on[machine]
        served = sum(work.open_between(max(task.start, since), min(task.end, time)) for task in tasks)
        return work.open_between(since, time) - served

    def _open_shop(self, tasks: list[Maintenance]) -> TickShop:
        whole, makespan, scale = self.instance, self._figures.makespan, self._scale
        jobs = [self._rest_of(job) for job in whole.jobs if self._done[job.name] < len(job.operations)]
        finished = [job for job in whole.jobs if job.due is not None and self._done[job.name] == len(job.operations)]
        marker = Job(
            self._name,
            [Operation([Mode(self._name, 0)])],
            release=makespan,
            due=makespan if finished else None,
            weight=scale.weight_step / WEIGHT_UNITS,
        )
        shop = TickShop(
            self._with_marker(jobs, marker, maintenance=tasks, setups=self._setups(jobs)), scale, self._past(jobs)
        )
        # The marker weighs one tick, so it is late by as many as the finished jobs. A due date might not hold them.
        shop.due[-1] -= sum(map(self._tardiness_of, finished)) // (scale.time_step * scale.weight_step)
        return shop

    def _tardiness_of(self, job: Job) -> int:
        end = self._layout.runs[job.name, len(job.operations)].end
        return weight_units(job.weight) * max(0, end - time_units(job.due or 0))

    def _rest_of(self, job: Job) -> Job:
        if not (done := self._done[job.name]):
            return job
        return replace(
            job, operations=job.operations[done:], release=self._layout.runs[job.name, done].end / TIME_UNITS
        )

    def _require_room(self, number: int, task: Maintenance) -> None:
        earliest, latest, duration = map(time_units, (task.earliest_start, task.latest_start, task.duration))
        periods, at = self.index.availability[task.machine].for_task(earliest, latest, duration), self.index.at
        free = self._free[task.machine]
        if earliest < min(latest, free) and (start := periods.first_fit(free, duration)) > latest:
            until = f"before {at(start)}" if start < FOREVER else "at all"
            raise MaintenanceConflictError(
                f"maintenance {number} on {task.machine} must start by {at(latest)}, but started work, downtime or "
                f"closed time keeps it from starting {until}; widen its window, or remove it if it has been done"
            )

    def _setups(self, jobs: list[Job]) -> list[Setup]:
        """A machine's first setup is now the one from the family that it ran last."""
        if not self.instance.setups:
            return []
        last = {machine: runs[-1][0].family for machine, runs in self._layout.runs_on.items() if runs}
        coming = {(mode.machine, job.family_of(step)) for job in jobs for step in job.operations for mode in step.modes}
        return [
            *(setup for setup in self.instance.setups if setup.from_family is not None or setup.machine not in last),
            *(
                Setup(None, family, self._layout.index.setup(machine, last[machine], family) / TIME_UNITS, machine)
                for machine, family in sorted(coming)
                if machine in last
            ),
        ]

    def _past(self, jobs: list[Job]) -> Past:
        whole, energy = self.instance, self._figures.energy_units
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
