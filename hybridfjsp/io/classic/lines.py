"""A classic text as lines of numbers, and the routes that are read from them."""

import re
from collections.abc import Iterator
from typing import NamedTuple, NoReturn

from hybridfjsp.models.basics.errors import InputError, Problem, quoted, warn
from hybridfjsp.models.basics.numbers import show

_NUMBER = re.compile(r"[-+]?(\d{1,30}([.,]\d*)?|\.\d+)([eE][-+]?\d{1,2})?", re.ASCII)
_WHOLE_NUMBERS = re.compile(r"(?:-?[0-9]{1,30}+(?:[ \t]++|$))++")
_TITLE_LINES = 10
_CAPTION = re.compile(r"(nb of jobs|number of jobs|times\b|machines\b|instance\b|\+\+\+)", re.IGNORECASE)


class Line(NamedTuple):
    number: int
    values: list[float]


class Choice(NamedTuple):
    machine: float
    time: float
    line: int


Route = list[list[Choice]]


def refuse(line: int, message: str) -> NoReturn:
    raise InputError([Problem(f"line {line}", message)])


def numeric_lines(text: str) -> Iterator[Line]:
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
            yield Line(number, list(map(float, words)))
            continue
        for word in words:
            if not _NUMBER.fullmatch(word):
                refuse(number, f"{quoted(word)} is not a number; a classic file holds only numbers and # comments")
            if re.search(r",\d{3}$", word):
                refuse(number, f"the comma in {quoted(word)} may mark decimals or thousands; use a point or nothing")
        yield Line(number, [float(word.replace(",", ".")) for word in words])


def whole_count(value: float, line: int, what: str) -> int:
    if value < 1 or value != int(value):
        refuse(line, f"{what} is {show(value)}; give a whole number, 1 or more")
    return int(value)
