"""How many units of each pool the booked work holds, and when."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable

from hybridfjsp.models.ticks.tick_shop import TickShop


class Loads:
    """`needs` are numbers of the sets in `Pools`; 0 needs nothing."""

    def __init__(self, shop: TickShop) -> None:
        pools = shop.links.pools if shop.links else None
        self._sets = pools.sets if pools else [()]
        self._capacity: list[int] = pools.capacity.tolist() if pools else []
        self.of_mode: list[int] = pools.of_mode.tolist() if pools else [0] * len(shop.modes)
        self.of_setup: list[int] = pools.of_setup.tolist() if pools else [0] * shop.machine_count
        self.of_task: list[int] = pools.of_task.tolist() if pools else [0] * shop.task_count
        self._shop = shop
        self._times = [[0] for _ in self._capacity]
        self._held = [[0] for _ in self._capacity]  # from each of the times to the next

    def hold(self, needs: int, begin: int, end: int, sign: int = 1) -> None:
        for pool, units in self._sets[needs] if begin < end else ():
            for stretch in range(self._cut(pool, begin), self._cut(pool, end)):
                self._held[pool][stretch] += sign * units

    def hold_downtime(self, tasks: Iterable[int]) -> None:
        """Those of these tasks that are fixed."""
        shop = self._shop
        for task in filter(shop.task_is_fixed.item, tasks):
            start = int(shop.task_earliest[task])
            self.hold(self.of_task[task], start, start + int(shop.task_duration[task]))

    def _cut(self, pool: int, time: int) -> int:
        times, held = self._times[pool], self._held[pool]
        if times[(place := bisect_left(times, time)) : place + 1] != [time]:
            times.insert(place, time)
            held.insert(place, held[place - 1])
        return place

    def room_ends(self, needs: int, begin: int, end: int, least: int = 0) -> int:
        """`end` if the units are free in this span. Else by when an earlier one, of at least this length, must end."""
        for pool, units in self._sets[needs] if begin < end else ():
            times, held, spare = self._times[pool], self._held[pool], self._capacity[pool] - units
            stretch, last = bisect_left(times, end) - 1, bisect_right(times, begin) - 1
            while stretch >= max(last, 0):
                if held[stretch] > spare:
                    end = times[stretch]
                    begin = min(begin, end - least)
                    last = bisect_right(times, begin) - 1
                stretch -= 1
        return end

    def has_room(self, needs: int, begin: int, end: int) -> bool:
        return self.room_ends(needs, begin, end) == end

    def overdrawn_at(self) -> int | None:
        pools = zip(self._times, self._held, self._capacity, strict=True)
        moments = (time for times, held, most in pools for time, units in zip(times, held, strict=True) if units > most)
        return next(moments, None)
