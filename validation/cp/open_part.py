"""The CP-SAT check of a schedule with a past. Facts keep no rule, so the model gets a shop of the open work alone."""

from dataclasses import replace

from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.basics.errors import InputError
from hybridfjsp.models.basics.numbers import (
    ENERGY_UNITS,
    TARDINESS_UNITS,
    TIME_UNITS,
    power_units,
    time_units,
    weight_units,
)
from hybridfjsp.models.calendar.open_time import ALWAYS
from hybridfjsp.models.shop.instance import Instance, changed_copy
from hybridfjsp.models.shop.parts import After, Job, Machine, Maintenance, Mode, Operation, Period, Transport
from hybridfjsp.models.shop.schedule import Label, Schedule, ScheduledMaintenance, ScheduledOperation
from hybridfjsp.validation.cp.check import OUT_OF_TIME, CpCheck, ample_pools
from hybridfjsp.validation.rules.layout import Layout, Leg, Run, Service
from hybridfjsp.validation.rules.rows import window_of
from hybridfjsp.validation.rules.verdict import Verdict, Violation


def check_open_part(layout: Layout, seconds: float) -> Verdict:
    """The figures are the model's, plus what the past has cost."""
    if layout.violations:
        return Verdict(tuple(layout.violations))
    if seconds <= 0:  # spares a large plant the copies
        return Verdict((), skipped=OUT_OF_TIME)
    part, budget = _OpenPart(layout), Budget(seconds)
    if misplaced := part.misplaced_tasks():
        return Verdict(misplaced)
    try:
        shops = part.shops()
    except InputError:
        return Verdict((Violation("shift", "an operation finds no open time after the work that has started"),))
    energy = part.past_energy()
    for shop in shops:
        verdict = CpCheck(shop).check(part.schedule, budget.seconds_left)
        if not verdict.valid:
            return verdict
        energy += round((verdict.energy or 0) * ENERGY_UNITS)
    tardiness = round((verdict.tardiness or 0) * TARDINESS_UNITS) + part.past_tardiness()
    is_due = layout.index.instance.has_due_dates
    return Verdict((), verdict.makespan, energy / ENERGY_UNITS, tardiness / TARDINESS_UNITS if is_due else None)


