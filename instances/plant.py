"""Seeded plants: cells of like machines that work shifts, and orders with families, releases and due dates."""

import math
import random
from dataclasses import dataclass, replace
from datetime import datetime

from hybridfjsp.instances.links import Links
from hybridfjsp.models.basics.errors import InputError
from hybridfjsp.models.basics.limits import LIMITS
from hybridfjsp.models.basics.numbers import TIME_UNITS
from hybridfjsp.models.calendar.clock import Clock
from hybridfjsp.models.calendar.open_time import ALWAYS, OpenTime
from hybridfjsp.models.calendar.shifts import weekly_open_time
from hybridfjsp.models.shop.instance import Instance
from hybridfjsp.models.shop.parts import Job, Machine, Maintenance, Mode, Operation, Period, Setup, Transport, Units

_CLOCK = Clock(datetime(2027, 1, 4, 6), 60)  # a Monday, in minutes
_DAY = 24 * 60
_SHIFTS = ("06:00-14:00", "14:00-22:00", "22:00-06:00")
_SHIFTS_WITH_BREAKS = ("06:00-10:00, 10:30-14:00", "14:00-18:00, 18:30-22:00", "22:00-02:00, 02:30-06:00")
_HOLIDAY = Period(3 * _DAY, 4 * _DAY, name="Holiday")  # the shifts that begin on the first Thursday
_PROCESSES = ("Saw", "Lathe", "Mill", "Drill", "Press", "Weld", "Grind", "Paint")
_STEPS = (3, 7)
_TIMES = (15, 40, 170)  # least, likeliest, most: with a setup, the longest still fits between two breaks
_LONG_TIMES, _LONG_SHARE = (500, 1200), 0.03
_SETUP_TIMES = (10, 40)
_FAST_TIME, _FAST_POWER = 0.8, 1.5  # so that faster costs more energy
_LOAD = 0.95  # of the machines while orders come in, at normal speed and without setups
_ALLOWANCE = (1.1, 2.2)  # the open time from release to due date, as a multiple of the order's own work
_QUEUEING = 0.12  # at most this share of the order book's span is added, since a longer book builds longer queues
_SERVICE_TIMES, _SERVICE_WINDOW = (45, 120), 480  # the window is in open time
_TRIP_TIMES, _TRIP_POWER = (1, 8), 3  # within a cell, and across the whole floor
_MOST_FAMILIES = 300


@dataclass(frozen=True)
class _Station:
    name: str
    pace: float
    power: float


