"""What a number means in its cell's format: a date, a length of time, a name such as 007, or just itself."""

import datetime
import re
from collections.abc import Callable
from functools import lru_cache, partial

from hybridfjsp.io.tables.sheets.sheet import Cell, Labelled, Unreadable

BUILT_IN = {
    **dict.fromkeys((*range(14, 18), *range(27, 32), 36, *range(50, 59), 71, 72, 73, 74, 81), "yyyy-mm-dd"),
    **dict.fromkeys((*range(18, 22), *range(32, 36), 45, 47, 75, 76, 78, 80), "h:mm:ss"),
    **dict.fromkeys((22, 77), "yyyy-mm-dd h:mm"),
    **dict.fromkeys((46, 79), "[h]:mm:ss"),
}
_NO_DATE = Unreadable("the cell is formatted as a date, but holds none; format it as a number")
_LITERAL = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|general')
_ELAPSED = re.compile(r"\[(?:h+|m+|s+)\]")
_WORDS = r'((?:"[^"]*"|\\.|[ -])*)'
_LABELLED = re.compile(rf"{_WORDS}([0#][0#,.]*|General){_WORDS}")


@lru_cache(1024)
def meaning_of(code: str, from_1904: bool = False) -> Callable[[float], Cell] | None:
    """None for a format that only changes how a number looks."""
    code = code[:255].partition(";")[0]
    letters = _LITERAL.sub("", code.lower())
    if _ELAPSED.search(code.lower()):
        return _length
    if re.search("[dmyhs]", letters):
        return partial(_moment, letters, from_1904)
    if match := _LABELLED.fullmatch(code):
        before, digits, after = (re.sub(r'["\\]', "", part) for part in match.groups())
        if re.fullmatch("00+", digits) or re.search(r"[^\W\d]", before + after):
            return partial(labelled, before, 0 if digits.strip("0") else len(digits), after)
    return None


def labelled(before: str, width: int, after: str, number: float) -> Cell:
    digits = f"{int(number):0{width}}" if number % 1 == 0 else f"{number:.15g}"
    return Labelled(number, f"{before}{digits}{after}".strip(), after.strip())


def _length(days: float) -> Cell:
    try:
        return datetime.timedelta(milliseconds=round(days * 86_400_000))
    except (OverflowError, ValueError):
        return _NO_DATE


def _moment(letters: str, from_1904: bool, days: float) -> Cell:
    length = _length(days)
    if not isinstance(length, datetime.timedelta) or (days < 366 and not re.search("[dy]", letters)):
        return length
    # Spreadsheets count a 29 February 1900, which never was.
    zero = datetime.datetime(1904, 1, 1) if from_1904 else datetime.datetime(1899, 12, 31 if days < 60 else 30)
    if days < 1 or length > datetime.datetime.max - zero:
        return _NO_DATE
    moment = zero + length
    return moment.date() if "h" not in letters and moment.time() == datetime.time() else moment
