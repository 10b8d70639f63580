"""Time zones. Wall-clock time is a naive `datetime`, whose `fold` is 1 when a doubled hour comes round again."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

from hybridfjsp.models.basics.errors import InputError, quoted

OFFSET = r"[+-](?:0?\d|1[0-4])(?::?[0-5]\d)?"
_DAY = timedelta(days=1)


def zone_named(name: str) -> tzinfo:
    """From a name such as "Europe/Berlin", or an offset that never changes, such as "+01:00"."""
    if fixed := re.fullmatch(rf"(?:utc|gmt)? ?({OFFSET})", name.strip().lower(), re.ASCII):
        return fixed_offset(fixed[1])
    if name.strip() != "localtime":  # it would mean another thing on each computer
        with suppress(ZoneInfoNotFoundError, ValueError, OSError):
            return ZoneInfo(name.strip())
    raise InputError(f"there is no time zone {quoted(name)}; {_nearest_zone(name)}")


def _nearest_zone(name: str) -> str:
    from difflib import get_close_matches

    zones = sorted(zone for zone in available_timezones() if "/" in zone or zone == "UTC")
    known = {spelling.lower(): zone for zone in zones for spelling in (zone, zone.rpartition("/")[2])}
    nearest = get_close_matches(name[:100].strip().lower().replace(" ", "_"), known, n=1, cutoff=0.8)
    return f"did you mean {quoted(known[nearest[0]])}?" if nearest else 'give one such as "Europe/Berlin"'


def fixed_offset(text: str) -> tzinfo:
    """From text that matches `OFFSET`."""
    digits = text[1:].replace(":", "")
    hours, minutes = (digits, "0") if len(digits) <= 2 else (digits[:-2], digits[-2:])
    return timezone(timedelta(hours=int(hours), minutes=int(minutes)) * (-1 if text[0] == "-" else 1))


def wall_time(moment: datetime, zone: tzinfo | None) -> datetime:
    """What the shop's clocks show at a moment that may carry an offset."""
    if moment.tzinfo is None:
        return moment
    if zone is None:
        raise InputError(
            f"{moment} has an offset from UTC, but the shop has no time zone; give the setting time_zone, "
            'such as "Europe/Berlin", or write local time without an offset'
        )
    try:
        return moment.astimezone(zone).replace(tzinfo=None)
    except OverflowError:
        raise InputError(f"{moment} is past the calendar's range; give it without an offset") from None


def offset_at(wall: datetime, zone: tzinfo) -> timedelta:
    """What to take from a wall-clock time to get UTC. A time that the clocks skip stands for the moment they jump."""
    before, after = _offsets(wall, zone)
    if before >= after:
        return after if wall.fold else before
    earliest = (wall - after).replace(tzinfo=UTC, microsecond=0)
    return wall.replace(tzinfo=UTC) - _change_after(earliest, zone)


def is_doubled(wall: datetime, zone: tzinfo) -> bool:
    first, second = _offsets(wall, zone)
    return first > second


def clock_changes(zone: tzinfo, begin: datetime, days: int) -> Iterator[tuple[datetime, timedelta]]:
    """Each moment in so many days at which the clocks are changed, with the offset from then on. Moments are aware."""
    with suppress(OverflowError):
        for day in (begin + number * _DAY for number in range(days)):
            if (offset := _offset(day + _DAY, zone)) != _offset(day, zone):
                yield _change_after(day, zone), offset


def _offsets(wall: datetime, zone: tzinfo) -> tuple[timedelta, timedelta]:
    return zone.utcoffset(wall.replace(fold=0)) or timedelta(), zone.utcoffset(wall.replace(fold=1)) or timedelta()


def _offset(moment: datetime, zone: tzinfo) -> timedelta:
    return moment.astimezone(zone).utcoffset() or timedelta()


def _change_after(moment: datetime, zone: tzinfo) -> datetime:
    """There is one within a day."""
    before, seconds = _offset(moment, zone), range(int(_DAY.total_seconds()) + 1)
    found = bisect_left(seconds, True, key=lambda second: _offset(moment + timedelta(seconds=second), zone) != before)
    return moment + timedelta(seconds=found)
