"""A machine's weekly shifts, such as "Mon-Fri 06:00-14:00, 14:30-22:00; Sat 08:00-12:00"."""

import re
from bisect import bisect_right
from collections.abc import Iterable
from fractions import Fraction
from itertools import pairwise

from hybridfjsp.models.basics.errors import InputError, quoted, warn
from hybridfjsp.models.basics.numbers import TIME_UNITS, time_units
from hybridfjsp.models.calendar.clock import WEEKDAYS, Clock, weekday
from hybridfjsp.models.calendar.open_time import OpenTime, Span, merged

_DAY = 24 * 3600
WEEK = 7 * _DAY
_NIGHT_ENDS = 8 * 3600
_NEVER = ("none", "closed", "off", "never")
_TIME = r"(\d\d?)(?:[:.]([0-5]\d(?::[0-5]\d)?))?([ap]m)?"
_PART = re.compile(rf"([a-z]+)(?:-([a-z]+))?|{_TIME}-{_TIME}", re.ASCII)
_RESPELLINGS = (
    (r"\s+", " "),
    (r" ?(?:[-–—]|\bto\b) ?", "-"),
    (r"(?<=\d) (?=[ap]m\b)", ""),
    (r"(?<=[a-z])[:/]", " "),
    (r"\b24/7\b", "daily 0-24"),
    (r"\bweekdays\b", "mon-fri"),
)


def is_never_open(text: str) -> bool:
    return text.strip().lower() in _NEVER


def parse_shifts(text: str) -> list[Span]:
    """Seconds from Monday 00:00, merged and in order. A shift that ends before it begins runs into the next day."""
    return merged(
        (day * _DAY + begin, day * _DAY + end) for days, hours in _groups(text) for day in days for begin, end in hours
    )


def check_shifts(text: str) -> None:
    """Refuses what cannot be read. Warns of small hours that follow a late shift but do not count to its night."""
    for _, hours in _groups(text):
        if any(end >= _DAY and 0 < begin < 5 * 3600 for (_, end), (begin, _) in pairwise(hours)):
            warn(
                f"in the shifts {quoted(text)}, the early hours count for the same days as the late ones; "
                'if they continue the night, give them days of their own, as in "Mon-Fri 22-24; Tue-Sat 00:30-09:00"'
            )


def _groups(text: str) -> list[tuple[list[int], list[Span]]]:
    """Each list of days with its hours, in seconds from midnight."""
    if is_never_open(text):
        return []
    groups: list[tuple[list[int], list[Span]]] = []
    days: list[int] = []
    closed: set[int] = set()
    plain = text.lower()
    for pattern, replacement in _RESPELLINGS:
        plain = re.sub(pattern, replacement, plain)
    for word in re.findall(r"[^\s,;]+", plain):
        match = _PART.fullmatch(word)
        if word in _NEVER and days:
            closed, days = {*closed, *days}, []
        elif match and match[1]:
            days += _days(match[1], match[2] or match[1])
        elif match and days:
            groups.append((days, [_hours(word, match, (0, 0))]))
            days = []
        elif match and groups:
            groups[-1][1].append(_hours(word, match, groups[-1][1][-1]))
        else:
            raise _unreadable(word)
    if days or not groups:
        raise _unreadable(text)
    if both := closed.intersection(day for listed, _ in groups for day in listed):
        raise InputError(f"{quoted(text)} has {WEEKDAYS[min(both)]} both open and closed; list only the open days")
    return groups


def _unreadable(text: str) -> InputError:
    return InputError(f'{quoted(text)} cannot be read; give days, then hours, as in "Mon-Fri 06:00-14:00; Sat 8-12"')


def _days(first_name: str, last_name: str) -> Iterable[int]:
    if first_name == last_name == "daily":
        return range(7)
    first, last = weekday(first_name), weekday(last_name)
    if first is None or last is None:
        raise _unreadable(first_name if first is None else last_name)
    return [(first + offset) % 7 for offset in range((last - first) % 7 + 1)]


def _hours(word: str, match: re.Match[str], before: Span) -> Span:
    """`before` is the shift that is listed before this one on the same days. The rest of its night stays with it."""
    earlier = before[0] % _DAY
    begin, end = (_second(*match.group(group, group + 1, group + 2)) for group in (3, 6))
    if begin >= _DAY or end > _DAY:
        raise _unreadable(word)
    ends_early = len(match[6]) == 1 and not match[8] and 0 < end < begin < 13 * 3600  # as in 9-5
    begins_early = len(match[3]) == 1 and not match[5] and 3600 <= begin < earlier <= 12 * 3600  # as in 8-12, 1-5
    if ends_early or begins_early or (match[8] and not match[5]):
        raise InputError(f"{quoted(word)} may mean the morning or the afternoon; write as in 09:00-17:00 or 9am-5pm")
    end += _DAY * (end <= begin)
    return (begin + _DAY, end + _DAY) if before[1] > _DAY and end <= _NIGHT_ENDS else (begin, end)


def _second(hour: str, rest: str | None, half: str | None) -> int:
    hours = int(hour) % 12 + 12 * (half == "pm") if half and int(hour) <= 12 else int(hour)
    minutes, _, seconds = (rest or "0").partition(":")
    return hours * 3600 + int(minutes) * 60 + int(seconds or 0)


def weekly_open_time(text: str, clock: Clock | None, reach: float | None = None) -> OpenTime:
    """In the small units of `numbers`. Up to `reach` it follows the changes of the clocks.

    Only a machine that is never open has shifts without a clock.
    """
    if clock is None:
        return OpenTime(())
    start, units = clock.start, Fraction(TIME_UNITS, clock.seconds)
    zero = start.weekday() * _DAY + start.hour * 3600 + start.minute * 60 + start.second
    spans = [(round((begin - zero) * units), round((end - zero) * units)) for begin, end in parse_shifts(text)]
    on_the_wall = OpenTime.weekly(spans, round(WEEK * units))
    changes = [(time_units(time), time_units(lead)) for time, lead in clock.changes(reach)] if reach else []
    return _in_real_time(on_the_wall, [(0, 0), *changes]) if changes else on_the_wall


def _in_real_time(on_the_wall: OpenTime, changes: list[tuple[int, int]]) -> OpenTime:
    """As in `Clock.time`, a time that is skipped means the jump, and one that comes twice means the first."""
    shown = [0, *(time + lead for (_, lead), (time, _) in pairwise(changes))]  # just before each change

    def real(wall: int) -> int:
        time, lead = changes[bisect_right(shown, wall) - 1]
        return max(time, wall - lead)

    last_time, last_lead = changes[-1]
    return on_the_wall.moved(real, max(shown[-1], last_time + last_lead))
