"""A machine's weekly shifts, such as "Mon-Fri 06:00-14:00, 14:30-22:00; Sat 08:00-12:00"."""

import math
import re
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import count

from hybridfjsp.models.clock import Clock, weekday
from hybridfjsp.models.errors import InputError, quoted
from hybridfjsp.models.numbers import TIME_UNITS

Span = tuple[int, int]

_DAY = 24 * 3600
WEEK = 7 * _DAY
_TIME = r"(\d\d?)(?:[:.]([0-5]\d))?([ap]m)?"
_PART = re.compile(rf"([a-z]+)(?:-([a-z]+))?|{_TIME}-{_TIME}", re.ASCII)
_RESPELLINGS = (
    (r"\s+", " "),
    (r" ?(?:[-–—]|\bto\b) ?", "-"),
    (r"(?<=\d) (?=[ap]m\b)", ""),
    (r"(?<=[a-z])[:/]", " "),
    (r"\b24/7\b", "daily 0-24"),
    (r"\bweekdays\b", "mon-fri"),
)


def parse_shifts(text: str) -> list[Span]:
    """Seconds from Monday 00:00, merged and in order. A shift that ends before it begins runs into the next day."""
    spans: list[Span] = []
    days: list[int] = []
    days_have_hours = False
    plain = text.lower()
    for pattern, replacement in _RESPELLINGS:
        plain = re.sub(pattern, replacement, plain)
    for word in re.findall(r"[^\s,;]+", plain):
        match = _PART.fullmatch(word)
        if match and match[1]:
            days = [*([] if days_have_hours else days), *_days(match[1], match[2] or match[1])]
            days_have_hours = False
        elif match and days:
            begin, end = _hours(word, match, spans[-1][0] % _DAY if days_have_hours else 0)
            spans += [(day * _DAY + begin, day * _DAY + end) for day in days]
            days_have_hours = True
        else:
            raise _unreadable(word)
    if not days_have_hours:
        raise _unreadable(text)
    return list(_merged(sorted(spans)))


def _unreadable(text: str) -> InputError:
    return InputError(f'{quoted(text)} cannot be read; give days, then hours, as in "Mon-Fri 06:00-14:00; Sat 8-12"')


def _days(first_name: str, last_name: str) -> Iterable[int]:
    if first_name == last_name == "daily":
        return range(7)
    first, last = weekday(first_name), weekday(last_name)
    if first is None or last is None:
        raise _unreadable(first_name if first is None else last_name)
    return [(first + offset) % 7 for offset in range((last - first) % 7 + 1)]


def _hours(word: str, match: re.Match[str], earlier: int) -> Span:
    """`earlier` is when the shift that is listed before this one begins on the same days."""
    begin, end = (_second(*match.group(group, group + 1, group + 2)) for group in (3, 6))
    if begin >= _DAY or end > _DAY:
        raise _unreadable(word)
    ends_early = len(match[6]) == 1 and not match[8] and 0 < end < begin < 13 * 3600  # as in 9-5
    begins_early = len(match[3]) == 1 and not match[5] and 3600 <= begin < earlier <= 12 * 3600  # as in 8-12, 1-5
    if ends_early or begins_early or (match[8] and not match[5]):
        raise InputError(f"{quoted(word)} may mean the morning or the afternoon; write as in 09:00-17:00 or 9am-5pm")
    return begin, end if end > begin else end + _DAY


def _second(hour: str, minute: str | None, half: str | None) -> int:
    hours = int(hour) % 12 + 12 * (half == "pm") if half and int(hour) <= 12 else int(hour)
    return hours * 3600 + int(minute or 0) * 60


def _merged(spans: Iterable[Span]) -> Iterator[Span]:
    current = None
    for begin, end in spans:
        if current is not None and begin > current[1]:
            yield current
            current = None
        current = (begin, end) if current is None else (current[0], max(end, current[1]))
    if current is not None:
        yield current


class Shifts:
    """The times at which a machine is open, week after week, in the small units of `numbers`."""

    def __init__(self, text: str, clock: Clock) -> None:
        weekly = parse_shifts(text)
        around = _merged((begin + WEEK * week, end + WEEK * week) for week in range(-2, 3) for begin, end in weekly)
        self._weekly = [(begin, end) for begin, end in around if 0 <= begin < WEEK]
        start = clock.start
        self._zero = start.weekday() * _DAY + start.hour * 3600 + start.minute * 60 + start.second
        self._units = Fraction(TIME_UNITS, clock.seconds)
        self.never_closed = not self._weekly
        self.longest = max((math.floor((end - begin) * self._units) for begin, end in self._weekly), default=0)

    def open_from(self, time: int) -> Iterator[Span]:
        """Without end. The first span is cut to begin no sooner than `time`."""
        for week in count(int(time / self._units) // WEEK - 1):
            for span in self._weekly:
                begin, end = (round((second + week * WEEK - self._zero) * self._units) for second in span)
                if end > time:
                    yield max(begin, time), end

    def first_fit(self, time: int, duration: int) -> int:
        """The first start from `time` on that has this much open time ahead. `duration` is at most `longest`."""
        return next(begin for begin, end in self.open_from(time) if end - begin >= duration)
