"""Assembly, people and two vehicles, worked out on paper. Minutes from Monday 06:00; every trip takes 10.

Saw     setup 07:00, Frame·10 07:30-08:30, blade 08:30-09:00, setup 13:30-14:00 and Tue 07:00, Pin·10 Tue 07:30-08:00
Mill    Cover·10 06:10-08:10, Frame·20 08:40-09:40
Bench   Press·10 09:50-12:50, which pauses for the fitters' break from 10:00 to 11:00 and was due at 12:00

The setter comes at 07:00. The blade and each operation on the mill need one of the two fitters, and Press both.
"""

from datetime import datetime

import hybridfjsp as hf
from hybridfjsp.models.shop.schedule import Trip

_SHIFTS = "Mon-Fri 06:00-14:00"
_PLACES = ("Store", "Saw", "Mill", "Bench")


def _step(number, name, machine, time, **more):
    return hf.Operation([hf.Mode(machine, time, 3)], name, id=str(number), **more)


SHOP = hf.Instance(
    [
        hf.Machine("Saw", 1, _SHIFTS, setup_needs={"Setter": 1}),
        hf.Machine("Mill", 1, _SHIFTS),
        hf.Machine("Bench", 2, _SHIFTS),
    ],
    [
        hf.Job(
            "Frame",
            [_step(10, "cut", "Saw", 60, setup=30), _step(20, "slot", "Mill", 60, needs={"Fitter": 1})],
            part="F-200",
        ),
        hf.Job("Cover", [_step(10, "face", "Mill", 120, needs={"Fitter": 1})], part="C-7"),
        hf.Job(
            "Press",
            [_step(10, "join", "Bench", 120, needs={"Fitter": 2}, after=[hf.After("Frame"), hf.After("Cover")])],
            due=360,
        ),
        hf.Job("Pin", [_step(10, "cut", "Saw", 30, setup=60)]),
    ],
    resources=[
        hf.Resource("Setter", 1, "Mon-Fri 07:00-14:00"),
        hf.Resource("Fitter", 2, "Mon-Fri 06:00-10:00, 11:00-14:00"),
    ],
    transport=hf.Transport({a: {b: 10 for b in _PLACES if b != a} for a in _PLACES}, 2, "Store", 2, 0.5),
    maintenance=[hf.Maintenance("Saw", 150, 200, 30, name="blade", needs={"Fitter": 1})],
    units=hf.Units("min", "kW"),
    start=datetime(2027, 1, 4, 6),
    when_closed="pause",
    name="Press shop",
)
_RUNS = [
    ("Frame", 1, "Saw", 90, 150),
    ("Frame", 2, "Mill", 160, 220),
    ("Cover", 1, "Mill", 10, 130),
    ("Press", 1, "Bench", 230, 410),
    ("Pin", 1, "Saw", 1530, 1560),
]
TOURS = [
    (1, "Frame", 1, "Store", "Saw", 0, 10),
    (1, "Press", 1, "Mill", "Bench", 140, 150),
    (1, "Pin", 1, "Store", "Saw", 400, 410),
    (2, "Cover", 1, "Store", "Mill", 0, 10),
    (2, "Frame", 2, "Saw", "Mill", 150, 160),
    (2, "Press", 1, "Mill", "Bench", 220, 230),
]
PLAN = hf.Schedule(
    [hf.ScheduledOperation(job, number, machine, "1", *span) for job, number, machine, *span in _RUNS],
    [hf.ScheduledMaintenance(1, "Saw", 150, 180)],
    trips=[Trip(*trip) for _, *trip in TOURS],
    vehicles=[vehicle for vehicle, *_ in TOURS],
)
RESULT = hf.Result(SHOP, [PLAN], objectives=("tardiness",))


def tours_of(schedule):
    return sorted(
        ((vehicle, *trip) for vehicle, trip in zip(schedule.vehicles, schedule.trips, strict=True)),
        key=lambda trip: (trip[0], trip[-2]),
    )
