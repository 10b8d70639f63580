"""Seeded small shops that use every feature, and all the awkward corners."""

import random
from contextlib import suppress
from dataclasses import replace
from datetime import datetime

import hybridfjsp as hf
from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.cp.task_order import MaintenanceConflictError, order_tasks
from hybridfjsp.models.shop.parts import Period, Pin
from hybridfjsp.models.ticks.tick_shop import TickShop
from tests.random_links import with_assembly, with_resources, with_vehicles

POLICIES = ("between_operations", "from_start", "whole_horizon")
RULES = ("fit", "pause", "run_on")
WHOLE_DAYS = ("Mon-Fri 00:00-24:00", "Mon-Wed 00:00-24:00; Fri-Sat 00:00-24:00", "Sat-Tue 00:00-24:00")
HALF_DAYS = ("Mon-Sat 00:00-12:00", "Mon-Tue 00:00-24:00; Thu-Sun 12:00-24:00")


def random_shop(
    seed,
    jobs=3,
    operations=3,
    machines=3,
    tasks=4,
    policy=None,
    setups=None,
    longest=5,
    calendar=False,
    orders=False,
    pins=False,
    assembly=False,
    resources=False,
    vehicles=False,
):
    """Sizes are upper limits. Maintenance windows overlap freely, but always have a feasible order.

    With `calendar`, the same shop gets open time, rules for closing, downtime and weights. A few of those shops have
    no plan, because an operation fits no shift with its setup or comes too late for the only overtime that it fits.

    With `orders`, it gets ids, weights, own setups, waits, releases of operations, machines' families, and pins of
    machine and speed. With `pins`, some starts are pinned, and many of those shops have no plan.

    With `assembly`, it has two operations or more, and some come after others. With `resources`, operations, modes,
    setups and maintenance need one or two pools, which with `calendar` have their own open time. With `vehicles`, it
    has a fleet of one or two.
    """
    chance = random.Random(seed)
    step = chance.choice([1, 0.5, 2.4])
    names = [f"M{number + 1}" for number in range(chance.randint(1, machines))]
    families = ["a", "b", "c"]

    def time(most=longest):
        return chance.randint(0, most) * step

    def power():
        return chance.choice([0, 0.5, 1, 2.5, 7])

    def operation():
        eligible = chance.sample(names, chance.randint(1, min(2, len(names))))
        modes = [hf.Mode(name, time(), power(), speed) for name in eligible for speed in "12"[: chance.randint(1, 2)]]
        return hf.Operation(modes, family=chance.choice(families))

    routes = [
        hf.Job(
            f"J{number + 1}",
            [operation() for _ in range(chance.randint(1, operations))],
            release=chance.choice([0, time()]),
            due=chance.choice([None, time(3 * longest) - step]),
        )
        for number in range(chance.randint(1, jobs))
    ]
    origin = chance.choice([None, "Store"])
    times = {a: {b: time(2) for b in names if b != a} for a in names + [origin] * bool(origin)}
    maintenance, free = [], dict.fromkeys(names, 0)
    for _ in range(chance.randint(0, tasks)):
        machine, duration = chance.choice(names), time(3)
        start = free[machine] + time(3)
        maintenance.append(hf.Maintenance(machine, max(0, start - time(4)), start + time(3), duration, power()))
        free[machine] = start + duration
    chance.shuffle(maintenance)
    used = sorted({operation.family for job in routes for operation in job.operations})
    pairs = [(before, after, on) for before in [None, *used] for after in used for on in (None, names[0])]
    with_setups = chance.random() < 0.4 if setups is None else setups
    shop = hf.Instance(
        [hf.Machine(name, power()) for name in names],
        routes,
        transport=hf.Transport(times, power(), origin) if chance.random() < 0.8 else hf.Transport(),
        maintenance=maintenance,
        setups=[hf.Setup(a, b, time(2), on) for a, b, on in pairs if with_setups and chance.random() < 0.5],
        idle_policy=policy or chance.choice(POLICIES),
        base_power=chance.choice([0, power()]),
        name=f"random-{seed}",
    )
    if orders:
        shop = _with_orders(shop, random.Random(f"orders {seed}"), step, longest)
    if pins:
        shop = _with_pinned_starts(shop, random.Random(f"pins {seed}"), step, longest)
    if calendar:
        shop = _with_workable_calendar(shop, chance, step, longest)
    if assembly:
        shop = with_assembly(shop, random.Random(f"assembly {seed}"))
    if resources:
        shifts = [None, *(WHOLE_DAYS + HALF_DAYS * (step == 0.5)) * bool(shop.start)] if calendar else []
        shop = with_resources(shop, random.Random(f"resources {seed}"), step, shifts)
    if vehicles:
        shop = with_vehicles(shop, random.Random(f"vehicles {seed}"), step)
    return shop


