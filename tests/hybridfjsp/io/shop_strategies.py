"""Shops drawn by hypothesis."""

import warnings
from dataclasses import replace
from datetime import datetime
from unicodedata import normalize

from hypothesis import reject
from hypothesis import strategies as st

import hybridfjsp as hf
from hybridfjsp.models.shop.routings import operations_of, with_needs, work_centres
from tests.hybridfjsp.io.samples import AWKWARD_NAMES

_WORDS = [*AWKWARD_NAMES, "all", "none", "TRUE", "1.50", "1:30", "2027-01-04", "job", "A;B", "A/B", "[1 2]", "_x000D_"]
_LETTERS = st.characters(categories=("L", "N", "P", "S"), max_codepoint=0x4FFF) | st.sampled_from(" aA1")
ANY_NAME = st.sampled_from([*_WORDS, "M", "M ", "é", "e\u0301"]) | st.text(min_size=1, max_size=4).filter(str.strip)
# A cell keeps neither padding nor the spelling of an accent.
CELL_NAME = st.sampled_from(_WORDS) | st.text(_LETTERS, min_size=1, max_size=4).map(
    lambda text: normalize("NFC", text).strip() or "x"
)

_TIME = st.integers(0, 50) | st.integers(0, 10**7).map(lambda units: units / 10**4)
_POWER = st.integers(0, 5) | st.integers(0, 10**6).map(lambda units: units / 10**3)
_RULE = st.sampled_from(["fit", "pause", "run_on"])
_SHIFTS = st.sampled_from([None, "24/7", "Mon-Fri 06:00-14:00, 14:30-22:00; Sat 8-12", "Mon-Fri 22:00-06:00", "none"])
_NOTHING = st.none()
_NO_NEEDS = st.just({})
_AMOUNTS = st.tuples(_NOTHING | _TIME, _NOTHING | _TIME)
_START = st.datetimes(datetime(2000, 1, 1), datetime(2090, 1, 1))


def _maybe(strategy):
    return st.none() | strategy


def _few(strategy, least=0, **options):
    return st.lists(strategy, min_size=least, max_size=3, **options)


def _built(*parts, **options):
    with warnings.catch_warnings(action="ignore", category=hf.InputWarning):
        try:
            return hf.Instance(*parts, **options)
        except hf.InputError:  # an operation fits in no shift
            reject()


def _tasks(machine, power, name=_NOTHING, needs=_NO_NEEDS):
    def task(machine, earliest, slack, duration, power, name, needs):
        return hf.Maintenance(machine, earliest, earliest + slack, duration, power, name, needs)

    return _few(st.builds(task, machine, _TIME, _TIME, _TIME, power, name, needs))


def _trip_times(draw, places):
    return {a: {b: draw(_TIME) if a != b else 0 for b in places} for a in places}


@st.composite
def _job(draw, name, modes):
    steps = draw(_few(st.builds(hf.Operation, modes, _maybe(name), _maybe(name), _maybe(_RULE)), 1))
    job = hf.Job(draw(name), steps, draw(_TIME), draw(_maybe(_TIME | st.integers(-50, 0))), draw(_POWER))
    if draw(st.booleans()):
        return job
    ids = draw(
        st.lists(
            st.integers(4, 99).map(str) | name.filter(lambda text: text != "1"), min_size=3, max_size=3, unique=True
        )
    )
    for index, step in enumerate(steps):
        mode, some_time = step.modes[0], st.just(0) | _TIME
        pin = st.builds(hf.Pin, _maybe(st.just(mode.machine)), _maybe(st.just(mode.speed)), _maybe(_TIME))
        times = {field: draw(some_time) for field in ("release", "setup", "wait")}
        steps[index] = replace(step, id=ids[index], pin=draw(_maybe(pin)), **times)
    terms = {"part": _maybe(name), "quantity": _maybe(_TIME), "customer": _maybe(name)}
    return replace(
        job, operations=steps, priority=draw(_maybe(st.sampled_from("123"))), **draw(st.fixed_dictionaries(terms))
    )


