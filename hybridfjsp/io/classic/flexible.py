"""The jobs of FJSPLIB: a count of operations, and for each a count of pairs of machine and time."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from hybridfjsp.io.classic.lines import Choice, Line, Route, refuse, whole_count
from hybridfjsp.models.basics.limits import require_within_limit


class FlexibleReader:
    """A job may run over several lines, but the next one begins on a new line: that is what catches a wrong count."""

    def __init__(self, header: Line, body: list[Line]) -> None:
        self._lines = iter(body)
        self._line = header
        self._position = len(header.values)
        self._job = 0
        self._sizes: Counter[str] = Counter()

    def read(self, jobs: int) -> tuple[list[Route], list[Line]]:
        """The jobs, and the lines after them. Some public files end in one stray number, which is passed on."""
        routes, rest = [], []
        for job in range(1, jobs + 1):
            self._job = job
            routes.append([self._operation() for _ in range(self._size("operations"))])
            if left_over := self._line.values[self._position :]:
                rest = [Line(self._line.number, left_over), *self._lines]
                if job < jobs or len(left_over) > 1 or len(rest) > 1:
                    refuse(self._line.number, f"numbers are left over after job {job}; check the counts in this job")
        return routes, rest or list(self._lines)

    def _operation(self) -> list[Choice]:
        return [Choice(self._next(), self._next(), self._line.number) for _ in range(self._size("modes"))]

    def _size(self, what: str) -> int:
        counted = "operations" if what == "operations" else "machines for an operation"
        size = whole_count(self._next(), self._line.number, f"the number of {counted} in job {self._job}")
        self._sizes[what] += size
        require_within_limit(what, self._sizes[what], f"line {self._line.number}")
        return size

    def _next(self) -> float:
        if self._position == len(self._line.values):
            following = next(self._lines, None)
            if following is None:
                refuse(self._line.number, f"the file ends in job {self._job}; it is cut off, or a count is too high")
            self._line, self._position = following, 0
        self._position += 1
        return self._line.values[self._position - 1]


def as_flexible(header: Line, lines: list[Line], machines: int) -> list[Route]:
    """The jobs of a flexible shop with a job on each line, or none if the lines cannot be one."""
    if not all(map(is_whole_job, lines)):
        return []
    routes, _ = FlexibleReader(header, lines).read(len(lines))
    numbers = {choice.machine for route in routes for operation in route for choice in operation}
    return routes if numbers <= set(range(machines)) or numbers <= set(range(1, machines + 1)) else []


def is_whole_job(line: Line) -> bool:
    return _overrun(line) == 0


def refuse_short_job(body: Sequence[Line], jobs: int) -> None:
    """A job that lacks numbers takes them from the next line, so that reading fails later. This finds the cause."""
    for job, (line, following) in enumerate(pairwise(body[: jobs + 1]), 1):
        overrun = _overrun(line)
        if overrun and overrun > 0 and (is_whole_job(following) or job == jobs > 1):
            mend = "check the counts in this job" + ", and the number of jobs" * (job == jobs)
            refuse(line.number, f"job {job} has fewer numbers than its counts call for; {mend}")
        if overrun != 0:
            return


def _overrun(line: Line) -> int | None:
    """Positive if a job that begins on this line needs more numbers, negative if fewer; None if it is no job."""
    values, position = line.values, 1
    if values[0] < 1 or values[0] % 1:
        return None
    for _ in range(int(values[0])):
        if position >= len(values):
            return 1
        if values[position] < 1 or values[position] % 1:
            return None
        position += 1 + 2 * int(values[position])
    return position - len(values)
