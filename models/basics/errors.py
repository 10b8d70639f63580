"""What goes wrong with users' input, and how it is told."""

import difflib
import warnings
from collections.abc import Iterable
from typing import NamedTuple

KeyPath = tuple[str | int, ...]

_MOST_SHOWN = 40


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
        if len(self.problems) == 1:
            return f"{prefix}{self.problems[0]}"
        lines = [f"{prefix}{len(self.problems)} problems", *(f"  {p}" for p in self.problems[:_MOST_SHOWN])]
        if len(self.problems) > _MOST_SHOWN:
            lines.append(f"  and {len(self.problems) - _MOST_SHOWN} more")
        return "\n".join(lines)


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