@st.composite
def _routing(draw, name, places, needs):
    """With outside steps anywhere, and at least one operation."""
    way = st.builds(hf.Way, st.sampled_from(places), _TIME, _POWER, _TIME, _POWER, st.just("1"), needs)
    ways = [*draw(_few(st.just([]) | _few(way, 1, unique_by=lambda way: way.machine))), [draw(way)]]
    labels = st.tuples(_maybe(name), _maybe(name), _maybe(_RULE), _TIME)
    return [hf.RoutingStep(f"{n}0", each, *draw(labels)) for n, each in enumerate(draw(st.permutations(ways)), 1)]


def _routed(draw, jobs, routings, centres):
    """Some of the jobs take a part's routing."""
    for job in jobs:
        if (part := draw(_maybe(st.sampled_from(list(routings))))) is None:
            yield job
            continue
        quantity = draw(st.integers(0, 50))
        operations = operations_of(routings[part], quantity, centres, job.release)
        yield replace(job, operations=operations, part=part, quantity=quantity)


def _needs(resources):
    units = {resource.name: st.integers(1, resource.capacity) for resource in resources}
    return st.fixed_dictionaries({}, optional=units)


def _needing(draw, job, needs):
    steps = []
    for step in job.operations:
        shared = st.just(draw(needs))
        steps.append(with_needs(step, [draw(shared | needs) for _ in step.modes]))
    return replace(job, operations=steps)


def _assembled(draw, jobs):
    """Operations wait for any of those of earlier jobs."""
    sources = []
    for job in jobs:
        link = st.sampled_from(list(sources)) if sources else st.nothing()
        after = _few(link, unique_by=lambda pair: pair[1]) if sources else st.just([])
        yield replace(job, operations=[replace(s, after=[link for link, _ in draw(after)]) for s in job.operations])
        last = len(job.operations)
        sources += [(hf.After(job.name, n), (job.name, n or last)) for n in (None, *range(1, last + 1))]


def _progress(draw, jobs, machine):
    facts = []
    for job in jobs:
        for number in range(1, draw(st.integers(0, len(job.operations))) + 1):
            start, length = draw(st.integers(-50, 50)), draw(_maybe(st.integers(0, 50)))
            end = None if length is None else start + length
            facts.append(hf.Actual(job.name, number, draw(_maybe(machine)), start, end, *draw(_AMOUNTS)))
    return facts


