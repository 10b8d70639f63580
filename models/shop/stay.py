"""An operation with its setup on one machine: when it can start and end there, outside the kernels."""

from bisect import bisect_right
from typing import NamedTuple

from hybridfjsp.models.calendar.open_time import FOREVER, OpenTime
from hybridfjsp.models.shop.availability import Availability
from hybridfjsp.models.shop.parts import WhenClosed


class Stay(NamedTuple):
    """An operation with its setup, or a maintenance task, on its machine's calendar.

    With resources, `machine` is open when those of the work are too, and `setters` when those of the setup are.
    """

    machine: Availability
    rule: WhenClosed
    setup: int
    time: int
    setters: Availability | None = None

    def first_start(self, ready: int, free: int) -> int:
        """From `ready` on, with a setup that begins at `free` or later; FOREVER or more if there is none."""
        machine, rule, setup, time, _ = self
        attended = self._attended
        if rule == "fit":
            if setup and attended is not machine.work:
                return self._first_handover(max(ready, free + setup))
            return machine.work.first_fit(max(ready - setup, free), setup + time) + setup
        while True:
            set_up = attended.first_moment(attended.passed(free) + setup) if setup else free
            start = machine.first_start(rule, max(ready, set_up), time)
            if rule == "pause" or start >= FOREVER or machine.up.holds(self.begin(start), start + time):
                return start
            begin = self.begin(start)
            free = next(opens for opens, _ in machine.up.between(begin) if opens > begin)  # after the downtime

    @property
    def _attended(self) -> OpenTime:
        """When the setup gets on."""
        setters = self.setters or self.machine
        return setters.open if self.rule == "run_on" else setters.work

    def _first_handover(self, ready: int) -> int:
        """The setup ends in its hours just as the work starts in its own. A week without that is like all after it."""
        work, attended = self.machine.work, self._attended
        regular = max(ready, work.regular_from, attended.regular_from + self.setup)
        while (start := work.first_fit(ready, self.time)) <= regular + max(work.cycle, attended.cycle):
            if (ready := attended.first_fit(start - self.setup, self.setup) + self.setup) == start:
                return start
            if ready >= FOREVER:
                break
        return FOREVER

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
        attended = self._attended
        return attended.last_moment(attended.passed(start) - self.setup)

    def end(self, start: int) -> int:
        return self.machine.end(self.rule, start, self.time)
