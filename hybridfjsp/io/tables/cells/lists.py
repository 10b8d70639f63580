"""Cells that list names, such as `2 Operator, Crane` or `W1; W2`. A name in double quotes is taken as it stands."""

import re
from collections.abc import Collection, Iterator

from hybridfjsp.io.tables.sheets.vocabulary import key_of

IN_QUOTES = r'"(?:[^"]|"")*+"'
_PIECE = re.compile(rf"({IN_QUOTES})|([,;+&|\n，、；]|(?<= )(?:and|und)(?= ))|.", re.DOTALL)
_SPACES = re.compile(rf"({IN_QUOTES})|[^\S\n]+")
_BRACKETED = re.compile(r"\[([^][]*)]")
_MOST_PIECES = 4  # of a name that holds separators


class Names:
    """Finds a name also in another case, with other punctuation or without its leading zeros."""

    def __init__(self, names: Collection[str]) -> None:
        self.known = names
        self._alike: dict[str, list[str]] = {}
        self._parted = [name for name in names if _has_separator(name)]
        for name in names:
            self._alike.setdefault(_look(name), []).append(name)

    def find(self, typed: str) -> str | None:
        if re.fullmatch(IN_QUOTES, typed) and unquoted(typed) in self.known:
            return unquoted(typed)
        if typed in self.known:
            return typed
        alike = self._alike.get(_look(typed) or " ", [])
        return alike[0] if len(alike) == 1 else None

    def items(self, text: str) -> Iterator[str]:
        """A known name may hold separators, as "Nuts & bolts" does."""
        if text not in self.known and (match := _BRACKETED.fullmatch(text)):
            text = match[1]
        if text not in self.known:
            text = _SPACES.sub(lambda match: match[1] or " ", text)
        cuts = [match.span() for match in _PIECE.finditer(text) if match[2]]
        begins, ends = [0, *(end for _, end in cuts)], [*(begin for begin, _ in cuts), len(text)]
        first = 0
        while first < len(begins):
            longer = reversed(range(first + 1, min(first + _MOST_PIECES, len(ends))))
            last = next((n for n in longer if self._spans(text[begins[first] : ends[n]].strip())), first)
            if item := text[begins[first] : ends[last]].strip():
                yield item
            first = last + 1

    def _spans(self, text: str) -> bool:
        """Whether the text is one name, perhaps with a count or a step beside it."""
        return any(name in text and not _has_separator(text.replace(name, "_", 1)) for name in self._parted)


def _has_separator(text: str) -> bool:
    return any(match[2] for match in _PIECE.finditer(text))


def _look(name: str) -> str:
    key = key_of(re.sub(r"(?<=\d)\W+(?=\d)", "to", name))  # 1-11 is not like 11-1
    return key.lstrip("0") or "0" if key.isdecimal() else key


def unquoted(text: str) -> str:
    return text[1:-1].replace('""', '"') if re.fullmatch(IN_QUOTES, text) else text


def in_quotes(name: str) -> str:
    return '"{}"'.format(name.replace('"', '""'))
