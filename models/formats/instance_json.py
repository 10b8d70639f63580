"""An instance from and to its JSON document."""

from hybridfjsp.models.formats.documents import INSTANCE_FORMAT, VERSION, InstanceDocument
from hybridfjsp.models.formats.json_text import Document, conform, without_none
from hybridfjsp.models.instance import Instance
from hybridfjsp.models.limits import require_within_limit
from hybridfjsp.models.numbers import plain
from hybridfjsp.models.parts import Job, Machine, Maintenance, Mode, Operation, Setup, Transport, Units


def require_few_enough_parts(text: str) -> None:
    """Counts keys in the text, because parsing a shop that is past the limits would itself take many seconds."""
    require_within_limit("operations", text.count('"modes":'))
    require_within_limit("modes", text.count('"time":') - text.count('"to":') - 1)


def instance_from_document(document: Document, default_name: str = "shop") -> Instance:
    shop = conform(document, InstanceDocument)
    return Instance(
        [Machine(**machine) for machine in shop["machines"]],
        [Job(**job | {"operations": [_operation(step) for step in job["operations"]]}) for job in shop["jobs"]],
        transport=Transport(**shop.get("transport", {})),
        maintenance=[Maintenance(**task) for task in shop.get("maintenance", [])],
        setups=[Setup(row.get("from"), row["to"], row["time"], row.get("machine")) for row in shop.get("setups", [])],
        idle_policy=shop.get("idle_policy", "between_operations"),
        base_power=shop.get("base_power", 0),
        name=shop.get("name", default_name),
        units=Units(**shop.get("units", {})),
        start=shop.get("start"),
        weeks=shop.get("weeks"),
    )


def _operation(operation: Document) -> Operation:
    return Operation([Mode(**mode) for mode in operation["modes"]], operation.get("name"), operation.get("family"))


def instance_to_document(instance: Instance) -> Document:
    transport = instance.transport
    times = {source: {target: plain(time) for target, time in row.items()} for source, row in transport.times.items()}
    return {
        "format": INSTANCE_FORMAT,
        "version": VERSION,
        "name": instance.name,
        "units": without_none({"time": instance.units.time, "power": instance.units.power}),
        **without_none({"start": instance.start and instance.start.isoformat(), "weeks": instance.weeks}),
        "idle_policy": instance.idle_policy,
        "base_power": plain(instance.base_power),
        "machines": [
            without_none({"name": machine.name, "idle_power": plain(machine.idle_power), "shifts": machine.shifts})
            for machine in instance.machines
        ],
        "jobs": [_job_document(job) for job in instance.jobs],
        "transport": without_none({"power": plain(transport.power), "origin": transport.origin, "times": times}),
        "maintenance": [
            {
                "machine": task.machine,
                "earliest_start": plain(task.earliest_start),
                "latest_start": plain(task.latest_start),
                "duration": plain(task.duration),
                "power": plain(task.power),
            }
            for task in instance.maintenance
        ],
        "setups": [
            without_none(
                {"machine": row.machine, "from": row.from_family, "to": row.to_family, "time": plain(row.time)}
            )
            for row in instance.setups
        ],
    }


def _job_document(job: Job) -> Document:
    operations = [
        without_none({"name": step.name, "family": step.family, "modes": [_mode_document(mode) for mode in step.modes]})
        for step in job.operations
    ]
    due = None if job.due is None else plain(job.due)
    return without_none({"name": job.name, "release": plain(job.release), "due": due, "operations": operations})


def _mode_document(mode: Mode) -> Document:
    return {"machine": mode.machine, "speed": mode.speed, "time": plain(mode.time), "power": plain(mode.power)}
