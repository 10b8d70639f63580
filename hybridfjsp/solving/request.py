"""The options of `solve`, checked before any work is done."""

import math
import os
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral, Real

from hybridfjsp.models.basics.errors import InputError, quoted, suggestion
from hybridfjsp.models.shop.instance import Instance
from hybridfjsp.models.shop.schedule import Schedule
from hybridfjsp.models.ticks.plan import OBJECTIVES
from hybridfjsp.replanning.started_work import InForce
from hybridfjsp.solving.time_step import Limits

DEFAULT_SECONDS = 10.0
_MOST_SCHEDULES = 100
_ROWS_PER_RESULT = 100_000  # so that the result of a large shop is quick to check and small enough to open again
_MOST_WORKERS = 256


@dataclass(frozen=True)
class Request:
    instance: Instance
    method: str
    objectives: tuple[str, ...]
    time_limit: float | None
    iterations: int | None
    seed: int
    workers: int
    max_makespan: float | None
    max_energy: float | None
    max_tardiness: float | None
    weights: tuple[float, ...] | None
    front_size: int
    warm_start: tuple[Schedule, ...]
    in_force: InForce | None

    @property
    def limits(self) -> Limits:
        return self.max_makespan, self.max_energy, self.max_tardiness

    @property
    def minds_energy(self) -> bool:
        return self.instance.has_power and ("energy" in self.objectives or self.max_energy is not None)


def checked_objectives(objectives: str | Sequence[str] | None, instance: Instance) -> tuple[str, ...]:
    if objectives is None:
        return ("makespan", "energy") if instance.has_power else ("makespan",)
    listed = objectives.split(",") if isinstance(objectives, str) else objectives
    names = tuple(str(name).strip().lower() for name in listed)
    for name in names:
        if name not in OBJECTIVES:
            raise InputError(f"there is no objective {quoted(name)}; {suggestion(name, OBJECTIVES)}")
    if not 1 <= len(set(names)) == len(names) <= 2:
        raise InputError("give one objective, or two different ones")
    if "tardiness" in names and not instance.has_due_dates:
        raise InputError("tardiness is an objective, but no job is due; give some jobs a due date")
    return names


def checked_count(name: str, value: object, least: int = 1) -> int:
    if not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} is {value}; give a whole number, {least} or more")
    return int(value)


def checked_amount(name: str, value: object) -> float | None:
    if value is None:
        return None
    if not isinstance(value, Real) or not 0 <= float(value) < math.inf:
        raise InputError(f"{name} is {value}; give a finite number, 0 or more")
    return float(value)


def checked_time_limit(seconds: float | None, iterations: int | None) -> float | None:
    if seconds == 0:
        raise InputError("the time limit is 0; give more than 0 seconds")
    return DEFAULT_SECONDS if seconds is None and iterations is None else checked_amount("the time limit", seconds)


def checked_workers(workers: int | None) -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(_MOST_WORKERS, cores if workers is None else checked_count("workers", workers))


def checked_front_size(size: int | None, instance: Instance) -> int:
    default = max(4, min(_MOST_SCHEDULES, _ROWS_PER_RESULT // instance.operation_count))
    return default if size is None else checked_count("the front size", size)
