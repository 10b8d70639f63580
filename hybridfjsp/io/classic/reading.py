"""The classic benchmark texts, told apart by content: FJSPLIB, and job shops (JSPLIB, Taillard, Da Col and Teppan)."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple, NoReturn

from hybridfjsp.models.basics.errors import InputError, Problem, quoted, warn
from hybridfjsp.models.basics.limits import require_within_limit
from hybridfjsp.models.basics.numbers import show
from hybridfjsp.models.shop.instance import Instance
from hybridfjsp.models.shop.parts import Job, Machine, Mode, Operation, Setup, Transport

LOAD_STATION = "LU"

_NUMBER = re.compile(r"[-+]?(\d{1,30}[.,]?\d*|\.\d+)([eE][-+]?\d{1,2})?", re.ASCII)
_WHOLE_NUMBERS = re.compile(r"(?:-?[0-9]{1,30}+(?:[ \t]++|$))++")
_END_OF_JOB = [-1, -1]
_TITLE_LINES = 10
_CAPTION = re.compile(r"(nb of jobs|number of jobs|times\b|machines\b|instance\b|\+\+\+)", re.IGNORECASE)


class _Line(NamedTuple):
    number: int
    values: list[float]


class _Choice(NamedTuple):
    machine: float
    time: float
    line: int


_Route = list[list[_Choice]]


def parse_classic(text: str, name: str = "shop") -> Instance:
    lines = _numeric_lines(text)
    header = next(lines, None)
    if header is None:
        raise InputError(
            "there are only comments and titles in the file; it needs a line with the numbers of jobs and machines"
        )
    if len(header.values) not in (2, 3, 4, 6):
        _refuse(header.number, "the first line must hold the number of jobs and the number of machines")
    job_count = _count(header.values[0], header.number, "the number of jobs")
    machine_count = _count(header.values[1], header.number, "the number of machines")
    require_within_limit("operations", job_count, f"line {header.number}")
    if len(header.values) != 3:  # with three, the second may count the arcs of a precedence graph
        require_within_limit("machines", machine_count, f"line {header.number}")
    body = list(lines)
    _refuse_precedence_graph(header, body)
    require_within_limit("machines", machine_count, f"line {header.number}")
    routes, rest = _routes(header, body, job_count, machine_count)
    machines = [f"M{number + 1}" for number in range(machine_count)]
    return _with_matrices(name, machines, _jobs(routes, machines), rest)


def _refuse(line: int, message: str) -> NoReturn:
    raise InputError([Problem(f"line {line}", message)])


def _numeric_lines(text: str) -> Iterator[_Line]:
    has_begun = False
    for number, line in enumerate(text.splitlines(), 1):
        content = line.partition("#")[0].strip(" \t\x1a")
        if not content.strip() or _CAPTION.match(content):
            continue
        words = content.split()
        if not has_begun and number <= _TITLE_LINES and words[0][0].isalpha():
            warn(f"line {number}: {quoted(content.strip())} is read as a title")
            continue
        has_begun = True
        if _WHOLE_NUMBERS.fullmatch(content):  # nearly every line, and far quicker to check
            yield _Line(number, list(map(float, words)))
            continue
        for word in words:
            if not _NUMBER.fullmatch(word):
                _refuse(number, f"{quoted(word)} is not a number; a classic file holds only numbers and # comments")
            if re.search(r",\d{3}$", word):
                _refuse(number, f"the comma in {quoted(word)} may mark decimals or thousands; use a point or nothing")
        yield _Line(number, [float(word.replace(",", ".")) for word in words])


def _count(value: float, line: int, what: str) -> int:
    if value < 1 or value != int(value):
        _refuse(line, f"{what} is {show(value)}; give a whole number, 1 or more")
    return int(value)


def _refuse_precedence_graph(header: _Line, body: Sequence[_Line]) -> None:
    """Such a file begins with operations, arcs and machines, then has a line an arc and a line an operation."""
    operations, arcs = map(int, header.values[:2])
    if len(header.values) == 3 and len(body) == arcs + operations and all(len(x.values) == 2 for x in body[:arcs]):
        _refuse(
            header.number,
            "this is an assembly shop with a precedence graph, and hybridfjsp schedules jobs that are chains "
            "of operations; write each job as one chain in the FJSPLIB layout",
        )


def _routes(header: _Line, body: list[_Line], jobs: int, machines: int) -> tuple[list[_Route], list[_Line]]:
    """The jobs, and the lines after them."""

    def visits_each_once(numbers: Sequence[float]) -> bool:
        return len(numbers) == machines and sorted(numbers) in (list(range(machines)), list(range(1, machines + 1)))

    def job_shop(rows: Iterator[tuple[Sequence[float], Sequence[float], int]]) -> list[_Route]:
        return [[[_Choice(*pair, line)] for pair in zip(order, times, strict=True)] for order, times, line in rows]

    first, second = body[:jobs], body[jobs : 2 * jobs]
    if any(line.values[-2:] == _END_OF_JOB for line in first):
        _require_ended_jobs(first, jobs)
        return job_shop((x.values[:-2:2], x.values[1:-2:2], x.number) for x in first), body[jobs:]
    pairs = job_shop((x.values[::2], x.values[1::2], x.number) for x in first if len(x.values) % 2 == 0)
    if len(first) == jobs and all(len(x.values) == 2 * machines and visits_each_once(x.values[::2]) for x in first):
        flexible = _as_flexible(header, first, machines)
        if flexible and len(header.values) == 3:  # only FJSPLIB has a third number
            return flexible, body[jobs:]
        if flexible:
            warn(
                f"line {header.number}: read as a job shop, but a flexible shop fits too; for that, add a third number"
            )
        return pairs, body[jobs:]
    times_first = len(second) == jobs and all(len(x.values) == machines for x in first)
    if times_first and all(visits_each_once(x.values) for x in second):
        rows = ((order.values, times.values, times.number) for times, order in zip(first, second, strict=True))
        return job_shop(rows), body[2 * jobs :]
    try:
        return _FlexibleReader(header, body).read(jobs)
    except InputError:
        # A job shop may also skip or revisit machines; only a failed flexible reading leaves no doubt of that.
        if len(header.values) == 2 and len(pairs) == len(body) == jobs and _only_machines(pairs, machines):
            warn("the file is no flexible shop, so each line is read as a job's pairs of machine and time")
            return pairs, []
        raise


def _require_ended_jobs(lines: Sequence[_Line], jobs: int) -> None:
    """Da Col and Teppan's job shops mark the end of each job, since jobs differ in length."""
    for line in lines:
        if line.values[-2:] != _END_OF_JOB or len(line.values) % 2 or line.values == _END_OF_JOB:
            _refuse(line.number, "each job of this file must be pairs of machine and time, then -1 -1; mend this one")
    if len(lines) < jobs:
        _refuse(
            lines[-1].number, f"the file ends after job {len(lines)}; it is cut off, or the number of jobs is too high"
        )
    require_within_limit("operations", sum(len(line.values) // 2 - 1 for line in lines))


def _as_flexible(header: _Line, lines: list[_Line], machines: int) -> list[_Route]:
    """The jobs of a flexible shop with a job on each line, or none if the lines cannot be one."""
    try:
        routes, rest = _FlexibleReader(header, lines).read(len(lines))
    except InputError:
        return []
    numbers = {choice.machine for route in routes for operation in route for choice in operation}
    exist = numbers <= set(range(machines)) or numbers <= set(range(1, machines + 1))
    return routes if exist and not rest else []


def _only_machines(routes: Sequence[_Route], machines: int) -> bool:
    numbers = {choice.machine for route in routes for (choice,) in route}
    return numbers in (set(range(machines)), set(range(1, machines + 1)))


class _FlexibleReader:
    """A job may run over several lines, but the next one begins on a new line: that is what catches a wrong count."""

    def __init__(self, header: _Line, body: list[_Line]) -> None:
        self._lines = iter(body)
        self._line = header
        self._position = len(header.values)
        self._job = 0
        self._sizes: Counter[str] = Counter()

    def read(self, jobs: int) -> tuple[list[_Route], list[_Line]]:
        routes = []
        for job in range(1, jobs + 1):
            if self._position < len(self._line.values):
                _refuse(self._line.number, f"numbers are left over after job {self._job}; check the counts in this job")
            self._job = job
            routes.append([self._operation() for _ in range(self._size("operations"))])
        left_over = self._line.values[self._position :]
        return routes, [_Line(self._line.number, left_over)] * bool(left_over) + list(self._lines)

    def _operation(self) -> list[_Choice]:
        return [_Choice(self._next(), self._next(), self._line.number) for _ in range(self._size("modes"))]

    def _size(self, what: str) -> int:
        counted = "operations" if what == "operations" else "machines for an operation"
        size = _count(self._next(), self._line.number, f"the number of {counted} in job {self._job}")
        self._sizes[what] += size
        require_within_limit(what, self._sizes[what], f"line {self._line.number}")
        return size

    def _next(self) -> float:
        if self._position == len(self._line.values):
            following = next(self._lines, None)
            if following is None:
                _refuse(self._line.number, f"the file ends in job {self._job}; it is cut off, or a count is too high")
            self._line, self._position = following, 0
        self._position += 1
        return self._line.values[self._position - 1]


def _jobs(routes: Sequence[_Route], machines: Sequence[str]) -> list[Job]:
    choices = [choice for route in routes for operation in route for choice in operation]
    lowest = 0 if any(choice.machine == 0 for choice in choices) else 1
    name_of: dict[float, str] = dict(enumerate(machines, lowest))
    span = f"give {lowest} to {len(machines) - 1 + lowest}, or mend the first line"
    problems = [
        Problem(f"line {choice.line}", f"there is no machine {show(choice.machine)}; {span}")
        if choice.machine not in name_of
        else Problem(f"line {choice.line}", f"the time {show(choice.time)} is negative; give 0 or more")
        for choice in choices
        if choice.machine not in name_of or choice.time < 0
    ]
    if problems:
        raise InputError(problems)
    return [
        Job(f"J{number}", [_operation(operation, name_of) for operation in route])
        for number, route in enumerate(routes, 1)
    ]


def _operation(choices: Sequence[_Choice], name_of: dict[float, str]) -> Operation:
    levels: dict[float, int] = {}
    modes = []
    for machine, time, line in dict.fromkeys(choices):
        levels[machine] = levels.get(machine, 0) + 1
        if levels[machine] == 2:
            warn(f"line {line}: an operation has several times on {name_of[machine]}; they are read as speed levels")
        modes.append(Mode(name_of[machine], time, 0.0, str(levels[machine])))
    return Operation(modes)


def _with_matrices(name: str, machines: list[str], jobs: list[Job], rest: Sequence[_Line]) -> Instance:
    values = [value for line in rest for value in line.values]
    size, operations = len(machines), sum(len(job.operations) for job in jobs)
    transport = Transport()
    setups: list[Setup] = []
    if len(values) == 1:
        warn(f"line {rest[0].number}: the number {show(values[0])} after the last job is not used")
    elif len(values) == size * operations**2 and len(rest[0].values) not in {size, size + 1} - {operations}:
        jobs, setups = _setups(machines, jobs, values)
    elif len(values) in (size**2, (size + 1) ** 2):
        places = machines if len(values) == size**2 else [LOAD_STATION, *machines]
        cells = iter(values)
        times = {source: {target: next(cells) for target in places} for source in places}
        transport = Transport(times, origin=None if places is machines else LOAD_STATION)
    elif values:
        _refuse(
            rest[0].number,
            f"{len(values)} numbers follow the last job, but a travel matrix has {size**2} or {(size + 1) ** 2} and "
            f"setup matrices have {size * operations**2}; complete or remove them, or mend the number of jobs",
        )
    return Instance([Machine(machine) for machine in machines], jobs, transport=transport, setups=setups, name=name)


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
