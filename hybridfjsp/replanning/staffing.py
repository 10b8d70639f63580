"""When an operation can start, if it and its setup need units that other work may hold."""

from typing import NamedTuple, Protocol

from hybridfjsp.models.calendar.open_time import FOREVER
from hybridfjsp.models.shop.availability import Availability
from hybridfjsp.models.shop.parts import Needs, WhenClosed
from hybridfjsp.models.shop.stay import Stay
from hybridfjsp.solving.holdings import Holdings
from hybridfjsp.validation.rules.layout import Layout


class Hours(Protocol):
    def available(self, machine: str, needs: Needs) -> Availability: ...


class StaffedStay(NamedTuple):
    stay: Stay
    needs: Needs
    setup_needs: Needs

    @classmethod
    def of(
        cls, hours: Hours, machine: str, rule: WhenClosed, setup: int, time: int, *, needs: Needs, setup_needs: Needs
    ) -> "StaffedStay":
        working, setting_up = hours.available(machine, needs), hours.available(machine, setup_needs)
        return cls(Stay(working, rule, setup, time, setting_up), needs, setup_needs)

    def first_start(self, holdings: Holdings, ready: int, free: int) -> int:
        while max(ready, free) < FOREVER and (start := self.stay.first_start(ready, free)) < FOREVER:
            if until := holdings.short_until(start, self.stay.end(start), self.needs):
                ready = until
            elif until := holdings.short_until(self.stay.begin(start), start, self.setup_needs):
                free = until
            else:
                return start
        return FOREVER

    def hold(self, holdings: Holdings, start: int) -> None:
        holdings.hold(self.stay.begin(start), start, self.setup_needs)
        holdings.hold(start, self.stay.end(start), self.needs)


def hold_downtime(holdings: Holdings, past: Layout) -> None:
    """That which is not among the rows of the past."""
    for service in (service for listed in past.index.downtime.values() for service in listed):
        if service.number not in past.services:
            holdings.hold(service.start, service.end, service.task.needs)
