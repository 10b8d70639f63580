"""An instance from and to its JSON document."""

from collections.abc import Sequence
from dataclasses import fields, replace

from hybridfjsp.io.json.documents import INSTANCE_FORMAT, InstanceDocument
from hybridfjsp.io.json.mending import unquote_moments
from hybridfjsp.io.json.spellings import unify_names
from hybridfjsp.io.json.text import Document, conform, without_none
from hybridfjsp.models.basics.limits import require_within_limit
from hybridfjsp.models.basics.numbers import plain
from hybridfjsp.models.shop.instance import Instance, format_version
from hybridfjsp.models.shop.parts import (
    Actual,
    After,
    Job,
    Machine,
    Maintenance,
    Mode,
    Operation,
    Period,
    Pin,
    Resource,
    RoutingStep,
    Setup,
    Transport,
    Units,
    Way,
)


def require_few_enough_parts(text: str) -> None:
    """Counts keys in the text, because parsing a shop that is past the limits would itself take many seconds."""
    require_within_limit("operations", text.count('"modes":'))
    require_within_limit("modes", text.count('"time":') - text.count('"to":') - 1)


def instance_from_document(document: Document, default_name: str = "shop") -> Instance:
    shop = conform(document, InstanceDocument)
    unquote_moments(shop)
    unify_names(shop)
    return Instance(
        [Machine(**machine) for machine in shop["machines"]],
        [_job(job) for job in shop["jobs"]],
        transport=Transport(**shop.get("transport", {})),
        maintenance=[Maintenance(**task) for task in shop.get("maintenance", [])],
        setups=[Setup(row.get("from"), row["to"], row["time"], row.get("machine")) for row in shop.get("setups", [])],
        idle_policy=shop.get("idle_policy", "between_operations"),
        base_power=shop.get("base_power", 0),
        name=shop.get("name", default_name),
        units=Units(**shop.get("units", {})),
        start=shop.get("start"),
        weeks=shop.get("weeks"),
        calendar=[_period(period) for period in shop.get("calendar", [])],
        when_closed=shop.get("when_closed", "fit"),
        objectives=shop.get("objectives"),
        now=shop.get("now"),
        progress=None if shop.get("progress") is None else [Actual(**fact) for fact in shop["progress"]],
        time_zone=shop.get("time_zone"),
        resources=[Resource(**resource) for resource in shop.get("resources", [])],
        routings={part: _routing(steps) for part, steps in shop.get("routings", {}).items()},
    )


def _job(job: Document) -> Job:
    parts: Document = {
        "operations": [_operation(step) for step in job["operations"]],
        "routing": _routing(job.get("routing", [])),
        "outside_progress": [Actual(**fact) for fact in job.get("outside_progress", [])],
    }
    return Job(**job | parts)


def _routing(steps: list[Document]) -> list[RoutingStep]:
    return [replace(RoutingStep(**step), ways=[Way(**way) for way in step.get("ways", [])]) for step in steps]


def _operation(operation: Document) -> Operation:
    modes = [Mode(**mode) for mode in operation["modes"]]
    parts: Document = {"modes": modes, "pin": Pin(**pin) if (pin := operation.get("pin")) else None}
    if "after" in operation:
        parts["after"] = [After(**link) for link in operation["after"]]
    return Operation(**operation | parts)


def _period(period: Document) -> Period:
    return Period(period["from"], period["to"], period.get("who"), period.get("open", False), period.get("name"))


