"""When work can start and how long it then holds its machine: all that the bound needs to know of a calendar."""

from typing import NamedTuple

import numpy as np

from hybridfjsp.models.calendar.open_time import OpenTime
from hybridfjsp.models.shop.availability import Availability
from hybridfjsp.models.ticks.tick_shop import FIT, PAUSE, RUN_ON, Ints, TickShop


class Starts(NamedTuple):
    """Rows `first[i]:last[i]` of `ranges` belong to mode i: a first and a last start, and the time to the end."""

    ranges: Ints
    first: Ints
    last: Ints


def mode_starts(shop: TickShop, modes: Ints, setup: Ints, horizon: int) -> Starts:
    """No start is missing from which one of these modes, after its `setup`, ends by the horizon."""
    calendars = list(dict.fromkeys(shop.availability))
    calendar = np.array([calendars.index(each) for each in shop.availability])[shop.mode_machine[modes]]
    time, rule = shop.mode_time[modes], shop.mode_rule[modes]
    kind = calendar * 3 + np.where(time > 0, rule, FIT)
    setup = setup * (rule == FIT)
    first, last = np.zeros((2, len(modes)), np.int64)
    found, count = [], 0
    for each in np.unique(kind).tolist():
        own = np.flatnonzero(kind == each)
        # Modes of one time and setup share their ranges.
        times, setups = (np.unique(values[own], return_inverse=True) for values in (time, setup))
        shapes, shape = np.unique(times[1] * len(setups[0]) + setups[1], return_inverse=True)
        lengths = times[0][shapes // len(setups[0]), None], setups[0][shapes % len(setups[0]), None]
        ranges = np.stack(np.broadcast_arrays(*_ranges(calendars[each // 3], each % 3, *lengths, horizon)), axis=-1)
        is_real = ranges[..., 0] <= ranges[..., 1]
        edges = count + np.cumsum([0, *is_real.sum(axis=1)])
        first[own], last[own], count = edges[shape], edges[shape + 1], edges[-1]
        found.append(ranges[is_real])
    return Starts(np.concatenate(found), first, last)


def _periods(open_time: OpenTime, horizon: int) -> Ints:
    return np.array(list(open_time.between(0, horizon)), np.int64).reshape(-1, 2).T


def _ranges(machine: Availability, rule: int, time: Ints, setup: Ints, horizon: int) -> tuple[Ints, Ints, Ints]:
    """A row for each time, in which some ranges are empty."""
    begin, end = _periods(machine.work, horizon)
    if rule == RUN_ON:
        up_from, up_until = _periods(machine.up, horizon)
        return begin, np.minimum(end - 1, up_until[np.searchsorted(up_from, begin, "right") - 1] - time), time
    if rule != PAUSE or not len(begin):
        return begin + setup, end - time, time
    # Counted in open time, the pauses change only where the start or the end passes into another period.
    passed = np.cumsum([0, *(end - begin)])
    marks = np.sort(np.hstack(np.broadcast_arrays(passed, passed - time + 1)), axis=1)
    marks = np.minimum(marks, passed[-1] - time + 1).clip(0)
    low, closed = marks[:, :-1], begin - passed[:-1]
    start = low + closed[np.searchsorted(passed[:-1], low, "right") - 1]
    finish = low + time + closed[np.searchsorted(passed[:-1], low + time) - 1]
    return start, start + np.diff(marks, axis=1) - 1, finish - start
