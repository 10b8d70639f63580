"""Seeded small shops that use every feature, and all the awkward corners."""

import random

import hybridfjsp as hf

POLICIES = ("between_operations", "from_start", "whole_horizon")


def random_shop(seed, jobs=3, operations=3, machines=3, tasks=4, policy=None, setups=None, longest=5):
    """Sizes are upper limits. Maintenance windows overlap freely, but always have a feasible order."""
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
    return hf.Instance(
        [hf.Machine(name, power()) for name in names],
        routes,
        transport=hf.Transport(times, power(), origin) if chance.random() < 0.8 else hf.Transport(),
        maintenance=maintenance,
        setups=[hf.Setup(a, b, time(2), on) for a, b, on in pairs if with_setups and chance.random() < 0.5],
        idle_policy=policy or chance.choice(POLICIES),
        base_power=chance.choice([0, power()]),
        name=f"random-{seed}",
    )
