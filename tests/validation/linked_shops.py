"""A small shop for each of assembly, resources and vehicles, with a schedule that is worked out on paper."""

import hybridfjsp as hf
from hybridfjsp.models.shop.schedule import Trip

MACHINES = [hf.Machine("Saw", 1), hf.Machine("Mill", 1)]
TIMES = {"Store": {"Saw": 1, "Mill": 1}, "Saw": {"Mill": 2, "Store": 1}, "Mill": {"Saw": 3, "Store": 1}}


def step(machine, time, **more):
    return hf.Operation([hf.Mode(machine, time, 1)], **more)


def plan(*rows, **more):
    return hf.Schedule([hf.ScheduledOperation(job, n, machine, "1", *span) for job, n, machine, *span in rows], **more)


ASSEMBLY = hf.Instance(
    MACHINES,
    [
        hf.Job("Frame", [step("Saw", 4, wait=1, release=6)]),
        hf.Job("Press", [step("Mill", 2, after=[hf.After("Frame")])], release=1, due=10),
    ],
    transport=hf.Transport(TIMES, 1, "Store"),
)
ASSEMBLED = plan(("Frame", 1, "Saw", 6, 10), ("Press", 1, "Mill", 13, 15))

PEOPLE = hf.Instance(
    [hf.Machine(name, 1, setup_needs={"Setter": 1}) for name in ("Saw", "Mill")],
    [hf.Job("A", [step("Saw", 1, setup=3)]), hf.Job("B", [step("Mill", 4, setup=2, needs={"Operator": 1})], due=6)],
    resources=[hf.Resource("Setter"), hf.Resource("Operator")],
    calendar=[hf.Period(6, 8, "Operator")],
    when_closed="pause",
)
STAFFED = plan(("A", 1, "Saw", 3, 4), ("B", 1, "Mill", 5, 11))

FLEET = hf.Instance(
    MACHINES,
    [hf.Job("A", [step("Saw", 1), step("Mill", 1)]), hf.Job("B", [step("Saw", 1)], due=2)],
    transport=hf.Transport(TIMES, 1, "Store", vehicles=1, empty_power=0.5),
)
DRIVEN = plan(
    ("A", 1, "Saw", 1, 2),
    ("A", 2, "Mill", 4, 5),
    ("B", 1, "Saw", 6, 7),
    trips=[Trip("B", 1, "Store", "Saw", 5, 6), Trip("A", 1, "Store", "Saw", 0, 1), Trip("A", 2, "Saw", "Mill", 2, 4)],
    vehicles=[1, 1, 1],
)
