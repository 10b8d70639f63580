"""Small shops that count hours from Monday 06:00, with one shift from 06:00 to 14:00 on weekdays."""

from datetime import datetime

import hybridfjsp as hf

SHIFT = "Mon-Fri 06:00-14:00"
TUESDAY, WEDNESDAY, THURSDAY, FRIDAY, SATURDAY, NEXT_MONDAY = 24, 48, 72, 96, 120, 168


def job(name, *hours, machine="Mill", **more):
    return hf.Job(name, [hf.Operation([hf.Mode(machine, time, 1)]) for time in hours], **more)


def dated(*jobs, machines=None, **more):
    machines = machines or [hf.Machine("Mill", shifts=SHIFT)]
    return hf.Instance(machines, jobs, units=hf.Units("h", "kW"), start=datetime(2027, 1, 4, 6), **more)


def down(start, hours, machine="Mill"):
    return hf.Maintenance(machine, start, start, hours)


def spans(schedule):
    return {(row.job, row.operation): (row.start, row.end) for row in schedule.operations}
