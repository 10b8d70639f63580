"""What may follow the jobs of a classic text: maintenance tasks, a travel matrix or setup matrices."""

from collections.abc import Sequence
from dataclasses import replace

from hybridfjsp.io.classic.flexible import is_whole_job
from hybridfjsp.io.classic.lines import Line, refuse
from hybridfjsp.models.basics.errors import InputError, Problem, warn
from hybridfjsp.models.basics.numbers import TIME_DECIMALS, counted, is_float_noise, show
from hybridfjsp.models.shop.instance import Instance
from hybridfjsp.models.shop.parts import Job, Machine, Maintenance, Setup, Transport

LOAD_STATION = "LU"


def complete_shop(name: str, machines: list[str], jobs: list[Job], rest: Sequence[Line]) -> Instance:
    values = [value for line in rest for value in line.values]
    size, operations = len(machines), sum(len(job.operations) for job in jobs)
    transport = Transport()
    setups: list[Setup] = []
    tasks: list[Maintenance] = []
    if len(values) == 1:
        warn(f"line {rest[0].number}: the number {show(values[0])} after the last job is not used")
    elif _is_maintenance(rest, size, operations):
        tasks = _maintenance(machines, rest)
        _warn_of_other_readings(rest, operations)
    elif rest and all(map(is_whole_job, rest)) and len(rest) != size * operations:
        refuse(rest[0].number, f"more jobs follow the {len(jobs)} that the first line counts; mend the number of jobs")
    elif len(values) == size * operations**2 and _is_no_travel_matrix(rest, size, operations):
        jobs, setups = _setups(machines, jobs, values)
    elif len(values) in (size**2, (size + 1) ** 2):
        places = machines if len(values) == size**2 else [LOAD_STATION, *machines]
        cells = iter(values)
        times = {source: {target: next(cells) for target in places} for source in places}
        transport = Transport(times, origin=None if places is machines else LOAD_STATION)
    elif values:
        refuse(
            rest[0].number,
            f"{len(values)} numbers follow the last job, but a travel matrix has {size**2} or {(size + 1) ** 2}, "
            f"setup matrices have {size * operations**2}, and maintenance has a line for each machine; "
            "complete or remove them, or mend the number of jobs",
        )
    parts = [Machine(machine) for machine in machines]
    return Instance(parts, jobs, transport=transport, maintenance=tasks, setups=setups, name=name)


def _is_no_travel_matrix(rest: Sequence[Line], machines: int, operations: int) -> bool:
    return len(rest[0].values) not in {machines, machines + 1} - {operations}


def _lists_tasks(line: Line) -> bool:
    return len(line.values) == 1 + 3 * line.values[0] and line.values[0] % 1 == 0


def _is_maintenance(rest: Sequence[Line], machines: int, operations: int) -> bool:
    """By the shape of the lines, since the count of numbers may happen to fit a matrix. Faulty lines count too."""
    if len(rest) == machines and all(map(_lists_tasks, rest)):
        return True
    shape = len(rest), *{len(line.values) for line in rest}
    is_travel = shape in ((machines, machines), (machines + 1, machines + 1)) and rest[0].values[0] == 0
    if not rest or is_travel or shape in ((machines * operations, operations), (machines, operations**2)):
        return False
    return 2 * sum(_lists_tasks(line) and len(line.values) > 1 and not is_whole_job(line) for line in rest) >= len(rest)


def _maintenance(machines: list[str], lines: Sequence[Line]) -> list[Maintenance]:
    """A line is a count, then the duration, left and right of each task. The whole task lies between the two."""
    if len(lines) != len(machines):
        refuse(
            lines[0].number,
            f"maintenance follows the jobs in {counted(len(lines), 'line')}, but the shop has "
            f"{counted(len(machines), 'machine')}; give each a line, with 0 for no tasks, or mend the first line",
        )
    tasks, problems = [], []
    for machine, line in zip(machines, lines, strict=True):
        place, (count, *numbers) = f"line {line.number}", line.values
        if not _lists_tasks(line):
            found = f"the count of maintenance tasks on {machine} is {show(count)}, and {len(numbers)} numbers follow"
            problems.append(Problem(place, f"{found}; give duration, left and right for each task"))
            continue
        for number, (duration, left, right) in enumerate(zip(*[iter(numbers)] * 3, strict=True), 1):
            task, latest = f"maintenance task {number} of {machine}", round(right - duration, 2 * TIME_DECIMALS)
            if min(duration, left) < 0:
                problems.append(Problem(place, f"{task} has a negative number; give 0 or more"))
            elif latest < left and not is_float_noise(latest, left):
                found = f"{task} takes {show(duration)}, but its window from {show(left)} to {show(right)} is shorter"
                problems.append(Problem(place, f"{found}; widen the window, or shorten the task"))
            tasks.append(Maintenance(machine, left, latest, duration))
    if problems:
        raise InputError(problems)
    return tasks


def _warn_of_other_readings(lines: Sequence[Line], operations: int) -> None:
    read = f"line {lines[0].number}: the lines from here on are read as maintenance tasks"
    if all(map(is_whole_job, lines)):
        warn(f"{read}; if they are jobs, mend the number of jobs")
    elif operations > 1 and all(len(line.values) == operations**2 for line in lines):
        warn(f"{read}; if they are setup matrices, give each row a line of its own")


def _setups(machines: list[str], jobs: list[Job], values: list[float]) -> tuple[list[Job], list[Setup]]:
    """Each operation becomes its own family. Cells for operations that cannot meet on a machine mean nothing."""
    jobs = [
        replace(job, operations=[replace(step, family=f"{job.name}.{n}") for n, step in enumerate(job.operations, 1)])
        for job in jobs
    ]
    steps = [(job.family_of(step), {mode.machine for mode in step.modes}) for job in jobs for step in job.operations]
    setups = []
    for block, machine in enumerate(machines):
        eligible = [(index, family) for index, (family, places) in enumerate(steps) if machine in places]
        for row, before in eligible:
            offset = (block * len(steps) + row) * len(steps)
            setups += [Setup(before, after, values[offset + i], machine) for i, after in eligible if i != row]
    return jobs, setups
