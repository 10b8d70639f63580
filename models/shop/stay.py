"""An operation with its setup on one machine: when it can start and end there, outside the kernels."""

from bisect import bisect_right
from typing import NamedTuple

from hybridfjsp.models.calendar.open_time import FOREVER
from hybridfjsp.models.shop.availability import Availability
from hybridfjsp.models.shop.parts import WhenClosed


class Stay(NamedTuple):
    """An operation with its setup, or a maintenance task, on its machine's calendar."""

    machine: Availability
    rule: WhenClosed
    setup: int
    time: int

    def first_start(self, ready: int, free: int) -> int:
        """From `ready` on, with a setup that begins at `free` or later; FOREVER or more if there is none."""
        machine, rule, setup, time = self
        if rule == "fit":
            return machine.work.first_fit(max(ready - setup, free), setup + time) + setup
        attended = machine.work if rule == "pause" else machine.open
        while True:
            set_up = attended.first_moment(attended.passed(free) + setup) if setup else free
            start = machine.first_start(rule, max(ready, set_up), time)
            if rule == "pause" or start >= FOREVER or machine.up.holds(self.begin(start), start + time):
                return start
            begin = self.begin(start)
            free = next(opens for opens, _ in machine.up.between(begin) if opens > begin)  # after the downtime

    def last_start(self, known: int, most_end: int) -> int:
        """The last that ends in time, as `known` does."""

        def overshoots(ready: int) -> bool:
            start = self.first_start(ready, 0)
            return start > most_end or self.end(start) > most_end

        most = most_end - self.time
        if most <= known:
            return known
        return known + bisect_right(range(known + 1, most), False, key=overshoots) if overshoots(most) else most

    def begin(self, start: int) -> int:
        if self.rule == "fit" or not self.setup:
            return start - self.setup
        attended = self.machine.work if self.rule == "pause" else self.machine.open
        return attended.last_moment(attended.passed(start) - self.setup)

    def end(self, start: int) -> int:
        return self.machine.end(self.rule, start, self.time)
