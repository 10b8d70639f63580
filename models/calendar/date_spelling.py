"""Dates as people type them, such as "5 Jan 27 8am", brought into one spelling."""

import re
from unicodedata import normalize

_MONTHS = ("jan", "feb", "mar|mär|mrz", "apr", "may|mai", "jun", "jul", "aug", "sep", "oct|okt", "nov", "dec|dez")
_DAY, _MONTH = r"(?P<day>\d\d?)(?:st|nd|rd|th)?", rf"(?P<month>{'|'.join(_MONTHS)})[a-z]*"
_SPELLED = [
    re.compile(rf"\b{a}[-/. ]+{b}[-/., ]+(?P<year>\d{{4}}|\d\d)\b(?!:)") for a, b in ((_DAY, _MONTH), (_MONTH, _DAY))
]
_RESPELLINGS = (
    (re.compile(r"^[a-z]{2}[., ]+(?=\d)"), ""),  # a weekday of two letters may be in any language
    (re.compile(r"^([a-z]{3,9})[., ]+(?=\d)"), r"\1 "),
    (re.compile(r"(\d{4})年 ?(\d\d?)月 ?(\d\d?)日?"), r"\1-\2-\3"),
    (re.compile(r"^((?:[a-z]+ )?\d\d?([-/.])\d\d?\2)(\d\d)\b"), r"\g<1>20\3"),
    (re.compile(r" (\d\d?) ?([ap]m)$"), r" \1:00 \2"),
)


def in_figures(cell: object) -> str:
    """The text as `clock.readings` knows dates: without names of months, and with four digits for the year."""
    if not isinstance(cell, str) or not 6 <= len(cell) <= 60:
        return ""
    text = " ".join(normalize("NFKC", cell).lower().split())
    for pattern in _SPELLED:
        text = pattern.sub(_year_first, text)
    for pattern, replacement in _RESPELLINGS:
        text = pattern.sub(replacement, text)
    return text


def _year_first(match: re.Match[str]) -> str:
    month = next(number for number, name in enumerate(_MONTHS, 1) if re.match(name, match["month"]))
    return f"{match['year'].rjust(3, '0').rjust(4, '2')}-{month}-{match['day']}"
