"""A shop as FJSPLIB text, with machines from 1. What the format cannot hold is left out."""

from collections.abc import Iterable, Iterator

from hybridfjsp.models.basics.numbers import show
from hybridfjsp.models.shop.instance import Instance


def to_fjsplib(instance: Instance) -> str:
    numbers = {machine.name: number for number, machine in enumerate(instance.machines, 1)}
    lines, choices = [], 0
    for job in instance.jobs:
        line: list[float] = [len(job.operations)]
        for operation in job.operations:
            times: dict[str, float] = {}
            for mode in operation.modes:
                times.setdefault(mode.machine, mode.time)
            line += [len(times), *(value for machine, time in times.items() for value in (numbers[machine], time))]
            choices += len(times)
        lines.append(line)
    header = [len(instance.jobs), len(numbers), round(choices / instance.operation_count, 2)]
    after_jobs = list(_travel_matrix(instance)) or _setup_matrices(instance) or _maintenance_lines(instance)
    return "".join(" ".join(map(show, line)) + "\n" for line in (header, *lines, *after_jobs))


def _travel_matrix(instance: Instance) -> Iterator[Iterable[float]]:
    transport = instance.transport
    if transport.times:
        places = [transport.origin] if transport.origin else []
        places += [machine.name for machine in instance.machines]
        yield from ([transport.time(source, target) for target in places] for source in places)


def _setup_matrices(instance: Instance) -> list[Iterable[float]]:
    families = [job.family_of(operation) for job in instance.jobs for operation in job.operations]
    if not instance.setups or len(instance.machines) * len(families) ** 2 > 10**7:
        return []
    times = {(setup.machine, setup.from_family, setup.to_family): setup.time for setup in instance.setups}
    return [
        [times.get((machine.name, before, after), times.get((None, before, after), 0)) for after in families]
        for machine in instance.machines
        for before in families
    ]


def _maintenance_lines(instance: Instance) -> list[Iterable[float]]:
    if not instance.maintenance:
        return []
    numbers: dict[str, list[float]] = {machine.name: [] for machine in instance.machines}
    for task in instance.maintenance:
        numbers[task.machine] += [task.duration, task.earliest_start, task.latest_start + task.duration]
    return [[len(line) // 3, *line] for line in numbers.values()]
