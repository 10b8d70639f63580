"""How many units of each pool are held when, in small units of time."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator

from hybridfjsp.models.shop.parts import Needs, Resource
from hybridfjsp.validation.rules.layout import Layout


class Holdings:
    """Nothing before `since` counts."""

    def __init__(self, pools: Iterable[Resource], since: int) -> None:
        self._since, self._capacity = since, {pool.name: pool.capacity for pool in pools}
        self._times = {name: [since] for name in self._capacity}
        self._loads = {name: [0] for name in self._capacity}  # from each of the times to the next

    @classmethod
    def of(cls, layout: Layout) -> "Holdings":
        """By a schedule's rows, from now on."""
        holdings = cls(layout.index.instance.resources, layout.now or 0)
        for name, uses in layout.uses.items():
            for use in uses:
                holdings.hold(use.begin, use.end, {name: use.units})
        return holdings

    def hold(self, begin: int, end: int, needs: Needs) -> None:
        for name in needs.keys() & self._capacity if max(begin, self._since) < end else ():
            for stretch in range(self._cut(name, max(begin, self._since)), self._cut(name, end)):
                self._loads[name][stretch] += needs[name]

    def _cut(self, name: str, time: int) -> int:
        times, loads = self._times[name], self._loads[name]
        if times[(place := bisect_left(times, time)) : place + 1] != [time]:
            times.insert(place, time)
            loads.insert(place, loads[place - 1])
        return place

    def short_until(self, begin: int, end: int, needs: Needs) -> int | None:
        """The end of a stretch between these times in which the units are not to be had; None if there is none."""
        for name, units in needs.items() if max(begin, self._since) < end else ():
            times, loads = self._times[name], self._loads[name]
            for stretch in range(max(0, bisect_right(times, begin) - 1), bisect_left(times, end)):
                if loads[stretch] + units > self._capacity[name]:
                    return times[stretch + 1]
        return None

    def stretches(self) -> Iterator[tuple[int, int, Needs]]:
        """What has started may overdraw a pool, and then holds all of it."""
        for name, times in self._times.items():
            for begin, end, load in zip(times, times[1:], self._loads[name], strict=False):
                if load:
                    yield begin, end, {name: min(load, self._capacity[name])}
