"""A schedule as the solvers hold it, and the choice among many of them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hybridfjsp.models.shop.instance import operation_ids
from hybridfjsp.models.shop.schedule import Schedule, ScheduledMaintenance, ScheduledOperation, Trip
from hybridfjsp.models.ticks.links import NO_VEHICLE, Trips
from hybridfjsp.models.ticks.tick_shop import NEVER, Ints, TickShop

MAKESPAN, ENERGY, TARDINESS = range(3)
OBJECTIVES = ("makespan", "energy", "tardiness")

Values = tuple[int, int, int]  # in ticks, in the order of OBJECTIVES
NO_LIMITS: Values = (NEVER, NEVER, NEVER)


@dataclass(frozen=True, eq=False)
class Plan:
    """Modes and starts in ticks, with the objective values that the solver claims for them."""

    mode: Ints
    start: Ints
    task_start: Ints
    makespan: int
    energy: int
    tardiness: int
    trips: Trips | None = None

    @property
    def values(self) -> Values:
        return self.makespan, self.energy, self.tardiness

    def to_schedule(self, shop: TickShop) -> Schedule:
        times = shop.scale.times
        modes = [shop.modes[index] for index in self.mode.tolist()]
        ends = times(shop.ends(self.mode, self.start))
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
        makespan, energy, tardiness = shop.scale.values(self.values)
        due, tours = shop.instance.has_due_dates, self._tours(shop)
        return Schedule(
            operations,
            maintenance,
            makespan=makespan,
            energy=energy,
            tardiness=tardiness if due else None,
            ids=operation_ids(shop.instance),
            trips=[trip for trip, _ in tours],
            vehicles=[vehicle for _, vehicle in tours],
        )

    def _tours(self, shop: TickShop) -> list[tuple[Trip, int]]:
        """A vehicle makes trips of no length at one moment in the order in which they are listed."""
        if self.trips is None or shop.links is None:
            return []
        (start, vehicle, turn), (source, target) = self.trips, shop.leg_places(self.mode)
        end, names = start + shop.travel[source, target], [*shop.machine_index, shop.instance.transport.origin or ""]
        tours = []
        for leg in np.lexsort((turn, end, start)).tolist():
            if vehicle[leg] != NO_VEHICLE:
                job, number = shop.operation_labels[int(shop.links.legs.target[leg])]
                leaves, arrives = shop.scale.time(start[leg]), shop.scale.time(end[leg])
                trip = Trip(job, number, names[source[leg]], names[target[leg]], leaves, arrives)
                tours.append((trip, int(vehicle[leg]) + 1))
        return tours


def is_within(values: Values, limits: Values) -> bool:
    return values[0] <= limits[0] and values[1] <= limits[1] and values[2] <= limits[2]


def with_limit(limits: Values, objective: int, limit: int) -> Values:
    makespan, energy, tardiness = (limit if index == objective else old for index, old in enumerate(limits))
    return makespan, energy, tardiness


@dataclass(frozen=True)
class Goal:
    """The one or two objectives to minimise, and the most ticks that each of all three may take."""

    objectives: tuple[int, ...] = (MAKESPAN, ENERGY)
    limits: Values = NO_LIMITS

    @cached_property
    def axes(self) -> tuple[int, int]:
        """The plane in which a search works, with energy last. A single objective is paired with one that has a
        limit, so that the search can trade the two until the limit is met."""
        pair = set(self.objectives)
        if len(pair) == 1:
            limited = [other for other in (ENERGY, TARDINESS, MAKESPAN) if other not in pair and self.has_limit(other)]
            pair.add(limited[0] if limited else ENERGY if MAKESPAN in pair else MAKESPAN)
        first, second = (objective for objective in (MAKESPAN, TARDINESS, ENERGY) if objective in pair)
        return first, second

    @property
    def limits_off_the_axes(self) -> Values:
        return with_limit(with_limit(self.limits, self.axes[0], NEVER), self.axes[1], NEVER)

    def has_limit(self, objective: int) -> bool:
        return self.limits[objective] < NEVER

    def minds(self, objective: int) -> bool:
        return objective in self.objectives or self.has_limit(objective)

    def point(self, plan: Plan) -> tuple[int, int]:
        return plan.values[self.axes[0]], plan.values[self.axes[1]]

    def allows(self, plan: Plan) -> bool:
        return is_within(plan.values, self.limits)

    def staircase(self, plans: Iterable[Plan]) -> list[Plan]:
        """The non-dominated plans along the axes, whatever the limits on those. Of equal plans the first stays."""
        limits, steps = self.limits_off_the_axes, list[Plan]()
        for plan in sorted(plans, key=lambda plan: (self.point(plan), plan.values)):
            if is_within(plan.values, limits) and (not steps or self.point(plan)[1] < self.point(steps[-1])[1]):
                steps.append(plan)
        return steps

    def front(self, plans: Iterable[Plan]) -> list[Plan]:
        """The best plans within the limits, by the first objective. With one objective, the other axis breaks ties."""
        front = self.staircase(filter(self.allows, plans))
        if self.objectives[0] == self.axes[1]:
            front.reverse()
        return front if len(self.objectives) > 1 else front[:1]

    def thinned(self, front: Sequence[Plan], size: int) -> list[Plan]:
        """Drops the plans that add least hypervolume. The two ends stay if there is room for both."""
        kept = list(front)
        points = np.array([self.point(plan) for plan in kept], float)
        while len(kept) > max(size, 2):
            steps = np.abs(np.diff(points, axis=0))
            areas = steps[1:, 0] * steps[:-1, 1] if points[0, 0] < points[-1, 0] else steps[:-1, 0] * steps[1:, 1]
            least = int(areas.argmin()) + 1
            del kept[least]
            points = np.delete(points, least, axis=0)
        return kept[:size]
