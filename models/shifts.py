"""A machine's weekly shifts, such as "Mon-Fri 06:00-14:00, 14:30-22:00; Sat 08:00-12:00"."""

import re
from collections.abc import Iterable
from fractions import Fraction

from hybridfjsp.models.clock import Clock, weekday
from hybridfjsp.models.errors import InputError, quoted
from hybridfjsp.models.numbers import TIME_UNITS
from hybridfjsp.models.open_time import OpenTime, Span, merged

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
    return merged(spans)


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


def weekly_open_time(text: str, clock: Clock) -> OpenTime:
    """In the small units of `numbers`."""
    start, units = clock.start, Fraction(TIME_UNITS, clock.seconds)
    zero = start.weekday() * _DAY + start.hour * 3600 + start.minute * 60 + start.second
    spans = [(round((begin - zero) * units), round((end - zero) * units)) for begin, end in parse_shifts(text)]
    return OpenTime.weekly(spans, round(WEEK * units))
