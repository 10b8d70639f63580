"""Chooses one schedule from a front in two stages: limits first, then the normalised weighted sum."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from numbers import Real

from hybridfjsp.choosing.limits import Deadline, Length, checked_limits
from hybridfjsp.models.basics.errors import InputError, NoScheduleError
from hybridfjsp.models.basics.numbers import as_fraction
from hybridfjsp.models.shop.instance import Instance
from hybridfjsp.models.shop.result import Result
from hybridfjsp.models.shop.schedule import Schedule
from hybridfjsp.models.shop.wording import figure, moment
from hybridfjsp.validation.completion import with_missing_figures

DEFAULT_WEIGHTS = (8 / 15, 7 / 15)  # 0.5333 and 0.4667: the mean of the paper's three experts
_TIE = 1e-12  # float noise must not decide between equal sums: the first wins


def choose(
    result: Result,
    *,
    weights: Sequence[float] | None = None,
    max_makespan: Deadline | None = None,
    max_energy: float | None = None,
    max_tardiness: Length | None = None,
) -> Result:
    """The same result, with the same front, and its recommendation made anew. Nothing is solved again.

    Schedules past a limit are set aside. Each objective is scaled to 0..1 over the rest, and the least weighted sum
    wins. `weights` are in the order of `result.objectives`; `fuzzy_weights` derives them from experts' judgments.
    The limits are given as for `solve`.

    Raises:
        InputError: An option cannot be used.
        NoScheduleError: No schedule of the front keeps the limits.
    """
    if not isinstance(result, Result):
        raise InputError("choose takes a Result; get one from solve, or from a file with read_result(path)")
    shares = checked_weights(weights)
    given = {"makespan": max_makespan, "energy": max_energy, "tardiness": max_tardiness}
    checked = checked_limits(result.instance, given, result.now or 0)
    limits = {name: float(as_fraction(limit)) for name, limit in checked.items() if limit is not None}
    front = with_missing_figures(result)
    allowed = [index for index, schedule in enumerate(front) if _keeps(schedule, limits)]
    if not allowed:
        raise NoScheduleError(_why_none(result.instance, front, limits))
    best = least_weighted_sum([[getattr(front[i], name) or 0 for name in result.objectives] for i in allowed], shares)
    return replace(result, front=front, recommended_index=allowed[best])


def checked_weights(weights: Sequence[float] | None) -> tuple[float, ...]:
    if weights is None:
        return DEFAULT_WEIGHTS
    listed = list(weights) if isinstance(weights, Iterable) and not isinstance(weights, Mapping) else []
    if len(listed) != 2 or not all(map(_is_amount, listed)) or not any(listed):
        raise InputError("weights must be two numbers, one for each objective, not negative and not both 0")
    exact = [as_fraction(float(weight)) for weight in listed]
    return tuple(float(weight / sum(exact)) for weight in exact)


def least_weighted_sum(points: Sequence[Sequence[float]], weights: Sequence[float]) -> int:
    """The index of the point whose min-max-normalised objectives have the least weighted sum."""
    sums = [0.0] * len(points)
    for values, weight in zip(zip(*points, strict=True), weights, strict=False):
        low, spread = min(values), max(values) - min(values)
        sums = [total + weight * (value - low) / (spread or 1) for total, value in zip(sums, values, strict=True)]
    least = min(sums)
    return next(index for index, total in enumerate(sums) if total <= least + _TIE)


def _is_amount(value: object) -> bool:
    return isinstance(value, Real) and 0 <= float(value) < math.inf


def _keeps(schedule: Schedule, limits: Mapping[str, float]) -> bool:
    return all(getattr(schedule, name) <= limit for name, limit in limits.items())


def _why_none(instance: Instance, front: Sequence[Schedule], limits: Mapping[str, float]) -> str:
    """Applies the limits in turn, and names the first that leaves nothing."""

    def text(name: str, value: float) -> str:
        return moment(instance, value) if name == "makespan" else figure(instance, name, value)

    kept: list[str] = []
    for name, limit in limits.items():
        least = min(getattr(schedule, name) for schedule in front)
        if least > limit:
            break
        front = [schedule for schedule in front if _keeps(schedule, {name: limit})]
        kept.append(f"{'an end' if instance.clock and name == 'makespan' else name} up to {text(name, limit)}")
    among = f" with {' and '.join(kept)}" if kept else ""
    best = "the earliest end" if instance.clock and name == "makespan" else f"the least {name}"
    return (
        f"{best} on the front{among} is {text(name, least)}, past the limit of {text(name, limit)}; "
        "raise the limit, or solve again with it"
    )
