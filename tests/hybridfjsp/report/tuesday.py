"""A re-plan on Tuesday at 08:00, worked out on paper. Minutes from Monday 06:00; all machines open 06:00-14:00.

          plan in force                                    re-plan
Lathe 1   WO-1·20 Tue 07-09, WO-2·10 Tue 09:30             WO-1·20 running until 10:00, down Tue 10:00-14:00
Lathe 2   WO-3·10 Tue 09-10                                WO-3·10 Tue 09:05-10:05, WO-2·10 Tue 10:35-12:35
Mill      WO-1·10 Mon, WO-1·30 Tue 10-11, WO-4·10 Tue 12   RUSH·10 Tue 08-09, WO-1·30 Tue 13:30 to Wed 06:30

WO-1·10 was done on Sunday, WO-4 is cancelled, and WO-0 was finished and is left out. WO-1·30 must wait for a day.
"""

from dataclasses import replace
from datetime import date, datetime

import hybridfjsp as hf

TUESDAY = 1440


def tue(hour, minute=0):
    return TUESDAY + (hour - 6) * 60 + minute


def _step(number, name, machines, time, **more):
    return hf.Operation([hf.Mode(machine, time) for machine in machines], name, id=str(number), **more)


_LATHES = ("Lathe 1", "Lathe 2")
_SHIFTS = "Mon-Fri 06:00-14:00"
SHOP = hf.Instance(
    [
        *(hf.Machine(name, shifts=_SHIFTS, work_centre="Turning") for name in _LATHES),
        hf.Machine("Mill", shifts=_SHIFTS),
    ],
    [
        hf.Job(
            "WO-1",
            [
                _step(10, "face", ["Mill"], 60),
                _step(20, "turn", _LATHES, 120),
                _step(30, "slot", ["Mill"], 60, wait=1440),
            ],
            due=date(2027, 1, 6),
            part="Shaft",
            quantity=40,
            customer="Acme & Sons",
        ),
        hf.Job("WO-2", [_step(10, "turn", _LATHES, 120, setup=30)], due=date(2027, 1, 8), part="Bush", quantity=5),
        hf.Job("WO-3", [_step(10, "bore", _LATHES, 60, pin=hf.Pin("Lathe 2"))], part="Hub", quantity=8),
        hf.Job("RUSH", [_step(10, "drill", ["Mill"], 60)], due=tue(12), part="Plate", quantity=1),
    ],
    maintenance=[hf.Maintenance("Lathe 1", tue(10), tue(10), 240, name="spindle")],
    units=hf.Units("min"),
    start=datetime(2027, 1, 4, 6),
    when_closed="pause",
    now=tue(8),
    progress=[hf.Actual("WO-1", 1, "Mill", -1200, -1140), hf.Actual("WO-1", 2, "Lathe 1", tue(7), remaining_time=120)],
    name="Works",
)


def _schedule(rows, *tasks, **more):
    operations = [hf.ScheduledOperation(job, number, machine, "1", *span) for job, number, machine, *span in rows]
    return hf.Schedule(operations, tasks, ids={row[:2]: str(10 * row[1]) for row in rows}, **more)


IN_FORCE = _schedule(
    [
        ("WO-0", 1, "Lathe 2", 0, 60),
        ("WO-1", 1, "Mill", 0, 60),
        ("WO-1", 2, "Lathe 1", tue(7), tue(9)),
        ("WO-1", 3, "Mill", tue(10), tue(11)),
        ("WO-2", 1, "Lathe 1", tue(9, 30), tue(11, 30)),
        ("WO-3", 1, "Lathe 2", tue(9), tue(10)),
        ("WO-4", 1, "Mill", tue(12), tue(13)),
    ]
)
PLAN = _schedule(
    [
        ("WO-1", 1, "Mill", -1200, -1140),
        ("WO-1", 2, "Lathe 1", tue(7), tue(10)),
        ("WO-1", 3, "Mill", tue(13, 30), tue(30, 30)),
        ("WO-2", 1, "Lathe 2", tue(10, 35), tue(12, 35)),
        ("WO-3", 1, "Lathe 2", tue(9, 5), tue(10, 5)),
        ("RUSH", 1, "Mill", tue(8), tue(9)),
    ],
    hf.ScheduledMaintenance(1, "Lathe 1", tue(10), tue(14)),
    states={("WO-1", 1): "done", ("WO-1", 2): "running"},
    now=tue(8),
    moves=2,
    makespan=tue(54, 30),
    energy=0,
    tardiness=390,
)
REPLAN = hf.Result(
    SHOP, [PLAN], objectives=("tardiness",), now=tue(8), in_force=IN_FORCE, stats={"free_tardiness": 0, "free_moves": 3}
)

_SOONER = [row._replace(start=tue(10), end=tue(11)) if row[:2] == ("WO-1", 3) else row for row in PLAN.operations]
TWO_PLANS = replace(
    REPLAN,
    front=[replace(PLAN, operations=_SOONER, makespan=tue(35), tardiness=0, moves=3), PLAN],
    objectives=("tardiness", "moves"),
)
ELSEWHERE = replace(
    REPLAN,
    instance=replace(SHOP, progress=None),
    front=[replace(PLAN, operations=[PLAN.operations[0]._replace(machine="Old mill"), *PLAN.operations[1:]])],
)
