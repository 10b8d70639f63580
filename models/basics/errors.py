"""What goes wrong with users' input, and how it is told."""

import difflib
import re
import warnings
from collections.abc import Iterable
from typing import NamedTuple

KeyPath = tuple[str | int, ...]

MOST_PROBLEMS = 1000  # readers stop looking after so many
MOST_SHOWN = 40

_MOST_REPEATS = 3
_LEADING_VALUE = re.compile(r'^(?:"[^"]*"|-?[\d.]+) ')


class Problem(NamedTuple):
    """One fault. `path` holds its JSON keys, so that a reader can translate `place` into a cell or a line."""

    place: str
    message: str
    path: KeyPath = ()

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


class InputError(ValueError):
    """Input that cannot be used. The message names the file, and each fault with its place and its mend."""

    def __init__(self, problems: str | Iterable[Problem], source: str = "") -> None:
        self.problems = (Problem("", problems),) if isinstance(problems, str) else tuple(problems)
        self.source = source
        super().__init__(self.problems, source)

    def __str__(self) -> str:
        prefix = f"{self.source}: " if self.source else ""
        told = _without_repeats(self.problems)
        if len(told) == 1:
            return f"{prefix}{told[0]}"
        lines = [f"{prefix}{len(told)} problems", *(f"  {problem}" for problem in told[:MOST_SHOWN])]
        if len(told) > MOST_SHOWN:
            lines.append(f"  and {len(told) - MOST_SHOWN} more")
        return "\n".join(lines)


def _without_repeats(problems: tuple[Problem, ...]) -> list[Problem]:
    """One mistake that is made in many places is told once, at the first of them."""
    alike: dict[object, list[int]] = {}
    for index, (_, message, path) in enumerate(problems):
        keys = path[:2] if path[:1] == ("transport",) else tuple(key for key in path if isinstance(key, str))
        alike.setdefault((keys, _LEADING_VALUE.sub("", message)), []).append(index)
    told = dict(enumerate(problems))
    for first, *others in alike.values():
        if len(others) >= _MOST_REPEATS:
            count = f"{'at least ' * (len(problems) >= MOST_PROBLEMS)}{len(others):,}"
            places = [told.pop(index).place for index in others]
            repeats = f"likewise in {count} more places" + f", up to {places[-1]}" * bool(places[-1])
            told[first] = told[first]._replace(message=f"{told[first].message} ({repeats})")
    return list(told.values())


class InputWarning(UserWarning):
    """Input that was used, but perhaps not as its owner meant."""


class NoScheduleError(LookupError):
    """A schedule was asked of a result that holds none."""


def warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=3)


def quoted(text: object) -> str:
    """Users' text for a message: in quotes, and cut short."""
    shown = str(text)
    return f'"{shown}"' if len(shown) <= 60 else f'"{shown[:57]}..."'


def suggestion(unknown: object, known: Iterable[str]) -> str:
    """The mend for a name that is not known: the nearest one, or else the choices."""
    names = {name.casefold(): name for name in known}
    nearest = difflib.get_close_matches(str(unknown)[:100].casefold(), list(names)[:5000], n=1)
    if nearest:
        return f"did you mean {quoted(names[nearest[0]])}?"
    if not names:
        return "none is defined, so define it or remove this"
    shown = [quoted(name) for name in list(names.values())[:12]]
    return f"use one of {', '.join(shown)}{', ...' if len(names) > len(shown) else ''}"