def instance_to_document(instance: Instance) -> Document:
    transport = instance.transport
    times = {source: {target: plain(time) for target, time in row.items()} for source, row in transport.times.items()}
    routings = {part: _routing_document(steps) for part, steps in instance.routings.items()}
    return {
        "format": INSTANCE_FORMAT,
        "version": format_version(instance),
        "name": instance.name,
        "units": without_none({"time": instance.units.time, "power": instance.units.power}),
        **without_none({"start": instance.start and instance.start.isoformat(), "weeks": instance.weeks}),
        **_given(instance, "time_zone", "now"),
        **({"objectives": list(instance.objectives)} if instance.objectives else {}),
        "idle_policy": instance.idle_policy,
        "base_power": plain(instance.base_power),
        **({} if instance.when_closed == "fit" else {"when_closed": instance.when_closed}),
        "machines": [_machine_document(machine) for machine in instance.machines],
        **({"resources": [_whole(resource) for resource in instance.resources]} if instance.resources else {}),
        **({"calendar": [_period_document(period) for period in instance.calendar]} if instance.calendar else {}),
        "jobs": [_job_document(job) for job in instance.jobs],
        "transport": {**_given(transport, "power", "origin", "vehicles", "empty_power"), "times": times},
        "maintenance": [_task_document(task) for task in instance.maintenance],
        "setups": [_setup_document(row) for row in instance.setups],
        **({} if instance.progress is None else {"progress": [_whole(fact) for fact in instance.progress]}),
        **({"routings": routings} if routings else {}),
    }


def _routing_document(steps: Sequence[RoutingStep]) -> list[Document]:
    return [
        {
            **_given(step, "id", "name", "family", "when_closed", *["wait"] * bool(step.wait)),
            "ways": [_way_document(way) for way in step.ways],
        }
        for step in steps
    ]


def _way_document(way: Way) -> Document:
    times = (key for key in ("time", "setup", "power") if getattr(way, key))
    others = {"time_per_piece": way.time_per_piece or None, "needs": dict(way.needs) or None}
    return _given(way, "machine", "speed", *times) | without_none(others)


def _given(part: object, *keys: str) -> Document:
    values = {key: getattr(part, key) for key in keys}
    return without_none({key: plain(value) if isinstance(value, float) else value for key, value in values.items()})


def _whole(part: Actual | After | Pin | Resource) -> Document:
    return _given(part, *(field.name for field in fields(part)))


def _machine_document(machine: Machine) -> Document:
    return without_none(
        {
            "name": machine.name,
            "idle_power": plain(machine.idle_power),
            "shifts": machine.shifts,
            "when_closed": machine.when_closed,
            **_given(machine, "family", "work_centre"),
            "setup_needs": dict(machine.setup_needs) or None,
        }
    )


def _task_document(task: Maintenance) -> Document:
    numbers = {key: plain(getattr(task, key)) for key in ("earliest_start", "latest_start", "duration", "power")}
    return without_none({"machine": task.machine, **numbers, "name": task.name, "needs": dict(task.needs) or None})


def _setup_document(row: Setup) -> Document:
    return without_none({"machine": row.machine, "from": row.from_family, "to": row.to_family, "time": plain(row.time)})


def _period_document(period: Period) -> Document:
    span = {"from": plain(period.start), "to": plain(period.end)}
    return without_none({**span, "who": period.who, "open": period.open or None, "name": period.name})


def _job_document(job: Job) -> Document:
    return without_none(
        {
            "name": job.name,
            "release": plain(job.release),
            "due": None if job.due is None else plain(job.due),
            "weight": None if job.weight == 1 else plain(job.weight),
            **_given(job, "part", "quantity", "customer", "priority"),
            "routing": _routing_document(job.routing) or None,
            "outside_progress": [_whole(fact) for fact in job.outside_progress] or None,
            "operations": [_operation_document(step) for step in job.operations],
        }
    )


def _operation_document(step: Operation) -> Document:
    modes = [_mode_document(mode) for mode in step.modes]
    times = (key for key in ("release", "setup", "wait") if getattr(step, key))
    after, needs = [_whole(link) for link in step.after] or None, dict(step.needs) or None
    links = without_none({"pin": step.pin and _whole(step.pin), "after": after, "needs": needs})
    return {**_given(step, "id", "name", "family", "when_closed", *times), **links, "modes": modes}


def _mode_document(mode: Mode) -> Document:
    document = {"machine": mode.machine, "speed": mode.speed, "time": plain(mode.time), "power": plain(mode.power)}
    return document if mode.needs is None else {**document, "needs": dict(mode.needs)}
