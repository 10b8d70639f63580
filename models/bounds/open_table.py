"""Many look-ups in many open times at once, for the bounds."""

from collections.abc import Sequence

import numpy as np

from hybridfjsp.models.calendar.open_time import ALWAYS, FOREVER, OpenTime
from hybridfjsp.models.ticks.tick_shop import Ints

_MOST_SKIPS = 64  # periods that are too short; stopping early gives a start that is too soon, and so still a bound


class OpenTable:
    """Each look-up names a `row`, an index into `times`. Answers are FOREVER where no such moment comes.

    Each distinct open time has its own stretch of one axis, so that one search serves them all. Its periods begin
    with an empty one before time 0, so that every moment has a period that has begun.
    """

    def __init__(self, times: Sequence[OpenTime]) -> None:
        distinct = list({id(time): time for time in times}.values())
        number = {id(time): index for index, time in enumerate(distinct)}
        self._is_always = all(time == ALWAYS for time in distinct)
        self._kind: Ints = np.array([number[id(time)] for time in times])
        facts = [(time.cycle if time.repeating else 0, time.per_cycle, time.repeating) for time in distinct]
        self._cycle, self._per_cycle, self._repeating = np.array(facts, np.int64).T
        counts = [len(time.periods) + 1 for time in distinct]
        self._last: Ints = np.cumsum(counts) - 1
        periods = np.array([span for time in distinct for span in ((-1, -1), *time.periods)], np.int64)
        self._begin, self._end = periods.T
        owner = np.repeat(np.arange(len(distinct)), counts)
        lengths = np.where(self._end == FOREVER, 0, self._end - self._begin)
        before = np.cumsum(lengths) - lengths
        self._before: Ints = before - before[self._last + 1 - counts][owner]
        self._total: Ints = (self._before + lengths)[self._last]
        self._regular: Ints = self._begin[self._last + 1 - np.maximum(self._repeating, 1)]
        self._stretch = int((self._begin + lengths).max()) + 3
        self._by_time, self._by_total = (owner * self._stretch + key for key in (self._begin, self._before))

    def _period(self, kind: Ints, time: Ints) -> tuple[Ints, Ints]:
        """The last period that has begun by this time, and by how many cycles it is shifted."""
        cycle = self._cycle[kind]
        cycles = np.maximum(time - self._regular[kind], 0) // np.maximum(cycle, 1) * (cycle > 0)
        within = np.minimum(time - cycles * cycle, self._stretch - 2)
        return np.searchsorted(self._by_time, kind * self._stretch + within, "right") - 1, cycles

    def passed(self, row: Ints, time: Ints) -> Ints:
        """The open time up to each moment."""
        time = np.maximum(time, 0)
        if self._is_always:
            return time
        kind = self._kind[row]
        at, cycles = self._period(kind, time)
        inside = np.minimum(time - cycles * self._cycle[kind], self._end[at]) - self._begin[at]
        passed: Ints = cycles * self._per_cycle[kind] + self._before[at] + inside
        return passed

    def between(self, row: Ints, begin: Ints, end: Ints) -> Ints:
        between: Ints = np.maximum(self.passed(row, end) - self.passed(row, begin), 0)
        return between

    def after(self, row: Ints, start: Ints, time: Ints) -> Ints:
        """When this much open time, which is above 0, has passed since the start."""
        kind, total = self._kind[row], self.passed(row, start) + time
        per_cycle = self._per_cycle[kind]
        cycles = np.maximum(-((self._total[kind] - total) // np.maximum(per_cycle, 1)), 0) * (per_cycle > 0)
        total -= cycles * per_cycle
        at = np.searchsorted(self._by_total, kind * self._stretch + np.minimum(total, self._stretch - 1)) - 1
        moment = self._begin[at] + total - self._before[at]
        cycles = np.minimum(cycles, FOREVER // np.maximum(self._cycle[kind], 1))
        return np.where(moment > self._end[at], FOREVER, moment + cycles * self._cycle[kind])

    def first_fit(self, row: Ints, time: Ints, length: Ints) -> Ints:
        """The first start from `time` on at which each length lies within one period."""
        start, left, kind = time.copy(), np.arange(len(time)), self._kind[row]
        at, cycles = self._period(kind, time - 1)
        for _ in range(_MOST_SKIPS):
            shift = cycles * self._cycle[kind]
            start[left] = np.maximum(start[left], self._begin[at] + shift)
            short, is_last = start[left] + length[left] > self._end[at] + shift, at == self._last[kind]
            ended = short & is_last & (self._repeating[kind] == 0)
            start[left[ended]] = FOREVER
            at, cycles, going = at + 1 - is_last * self._repeating[kind], cycles + is_last, short & ~ended
            left, kind, at, cycles = left[going], kind[going], at[going], cycles[going]
            if not len(left):
                break
        return start
