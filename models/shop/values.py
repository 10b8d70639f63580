"""Checks the single numbers, dates, names and lists of a shop, and collects the faults with their places."""

from collections.abc import Callable, Iterable, Mapping
from datetime import UTC, date, datetime, tzinfo
from decimal import Decimal
from numbers import Real
from typing import TypeVar

from hybridfjsp.models.basics.errors import (
    MOST_PROBLEMS,
    MOST_SHOWN,
    InputError,
    KeyPath,
    Problem,
    quoted,
    suggestion,
    warn,
)
from hybridfjsp.models.basics.limits import MAX_NUMBER
from hybridfjsp.models.basics.numbers import POWER_DECIMALS, TIME_DECIMALS, is_float_noise, show
from hybridfjsp.models.basics.places import describe_place
from hybridfjsp.models.calendar.clock import Clock, parse_moment
from hybridfjsp.models.calendar.zones import zone_named
from hybridfjsp.models.shop.parts import Units

Part = TypeVar("Part")


class ValueInspector:
    def __init__(self, root: object) -> None:
        self._root = root
        self._problems: list[Problem] = []
        self._rounded: list[KeyPath] = []
        self._clock: Clock | None = None
        self._zone: tzinfo | None = None
        self._has_start = False
        self._mends: dict[str, str] = {}

    def fault(self, path: KeyPath, message: str) -> None:
        self._problems.append(Problem(describe_place(self._root, path), message, path))
        if len(self._problems) >= MOST_PROBLEMS:
            raise InputError(self._problems)

    def raise_faults(self) -> None:
        if self._problems:
            raise InputError(self._problems)

    def warn_of_rounding(self) -> None:
        if self._rounded:
            others = f" and {len(self._rounded) - 1} more" if len(self._rounded) > 1 else ""
            warn(
                f"{describe_place(self._root, self._rounded[0])}{others}: rounded, since times keep "
                f"{TIME_DECIMALS} decimals and powers and weights {POWER_DECIMALS}; use a smaller unit to keep more"
            )

    def title(self, name: str) -> str:
        """It may come from a file's name, whose bytes need not be Unicode; such bytes could not be saved."""
        return str(name).encode(errors="replace").decode()

    def time_zone(self, name: object) -> str | None:
        if name is None:
            return None
        try:
            self._zone = zone_named(str(name))
        except InputError as error:
            self._zone = UTC  # so that dates with an offset do not ask for a zone as well
            self.fault(("time_zone",), str(error))
        return str(name).strip()

    def start(self, start: object, units: object) -> datetime | None:
        self._has_start = start is not None
        if start is None:
            return None
        seconds = units.seconds_per_time if isinstance(units, Units) else None
        try:
            moment = start if isinstance(start, date) else parse_moment(str(start))
            clock = Clock.starting(moment, seconds or 1, self._zone)
        except InputError as error:
            self.fault(("start",), str(error))
            return None
        if seconds:
            self._clock = clock
        else:
            self.fault(("start",), "dates need a known unit of time; set it to s, min, h or d")
        return clock.start

    def time(self, value: object, path: KeyPath, *, signed: bool = False) -> float:
        return self._number(value, path, TIME_DECIMALS, signed)

    def _moment(self, value: object, path: KeyPath, *, signed: bool = False, end_of_day: bool = False) -> float:
        """A time, or a date. A date may lie before the start, and a number only if `signed`."""
        if not isinstance(value, date | str):
            return self.time(value, path, signed=signed)
        try:
            if self._clock is not None and path == ("now",) and value == "now":
                return self._clock.read("now")
            moment = parse_moment(value) if isinstance(value, str) else value
            if self._clock is not None:
                return min(self._clock.time(moment, end_of_day=end_of_day), float(MAX_NUMBER))
            self._needs_start(path, "a date needs")
        except InputError as error:
            self.fault(path, f"{error}, or give a number without quotes")
        return 0.0

    def _when(self, time: float) -> str:
        return f"on {self._clock.shown(time)}" if self._clock else f"at {show(time)}"

    def _needs_start(self, path: KeyPath, subject: str) -> None:
        if not self._has_start:
            self.fault(path, f'{subject} the date and time at which the plan begins; set "start"')

    def power(self, value: object, path: KeyPath) -> float:
        return self._number(value, path, POWER_DECIMALS, False)

    def _number(self, value: object, path: KeyPath, decimals: int, signed: bool) -> float:
        if type(value) is not float and (not isinstance(value, int | Real | Decimal) or isinstance(value, bool)):
            self.fault(path, f"{quoted(value)} is not a number; give a number")
            return 0.0
        if value != value or value < -MAX_NUMBER or not value <= MAX_NUMBER:
            self.fault(path, f"{quoted(value)} cannot be used; give a finite number, at most {MAX_NUMBER:,}")
            return 0.0
        number = float(value)
        rounded = round(number, decimals) + 0.0
        if rounded < 0 and not signed:
            self.fault(path, f"{show(number)} is negative; give 0 or more")
        elif rounded != number and not is_float_noise(number, rounded):
            self._rounded.append(path)
        return rounded

    def _name(self, name: object, path: KeyPath) -> str:
        if not isinstance(name, str) or not name.strip():
            self.fault(path, f"{quoted(name)} is not a name; give some text")
        self._label(name, path)
        return str(name)

    def _label(self, text: object, path: KeyPath) -> None:
        if isinstance(text, str) and not text.isascii() and any("\ud800" <= letter <= "\udfff" for letter in text):
            self.fault(path, "holds half of a Unicode character; type it again")

    def _optional_name(self, name: object, path: KeyPath) -> str | None:
        return None if name is None else self._name(name, path)

    def _mend(self, name: object, known: Iterable[str]) -> str:
        """A search among many names is slow, so each is made once, and only for as many as a message shows."""
        if str(name) not in self._mends and len(self._mends) < MOST_SHOWN:
            self._mends[str(name)] = suggestion(name, known)
        return self._mends.get(str(name), "correct the name")

    def _each(
        self, parts: object, kind: type[Part], path: KeyPath, check: Callable[[Part, KeyPath], Part], needed: str = ""
    ) -> tuple[Part, ...]:
        if not isinstance(parts, (list, tuple)) and (
            not isinstance(parts, Iterable) or isinstance(parts, str | Mapping)
        ):
            self.fault(path, f"must be a list of {kind.__name__} objects")
            return ()
        listed = list(parts)
        if needed and not listed:
            self.fault(path, f"the list is empty, but {needed}; add one")
        for part in listed:
            if not isinstance(part, kind):
                self.fault(path, f"must hold only {kind.__name__} objects")
                return ()
        return tuple([check(part, (*path, index)) for index, part in enumerate(listed)])
