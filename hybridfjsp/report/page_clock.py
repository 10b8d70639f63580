"""The shop's clock for the page's script, which must not depend on the reader's time zone or its tables."""

from bisect import bisect_left
from collections.abc import Iterator
from datetime import datetime
from functools import partial
from itertools import pairwise
from typing import Any

from hybridfjsp.models.calendar.clock import Clock

_WEEK = 7 * 24 * 3600
_MOST_WEEKS = 2600  # either way from the start


def page_clock(clock: Clock, first: float, last: float) -> dict[str, Any]:
    """`start` is in seconds as if the shop were on UTC. Summer time puts the wall's clock `ahead` by some seconds."""
    weeks = range(
        max(-_MOST_WEEKS, int(first * clock.seconds // _WEEK) - 1),
        min(_MOST_WEEKS, int(last * clock.seconds // _WEEK) + 2),
    )
    probes = [week * _WEEK for week in weeks if 1 < clock.start.year + week / 52 < datetime.max.year - 1] or [0]
    return {
        "start": (clock.start - datetime(1970, 1, 1)).total_seconds(),
        "unit": clock.seconds,
        "ahead": _ahead(clock, probes[0]),
        "changes": [(second / clock.seconds, _ahead(clock, second)) for second in _changes(clock, probes)],
    }


def _ahead(clock: Clock, second: int) -> int:
    """In whole minutes: `moment` rounds."""
    return 60 * round(((clock.moment(second / clock.seconds) - clock.start).total_seconds() - second) / 60)


def _changes(clock: Clock, probes: list[int]) -> Iterator[int]:
    """Clocks change on a whole minute of the wall, so those are searched."""
    minutes = range(probes[0] - clock.start.second, probes[-1] + 61, 60)
    for low, high in pairwise(probes):
        if (before := _ahead(clock, low)) != _ahead(clock, high):
            first, last = ((second - probes[0]) // 60 for second in (low, high))
            yield minutes[bisect_left(minutes, True, first, last + 1, key=partial(_differs, clock, before))]


def _differs(clock: Clock, ahead: int, second: int) -> bool:
    return _ahead(clock, second) != ahead
