"""The classic benchmark texts, told apart by content: FJSPLIB, job shops and assembly shops."""

from collections.abc import Sequence

from hybridfjsp.io.classic.after_jobs import complete_shop
from hybridfjsp.io.classic.flexible import FlexibleReader, as_flexible, refuse_short_job
from hybridfjsp.io.classic.lines import Choice, Line, Route, numeric_lines, refuse, whole_count
from hybridfjsp.io.classic.operations import operations_of
from hybridfjsp.io.classic.precedence import assembly_shop, is_graph, resembles_graph
from hybridfjsp.models.basics.errors import InputError, warn
from hybridfjsp.models.basics.limits import require_within_limit
from hybridfjsp.models.shop.instance import Instance
from hybridfjsp.models.shop.parts import Job

_END_OF_JOB = [-1, -1]


def parse_classic(text: str, name: str = "shop") -> Instance:
    lines = numeric_lines(text)
    header = next(lines, None)
    if header is None:
        raise InputError(
            "there are only comments and titles in the file; it needs a line with the numbers of jobs and machines"
        )
    if len(header.values) not in (2, 3, 4, 6):
        refuse(header.number, "the first line must hold the number of jobs and the number of machines")
    require_within_limit("operations", int(header.values[0]), f"line {header.number}")
    if len(header.values) != 3:  # with three, the second may count the arcs of a precedence graph
        require_within_limit("machines", int(header.values[1]), f"line {header.number}")
    body = list(lines)
    if not is_graph(header, body):
        try:
            return _shop_of_chains(header, body, name)
        except InputError:
            if not resembles_graph(header, body):
                raise
    return assembly_shop(header, body, name)


def _shop_of_chains(header: Line, body: list[Line], name: str) -> Instance:
    job_count = whole_count(header.values[0], header.number, "the number of jobs")
    machine_count = whole_count(header.values[1], header.number, "the number of machines")
    require_within_limit("machines", machine_count, f"line {header.number}")
    machines = [f"M{number + 1}" for number in range(machine_count)]
    job_shop = _as_job_shop(header, body, job_count, machine_count)
    try:
        routes, rest = job_shop or _as_flexible_or_pairs(header, body, job_count, machine_count)
        jobs = [Job(f"J{number}", steps) for number, steps in enumerate(operations_of(routes, machines), 1)]
        return complete_shop(name, machines, jobs, rest)
    except InputError:
        if not job_shop:
            refuse_short_job(body, job_count)
        raise


def _as_job_shop(header: Line, body: list[Line], jobs: int, machines: int) -> tuple[list[Route], list[Line]] | None:
    """The jobs and the lines after them, if the layout is plainly that of a job shop."""

    def visits_each_once(numbers: Sequence[float]) -> bool:
        return len(numbers) == machines and sorted(numbers) in (list(range(machines)), list(range(1, machines + 1)))

    first, second = body[:jobs], body[jobs : 2 * jobs]
    if any(line.values[-2:] == _END_OF_JOB for line in first):
        _require_ended_jobs(first, jobs)
        return [_chain(x.values[:-2:2], x.values[1:-2:2], x.number) for x in first], body[jobs:]
    if len(first) == jobs and all(len(x.values) == 2 * machines and visits_each_once(x.values[::2]) for x in first):
        routes, rest = _pairs(first), body[jobs:]
    elif len(second) == jobs and all(
        len(times.values) == machines and visits_each_once(order.values)
        for times, order in zip(first, second, strict=True)
    ):
        routes = [_chain(order.values, times.values, times.number) for times, order in zip(first, second, strict=True)]
        rest = body[2 * jobs :]
    else:
        return None
    if as_flexible(header, first, machines):
        if len(header.values) == 3:  # only FJSPLIB has a third number
            return None
        warn(f"line {header.number}: read as a job shop, but a flexible shop fits too; for that, add a third number")
    return routes, rest


def _as_flexible_or_pairs(header: Line, body: list[Line], jobs: int, machines: int) -> tuple[list[Route], list[Line]]:
    try:
        return FlexibleReader(header, body).read(jobs)
    except InputError:
        # A job shop may also skip or revisit machines; only a failed flexible reading leaves no doubt of that.
        if len(header.values) == 2 and len(body) == jobs and all(len(line.values) % 2 == 0 for line in body):
            pairs = _pairs(body)
            if _only_machines(pairs, machines):
                warn("the file is no flexible shop, so each line is read as a job's pairs of machine and time")
                return pairs, []
        raise


def _pairs(lines: Sequence[Line]) -> list[Route]:
    return [_chain(line.values[::2], line.values[1::2], line.number) for line in lines]


def _chain(machines: Sequence[float], times: Sequence[float], line: int) -> Route:
    return [[Choice(machine, time, line)] for machine, time in zip(machines, times, strict=True)]


def _require_ended_jobs(lines: Sequence[Line], jobs: int) -> None:
    """Da Col and Teppan's job shops mark the end of each job, since jobs differ in length."""
    for line in lines:
        if line.values[-2:] != _END_OF_JOB or len(line.values) % 2 or line.values == _END_OF_JOB:
            refuse(line.number, "each job of this file must be pairs of machine and time, then -1 -1; mend this one")
    if len(lines) < jobs:
        refuse(
            lines[-1].number, f"the file ends after job {len(lines)}; it is cut off, or the number of jobs is too high"
        )
    require_within_limit("operations", sum(len(line.values) // 2 - 1 for line in lines))


def _only_machines(routes: Sequence[Route], machines: int) -> bool:
    numbers = {choice.machine for route in routes for (choice,) in route}
    return numbers in (set(range(machines)), set(range(1, machines + 1)))
