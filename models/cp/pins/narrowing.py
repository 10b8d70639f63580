"""Cuts a conflict down to what it needs."""

from collections.abc import Callable
from contextlib import suppress


def needed(items: list[int], clash: Callable[[list[int]], bool]) -> list[int]:
    """Drops ever smaller runs, the last first. If time runs out, what is left still clashes."""
    size = len(items)
    with suppress(TimeoutError):
        while size:
            for first in reversed(range(0, len(items), size)):
                if clash(rest := items[:first] + items[first + size :]):
                    items = rest
            size = min(size // 2, len(items))
    return items
