"""The size of a tick.

A time tick is the greatest common divisor of all the shop's times, and likewise for powers and weights. An energy
tick is a time tick times a power tick, and a tardiness tick a time tick times a weight tick.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from hybridfjsp.models.basics.numbers import (
    ENERGY_UNITS,
    POWER_UNITS,
    TARDINESS_UNITS,
    TIME_UNITS,
    WEIGHT_UNITS,
    as_fraction,
    power_units,
    time_units,
    weight_units,
)
from hybridfjsp.models.shop.instance import Instance, availability, availability_with

Ints = NDArray[np.int64]

NEVER = 2**62  # a due date or a limit that does not exist


@dataclass(frozen=True)
class Scale:
    """The size of a tick, in the small units of `numbers`."""

    time_step: int
    power_step: int
    weight_step: int = WEIGHT_UNITS

    @classmethod
    def of(cls, instance: Instance, more_times: Iterable[float] = ()) -> "Scale":
        """`more_times`, such as limits, must lie on the grid too."""
        owners = {*availability(instance).values(), *(availability_with(instance, r.name) for r in instance.resources)}
        marks = (mark for owner in owners for mark in owner.open.marks)
        return cls(
            math.gcd(*map(time_units, _times(instance).union(more_times)), *marks) or TIME_UNITS,
            math.gcd(*map(power_units, _powers(instance))) or POWER_UNITS,
            math.gcd(*(weight_units(job.weight) for job in instance.jobs if job.due is not None)) or WEIGHT_UNITS,
        )

    def time_ticks(self, times: Iterable[float]) -> Ints:
        return _ticks(times, TIME_UNITS, self.time_step)

    def power_ticks(self, powers: Iterable[float]) -> Ints:
        return _ticks(powers, POWER_UNITS, self.power_step)

    def weight_ticks(self, weights: Iterable[float]) -> Ints:
        return _ticks(weights, WEIGHT_UNITS, self.weight_step)

    def energy_ticks(self, units: int) -> int:
        return units // (self.time_step * self.power_step)

    def time(self, ticks: int) -> float:
        return int(ticks) * self.time_step / TIME_UNITS

    def times(self, ticks: Ints) -> list[float]:
        times: list[float] = (ticks * self.time_step / TIME_UNITS).tolist()
        return times

    def energy(self, ticks: int) -> float:
        return int(ticks) * self.time_step * self.power_step / ENERGY_UNITS

    def tardiness(self, ticks: int) -> float:
        return int(ticks) * self.time_step * self.weight_step / TARDINESS_UNITS

    def values(self, ticks: tuple[int, int, int]) -> tuple[float, float, float]:
        """Makespan, energy and tardiness."""
        return self.time(ticks[0]), self.energy(ticks[1]), self.tardiness(ticks[2])

    def time_limit(self, time: float) -> int:
        """The most ticks that stay within `time`."""
        return min(NEVER, math.floor(as_fraction(time) / Fraction(self.time_step, TIME_UNITS)))

    def tardiness_limit(self, tardiness: float) -> int:
        tick = Fraction(self.time_step * self.weight_step, TARDINESS_UNITS)
        return min(NEVER, math.floor(as_fraction(tardiness) / tick))

    def energy_limit(self, energy: float) -> int:
        return min(NEVER, math.floor(as_fraction(energy) / Fraction(self.time_step * self.power_step, ENERGY_UNITS)))


def _ticks(values: Iterable[float], units: int, step: int) -> Ints:
    ticks: Ints = np.rint(np.fromiter(values, float) * units).astype(np.int64) // step
    return ticks


def _times(instance: Instance) -> set[float]:
    steps = [step for job in instance.jobs for step in job.operations]
    return {
        *(mode.time for step in steps for mode in step.modes),
        *(time for job in instance.jobs for time in (job.release, job.due or 0)),
        *(time for step in steps for time in (step.release, step.setup, step.wait)),
        *(step.pin.start or 0 for step in steps if step.pin),
        *(time for row in instance.transport.times.values() for time in row.values()),
        *(time for task in instance.maintenance for time in (task.earliest_start, task.latest_start, task.duration)),
        *(setup.time for setup in instance.setups),
    }


def _powers(instance: Instance) -> set[float]:
    return {
        *(mode.power for job in instance.jobs for step in job.operations for mode in step.modes),
        *(machine.idle_power for machine in instance.machines),
        *(task.power for task in instance.maintenance),
        instance.transport.power,
        instance.transport.empty_power or 0,
        instance.base_power,
    }
