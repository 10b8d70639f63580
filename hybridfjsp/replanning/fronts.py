"""Fronts of finished schedules, on which moves may be an objective."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from hybridfjsp.models.shop.result import Result
from hybridfjsp.models.shop.schedule import Schedule

Point = TypeVar("Point")


def point_of(schedule: Schedule, objectives: Sequence[str]) -> tuple[float, ...]:
    return tuple(getattr(schedule, name) for name in objectives)


def staircase(schedules: Sequence[Schedule], objectives: Sequence[str]) -> list[Schedule]:
    steps: list[Schedule] = []
    for schedule in sorted(schedules, key=lambda schedule: point_of(schedule, objectives)):
        if not steps or point_of(schedule, objectives)[-1] < point_of(steps[-1], objectives)[-1]:
            steps.append(schedule)
    return steps


def thinned_around(front: Sequence[Point], recommended: Point, size: int) -> list[Point]:
    """At most `size` points, evenly spread. The one that is nearest to the recommended gives way to it."""
    own = next(place for place, point in enumerate(front) if point is recommended)
    places = np.linspace(0, len(front) - 1, min(size, len(front))).round().astype(int)
    places[np.abs(places - own).argmin()] = own
    return [front[place] for place in places.tolist()]


def with_recommended(free: Result, calm: Schedule, size: int) -> Result:
    """A front holds no point that beats another, so those that beat the calm plan, by moving more, give way to it."""
    names, point = free.objectives, point_of(calm, free.objectives)
    others = [s for s in free.front if any(a > b for a, b in zip(point_of(s, names), point, strict=True))]
    front = staircase([calm, *others], names)
    is_same = [point_of(s, names) for s in front] == [point_of(s, names) for s in free.front]
    if not (is_same and free.status == "optimal"):
        front = thinned_around(front, calm, size)
    place = next(place for place, schedule in enumerate(front) if schedule is calm)
    return replace(free, front=front, recommended_index=place, status=free.status if is_same else "feasible")
