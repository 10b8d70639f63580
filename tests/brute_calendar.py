"""Open time and downtime, tick by tick, for the brute force. Tick t lasts from t to t + 1."""

from functools import cache
from itertools import islice

DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
SECONDS = {"min": 60, "h": 3600, "d": 86_400}


def units(time):
    return round(time * 10_000)


def weekly_shifts(shop, machine):
    """The length of a week, and each shift's beginning and length. Reads only "Mon-Fri 06:00-14:00; Sat ..."."""
    if not machine.shifts:
        return 0, []
    minute = 60 / SECONDS[shop.units.time]
    zero, shifts = (shop.start.weekday() * 24 + shop.start.hour) * 60 + shop.start.minute, []
    for days, hours in map(str.split, machine.shifts.split(";")):
        begin, end = (int(text[:2]) * 60 + int(text[3:]) for text in hours.split("-"))
        first, last = DAYS.index(days[:3]), DAYS.index(days[-3:])
        for day in range(first, first + (last - first) % 7 + 1):
            shifts.append((units((day * 1440 + begin - zero) * minute), units(((end - begin) % 1440 or 1440) * minute)))
    return units(7 * 1440 * minute), shifts


class Timetable:
    """Of a machine or a resource; with `others`, of work that needs those too."""

    def __init__(self, shop, machine, others=()):
        self._others = [Timetable(shop, other) for other in others]
        self._week, self._shifts = weekly_shifts(shop, machine)
        entries = [entry for entry in shop.calendar if entry.who in (None, machine.name)]
        self._entries = [(units(entry.start), units(entry.end), entry.open) for entry in entries]
        self._fixed = [t for t in shop.maintenance if t.machine == machine.name and t.earliest_start == t.latest_start]
        self.is_open, self.works, self.end, self.begin = map(cache, (self.is_open, self.works, self.end, self.begin))

    def _open_at(self, moment):
        by_shifts = not self._week or any((moment - begin) % self._week < length for begin, length in self._shifts)
        return [by_shifts, *(opens for begin, end, opens in self._entries if begin <= moment < end)][-1]

    def marks(self):
        """The times that the grid must hold: a week, and where the machine opens or closes."""
        edges = [time for begin, end, _ in self._entries for time in (begin, end)]
        weeks = range(max(edges, default=0) // self._week + 3 if self._week else 0)
        edges += [
            n * self._week + begin + time for n in weeks for begin, length in self._shifts for time in (0, length)
        ]
        return [self._week, *(time for time in edges if time > 0 and self._open_at(time - 1) != self._open_at(time))]

    def lay_on(self, grid):
        for other in self._others:
            other.lay_on(grid)
        self._grid, self.week = grid, max([self._week // grid, *(other.week for other in self._others)])
        self._down = [(units(t.latest_start) // grid, units(t.latest_start + t.duration) // grid) for t in self._fixed]
        self.settled = max([0, *(end for _, end in self._down), *(-(-end // grid) for _, end, _ in self._entries)])
        self.settled = max([self.settled, *(other.settled for other in self._others)])

    def is_open(self, tick):
        return tick >= 0 and self._open_at(tick * self._grid) and all(other.is_open(tick) for other in self._others)

    def works(self, tick):
        return self.is_open(tick) and self.is_clear(tick, tick + 1)

    def is_clear(self, start, end):
        return all(end <= begin or until <= start for begin, until in self._down)

    def fits(self, start, end):
        is_open = all(map(self.is_open, range(start, end))) and (self.is_open(start) or self.is_open(end - 1))
        return is_open and self.is_clear(start, end)

    def after(self, start, time):
        """When this many working ticks have passed; None if they never do."""
        ticks = range(start, max(start, self.settled) + (time + 1) * max(1, self.week))
        return next((tick + 1 for tick in islice(filter(self.works, ticks), time - 1, None)), None)

    def end(self, rule, start, time):
        """Of an operation; None if it cannot start then."""
        if rule == "fit" or not time:
            return start + time if self.fits(start, start + time) else None
        if rule == "run_on":
            return start + time if self.is_open(start) and self.is_clear(start, start + time) else None
        return self.after(start, time) if self.works(start) else None

    def begin(self, rule, start, end, setup):
        """Of the setup before an operation; None if there is no room for it."""
        if not setup:
            return start
        if rule == "fit":
            return start - setup if self.fits(start - setup, start) and self.is_clear(start - setup, end) else None
        ticks = list(filter(self.works if rule == "pause" else self.is_open, range(start)))
        if len(ticks) < setup or (rule == "run_on" and not self.is_clear(ticks[-setup], end)):
            return None
        return ticks[-setup]

    def task_starts(self, earliest, latest, duration):
        clear = [start for start in range(earliest, latest + 1) if self.is_clear(start, start + duration)]
        ends_or_starts = (start for start in clear if self.works(start) or self.works(start + duration - 1))
        return [start for start in ends_or_starts if self.fits(start, start + duration)] or clear
