"""A schedule as the solvers hold it, and the choice among many of them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from hybridfjsp.models.schedule import Schedule, ScheduledMaintenance, ScheduledOperation
from hybridfjsp.models.ticks import NEVER, Ints, TickShop

MAKESPAN, ENERGY = 0, 1
OBJECTIVES = ("makespan", "energy")


@dataclass(frozen=True, eq=False)
class Plan:
    """Modes and starts in ticks, with the objective values that the solver claims for them."""

    mode: Ints
    start: Ints
    task_start: Ints
    makespan: int
    energy: int

    @property
    def values(self) -> tuple[int, int]:
        return self.makespan, self.energy

    def to_schedule(self, shop: TickShop) -> Schedule:
        times = shop.scale.times
        modes = [shop.modes[index] for index in self.mode.tolist()]
        ends = times(self.start + shop.mode_time[self.mode])
        operations = [
            ScheduledOperation(job, number, mode.machine, mode.speed, start, end)
            for (job, number), mode, start, end in zip(
                shop.operation_labels, modes, times(self.start), ends, strict=True
            )
        ]
        spans = zip(times(self.task_start), times(self.task_start + shop.task_duration), strict=True)
        maintenance = [
            ScheduledMaintenance(number, task.machine, *span)
            for number, (task, span) in enumerate(zip(shop.instance.maintenance, spans, strict=True), 1)
        ]
        makespan, energy = shop.scale.time(self.makespan), shop.scale.energy(self.energy)
        return Schedule(operations, maintenance, makespan=makespan, energy=energy)


@dataclass(frozen=True)
class Goal:
    """The one or two objectives to minimise, and the most ticks that each may take."""

    objectives: tuple[int, ...] = (MAKESPAN, ENERGY)
    limits: tuple[int, int] = (NEVER, NEVER)

    def allows(self, plan: Plan) -> bool:
        return plan.makespan <= self.limits[MAKESPAN] and plan.energy <= self.limits[ENERGY]

    def front(self, plans: Iterable[Plan]) -> list[Plan]:
        """The best plans within the limits, by the first objective. With one objective, the other breaks ties."""
        front = non_dominated(filter(self.allows, plans))
        if self.objectives[0] == ENERGY:
            front.reverse()
        return front if len(self.objectives) > 1 else front[:1]


def non_dominated(plans: Iterable[Plan]) -> list[Plan]:
    """From the fastest to the most frugal, one plan a point."""
    front: list[Plan] = []
    for plan in sorted(plans, key=lambda plan: plan.values):
        if not front or plan.energy < front[-1].energy:
            front.append(plan)
    return front


def thinned(front: Sequence[Plan], size: int) -> list[Plan]:
    """Drops the plans that add least hypervolume. The two ends stay if there is room for both."""
    kept = list(front)
    points = np.array([plan.values for plan in kept], float)
    while len(kept) > max(size, 2):
        steps = np.abs(np.diff(points, axis=0))
        areas = steps[1:, 0] * steps[:-1, 1] if points[0, 0] < points[-1, 0] else steps[:-1, 0] * steps[1:, 1]
        least = int(areas.argmin()) + 1
        del kept[least]
        points = np.delete(points, least, axis=0)
    return kept[:size]