class _OpenPart:
    """Each machine is down until its past is over. One more job, on a machine of its own, ends when the past does."""

    def __init__(self, layout: Layout) -> None:
        self._layout, self._shop = layout, layout.index.instance
        self._facts = {name: [run for run, _ in runs if run.state] for name, runs in layout.runs_on.items()}
        self._past: dict[str, list[Run | Service]] = {
            name: [*facts, *(task for task in layout.services_on[name] if task.past)]
            for name, facts in self._facts.items()
        }
        self._free = {name: max([0, *(task.end for task in past)]) for name, past in self._past.items()}
        self._last = [(job, layout.runs[job.name, len(job.operations)]) for job in self._shop.jobs]
        self._services = [service for service in layout.services.values() if not service.past]
        self._down = [Maintenance(name, 0, 0, free / TIME_UNITS) for name, free in self._free.items() if free]
        families = [*(run.family for run in layout.runs.values()), *(setup.to_family for setup in self._shop.setups)]
        names = [*self._facts, *(job.name for job in self._shop.jobs), *families]
        self._stand_in = max(names, key=len) + " (past)"
        self._open: dict[str, list[Run]] = {}
        for run in (layout.runs[label] for label in layout.index.operations if not layout.runs[label].state):
            self._open.setdefault(run.job, []).append(run)
        self._arrivals: dict[Label, list[Leg]] = {}  # of workpieces that do not come from open work
        for leg in (leg for leg in layout.legs if not leg.run.state and (leg.feeder is None or leg.feeder.state)):
            self._arrivals.setdefault((leg.run.job, leg.run.number), []).append(leg)

    @property
    def schedule(self) -> Schedule:
        rows = [
            ScheduledOperation(job, number, run.machine, run.speed, run.start / TIME_UNITS, run.end / TIME_UNITS)
            for job, runs in self._open.items()
            for number, run in enumerate(runs, 1)
        ]
        spans = [(each.task.machine, each.start / TIME_UNITS, each.end / TIME_UNITS) for each in self._services]
        spans += [(task.machine, 0, task.duration) for task in self._down]
        tasks = [ScheduledMaintenance(number, *span) for number, span in enumerate(spans, 1)]
        return Schedule([*rows, ScheduledOperation(self._stand_in, 1, self._stand_in, "1", 0, 0)], tasks)

    def misplaced_tasks(self) -> tuple[Violation, ...]:
        """Whether a window reaches open time is decided in the whole shop, where the past takes none away."""
        found = []
        for service in (service for service in self._layout.services.values() if not service.fixed):
            task, start = service.task, service.start
            earliest, latest, duration = window_of(task)
            periods = self._layout.index.periods_for(task)
            if service.end != start + duration:
                found.append(Violation("duration", f"{service.label} ends at another time in the model"))
            elif start > latest or (earliest and start < earliest):
                found.append(Violation("window", f"the start of {service.label} is outside its variable's domain"))
            elif not (service.past or (start >= self._free[task.machine] and periods.holds(start, service.end))):
                found.append(Violation("overlap", f"{service.label} cannot start then in the model"))
        return tuple(found)

    def shops(self) -> list[Instance]:
        """Their energies add up. A machine that has worked is on already, which may need another idle policy."""
        shop, name, index = self._shop, self._stand_in, self._layout.index
        completion = max([0, *(run.leaves for _, run in self._last if run.state)]) / TIME_UNITS
        machines = [
            replace(machine, family=index.family_after(machine.name, facts[-1] if facts else None))
            for machine, facts in zip(shop.machines, self._facts.values(), strict=True)
        ]
        whole = changed_copy(
            shop,
            machines=[*machines, Machine(name)],
            jobs=[*(self._rest_of(job) for job in shop.jobs if job.name in self._open), _waiting(name, completion)],
            maintenance=[*(service.task for service in self._services), *self._down],
            calendar=[*shop.calendar, *[Period(0, 1, name, open=True)] * bool(shop.calendar)],
            transport=_between(shop.transport, set(self._facts)),
            resources=ample_pools(shop),
            now=None,
            progress=None,
        )
        are_on = {machine.name for machine in machines if machine.idle_power and self._facts[machine.name]}
        return _by_idle_policy(whole, are_on) if are_on and shop.idle_policy == "between_operations" else [whole]

    def _rest_of(self, job: Job) -> Job:
        def step(run: Run) -> Operation:
            pin, chosen = run.step.pin, (run.machine, run.speed)
            modes = [m for m in run.step.modes if (m.machine, m.speed) == chosen or (pin and pin.allows(m))]
            arrivals = (leg.ready + leg.trip for leg in self._arrivals.get((run.job, run.number), ()))
            earliest = max(time_units(run.step.release), self._layout.now or 0, self._free[run.machine], *arrivals)
            name, after = job.step_name(run.number), self._open_feeders(run)
            return replace(run.step, modes=modes, id=name, release=earliest / TIME_UNITS, after=after)

        runs = self._open[job.name]
        return replace(job, operations=list(map(step, runs)), release=job.release if runs[0].number == 1 else 0)

    def _open_feeders(self, run: Run) -> list[After]:
        feeders = (self._layout.runs[label] for label in self._layout.index.feeders.get((run.job, run.number), ()))
        return [After(each.job, each.number - self._open[each.job][0].number + 1) for each in feeders if not each.state]

    def past_tardiness(self) -> int:
        delays = (
            (job, run.leaves - time_units(job.due)) for job, run in self._last if run.state and job.due is not None
        )
        return sum(weight_units(job.weight) * max(0, delay) for job, delay in delays)

    def past_energy(self) -> int:
        """With the trips that bring workpieces into the open work."""
        layout = self._layout
        trips = [leg.trip for leg in layout.legs if leg.run.state]
        trips += [leg.trip for legs in self._arrivals.values() for leg in legs]
        tasks = (service.task for service in layout.services.values() if service.past)
        makespan = max(run.leaves for _, run in self._last)
        return (
            sum(run.time * run.power for run in layout.runs.values() if run.state)
            + sum(trips) * power_units(self._shop.transport.power)
            + sum(time_units(task.duration) * power_units(task.power) for task in tasks)
            + sum(
                power_units(each.idle_power) * self._past_standby(each.name, makespan) for each in self._shop.machines
            )
        )

    def _past_standby(self, machine: str, makespan: int) -> int:
        layout, policy, free = self._layout, self._shop.idle_policy, self._free[machine]
        begins = [layout.begins[run.job, run.number] for run in self._facts[machine]]
        on = min(begins, default=free) if policy == "between_operations" else 0
        off = makespan if policy == "whole_horizon" else max([0, *(run.end for run, _ in layout.runs_on[machine])])
        busy = [span for run in self._facts[machine] for span in layout.index.busy(run)]
        busy += [task[:2] for task in layout.services_on[machine] if task.past]
        spans = [(max(0, start), end) for start, end in busy if end > 0]
        gaps = ALWAYS.without(spans).between(max(0, on), min(off, free))
        return sum(layout.index.availability[machine].work.open_between(*gap) for gap in gaps)


def _waiting(name: str, completion: float) -> Job:
    return Job(name, [Operation([Mode(name, 0)], wait=completion)])


def _between(transport: Transport, machines: set[str]) -> Transport:
    rows = ((source, row) for source, row in transport.times.items() if source in machines)
    return Transport({source: {to: row[to] for to in row if to in machines} for source, row in rows}, transport.power)


def _by_idle_policy(shop: Instance, are_on: set[str]) -> list[Instance]:
    """All but the idling of the machines that are on, and then that alone."""

    def unpowered(job: Job) -> Job:
        steps = [replace(step, modes=[replace(mode, power=0) for mode in step.modes]) for step in job.operations]
        return replace(job, operations=steps)

    others = [replace(each, idle_power=0) if each.name in are_on else each for each in shop.machines]
    idling = changed_copy(
        shop,
        machines=[each if each.name in are_on else replace(each, idle_power=0) for each in shop.machines],
        jobs=list(map(unpowered, shop.jobs)),
        maintenance=[replace(task, power=0) for task in shop.maintenance],
        transport=replace(shop.transport, power=0),
        base_power=0,
        idle_policy="from_start",
    )
    return [changed_copy(shop, machines=others), idling]
