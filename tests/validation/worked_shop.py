"""A shop with every rule in it, and a schedule worked out on paper.

Saw:   setup 2-3, A1 3-7, maintenance 7-9, setup 9-10, B1 10-12
Drill: A2 9-12, B2 14-15, maintenance 20-23
"""

from dataclasses import replace

import hybridfjsp as hf

SHOP = hf.Instance(
    [hf.Machine("Saw", 1), hf.Machine("Drill", 2)],
    [
        hf.Job(
            "A",
            [hf.Operation([hf.Mode("Saw", 4, 3), hf.Mode("Saw", 2, 8, "2")]), hf.Operation([hf.Mode("Drill", 3, 2)])],
            release=3,
            due=10,
        ),
        hf.Job("B", [hf.Operation([hf.Mode("Saw", 2, 5)]), hf.Operation([hf.Mode("Drill", 1, 4)])]),
    ],
    transport=hf.Transport({"Saw": {"Drill": 2}, "Drill": {"Saw": 2}}, 0.5),
    maintenance=[hf.Maintenance("Saw", 5, 8, 2, 1), hf.Maintenance("Drill", 20, 25, 3, 1)],
    setups=[hf.Setup(None, "A", 1, "Saw"), hf.Setup("A", "B", 1, "Saw")],
    base_power=1,
)
SCHEDULE = hf.Schedule(
    [
        hf.ScheduledOperation("A", 1, "Saw", "1", 3, 7),
        hf.ScheduledOperation("A", 2, "Drill", "1", 9, 12),
        hf.ScheduledOperation("B", 1, "Saw", "1", 10, 12),
        hf.ScheduledOperation("B", 2, "Drill", "1", 14, 15),
    ],
    [hf.ScheduledMaintenance(1, "Saw", 7, 9), hf.ScheduledMaintenance(2, "Drill", 20, 23)],
)
ENERGY = 32 + 2 + 5 + 2 + 4 + 15  # processing, transport, maintenance, setup, idle, base


def changed(schedule, part, index, **changes):
    rows = list(getattr(schedule, part))
    rows[index] = rows[index]._replace(**changes)
    return replace(schedule, **{part: rows})


def moved(schedule, part, index, by):
    row = getattr(schedule, part)[index]
    return changed(schedule, part, index, start=row.start + by, end=row.end + by)
