"""A front worked out on paper, with awkward names. Hours and kW; the saw is closed from hour 8 to hour 24.

        Saw                                      Drill          makespan  energy  tardiness
fast    setup 0-1, A1 1-3, B1 3-5, service 6-7   A2 4-6             6       40        1
normal  setup 0-1, A1 1-5, B1 5-7, service 7-8   A2 6-8             8       36        3
slow    setup 0-1, A1 1-5, service 6-7, B1 24-28 A2 6-8            28       30        3
"""

from dataclasses import replace
from datetime import datetime

import hybridfjsp as hf

A, B = "</script><img src=x onerror=alert(1)>", "=$x^2$"
SHOP = hf.Instance(
    [hf.Machine("Saw", 1, shifts="Mon-Fri 06:00-14:00"), hf.Machine("Drill")],
    [
        hf.Job(
            A,
            [
                hf.Operation([hf.Mode("Saw", 2, 9, "quick"), hf.Mode("Saw", 4, 3.5, "slow")], family="steel"),
                hf.Operation([hf.Mode("Drill", 2, 2, "slow")]),
            ],
            due=5,
        ),
        hf.Job(B, [hf.Operation([hf.Mode("Saw", 2, 7, "quick"), hf.Mode("Saw", 4, 1.5, "slow")], family="steel")]),
    ],
    transport=hf.Transport({"Saw": {"Drill": 1}}, power=2),
    maintenance=[hf.Maintenance("Saw", 6, 7, 1, power=1)],
    setups=[hf.Setup(None, "steel", 1)],
    units=hf.Units("h", "kW"),
    start=datetime(2027, 1, 4, 6),
    name=A,
)


def _schedule(a_speed, a_end, b_speed, b_start, b_end, service, **figures):
    return hf.Schedule(
        [
            hf.ScheduledOperation(A, 1, "Saw", a_speed, 1, a_end),
            hf.ScheduledOperation(A, 2, "Drill", "slow", a_end + 1, a_end + 3),
            hf.ScheduledOperation(B, 1, "Saw", b_speed, b_start, b_end),
        ],
        [hf.ScheduledMaintenance(1, "Saw", service, service + 1)],
        **figures,
    )


RESULT = hf.Result(
    SHOP,
    [
        _schedule("quick", 3, "quick", 3, 5, 6, makespan=6, energy=40, tardiness=1, energy_bound=40, proven=True),
        _schedule("slow", 5, "quick", 5, 7, 7, makespan=8, energy=36, tardiness=3, energy_bound=30),
        _schedule("slow", 5, "slow", 24, 28, 6, makespan=28, energy=30, tardiness=3, energy_bound=25),
    ],
    bounds={"makespan": 5, "energy": 25},
    recommended_index=1,
    history=[(0.1, 8, 36, 3), (0.5, 6, 30, 1)],
)
WITHOUT_CLOCK = replace(
    RESULT,
    instance=replace(SHOP, start=None, machines=[hf.Machine("Saw", 1), hf.Machine("Drill")]),
    front=RESULT.front[:2],
)
FROM_ELSEWHERE = hf.Result(SHOP, [hf.Schedule(schedule.operations) for schedule in reversed(RESULT.front)])
EMPTY = hf.Result(SHOP, [], status="infeasible", reason=f"{A} fits nowhere")
INSTANT = hf.Result(
    hf.Instance([hf.Machine("M1")], [hf.Job("J1", [hf.Operation([hf.Mode("M1", 0)])])]),
    [hf.Schedule([hf.ScheduledOperation("J1", 1, "M1", "1", 0, 0)])],
)


def flow_line(jobs, machines):
    """Every job passes every machine, an hour each, without a gap."""
    names = [f"M{number}" for number in range(machines)]
    route = [hf.Operation([hf.Mode(name, 1, 2)]) for name in names]
    shop = hf.Instance([hf.Machine(name, 1) for name in names], [hf.Job(f"J{job}", route) for job in range(jobs)])
    rows = [
        hf.ScheduledOperation(f"J{job}", step + 1, name, "1", job + step, job + step + 1)
        for job in range(jobs)
        for step, name in enumerate(names)
    ]
    return hf.Result(shop, [hf.Schedule(rows)])