@st.composite
def shops(draw, name, *, with_routings=True, with_resources=True):
    """With every feature."""
    start = draw(_maybe(_START))
    origin, *names = draw(st.lists(name, min_size=2, max_size=4, unique=True))
    machine = st.sampled_from(names)
    labels = st.tuples(_maybe(_RULE), _maybe(name), _maybe(st.sampled_from(["Cell A", names[0]])))
    hours = st.sampled_from([None, "Mon-Fri 07:00-23:00"]) if start else _NOTHING
    resource = st.builds(hf.Resource, name.filter(lambda text: text not in names), st.integers(1, 3), hours)
    resources = draw(_few(resource, unique_by=lambda resource: resource.name)) if with_resources else []
    needs, owner = _needs(resources), st.sampled_from([*names, *(resource.name for resource in resources)])
    machines = [hf.Machine(n, draw(_POWER), start and draw(_SHIFTS), *draw(labels), draw(needs)) for n in names]
    modes = _few(
        st.builds(hf.Mode, machine, _TIME, _POWER, st.just("1") | name), 1, unique_by=lambda m: (m.machine, m.speed)
    )
    jobs, routings = draw(_few(_job(name, modes), 1, unique_by=lambda job: job.name)), {}
    jobs = [_needing(draw, job, needs) for job in jobs]
    if with_routings and draw(st.booleans()):
        centres = work_centres(machines)
        routings = draw(st.dictionaries(name, _routing(name, [*names, *centres], needs), min_size=1, max_size=2))
        jobs = list(_routed(draw, jobs, routings, centres))
    jobs = list(_assembled(draw, jobs))
    progress = _progress(draw, jobs, machine) if draw(st.booleans()) else None
    family = st.sampled_from([job.family_of(step) for job in jobs for step in job.operations])
    setup = st.builds(hf.Setup, _maybe(family), family, _TIME, _maybe(machine))
    origin = draw(st.sampled_from([None, origin]))
    times = _trip_times(draw, [origin, *names] if origin else names if draw(st.booleans()) else [])
    periods = draw(_few(st.tuples(_TIME, _TIME, _maybe(owner), st.booleans(), _maybe(name))))
    return _built(
        machines,
        jobs,
        transport=hf.Transport(times, draw(_POWER), origin, draw(_maybe(st.integers(1, 9))), draw(_maybe(_POWER))),
        maintenance=draw(_tasks(machine, _POWER, _maybe(name), needs)),
        setups=draw(_few(setup, unique_by=lambda row: (row.machine, row.from_family, row.to_family))),
        calendar=[hf.Period(begin, begin + length + 1, *rest) for begin, length, *rest in periods],
        idle_policy=draw(st.sampled_from(["between_operations", "from_start", "whole_horizon"])),
        base_power=draw(_POWER),
        name=draw(name),
        units=hf.Units(
            draw(st.sampled_from(["min", "h", "s", "d", *[None] * (not start)])), draw(_maybe(st.just("kW")))
        ),
        start=start,
        weeks=start and draw(_maybe(st.integers(1, 9))),
        when_closed=draw(_RULE),
        objectives=draw(_maybe(st.sampled_from(["makespan", "tardiness,energy"]))),
        now=draw(_maybe(_TIME)),
        progress=progress,
        time_zone=start and draw(_maybe(st.just("Europe/Berlin"))),
        routings=routings,
        resources=resources,
    )


@st.composite
def one_table_shops(draw):
    """What one CSV file holds: jobs, on the machines that they name."""
    shop = draw(shops(CELL_NAME, with_routings=False, with_resources=False))
    used = dict.fromkeys(mode.machine for job in shop.jobs for step in job.operations for mode in step.modes)
    if "[1 2]" in used:  # without a sheet of machines, these are two
        reject()
    return _built([hf.Machine(name) for name in used], shop.jobs)


@st.composite
def classic_shops(draw):
    """Numbered jobs and machines, with trips, setups or maintenance."""
    names = [f"M{number + 1}" for number in range(draw(st.integers(2, 4)))]
    machine = st.sampled_from(names)
    routes = draw(_few(_few(_few(st.builds(hf.Mode, machine, _TIME), 1, unique_by=lambda mode: mode.machine), 1), 1))
    extra = draw(st.sampled_from(["nothing", "trips", "origin", "maintenance", "setups"]))
    has_setups = extra == "setups" and sum(map(len, routes)) > 1
    jobs = [
        hf.Job(
            f"J{j}",
            [hf.Operation(modes, family=f"J{j}.{n}" if has_setups else None) for n, modes in enumerate(route, 1)],
        )
        for j, route in enumerate(routes, 1)
    ]
    options = {}
    if extra in ("trips", "origin"):
        origin = "LU" if extra == "origin" else None
        options["transport"] = hf.Transport(_trip_times(draw, [origin, *names] if origin else names), 0, origin)
    elif extra == "maintenance":
        options["maintenance"] = sorted(draw(_tasks(machine, st.just(0))), key=lambda task: task.machine)
    elif has_setups:
        on = {n: [s.family for job in jobs for s in job.operations if n in {m.machine for m in s.modes}] for n in names}
        options["setups"] = [hf.Setup(a, b, draw(_TIME), n) for n in names for a in on[n] for b in on[n] if a != b]
        if not options["setups"]:
            reject()
    return _built([hf.Machine(name) for name in names], jobs, **options)
