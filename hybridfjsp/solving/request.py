"""The options of `solve`, checked before any work is done."""

import math
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

import numpy as np

from hybridfjsp.choosing.choice import checked_weights
from hybridfjsp.choosing.limits import checked_limits
from hybridfjsp.models.basics.errors import InputError, quoted, warn
from hybridfjsp.models.shop.instance import Instance
from hybridfjsp.models.shop.objectives import MOVES, objective_names
from hybridfjsp.models.shop.result import Result
from hybridfjsp.models.shop.schedule import Schedule
from hybridfjsp.models.ticks.plan import OBJECTIVES
from hybridfjsp.solving.earlier_plan import EarlierPlan
from hybridfjsp.solving.time_step import Limits
from hybridfjsp.solving.watching import Progress

DEFAULT_SECONDS = 10.0
NOW_IS_MISSING = 'the shop has progress, but does not say as of when; give it the setting "now"'
_MOST_SCHEDULES = 100
_ROWS_PER_RESULT = 100_000  # so that the result of a large shop is quick to check and small enough to open again
_WARM_START_ROWS = 100_000  # matching and checking them comes out of the time limit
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
    cluster: str | None
    parameters: Mapping[str, object]
    progress: Callable[[Progress], None]
    now: float | None = None
    in_force: Schedule | None = None

    @property
    def limits(self) -> Limits:
        return self.max_makespan, self.max_energy, self.max_tardiness

    @property
    def minds_energy(self) -> bool:
        return self.instance.has_power and ("energy" in self.objectives or self.max_energy is not None)


def checked_request(given: Mapping[str, Any], now: float | None = None) -> Request:
    """From all the arguments of `solve`. `now` replaces the shop's."""
    instance, iterations = given["instance"], given["iterations"]
    if not isinstance(instance, Instance):
        raise InputError("solve takes an Instance; read a file with hybridfjsp.read(path) first")
    now = instance.now if now is None else now
    if now is None and instance.progress:
        raise InputError(NOW_IS_MISSING)
    limits = checked_limits(instance, {name: given[f"max_{name}"] for name in OBJECTIVES}, now or 0)
    checked = {
        "objectives": checked_objectives(given["objectives"], instance),
        "time_limit": checked_time_limit(given["time_limit"], iterations),
        "iterations": None if iterations is None else checked_count("iterations", iterations),
        "seed": checked_count("the seed", given["seed"], least=0),
        "workers": checked_workers(given["workers"]),
        **{f"max_{name}": limit for name, limit in limits.items()},
        "warm_start": _checked_warm_start(given["warm_start"], instance),
        "now": now,
        "weights": None if given["weights"] is None else checked_weights(given["weights"]),
        "front_size": checked_front_size(given["front_size"], instance),
        "parameters": given["parameters"] or {},
        "progress": given["progress"] or (lambda _: None),
    }
    return Request(**{**given, **checked})


def _checked_warm_start(source: object, shop: Instance) -> tuple[Schedule, ...]:
    if source is None:
        return ()
    if not isinstance(source, Result | Schedule):
        raise InputError("warm_start takes a Result or a Schedule; read a file with hybridfjsp.read_result(path) first")
    front, earlier = ((source,), None) if isinstance(source, Schedule) else (source.front, source.instance)
    if not front:
        warn("the warm start holds no schedule, so the search starts afresh")
    places = np.linspace(0, len(front) - 1, min(len(front), max(2, _WARM_START_ROWS // shop.operation_count)))
    plans = [EarlierPlan(shop, front[round(place)], earlier) for place in places.tolist()]
    if plans and plans[0].in_doubt:
        warn(
            f"the warm start is not used for job {quoted(plans[0].in_doubt[0])}, whose operations have changed and "
            "cannot be told apart; give operations ids"
        )
    return tuple(plan.schedule for plan in plans)


def checked_objectives(objectives: str | Sequence[str] | None, instance: Instance) -> tuple[str, ...]:
    if objectives is None:
        usual = ("makespan", "energy") if instance.has_power else ("makespan",)
        objectives = [name for name in instance.objectives or () if name != MOVES] or usual
    names = objective_names(objectives)
    if MOVES in names:
        raise InputError("moves are counted from a plan in force, so only replan can minimise them")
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
