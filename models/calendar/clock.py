"""Dates and times of day, as the shop's clocks show them. Only a clock with a zone counts summer time."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta, tzinfo
from functools import cached_property
from typing import Literal

from hybridfjsp.models.basics.errors import InputError, quoted
from hybridfjsp.models.basics.numbers import TIME_DECIMALS, show
from hybridfjsp.models.calendar.date_spelling import in_figures
from hybridfjsp.models.calendar.zones import OFFSET, clock_changes, fixed_offset, is_doubled, offset_at, wall_time

DateOrder = Literal["day_first", "month_first"]
DATE_FORMS = "write it as 2027-01-31 06:00, or with an offset as 2027-01-31T06:00-05:00"
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")

_DATE = re.compile(
    r"(?:[a-z]{3,9} )?(\d{1,4})[-./](\d{1,2})[-./](\d{1,4})"
    r"(?:(?:,? +|t)(\d{1,2}):(\d\d)(?::(\d\d)(?:\.\d+)?)? *(am|pm)?"
    rf"(?: ?(z|utc|gmt)? ?({OFFSET})?))?",
    re.ASCII,
)
_HOURS_FROM_TO = re.compile(r" \d\d?:\d\d-")  # as in "2027-01-31 06:00-10:00", which holds no offset
_WEEKDAY_AND_TIME = re.compile(r"([a-z]{2,9})[., ]+(\d\d?(?::\d\d)? ?(?:[ap]m)?)", re.ASCII)


@dataclass(frozen=True)
class Clock:
    """Time 0 is `start`, and one unit of time takes `seconds` of real time. Dates are wall-clock time."""

    start: datetime
    seconds: int
    zone: tzinfo | None = None

    @classmethod
    def starting(cls, start: date, seconds: int, zone: tzinfo | None) -> "Clock":
        """From a start as it was given, perhaps with an offset."""
        wall = as_datetime(start, zone).replace(microsecond=0)
        if zone and wall.fold and is_doubled(wall, zone):
            raise InputError(f"the clocks have just been put back at {wall}; let the plan begin an hour earlier")
        return cls(cls(wall, seconds, zone).moment(0), seconds, zone)

    @cached_property
    def _offset(self) -> timedelta:
        return offset_at(self.start, self.zone) if self.zone else timedelta()

    def after(self, elapsed: timedelta) -> datetime:
        """What the clocks show when so much real time has passed."""
        if self.zone is None:
            return self.start + elapsed
        return wall_time((self.start + (elapsed - self._offset)).replace(tzinfo=UTC), self.zone)

    def changes(self, until: float) -> list[tuple[float, float]]:
        """When the clocks are changed, and by how many units they are from then on ahead of those at the start."""
        if self.zone is None:
            return []
        zero, unit = (self.start - self._offset).replace(tzinfo=UTC), timedelta(seconds=self.seconds)
        found = clock_changes(self.zone, zero, (until * unit).days + 1)
        return [((moment - zero) / unit, (offset - self._offset) / unit) for moment, offset in found]

    def moment(self, time: float) -> datetime:
        """To the nearest second; to the nearest minute where four decimals of the unit cannot tell them apart."""
        seconds = time * self.seconds
        minute = round((seconds + self.start.second) / 60) * 60 - self.start.second
        if abs(seconds - minute) <= self.seconds / 10**TIME_DECIMALS:
            seconds = minute
        try:
            return self.after(timedelta(seconds=round(seconds)))
        except (OverflowError, InputError):
            raise InputError(f"the time {show(time)} is past the calendar's range; check the time unit") from None

    def time(self, moment: date, *, end_of_day: bool = False) -> float:
        """A date without a time of day stands for the beginning of that day, or else for its end."""
        wall = as_datetime(moment, self.zone)
        extra = timedelta(days=end_of_day and not isinstance(moment, datetime))
        elapsed = wall - self.start + extra
        if self.zone:
            wall = wall + extra if extra and moment < date.max else wall
            elapsed -= offset_at(wall, self.zone) - self._offset
        return round(elapsed.total_seconds() / self.seconds, TIME_DECIMALS)

    def text(self, time: float) -> str:
        """In the hour that comes twice, the offset tells which is meant."""
        moment = self.moment(time)
        text = f"{day_text(moment.date())} {moment.time().isoformat('seconds' if moment.second else 'minutes')}"
        if self.zone and is_doubled(moment, self.zone):
            return f"{text} {moment.replace(tzinfo=self.zone).isoformat()[19:]}"
        return text

    def shown(self, time: float) -> str:
        """As `text`, but a time that no calendar reaches stays a number."""
        try:
            return self.text(time)
        except InputError:
            return show(time)

    def read(self, text: str, since: float = 0, *, end_of_day: bool = False) -> float:
        """The time of a date, of "now", or of the first "Tue 10:30" from the start and the day of `since` on."""
        if text.strip().lower() == "now":
            return self.time(datetime.now(self.zone).replace(second=0, microsecond=0))
        match = _WEEKDAY_AND_TIME.fullmatch(text.strip().lower())
        if match and (day := weekday(match[1])) is not None:
            today = self.moment(since).date()
            then = today + timedelta(days=(day - today.weekday()) % 7)
            if meanings := readings(in_figures(f"{then} {match[2]}")):
                moment = as_datetime(meanings["day_first"])
                return self.time(moment if moment >= self.start else moment + timedelta(weeks=1))
        if not readings(in_figures(text)):
            raise InputError(f'{quoted(text)} is not a day with a time; write it as "2027-01-31 06:00" or "Tue 10:30"')
        return self.time(parse_moment(text), end_of_day=end_of_day)


def day_text(day: date) -> str:
    return f"{WEEKDAYS[day.weekday()][:3]} {day.isoformat()}"


def weekday(word: str) -> int | None:
    """0 for "Mo", "Mon" or "monday"."""
    return next((day for day, name in enumerate(WEEKDAYS) if word[1:] and name.startswith(word.capitalize())), None)


def as_datetime(moment: date, zone: tzinfo | None = None) -> datetime:
    """As wall-clock time. Only with a `zone` may it have an offset."""
    if not isinstance(moment, datetime):
        return datetime(moment.year, moment.month, moment.day)
    return wall_time(datetime.combine(moment.date(), moment.timetz()), zone)  # plain, even if it was a pandas Timestamp


def readings(text: str) -> dict[DateOrder, date]:
    """What a text means if the day comes first, and if the month does. The year first means the same in both."""
    match = _DATE.fullmatch(text.strip().lower())
    if match is None or 4 not in (len(match[1]), len(match[3])) or _HOURS_FROM_TO.search(match[0]):
        return {}
    one, two, three = map(int, match.groups()[:3])
    days: dict[DateOrder, tuple[int, int, int]] = {"day_first": (three, two, one), "month_first": (three, one, two)}
    found: dict[DateOrder, date] = {}
    for order, day in days.items():
        with suppress(ValueError, OverflowError):
            found[order] = _with_time(date(one, two, three) if len(match[1]) == 4 else date(*day), match)
    named = weekday(match[0].partition(" ")[0])
    return {order: moment for order, moment in found.items() if named in (None, _day_as_typed(moment, match))}


def _day_as_typed(moment: date, match: re.Match[str]) -> int:
    return (moment.weekday() - (match[4] == "24")) % 7


def _with_time(day: date, match: re.Match[str]) -> date:
    if match[4] is None:
        return day
    hour, minute, second = (int(part or 0) for part in match.groups()[3:6])
    midnight = as_datetime(day).replace(tzinfo=fixed_offset(match[9]) if match[9] else UTC if match[8] else None)
    if (hour, minute, second, match[7]) == (24, 0, 0, None):
        return midnight + timedelta(days=1)
    if match[7] and 1 <= hour <= 12:
        hour = hour % 12 + 12 * (match[7] == "pm")
    return midnight.replace(hour=hour, minute=minute, second=second)


def parse_moment(text: str, order: DateOrder | None = None) -> date:
    """A `datetime`, or a `date` if the text has no time of day."""
    meanings = {moment for reading, moment in readings(in_figures(text)).items() if order in (None, reading)}
    if not meanings:
        raise InputError(f"{quoted(text)} is not a date; {DATE_FORMS}")
    if len(meanings) > 1:
        raise InputError(f"{quoted(text)} may have the day or the month first; write the year first, as 2027-01-31")
    return meanings.pop()
