"""Seeded shops: random routes or those of a classic file, with speeds, power, transport and maintenance."""

import math
import random
from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean

from hybridfjsp.instances.links import Links
from hybridfjsp.models.basics.errors import InputError
from hybridfjsp.models.basics.limits import require_within_limit
from hybridfjsp.models.basics.numbers import TIME_DECIMALS
from hybridfjsp.models.shop.instance import Instance
from hybridfjsp.models.shop.parts import Job, Machine, Maintenance, Mode, Operation, Setup, Units

_SPEED_FACTORS = (1, 2, 4, 5)  # the paper's example times are 12, 6, 3 and 2.4
_POWER_EXPONENT = 1.5  # above 1, so that faster costs more energy
_MAINTAINED_SHARE = 0.3
_MOST_FAMILIES = 300


def generate(
    jobs: int,
    machines: int,
    operations: int,
    *,
    flexibility: int = 3,
    speeds: int = 4,
    families: int = 0,
    due_dates: bool = False,
    assemblies: int = 0,
    operators: int = 0,
    setters: int = 0,
    crew: int = 0,
    vehicles: int = 0,
    seed: int = 0,
    name: str = "",
) -> Instance:
    """A random shop. Each job has `operations` operations, and each of those up to `flexibility` machines.

    The other options are those of `extend`.
    """
    counts = {"jobs": jobs, "machines": machines, "operations": operations, "flexibility": flexibility}
    for what, count in counts.items():
        if count < 1:
            raise InputError(f"{what} is {count}; give 1 or more")
    require_within_limit("operations", jobs * operations)
    require_within_limit("machines", machines)
    require_within_limit("modes", jobs * operations * (min(flexibility, machines) + 1) // 2)
    chance = random.Random(f"routes {seed}")
    names = [f"M{number + 1}" for number in range(machines)]

    def operation() -> Operation:
        eligible = chance.sample(names, chance.randint(1, min(flexibility, machines)))
        usual = chance.randint(4, 16)
        return Operation([Mode(machine, usual + chance.randint(-3, 4)) for machine in eligible])

    routes = [Job(f"J{number + 1}", [operation() for _ in range(operations)]) for number in range(jobs)]
    classic = Instance([Machine(machine) for machine in names], routes)
    return extend(
        classic,
        speeds=speeds,
        families=families,
        due_dates=due_dates,
        assemblies=assemblies,
        operators=operators,
        setters=setters,
        crew=crew,
        vehicles=vehicles,
        seed=seed,
        name=name or f"{jobs}x{operations}x{machines}-seed{seed}",
    )


def extend(
    instance: Instance,
    *,
    speeds: int = 4,
    families: int = 0,
    due_dates: bool = False,
    assemblies: int = 0,
    operators: int = 0,
    setters: int = 0,
    crew: int = 0,
    vehicles: int = 0,
    seed: int = 0,
    name: str = "",
) -> Instance:
    """Gives a classic shop up to `speeds` levels a machine, powers, transport, and maintenance on 30% of the machines.

    With `families`, each job belongs to one of so many, with setups between them. With `due_dates`, jobs are due so
    soon that some will be late. Trip times, maintenance, setups and due dates that the shop already has are kept.

    Each of the `assemblies` is a job into which two others go. Every operation needs one of the `operators`, every
    setup one of the `setters`, every maintenance task one of the `crew`, and every trip one of the `vehicles`.
    """
    links = Links(assemblies, operators, setters, crew, vehicles)
    if not 1 <= speeds <= len(_SPEED_FACTORS):
        raise InputError(f"speeds is {speeds}; give 1 to {len(_SPEED_FACTORS)}")
    if not 0 <= families <= _MOST_FAMILIES:
        raise InputError(f"families is {families}; give 0 to {_MOST_FAMILIES}")
    modes = [mode for job in instance.jobs for operation in job.operations for mode in operation.modes]
    if instance.has_power or any(mode.speed != "1" for mode in modes):
        raise InputError("this shop already has powers or speeds, which would be lost; extend a classic file")
    chance = random.Random(f"extension {seed}")
    names = [machine.name for machine in instance.machines]
    powers = {machine: _powers(chance, speeds) for machine in names}
    usual_time = fmean(mode.time for mode in modes) or 1
    times = instance.transport.times or _travel_times(chance, names, usual_time)
    shop = replace(
        instance,
        name=name or f"{instance.name}x",
        units=Units(instance.units.time or "min", "kW"),
        machines=[replace(machine, idle_power=round(chance.uniform(0.5, 2), 1)) for machine in instance.machines],
        jobs=[
            replace(job, operations=[_with_speeds(step, powers) for step in job.operations]) for job in instance.jobs
        ],
        transport=replace(instance.transport, times=times, power=round(chance.uniform(1, 3), 1)),
        maintenance=instance.maintenance or _maintenance(chance, instance, usual_time),
    )
    if families and not shop.setups:
        shop = _with_setups(chance, shop, families, usual_time)
    if due_dates and not shop.has_due_dates:
        shop = _with_due_dates(chance, shop, _least_lengths(instance))
    return links.added_to(shop, seed)


def _with_setups(chance: random.Random, shop: Instance, families: int, usual_time: float) -> Instance:
    """A change of family takes about a third of a slow operation, and differs by direction."""
    names = [f"F{number % families + 1}" for number in range(len(shop.jobs))]
    jobs = [
        replace(job, operations=[replace(step, family=family) for step in job.operations])
        for job, family in zip(shop.jobs, names, strict=True)
    ]
    used = names[:families]
    pairs = [(before, after) for before in [None, *used] for after in used if before != after]
    return replace(
        shop, jobs=jobs, setups=[Setup(*pair, round(usual_time * chance.uniform(0.1, 0.6), 1)) for pair in pairs]
    )


def _with_due_dates(chance: random.Random, shop: Instance, lengths: list[float]) -> Instance:
    """Each job is due after its own time at low speed, plus a random share of what the average machine has to do."""
    load = sum(lengths) / len(shop.machines)
    dues = [
        job.release + math.ceil(length + load * chance.random()) for job, length in zip(shop.jobs, lengths, strict=True)
    ]
    return replace(shop, jobs=[replace(job, due=due) for job, due in zip(shop.jobs, dues, strict=True)])


def _least_lengths(shop: Instance) -> list[float]:
    return [sum(min(mode.time for mode in step.modes) for step in job.operations) for job in shop.jobs]


def _powers(chance: random.Random, speeds: int) -> list[float]:
    """A machine's power at each of its speed levels."""
    lowest = chance.uniform(3, 8)
    return [
        round(lowest * factor**_POWER_EXPONENT, 1)
        for factor in _SPEED_FACTORS[: chance.randint(min(2, speeds), speeds)]
    ]


def _with_speeds(operation: Operation, powers: dict[str, list[float]]) -> Operation:
    modes = [
        Mode(mode.machine, round(mode.time / _SPEED_FACTORS[level], TIME_DECIMALS), power, str(level + 1), mode.needs)
        for mode in operation.modes
        for level, power in enumerate(powers[mode.machine])
    ]
    return replace(operation, modes=modes)


def _travel_times(chance: random.Random, names: Sequence[str], usual_time: float) -> dict[str, dict[str, float]]:
    """Machines stand at random places on a square floor; a trip takes about a fifth of a slow operation."""
    places = {name: (chance.random(), chance.random()) for name in names}
    return {
        source: {
            target: round(usual_time * (0.05 + 0.3 * math.dist(places[source], places[target])), 1)
            for target in names
            if target != source
        }
        for source in names
    }


def _maintenance(chance: random.Random, instance: Instance, usual_time: float) -> list[Maintenance]:
    """Two tasks a chosen machine, early enough to disturb the fast plans too, in windows that cannot conflict."""
    lengths = _least_lengths(instance)
    span = max(*lengths, sum(lengths) / len(instance.machines)) / 2
    count = max(1, round(_MAINTAINED_SHARE * len(instance.machines)))
    tasks = []
    for machine in sorted(chance.sample(range(len(instance.machines)), count)):
        free = 0
        for half in (0, 0.5):
            earliest = max(free, round(span * (half + chance.uniform(0.1, 0.4))))
            latest = earliest + math.ceil(span * chance.uniform(0.05, 0.2))
            duration = math.ceil(usual_time * chance.uniform(0.5, 1.5))
            power = round(chance.uniform(0.5, 2), 1)
            tasks.append(Maintenance(instance.machines[machine].name, earliest, latest, duration, power))
            free = earliest + duration
    return tasks
