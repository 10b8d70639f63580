"""A shop with shifts, worked out on paper. Hours from Monday 06:00; the mill is open 0-8, 24-32, 48-56 and so on.

        A (time 5 or 10)        B (time 3)                  processing  setups  idle
fit     setup 0-2, 2-7          setup 24-26, 26-29          15 + 15     8       2
pause   setup 0-2, 2-8, 24-28   setup 28-30, 30-32, 48-49   30 + 15     8       0
run_on  setup 0-2, 2-12         setup 24-26, 26-29          30 + 15     8       0
"""

from dataclasses import replace
from datetime import datetime

import hybridfjsp as hf
from hybridfjsp.models.shop.parts import Period

ENERGY = {"fit": 40, "pause": 53, "run_on": 53}


def shop(rule, **changes):
    jobs = [
        hf.Job("A", [hf.Operation([hf.Mode("Mill", 5 if rule == "fit" else 10, 3)])], due=6, weight=0.125),
        hf.Job("B", [hf.Operation([hf.Mode("Mill", 3, 5)])], due=28, weight=4),
    ]
    plain = hf.Instance(
        [hf.Machine("Mill", 2, shifts="Mon-Fri 06:00-14:00")],
        jobs,
        setups=[hf.Setup(None, "A", 2), hf.Setup("A", "B", 2)],
        units=hf.Units("h", "kW"),
        start=datetime(2027, 1, 4, 6),
        when_closed=rule,
    )
    return replace(plain, **changes)


def plan(a, b, *services):
    rows = [hf.ScheduledOperation(job, 1, "Mill", "1", *span) for job, span in (("A", a), ("B", b))]
    return hf.Schedule(rows, [hf.ScheduledMaintenance(n, "Mill", *span) for n, span in enumerate(services, 1)])


def down(start, end):
    return hf.Maintenance("Mill", start, start, end - start)


PLANS = {"fit": plan((2, 7), (26, 29)), "pause": plan((2, 28), (30, 49)), "run_on": plan((2, 12), (26, 29))}
# Tuesday is a holiday, and two downtimes overlap: A works 2-3, 6-8 and 48-55; B is set up 55-56 and 72-73.
TROUBLED = shop("pause", maintenance=[down(3, 5), down(4, 6)], calendar=[Period(18, 42, name="Founders' Day")])
TROUBLED_PLAN = plan((2, 55), (73, 76), (3, 5), (4, 6))
