"""From a routing and a quantity to operations."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from hybridfjsp.models.basics.numbers import TIME_DECIMALS
from hybridfjsp.models.shop.parts import NOTHING, Machine, Mode, Needs, Operation, RoutingStep, Way

PIECE_DECIMALS = 7  # more than other times keep, since a quantity multiplies the error
WorkCentres = Mapping[str, Sequence[str]]


def work_centres(machines: Sequence[Machine]) -> dict[str, list[str]]:
    """The machines of each. A name that a machine has too stands for that machine."""
    centres: dict[str, list[str]] = {}
    for machine in machines:
        if machine.work_centre is not None:
            centres.setdefault(machine.work_centre, []).append(machine.name)
    names = {machine.name for machine in machines}
    return {centre: members for centre, members in centres.items() if centre not in names}


def operations_of(
    steps: Iterable[RoutingStep], quantity: float, centres: WorkCentres, release: float = 0
) -> list[Operation]:
    """An outside step adds to the wait of the operation before it. At the head, it counts from the job's `release`
    and holds back the first operation."""
    operations: list[Operation] = []
    lead = 0.0
    for step in steps:
        if step.ways:
            ready = round(release + lead, TIME_DECIMALS) if lead and not operations else 0
            operations.append(_operation(step, quantity, centres, ready))
        elif operations:
            operations[-1] = replace(operations[-1], wait=round(operations[-1].wait + step.wait, TIME_DECIMALS))
        else:
            lead += step.wait
    return operations


def _operation(step: RoutingStep, quantity: float, centres: WorkCentres, release: float) -> Operation:
    """An operation has one setup. What a machine needs beyond the shortest is added to its time."""
    ways: dict[tuple[str, str], Way] = {}
    for way in step.ways:
        if way.machine in centres:
            for machine in centres[way.machine]:
                ways.setdefault((machine, way.speed), way)
        else:
            ways[way.machine, way.speed] = way
    setup = min(way.setup for way in ways.values())
    modes = [Mode(machine, _time(way, quantity, setup), way.power, speed) for (machine, speed), way in ways.items()]
    operation = Operation(modes, step.name, step.family, step.when_closed, step.id, release, setup, step.wait)
    if all(way.needs is NOTHING for way in step.ways):
        return operation
    return with_needs(operation, [way.needs for way in ways.values()])


def with_needs(operation: Operation, by_mode: Sequence[Needs]) -> Operation:
    """Needs that all modes share are the operation's."""
    is_shared = all(needs == by_mode[0] for needs in by_mode)
    own = (None if is_shared else needs or None for needs in by_mode)
    modes = tuple(replace(mode, needs=needs) for mode, needs in zip(operation.modes, own, strict=True))
    return replace(operation, modes=modes, needs=by_mode[0] if is_shared else NOTHING)


def _time(way: Way, quantity: float, setup: float) -> float:
    extra = quantity * way.time_per_piece + way.setup - setup
    return round(way.time + extra, TIME_DECIMALS) if extra else way.time
