"""Values as scripts and exports write them: `null` for a key that is left out, numbers in quotes, bare names."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

from pydantic_core import ErrorDetails

_NUMBER = re.compile(r"[-+]?(?:\d{1,30}(?:\.\d{0,30}|,(?!\d{3}$)\d{1,30})?|\.\d{1,30})(?:[eE][-+]?\d{1,2})?", re.ASCII)
_DAY_AND_MONTH = re.compile(r"(?:[0-2]?\d|3[01])[.,](?:0[1-9]|1[0-2])|20\d\d[01]\d[0-3]\d")
_SERIAL = re.compile(r"[45]\d{4}(?:[.,]\d+)?")  # a date as a spreadsheet counts it
_NEEDED = ("earliest_start", "latest_start", "from", "to")


def as_number(value: object) -> float | None:
    """Not of "1,200", whose comma may mark decimals or thousands."""
    if isinstance(value, str) and _NUMBER.fullmatch(text := value.strip()):
        return int(text) if text.isdigit() else float(text.replace(",", "."))
    return None


def mend(document: dict[str, Any], faults: Iterable[ErrorDetails]) -> None:
    """Changes in place each value that has the wrong type but only one meaning. Sound files never come here."""
    for fault in faults:
        if fault["type"] in ("missing", "extra_forbidden") or not fault["loc"]:
            continue
        *path, key = fault["loc"]
        parent: Any = document
        for step in path:
            parent = parent.get(step) if isinstance(parent, dict) else parent[step] if isinstance(step, int) else None
        if isinstance(parent, dict) and fault["input"] in (None, ""):
            parent.pop(key, None)
        elif isinstance(parent, dict) and key in ("needs", "setup_needs") and fault["type"] == "dict_type":
            parent[key] = _as_needs(fault["input"])
        elif isinstance(parent, dict) and key == "after" and fault["type"] == "list_type":
            parent[key] = [_as_link(fault["input"])]
        elif isinstance(parent, list) and path[-1] == "after":
            parent[int(key)] = _as_link(fault["input"])
        elif isinstance(parent, dict | list):
            parent[key] = _meant(fault["input"], fault["type"])  # type: ignore[index]


def _as_needs(value: object) -> object:
    """A name, or a list of names, is one unit of each."""
    names = value if isinstance(value, list) else [value]
    return dict(Counter(names)) if all(isinstance(name, str) for name in names) else value


def _as_link(value: object) -> object:
    """A job's name stands for its last operation."""
    return {"job": str(value)} if type(value) in (str, int) else value


def _meant(value: object, kind: str) -> object:
    number = value if type(value) is float else as_number(value)
    if kind in ("int_type", "literal_error") and number is not None and number % 1 == 0:
        return int(number)
    if kind == "float_type" and number is not None:
        return number
    if kind == "string_type" and type(value) is int:
        return str(value)
    if kind == "literal_error" and isinstance(value, str):
        return value.strip()
    if kind == "bool_type" and isinstance(value, str):
        return {"true": True, "false": False}.get(value.strip().lower(), value)
    return value


def _with_moments(shop: dict[str, Any]) -> Iterator[tuple[dict[str, Any], tuple[str, ...]]]:
    yield shop, ("now",)
    yield from ((task, ("earliest_start", "latest_start")) for task in shop.get("maintenance", ()))
    yield from ((period, ("from", "to")) for period in shop.get("calendar", ()))
    yield from ((fact, ("start", "end")) for fact in shop.get("progress") or ())
    for job in shop["jobs"]:
        yield job, ("release", "due")
        yield from ((fact, ("start", "end")) for fact in job.get("outside_progress", ()))
        yield from ((step, ("release",)) for step in job["operations"] if "release" in step)
        yield from ((step["pin"], ("start",)) for step in job["operations"] if step.get("pin"))


def unquote_moments(shop: dict[str, Any]) -> None:
    """Where a date may stand too, a quoted number that looks like one is left for the shop's check to refuse."""
    texts = [(part, key) for part, keys in _with_moments(shop) for key in keys if isinstance(part.get(key), str)]
    has_dates = any(part[key].strip() and as_number(part[key]) is None for part, key in texts)
    for part, key in texts:
        text = part[key].strip()
        is_like_date = shop.get("start") and (_DAY_AND_MONTH.fullmatch(text) or (has_dates and _SERIAL.fullmatch(text)))
        if not text and key not in _NEEDED:
            del part[key]
        elif not is_like_date and (number := as_number(text)) is not None:
            part[key] = number
