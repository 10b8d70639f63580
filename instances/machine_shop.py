"""An invented subcontract machine shop, as its planner keeps it: orders, routings and work centres."""

from datetime import date, datetime

from hybridfjsp.models.calendar.clock import Clock
from hybridfjsp.models.shop.instance import Instance
from hybridfjsp.models.shop.parts import Job, Machine, Maintenance, Period, RoutingStep, Setup, Units, Way
from hybridfjsp.models.shop.priorities import priority_weights
from hybridfjsp.models.shop.routings import operations_of, work_centres

_CLOCK = Clock(datetime(2027, 3, 1, 6), 60)  # a Monday, in minutes
_DAY = 24 * 60
_DAYS = "Mon-Fri 06:00-10:00, 10:30-14:30"
_TWO_SHIFTS = "Mon-Fri 06:00-10:00, 10:30-18:00, 18:30-22:00"

_MACHINES = (
    Machine("Band saw", 0.3, _DAYS, work_centre="Sawing"),
    Machine("Lathe 1", 1.5, _TWO_SHIFTS, family="steel", work_centre="Turning"),
    Machine("Lathe 2", 1.5, _TWO_SHIFTS, family="steel", work_centre="Turning"),
    Machine("Lathe 3", 1.1, _DAYS, family="bronze", work_centre="Turning"),
    Machine("Mill 1", 2, _TWO_SHIFTS, work_centre="Milling"),
    Machine("Mill 2", 2, _TWO_SHIFTS, work_centre="Milling"),
    Machine("Hobber", 1.2, _TWO_SHIFTS, work_centre="Gear cutting"),
    Machine("Grinder", 1, _TWO_SHIFTS, work_centre="Grinding"),
    Machine("Oven", 0.5, _DAYS, "run_on", work_centre="Stress relief"),
    Machine("Bench 1", 0, _DAYS, work_centre="Finishing"),
    Machine("Bench 2", 0, _DAYS, work_centre="Finishing"),
    Machine("CMM", 0.2, "Mon-Fri 07:00-12:00, 12:30-15:30", work_centre="Inspection"),
)
_POWERS = {"Sawing": 3, "Turning": 9, "Milling": 12, "Gear cutting": 7, "Grinding": 6, "Stress relief": 18}


def _step(
    number: int, name: str, centre: str, setup: float, per_piece: float, family: str | None = None
) -> RoutingStep:
    return RoutingStep(str(number), [Way(centre, 0, per_piece, setup, _POWERS.get(centre, 0.4))], name, family)


