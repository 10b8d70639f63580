"""When something is open, from time 0 on and without end, in whole units of any size."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, count, islice, takewhile

from hybridfjsp.models.basics.errors import InputError
from hybridfjsp.models.basics.limits import MAX_OPEN_PERIODS

Span = tuple[int, int]
Change = tuple[int, int, bool]  # a span, and whether it is open

FOREVER = 2**59  # the end of a period that has none, and the answer where no such moment comes


@dataclass(frozen=True)
class OpenTime:
    """Periods in order, of which the last `repeating` come again after every `cycle`.

    A period includes both its ends. Where downtime has been taken out, two may touch, and one may be a single moment.
    """

    periods: tuple[Span, ...]
    repeating: int = 0
    cycle: int = 0

    @classmethod
    def weekly(cls, spans: Iterable[Span], week: int) -> "OpenTime":
        """From the spans of any one week, which may overlap and run into the next."""
        folded = [(begin % week, begin % week + end - begin) for begin, end in spans]
        around = merged((begin + n * week, end + n * week) for n in range(-2, 3) for begin, end in folded)
        if any(end - begin >= week for begin, end in around):
            return ALWAYS
        cut = [(0, end) for begin, end in around if begin < 0 < end]
        repeating = [(begin, end) for begin, end in around if 0 <= begin < week]
        return cls((*cut, *repeating), len(repeating), week if repeating else 0)

    def changed(self, changes: Sequence[Change]) -> "OpenTime":
        """With each change laid over it in turn."""
        opened: list[Span] = []
        for begin, end, is_open in changes:
            near = slice(max(0, bisect_left(opened, (begin, 0)) - 1), bisect_right(opened, (end, FOREVER)))
            opened[near] = merged([*opened[near], (begin, end)]) if is_open else _less(opened[near], begin, end)
        untouched = _gaps(merged((begin, end) for begin, end, _ in changes))
        kept, tail = self._within(untouched)
        return OpenTime((*merged([*kept, *opened]), *tail), len(tail), self.cycle)

    def without(self, downtime: Iterable[Span]) -> "OpenTime":
        """Less the inside of each span. Its ends stay, since an operation of time 0 may stand there."""
        return self.within(OpenTime(tuple(_gaps(sorted(downtime)))))

    def moved(self, move: Callable[[int], int], steady_from: int) -> "OpenTime":
        """With each opening and closing moved. `move` keeps their order, and from `steady_from` on their distances."""
        if not self.repeating:
            return self
        last = max(self._index(steady_from) + 2, len(self.periods) - self.repeating)
        spans = [(move(begin), move(end)) for begin, end in map(self._period, range(last + self.repeating))]
        return OpenTime((*merged(spans[:last]), *spans[last:]), self.repeating, self.cycle)

    def within(self, other: "OpenTime") -> "OpenTime":
        """As `without`, where `other` is all but the downtime."""
        kept, tail = self._within(list(other.periods))
        return OpenTime((*kept, *tail), len(tail), self.cycle)

    def shared_with(self, other: "OpenTime") -> "OpenTime":
        """When both are open. If both repeat, they do so with the same cycle."""
        cycle = max(self.cycle * bool(self.repeating), other.cycle * bool(other.repeating))
        regular = max(self.regular_from, other.regular_from)
        until = regular + 2 * cycle if cycle else FOREVER
        shared = merged(part for period in self.between(0, until) for part in other.between(*period))
        periods = tuple(span for span in shared if span[0] <= regular + cycle)
        repeating = sum(begin > regular for begin, _ in periods)
        return OpenTime(periods, repeating, cycle if repeating else 0)

    def without_moments(self) -> "OpenTime":
        return OpenTime(tuple(span for span in self.periods if span[0] < span[1]), self.repeating, self.cycle)

    def in_steps(self, step: int) -> "OpenTime":
        """`step` must divide all of `marks`."""
        periods = tuple((begin // step, end if end == FOREVER else end // step) for begin, end in self.periods)
        return OpenTime(periods, self.repeating, self.cycle // step)

    def _within(self, spans: list[Span]) -> tuple[list[Span], list[Span]]:
        """The periods cut to these spans, of which the last has no end; then one cycle that no span disturbs."""
        last = max(self._index(spans[-1][0]) + 2, len(self.periods) - self.repeating)
        tail = [self._period(last + n) for n in range(self.repeating)]
        if tail:
            spans = [*spans[:-1], (spans[-1][0], self._period(last - 1)[1])]
        kept = list(islice((part for span in spans for part in self.between(*span)), MAX_OPEN_PERIODS + 1))
        if len(kept) > MAX_OPEN_PERIODS:
            raise InputError(
                f"more than {MAX_OPEN_PERIODS:,} shifts come before the last holiday or downtime; "
                "check its date and the time unit, or leave it out"
            )
        return kept, tail

    @property
    def marks(self) -> set[int]:
        """The times that a grid must hold."""
        return {self.cycle, *(time for period in self.periods for time in period)} - {FOREVER}

    @property
    def regular_from(self) -> int:
        """From this time on, all repeats or nothing changes."""
        if self.repeating:
            return self.periods[-self.repeating][0]
        return max(self.marks, default=0)

    @cached_property
    def per_cycle(self) -> int:
        return sum(end - begin for begin, end in self.periods[len(self.periods) - self.repeating :])

    @cached_property
    def longest(self) -> int:
        """The length of the longest period; -1 if there is none."""
        return max((end - begin for begin, end in self.periods), default=-1)

    @cached_property
    def _begins(self) -> list[int]:
        return [begin for begin, _ in self.periods]

    @cached_property
    def _totals(self) -> list[int]:
        return [0, *accumulate(end - begin for begin, end in self.periods)]

    def _period(self, index: int) -> Span:
        if index < len(self.periods):
            return self.periods[index]
        cycles, place = divmod(index - len(self.periods), self.repeating)
        begin, end = self.periods[place - self.repeating]
        return begin + (cycles + 1) * self.cycle, end + (cycles + 1) * self.cycle

    def _cycles_before(self, time: int) -> int:
        return max(0, (time - self.regular_from) // self.cycle) if self.repeating else 0

    def _index(self, time: int) -> int:
        """Of the last period that has begun by this time; -1 if none has."""
        cycles = self._cycles_before(time)
        return bisect_right(self._begins, time - cycles * self.cycle) - 1 + cycles * self.repeating

    def between(self, begin: int, end: int = FOREVER) -> Iterator[Span]:
        """The periods that reach into or touch this span, cut to it."""
        first = max(0, self._index(begin - 1))
        indices = count(first) if self.repeating else range(first, len(self.periods))
        for opens, closes in takewhile(lambda period: period[0] <= end, map(self._period, indices)):
            if closes >= begin:
                yield max(opens, begin), min(closes, end)

    def closed_between(self, begin: int, end: int) -> Iterator[Span]:
        for opens, closes in [*self.between(begin, end), (end, end)]:
            if begin < opens:
                yield begin, opens
            begin = closes

    def holds(self, start: int, end: int) -> bool:
        """Whether the span lies within one period."""
        index = self._index(start)
        return index >= 0 and end <= self._period(index)[1]

    def passed(self, time: int) -> int:
        """The open time up to this moment."""
        cycles = self._cycles_before(time)
        time -= cycles * self.cycle
        if (index := bisect_right(self._begins, time) - 1) < 0:
            return 0
        begin, end = self.periods[index]
        return cycles * self.per_cycle + self._totals[index] + min(time, end) - begin

    def open_between(self, begin: int, end: int) -> int:
        return max(0, self.passed(end) - self.passed(begin))

    def first_moment(self, total: int) -> int:
        """When this much open time has just passed; `total` is above 0."""
        cycles = max(0, -((self._totals[-1] - total) // self.per_cycle)) if self.repeating else 0
        return self._moment(bisect_left(self._totals, total - cycles * self.per_cycle) - 1, total, cycles)

    def last_moment(self, total: int) -> int:
        """When open time goes on after this much of it; `total` is 0 or more."""
        cycles = max(0, (total - self._totals[-1]) // self.per_cycle + 1) if self.repeating else 0
        return self._moment(bisect_right(self._totals, total - cycles * self.per_cycle) - 1, total, cycles)

    def _moment(self, index: int, total: int, cycles: int) -> int:
        if index == len(self.periods):
            return FOREVER
        return self._begins[index] + total - self._totals[index] + cycles * (self.cycle - self.per_cycle)

    def starts(self, length: int, earliest: int, latest: int) -> Iterator[Span]:
        """The ranges of starts, from `earliest` to `latest`, at which this length lies within one period."""
        if self.repeating and all(end - begin < length for begin, end in self.periods[-self.repeating :]):
            latest = min(latest, self.regular_from)
        for begin, end in self.between(earliest, min(latest + length, FOREVER)):
            if begin > latest:
                return
            if end - begin >= length:
                yield begin, end - length

    def first_fit(self, time: int, length: int) -> int:
        """The first start from `time` on at which this length lies within one period."""
        return next((begin for begin, _ in self.starts(length, time, FOREVER)), FOREVER)


ALWAYS = OpenTime(((0, FOREVER),))


def merged(spans: Iterable[Span]) -> list[Span]:
    """In order, with those that touch or overlap as one, and without empty ones."""
    joined: list[Span] = []
    for begin, end in sorted(spans):
        if joined and begin <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(end, joined[-1][1])
        elif begin < end:
            joined.append((begin, end))
    return joined


def _less(spans: list[Span], low: int, high: int) -> list[Span]:
    return merged(part for begin, end in spans for part in ((begin, min(end, low)), (max(begin, high), end)))


def _gaps(spans: list[Span]) -> list[Span]:
    """All from time 0 on that is not strictly inside one of these sorted spans."""
    gaps, reached = [], 0
    for begin, end in spans:
        if reached <= begin:
            gaps.append((reached, begin))
        reached = max(reached, end)
    return [*dict.fromkeys(gaps), (reached, FOREVER)]
