"""Lengths of time as people write them, such as "2 d 3 h". A day is 24 hours."""

import re

from hybridfjsp.models.basics.errors import InputError, quoted
from hybridfjsp.models.basics.numbers import TIME_DECIMALS, show

_SECONDS = {"w": 7 * 24 * 3600, "d": 24 * 3600, "h": 3600, "min": 60, "s": 1}
_SPELLINGS = {"w": "w|wks?|weeks?", "d": "d|days?", "h": "h|hrs?|hours?", "min": "m|mins?|minutes?"}
_SPELLINGS["s"] = "s|secs?|seconds?"
_NUMBER = re.compile(r"[-+]?((\d+\.?\d*|\.\d+)(e[-+]?\d+)?)", re.ASCII)
_PARTS = re.compile("".join(rf"(?:(\d{{1,12}}(?:\.\d+)?) ?(?:{word}),? ?)?" for word in _SPELLINGS.values()), re.ASCII)


def duration_text(time: float, unit_seconds: int) -> str:
    """With every part that is not 0, down to the finest that four decimals of the unit can tell."""
    seconds, blur = abs(time) * unit_seconds, unit_seconds / 10**TIME_DECIMALS / 2
    left = next((whole for step in (60, 1) if abs((whole := round(seconds / step) * step) - seconds) <= blur), seconds)
    parts = []
    for name in ("d", "h", "min"):
        count, left = divmod(left, _SECONDS[name])
        parts += [f"{int(count):,} {name}"] if count else []
    parts += [f"{show(round(left, TIME_DECIMALS))} s"] if left else []
    zero = next(f"0 {name}" for name, size in _SECONDS.items() if size <= unit_seconds)
    return ("-" if time < 0 else "") + " ".join(parts) if parts else zero


def is_duration(text: str) -> bool:
    plain = " ".join(text.lower().split())
    return bool(plain and (_NUMBER.fullmatch(plain) or _PARTS.fullmatch(plain)))


def parse_duration(text: str, unit_seconds: int | None) -> float:
    """In the shop's unit of time, which is also that of a bare number."""
    plain = " ".join(text.lower().split())
    if _NUMBER.fullmatch(plain):
        return float(plain)
    match = _PARTS.fullmatch(plain)
    if not plain or match is None:
        raise InputError(f'{quoted(text)} is not a length of time; write it as "8h", "90 min" or "2 d 3 h"')
    if unit_seconds is None:
        raise InputError(f"{quoted(text)} needs the shop's unit of time; set it to s, min, h or d, or give a number")
    seconds = sum(float(count or 0) * size for count, size in zip(match.groups(), _SECONDS.values(), strict=True))
    return round(seconds / unit_seconds, TIME_DECIMALS)