def generate_plant(
    orders: int,
    *,
    machines: int | None = None,
    families: int = 6,
    shifts: int = 2,
    breaks: bool = False,
    holiday: bool = False,
    pause: bool = False,
    weights: bool = False,
    assemblies: int = 0,
    operators: int = 0,
    setters: int = 0,
    crew: int = 0,
    vehicles: int = 0,
    seed: int = 0,
    name: str = "",
) -> Instance:
    """A random plant whose orders, of three to seven steps, come in so fast that some will be late.

    Args:
        orders: How many jobs.
        machines: By default, it grows with the root of `orders`. They stand in cells of about three like ones.
        families: Of orders, with setups between them; 0 for no setups.
        shifts: Eight-hour shifts a day from Monday to Friday, the third at night; 0 for a plant that never closes.
        breaks: Half an hour in each shift.
        holiday: The first Thursday is closed.
        pause: Operations pause while their machine is closed, and a few take longer than a shift.
        weights: The tardiness of some orders counts 2 or 5 times.
        assemblies: So many orders each have two others that go into them.
        operators: In each shift. Every operation needs one.
        setters: In each shift. Every setup needs one.
        crew: Each machine gets a service, which needs one of so many people.
        vehicles: Trips between machines take a few minutes, and one of so many vehicles.
        seed: One seed gives one plant.
        name: The plant's name.
    """
    _require_between("orders", orders, 1, LIMITS["operations"] // _STEPS[1])
    machines = max(4, round(1.3 * math.sqrt(orders))) if machines is None else machines
    _require_between("machines", machines, 1, LIMITS["machines"])
    _require_between("families", families, 0, _MOST_FAMILIES)
    _require_between("shifts", shifts, 0, len(_SHIFTS))
    links = Links(assemblies, operators, setters, crew, vehicles)
    if breaks and not shifts:
        raise InputError("breaks are part of shifts; give 1 or more shifts, or leave out the breaks")
    chance = random.Random(f"plant {seed}")
    hours = f"Mon-Fri {', '.join((_SHIFTS_WITH_BREAKS if breaks else _SHIFTS)[:shifts])}" if shifts else None
    open_time = weekly_open_time(hours, _CLOCK) if hours else ALWAYS
    if holiday:
        open_time = open_time.changed([(int(_HOLIDAY.start) * TIME_UNITS, int(_HOLIDAY.end) * TIME_UNITS, False)])
    cells = _cells(chance, machines)
    names = [f"F{number + 1}" for number in range(min(families, orders))]
    routes = [_route(chance, cells, names[n % len(names)] if names else None, pause) for n in range(orders)]
    jobs = _dated_orders(chance, routes, machines, open_time)
    pairs = [(before, after) for before in names for after in names if before != after]
    plant = Instance(
        [Machine(station.name, round(station.power / 6, 1), hours) for cell in cells for station in cell],
        _weighted(seed, jobs) if weights else jobs,
        setups=[Setup(*pair, chance.randint(*_SETUP_TIMES)) for pair in pairs],
        maintenance=_services(seed, cells, jobs[-1].release, open_time) if crew else [],
        transport=_transport(seed, cells) if vehicles else Transport(),
        name=name or f"plant-{orders}-seed{seed}",
        units=Units("min", "kW"),
        start=_CLOCK.start,
        calendar=[_HOLIDAY] if holiday else [],
        when_closed="pause" if pause else "fit",
    )
    return links.added_to(plant, seed)


def _require_between(what: str, count: int, least: int, most: int) -> None:
    if not isinstance(count, int) or not least <= count <= most:
        raise InputError(f"{what} is {count}; give {least} to {most:,}")


def _cells(chance: random.Random, machines: int) -> list[list[_Station]]:
    """The machines of a cell do the same work, some a little slower than others."""
    count = max(min(machines, 3), round(machines / 3))
    cells = []
    for index in range(count):
        hall, process = divmod(index, len(_PROCESSES))
        label = _PROCESSES[process] + (f" {hall + 1}." if count > len(_PROCESSES) else " ")
        power, size = chance.uniform(4, 15), len(range(index, machines, count))
        cells.append(
            [
                _Station(f"{label}{n + 1}", chance.uniform(0.9, 1.1), round(power * chance.uniform(0.85, 1.15), 1))
                for n in range(size)
            ]
        )
    return cells


def _route(chance: random.Random, cells: list[list[_Station]], family: str | None, pause: bool) -> list[Operation]:
    """A larger cell gets more work, and no cell two steps in a row."""
    route, cell = [], None
    for _ in range(chance.randint(*_STEPS)):
        others = [other for other in cells if other is not cell] or cells
        (cell,) = chance.choices(others, [len(other) for other in others])
        is_long = pause and chance.random() < _LONG_SHARE
        time = chance.uniform(*_LONG_TIMES) if is_long else chance.triangular(_TIMES[0], _TIMES[2], _TIMES[1])
        route.append(Operation([mode for station in cell for mode in _modes(station, time)], family=family))
    return route


def _modes(station: _Station, time: float) -> tuple[Mode, Mode]:
    normal = round(time * station.pace)
    return (
        Mode(station.name, normal, station.power, "normal"),
        Mode(station.name, round(normal * _FAST_TIME), round(station.power * _FAST_POWER, 1), "fast"),
    )


def _dated_orders(
    chance: random.Random, routes: list[list[Operation]], machines: int, open_time: OpenTime
) -> list[Job]:
    """Dates are drawn in open time, so that a plant is as busy in one shift as in three."""
    works = [sum(step.modes[0].time for step in route) for route in routes]
    span = sum(works) / machines / _LOAD
    arrivals = sorted(max(0, round(chance.uniform(-0.1, 0.9) * span)) for _ in routes)  # a tenth is already there
    dues = [
        arrival + round(work * chance.uniform(*_ALLOWANCE) + span * chance.uniform(0, _QUEUEING))
        for arrival, work in zip(arrivals, works, strict=True)
    ]
    return [
        Job(
            f"Order {number}",
            route,
            open_time.last_moment(arrival * TIME_UNITS) / TIME_UNITS,
            open_time.first_moment(due * TIME_UNITS) / TIME_UNITS,
        )
        for number, (route, arrival, due) in enumerate(zip(routes, arrivals, dues, strict=True), 1)
    ]


def _weighted(seed: int, jobs: list[Job]) -> list[Job]:
    """With chance of its own, so that weights change nothing else in the plant."""
    weights = random.Random(f"weights {seed}").choices((1, 2, 5), (7, 2, 1), k=len(jobs))
    return [replace(job, weight=weight) for job, weight in zip(jobs, weights, strict=True)]


def _services(seed: int, cells: list[list[_Station]], until: float, open_time: OpenTime) -> list[Maintenance]:
    """One for each machine, while orders come in."""
    chance, span = random.Random(f"services {seed}"), open_time.passed(round(until) * TIME_UNITS) // TIME_UNITS
    tasks = []
    for station in (station for cell in cells for station in cell):
        opens = chance.randint(0, span)
        first, last = (open_time.last_moment(at * TIME_UNITS) / TIME_UNITS for at in (opens, opens + _SERVICE_WINDOW))
        tasks.append(Maintenance(station.name, first, last, chance.randint(*_SERVICE_TIMES), name="Service"))
    return tasks


def _transport(seed: int, cells: list[list[_Station]]) -> Transport:
    """Cells stand at random places on a square floor."""
    chance, (least, most) = random.Random(f"floor {seed}"), _TRIP_TIMES
    spots = [(chance.random(), chance.random()) for _ in cells]
    places = {station.name: spot for cell, spot in zip(cells, spots, strict=True) for station in cell}
    pace = (most - least) / math.sqrt(2)
    times = {
        source: {target: least + math.ceil(pace * math.dist(a, b)) for target, b in places.items() if target != source}
        for source, a in places.items()
    }
    return Transport(times, _TRIP_POWER)
