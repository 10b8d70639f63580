"""When an operation can start, if it and its setup need units that other work may hold."""

from typing import NamedTuple

from hybridfjsp.models.calendar.open_time import FOREVER
from hybridfjsp.models.shop.parts import Needs
from hybridfjsp.models.shop.stay import Stay
from hybridfjsp.solving.holdings import Holdings
from hybridfjsp.validation.rules.layout import Layout


class StaffedStay(NamedTuple):
    stay: Stay
    needs: Needs
    setup_needs: Needs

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
