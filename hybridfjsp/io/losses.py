"""What a format cannot hold, found by comparing a shop with what is read back."""

from collections.abc import Callable

from hybridfjsp.models.shop.instance import Instance
from hybridfjsp.models.shop.links import feeders
from hybridfjsp.models.shop.parts import Job, Operation


def _steps(shop: Instance) -> list[Operation]:
    return [step for job in shop.jobs for step in job.operations]


def _modes(shop: Instance, *fields: str) -> object:
    return [[tuple(getattr(mode, field) for field in fields) for mode in step.modes] for step in _steps(shop)]


def _needs(shop: Instance) -> object:
    modes = ((number, step, mode) for number, step in enumerate(_steps(shop)) for mode in step.modes)
    return [(number, mode.machine, mode.speed, needs) for number, step, mode in modes if (needs := step.needs_in(mode))]


def _trips(shop: Instance) -> object:
    times = sorted(time for row in shop.transport.times.values() for time in row.values() if time)
    return times, shop.transport.origin is None


def _closing_rules(shop: Instance) -> object:
    machines = {machine.name: machine.when_closed for machine in shop.machines if machine.when_closed}
    return shop.when_closed, machines, [step.when_closed for step in _steps(shop)]


def _step_names(job: Job) -> list[str]:
    return [job.step_name(number) for number in range(1, len(job.operations) + 1)]


def _of_steps(field: str) -> Callable[[Instance], object]:
    return lambda shop: [getattr(step, field) for step in _steps(shop)]


def _of_jobs(field: str) -> Callable[[Instance], object]:
    return lambda shop: [getattr(job, field) for job in shop.jobs]


def _of_machines(field: str) -> Callable[[Instance], object]:
    return lambda shop: {machine.name: value for machine in shop.machines if (value := getattr(machine, field))}


def _progress(shop: Instance) -> object:
    started = {fact for fact in shop.progress or () if (fact.start, fact.end) != (None, None)}
    return shop.progress is None, started, [job.outside_progress for job in shop.jobs]


_ASPECTS: dict[str, Callable[[Instance], object]] = {
    "names of jobs": lambda shop: [job.name for job in shop.jobs],
    "names of machines (or machines without work)": lambda shop: sorted(machine.name for machine in shop.machines),
    "names of operations": lambda shop: [step.name for step in _steps(shop)],
    "families": lambda shop: [job.family_of(step) for job in shop.jobs for step in job.operations],
    "speed levels": lambda shop: _modes(shop, "speed", "time"),
    "processing powers": lambda shop: [mode.power for step in _steps(shop) for mode in step.modes if mode.power],
    "idle powers": lambda shop: sorted(machine.idle_power for machine in shop.machines if machine.idle_power),
    "the base power": lambda shop: shop.base_power,
    "the idle policy": lambda shop: shop.idle_policy,
    "release times": lambda shop: [job.release for job in shop.jobs],
    "due times": lambda shop: [job.due for job in shop.jobs],
    "weights of jobs": lambda shop: [job.weight for job in shop.jobs],
    "trip times": _trips,
    "the origin's name": lambda shop: shop.transport.origin,
    "the transport power": lambda shop: shop.transport.power,
    "maintenance": lambda shop: [(t.earliest_start, t.latest_start, t.duration, t.power) for t in shop.maintenance],
    "setups": lambda shop: {setup for setup in shop.setups if setup.time or setup.machine},
    "the start date": lambda shop: shop.start,
    "shifts": lambda shop: sorted(machine.shifts.strip() for machine in shop.machines if machine.shifts),
    "the number of weeks": lambda shop: shop.weeks,
    "holidays and overtime": lambda shop: shop.calendar,
    "what operations do when a machine closes": _closing_rules,
    "units": lambda shop: shop.units,
    "the numbers of operations": lambda shop: [_step_names(job) for job in shop.jobs],
    "setup times of operations": _of_steps("setup"),
    "waits": _of_steps("wait"),
    "releases of operations": _of_steps("release"),
    "pins": _of_steps("pin"),
    "parts": _of_jobs("part"),
    "quantities": _of_jobs("quantity"),
    "customers": _of_jobs("customer"),
    "priorities": _of_jobs("priority"),
    "routings": lambda shop: (shop.routings, [job.routing for job in shop.jobs]),
    "work centres": _of_machines("work_centre"),
    "the families that machines are set up for": _of_machines("family"),
    "names of maintenance tasks": lambda shop: [task.name for task in shop.maintenance if task.name],
    "the objectives": lambda shop: shop.objectives,
    "the time zone": lambda shop: shop.time_zone,
    "the setting now": lambda shop: shop.now,
    "progress": _progress,
    "assembly": lambda shop: {label: set(others) for label, others in feeders(shop.jobs).items()},
    "resources": lambda shop: [(pool.name, pool.capacity, (pool.shifts or "").strip()) for pool in shop.resources],
    "what operations need": _needs,
    "what setups need": _of_machines("setup_needs"),
    "what maintenance needs": lambda shop: [task.needs for task in shop.maintenance if task.needs],
    "the vehicles": lambda shop: shop.transport.vehicles,
    "the power of empty trips": lambda shop: shop.transport.empty_power,
}


def losses(original: Instance, read_back: Instance) -> list[str]:
    return [aspect for aspect, of in _ASPECTS.items() if of(original) != of(read_back)]
