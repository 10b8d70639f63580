"""Assembly, needs and vehicles as the page's script gets them: by position, from 0."""

from itertools import groupby

from hybridfjsp.models.shop.instance import Instance
from hybridfjsp.models.shop.links import feeders
from hybridfjsp.models.shop.parts import Needs
from hybridfjsp.models.shop.schedule import Label
from hybridfjsp.validation.rules.layout import Layout

Units = tuple[tuple[int, int], ...]  # of each pool


class NeedsTable:
    """Work that needs the same shares one entry. The first is that of work which needs nothing."""

    def __init__(self, instance: Instance) -> None:
        self._pools = {pool.name: index for index, pool in enumerate(instance.resources)}
        self._numbers: dict[Units, int] = {(): 0}

    def number(self, needs: Needs) -> int:
        if not needs:
            return 0
        entry = tuple((self._pools[name], units) for name, units in needs.items())
        return self._numbers.setdefault(entry, len(self._numbers))

    def listed(self) -> list[Units]:
        return list(self._numbers)


def after_of(instance: Instance) -> dict[Label, list[tuple[int, int]]]:
    jobs = {job.name: index for index, job in enumerate(instance.jobs)}
    return {label: [(jobs[job], n - 1) for job, n in parts] for label, parts in feeders(instance.jobs).items()}


def ride_columns(layout: Layout) -> dict[str, list[int] | list[tuple[int, int]]]:
    """By leg. `turns` orders the trips of no length that one vehicle makes at one moment.

    `pastEmpties` has the start and length of each empty drive to a trip whose leg or vehicle the shop no longer has.
    """
    if not layout.rides:
        return {}
    turns = {
        ride.position: turn
        for tour in layout.tours.values()
        for _, tied in groupby(tour, key=lambda ride: ride[:2])
        for turn, ride in enumerate(tied)
    }
    rides = [leg.ride if leg.ride and leg.ride.vehicle <= layout.index.fleet else None for leg in layout.legs]
    shown = {ride.position for ride in rides if ride}
    gone = [ride for ride in layout.rides if ride.empty and ride.position not in shown]
    return {
        "pastEmpties": [(ride.start - ride.empty, ride.empty) for ride in gone],
        "vehicles": [ride.vehicle if ride else 0 for ride in rides],
        "turns": [turns.get(ride.position, 0) if ride else 0 for ride in rides],
    }
