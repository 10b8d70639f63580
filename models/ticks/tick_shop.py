"""A shop as the solvers see it: arrays of integer ticks."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, partial
from graphlib import TopologicalSorter
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hybridfjsp.models.basics.errors import InputError
from hybridfjsp.models.basics.limits import MAX_ENERGY_TICKS, MAX_NUMBER, MAX_SETUP_CELLS
from hybridfjsp.models.calendar.open_time import ALWAYS, OpenTime
from hybridfjsp.models.shop.availability import Availability
from hybridfjsp.models.shop.instance import Instance, availability_with, can_run
from hybridfjsp.models.shop.links import feeders
from hybridfjsp.models.shop.parts import NOTHING, WHEN_CLOSED, Mode, Needs, Operation
from hybridfjsp.models.ticks.links import OUTSIDE, Fleet, Legs, Links, Pools, Trips
from hybridfjsp.models.ticks.scale import NEVER, Ints, Scale

__all__ = ["FIT", "NEVER", "NO_FAMILY", "PAUSE", "RUN_ON", "Decisions", "Ints", "Past", "Scale", "TickShop"]

FIT, PAUSE, RUN_ON = range(3)  # in the order of WHEN_CLOSED
NO_FAMILY = 0  # what precedes a machine's first operation
_UNNAMED_FAMILY = 1  # all families that no setup names behave alike

_AvailabilityWith = Callable[[str, Needs], Availability]  # of a machine with some resources


class Decisions(NamedTuple):
    """What another schedule says about this shop's operations and tasks: -1 wherever it says nothing usable."""

    mode: Ints
    start: Ints
    task_start: Ints
    trips: Trips | None = None


@dataclass(frozen=True)
class Past:
    """What work that has already started leaves behind, in ticks.

    By job: `place`, the row of `travel` that its first trip takes. By machine: `ready`, before which it begins
    nothing, and `standby`, the idle time that it is charged from before then if it works again; a machine with -1 is
    still switched off. The last job stands for the started work itself, and so starts at its release.
    """

    place: Ints
    ready: Ints
    standby: Ints
    energy: int
    outside: Sequence[tuple[int, int, int]] | None = None  # the target, place and ready of all legs from OUTSIDE
    vehicles: Sequence[tuple[int, int]] | None = None  # each one's place, and when it is free there


