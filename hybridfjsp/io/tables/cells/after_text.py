"""The orders that go into another, as a planner writes them: `W1, W2`, `W1 op 20`, `W1 into 30`."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from hybridfjsp.io.tables.cells.lists import IN_QUOTES, Names, in_quotes, unquoted
from hybridfjsp.io.tables.cells.notation import is_nothing

_NAME = rf"(?>{IN_QUOTES}|.)+?"
_WORD = r"(?:operation|op|step)\b\.? ?|(?:op|step)(?=\d)"
_INTO = re.compile(rf"({_NAME})(?: into | before | ?(?:->|→) ?)(?:{_WORD})?(.+)", re.IGNORECASE | re.DOTALL)
_FROM = re.compile(rf"({_NAME}) \(?(?:{_WORD})({IN_QUOTES}|[^()]+)\)?", re.IGNORECASE | re.DOTALL)
_FROM_IN_SHORT = re.compile(r"(.*\S) ?[/:#] ?(\d+)")


class Feeder(NamedTuple):
    """All as typed. Without `step` it is the order's last, and without `into` the receiving order's first."""

    order: str
    step: str | None = None
    into: str | None = None


def parse_after(text: str, orders: Names) -> list[Feeder]:
    """Orders that are not known stay as they were typed."""
    if text not in orders.known and (is_nothing(text) or text == "0"):
        return []
    return [feeder for item in orders.items(text) for feeder in _feeders(item, orders)]


def _feeders(item: str, orders: Names) -> Iterator[Feeder]:
    into = step = None
    if _is_compound(item, orders) and (match := _INTO.fullmatch(item)):
        item, into = match[1], unquoted(match[2])
    if _is_compound(item, orders) and (match := _FROM.fullmatch(item)):
        item, step = match[1], unquoted(match[2])
    elif not orders.find(item):
        words = re.split(r"[\s/]+", item)
        if all(map(orders.find, words)):
            yield from (Feeder(orders.find(word) or word, None, into) for word in words)
            return
        if (match := _FROM_IN_SHORT.fullmatch(item)) and orders.find(match[1]):
            item, step = match[1], match[2]
    yield Feeder(orders.find(item) or unquoted(item), step, into)


def _is_compound(item: str, orders: Names) -> bool:
    return item not in orders.known and not re.fullmatch(IN_QUOTES, item)


def after_text(feeders: Sequence[Feeder], orders: Names) -> str | None:
    def written(spell: Callable[[str], str]) -> str:
        return ", ".join(
            spell(order) + (f" op {spell(step)}" if step else "") + (f" into {spell(into)}" if into else "")
            for order, step, into in feeders
        )

    return written(str if parse_after(written(str), orders) == list(feeders) else in_quotes) or None