_ROUTINGS = {
    "Drive shaft": (
        _step(10, "Cut bar", "Sawing", 10, 1.2),
        _step(20, "Turn", "Turning", 40, 7, "steel"),
        _step(30, "Mill keyway", "Milling", 25, 3),
        RoutingStep("40", name="Harden (outside)", wait=2 * _DAY),
        _step(50, "Grind seats", "Grinding", 30, 5),
        _step(60, "Inspect", "Inspection", 10, 1),
    ),
    "Spur gear": (
        _step(10, "Cut blank", "Sawing", 10, 1.5),
        _step(20, "Turn blank", "Turning", 35, 5, "steel"),
        _step(30, "Hob teeth", "Gear cutting", 60, 11),
        _step(40, "Deburr", "Finishing", 0, 2.5),
        _step(50, "Inspect", "Inspection", 15, 1.2),
    ),
    "Bush": (
        _step(10, "Cut tube", "Sawing", 5, 0.4),
        _step(20, "Turn and bore", "Turning", 30, 3.2, "bronze"),
        _step(30, "Deburr", "Finishing", 0, 0.7),
    ),
    "Bearing housing": (
        _step(10, "Rough mill", "Milling", 45, 12),
        RoutingStep("20", [Way("Stress relief", 240, power=18)], "Stress relieve, then cool", wait=360),
        _step(30, "Finish mill", "Milling", 40, 15),
        _step(40, "Deburr", "Finishing", 0, 4),
        _step(50, "Inspect", "Inspection", 20, 4),
    ),
    "Flange": (
        _step(10, "Cut blank", "Sawing", 10, 2),
        _step(20, "Turn", "Turning", 35, 6, "steel"),
        _step(30, "Drill bolt circle", "Milling", 20, 3.5),
        _step(40, "Deburr", "Finishing", 0, 1.5),
        RoutingStep("50", name="Zinc plate (outside)", wait=_DAY),
    ),
    "Worm wheel": (
        _step(10, "Turn casting", "Turning", 45, 9, "bronze"),
        _step(20, "Hob teeth", "Gear cutting", 75, 14),
        _step(30, "Inspect", "Inspection", 15, 2),
    ),
    "Guide rail": (  # not on order this week
        _step(10, "Cut to length", "Sawing", 10, 3),
        _step(20, "Mill faces", "Milling", 35, 18),
        _step(30, "Grind", "Grinding", 25, 12),
    ),
}
_CUSTOMERS = ("Alder Pumps", "Birch Conveyors", "Cedar Marine", "Elm Agri")
_ORDERS = (  # part, quantity, customer, days of March for the release and the due date, priority
    ("Bush", 120, 0, 1, 2, 2),
    ("Spur gear", 40, 1, 1, 3, 1),
    ("Flange", 50, 2, 1, 3, 2),
    ("Drive shaft", 30, 0, 1, 5, 1),
    ("Bearing housing", 16, 3, 1, 3, 2),
    ("Worm wheel", 20, 1, 1, 3, 3),
    ("Flange", 30, 3, 1, 4, 3),
    ("Bush", 200, 2, 1, 4, 3),
    ("Drive shaft", 45, 1, 1, 8, 2),
    ("Spur gear", 25, 3, 1, 4, 2),
    ("Bearing housing", 24, 0, 1, 5, 1),
    ("Flange", 60, 0, 1, 5, 2),
    ("Worm wheel", 30, 2, 2, 5, 2),
    ("Bush", 80, 1, 1, 5, 3),
    ("Drive shaft", 20, 2, 1, 8, 3),
    ("Spur gear", 50, 0, 1, 8, 2),
    ("Bearing housing", 12, 1, 3, 8, 3),
    ("Flange", 40, 1, 1, 9, 3),
    ("Bush", 150, 3, 1, 9, 2),
    ("Drive shaft", 60, 3, 2, 10, 1),
    ("Worm wheel", 15, 0, 4, 9, 3),
    ("Spur gear", 35, 2, 1, 10, 3),
    ("Bearing housing", 30, 2, 4, 10, 2),
    ("Flange", 80, 2, 1, 11, 3),
    ("Bush", 100, 0, 1, 11, 3),
    ("Drive shaft", 25, 0, 3, 12, 2),
    ("Spur gear", 30, 1, 1, 12, 3),
    ("Bearing housing", 20, 3, 8, 12, 3),
)


def _march(day: int, hour: int = 0) -> float:
    return _CLOCK.time(datetime(2027, 3, day, hour))


def _jobs() -> list[Job]:
    weights = priority_weights(str(order[-1]) for order in _ORDERS) or {}
    jobs = []
    for number, (part, quantity, customer, release, due, priority) in enumerate(_ORDERS, 701):
        job = Job(
            f"WO-{number}",
            operations_of(_ROUTINGS[part], quantity, work_centres(_MACHINES)),
            release=max(0, _march(release, 6)),
            due=_CLOCK.time(date(2027, 3, due), end_of_day=True),
            weight=weights[str(priority)],
            part=part,
            quantity=quantity,
            customer=_CUSTOMERS[customer],
            priority=str(priority),
        )
        jobs.append(job)
    return jobs


def machine_shop() -> Instance:
    lathes = work_centres(_MACHINES)["Turning"]
    changes = (("steel", "bronze", 25), ("bronze", "steel", 15))
    return Instance(
        _MACHINES,
        _jobs(),
        name="plant",
        units=Units("min", "kW"),
        start=_CLOCK.start,
        when_closed="pause",
        objectives=("tardiness", "energy"),
        routings=_ROUTINGS,
        setups=[Setup(*change, lathe) for change in changes for lathe in lathes],
        maintenance=[Maintenance("Mill 2", _march(3, 6), _march(4, 18), 180, name="Spindle check")],
        calendar=[
            Period(_march(6, 6), _march(6, 12), "Hobber", True, "Saturday overtime"),
            Period(_march(26), _march(27), name="Good Friday"),
        ],
    )