class TickShop:
    """Operations are numbered job by job, and modes operation by operation, grouped by machine.

    `x_first[i]:x_first[i + 1]` is the range of things that belong to x number i. Modes that a pin rules out, or that
    their machine is never open long enough for, are left out. No idle time counts before a machine is `ready`, whatever
    the idle policy.

    By operation: it starts from `not_before` on, and exactly at `pinned_start` unless that is -1. Its workpiece leaves
    after its `wait`, and its `own_setup` is added to the changeover. A job is complete after its last wait.

    `links` is None in a shop without assembly, needs and vehicles, and its `fleet` in one without vehicles. With needs,
    work gets on in its `mode_availability` and setups in their machine's `setup_availability`.
    """

    def __init__(self, instance: Instance, scale: Scale | None = None, past: Past | None = None) -> None:
        self.past = past
        self.instance = instance
        self.scale = scale or Scale.of(instance)
        self.machine_index = {machine.name: index for index, machine in enumerate(instance.machines)}
        self.machine_count = len(instance.machines)
        self.job_count = len(instance.jobs)
        self.operation_count = instance.operation_count
        self.task_count = len(instance.maintenance)
        self.idle_power = self.scale.power_ticks(machine.idle_power for machine in instance.machines)
        self.base_power, self.transport_power = map(
            int, self.scale.power_ticks([instance.base_power, instance.transport.power])
        )
        self.ready: Ints = past.ready if past else np.zeros(self.machine_count, np.int64)
        in_steps = cache(partial(Availability.in_steps, step=self.scale.time_step))
        available = cache(lambda machine, needs: in_steps(availability_with(instance, machine, needs)))
        self._read_availability(available)
        self._read_jobs()
        self._read_steps()
        self._read_modes(available)
        self._read_transport()
        self._read_maintenance(available)
        self._read_setups()
        self.origin: Ints = past.place.copy() if past else np.full(self.job_count, self.machine_count)
        self.links = self._read_links()
        self.fleet = self.links.fleet if self.links else None
        self.horizon = self._horizon()
        self._require_exact_arithmetic()
        self.mode_energy = self.mode_time * self.mode_power
        self.fixed_energy = int(self.task_duration @ self.task_power) + (past.energy if past else 0)
        self.bookings: Decisions | None = None  # starts at which the pinned work is known to fit; see `cp/pins`
        self.standby: Ints = past.standby if past else np.full(self.machine_count, -1)

    def _read_availability(self, available: _AvailabilityWith) -> None:
        shop = self.instance
        self.availability: list[Availability] = [available(name, NOTHING) for name in self.machine_index]
        self.setup_availability: list[Availability] = [available(m.name, m.setup_needs) for m in shop.machines]
        owners = [*self.availability, *(availability_with(shop, resource.name) for resource in shop.resources)]
        self.has_calendar = any(owner.work != ALWAYS for owner in owners)

    def _read_jobs(self) -> None:
        jobs = self.instance.jobs
        lengths = [len(job.operations) for job in jobs]
        self.job_first: Ints = np.cumsum([0, *lengths])
        self.operation_job: Ints = np.repeat(np.arange(len(jobs)), lengths)
        self.release = self.scale.time_ticks(job.release for job in jobs)
        self.due = self.scale.time_ticks(job.due or 0 for job in jobs)
        self.due[[job.due is None for job in jobs]] = NEVER
        self.weight = self.scale.weight_ticks(job.weight * (job.due is not None) for job in jobs)

    def _read_steps(self) -> None:
        steps, ticks = [step for job in self.instance.jobs for step in job.operations], self.scale.time_ticks
        self.wait, self.own_setup = ticks(step.wait for step in steps), ticks(step.setup for step in steps)
        starts = [step.pin and step.pin.start for step in steps]
        is_pinned = np.array([start is not None for start in starts])
        self.pinned_start: Ints = np.where(is_pinned, ticks(start or 0 for start in starts), -1)
        if (early := np.flatnonzero(is_pinned & (self.pinned_start < 0))).size:
            job = self.instance.jobs[index := self.operation_job[early[0]]]
            raise InputError(
                f"{job.name} operation {job.step_name(early[0] - self.job_first[index] + 1)} is pinned to a start "
                "before the plan begins; remove the pin, or enter the operation as progress"
            )
        self.not_before: Ints = np.maximum(ticks(step.release for step in steps), self.pinned_start)
        self.has_pinned_starts = bool(is_pinned.any())
        self.last_operation: Ints = self.job_first[1:] - 1

    def _usable_modes(self, step: Operation) -> Sequence[Mode]:
        modes = list(filter(step.pin.allows, step.modes)) if step.pin else step.modes
        return [mode for mode in modes if can_run(self.instance, step, mode)] if self.has_calendar else modes

    def _read_modes(self, available: _AvailabilityWith) -> None:
        shop = self.instance
        operations = [operation for job in shop.jobs for operation in job.operations]
        usable = [self._usable_modes(step) for step in operations]
        self.modes: list[Mode] = [
            mode for modes in usable for mode in sorted(modes, key=lambda mode: self.machine_index[mode.machine])
        ]
        counts = [len(modes) for modes in usable]
        self.mode_first: Ints = np.cumsum([0, *counts])
        self.mode_operation: Ints = np.repeat(np.arange(len(operations)), counts)
        self.mode_machine: Ints = np.array([self.machine_index[mode.machine] for mode in self.modes], np.int64)
        self.mode_time = self.scale.time_ticks(mode.time for mode in self.modes)
        self.mode_power = self.scale.power_ticks(mode.power for mode in self.modes)
        self._needs: list[Needs] = []
        self.mode_availability = [self.availability[machine] for machine in self.mode_machine.tolist()]
        if shop.resources:
            self._needs = [operations[n].needs_in(m) for n, m in zip(self.mode_operation, self.modes, strict=True)]
            self.mode_availability = list(map(available, (mode.machine for mode in self.modes), self._needs))
        by_machine = np.array([WHEN_CLOSED.index(m.when_closed or shop.when_closed) for m in shop.machines])
        own = np.array([WHEN_CLOSED.index(step.when_closed) if step.when_closed else -1 for step in operations])
        own = own[self.mode_operation]
        self.mode_rule: Ints = np.where(own < 0, by_machine[self.mode_machine], own)

    def _read_transport(self) -> None:
        """Row `machine_count` of `travel` holds the trips from the origin."""
        transport = self.instance.transport
        self.travel: Ints = np.zeros((self.machine_count + 1, self.machine_count), np.int64)
        for row, source in enumerate([*self.machine_index, transport.origin]):
            if source in transport.times:
                self.travel[row] = self.scale.time_ticks(transport.time(source, name) for name in self.machine_index)

    def _read_maintenance(self, available: _AvailabilityWith) -> None:
        """A task lies within one period of its `task_periods`. Fixed downtime is part of `availability` too."""
        tasks = self.instance.maintenance
        self.task_machine: Ints = np.array([self.machine_index[task.machine] for task in tasks], np.int64)
        self.task_earliest = self.scale.time_ticks(task.earliest_start for task in tasks)
        self.task_latest = self.scale.time_ticks(task.latest_start for task in tasks)
        self.task_duration = self.scale.time_ticks(task.duration for task in tasks)
        self.task_power = self.scale.power_ticks(task.power for task in tasks)
        self.task_is_fixed = self.task_earliest == self.task_latest
        windows = zip(tasks, np.c_[self.task_earliest, self.task_latest, self.task_duration].tolist(), strict=True)
        self.task_periods: list[OpenTime] = [available(t.machine, t.needs).for_task(*window) for t, window in windows]

    def _read_setups(self) -> None:
        """`setup_time[setup_table[machine], before, after]`. Machines with no setups of their own share table 0.

        Before a machine's first operation comes its `first_family`. `has_setups` counts `own_setup` too.
        """
        names = [job.family_of(operation) for job in self.instance.jobs for operation in job.operations]
        rank = {name: index for index, name in enumerate(sorted(set(names)))}
        used = {None, *names, *(machine.family for machine in self.instance.machines)}
        setups = [setup for setup in self.instance.setups if {setup.from_family, setup.to_family} <= used]
        named = sorted({name for s in setups for name in (s.from_family, s.to_family) if name is not None})
        family: dict[str | None, int] = {None: NO_FAMILY} | {name: i for i, name in enumerate(named, 2)}
        own = dict.fromkeys(setup.machine for setup in setups if setup.machine is not None)
        table: dict[str | None, int] = {None: 0} | {name: index for index, name in enumerate(own, 1)}
        size = len(named) + 2
        if len(table) * size * size > MAX_SETUP_CELLS:
            raise InputError(
                f"setups between {len(named):,} families on {len(table):,} machines are past the limit of "
                f"{MAX_SETUP_CELLS:,} combinations; merge families that need no setup between them"
            )
        self.family: Ints = np.array([family.get(name, _UNNAMED_FAMILY) for name in names], np.int64)
        first = (family.get(machine.family, _UNNAMED_FAMILY) for machine in self.instance.machines)
        self.first_family: Ints = np.fromiter(first, np.int64)
        self.family_rank: Ints = np.array([rank[name] for name in names], np.int64)
        if self.own_setup.any():  # then the order within a family matters too
            order = sorted(range(len(names)), key=lambda step: (names[step], self.operation_labels[step]))
            self.family_rank = np.argsort(order)
        self.setup_table: Ints = np.array([table.get(name, 0) for name in self.machine_index], np.int64)
        self.setup_time: Ints = np.zeros((len(table), size, size), np.int64)
        setups.sort(key=lambda setup: setup.machine is not None)  # a machine's own setup wins
        for setup, time in zip(setups, self.scale.time_ticks(setup.time for setup in setups), strict=True):
            tables = slice(None) if setup.machine is None else table[setup.machine]
            self.setup_time[tables, family[setup.from_family], family[setup.to_family]] = time
        self.has_setups = bool(self.setup_time.any() or self.own_setup.any())

    def _read_links(self) -> Links | None:
        """Gives `travel` a last row for nowhere, which is the `origin` of a job that begins with an assembly."""
        shop, fed, past, nowhere = self.instance, feeders(self.instance.jobs), self.past, self.machine_count + 1
        pools = Pools.of(
            {resource.name: resource.capacity for resource in shop.resources},
            self._needs,
            (machine.setup_needs if self.has_setups else NOTHING for machine in shop.machines),
            (task.needs for task in shop.maintenance),
        )
        if not (fed or len(pools.sets) > 1 or shop.transport.vehicles or (past and past.outside is not None)):
            return None
        self.travel = np.vstack([self.travel, np.zeros(self.machine_count, np.int64)])
        store = self.machine_index.get(shop.transport.origin or "", self.machine_count)
        store = nowhere if shop.transport.origin is None else store
        self.origin[self.origin == self.machine_count] = store
        firsts = self.job_first[:-1].tolist()
        self.not_before[firsts] = np.maximum(self.not_before[firsts], self.release)
        self.origin[[(job.name, 1) in fed for job in shop.jobs]] = nowhere
        outside = past.outside if past else None
        if outside is None:
            begins = zip(shop.jobs, firsts, self.origin.tolist(), self.release.tolist(), strict=True)
            outside = [(first, place, ready) for job, first, place, ready in begins if (job.name, 1) not in fed]
        number = {label: operation for operation, label in enumerate(self.operation_labels)}
        rows = [
            *((operation, operation - 1, nowhere, 0) for route in self.routes for operation in route[1:]),
            *((target, OUTSIDE, store if at == self.machine_count else at, ready) for target, at, ready in outside),
            *((number[label], number[source], nowhere, 0) for label, sources in fed.items() for source in sources),
        ]
        pools = pools._replace(of_mode=pools.of_mode if self._needs else np.zeros(len(self.modes), np.int64))
        return Links(Legs.of(rows, self.operation_count), pools, self._read_fleet(store, nowhere))

    def _read_fleet(self, store: int, nowhere: int) -> Fleet | None:
        transport = self.instance.transport
        if not transport.vehicles:
            return None
        empty = np.zeros((nowhere + 1, nowhere + 1), np.int64)
        empty[:, : self.machine_count] = self.travel
        back = (transport.time(name, transport.origin or "") for name in self.machine_index)
        empty[: self.machine_count, self.machine_count] = self.scale.time_ticks(back)
        stands = (self.past and self.past.vehicles) or [(store, 0)] * transport.vehicles
        place, free = np.array(stands, np.int64).T.copy()
        (power,) = self.scale.power_ticks([transport.power if transport.empty_power is None else transport.empty_power])
        return Fleet(np.where(place == self.machine_count, store, place), free, empty, int(power), nowhere)

    def _horizon(self) -> int:
        """Some schedule for every point of the front ends by this time, and so does any that waits for nothing.

        After the last release, maintenance and holiday, a stretch in which nothing runs, travels or is set up can be
        cut out at no cost: any stretch without shifts, and a whole week with them.
        """
        setup, trip = int(self.setup_time.max()) if self.has_setups else 0, int(self.travel.max())
        shared = [*self.setup_availability, *self.mode_availability] if self.instance.resources else []
        hours = [each.work for each in {id(each): each for each in (*self.availability, *shared)}.values()]
        regular: Ints = np.array([each.regular_from for each in hours], np.int64)
        times: list[Ints] = [self.release, self.not_before, self.ready, self.task_latest + self.task_duration, regular]
        trips = np.full(self.operation_count, trip)
        if self.links:
            times += [self.links.legs.ready, *([self.fleet.free] if self.fleet else [])]
            trips = np.diff(self.links.legs.first) * (trip + (int(self.fleet.empty.max()) if self.fleet else 0))
        settled = int(np.concatenate(times).max())
        setups, away = setup + self.own_setup[self.mode_operation], (trips + self.wait)[self.mode_operation]
        # With setups, an operation of time 0 may have to follow the one before it by a tick to keep its place.
        span = np.maximum(self.mode_time + setups, self.has_setups)
        if self.scale.time(settled + self._sum_of_longest(span + away)) > MAX_NUMBER:
            raise InputError(f"the times add up to more than the limit of {MAX_NUMBER:,}; use a larger unit of time")
        week = max(each.cycle for each in hours)
        pausing = (self.mode_time + setups) * (self.mode_rule == PAUSE)
        weeks = self._weeks_to_get(np.where(self.mode_rule == RUN_ON, setups, pausing))
        if float(weeks.max()) * week >= MAX_ENERGY_TICKS:
            raise InputError("an operation would pause for longer than can be counted; lengthen its machine's shifts")
        return settled + self._sum_of_longest(span + away + week * (weeks + 1 + (away > 0)))

    def _weeks_to_get(self, open_time: Ints) -> Ints:
        """By mode: the most weeks that pass while it gets this much open time."""

        def in_hours(calendars: list[Availability], rows: Ints, more: int) -> Ints:
            a_week = np.array([each.work.per_cycle for each in calendars])[rows]
            return np.where(a_week > 0, more - (-open_time // np.maximum(a_week, 1)), 0)

        weeks = in_hours(self.availability, self.mode_machine, 0)
        if self.instance.resources:  # a setup and its operation may each have few hours, and wait for the other's
            weeks += in_hours(self.setup_availability, self.mode_machine, 1)
            weeks += in_hours(self.mode_availability, np.arange(len(self.modes)), 1)
        return weeks

    def _sum_of_longest(self, by_mode: Ints) -> int:
        return int(sum(np.maximum.reduceat(by_mode, self.mode_first[:-1]).tolist()))

    def _require_exact_arithmetic(self) -> None:
        dearest = np.maximum.reduceat(self.mode_time.astype(float) * self.mode_power, self.mode_first[:-1])
        worst = (
            float(dearest.sum())
            + float(self.task_duration.astype(float) @ self.task_power)
            + float(self.horizon) * (float(self.idle_power.sum()) + self.base_power)
            + float(self.travel.max()) * self.operation_count * self.transport_power
            + self._most_energy_of_links()
        )
        lateness = (float(self.horizon) - self.due).clip(0) @ self.weight
        if max(worst, 8 * lateness, 64 * self.horizon) >= MAX_ENERGY_TICKS:
            raise InputError(
                "the worst-case energy or tardiness is past the limit of 62 bits in ticks; "
                "give times, powers and weights with fewer digits, or in larger units"
            )

    def _most_energy_of_links(self) -> float:
        if self.links is None:
            return 0.0
        empty = float(self.fleet.empty.max()) * self.fleet.empty_power if self.fleet else 0.0
        return len(self.links.legs.target) * (empty + float(self.travel.max()) * self.transport_power)

    @cached_property
    def has_bookings(self) -> bool:
        """Whether some work must be timed ahead of any search: pinned starts, and maintenance that shares a crew."""
        return self.has_pinned_starts or bool(self.links and self.links.pools.of_task[~self.task_is_fixed].any())

    @cached_property
    def feeding_order(self) -> Ints:
        """The operations, each after all that send it a workpiece."""
        if self.links is None:
            return np.arange(self.operation_count)
        sorter = TopologicalSorter[int](dict.fromkeys(range(self.operation_count), ()))
        for target, source in np.c_[self.links.legs.target, self.links.legs.source].tolist():
            if source != OUTSIDE:
                sorter.add(target, source)
        return np.fromiter(sorter.static_order(), np.int64)

    @cached_property
    def routes(self) -> list[range]:
        """The operations of each job."""
        return [range(first, last) for first, last in pairwise(self.job_first.tolist())]

    @cached_property
    def operation_labels(self) -> list[tuple[str, int]]:
        return [(job.name, number + 1) for job in self.instance.jobs for number in range(len(job.operations))]

    @cached_property
    def least_energy(self) -> int:
        """Of the operations, each in its most frugal mode, and of all that is fixed."""
        return int(self.least(self.mode_energy).sum()) + self.fixed_energy

    @cached_property
    def calendars_on(self) -> list[list[Availability]]:
        """By machine: its own, and each that its work or its setups share with resources."""
        known = [{id(own): own} for own in self.availability]
        if self.links:
            setting_up = list(enumerate(self.setup_availability)) * self.has_setups
            for machine, shared in (*setting_up, *zip(self.mode_machine.tolist(), self.mode_availability, strict=True)):
                known[machine][id(shared)] = shared
        return [list(each.values()) for each in known]

    def least(self, by_mode: Ints) -> Ints:
        """By operation: the least value among its modes."""
        return np.minimum.reduceat(by_mode, self.mode_first[:-1])

    def ends(self, mode: Ints, start: Ints) -> Ints:
        """By operation, pauses included."""
        time = self.mode_time[mode]
        end: Ints = start + time
        if self.has_calendar:
            pausing = np.flatnonzero(self.mode_rule[mode] == PAUSE)
            rows = np.c_[mode, start, time][pausing].tolist()
            end[pausing] = [self.mode_availability[chosen].end("pause", *run) for chosen, *run in rows]
        return end

    def leg_places(self, mode: Ints) -> tuple[Ints, Ints]:
        """Where each leg of a shop with links begins and ends."""
        assert self.links
        legs, machine = self.links.legs, self.mode_machine[mode]
        return np.where(legs.source == OUTSIDE, legs.place, machine[legs.source]), machine[legs.target]

    def completions(self, end: Ints) -> Ints:
        """By job, from the ends by operation."""
        return (end + self.wait)[self.last_operation]

    def tardiness(self, end: Ints) -> int:
        """`end` is by operation."""
        return int(np.maximum(self.completions(end) - self.due, 0) @ self.weight)

    def setup(self, machine: int, before: int | None, after: int) -> int:
        """Directly before operation `after`, where `before` is the machine's last operation, if it has had one."""
        family = self.first_family[machine] if before is None else self.family[before]
        return int(self.setup_time[self.setup_table[machine], family, self.family[after]] + self.own_setup[after])

    def modes_of(self, operation: int) -> range:
        return range(self.mode_first[operation], self.mode_first[operation + 1])

    def tasks_on(self, machine: int) -> list[int]:
        """Those with a real window; fixed downtime leaves nothing to decide."""
        tasks: list[int] = np.flatnonzero((self.task_machine == machine) & ~self.task_is_fixed).tolist()
        return tasks
