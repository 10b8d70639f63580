"""Needs as a planner writes them: `Setter`, `2 Operator`, `Operator x2, Crane`."""

import re
from collections import Counter
from collections.abc import Callable

from hybridfjsp.io.tables.cells.lists import IN_QUOTES, Names, in_quotes, unquoted
from hybridfjsp.io.tables.cells.notation import NotationError, is_nothing
from hybridfjsp.models.basics.errors import quoted
from hybridfjsp.models.basics.frozen_map import FrozenMap
from hybridfjsp.models.shop.parts import NOTHING, Needs

_UNITS = r"(?P<units>-?\d{1,9}(?:\.\d{1,9})?)"
_FORMS = [
    re.compile(form, re.IGNORECASE | re.DOTALL)
    for form in (
        rf"(?P<name>{IN_QUOTES}|.*?\S) ?(?: x|[×*:=]) ?{_UNITS}",
        rf"(?P<name>.*?\S) ?\( ?x? ?{_UNITS} ?x? ?\)",
        rf"{_UNITS}(?: ?x | ?[×*] ?| )(?P<name>.+)",
    )
]


def parse_needs(text: str, resources: Names) -> Needs:
    """Names that are not known stay as they were typed."""
    if text not in resources.known and (is_nothing(text) or text.lower() in ("0", "no", "nobody")):
        return NOTHING
    if re.search(r"(?:^|\s)0,\d", text) and text not in resources.known:
        raise NotationError(f"{quoted(text)} cannot be used; units are held whole, so give a whole number")
    needs: Counter[str] = Counter()
    for item in resources.items(text):
        name, units = _need(item, resources)
        if units < 0 or units % 1:
            raise NotationError(f"{quoted(item)} cannot be used; units are held whole, so give a whole number")
        needs[name] += int(units)
    return FrozenMap(+needs)


def _need(item: str, resources: Names) -> tuple[str, float]:
    if item in resources.known or re.fullmatch(IN_QUOTES, item):
        return resources.find(item) or unquoted(item), 1
    if re.fullmatch(_UNITS, item) and len(resources.known) == 1:
        return next(iter(resources.known)), float(item)
    readings = [(match["name"].strip(), float(match["units"])) for form in _FORMS if (match := form.fullmatch(item))]
    readings.append((item, 1))
    for name, units in readings:
        for spelling in (name, name.removesuffix("s"), f"{name}s"):
            if found := resources.find(spelling):
                return found, units
    return unquoted(readings[0][0]), readings[0][1]


def needs_text(needs: Needs, resources: Names) -> str | None:
    def written(spell: Callable[[str], str]) -> str:
        return ", ".join(spell(name) + f" x{units}" * (units > 1) for name, units in needs.items())

    if not needs:
        return None
    try:
        return written(str if parse_needs(written(str), resources) == needs else in_quotes)
    except NotationError:
        return written(in_quotes)
