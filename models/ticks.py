"""A shop as the solvers see it: arrays of integer ticks.

A time tick is the greatest common divisor of all the shop's times, a power tick that of all its powers, and an
energy tick their product.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from hybridfjsp.models.errors import InputError
from hybridfjsp.models.instance import Instance
from hybridfjsp.models.limits import MAX_ENERGY_TICKS, MAX_NUMBER, MAX_SETUP_CELLS
from hybridfjsp.models.numbers import ENERGY_UNITS, POWER_UNITS, TIME_UNITS, as_fraction, power_units, time_units
from hybridfjsp.models.parts import Mode

Ints = NDArray[np.int64]

NEVER = 2**62  # a due date or a limit that does not exist
NO_FAMILY = 0  # what precedes a machine's first operation
_UNNAMED_FAMILY = 1  # all families that no setup names behave alike


@dataclass(frozen=True)
class Scale:
    """The size of a tick, in the small units of `numbers`."""

    time_step: int
    power_step: int

    @classmethod
    def of(cls, instance: Instance) -> "Scale":
        modes = [mode for job in instance.jobs for operation in job.operations for mode in operation.modes]
        times = {
            *(mode.time for mode in modes),
            *(time for job in instance.jobs for time in (job.release, job.due or 0)),
            *(time for row in instance.transport.times.values() for time in row.values()),
            *(
                time
                for task in instance.maintenance
                for time in (task.earliest_start, task.latest_start, task.duration)
            ),
            *(setup.time for setup in instance.setups),
        }
        powers = {
            *(mode.power for mode in modes),
            *(machine.idle_power for machine in instance.machines),
            *(task.power for task in instance.maintenance),
            instance.transport.power,
            instance.base_power,
        }
        return cls(math.gcd(*map(time_units, times)) or TIME_UNITS, math.gcd(*map(power_units, powers)) or POWER_UNITS)

    def time_ticks(self, times: Iterable[float]) -> Ints:
        return _ticks(times, TIME_UNITS, self.time_step)

    def power_ticks(self, powers: Iterable[float]) -> Ints:
        return _ticks(powers, POWER_UNITS, self.power_step)

    def energy_ticks(self, units: int) -> int:
        return units // (self.time_step * self.power_step)

    def time(self, ticks: int) -> float:
        return int(ticks) * self.time_step / TIME_UNITS

    def times(self, ticks: Ints) -> list[float]:
        times: list[float] = (ticks * self.time_step / TIME_UNITS).tolist()
        return times

    def energy(self, ticks: int) -> float:
        return int(ticks) * self.time_step * self.power_step / ENERGY_UNITS

    def values(self, ticks: tuple[int, int, int]) -> tuple[float, float, float]:
        """Makespan, energy and tardiness."""
        return self.time(ticks[0]), self.energy(ticks[1]), self.time(ticks[2])

    def time_limit(self, time: float) -> int:
        """The most ticks that stay within `time`."""
        return min(NEVER, math.floor(as_fraction(time) / Fraction(self.time_step, TIME_UNITS)))

    def energy_limit(self, energy: float) -> int:
        return min(NEVER, math.floor(as_fraction(energy) / Fraction(self.time_step * self.power_step, ENERGY_UNITS)))


def _ticks(values: Iterable[float], units: int, step: int) -> Ints:
    ticks: Ints = np.rint(np.fromiter(values, float) * units).astype(np.int64) // step
    return ticks


@dataclass(frozen=True)
class Past:
    """What work that has already started leaves behind, in ticks.

    By job: `place`, the row of `travel` that its first trip takes. By machine: `standby`, the idle time that it is
    charged from before time 0 if it works again; a machine with -1 is still switched off. The last job stands for the
    started work itself, and so starts at its release.
    """

    place: Ints
    standby: Ints
    energy: int


class TickShop:
    """Operations are numbered job by job, and modes operation by operation, grouped by machine.

    `x_first[i]:x_first[i + 1]` is the range of things that belong to x number i.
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
        self._read_jobs()
        self._read_modes()
        self._read_transport()
        self._read_maintenance()
        self._read_setups()
        self.horizon = self._horizon()
        self._require_exact_arithmetic()
        self.mode_energy = self.mode_time * self.mode_power
        self.fixed_energy = int(self.task_duration @ self.task_power) + (past.energy if past else 0)
        self.origin: Ints = past.place if past else np.full(self.job_count, self.machine_count)
        self.standby: Ints = past.standby if past else np.full(self.machine_count, -1)

    def _read_jobs(self) -> None:
        jobs = self.instance.jobs
        lengths = [len(job.operations) for job in jobs]
        self.job_first: Ints = np.cumsum([0, *lengths])
        self.operation_job: Ints = np.repeat(np.arange(len(jobs)), lengths)
        self.release = self.scale.time_ticks(job.release for job in jobs)
        self.due = self.scale.time_ticks(job.due or 0 for job in jobs)
        self.due[[job.due is None for job in jobs]] = NEVER

    def _read_modes(self) -> None:
        operations = [operation for job in self.instance.jobs for operation in job.operations]
        self.modes: list[Mode] = [
            mode
            for operation in operations
            for mode in sorted(operation.modes, key=lambda mode: self.machine_index[mode.machine])
        ]
        counts = [len(operation.modes) for operation in operations]
        self.mode_first: Ints = np.cumsum([0, *counts])
        self.mode_operation: Ints = np.repeat(np.arange(len(operations)), counts)
        self.mode_machine: Ints = np.array([self.machine_index[mode.machine] for mode in self.modes], np.int64)
        self.mode_time = self.scale.time_ticks(mode.time for mode in self.modes)
        self.mode_power = self.scale.power_ticks(mode.power for mode in self.modes)

    def _read_transport(self) -> None:
        """Row `machine_count` of `travel` holds the trips from the origin."""
        transport = self.instance.transport
        self.travel: Ints = np.zeros((self.machine_count + 1, self.machine_count), np.int64)
        for row, source in enumerate([*self.machine_index, transport.origin]):
            if source in transport.times:
                self.travel[row] = self.scale.time_ticks(transport.time(source, name) for name in self.machine_index)

    def _read_maintenance(self) -> None:
        tasks = self.instance.maintenance
        self.task_machine: Ints = np.array([self.machine_index[task.machine] for task in tasks], np.int64)
        self.task_earliest = self.scale.time_ticks(task.earliest_start for task in tasks)
        self.task_latest = self.scale.time_ticks(task.latest_start for task in tasks)
        self.task_duration = self.scale.time_ticks(task.duration for task in tasks)
        self.task_power = self.scale.power_ticks(task.power for task in tasks)

    def _read_setups(self) -> None:
        """`setup_time[setup_table[machine], before, after]`. Machines with no setups of their own share table 0."""
        names = [job.family_of(operation) for job in self.instance.jobs for operation in job.operations]
        rank = {name: index for index, name in enumerate(sorted(set(names)))}
        used = {None, *names}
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
        self.family_rank: Ints = np.array([rank[name] for name in names], np.int64)
        self.setup_table: Ints = np.array([table.get(name, 0) for name in self.machine_index], np.int64)
        self.setup_time: Ints = np.zeros((len(table), size, size), np.int64)
        setups.sort(key=lambda setup: setup.machine is not None)  # a machine's own setup wins
        for setup, time in zip(setups, self.scale.time_ticks(setup.time for setup in setups), strict=True):
            tables = slice(None) if setup.machine is None else table[setup.machine]
            self.setup_time[tables, family[setup.from_family], family[setup.to_family]] = time
        self.has_setups = bool(self.setup_time.any())

    def _horizon(self) -> int:
        """Some schedule for every point of the front ends by this time.

        After the last release and maintenance, a stretch in which nothing runs, travels or is set up can be cut out
        at no cost.
        """
        longest = np.maximum.reduceat(self.mode_time, self.mode_first[:-1]).tolist()
        setup = int(self.setup_time.max()) if self.has_setups else 0
        settled = max(int(self.release.max()), int((self.task_latest + self.task_duration).max(initial=0)))
        return settled + int(sum(longest)) + self.operation_count * (int(self.travel.max()) + setup)

    def _require_exact_arithmetic(self) -> None:
        if self.scale.time(self.horizon) > MAX_NUMBER:
            raise InputError(f"the times add up to more than the limit of {MAX_NUMBER:,}; use a larger unit of time")
        dearest = np.maximum.reduceat(self.mode_time.astype(float) * self.mode_power, self.mode_first[:-1])
        worst = (
            float(dearest.sum())
            + float(self.task_duration.astype(float) @ self.task_power)
            + float(self.horizon) * (float(self.idle_power.sum()) + self.base_power)
            + float(self.travel.max()) * self.operation_count * self.transport_power
        )
        lateness = (self.horizon - self.due[self.due < NEVER].astype(float)).clip(0).sum()
        if max(worst, 8 * lateness) >= MAX_ENERGY_TICKS:
            raise InputError(
                "the worst-case energy is past the limit of 62 bits in ticks; "
                "give times and powers with fewer digits, or in larger units"
            )

    @cached_property
    def routes(self) -> list[range]:
        """The operations of each job."""
        return [range(first, last) for first, last in pairwise(self.job_first.tolist())]

    @cached_property
    def operation_labels(self) -> list[tuple[str, int]]:
        return [(job.name, number + 1) for job in self.instance.jobs for number in range(len(job.operations))]

    def tardiness(self, mode: Ints, start: Ints) -> int:
        ends = (start + self.mode_time[mode])[self.job_first[1:] - 1]
        return int(np.maximum(ends - self.due, 0).sum())

    def modes_of(self, operation: int) -> range:
        return range(self.mode_first[operation], self.mode_first[operation + 1])

    def tasks_on(self, machine: int) -> list[int]:
        tasks: list[int] = np.flatnonzero(self.task_machine == machine).tolist()
        return tasks
