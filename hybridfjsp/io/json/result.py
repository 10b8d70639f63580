"""A result, or only its schedules, from and to the JSON document."""

import warnings
from contextlib import nullcontext
from itertools import chain, zip_longest
from typing import get_args

from hybridfjsp.io.json.documents import RESULT_FORMAT, FrontDocument, ResultDocument
from hybridfjsp.io.json.instance import instance_from_document, instance_to_document
from hybridfjsp.io.json.mending import as_number
from hybridfjsp.io.json.spellings import Spellings
from hybridfjsp.io.json.text import Document, conform, without_none
from hybridfjsp.models.basics.errors import InputError, InputWarning, Problem
from hybridfjsp.models.shop.instance import Instance, format_version
from hybridfjsp.models.shop.result import Result, StatedBounds
from hybridfjsp.models.shop.schedule import (
    EnergyComponents,
    Schedule,
    ScheduledMaintenance,
    ScheduledOperation,
    State,
    Trip,
    warn_of_rounded_times,
)

_FIGURES = ("makespan", "energy", "tardiness", "moves", "energy_bound", "front_bound", "proven", "now")
_TRIP_KEYS = ("job", "operation", "from", "to", "start", "end")


def _saved_shop(shop: Document) -> Instance:
    """One that we wrote, and so has a `format`, gave its warnings when it was first read."""
    with warnings.catch_warnings(action="ignore", category=InputWarning) if "format" in shop else nullcontext():
        return instance_from_document(shop)


def result_from_document(document: Document) -> Result:
    result = conform(document, ResultDocument)
    instance = _saved_shop(result["instance"])
    front = _front(result, instance)
    recommended = result.get("recommended") or 0
    if front and not 0 <= recommended < len(front):
        raise InputError([Problem("recommended", f"{recommended} is not on the front; give 0 to {len(front) - 1}")])
    return Result(
        instance,
        front,
        recommended_index=recommended,
        in_force=_schedule(result["in_force"], instance) if result.get("in_force") else None,
        history=[tuple(row) for row in result.get("history", [])],
        **{
            k: result[k]
            for k in ("method", "objectives", "seed", "status", "bounds", "stats", "reason", "now")
            if k in result
        },
    )


def schedules_from_document(document: Document, instance: Instance) -> list[Schedule]:
    """Only `front` is read, so that other solvers' files need nothing else."""
    front = _front(conform(document, FrontDocument), instance)
    warn_of_rounded_times(front)
    return front


def stated_bounds(document: Document) -> StatedBounds:
    """Other solvers may keep anything under these keys; what cannot be used is passed over."""
    stated = document["bounds"] if isinstance(document.get("bounds"), dict) else {}
    numbers = {name: as_number(value) if isinstance(value, str) else value for name, value in stated.items()}
    least = {name: number for name, number in numbers.items() if isinstance(number, int | float)}
    objectives = document.get("objectives")
    return StatedBounds(least, tuple(map(str, objectives)) if isinstance(objectives, list) else ())


def _front(document: Document, instance: Instance) -> list[Schedule]:
    """With each name spelled as the shop does."""
    machines, origin = [machine.name for machine in instance.machines], instance.transport.origin
    jobs, places = Spellings(job.name for job in instance.jobs), Spellings([*machines, *filter(None, [origin])])
    speeds = Spellings(mode.speed for job in instance.jobs for step in job.operations for mode in step.modes)
    for key, spellings in {"job": jobs, "machine": places, "speed": speeds, "from": places, "to": places}.items():
        for schedule in document["front"]:
            for row in chain(schedule["operations"], schedule.get("maintenance", ()), schedule.get("trips", ())):
                if key in row:
                    row[key] = spellings.of(row[key])
    return [_schedule(schedule, instance) for schedule in document["front"]]


def _schedule(schedule: Document, instance: Instance) -> Schedule:
    machine_of = {number: task.machine for number, task in enumerate(instance.maintenance, 1)}
    components, rows = schedule.get("energy_components"), schedule["operations"]
    return Schedule(
        [
            ScheduledOperation(
                row["job"], row["operation"], row["machine"], row.get("speed", "1"), row["start"], row["end"]
            )
            for row in schedule["operations"]
        ],
        [
            ScheduledMaintenance(**{"machine": machine_of.get(row["task"], "")} | row)
            for row in schedule.get("maintenance", [])
        ],
        energy_components=EnergyComponents(**components) if components else None,
        trips=[Trip(*(row[key] for key in _TRIP_KEYS)) for row in schedule.get("trips", [])],
        vehicles=vehicles if any(vehicles := [row.get("vehicle") or 0 for row in schedule.get("trips", [])]) else (),
        ids={(row["job"], row["operation"]): row["id"] for row in rows if row.get("id")},
        states={(row["job"], row["operation"]): row["state"] for row in rows if row.get("state") in get_args(State)},
        **{name: schedule[name] for name in _FIGURES if name in schedule},
    )


def result_to_document(result: Result) -> Document:
    return {
        "format": RESULT_FORMAT,
        "version": 2 if result.now is not None else format_version(result.instance),
        "method": result.method,
        "objectives": list(result.objectives),
        "seed": result.seed,
        "status": result.status,
        **without_none({"reason": result.reason, "now": result.now}),
        "bounds": dict(result.bounds),
        "recommended": result.recommended_index,
        "stats": dict(result.stats),
        "history": result.history,
        "instance": instance_to_document(result.instance),
        "front": [schedule_to_document(schedule) for schedule in result.front],
        **({"in_force": schedule_to_document(result.in_force)} if result.in_force else {}),
    }


def schedule_to_document(schedule: Schedule) -> Document:
    components = schedule.energy_components
    return without_none(
        {
            **{name: getattr(schedule, name) for name in _FIGURES},
            "energy_components": components._asdict() if components else None,
            "operations": [_operation_document(schedule, row) for row in schedule.operations],
            "maintenance": [row._asdict() for row in schedule.maintenance],
            "trips": [
                dict(zip(_TRIP_KEYS, trip, strict=True)) | ({"vehicle": vehicle} if vehicle else {})
                for trip, vehicle in zip_longest(schedule.trips, schedule.vehicles)
            ],
        }
    )


def _operation_document(schedule: Schedule, row: ScheduledOperation) -> Document:
    if not (schedule.ids or schedule.states):
        return row._asdict()
    return row._asdict() | without_none({"id": schedule.ids.get(row[:2]), "state": schedule.states.get(row[:2])})
