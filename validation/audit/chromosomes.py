"""The three-layer chromosome in plain indices, and the samples that an audit feeds to a decoder."""

import random
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from graphlib import TopologicalSorter
from heapq import heappop, heappush
from itertools import product
from operator import index

from hybridfjsp.models.basics.errors import InputError
from hybridfjsp.models.shop.instance import Instance, can_run
from hybridfjsp.models.shop.links import feeders
from hybridfjsp.models.shop.parts import Job, Mode, Operation
from hybridfjsp.models.shop.schedule import Label


@dataclass(frozen=True)
class Chromosome:
    """Three layers, each as long as the shop has operations. All indices count from 0.

    Attributes:
        order: Indices into `instance.jobs`. A job's k-th appearance stands for its k-th operation.
        machines: For each operation, job by job, an index into `instance.machines`.
        speeds: For each operation, job by job, an index into its modes on that machine, as they are listed.
    """

    order: Sequence[int]
    machines: Sequence[int]
    speeds: Sequence[int]

    def __post_init__(self) -> None:
        for layer in ("order", "machines", "speeds"):
            try:
                object.__setattr__(self, layer, tuple(map(index, getattr(self, layer))))
            except TypeError:
                raise InputError(f"the chromosome's {layer} must be a list of whole numbers") from None

    def modes(self, instance: Instance) -> list[Mode]:
        """The chosen mode of each operation, job by job. Raises `InputError` if the chromosome is another shop's."""
        lengths = Counter({number: len(job.operations) for number, job in enumerate(instance.jobs)})
        if Counter(self.order) != lengths:
            raise InputError(
                "the chromosome's order must hold each job's index, from 0, once for each of its operations"
            )
        if not len(self.machines) == len(self.speeds) == instance.operation_count:
            raise InputError(f"the chromosome's machines and speeds must each hold {instance.operation_count} indices")
        names = {number: machine.name for number, machine in enumerate(instance.machines)}
        chosen, genes = [], zip(_operations(instance), self.machines, self.speeds, strict=True)
        for at, (operation, machine, speed) in enumerate(genes):
            levels = _levels(operation, names.get(machine))
            if not 0 <= speed < len(levels):
                raise InputError(
                    f"gene {at} asks for machine {machine} at speed {speed}; choose one of the operation's modes"
                )
            if operation.pin and not operation.pin.allows(levels[speed]):
                raise InputError(
                    f"gene {at} asks for {levels[speed].machine} at speed {levels[speed].speed}, but the operation is "
                    "pinned to another mode; choose that one"
                )
            if not can_run(instance, operation, levels[speed]):
                raise InputError(
                    f"gene {at} asks for {levels[speed].machine} at speed {levels[speed].speed}, but that machine is "
                    "never open for so long; choose another of the operation's modes"
                )
            chosen.append(levels[speed])
        return chosen

    def steps(self, instance: Instance) -> list[tuple[Job, int, Mode]]:
        """The operations in the chromosome's order: the job, the operation's number in it from 1, and its mode.

        One whose `after` has not all come yet is put off until directly after the last of it, with the rest of its job.
        """
        listed = listed_steps(instance, self)
        if not (fed := feeders(instance.jobs)):
            return listed
        places = {(job.name, number): at for at, (job, number, _) in enumerate(listed)}
        sorter = TopologicalSorter({at: map(places.__getitem__, _before(label, fed)) for label, at in places.items()})
        sorter.prepare()
        ready, steps = list[int](), []
        while sorter.is_active():
            for at in sorter.get_ready():
                heappush(ready, at)
            sorter.done(at := heappop(ready))
            steps.append(listed[at])
        return steps


def listed_steps(instance: Instance, chromosome: Chromosome) -> list[tuple[Job, int, Mode]]:
    """Gene by gene, with nothing put off."""
    modes = iter(chromosome.modes(instance))
    routes = [iter([(job, n + 1, next(modes)) for n in range(len(job.operations))]) for job in instance.jobs]
    return [next(routes[job]) for job in chromosome.order]


def _before(label: Label, fed: Mapping[Label, Sequence[Label]]) -> list[Label]:
    job, number = label
    return [*[(job, number - 1)] * (number > 1), *fed.get(label, ())]


def encode(instance: Instance, order: Sequence[int], modes: Sequence[Mode]) -> Chromosome:
    numbers = {machine.name: number for number, machine in enumerate(instance.machines)}
    pairs = zip(_operations(instance), modes, strict=True)
    speeds = [_levels(operation, mode.machine).index(mode) for operation, mode in pairs]
    return Chromosome(order, [numbers[mode.machine] for mode in modes], speeds)


def sample_chromosomes(instance: Instance, samples: int, seed: int) -> Iterator[Chromosome]:
    """Corner cases and random ones in turn, until the corner cases run out."""
    chance = random.Random(seed)
    corners = _corner_cases(instance)
    order = _job_by_job(instance)
    usable = [usable_modes(instance, operation) for operation in _operations(instance)]
    for number in range(samples):
        if number % 2 == 0 and (corner := next(corners, None)):
            yield corner
        else:
            modes = [chance.choice(choices) for choices in usable]
            yield encode(instance, chance.sample(order, len(order)), modes)


def _corner_cases(instance: Instance) -> Iterator[Chromosome]:
    in_turn = _job_by_job(instance)
    ranks = sorted((rank, number) for number, job in enumerate(instance.jobs) for rank in range(len(job.operations)))
    interleaved = [number for _, number in ranks]
    serviced = {task.machine for task in instance.maintenance}
    preferences: list[Callable[[Mode, str | None], object]] = [
        lambda mode, _: mode.time,
        lambda mode, _: -mode.time,
        lambda mode, _: mode.time * mode.power,
        lambda mode, _: mode.machine,  # crowds the same few machines
        lambda mode, _: (mode.machine not in serviced, -mode.time),
        lambda mode, place: -instance.transport.time(place, mode.machine),
        lambda mode, place: mode.machine != place,
    ]
    for order, preference in product((in_turn, interleaved, in_turn[::-1], interleaved[::-1]), preferences):
        yield encode(instance, order, list(_preferred_modes(instance, preference)))


def _preferred_modes(instance: Instance, preference: Callable[[Mode, str | None], object]) -> Iterator[Mode]:
    for job in instance.jobs:
        place = instance.transport.origin
        for operation in job.operations:
            modes = usable_modes(instance, operation)
            _, at = min((preference(mode, place), at) for at, mode in enumerate(modes))
            place = modes[at].machine
            yield modes[at]


def usable_modes(instance: Instance, operation: Operation) -> list[Mode]:
    allowed = filter(operation.pin.allows, operation.modes) if operation.pin else operation.modes
    return [mode for mode in allowed if can_run(instance, operation, mode)]


def before_pinned_starts(instance: Instance) -> set[Label]:
    """The operations whose start is pinned, and all that those wait for along jobs and through assembly."""
    steps = ((job.name, number, step) for job in instance.jobs for number, step in enumerate(job.operations, 1))
    left = [(job, number) for job, number, step in steps if step.pin and step.pin.start is not None]
    found, fed = set(), feeders(instance.jobs)
    while left:
        if (label := left.pop()) not in found:
            found.add(label)
            left += _before(label, fed)
    return found


def _job_by_job(instance: Instance) -> list[int]:
    return [number for number, job in enumerate(instance.jobs) for _ in job.operations]


def _operations(instance: Instance) -> list[Operation]:
    return [operation for job in instance.jobs for operation in job.operations]


def _levels(operation: Operation, machine: str | None) -> list[Mode]:
    return [mode for mode in operation.modes if mode.machine == machine]
