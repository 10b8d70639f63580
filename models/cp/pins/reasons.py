"""What stands in the way of a pin or a crew, in the user's names and dates."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hybridfjsp.models.calendar.open_time import ALWAYS, FOREVER
from hybridfjsp.models.cp.legs import Leg
from hybridfjsp.models.cp.pins.routes import Routes
from hybridfjsp.models.shop.availability import Availability
from hybridfjsp.models.shop.instance import Instance
from hybridfjsp.models.shop.stay import Stay
from hybridfjsp.models.shop.wording import duration, moment
from hybridfjsp.models.ticks.links import OUTSIDE

_MOST_NAMED = 6


class Names(NamedTuple):
    """The shop as the user gave it, and where the search's operations and tasks stand in it."""

    instance: Instance
    labels: Sequence[tuple[str, int]]
    task_numbers: Sequence[int | None]


class Conflict(NamedTuple):
    """It needs each of these pins and tasks; and setups, machines for the earlier steps, pools or the fleet only where
    it says so."""

    pins: list[int]
    tasks: list[int]
    setups: bool
    earlier_steps: bool
    pools: tuple[int, ...] = ()
    fleet: bool = False


class Reasons:
    def __init__(self, routes: Routes, names: Names) -> None:
        self._routes, self._shop, self._names = routes, routes.shop, names

    def alone(self, pin: int) -> str:
        """Why it cannot hold even with the shop to its job."""
        routes, shop = self._routes, self._shop
        _, departures = routes.earliest(routes.up_to(pin)[:-1], {})
        arrivals = {mode: routes.arrivals(mode, departures) for mode in shop.modes_of(pin)}
        possible = {mode: routes.first_start(mode, max(times.values(), default=0)) for mode, times in arrivals.items()}
        best: dict[int, int] = {}
        for mode in sorted(possible, key=lambda mode: (possible[mode], shop.mode_time[mode])):
            best.setdefault(int(shop.mode_machine[mode]), mode)
        obstacles = list(dict.fromkeys(self._obstacle(pin, mode, arrivals[mode]) for mode in best.values()))
        first = min(possible.values())
        mend = f"pin it to {self._at(first)}, the next start with room, or" if first < FOREVER else "change that or"
        start = self._at(shop.pinned_start[pin])
        return f"{self._step(pin)} cannot start at its pin, {start}: {_listed(obstacles)}; {mend} remove the pin"

    def together(self, conflict: Conflict) -> str:
        shop, (pins, tasks, setups, earlier_steps, pools, fleet) = self._shop, conflict
        if not pins:
            return "no plan has room for every operation and its setup, even without pins; lengthen the shifts"
        pins = sorted(pins, key=shop.pinned_start.item)
        named = _listed([f"{self._step(pin)} at {self._at(shop.pinned_start[pin])}" for pin in pins])
        subject = f"the pins of {named} cannot {'both' if len(pins) == 2 else 'all'} hold"
        needs, own = ["these operations"], "their"
        if len(pins) == 1:
            subject, needs, own = f"the pin of {named} cannot hold", ["it"], "its"
        needs += [f"{own} earlier steps"] * earlier_steps + [f"{own} setup{'s' * (len(pins) > 1)}"] * setups
        needs += [f"{own} trips"] * fleet + [f"{self._task(task)} ({self._window(task)})" for task in tasks]
        steps = self._routes.up_to(*pins) if earlier_steps else pins
        modes = np.flatnonzero(np.isin(shop.mode_operation, steps))
        machines = _listed([self._machine(each) for each in np.unique(shop.mode_machine[modes]).tolist()])
        vehicles = shop.instance.transport.vehicles
        means = [*map(self._pool, pools), *[f"{vehicles} vehicle{'s' * (vehicles != 1)}"] * fleet]
        mends = ["move or remove a pin", *["widen a window"] * bool(tasks)]
        mends += ["raise a capacity"] * bool(pools) + ["add a vehicle"] * fleet
        room = f"with only {_listed(means)}, there is no room" if means else "there is no room"
        return f"{subject}: {room} on {machines} for {_listed(needs)}; {', or '.join(mends)}"

    def overload(self, tasks: list[int]) -> str:
        """Of maintenance that would have room but for its crews."""
        shop = self._shop
        assert shop.links
        pools = sorted({pool for task in tasks for pool, _ in shop.links.pools.sets[shop.links.pools.of_task[task]]})
        own = [task for task in tasks if self._names.task_numbers[task] != 0]
        named = [
            f"{self._task(task)} on {self._machine(shop.task_machine[task])} ({self._window(task)})" for task in own
        ]
        done = "cannot be done" if len(own) == 1 else f"cannot {'both' if len(own) == 2 else 'all'} be done"
        beside = " beside the work that has started" * (len(own) < len(tasks))
        return (
            f"{_listed(named)} {done} in time{beside} with only {_listed([*map(self._pool, pools)])}; "
            "widen a window, shorten a task, or raise a capacity"
        )

    def unsettled(self, pin: int) -> str:
        return (
            f"no plan was found in time that keeps all pins, though one may exist; the hardest to keep was "
            f"{self._step(pin)} at {self._at(self._shop.pinned_start[pin])}, so move or remove it, or allow more time"
        )

    def _obstacle(self, pin: int, mode: int, arrivals: dict[Leg, int]) -> str:
        shop, start = self._shop, int(self._shop.pinned_start[pin])
        machine, stay = int(shop.mode_machine[mode]), self._routes.stay(mode)
        name, ready = self._machine(machine), int(shop.ready[machine])
        if shop.not_before[pin] > start:
            return f"its own release is {self._at(shop.not_before[pin])}"
        if ready > start:
            return f"{name} is free for new work only from {self._at(ready)}"
        if (last := max(arrivals, key=arrivals.__getitem__, default=None)) and arrivals[last] > start:
            return self._late_arrival(last, name, arrivals[last])
        bare = stay._replace(setup=0)
        if bare.first_start(start, 0) != start:
            return self._out_of_service(mode, bare, start, "it")
        setup = f"its setup of {'at least ' * bool(shop.setup_time.any())}{self._length(stay.setup)}"
        if stay.first_start(start, 0) == start or start < stay.setup:
            return f"{name} is free only from {self._at(ready)}, too late for {setup}"
        return self._out_of_service(mode, stay, start, setup)

    def _late_arrival(self, leg: Leg, machine: str, arrival: int) -> str:
        routes, pin, job = self._routes, leg.target, self._routes.job(leg.target)
        if arrival >= FOREVER:
            return "no shift has room for its earlier steps"
        arrives, earlier = f"reaches {machine} at {self._at(arrival)} at the earliest", routes.pins_of[job]
        if leg.source != OUTSIDE and (leg.source != pin - 1 or routes.job(leg.source) != job):
            return f"the workpiece of {self._step(leg.source)} {arrives}"
        if leg != routes.legs_into[pin][0] or (leg.source == OUTSIDE and leg.ready > self._shop.release[job]):
            return f"after the work that has started, a workpiece for it {arrives}"
        if earlier := [other for other in earlier if other < pin]:
            pinned = self._at(self._shop.pinned_start[earlier[-1]])
            return f"after {self._step(earlier[-1])}, pinned to {pinned}, it {arrives}"
        if leg.source != OUTSIDE:
            return f"after its earlier steps it {arrives}"
        if self._names.labels[pin][1] > 1:
            return f"after the work that has started it {arrives}"
        return f"its job is released at {self._at(self._shop.release[job])}" + (
            f" and {arrives}" if arrival > self._shop.release[job] else ""
        )

    def _out_of_service(self, mode: int, stay: Stay, start: int, what: str) -> str:
        shop, machine = self._shop, int(self._shop.mode_machine[mode])
        name, opened = self._machine(machine), shop.availability[machine].open
        without_downtime = stay._replace(
            machine=_never_down(stay.machine), setters=_never_down(stay.setters or stay.machine)
        )
        if without_downtime.first_start(start, 0) != start:
            alone = stay._replace(machine=_never_down(shop.availability[machine]), setters=None)
            if shop.links and alone.first_start(start, 0) == start:
                pools = shop.links.pools
                needs = pools.sets[pools.of_setup[machine] if stay.setup else pools.of_mode[mode]]
                absent = _listed([shop.instance.resources[pool].name for pool, _ in needs])
                return f"the hours of {absent} leave no room for {what} {'before ' * bool(stay.setup)}then"
            _, closes = next(opened.between(start), (start, start))
            if stay.setup:
                return f"{name} is not open for {what} before then"
            if not opened.holds(start, start + 1):
                return f"{name} is closed then"
            return f"it takes {self._length(stay.time)} on {name}, which closes at {self._at(closes)}"
        down = np.flatnonzero(shop.task_is_fixed & (shop.task_machine == machine))
        ends = shop.task_earliest[down] + shop.task_duration[down]
        begin = without_downtime.begin(start)
        task = int(down[np.lexsort((shop.task_earliest[down], ends <= begin))[0]])
        span = f"from {self._at(shop.task_earliest[task])} to {self._at(ends[down == task][0])}"
        return f"{name} is down for {self._task(task)} {span}, which leaves no room for {what}"

    def _step(self, operation: int) -> str:
        name, number = self._names.labels[operation]
        job = next(job for job in self._names.instance.jobs if job.name == name)
        return f"{name} operation {job.step_name(number)}"

    def _task(self, task: int) -> str:
        name, number = self._shop.instance.maintenance[task].name, self._names.task_numbers[task]
        return f'maintenance "{name}"' if name else f"maintenance {number}"

    def _window(self, task: int) -> str:
        shop = self._shop
        if shop.task_is_fixed[task]:
            return f"{self._length(shop.task_duration[task])}, from {self._at(shop.task_earliest[task])}"
        starts = f"{self._at(shop.task_earliest[task])} and {self._at(shop.task_latest[task])}"
        return f"{self._length(shop.task_duration[task])}, to start between {starts}"

    def _pool(self, pool: int) -> str:
        resource = self._shop.instance.resources[pool]
        return f"{resource.capacity} of {resource.name}"

    def _machine(self, machine: int) -> str:
        return self._shop.instance.machines[machine].name

    def _at(self, ticks: int) -> str:
        return moment(self._names.instance, self._shop.scale.time(ticks))

    def _length(self, ticks: int) -> str:
        return duration(self._names.instance, self._shop.scale.time(ticks))


def _never_down(own: Availability) -> Availability:
    return Availability(own.open, ALWAYS, own.open)


def _listed(texts: list[str]) -> str:
    *others, last = texts if len(texts) <= _MOST_NAMED else [*texts[:_MOST_NAMED], f"{len(texts) - _MOST_NAMED} more"]
    return f"{', '.join(others)} and {last}" if others else last
