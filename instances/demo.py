"""One shift in an invented machining workshop that makes the parts of a gear pump, in minutes and kW."""

import math

from hybridfjsp.models.shop.instance import Instance
from hybridfjsp.models.shop.parts import Job, Machine, Maintenance, Mode, Operation, Transport, Units

# name: idle kW, kW at normal speed, position on the floor in metres
_MACHINES = {
    "Band saw": (0.4, 2.2, (5, 0)),
    "CNC lathe": (2.4, 11.0, (20, 5)),
    "Manual lathe": (0.6, 5.5, (20, 20)),
    "5-axis mill": (3.5, 15.0, (40, 5)),
    "Vertical mill": (1.5, 7.5, (40, 20)),
    "Radial drill": (0.3, 3.0, (55, 20)),
    "Grinder": (1.8, 6.0, (60, 0)),
}
_STORE = (0, 10)
_METRES_PER_MINUTE = 10  # a fork lift, with loading

# level: share of the normal time, share of the normal power
_SPEEDS = {"eco": (1.25, 0.66), "normal": (1.0, 1.0), "fast": (0.75, 1.7)}
_ONE_SPEED = ("Band saw", "Radial drill")

# step: machine, and its share of the step's standard time
_STEPS = {
    "saw": {"Band saw": 1.0},
    "turn": {"CNC lathe": 1.0, "Manual lathe": 1.5},
    "bore": {"CNC lathe": 1.0, "5-axis mill": 1.0, "Vertical mill": 1.5},
    "mill": {"5-axis mill": 1.0, "Vertical mill": 1.5},
    "cut teeth": {"5-axis mill": 1.0},
    "drill": {"Radial drill": 1.5, "Vertical mill": 1.0, "5-axis mill": 0.75},
    "grind": {"Grinder": 1.0},
}
_ROUTES = {
    "Drive shaft": [("saw", 8), ("turn", 40), ("mill", 16), ("grind", 24)],
    "Idler shaft": [("saw", 8), ("turn", 32), ("grind", 16)],
    "Pump housing": [("mill", 56), ("bore", 32), ("drill", 16)],
    "Drive gear": [("saw", 12), ("turn", 24), ("cut teeth", 40), ("grind", 16)],
    "Idler gear": [("saw", 12), ("turn", 24), ("cut teeth", 32), ("grind", 16)],
    "End cover": [("mill", 32), ("drill", 16), ("grind", 8)],
    "Flange": [("saw", 16), ("turn", 32), ("drill", 32)],
    "Bearing block": [("saw", 12), ("mill", 24), ("bore", 16), ("drill", 16)],
}
_RELEASES = {"Pump housing": 30}  # the casting is delivered after the shift begins


def demo() -> Instance:
    places = {"Store": _STORE} | {name: position for name, (_, _, position) in _MACHINES.items()}
    times = {
        source: {target: _minutes(places[source], places[target]) for target in _MACHINES if target != source}
        for source in places
    }
    return Instance(
        [Machine(name, idle_power) for name, (idle_power, _, _) in _MACHINES.items()],
        [Job(part, [_operation(*step) for step in route], _RELEASES.get(part, 0)) for part, route in _ROUTES.items()],
        transport=Transport(times, power=2.5, origin="Store"),
        maintenance=[
            Maintenance("CNC lathe", earliest_start=60, latest_start=120, duration=20, power=0.8),
            Maintenance("5-axis mill", earliest_start=90, latest_start=150, duration=30, power=1.2),
            Maintenance("Grinder", earliest_start=120, latest_start=180, duration=15, power=0.5),
        ],
        base_power=1.5,
        name="demo",
        units=Units("min", "kW"),
    )


def _minutes(source: tuple[int, int], target: tuple[int, int]) -> int:
    return math.ceil(math.dist(source, target) / _METRES_PER_MINUTE)


def _operation(step: str, standard_time: int) -> Operation:
    modes = [
        Mode(machine, round(standard_time * share * time), round(_MACHINES[machine][1] * power, 1), level)
        for machine, share in _STEPS[step].items()
        for level, (time, power) in _SPEEDS.items()
        if level == "normal" or machine not in _ONE_SPEED
    ]
    return Operation(modes, name=step)
