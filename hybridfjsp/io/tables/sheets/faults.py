"""The problems of one file, told in one go. A mistake that many rows repeat is told once."""

import re
from collections.abc import Iterator

from hybridfjsp.io.tables.sheets.sheet import listed
from hybridfjsp.models.basics.errors import InputError, Problem

_MOST_PROBLEMS = 1000
_MOST_VALUES = 10  # in one column with the same complaint; more are one mistake
_ROW = re.compile(r", row (\d+)(?=, column |$)")
_VALUE = re.compile(r'"[^"]*"|-?\d[\d.,]*')


class Faults:
    def __init__(self) -> None:
        self.problems: list[Problem] = []

    def add(self, place: str, message: str) -> None:
        self.problems.append(Problem(place, message))
        if len(self.problems) >= _MOST_PROBLEMS:
            self.finish()

    def finish(self) -> None:
        if self.problems:
            raise InputError(self._folded())

    def _folded(self) -> list[Problem]:
        problems = list(dict.fromkeys(self.problems))
        alike: dict[tuple[str, str], list[Problem]] = {}
        for problem in problems:
            complaint = _VALUE.sub("", problem.message).partition(";")[0]
            alike.setdefault((_ROW.sub(", row", problem.place), complaint), []).append(problem)
        told = {first: self._with_rows(first, others) for kin in alike.values() for first, *others in _mistakes(kin)}
        return [told[problem] for problem in problems if problem in told]

    def _with_rows(self, first: Problem, others: list[Problem]) -> Problem:
        rows = [match[1] for other in others if (match := _ROW.search(other.place))]
        stop = ", where the reading stopped" if len(self.problems) >= _MOST_PROBLEMS else ""
        return Problem(first.place, f"{first.message} (likewise in {listed('row', rows)}{stop})") if rows else first


def _mistakes(kin: list[Problem]) -> Iterator[list[Problem]]:
    by_message: dict[str, list[Problem]] = {}
    for problem in kin:
        by_message.setdefault(problem.message, []).append(problem)
    yield from [kin] if len(by_message) > _MOST_VALUES and _ROW.search(kin[0].place) else by_message.values()
