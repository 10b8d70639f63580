"""The order of a job's operations, from their numbers or their predecessors."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache

from hybridfjsp.io.tables.cells.notation import is_nothing
from hybridfjsp.io.tables.sheets.vocabulary import COLUMNS, key_of

_NUMBER = r"\d{1,15}(?:[.,_-]\d{1,15})*"
_NUMBER_FIRST = re.compile(rf"()({_NUMBER})([a-zA-Z]?|[.:)]?\s.*)")  # 10, 15a, 20 Turn
_NUMBER_LAST = re.compile(rf"(.{{0,60}}?)({_NUMBER})()")  # Op1, J1 Task 2


@lru_cache(4096)
def step_key(text: str) -> str:
    """One spelling for 10, 010 and 10.0."""
    whole = text.removesuffix(".0")
    return whole.lstrip("0") or "0" if whole.isdecimal() else text


def by_number(keys: Sequence[str]) -> list[str] | None:
    """None if the keys are names, whose order is that of the rows."""
    for pattern in (_NUMBER_FIRST, _NUMBER_LAST):
        matches = [match for key in keys if (match := pattern.fullmatch(key))]
        if len(matches) == len(keys) and len({key_of(match[1]) for match in matches}) == 1:
            matches.sort(key=lambda m: (tuple(map(int, re.split("[.,_-]", m[2]))), m[3] if len(m[3]) < 2 else ""))
            return [match[0] for match in matches]
    return None


def is_only_number(key: str) -> bool:
    """True for 10, Op1 and Step 2; false for "Drill 10", which is a name too."""
    match = _NUMBER_LAST.fullmatch(key)
    return bool(match and (len(word := key_of(match[1])) < 3 or word in COLUMNS["operations"]["operation"]))


def by_predecessor(before: Mapping[str, str | None]) -> list[str]:
    """The chain from the operation without a predecessor. It is short of some keys if they form no one chain."""
    follower: dict[str | None, str] = {}
    for key, typed in before.items():
        other = None if typed is None or is_nothing(typed) else step_key(typed)
        follower.setdefault(None if other in ("0", "-1") and other not in before else other, key)
    order: list[str] = []
    while (following := follower.pop(order[-1] if order else None, None)) is not None:
        order.append(following)
    return order


def comes_before(step: str, other: str) -> bool:
    return step_key(step) != step_key(other) and (by_number([step, other]) or [other])[0] == step