def _with_workable_calendar(shop, chance, step, longest):
    while True:
        with suppress(hf.InputError, MaintenanceConflictError):
            changed = _with_calendar(shop, chance, step, longest)
            order_tasks(TickShop(changed), Budget())
            return changed


def _with_orders(shop, chance, step, longest):
    def sometimes(most):
        return chance.randint(1, most) * step if chance.random() < 0.35 else 0

    def operation(old, number):
        mode = chance.choice(old.modes)
        pins = [Pin(mode.machine), Pin(speed=mode.speed), Pin(mode.machine, mode.speed)]
        times = {"release": sometimes(2 * longest), "setup": sometimes(2), "wait": sometimes(longest)}
        return replace(old, id=str(10 * number), pin=chance.choice(pins + [None] * 9), **times)

    def job(old):
        operations = [operation(each, number) for number, each in enumerate(old.operations, 1)]
        return replace(old, operations=operations, weight=chance.choice([1, 1, 2, 0.5, 3]))

    families = sorted({operation.family for job in shop.jobs for operation in job.operations})
    machines = [replace(old, family=chance.choice([None, *families])) for old in shop.machines]
    return replace(shop, machines=machines, jobs=[job(old) for old in shop.jobs])


def _with_pinned_starts(shop, chance, step, longest):
    """One or more, each about where its job could be by then."""
    labels = [(job.name, number) for job in shop.jobs for number in range(len(job.operations))]
    pinned = chance.sample(labels, chance.randint(1, max(1, min(3, len(labels) - 1))))

    def operation(job, number, old):
        if (job.name, number) not in pinned:
            return old
        start = job.release + (number * longest + chance.randint(0, 3 * longest)) * step
        return replace(old, pin=replace(old.pin or Pin(), start=start))

    jobs = [replace(job, operations=[operation(job, *each) for each in enumerate(job.operations)]) for job in shop.jobs]
    return replace(shop, jobs=jobs)


def _with_calendar(shop, chance, step, longest):
    """With shifts the unit is a day, so that a week has only 7 or 14 steps."""
    names = [machine.name for machine in shop.machines]
    weekly = step != 2.4 and chance.random() < 0.5
    shifts = [None, *WHOLE_DAYS, *HALF_DAYS * (step == 0.5)] if weekly else [None]

    def rule():
        return chance.choice([None, None, None, None, *RULES])

    def period():
        start, length = chance.randint(0, 3 * longest), chance.randint(1, longest + 1)
        return Period(start * step, (start + length) * step, chance.choice([None, *names]), chance.random() < 0.3)

    def job(old):
        operations = [replace(operation, when_closed=rule()) for operation in old.operations]
        return replace(old, operations=operations, weight=chance.choice([1, 1, 2, 0.5, 3]))

    downtime, machine, start = [], chance.choice(names), chance.randint(0, 2 * longest)
    for _ in range(chance.choice([0, 0, 1, 2, 3])):
        duration = chance.randint(0, 3) * step
        downtime.append(hf.Maintenance(machine, start * step, start * step, duration, chance.choice([0, 1])))
        machine, start = chance.choice([machine, *names]), start + chance.randint(0, 2)
    return replace(
        shop,
        machines=[replace(old, shifts=chance.choice(shifts), when_closed=rule()) for old in shop.machines],
        jobs=[job(old) for old in shop.jobs],
        maintenance=[*shop.maintenance, *downtime],
        calendar=[period() for _ in range(chance.randint(0 if weekly else 1, 4))],
        when_closed=chance.choice(RULES),
        units=hf.Units("d") if weekly else shop.units,
        start=datetime(2027, 1, chance.randint(4, 10)) if weekly else None,
    )
