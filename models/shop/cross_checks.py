"""What shows only when the checked parts of a shop are seen together."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

from hybridfjsp.models.basics.errors import KeyPath, quoted, suggestion, warn
from hybridfjsp.models.basics.numbers import TIME_UNITS, time_units
from hybridfjsp.models.calendar.open_time import FOREVER
from hybridfjsp.models.shop.availability import Availability
from hybridfjsp.models.shop.links import feeders
from hybridfjsp.models.shop.parts import Actual, Job, Machine, Maintenance, Mode, Needs, Operation, Setup, Transport

AvailabilityWith = Callable[[str, Iterable[str]], Availability]  # of a machine with some resources

SET_WHEN_CLOSED = "set when_closed"  # tables say it in their own words


def operations_that_fit_no_shift(
    jobs: Sequence[Job],
    availability: AvailabilityWith,
    can_run: Callable[[Operation, Mode], bool],
    length: Callable[[float], str],
    progress: Sequence[Actual],
) -> Iterator[tuple[KeyPath, str]]:
    """What has started need not fit."""
    started = dict(sorted((fact.job, fact.operation) for fact in progress if (fact.start, fact.end) != (None, None)))
    for index, job in enumerate(jobs):
        for number, operation in list(enumerate(job.operations))[started.get(job.name, 0) :]:
            if pin := operation.pin:
                operation = replace(operation, modes=list(filter(pin.allows, operation.modes)))
            if not any(can_run(operation, mode) for mode in operation.modes):
                subject = quoted(operation.name) if operation.name else "it"
                yield ("jobs", index, "operations", number), f"{subject} {_why_not(operation, availability, length)}"


def _why_not(operation: Operation, availability: AvailabilityWith, length: Callable[[float], str]) -> str:
    times = {mode: availability(mode.machine, operation.needs_in(mode)).work for mode in operation.modes}
    mode = min(times, key=lambda mode: (not times[mode].periods, mode.time))
    work, machine, needs = times[mode], quoted(mode.machine), operation.needs_in(mode)
    if needs and not work.periods:
        return f"needs {_together(mode.machine, needs)}"
    machine += f" with {' and '.join(map(quoted, needs))}" if needs else ""
    if not work.periods:
        return f"needs {machine}, which is never open; give it shifts or overtime, or name another machine"
    if work.first_moment(max(1, time_units(mode.time))) == FOREVER:
        return f"takes {length(mode.time)} on {machine}, which is open for less in all; give it shifts or more overtime"
    return (
        f"fits in no shift: it takes at least {length(mode.time)} on {machine}, whose longest shift is "
        f'{length(work.longest / TIME_UNITS)}; {SET_WHEN_CLOSED} to "pause" if it may wait for the next shift, or to '
        '"run_on" if it runs unattended'
    )


def never_open_together(
    machines: Sequence[Machine], tasks: Sequence[Maintenance], availability: AvailabilityWith
) -> Iterator[tuple[KeyPath, str]]:
    work: list[tuple[KeyPath, str, Needs]] = [
        *((("machines", index, "setup_needs"), m.name, m.setup_needs) for index, m in enumerate(machines)),
        *(
            (("maintenance", n, "needs"), t.machine, t.needs)
            for n, t in enumerate(tasks)
            if t.earliest_start < t.latest_start
        ),
    ]
    for path, machine, needs in work:
        if needs and availability(machine, ()).open.periods and not availability(machine, needs).open.periods:
            yield path, f"this needs {_together(machine, needs)}"


def _together(machine: str, needs: Needs) -> str:
    names = " and ".join(map(quoted, (machine, *needs)))
    return f"{names}, which are never open together; let their shifts overlap, or add overtime"


def warn_of_missing_trips(jobs: Sequence[Job], transport: Transport) -> None:
    if not any(transport.times.values()):
        return
    legs: dict[tuple[frozenset[str], frozenset[str]], None] = {}
    routes, fed = {job.name: job.operations for job in jobs}, feeders(jobs)
    for job in jobs:
        sources = frozenset([] if transport.origin is None or job.operations[0].after else [transport.origin])
        for number, operation in enumerate(job.operations, 1):
            targets = frozenset(mode.machine for mode in operation.modes)
            for name, place in fed.get((job.name, number), ()):
                sources |= {mode.machine for mode in routes[name][place - 1].modes}
            legs[sources, targets] = None
            sources = targets
    reached: dict[str, set[str]] = {}
    for sources, targets in legs:
        for source in sources:
            reached.setdefault(source, set()).update(targets)
    missing = sorted((a, b) for a, ends in reached.items() for b in ends - {a, *transport.times.get(a, ())})
    if missing:
        others = f" and {len(missing) - 1} more trips that a job could make" if len(missing) > 1 else ""
        source, target = missing[0]
        warn(f"transport: no time from {quoted(source)} to {quoted(target)}{others}; 0 is used, so add any that is not")


def warn_of_unknown_families(machines: Sequence[Machine], jobs: Sequence[Job], setups: Sequence[Setup]) -> None:
    if not setups:
        return
    families = dict.fromkeys(job.family_of(operation) for job in jobs for operation in job.operations)
    families |= dict.fromkeys(machine.family for machine in machines if machine.family)
    named = dict.fromkeys(name for setup in setups for name in (setup.from_family, setup.to_family))
    unknown = [name for name in named if name is not None and name not in families]
    if unknown:
        others = f" (nor to {len(unknown) - 1} more families)" if len(unknown) > 2 else ""
        listed = " or ".join(map(quoted, unknown[: 1 if others else 2]))
        has_families = any(step.family for job in jobs for step in job.operations) or len(unknown) < len(named)
        mend = suggestion(unknown[0], families) if has_families else 'give the operations a "family"'
        warn(f"setups: no operation belongs to {listed}{others}, so those setups never apply; {mend}")
